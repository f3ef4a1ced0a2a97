"""Chooses how an attempt lies on the reference: whole, in part, smaller, or overlapping one end."""

from collections.abc import Iterator

import numpy as np

from stage.coach.bones import MAIN
from stage.coach.movement import SHORTEST, Movement
from stage.coach.omissions import CUT, EDGE, LEAST_SHARE, MOMENT, TINY, Omissions, Reading, read, size_of
from stage.coach.overlap import overlap
from stage.coach.reference import Reference, aligned, aligned_at
from stage.coach.series import RATE
from stage.coach.size import FULL, Extent, extent_of, shrunk_to
from stage.coach.warping import align
from stage.motion.runs import runs

_SLIGHT = 10.0
"""Degrees of travel, at an end that the attempt's recording does not reach."""
_ALIKE = 3.0
"""Degrees of error that tell no two readings apart."""
_SHORT = 20 * RATE
"""Frames. In a longer reference, the search has enough to go by."""
_LEAP = 2.0
"""A step through the attempt, over its usual one."""
_BENEFIT = 1.15
"""The ratio of errors within which doubt goes to a complete attempt."""
_FAR_BETTER = 2.0
"""The ratio of errors at which less of the movement, done well, is meant and not more of it done badly."""
_FAIR = 40.0
"""Degrees of error, past which an overlap is too poor a fit to be believed."""
_FAST = 1.25
"""The tempo from which it looks fast."""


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
    reading = read(aligned_at(attempt, lead, places, frames), reference)
    out = ~reading.omissions.kept
    out[: frames[0]] = out[frames[-1] + 1 :] = True
    omissions = reading.omissions._replace(stretches=[slice(start, stop) for start, stop in runs(out)])
    as_much = omissions.done() > best.omissions.done() - EDGE
    better = reading.error < (best.error * _BENEFIT + 1 if as_much else best.error / _FAR_BETTER - _ALIKE)
    partial = 0 < omissions.done() < 1 - EDGE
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
    if TINY < extent.size < FULL:
        smaller = _at_own_size(attempt, reference, extent)
        better = smaller.error < _to_beat(reading, extent.size) or _drops_the_return(reading, smaller)
        if better and not smaller.omissions.stretches:
            return smaller._replace(omissions=smaller.omissions._replace(size=extent.size))
        if _turns_back(reading.omissions, extent.furthest):
            return reading._replace(omissions=reading.omissions._replace(turned_back=True))
    return reading


def _turns_back(omissions: Omissions, furthest: int) -> bool:
    """Whether it goes with the reference towards its furthest pose, and comes back with it from there."""
    travel = omissions.travel
    return any(
        one.start <= furthest < one.stop
        and travel[max(one.start - MOMENT, 0) : one.start].any()
        and travel[one.stop : one.stop + MOMENT].any()
        for one in omissions.stretches
    )


def _drops_the_return(reading: Reading, smaller: Reading) -> bool:
    """Whether it leaves out a middle and also the end, which a fair smaller whole finds in the attempt."""
    omissions = reading.omissions
    found = (
        smaller.own.places[-1] > reading.own.places[-1] + CUT and smaller.error < reading.error * _FAR_BETTER
    )
    return len(omissions.stretches) > 1 and not omissions.kept[-1] and bool(found)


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
    return read(aligned_at(attempt, shrunk.lead, places), shrunk)


def _at_full_size(attempt: Movement, reference: Reference) -> Reading:
    """The best reading against the reference as it is.

    The search for the movement supposes that all of it is there, and takes a part for the whole done
    fast. So where the attempt looks fast or incomplete, other readings are tried.
    """
    first = read(aligned(attempt, reference.lead), reference)
    fast = np.ptp(first.own.places) * _FAST < len(reference.lead)
    if not fast and first.omissions.done() > 1 - LEAST_SHARE / 2:
        return first
    length = min(len(attempt), len(reference.lead))

    def credible(one: Reading) -> bool:
        """Almost anything fits a sliver of the reference, so a sliver must fit far better."""
        done = one.omissions.done()
        return done > LEAST_SHARE or (done > 0 and one.error < first.error / 3)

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

    def laid(known: np.ndarray, places: np.ndarray) -> Reading:
        places = _without_leaps(np.interp(frames, known, places), lead)
        return read(aligned_at(attempt, lead, places), reference)

    if len(attempt) < 2 * len(lead):  # one unbroken part of the reference
        yield laid(align(lead, attempt), np.arange(len(attempt)))
    starts = [(first, attempt, 0)]
    if len(attempt) < len(lead):
        starts.append((laid(frames, _both_ends(attempt, lead)), attempt, 0))
    if len(lead) < _SHORT:  # all that the attempt does for as long as the reference lasts
        start = (first.own.places[[0, -1]].sum() - len(lead)) / 2
        start = int(np.clip(start, 0, max(len(attempt) - len(lead), 0)))
        around = attempt.only(slice(start, start + len(lead)))
        starts.append((laid(frames, start + align(around, lead, entire=True)), around, start))
    for reading, take, offset in starts:
        yield reading
        kept = np.flatnonzero(reading.omissions.kept)
        if SHORTEST * RATE < len(kept) < len(lead):  # again, without what drew the tempo astray
            yield laid(kept, offset + align(take, lead.only(kept), entire=take is not attempt))


def _both_ends(attempt: Movement, lead: Movement) -> np.ndarray:
    """The places of a shorter attempt that has the opening and the close, and skips where that fits best."""
    own, wanted, count = attempt.shape[0][:, MAIN], lead.shape[0][:, MAIN], len(attempt)
    skip = int(np.cumsum(size_of(own - wanted[:count]) - size_of(own - wanted[-count:])).argmin())
    frames = np.arange(len(lead))
    return np.maximum(np.minimum(frames, skip), frames - (len(lead) - count))
