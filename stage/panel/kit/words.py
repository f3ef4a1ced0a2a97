"""Text as a window shows it."""

from collections.abc import Callable


def sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def one_line(words: str) -> str:
    return " ".join(words.split())


def broken(text: str, fits: Callable[[str], bool]) -> str:
    """With a newline for each space after which the next word would not fit the line."""
    lines = []
    for paragraph in text.split("\n"):
        line, *words = paragraph.split(" ")
        for word in words:
            if fits(f"{line} {word}"):
                line += f" {word}"
            else:
                lines.append(line)
                line = word
        lines.append(line)
    return "\n".join(lines)


def clock(seconds: float, decimals: int = 0) -> str:
    """As 1:02.5, or 1:01:02.5."""
    whole, fraction = divmod(round(seconds * 10**decimals), 10**decimals)
    hours, minutes = divmod(whole // 60, 60)
    text = f"{hours}:{minutes:02}:{whole % 60:02}" if hours else f"{minutes}:{whole % 60:02}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text
