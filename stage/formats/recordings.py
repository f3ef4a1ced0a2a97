"""Reads any recording, choosing the format by content and never by extension."""

import contextlib
import itertools
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from stage.base.errors import InputError, missing
from stage.base.text import opening_text, read_opening, read_text
from stage.base.writes import numbered
from stage.formats import body_files, kinectron, ntu, table
from stage.formats.mocap import bvh_bodies, is_marker_file, read_markers, skeletons_of
from stage.formats.take.reader import Take, is_take
from stage.motion.recording import Marks, Recorded, Recording

_TEXT_FORMATS = (bvh_bodies, kinectron, ntu, table)
"""Modules with `recognises(opening text)` and `read(path, text)`, the most particular first."""
_OTHER_KINDS = {
    rb"glTF": "a 3D model, not a recording",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a workbook or an archive; save it as CSV, or unpack it",
    rb"\x89PNG|\xff\xd8\xff": "a picture, not a recording",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|svg)": "a web page or XML, not a recording",
    rb"%PDF": "a PDF, not a recording",
    rb"\x1f\x8b": "compressed; unpack it first",
}
_KNOWN = "a .take, BVH, C3D, TRC, Kinectron JSON, an NTU .skeleton, or a table of the Kinect's 25 joints"
CSV_REPORTS = re.compile(
    r"(jointStatus|jointStatusCor|boneLength|jointAngle|jointAngleWithPos)_", re.IGNORECASE
)
LABELLED_BESIDE = "beside it, has labels or marks that this has not; open that take to use them"


class SeveralError(InputError):
    """A folder that was to be one recording holds more."""


def read_recording(path: Path) -> Recorded:
    """The recording in a file, or in a folder that holds one, in sensor space."""
    if not path.exists():
        raise missing(path)
    return _read_folder(path) if path.is_dir() else _read_file(path)


def with_its_take_noted(recording: Recorded, path: Path) -> Recorded:
    """Labels and marks of anything but a take are kept in a take beside it, which a user may forget."""
    if not isinstance(recording, Recording) or not path.name:
        return recording
    for beside in itertools.takewhile(Path.is_file, numbered(path.with_name(f"{path.stem}.take"))):
        with contextlib.suppress(InputError):
            take = Take(beside)
            if take.origin == path.name and not _labelled_alike(take, recording):
                note = f"{beside.name}, {LABELLED_BESIDE}"
                return replace(recording, notes=(*recording.notes, note))
    return recording


def labelled_from(path: Path) -> Path | None:
    """The recording beside it that a take was made from, if the take has labels or marks."""
    if not is_take(path):
        return None
    take = Take(path)
    return path.parent / take.origin if take.labels or take.marks != Marks() else None


def _labelled_alike(take: Take, recording: Recording) -> bool:
    own = recording.labels
    same = all(body in own and np.array_equal(labels, own[body]) for body, labels in take.labels.items())
    return same and take.marks == recording.marks


def is_recording(path: Path) -> bool:
    """Whether a file begins as a recording of some kind does."""
    if is_take(path) or is_marker_file(path):
        return True
    opening = read_opening(path)
    text = "" if _other_kind(opening) else opening_text(opening) or ""
    kind = next((module for module in _TEXT_FORMATS if text.strip() and module.recognises(text)), None)
    if kind is table:  # as a long sentence is too, and a model's list of weights
        return path.suffix.lower() != ".toml" and table.has_a_body(text)
    return kind is not None


def _other_kind(opening: bytes) -> str:
    return next((kind for signature, kind in _OTHER_KINDS.items() if re.match(signature, opening)), "")


def _read_file(path: Path) -> Recorded:
    if is_take(path):
        return Take(path)
    if is_marker_file(path):
        return skeletons_of(read_markers(path), str(path))
    opening = read_opening(path)
    if kind := _other_kind(opening):
        raise InputError(f"{path}: is {kind}")
    text = opening_text(opening)
    if text is None:
        raise InputError(f"{path}: is a binary file, not a recording ({_KNOWN})")
    if not text.strip():
        raise InputError(f"{path}: is empty")
    for module in _TEXT_FORMATS:
        if module.recognises(text):
            return module.read(path, read_text(path))
    raise InputError(f"{path}: is not a recording ({_KNOWN})")


def _read_folder(folder: Path) -> Recorded:
    try:
        files = sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from error
    files = [file for file in files if not CSV_REPORTS.match(file.name)]
    bodies = body_files.among(files)
    if not bodies:
        return _only_recording(folder, files)
    recording = body_files.read(folder, bodies)
    if others := [file for file in files if not table.BODY_FILE.match(file.name)]:
        names = [file.name for file in sorted(others, key=_is_something_else)]
        note = f"this recording is the folder's tables of one body each, without {', '.join(names[:3])}"
        note += f" and {len(names) - 3} more" * (len(names) > 3)
        return replace(recording, notes=(*recording.notes, note))
    return recording


def _is_something_else(file: Path) -> bool:
    try:
        return not is_recording(file)
    except (InputError, OSError):
        return True


def _only_recording(folder: Path, files: list[Path]) -> Recorded:
    found: dict[str, Recorded] = {}
    faults = []
    for file in files:
        try:
            found[file.name] = _read_file(file)
        except InputError as error:
            faults.append(error)
        if len(found) > 1:
            raise SeveralError(
                f"{folder}: holds several recordings ({', '.join(found)}, …); name one of them"
            )
    if found:
        return found.popitem()[1]
    if len(faults) == 1:
        raise faults[0]
    raise InputError(f"{folder}: holds no recording ({_KNOWN})")
