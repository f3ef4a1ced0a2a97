"""From a show file's text to its checked tables, going on past each fault so that one run finds them all."""

import re
import typing
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from stage.base.text import TomlError, parse_toml
from stage.base.wording import plainly
from stage.show.file import schema
from stage.show.file.faults import Fault, Faults, Place, ShowError, suggest

_STAND_INS: dict[str, Any] = dict.fromkeys(("model", "avatar", "take", "name", "number"), schema.UNKNOWN)
_STAND_INS |= {"position": [0, 1, 9], "target": [0, 1, -9]}
_MOST_ROUNDS = 12
_PATH = re.compile(r'\b(?:model|avatar|take|image|video|source)[ \t]*=[ \t]*"([^"\n]*+)"', re.IGNORECASE)
_MEANT_ESCAPE = re.compile(r"\\\\|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|\\$")


def with_plain_paths(text: str) -> str:
    """A show's text, in which a Windows path between double quotes means what it says.

    To TOML, "models\\fox.glb" holds a form feed, and "models\\Puck.glb" is a fault.
    """

    def doubled(match: re.Match[str]) -> str:
        lone = "\\" in _MEANT_ESCAPE.sub("", match[1])
        return match[0].replace("\\", "\\\\") if lone else match[0]

    return _PATH.sub(doubled, text)


def parse(path: Path, text: str) -> tuple[schema.ShowFile, Faults]:
    """The tables, with any faulty value left out or stood in for, and the faults."""
    text = with_plain_paths(text)
    try:
        tree = _lowered(parse_toml(text))
    except TomlError as error:
        line = re.search(r"at line (\d+)", str(error))
        advice = (
            "; text with a \\ in it goes in 'single quotes'"
            if re.search(r"[Uu]nescaped|hex", str(error))
            else ""
        )
        advice += "; a closing quote may be missing" * ("Illegal character '\\n'" in str(error))
        at = int(line[1]) if line else text.count("\n") + 1
        raise ShowError(path, [Fault(at, f"is not valid TOML: {error}{advice}")]) from error
    faults = Faults(text)
    if type(version := tree.get("format")) is int and version > schema.VERSION:
        faults.add(
            ("format",), f"is a show of format {version}, and this release reads up to {schema.VERSION}"
        )
        raise ShowError(path, faults.found)

    reported: set[Place] = set()
    for _ in range(_MOST_ROUNDS):
        try:
            return schema.ShowFile.model_validate(tree), faults
        except ValidationError as error:
            # A list with several faulty items is one place, to be mended once.
            first: dict[Place, ErrorDetails] = {}
            for fault in error.errors():
                first.setdefault(_place(tree, fault), fault)
            for place, fault in first.items():
                if place not in reported:
                    faults.add(place, _words(place, fault))
                reported.update(place[: depth + 1] for depth in range(len(place)))
                _mend(tree, place)
    raise ShowError(path, faults.found)


def _lowered(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.lower().replace("colour", "color"): _lowered(item) for key, item in value.items()}
    return [_lowered(item) for item in value] if isinstance(value, list) else value


def _place(tree: dict[str, Any], fault: ErrorDetails) -> Place:
    """The table, or the key of a table, that a fault is about."""
    place: Place = ()
    holder: Any = tree
    for part in fault["loc"]:
        if isinstance(holder, dict):
            place, holder = (*place, part), holder.get(part)
        elif isinstance(holder, list) and isinstance(part, int) and isinstance([*holder[part:], 0][0], dict):
            place, holder = (*place, part), holder[part]
        else:
            break
    return place


def _mend(tree: dict[str, Any], place: Place) -> None:
    *way, last = place
    holder: Any = tree
    try:
        for part in way:
            holder = holder[part]
        if isinstance(last, int):  # only a camera can be faulty as a whole
            holder[last] |= {"position": _STAND_INS["position"], "target": _STAND_INS["target"]}
        elif (
            (field := _table_at(tuple(way)).model_fields.get(last))
            and field.is_required()
            and last in _STAND_INS
        ):
            holder[last] = _STAND_INS[last]
        elif last in holder:
            del holder[last]
        elif way:
            _mend(tree, tuple(way))
    except (KeyError, IndexError):
        pass  # what held it has already gone


def _table_at(place: Place) -> type[BaseModel]:
    table: type[BaseModel] = schema.ShowFile
    for part in place:
        if isinstance(part, str):
            kind = table.model_fields[part].annotation
            table = next(one for one in (*typing.get_args(kind), kind) if isinstance(one, type))
    return table


def _words(place: Place, fault: ErrorDetails) -> str:
    key = next(part for part in reversed(place) if isinstance(part, str))
    within = ".".join(part for part in place[:-1] if isinstance(part, str)) or "show"
    cause = plainly(fault["msg"])
    if fault["type"] == "extra_forbidden":
        return f"a {within} has no key {key!r}{suggest(key, _table_at(place[:-1]).model_fields)}"
    if fault["type"] == "missing":
        return (
            f"this {within} has no {key}, and needs one"
            if fault["loc"] == place
            else f"{key} has too few numbers"
        )
    if fault["type"] == "tuple_type" and isinstance(fault["input"], dict):
        table = ".".join(part for part in place if isinstance(part, str))
        return f"there can be several of {key}, so each is written in double brackets: [[{table}]]"
    if fault["type"] == "too_long":
        return f"there are too many of {key}: {fault.get('ctx', {}).get('max_length')} at the most"
    return (
        f"{key}: {cause}"
        if isinstance(fault["input"], dict)
        else f"{key} cannot be {fault['input']!r:.60}: {cause}"
    )
