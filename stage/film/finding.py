"""Which of the files in a folder are recordings."""

import contextlib
import json
import re
from collections.abc import Sequence
from pathlib import Path

from stage.base.errors import InputError
from stage.base.text import read_json, read_text
from stage.film import report
from stage.formats import body_files
from stage.formats.recordings import CSV_REPORTS, is_recording, read_recording
from stage.formats.reports.folder import safe_ids
from stage.sources.manager import DEMO, as_source

_RECORDING_SUFFIXES = (".take", ".json", ".csv", ".tsv", ".skeleton", ".bvh", ".c3d", ".trc")
"""A file with such a name that cannot be read is a failure, and not something else that shares the folder."""
_SMALL = 1 << 20


def find(sources: Sequence[str]) -> tuple[list[str], list[Path], list[str]]:
    """The recordings that the sources name or hold, each once; what in their folders is no recording; and
    the CSV reports and exports there of a recording that lies beside them."""
    found: dict[Path | str, str] = {}
    passed, reports = [], []
    for source in sources:
        held, others = _held(Path(source)) if _is_folder(source) else ([source], [])
        if not held and len(sources) == 1:
            inner = next((path for path in others if path.is_dir()), None)
            hint = f" of its own; folders in it are searched only if named, as {inner} or {Path(source, '*')}"
            raise InputError(f"{source}: holds no recording{hint * bool(inner)}")
        reports += (repeats := _repeats(held) + _exports(Path(source), held) if _is_folder(source) else [])
        for one in [one for one in held if one not in repeats] or [source]:
            found.setdefault(one if one == DEMO else Path(one).resolve(), one)
        passed += others
    return list(found.values()), passed, reports


def inputs(sources: Sequence[str]) -> list[str]:
    """What an export of these must not replace. A folder may stand for the one recording that it holds."""
    found = list(sources)
    for folder in (Path(source) for source in sources if _is_folder(source)):
        held, _ = _held(folder)
        found += [] if as_source(folder) in held else held
    return found


def _is_folder(source: str) -> bool:
    return source != DEMO and Path(source).is_dir()


def _held(folder: Path) -> tuple[list[str], list[Path]]:
    """Tables of one body each are together one recording, in this folder or in one just inside it."""
    entries = _entries(folder)
    bodies = {file for files in body_files.among(entries).values() for file in files}
    held, others = [as_source(folder)] if bodies else [], []
    for entry in entries:
        if entry in bodies or CSV_REPORTS.match(entry.name) or entry.name.lower().endswith(report.SUFFIX):
            continue
        if _may_be_recording(entry):
            held.append(as_source(entry))
        else:
            others.append(entry)
    return held, others


def _repeats(held: list[str]) -> list[str]:
    """Reports read back as a recording, but have lost its floor and which joints were guessed."""
    reports = {one: bodies for one in held if _is_reports(Path(one)) and (bodies := _bodies(one))}
    known = [_bodies(one) for one in held if reports and one not in reports]
    return [one for one, bodies in reports.items() if any(bodies <= own for own in known)]


def _exports(folder: Path, held: list[str]) -> list[str]:
    """Those that, by their reports, were made of the others."""
    names, made = {Path(one).resolve().name: one for one in held}, set()
    for path in (entry for entry in _entries(folder) if entry.name.endswith(report.SUFFIX)):
        with contextlib.suppress(InputError, KeyError, TypeError):
            facts = read_json(path)
            if (sources := set(facts["sources"])) <= names.keys():
                made |= {entry["file"] for entry in facts["performers"]} - sources
    return [one for name, one in names.items() if name in made]


def _is_reports(path: Path) -> bool:
    """Whether `validate --csv` or the review window seems to have written a folder."""
    named = re.search(r"-csv(-\d+)?$", path.name)
    return path.is_dir() and bool(named or any(CSV_REPORTS.match(one.name) for one in _entries(path)))


def _bodies(source: str) -> set[tuple[str, int]]:
    """Each id as a report's name has it, with its count of frames: ids alone recur between recordings."""
    with contextlib.suppress(InputError):
        frames = read_recording(Path(source)).appearances
        return {(safe, len(frames[body])) for body, safe in safe_ids(frames).items()}
    return set()


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from error


def _may_be_recording(path: Path) -> bool:
    try:
        if path.is_dir():
            return bool(body_files.among(_entries(path)))
        if not path.is_file() or _is_other_json(path):
            return False
        return path.suffix.lower() in _RECORDING_SUFFIXES or is_recording(path)
    except (ValueError, RecursionError, OSError):
        return path.suffix.lower() in _RECORDING_SUFFIXES


def _is_other_json(path: Path) -> bool:
    """Whole JSON that is about something else. JSON that is broken raises ValueError."""
    if path.suffix.lower() != ".json" or path.stat().st_size > _SMALL:
        return False
    return not re.search(r'"(joints|bodies)"', json.dumps(json.loads(read_text(path))), re.IGNORECASE)
