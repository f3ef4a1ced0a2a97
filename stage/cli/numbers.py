"""Parsers for options that take a number. A refusal says what would do, where Typer's names a Python type."""

import math
import re
from collections.abc import Callable

import typer


def number(text: str) -> float:
    try:
        return float(str(text).replace(",", "."))
    except ValueError:
        raise typer.BadParameter(f"{text} is no number; write one as in 25 or 2.5") from None


def moment(text: str) -> float:
    """Seconds, or a time as the windows show it."""
    if re.fullmatch(r"(\d+:){2}\d+[:;]\d+", text := re.sub(r"(?<=\d) ?s$", "", str(text).strip())):
        raise typer.BadParameter(f"{text} is a timecode; write seconds for its frames, as in 0:01:30.5")
    if not re.fullmatch(r"\d{1,9}(:\d{1,2})?:[0-5]\d([.,]\d*)?|[^:]*", text):
        raise typer.BadParameter(f"{text} is no time; write one as in 90.5 or 1:30.5")
    if re.fullmatch(r"[1-9]\d?,\d{3}", text):
        raise typer.BadParameter(
            f"{text} may mean {text.replace(',', '.')} or {text.replace(',', '')}; write which"
        )
    seconds = 0.0
    for part in text.split(":"):
        seconds = 60 * seconds + number(part)
    return seconds


def duration(text: str) -> float:
    if not 0 < (seconds := moment(text)) < math.inf:
        raise typer.BadParameter("it must be more than 0")
    return seconds


def whole(least: int, most: int | None = None) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (re.fullmatch(r"\s*\+?\d{1,9}\s*", str(text)) and least <= int(text) <= (most or math.inf)):
            limits = f"from {least} to {most}" if most else f"of {least} or more"
            raise typer.BadParameter(f"{text} is not a whole number {limits}")
        return int(text)

    return parse
