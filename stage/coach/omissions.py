"""What an attempt leaves out: the stretches in which the reference moves and the attempt does not."""

from typing import NamedTuple

import numpy as np

from stage.coach.bones import MAIN
from stage.coach.reference import Aligned, Reference
from stage.coach.series import RATE, averaged, padded
from stage.motion.runs import runs

_STILL = 25.0
"""Degrees a second. Here every angle is the root of the sum of squares over the main bones."""
_ALONG, _AT_ALL = 0.15, 0.6
"""Shares of the reference's speed that an attempt stays under: in the same direction, and in any."""
_FAR = 40.0
"""Degrees by which a stretch must leave the attempt behind."""
LEAST_SHARE, _LEAST_TRAVEL = 0.15, 120.0
"""A stretch counts if it holds this share of the reference's travel, or this many degrees."""
CUT = 7
"""Frames at each end, in which two takes are never cut alike."""
MOMENT = 4
"""Frames."""
EDGE = 0.05
"""The share of the travel that may lie before the beginning, or after the end."""
_HELD = 0.6
"""The share of the attempt's mean pace at which it is held."""
TINY, _SMALL = 0.15, 0.75
"""Sizes: at which nothing is performed, and from which all is."""


class Omissions(NamedTuple):
    stretches: list[slice]
    """On the reference's clock."""
    travel: np.ndarray
    """(n,) degrees that the reference moves in each frame."""
    size: float = 1.0
    """Under 1 where all of the movement is there, but smaller."""
    turned_back: bool = False
    """Whether what it leaves out is the far end of a swing, so that it too is a smaller movement."""

    @property
    def fullness(self) -> float:
        """How much of a movement of this size counts as performed."""
        return float(np.interp(self.size, (TINY, _SMALL), (0, 1)))

    @property
    def kept(self) -> np.ndarray:
        """(n,) whether each frame of the reference was performed."""
        kept = np.ones(len(self.travel), bool)
        for stretch in self.stretches:
            kept[stretch] = False
        return kept

    def done(self, frames: slice = slice(None)) -> float:
        """The share of the reference's travel that was performed."""
        travel, kept = self.travel[frames], self.kept[frames]
        missed = float(travel[~kept].sum() / max(travel.sum(), 1e-6)) if kept.any() else 1.0
        return max(0.0, 1 - missed) * self.fullness

    def largest(self, frames: slice) -> slice | None:
        """Of what is left out of these frames, the part with most travel, unless that is next to none."""
        parts = [_part(one, frames) for one in self.stretches]
        least = min(EDGE * self.travel[frames].sum(), _FAR)
        parts = [part for part in parts if self.travel[part].sum() > least]
        return max(parts, key=lambda part: self.travel[part].sum(), default=None)


def _part(stretch: slice, frames: slice) -> slice:
    """What lies in these frames. One that runs only just over them keeps its own ends, and so its times."""
    start, stop = max(stretch.start, frames.start), min(stretch.stop, frames.stop)
    if stop - start <= CUT:
        return slice(start, stop)
    return slice(
        stretch.start if start - stretch.start <= CUT else start,
        stretch.stop if stretch.stop - stop <= CUT else stop,
    )


class Reading(NamedTuple):
    """One way to lay an attempt on the reference."""

    own: Aligned
    omissions: Omissions
    error: float
    """Degrees, over what was performed."""


def covered(own: Aligned, reference: Reference, reach: int) -> np.ndarray:
    """(n,) how far the attempt moves over how far the reference does, within `reach` frames of each."""
    trust = np.minimum(own.trust, reference.trust)[:, MAIN, None]
    wanted, given = (
        averaged(size_of(_steps(one[:, MAIN]) * trust), reach) + 1e-6
        for one in (reference.directions[-1], own.directions)
    )
    return given / wanted


def read(own: Aligned, reference: Reference) -> Reading:
    trust = np.minimum(own.trust, reference.trust)[:, MAIN, None]
    wanted, given = (_steps(one[:, MAIN]) * trust for one in (reference.directions[-1], own.directions))
    apart = np.degrees(
        np.min(
            [size_of((take[:, MAIN] - own.directions[:, MAIN]) * trust) for take in reference.directions], 0
        )
    )
    travel = size_of(wanted)
    power = averaged(travel**2, 2) + 1e-9
    along, at_all = (averaged((given * one).sum((1, 2)), 2) / power for one in (wanted, given))
    moving = travel > _STILL / RATE
    missed = moving & (along < _ALONG) & (at_all < _AT_ALL**2)
    travel = travel * moving
    least = min(LEAST_SHARE * travel.sum(), _LEAST_TRAVEL)
    stretches = [
        stretch
        for stretch in _joined(missed, moving, own.places)
        if travel[stretch].sum() > least
        and min(apart[stretch].max(), size_of(wanted[stretch].cumsum(0)).max()) > _FAR
    ]
    omissions = Omissions(_widened(stretches, travel, own.places), travel)
    return Reading(own, omissions, float(np.average(apart, weights=omissions.kept * travel + 1e-6)))


def _joined(missed: np.ndarray, moving: np.ndarray, places: np.ndarray) -> list[slice]:
    """The runs of missed frames. A rest in the reference does not part two, nor a moment of the attempt."""
    stretches: list[slice] = []
    for start, stop in runs(missed):
        if stretches:
            last = stretches[-1]
            if not moving[last.stop : start].any() or places[start] - places[last.stop] < MOMENT:
                start = stretches.pop().start
        stretches.append(slice(int(start), int(stop)))
    return stretches


def _widened(stretches: list[slice], travel: np.ndarray, places: np.ndarray) -> list[slice]:
    """Over the frames beside them that take no time in the attempt, and over a still opening or close."""
    out, total = np.zeros(len(travel), bool), travel.cumsum()
    for stretch in stretches:
        first, last = (
            total[stretch.start] < EDGE * total[-1],
            total[stretch.stop - 1] > (1 - EDGE) * total[-1],
        )
        out[0 if first else stretch.start : len(out) if last else stretch.stop] = True
    held = np.gradient(places) < _HELD * np.ptp(places) / len(places)
    return [slice(int(start), int(stop)) for start, stop in runs(out | held) if out[start:stop].any()]


def _steps(directions: np.ndarray) -> np.ndarray:
    """(n, k, 3) degrees a frame, without jitter."""
    wide = padded(averaged(directions, 1), 2)
    return np.degrees(wide[4:] - wide[:-4]) / 4


def size_of(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt((vectors**2).sum((1, 2)))
