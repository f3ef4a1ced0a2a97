"""Several recordings, played as one cast."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import PurePath

import numpy as np

from stage.formats.limits import EVEN_RATE
from stage.formats.mocap.sensing import FLOOR
from stage.motion import rotations
from stage.motion.frames import captured
from stage.motion.joints import Joint
from stage.motion.recording import Recorded, Recording, Track
from stage.motion.vectors import X, Y, dot, length, unit

_APART = 0.9
"""Metres between the hips of performers from different recordings."""
_STEP, _HAIR = 0.1, 1e-6
_LOOKS = 2000
"""The most moments at which to look for performers who stand in each other."""
_SAME_TIME = 1e-6
_SAME_RATE = 1.04
"""The ratio by which the stamps of two sensors can make their steps differ."""


def together(recordings: Sequence[Recorded], names: Sequence[str], floors: Sequence[np.ndarray]) -> Recording:
    """All start at once, on one floor and on the finest of their clocks; each leaves when it ends.

    `floors` are their (4,) planes. Tracking ids become "file name/id". If any performers would stand in
    each other, all the recordings are set side by side, in order from the audience's left.
    """
    times = _clock(recordings)
    casts = [
        [
            _levelled(replace(placed, id=f"{prefix}/{track.id}"), floor)
            for track in recording.tracks
            if len((placed := _on_clock(track, recording.times, times)).frames)
        ]
        for recording, prefix, floor in zip(recordings, _prefixes(names), floors, strict=True)
    ]
    shifts = _shifts(casts, len(times))
    tracks = [
        replace(track, positions=track.positions + X * shift)
        for cast, shift in zip(casts, shifts, strict=True)
        for track in cast
    ]
    notes = [f"{name}: {note}" for one, name in zip(recordings, names, strict=True) for note in one.notes]
    if shifts.any():
        notes.append("the recordings were set side by side, because their performers stood in each other")
    tracks.sort(key=lambda track: track.frames[0])
    return Recording(times, tuple(tracks), f"{len(recordings)} recordings together", FLOOR, tuple(notes))


def _prefixes(names: Sequence[str]) -> list[str]:
    prefixes: list[str] = []
    for name in names:
        stem = prefix = PurePath(name).stem
        count = 1
        while prefix in prefixes:
            count += 1
            prefix = f"{stem}-{count}"
        prefixes.append(prefix)
    return prefixes


def _step_of(times: np.ndarray) -> float:
    return float(np.median(np.diff(times))) if len(times) > 1 else np.inf


def _clock(recordings: Sequence[Recorded]) -> np.ndarray:
    """The times of the fastest recording, or the longest of those, continued evenly to the end of all."""
    finest = min(_step_of(one.times) for one in recordings)
    times = max((one.times for one in recordings if _step_of(one.times) <= finest * _SAME_RATE), key=np.ptp)
    step = min(max(_step_of(times), 1 / EVEN_RATE), 1.0)
    more = int((max(recording.seconds for recording in recordings) - times[-1] + _SAME_TIME) / step)
    return np.append(times, times[-1] + step * np.arange(1, more + 1))


def _on_clock(track: Track, own: np.ndarray, times: np.ndarray) -> Track:
    """The track between each two of its frames that follow one another. Absences are not bridged.

    A sensor's frames are repeated, as a stream's may be: blended, their faults would pass for movement.
    """
    seen = own[track.frames]
    before = np.maximum(seen.searchsorted(times + _SAME_TIME) - 1, 0)
    after = np.minimum(before + 1, len(seen) - 1)
    between = (track.frames[after] - track.frames[before] == 1) & (times >= seen[0])
    frames = np.flatnonzero(between | (np.abs(times - seen[before]) <= _SAME_TIME))
    before, after = before[frames], after[frames]
    share = ((times[frames] - seen[before]) / np.maximum(seen[after] - seen[before], _SAME_TIME)).clip(0, 1)
    if captured(track.rotations[:1]) is None:
        share = 1.0 * (seen[after] - times[frames] < _step_of(times) / 2)
    nearest, share = np.where(share < 0.5, before, after), share[:, None, None]
    first, second = track.rotations[before], track.rotations[after]
    # A sensor's flip stays a leap, by which it is known for one.
    smooth = np.abs(dot(first, second)) > 0.8
    return Track(
        track.id,
        frames,
        track.positions[before] * (1 - share) + track.positions[after] * share,
        np.where(smooth, rotations.blend(first, second, share), track.rotations[nearest]),
        track.states[nearest],
        track.hands[nearest],
        None if track.labels is None else track.labels[nearest],
    )


def _levelled(track: Track, floor: np.ndarray) -> Track:
    level = rotations.between(unit(floor[:3]), Y)
    positions = track.positions @ rotations.to_matrix(level).T + Y * (floor[3] - FLOOR[3])
    return replace(track, positions=positions, rotations=rotations.multiply(level, track.rotations))


def _shifts(casts: list[list[Track]], frames: int) -> np.ndarray:
    """How far to move each cast along the sensor's X, which points to the audience's left.

    If any two meet, all line up: each keeps to the right of those before it, and meets nobody.
    """
    looks = np.arange(0, frames, frames // _LOOKS + 1)
    paths = [np.array([_path(track, looks) for track in cast]).reshape(-1, len(looks), 3) for cast in casts]
    shifts = np.zeros(len(casts))
    if not any(_meet(one, other) for one, other in combinations(paths, 2)):
        return shifts
    placed: list[np.ndarray] = []
    before = 0.0
    for number, own in enumerate(paths):
        if np.isnan(own).all():
            continue
        place = float(np.nanmean(own[..., 0]))
        shifts[number] = before - _APART - place
        while any(_hinders(own + X * shifts[number], other) for other in placed):
            shifts[number] -= _STEP
        placed.append(own + X * shifts[number])
        before = place + shifts[number]
    across = np.concatenate(placed)[..., 0]
    return shifts - (np.nanmin(across) + np.nanmax(across)) / 2


def _meet(paths: np.ndarray, others: np.ndarray) -> bool:
    return bool((length(paths[:, None] - others) < _APART - _HAIR).any())


def _hinders(paths: np.ndarray, others: np.ndarray) -> bool:
    """Whether any of these is ever less than well to the audience's right of the others, at any depth."""
    return bool((paths[:, None, :, 0] > others[..., 0] - _APART + _HAIR).any())


def _path(track: Track, looks: np.ndarray) -> np.ndarray:
    """(looks, 3) the point of the floor under the hips, or NaN while they are away."""
    rows = np.minimum(track.frames.searchsorted(looks), len(track.frames) - 1)
    return np.where(
        (track.frames[rows] == looks)[:, None], track.positions[rows, Joint.SpineBase] * (1 - Y), np.nan
    )
