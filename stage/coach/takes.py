"""Recordings as Movements, and the references that paths, patterns and folders name."""

import glob
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from stage.avatars.grouping import performers_of
from stage.base.errors import InputError
from stage.coach.movement import Movement
from stage.formats import body_files
from stage.formats.recordings import labelled_from
from stage.formats.take.reader import is_take
from stage.motion.recording import Recorded, Track
from stage.sources.floor import floor_of, tilt_is_doubtful
from stage.sources.levelling import Levelling
from stage.sources.manager import DEMO, as_source, open_recording

Cast = dict[int, Movement]
"""A recording's performers by slot, from 1."""
_FEW_FRAMES = 9.5
"""A second."""


def open_cast(source: str, warnings: list[str] | None = None) -> Cast:
    """What had to be repaired in reading it is added to `warnings`."""
    try:
        recording = open_recording(source)
    except InputError:
        _refuse_keypoints(source)
        raise
    cast = cast_of(recording, source)
    if warnings is not None:
        warnings += [f"{source}: {note}" for note in recording.notes]
        if (rate := 1 / _usual_step(recording)) < _FEW_FRAMES:
            warnings.append(
                f"{source}: shows a body only {rate:.0f} times a second, so quick moves are missed"
            )
        if tilt_is_doubtful(recording):
            warnings.append(
                f"{source}: has no floor plane, and is bent at the hips for most of its length, so a lean is "
                "partly taken for the sensor's tilt; stand straight for longer, before and after"
            )
    return cast


def _usual_step(recording: Recorded) -> float:
    steps = [np.diff(recording.times[frames]) for frames in recording.appearances.values()]
    return float(np.median(np.concatenate([*steps, [1e-3]])))


def _refuse_keypoints(source: str) -> None:
    """Say what to do with OpenPose's files, which are no recording yet."""
    path = Path(source).expanduser()
    try:
        with next(path.glob("[!.]*.[jJ][sS][oO][nN]"), path).open("rb") as file:
            opening = file.read(200)
    except (OSError, ValueError):
        return
    if b'"people"' in opening:
        raise InputError(f"{source}: holds 2D keypoints; first make a recording of them with `stage lift`")


def cast_of(recording: Recorded, name: str) -> Cast:
    """Each performer between the take's marks, through all their tracking ids."""
    levelling, cast = Levelling(floor_of(recording)[0], mirror=False), {}
    fault = InputError(f"{name}: nobody is tracked in it")
    for slot, tracks in sorted(performers_of(recording).items()):
        try:
            cast[slot] = _movement(name, recording, tracks, levelling)
        except InputError as error:
            fault = error
    if not cast:
        raise fault
    return cast


def chosen(cast: Cast, slot: int | None) -> Movement:
    """The performer in a slot, or else the one who moves most. One who is alone is always the one."""
    if slot is None or len(cast) == 1:
        return max(cast.values(), key=lambda one: float(one.speed @ one.trust.mean(1)))
    if slot not in cast:
        name = next(iter(cast.values())).name
        raise InputError(f"{name}: has no performer {slot}; it has {', '.join(map(str, cast))}")
    return cast[slot]


def open_references(
    sources: Sequence[str],
    slot: int | None = None,
    attempt: str | None = None,
    known: Mapping[str, Movement] | None = None,
) -> tuple[list[Movement], list[str]]:
    """The movements, each once, and warnings. The attempt is one of them only if it is the only one.

    Sources that are `known` are not read.
    """
    found: dict[Path, Movement] = {}
    warnings: list[str] = []
    for source in sources:
        if known and source in known:
            found[Path(source).resolve()] = known[source]
            continue
        held = _held(source)
        if held is None:
            found[Path(source).resolve()] = _followed(source, slot, warnings)
            continue
        faults = []
        for path in held:
            try:
                found[path.resolve()] = _followed(as_source(path), slot, warnings)
            except InputError as error:
                faults.append(error)
        if len(faults) == len(held):
            _refuse_keypoints(str(held[0].parent) if held else source)
            raise faults[0] if len(faults) == 1 else InputError(f"{source}: holds no recording")
        warnings += [f"passed over {fault}" for fault in faults]
    others = {path: one for path, one in found.items() if attempt is None or not _same(path, Path(attempt))}
    if 0 < len(others) < len(found):
        warnings.append(f"{attempt} is the attempt, so it was left out of the references")
    return _without_originals(others or found, warnings)


def _without_originals(found: dict[Path, Movement], warnings: list[str]) -> tuple[list[Movement], list[str]]:
    """A recording that has been trimmed gives way to the take that holds its marks."""
    kept = dict(found)
    for path, take in found.items():
        source = labelled_from(path)
        if source in kept and not is_take(source):
            original = kept.pop(source)
            warnings = [warning for warning in warnings if not warning.startswith(f"{original.name}: ")]
            warnings.append(f"passed over {original.name} for {take.name}, which has its labels and marks")
    return list(kept.values()), warnings


def _followed(source: str, slot: int | None, warnings: list[str]) -> Movement:
    movement = chosen(cast := open_cast(source, warnings), slot)
    if slot is None and len(cast) > 1:
        number = next(number for number, one in cast.items() if one is movement)
        warnings.append(
            f"{source} holds {len(cast)} performers, and the reference is {number}, who moves most"
        )
    return movement


def _same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other.expanduser())
    except OSError:
        return path == other.resolve()


def _held(source: str) -> list[Path] | None:
    """What a folder or a pattern names, or None for one recording."""
    path = Path(source).expanduser()
    if source == DEMO or path.is_file():
        return None if path == Path(source) else [path]
    if path.is_dir():
        entries = sorted(entry for entry in path.glob("*") if not entry.name.startswith("."))
        return None if body_files.among(entries) else entries
    if not any(sign in source for sign in "*?["):
        return None
    if not (matches := sorted(glob.glob(str(path)))):  # noqa: PTH207 - Path.glob takes no absolute pattern
        raise InputError(f"{source}: no file matches")
    return list(map(Path, matches))


def _movement(name: str, recording: Recorded, tracks: list[Track], levelling: Levelling) -> Movement:
    frames, rows = np.unique(np.concatenate([track.frames for track in tracks]), return_index=True)
    first, last = recording.marks
    marked = (frames >= (first or 0)) & (frames <= (len(recording) if last is None else last))
    positions = np.concatenate([track.positions for track in tracks])[rows[marked]]
    states = np.concatenate(
        [t.states if t.labels is None else t.states * (t.labels != 0)[:, None] for t in tracks]
    )
    return Movement.of(
        name, recording.times[frames[marked]], levelling.points(positions), states[rows[marked]]
    )
