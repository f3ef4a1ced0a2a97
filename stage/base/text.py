"""The one place where bytes become text."""

import codecs
import contextlib
import json
import re
import tomllib
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from stage.base import code_pages
from stage.base.errors import InputError, missing

FILE_BYTES = 4 << 30
TOML_BYTES = 8 << 20
TOML_DEPTH = 32

_OPENING = 1 << 16
_DEEP_KEY = re.compile(
    rf"""(?:^|[{{,\[])(?:[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.){{{TOML_DEPTH}}}""",
    re.MULTILINE,
)
"""The time and memory that tomllib takes grow with the square of a key's parts."""
_JSON_KEY = re.compile(r'"\w++"(?=\s*:)')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_PADDING = "\x00\x1a"
"""What a power cut or a DOS tool leaves at the end of a file."""


def read_text(path: Path, most: int = FILE_BYTES) -> str:
    """A file's text, however it was saved, with newlines as \\n. One of over `most` bytes is refused."""
    opening = read_opening(path)
    if opening_text(opening) is None:
        raise InputError(f"{path}: is not a text file")
    return decode(opening if len(opening) < _OPENING else read_bytes(path, most), path)


def decode(raw: bytes, path: Path) -> str:
    """As `read_text`, for the bytes of a file or of the text inside one. The user is told of a guess."""
    encoding = _marked_encoding(raw)
    with contextlib.suppress(UnicodeDecodeError):
        return _tidy(raw.decode(encoding, "replace") if encoding and encoding != "utf-8" else raw.decode())
    guess = code_pages.guess(raw, marked_utf8=bool(encoding))
    text = _tidy(guess.decode(raw))
    if guess.doubtful:
        from stage.base.logs import tell_once

        line = text.count("\n", 0, max(0, text.find(guess.doubtful))) + 1
        tell_once(
            f"{path}:{line}: note: {guess.doubtful[:40]!r} is not saved as UTF-8, so its code page "
            f"was guessed ({guess.page or 'cp1252'}). If it is misspelt, save the file as UTF-8."
        )
    return text


def encoded_like(raw: bytes, text: str) -> bytes:
    """New text for a file that held `raw`, with its newlines and its encoding, which may have been misjudged.

    What a code page cannot hold makes the file UTF-8.
    """
    if b"\r\n" in raw.replace(b"\0", b""):
        text = text.replace("\n", "\r\n")
    if encoding := _marked_encoding(raw):
        return f"\ufeff{text}".encode(encoding)
    try:
        raw.decode()
    except UnicodeDecodeError:
        if page := code_pages.guess(raw).page:
            with contextlib.suppress(UnicodeEncodeError):
                return text.encode(page)
    return text.encode()


def read_json(path: Path, keys: Sequence[str] = ()) -> Any:
    """`keys` are as for `with_keys`."""
    text = read_text(path)
    try:
        return json.loads(with_keys(text, keys))
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}: is not valid JSON: {error.msg}" if text.strip() else "is empty"
        raise InputError(f"{path}: {cause}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: its JSON is nested too deep, or has a number that is too long") from error


def with_keys(text: str, keys: Sequence[str]) -> str:
    """JSON with these keys respelt, if its opening has one in another letter case."""
    spelt = {f'"{key.lower()}"': f'"{key}"' for key in keys}
    if all(spelt.get(key.lower(), key) == key for key in set(_JSON_KEY.findall(text, 0, _OPENING))):
        return text
    return _JSON_KEY.sub(lambda key: spelt.get(key[0].lower(), key[0]), text)


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's tables."""
    try:
        return parse_toml(read_text(path, TOML_BYTES))
    except TomlError as error:
        raise InputError(f"{path}: is not valid TOML: {error}") from error


class TomlError(ValueError):
    """Its message names no file."""


def parse_toml(text: str) -> dict[str, Any]:
    """Tables that are shallow enough to walk, with whole numbers that fit TOML's 64 bits."""
    text = unicodedata.normalize("NFC", text)  # macOS may store an accent apart from its letter
    too_deep = TomlError(f"it is nested more than {TOML_DEPTH} deep")
    too_large = TomlError("a whole number in it is too large")
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise TomlError(f"{error}{_lookalike(text, str(error))}") from error
    except (RecursionError, ValueError) as error:
        raise too_deep if isinstance(error, RecursionError) else too_large from error
    level: list[Any] = [tables]
    for _ in range(TOML_DEPTH):
        holders = (one.values() if isinstance(one, dict) else one for one in level)
        values = [value for holder in holders for value in holder]
        if any(isinstance(value, int) and value.bit_length() > 64 for value in values):
            raise too_large
        if not (level := [value for value in values if isinstance(value, dict | list)]):
            return tables
    raise too_deep


def _lookalike(text: str, fault: str) -> str:
    """Names the slip at the place of a fault: a capital, missing quotes, or a word processor's own sign."""
    if not (place := re.search(r"line (\d+), column (\d+)\)$", fault)):
        return ""
    line, column = text.split("\n")[int(place[1]) - 1], int(place[2]) - 1
    rest, letter = line[column:], line[column : column + 1]
    if re.search(r"= *-?\d+,\d", line[: column + 4]):
        return "; a decimal has a point, as in 2.5"
    if letter.isalpha() and fault.startswith("Invalid value"):
        truth = re.match(r"(true|false|yes|no|on|off)\b", rest, re.IGNORECASE)
        return "; write true or false, in lower case" if truth else "; text goes in quotes"
    if letter.isalpha() and fault.startswith("Expected '='"):
        return "; a name with spaces or accents goes in quotes"
    if letter.isascii():
        return ""
    if letter.isalpha():
        return "; a name with such letters goes in quotes"
    return f"; there is a {unicodedata.name(letter, 'special character').lower()} there, so type it again"


def read_bytes(path: Path, most: int = FILE_BYTES) -> bytes:
    if not path.is_file():
        raise InputError(f"{path}: is a pipe or a device; save it as a file first")
    if path.stat().st_size > most:
        raise InputError(f"{path}: is larger than {most >> 20} MB, the limit for its kind of file")
    return _read(path, -1)


def read_opening(path: Path) -> bytes:
    """Enough of a file's start to tell what kind it is."""
    return _read(path, _OPENING)


def opening_text(opening: bytes) -> str | None:
    """The start of a file as text, right in its ASCII characters at least, or None if it is binary."""
    text = _tidy(opening.decode(_marked_encoding(opening) or "utf-8", "replace"))
    controls = len(_CONTROL.findall(text))
    return None if controls * 100 > len(text) or _CONTROL.search(text, 0, 32) else text


def _read(path: Path, size: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder, not a file")
        with path.open("rb") as file:
            return file.read(size)
    except FileNotFoundError as error:
        raise missing(path) from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def _marked_encoding(raw: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero in every other byte of UTF-16."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:4096].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode_unmarked(raw: bytes) -> str:
    """UTF-8, or else a Windows code page: for a name inside a binary file."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return code_pages.guess(raw).decode(raw)


def _tidy(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip(_PADDING)
    if "\r" in text:
        # \r\r\n is what Windows makes of a \r\n that is written in text mode.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text
