"""Counts, sides and refusals, as messages give them."""

import re

_SIDES = {"Left": "Right", "Right": "Left", "left": "right", "right": "left"}


def counted(count: int, one: str, several: str = "") -> str:
    """As "1 frame" and "2 frames". Give `several` where an s at the end will not do."""
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def plainly(refusal: str) -> str:
    """One of pydantic's messages, as the end of a sentence of ours."""
    words = refusal.removeprefix("Value error, ").replace("Input should", "it should")
    return words.partition(", unable to ")[0].replace("a valid integer", "a whole number")


def other_side(words: str) -> str:
    return re.sub(r"\w+", lambda word: _SIDES.get(word[0], word[0]), words)
