"""One recording from one source or several."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from stage.avatars.grouping import performers_of
from stage.base.errors import InputError
from stage.base.settings import Settings
from stage.formats.cast import together
from stage.formats.take.reader import Take
from stage.motion.joints import MAX_BODIES
from stage.motion.recording import Marks, Recorded, Recording
from stage.sources.floor import floor_of
from stage.sources.manager import open_recording


def open_together(sources: Sequence[str], settings: Settings | None = None) -> Recorded:
    """Several play as one cast, with their labels but not a take's marks, settings, avatars or commands."""
    recordings = [open_recording(source, settings) for source in sources]
    if len(recordings) == 1:
        return recordings[0]
    for source, recording in zip(sources, recordings, strict=True):
        if not len(recording):
            raise InputError(f"{source}: holds no frames")
    floors = [floor_of(recording)[0] for recording in recordings]
    cast = together(recordings, sources, floors)
    frames = np.concatenate([np.zeros(0, int), *cast.appearances.values()])
    if (most := np.bincount(frames).max(initial=0)) > MAX_BODIES:
        fewer, left_out = _first_six(recordings, sources)
        cast = together(fewer, sources, floors)
        note = f"{most} performers are on stage at once, and only {MAX_BODIES} get an avatar"
        cast = replace(cast, notes=(*cast.notes, note + "".join(f"; {one} is left out" for one in left_out)))
    return replace(cast, notes=(*cast.notes, *_disregarded(recordings, sources)))


def _disregarded(recordings: Sequence[Recorded], names: Sequence[str]) -> Iterator[str]:
    for recording, name in zip(recordings, names, strict=True):
        if recording.marks != Marks():
            yield f"{name}: its marks are disregarded beside another source"
        if isinstance(recording, Take) and recording.mirrored:
            yield f"{name}: its mirror mode is disregarded beside another source"


def _first_six(recordings: Sequence[Recorded], names: Sequence[str]) -> tuple[list[Recorded], list[str]]:
    """With the others there, a slot would go to one of them whenever the sensor lost its performer."""
    room, fewer, left_out = MAX_BODIES, list[Recorded](), []
    for recording, name in zip(recordings, names, strict=True):
        performers = [(slot, own) for slot, own in sorted(performers_of(recording).items()) if own]
        kept = {track.id for _, own in performers[:room] for track in own}
        left_out += [f"performer {slot} of {name}" for slot, _ in performers[room:]]
        room = max(room - len(performers), 0)
        tracks = tuple(track for track in recording.tracks if track.id in kept)
        fewer.append(Recording(recording.times, tracks, recording.layout, recording.floor, recording.notes))
    return fewer, left_out
