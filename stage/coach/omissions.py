"""What an attempt leaves out: the stretches in which the reference moves and the attempt does not."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stage.coach.bones import MAIN
from stage.coach.movement import SHORTEST, Movement
from stage.coach.overlap import overlap
from stage.coach.reference import Aligned, Reference, aligned, aligned_at
from stage.coach.series import RATE, averaged, padded
from stage.coach.size import Extent, extent_of, shrunk_to
from stage.coach.warping import align
from stage.motion.runs import runs

_STILL = 25.0
"""Degrees a second. Here every angle is the root of the sum of squares over the main bones."""
_ALONG, _AT_ALL = 0.15, 0.6
"""Shares of the reference's speed that an attempt stays under: in the same direction, and in any."""
_FAR = 40.0
"""Degrees by which a stretch must leave the attempt behind."""
_LEAST_SHARE, _LEAST_TRAVEL = 0.15, 120.0
"""A stretch counts if it holds this share of the reference's travel, or this many degrees."""
_SLIGHT = 10.0
"""Degrees of travel, at an end that the attempt's recording does not reach."""
CUT = 7
"""Frames at each end, in which two takes are never cut alike."""
_ALIKE = 3.0
"""Degrees of error that tell no two readings apart."""
_SHORT = 20 * RATE
"""Frames. In a longer reference, the search has enough to go by."""
_MOMENT = 4
"""Frames."""
_LEAP = 2.0
"""A step through the attempt, over its usual one."""
_EDGE = 0.05
"""The share of the travel that may lie before the beginning, or after the end."""
_HELD, _FAST = 0.6, 1.25
"""Tempos: of the attempt's mean pace, at which it is held; of the reference's, from which it looks fast."""
_BENEFIT = 1.15
"""The ratio of errors within which doubt goes to a complete attempt."""
_FAR_BETTER = 2.0
"""The ratio of errors at which less of the movement, done well, is meant and not more of it done badly."""
_FAIR = 40.0
"""Degrees of error, past which an overlap is too poor a fit to be believed."""
_TINY, _SMALL, _FULL = 0.15, 0.75, 0.9
"""Sizes: at which nothing is performed, from which all is, and from which the reference is not shrunk."""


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
        return float(np.interp(self.size, (_TINY, _SMALL), (0, 1)))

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
        least = min(_EDGE * self.travel[frames].sum(), _FAR)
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


def performed(attempt: Movement, reference: Reference) -> Reading:
    """The attempt on the reference's clock, and what it leaves out.

    A small movement comes nearest to a large one if the large one is squeezed into its peak, which leaves
    the rest of it unexplained. So the reference is also tried at the attempt's own size.
    """
    best = _cut_off(_best(attempt, reference), len(attempt))
    return _overlapping(attempt, reference, best) or best


def _overlapping(attempt: Movement, reference: Reference, best: Reading) -> Reading | None:
    """As an overlap, if that fits far better than the best other reading, or as well and for as much."""
    lead = reference.lead
    if lead.is_pose or not (found := overlap(attempt, lead)):
        return None
    frames, places = found[0], np.interp(np.arange(len(lead)), *found)
    reading = _read(aligned_at(attempt, lead, places, frames), reference)
    out = ~reading.omissions.kept
    out[: frames[0]] = out[frames[-1] + 1 :] = True
    omissions = reading.omissions._replace(stretches=[slice(start, stop) for start, stop in runs(out)])
    as_much = omissions.done() > best.omissions.done() - _EDGE
    better = reading.error < (best.error * _BENEFIT + 1 if as_much else best.error / _FAR_BETTER - _ALIKE)
    partial = 0 < omissions.done() < 1 - _EDGE
    return reading._replace(omissions=omissions) if better and partial and reading.error < _FAIR else None


def _cut_off(reading: Reading, length: int) -> Reading:
    """Also without whatever the reference does before the attempt's first frame and after its last."""
    places, omissions = reading.own.places, reading.omissions
    out = ~omissions.kept
    for end in (places < 1, places > length - 2):
        if (omissions.travel * end).sum() > _SLIGHT and end.sum() > CUT:
            out |= end
    stretches = [slice(int(start), int(stop)) for start, stop in runs(out)]
    return reading._replace(omissions=omissions._replace(stretches=stretches))


def _best(attempt: Movement, reference: Reference) -> Reading:
    reading, extent = _at_full_size(attempt, reference), extent_of(attempt, reference)
    if _TINY < extent.size < _FULL:
        smaller = _at_own_size(attempt, reference, extent)
        if not smaller.omissions.stretches and smaller.error < _to_beat(reading, extent.size):
            return smaller._replace(omissions=smaller.omissions._replace(size=extent.size))
        if _turns_back(reading.omissions, extent.furthest):
            return reading._replace(omissions=reading.omissions._replace(turned_back=True))
    return reading


def _turns_back(omissions: Omissions, furthest: int) -> bool:
    """Whether it goes with the reference towards its furthest pose, and comes back with it from there."""
    travel = omissions.travel
    return any(
        one.start <= furthest < one.stop
        and travel[max(one.start - _MOMENT, 0) : one.start].any()
        and travel[one.stop : one.stop + _MOMENT].any()
        for one in omissions.stretches
    )


def _to_beat(reading: Reading, size: float) -> float:
    """The error under which a smaller whole is preferred. Doubt goes to a part done exactly, if no sliver."""
    if not reading.omissions.stretches:
        return reading.error * _BENEFIT
    return reading.error / _BENEFIT if reading.omissions.done() > size / 2 else np.inf


def _at_own_size(attempt: Movement, reference: Reference, extent: Extent) -> Reading:
    """Against the shrunk reference, and never without the peak that gave it its size."""
    shrunk = shrunk_to(reference, extent)
    places = align(attempt, shrunk.lead)
    if not places[0] <= extent.peak <= places[-1]:
        start = max(min(extent.peak - extent.furthest, len(attempt) - len(places)), 0)
        places = start + align(attempt.only(slice(start, start + len(places))), shrunk.lead, entire=True)
    return _read(aligned_at(attempt, shrunk.lead, places), shrunk)


def _at_full_size(attempt: Movement, reference: Reference) -> Reading:
    """The best reading against the reference as it is.

    The search for the movement supposes that all of it is there, and takes a part for the whole done
    fast. So where the attempt looks fast or incomplete, other readings are tried.
    """
    first = _read(aligned(attempt, reference.lead), reference)
    fast = np.ptp(first.own.places) * _FAST < len(reference.lead)
    if not fast and first.omissions.done() > 1 - _LEAST_SHARE / 2:
        return first
    length = min(len(attempt), len(reference.lead))

    def credible(one: Reading) -> bool:
        """Almost anything fits a sliver of the reference, so a sliver must fit far better."""
        done = one.omissions.done()
        return done > _LEAST_SHARE or (done > 0 and one.error < first.error / 3)

    best = min(
        filter(credible, _readings(attempt, reference, first)),
        # Of two that fit alike, the one that accounts for more of the attempt is meant.
        key=lambda one: (one.error + _ALIKE) * (2 - min(np.ptp(one.own.places) / length, 1)),
        default=first,
    )
    # Another complete reading may only have spread the opening over the standing that came before it.
    slack = 0 if _cut_off(best, len(attempt)).omissions.stretches else _ALIKE
    if not first.omissions.stretches and best.error * _BENEFIT + slack >= first.error:
        return first
    if not (kept := best.omissions.kept).any():
        return best
    return best._replace(own=aligned_at(attempt, reference.lead, best.own.places, kept))


def _without_leaps(places: np.ndarray, lead: Movement) -> np.ndarray:
    """A rest at either end of the reference must not reach out for another repetition."""
    steps, places = np.diff(places), places.copy()
    if not (steps > 0).any():
        return places
    steps = np.minimum(steps, _LEAP * max(float(np.median(steps[steps > 0])), 1))
    for hold in lead.holds:
        if hold.start == 0 and hold.stop < len(lead):
            places[: hold.stop] = places[hold.stop] - steps[: hold.stop][::-1].cumsum()[::-1]
        elif hold.stop == len(lead):
            places[hold.start + 1 :] = places[hold.start] + steps[hold.start :].cumsum()
    return places


def _readings(attempt: Movement, reference: Reference, first: Reading) -> Iterator[Reading]:
    lead, frames = reference.lead, np.arange(len(reference.lead))

    def read(known: np.ndarray, places: np.ndarray) -> Reading:
        places = _without_leaps(np.interp(frames, known, places), lead)
        return _read(aligned_at(attempt, lead, places), reference)

    if len(attempt) < 2 * len(lead):  # one unbroken part of the reference
        yield read(align(lead, attempt), np.arange(len(attempt)))
    starts = [(first, attempt, 0)]
    if len(attempt) < len(lead):
        starts.append((read(frames, _both_ends(attempt, lead)), attempt, 0))
    if len(lead) < _SHORT:  # all that the attempt does for as long as the reference lasts
        start = (first.own.places[[0, -1]].sum() - len(lead)) / 2
        start = int(np.clip(start, 0, max(len(attempt) - len(lead), 0)))
        around = attempt.only(slice(start, start + len(lead)))
        starts.append((read(frames, start + align(around, lead, entire=True)), around, start))
    for reading, take, offset in starts:
        yield reading
        kept = np.flatnonzero(reading.omissions.kept)
        if SHORTEST * RATE < len(kept) < len(lead):  # again, without what drew the tempo astray
            yield read(kept, offset + align(take, lead.only(kept), entire=take is not attempt))


def _both_ends(attempt: Movement, lead: Movement) -> np.ndarray:
    """The places of a shorter attempt that has the opening and the close, and skips where that fits best."""
    own, wanted, count = attempt.shape[0][:, MAIN], lead.shape[0][:, MAIN], len(attempt)
    skip = int(np.cumsum(_size(own - wanted[:count]) - _size(own - wanted[-count:])).argmin())
    frames = np.arange(len(lead))
    return np.maximum(np.minimum(frames, skip), frames - (len(lead) - count))


def covered(own: Aligned, reference: Reference, reach: int) -> np.ndarray:
    """(n,) how far the attempt moves over how far the reference does, within `reach` frames of each."""
    trust = np.minimum(own.trust, reference.trust)[:, MAIN, None]
    wanted, given = (
        averaged(_size(_steps(one[:, MAIN]) * trust), reach) + 1e-6
        for one in (reference.directions[-1], own.directions)
    )
    return given / wanted


def _read(own: Aligned, reference: Reference) -> Reading:
    trust = np.minimum(own.trust, reference.trust)[:, MAIN, None]
    wanted, given = (_steps(one[:, MAIN]) * trust for one in (reference.directions[-1], own.directions))
    apart = np.degrees(
        np.min([_size((take[:, MAIN] - own.directions[:, MAIN]) * trust) for take in reference.directions], 0)
    )
    travel = _size(wanted)
    power = averaged(travel**2, 2) + 1e-9
    along, at_all = (averaged((given * one).sum((1, 2)), 2) / power for one in (wanted, given))
    moving = travel > _STILL / RATE
    missed = moving & (along < _ALONG) & (at_all < _AT_ALL**2)
    travel = travel * moving
    least = min(_LEAST_SHARE * travel.sum(), _LEAST_TRAVEL)
    stretches = [
        stretch
        for stretch in _joined(missed, moving, own.places)
        if travel[stretch].sum() > least
        and min(apart[stretch].max(), _size(wanted[stretch].cumsum(0)).max()) > _FAR
    ]
    omissions = Omissions(_widened(stretches, travel, own.places), travel)
    return Reading(own, omissions, float(np.average(apart, weights=omissions.kept * travel + 1e-6)))


def _joined(missed: np.ndarray, moving: np.ndarray, places: np.ndarray) -> list[slice]:
    """The runs of missed frames. A rest in the reference does not part two, nor a moment of the attempt."""
    stretches: list[slice] = []
    for start, stop in runs(missed):
        if stretches:
            last = stretches[-1]
            if not moving[last.stop : start].any() or places[start] - places[last.stop] < _MOMENT:
                start = stretches.pop().start
        stretches.append(slice(int(start), int(stop)))
    return stretches


def _widened(stretches: list[slice], travel: np.ndarray, places: np.ndarray) -> list[slice]:
    """Over the frames beside them that take no time in the attempt, and over a still opening or close."""
    out, total = np.zeros(len(travel), bool), travel.cumsum()
    for stretch in stretches:
        first, last = (
            total[stretch.start] < _EDGE * total[-1],
            total[stretch.stop - 1] > (1 - _EDGE) * total[-1],
        )
        out[0 if first else stretch.start : len(out) if last else stretch.stop] = True
    held = np.gradient(places) < _HELD * np.ptp(places) / len(places)
    return [slice(int(start), int(stop)) for start, stop in runs(out | held) if out[start:stop].any()]


def _steps(directions: np.ndarray) -> np.ndarray:
    """(n, k, 3) degrees a frame, without jitter."""
    wide = padded(averaged(directions, 1), 2)
    return np.degrees(wide[4:] - wide[:-4]) / 4


def _size(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt((vectors**2).sum((1, 2)))
