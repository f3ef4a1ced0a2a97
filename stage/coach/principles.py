"""Principles: named groups of bones, from a small TOML file."""

import difflib
import re
from pathlib import Path

from stage.base.bundled import CONFIG
from stage.base.errors import InputError, meant
from stage.base.text import read_toml
from stage.base.wording import other_side
from stage.motion.joints import OPPOSITE, Joint

DEFAULT = "stage"
OVERALL = "Overall"
Principles = dict[str, list[int]]
"""Each principle's bones, by the joints at which they end."""

_FOLDER = CONFIG / "principles"
_NAMES = {joint.name: [joint.value] for joint in Joint}
_NAMES |= {j.name.removesuffix("Left"): [j.value, int(OPPOSITE[j])] for j in Joint if j.name.endswith("Left")}
_NAMES |= {f"{name}s": _NAMES[name] for name in _NAMES if len(_NAMES[name]) == 2 and name != "Foot"}
_NAMES |= {"Feet": _NAMES["Foot"], "HipCenter": [0], "Spine": [1], "ShoulderCenter": [20]}
_SPELLINGS = {name.lower(): name for name in _NAMES}
_ENDS = {"forearm": "wrist", "lowerarm": "wrist", "upperarm": "elbow", "finger": "handtip"}
_ENDS |= {"thigh": "knee", "upperleg": "knee", "shin": "ankle", "lowerleg": "ankle", "calves": "ankles"}
"""The joint at which a part of the body ends, to suggest in its place."""
_KNOWN = ", ".join(dict.fromkeys(joint.name.removesuffix("Left").removesuffix("Right") for joint in Joint))


def bundled_principles() -> list[str]:
    return sorted((path.stem for path in _FOLDER.glob("*.toml")), key=lambda name: (name != DEFAULT, name))


def load_principles(source: str = DEFAULT, *, live: bool = False) -> Principles:
    """A bundled set by its name, or a file. With `live`, also the bones that are named but not scored."""
    path = _FOLDER / f"{source.lower()}.toml" if source.lower() in bundled_principles() else Path(source)
    if not path.exists():
        sets = ", ".join(bundled_principles())
        raise InputError(f"{source}: is neither a file nor one of {sets}{meant(path)}")
    tables = {key.lower(): value for key, value in read_toml(path).items()}
    principles, more = (_table(path, tables.pop(key, {})) for key in ("principles", "live"))
    if not principles:
        raise InputError(f'{path}: needs a [principles] table, with lines such as Stance = ["Knees", "Feet"]')
    if tables:
        raise InputError(f"{path}: {next(iter(tables))} has no place here; principles go under [principles]")
    if unknown := [name for name in more if name not in principles]:
        raise InputError(f"{path}: [live] names {unknown[0]}, which is not among the [principles]")
    return {name: bones + more.get(name, []) for name, bones in principles.items()} if live else principles


def _table(path: Path, table: object) -> Principles:
    if not isinstance(table, dict):
        raise InputError(f"{path}: principles go on lines of their own, under the heading [principles]")
    principles: Principles = {}
    for written, bones in table.items():
        name = " ".join(written.split())
        if name.casefold() in ("", OVERALL.casefold(), *map(str.casefold, principles)):
            raise InputError(f"{path}: a principle cannot be called {written!r}: it needs a name of its own")
        principles[name] = bones_named(bones, f"{path}: {name}")
    return principles


def bones_named(names: object, place: str) -> list[int]:
    if not isinstance(names, list) or not names or not all(isinstance(name, str) for name in names):
        raise InputError(f'{place}: should be a list of bones, as in ["Knees", "FootLeft"]')
    return list(dict.fromkeys(bone for name in names for bone in _bones(name, place)))


def mirrored(principles: Principles) -> Principles:
    return {other_side(name): OPPOSITE[bones].tolist() for name, bones in principles.items()}


def _bones(written: str, place: str) -> list[int]:
    key = re.sub(r"^(left|right)(.+)", r"\2\1", re.sub(r"[\s_-]", "", written.lower()))
    if key not in _SPELLINGS:
        ended = next((key.replace(part, end) for part, end in _ENDS.items() if key.startswith(part)), key)
        close = difflib.get_close_matches(ended, _SPELLINGS, n=1, cutoff=0.75)
        hint = f"did you mean {_SPELLINGS[close[0]]}? A" if close else "a"
        hint += f" bone is named by the joint at which it ends: {_KNOWN}"
        raise InputError(f"{place}: there is no bone {written!r}; {hint}")
    return _NAMES[_SPELLINGS[key]]
