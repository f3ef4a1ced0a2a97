"""Cleaned performers as a take: back in the sensor's space, with one tracking id each."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from stage.film.mending import Mended
from stage.formats.take.convert import write_derived
from stage.formats.take.notes import save_notes
from stage.formats.take.reader import Take
from stage.formats.take.schema import CLEANED, LEARNT, Event
from stage.motion import rotations
from stage.motion.joints import PARENT
from stage.motion.recording import Marks, Recorded, Recording, Track
from stage.motion.runs import seen
from stage.motion.vectors import Y, unit
from stage.sources.floor import floor_of
from stage.sources.levelling import unlevelled

_FRAMES_AT_ONCE = 2048
_CASTING = ("cast", "swap", "pin", "unpin", "ignore")
"""A take's commands that have already had their effect on who is who."""


def write_cleaned(path: Path, source: Recorded, cast: Sequence[Mended], clock: np.ndarray, name: str) -> None:
    """`clock` is the even one, in the source's times. A take keeps its settings, avatars and marks."""
    plane = floor_of(source)[0]
    tracks: list[Track] = []
    events = []
    for one in cast:
        rows = np.flatnonzero(seen(one.history.result[:, 0]))
        frames = clock.searchsorted(one.history.times[rows] - 1e-6)
        if len(rows):
            # After an operator's swap, one id plays in two slots.
            body = one.ids[0] + f"-{len(tracks)}" * any(track.id == one.ids[0] for track in tracks)
            tracks.append(Track(body, frames, *_sensed(one, rows, plane), one.states[rows], one.hands[rows]))
            events.append(Event(clock[frames[0]] - clock[0], {"do": "cast", "body": body, "slot": one.slot}))
    for time, what in source.events if isinstance(source, Take) else ():
        if what.get("do") not in (*_CASTING, LEARNT) and time <= clock[-1]:
            events.append(Event(max(time - clock[0], 0.0), what))
    tracks.sort(key=lambda track: track.frames[0])
    recording = Recording(clock - clock[0], tuple(tracks), source.layout, source.floor)

    origin = source.origin if isinstance(source, Take) else name or source.layout
    # A take that began in mid-show gives each body the slot that its events name.
    about = {"source": f"{origin.removesuffix(CLEANED)}{CLEANED}", "mid_show": True}
    write_derived(path, source, about, recording, events, [(0.0, plane)])
    marks = (None if mark is None else source.times[min(mark, len(source) - 1)] for mark in source.marks)
    nearest = (None if time is None else int(np.abs(clock - time).argmin()) for time in marks)
    save_notes(path, recording.appearances, {}, Marks(*nearest))


def _sensed(one: Mended, rows: np.ndarray, plane: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Positions and rotations in sensor space. Each of the sensor's rotations is swung onto its new bone."""
    joints, turns = one.history.result[rows], one.rotations[rows]
    for first in () if one.precise else range(0, len(rows), _FRAMES_AT_ONCE):
        batch = slice(first, first + _FRAMES_AT_ONCE)
        bones, own = unit(joints[batch] - joints[batch, PARENT])[:, 1:], turns[batch, 1:]
        own[:] = rotations.multiply(rotations.between(rotations.rotate(own, Y), bones), own)
    return unlevelled(plane, joints, turns)
