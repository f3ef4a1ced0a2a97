"""What an attempt has in its middle and the reference has not: a stop, a part done again, something else.

Warping would spread a slip over its neighbours, as wrong shapes and a slow tempo. So it is cut out first.
"""

from typing import Literal, NamedTuple

import numpy as np

from stage.coach.bones import MAIN
from stage.coach.gaps import distances, matched
from stage.coach.movement import Movement
from stage.coach.omissions import CUT, MOMENT, Reading, size_of
from stage.coach.readings import performed
from stage.coach.reference import Reference
from stage.coach.series import RATE, averaged, sampled
from stage.coach.warping import align
from stage.motion.vectors import length

_SHORTEST = 0.8 * RATE
"""Frames, at the attempt's own tempo if that is slower."""
_MARGIN = 10 * RATE
"""Frames beyond the reference's length, on each side of where it was found, that are looked at."""
_MOST = 12
_SEEN = 0.3
_SLOW = 1.25
"""The attempt's length over the reference's, from which a long slip may be passing for a slow tempo."""
_STILL, _ALIKE, _ALIEN = 0.15, 0.4, 0.6
"""In the reference's spread: how far a stop strays, a repeat is from its model, an addition from all."""
_WORSE, _BETTER = 1.1, 0.7
"""Ratios of errors, with the slips cut out and with them left in."""
_SLACK, _FAIR = 3.0, 35.0
"""Degrees of a Reading's error: that tell none apart, and under which it is a fair performance."""
_EVEN = 0.06
"""The share of a stop's length by which the rest may stray from an even tempo."""
_LONG = 20 * RATE
"""Frames. A longer reference is costly to align for each stillness, and a stop moves little of its path."""
_LITTLE = 0.05
"""A share of the reference's travel."""


class Slip(NamedTuple):
    kind: Literal["stop", "again", "order", "added"]
    frames: slice
    """The attempt's, as it was recorded."""
    part: slice | None = None
    """The reference's frames that were done again, or out of their order."""


def without_slips(attempt: Movement, reference: Reference) -> tuple[Movement, Reading, list[Slip]]:
    """The attempt with any slips cut out, and how that lies on the reference."""
    plain = performed(attempt, reference)
    suspects = [] if reference.lead.is_pose else _suspects(attempt, reference, plain)
    stops = [slip for slip in suspects if slip.kind == "stop"]
    for slips in (suspects, stops) if stops != suspects else (suspects,):
        if 0 < len(slips) <= _MOST:
            rest = attempt.without([slip.frames for slip in slips])
            reading = performed(rest, reference)
            slips = [_placed(slip, reading) for slip in slips]
            if _explains(slips, rest, reading, plain):
                return rest, reading, slips
    return _without_freezes(attempt, reference, plain) or (attempt, plain, [])


def _without_freezes(
    attempt: Movement, reference: Reference, plain: Reading
) -> tuple[Movement, Reading, list[Slip]] | None:
    """Stops that leave no gap, as where the reference is slow, or has only just begun, are still stillness.

    A slow attempt may seem to stand still too, but is uneven without that time.
    """
    lead, (first, last) = reference.lead, plain.own.places[[0, -1]]
    holds = [one for one in attempt.holds if one.start > CUT and one.stop < len(attempt) - CUT]
    near = [_stillest(attempt, one) for one in holds if first - CUT < one.stop and one.start < last + CUT]
    slips = [Slip("stop", one) for one in near if one.stop - one.start >= _SHORTEST]
    if lead.is_pose or len(slips) > _MOST:
        return None
    if len(lead) > _LONG:
        slips = [slip for slip in slips if _might_even(plain.own.places, slip.frames)]
    for slip in slips:
        rest = attempt.without([slip.frames])
        reading = performed(rest, reference)
        at = reading.own.places.searchsorted(slip.frames.start)
        if any(hold.start - MOMENT <= at < hold.stop + MOMENT for hold in lead.holds):
            continue
        places, seam = reading.own.places, slip.frames.start
        as_good = reading.error < plain.error * _WORSE + 2 * _SLACK
        as_much = reading.omissions.done() > plain.omissions.done() - _LITTLE
        even = _uneven(places) < _EVEN * (slip.frames.stop - seam)
        if places[0] + CUT < seam < places[-1] - CUT and as_good and as_much and even:
            return rest, reading, [slip]
    return None


def _stillest(attempt: Movement, hold: slice) -> slice:
    """Without the slow movement that leads into it and out of it."""
    poses = attempt.shape[0][hold, MAIN]
    strays = size_of(poses - np.median(poses, 0))
    still = np.flatnonzero(strays <= 1.5 * np.median(strays) + np.radians(1))
    return slice(hold.start + int(still[0]), hold.start + int(still[-1]))


def _might_even(places: np.ndarray, stop: slice) -> bool:
    """Whether the path that was found with a stop would be fairly even without it."""
    frames = stop.stop - stop.start
    return _uneven(places - np.clip(places - stop.start, 0, frames)) < 3 * _EVEN * frames


def _uneven(places: np.ndarray) -> float:
    """Frames by which a path strays from its own tempo."""
    return float(np.std(places - np.polyval(np.polyfit(frames := np.arange(len(places)), places, 1), frames)))


def _suspects(attempt: Movement, reference: Reference, plain: Reading) -> list[Slip]:
    lead, places = reference.lead, plain.own.places
    first = max(int(places[0]) - len(lead) - _MARGIN, 0)
    last = min(int(places[-1]) + len(lead) + _MARGIN, len(attempt))
    wanted, given = _poses(reference, attempt.shape[0][first:last], plain)
    moving = plain.omissions.kept & (lead.speed >= np.median(lead.speed))
    tempo = float(np.clip(np.median(np.gradient(places)[moving]) if moving.any() else 1, 0.5, 5))
    usual = float(np.percentile(length(sampled(given, places - first) - wanted), 25))
    tempos = (tempo, max(tempo / 2, 1)) if tempo > _SLOW else (tempo,)
    _, tempo, gaps = min(matched(given, wanted, one, usual) for one in tempos)
    slips = []
    for index, (gap, at) in enumerate(gaps):
        own, frames = given[gap], slice(first + gap.start, first + gap.stop)
        if len(own) < _SHORTEST * max(tempo, 1) or attempt.trust[frames].mean() < _SEEN:
            continue
        if lead.unseen[max(at - CUT, 0) : at + CUT].any():
            continue
        strays = np.percentile(length(own - np.median(own, 0)), 90)
        if strays < min(_STILL + 2 * np.median(length(np.diff(own, axis=0))), _ALIKE):
            if not any(hold.start - CUT <= at < hold.stop + CUT for hold in lead.holds):
                slips.append(Slip("stop", frames))
            continue
        matches = align(lead, attempt.only(frames)).round().astype(int)
        part = slice(int(matches[0]), int(matches[-1]) + 1)
        if length(own - wanted[matches]).mean() < usual + min(_ALIKE, strays / 2):
            elsewhere = abs(part.start + part.stop - 2 * at) * tempo > len(own) / 2
            if elsewhere or length(own[0] - own[-1]) < strays:  # or else it only goes on slowly
                by = _overlap(given[: gaps[index + 1][0].start if index + 1 < len(gaps) else None], gap)
                slips.append(Slip("again", slice(frames.start + by, frames.stop + by), part))
        elif np.percentile(distances(own, np.delete(given, gap, 0)[::2]).min(1), 75) > _ALIEN:
            slips.append(Slip("added", frames))
    return slips


def _poses(reference: Reference, directions: np.ndarray, plain: Reading) -> tuple[np.ndarray, np.ndarray]:
    """(n, k) of the reference, which is typically 1 from its mean, and of these, less their steady faults."""
    wanted, given = (averaged(one[:, MAIN], 1) for one in (reference.directions[-1], directions))
    spread = np.sqrt(wanted.var(0).sum(1))
    weights = np.sqrt((spread + 0.2 * spread.mean()) * (reference.trust[:, MAIN].mean(0) + 0.01))
    weights = (weights / (np.linalg.norm(weights * spread) + 1e-6))[:, None]
    size = plain.omissions.size
    given = given / size - np.median(plain.own.directions[:, MAIN] / size - wanted, 0)
    poses = [((one - wanted.mean(0)) * weights).reshape(len(one), -1) for one in (wanted, given)]
    return poses[0], poses[1]


def _overlap(poses: np.ndarray, gap: slice) -> int:
    """Frames for which what follows a gap is the same as its opening. The later doing is the repeat."""
    count = max(min(gap.stop - gap.start, len(poses) - gap.stop - 2 * CUT), 0)
    apart = length(poses[gap.start :][:count] - poses[gap.stop :][:count])
    return int(np.append(apart > _STILL + apart[:1], True)[1:].argmax()) if count else 0


def _placed(slip: Slip, reading: Reading) -> Slip:
    """A part that is missing from its own place was not done again."""
    missing = slip.part and reading.omissions.kept[slip.part].mean() < 0.5
    return slip._replace(kind="order") if missing else slip


def _explains(slips: list[Slip], rest: Movement, reading: Reading, plain: Reading) -> bool:
    """Cutting must not merely pick the best halves of two repetitions, or drop a part that was done badly."""
    places, (start, end) = reading.own.places, plain.own.places[[0, -1]]
    if not all(places[0] + CUT < seam < places[-1] - CUT for seam, _ in rest.cuts):
        return False
    moves = [slip for slip in slips if slip.kind != "stop"]
    if moves and reading.error > _FAIR:
        return False
    lost = plain.omissions.done() - reading.omissions.done()
    better = reading.error + _SLACK < (plain.error + _SLACK) * _BETTER
    if lost > _LITTLE:
        return better and any(slip.kind == "order" for slip in moves)
    if all(start <= slip.frames.start and slip.frames.stop <= end for slip in moves):
        return reading.error < plain.error * _WORSE + _SLACK
    return better or lost < -2 * _LITTLE
