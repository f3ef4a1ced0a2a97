"""Timing, apart from shape: the tempo as a whole, the rhythm within it, and limbs that are out of step."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stage.coach.bones import MAIN, degrees_apart
from stage.coach.comparison import Comparison
from stage.coach.movement import Movement
from stage.coach.notes import when
from stage.coach.omissions import CUT, covered
from stage.coach.series import RATE, averaged, padded
from stage.coach.size import FULL, extent_of
from stage.motion.runs import runs
from stage.validation.tables import PART_OF_JOINT, Part

_WINDOW = 9
"""Frames on either side, over which the pace is taken."""
_SLACK, _NOTABLE, _HALF = 0.15, 0.45, 0.6
"""Doublings of the pace: what is not counted, what gets a note, and what scores 5."""
_OUT_OF_STEP = 4
"""Frames."""
_SLIGHT = 3.0
_PASSED_OVER = 0.2
"""A frame that takes less than this share of the usual time says nothing of the tempo."""
_SLOWLY = 2 ** (-_NOTABLE / 2)
"""The tempo under which an attempt is slow as a whole."""
_SAME = 1.05
"""The tempo up to which it is the reference's."""
_AS_FAR = 0.85
"""The share of the reference's way that counts as all of it."""
_POOR = 8.0
"""A score under this always has a note."""
_CLOSE, _ELSEWHERE = 5.0, 25.0
"""Degrees by which a limb is off."""
_LEEWAY = 1.0
"""Seconds added to both lengths of a hold, so that a little is no fault in a short one."""
_A_SLIP = 0.2
"""What the shortest costs, where 1 halves the score. Twice its share of the movement's time is added."""
_MOST_NOTES = 4
_LIMBS = {
    Part.LeftArm: "left arm",
    Part.RightArm: "right arm",
    Part.LeftLeg: "left leg",
    Part.RightLeg: "right leg",
}


class Timing(NamedTuple):
    score: float
    """0 to 10 for the rhythm, whatever the tempo."""
    tempo: float
    """The attempt's speed over the reference's, in what was performed. 0 if it cannot be measured."""
    rhythm: list[str]
    """Notes on what lowers the score, the worst first."""
    behind: np.ndarray
    """(n,) seconds by which the attempt is behind an even performance at its own tempo."""

    @property
    def tempo_note(self) -> str:
        if not self.tempo or _SLOWLY <= self.tempo <= 1 / _SLOWLY:
            return ""
        way = "faster" if self.tempo > 1 else "slower"
        return f"{way} as a whole: {self.tempo:.0%} of the reference's speed"

    @property
    def notes(self) -> list[str]:
        return [self.tempo_note, *self.rhythm] if self.tempo_note else self.rhythm


def timing_of(comparison: Comparison) -> Timing:
    places, reference = comparison.own.places, comparison.reference
    if not comparison.like:
        return Timing(0.0, 0.0, [], np.zeros(len(places)))
    # Where the reference hardly moves, nothing shows how fast the attempt goes.
    speed = averaged(reference.lead.speed, _WINDOW)
    brisk = max(np.percentile(speed, 75), np.percentile(speed, 95) / 2)
    kept = comparison.omissions.kept & comparison.inner & comparison.seen & (not reference.lead.is_pose)
    for hold in reference.lead.holds:
        kept[hold] = False
    if comparison.omissions.stretches:  # what is left of the reference may have been spread over its standing
        moving = np.clip(places, *_movement(comparison.attempt))
        kept, places = kept & (moving == places), moving
    weights = np.minimum(speed / (brisk + 1e-6), 1) ** 2 * kept + 1e-6
    pace, length = _pace(places, weights, kept)
    paces, lengths = zip(*(_pace(take, weights, kept) for take in reference.paces), strict=True)
    off = pace - np.clip(pace, np.min(paces, 0), np.max(paces, 0))
    size = comparison.omissions.size
    # Whoever takes less time because they go less far is not hurrying.
    way = np.minimum(covered(comparison.own, reference, _WINDOW) / _AS_FAR, size)
    off = np.where(off < 0, np.minimum(off - np.log2(way), 0), off)
    behind_body = _limb_lags(comparison) * kept[:, None]
    lags = np.maximum(np.abs(behind_body).max(1) - 2, 0) / _WINDOW
    faults = np.clip(np.abs(off) - _SLACK, 0, 2) ** 2 + lags**2
    tempo = float(np.median(lengths) / length)
    tempo = float(np.clip(1, tempo * np.average(way, weights=weights), tempo))
    if tempo > _SAME and _is_small(comparison):
        tempo = 0.0  # a small movement done fast is the same as the start of a large one done slowly
    holds = sorted(_holds(comparison, length if kept.any() else 1.0), reverse=True)
    slips = sorted(_slips(comparison), reverse=True)
    found = (
        slips
        + holds
        + sorted(
            [*_rhythm(comparison, off * kept, weights, tempo), *_out_of_step(comparison, behind_body)],
            reverse=True,
        )
    )
    notes = [text for _, text in found[:_MOST_NOTES]]
    fault = np.average(faults * kept, weights=weights) + max((harm for harm, _ in holds), default=0)
    fault += sum(harm for harm, _ in slips)
    score = float(10 / (1 + fault / _HALF**2))
    if score < _POOR and not notes:
        worst = float(comparison.times[(faults * weights).argmax()])
        notes = [f"uneven in time, most of all {when(worst, worst)}"]
    slipped = comparison.times - comparison.own.places / RATE
    behind = np.cumsum((np.gradient(places) - length) * kept) / RATE + slipped
    behind -= np.average(behind, weights=weights)
    return Timing(score, tempo if kept.any() else 0.0, notes, behind)


def _is_small(comparison: Comparison) -> bool:
    """Whether it is a smaller whole, or goes only some of the way out and comes back."""
    omissions = comparison.omissions
    inner = any(one.start and one.stop < len(omissions.travel) for one in omissions.stretches)
    return omissions.size < 1 or (inner and extent_of(comparison.attempt, comparison.reference).size < FULL)


def _movement(attempt: Movement) -> tuple[int, int]:
    """The frames between which it moves, with its standing before and after left off."""
    holds = attempt.holds
    begins = holds[0].stop if holds and holds[0].start < CUT else 0
    ends = holds[-1].start if holds and holds[-1].stop > len(attempt) - CUT else len(attempt)
    return (begins, ends) if begins < ends else (0, len(attempt))


def _pace(places: np.ndarray, weights: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, float]:
    """(n,) doublings of the time that each part takes, beside the take's own frames for one of the lead."""
    steps = np.gradient(places)
    timed = steps >= _PASSED_OVER * np.average(steps, weights=weights)
    length = max(float(np.average(steps, weights=weights * timed)), 0.01)
    return np.log2(np.maximum(averaged(np.where(kept, steps, length), _WINDOW) / length, 1 / 16)), length


def _holds(comparison: Comparison, length: float) -> Iterator[tuple[float, str]]:
    """Holds that are too short or too long. To stand before and after is no hold.

    At another tempo, a hold may keep its length or change it with the rest.
    """
    lead, times, paces = comparison.reference.lead, comparison.times, comparison.reference.paces
    inner = [hold for hold in lead.holds if hold.start and hold.stop < len(lead)]
    for hold in [slice(0, len(lead))] if lead.is_pose else inner:
        held, wanted = np.ptp(comparison.own.places[hold]) / RATE, np.ptp(paces[:, hold], axis=1) / RATE
        meant = np.clip(held, wanted.min(), wanted.max())
        fair = np.clip(held, wanted.min() * min(length, 1), wanted.max() * max(length, 1))
        off = abs(np.log2((held + _LEEWAY) / (fair + _LEEWAY)))
        if off > _NOTABLE and (comparison.omissions.kept & comparison.seen)[hold].all():
            words = f"held for {held:.1f} s {when(*times[[hold.start] * 2])}"
            if held > meant and _stillness(comparison, hold) < 0.5:
                words = f"you added a movement {when(times[hold.start], times[hold.stop - 1])}"
            yield (
                float(min(off - _SLACK, 2) ** 2 / 2),
                f"{words}, where the reference holds for {meant:.1f} s",
            )


def _slips(comparison: Comparison) -> Iterator[tuple[float, str]]:
    lead, length = comparison.reference.lead, max(np.ptp(comparison.own.places), 1)
    for kind, frames, part in comparison.slips:
        start, end = (comparison.attempt.start + frame / RATE for frame in (frames.start, frames.stop))
        if part and kind == "order":
            which = when(lead.start + part.start / RATE, lead.start + (part.stop - 1) / RATE)
            words = f"out of order: {when(start, end)} you did what the reference does {which}"
        elif kind == "again":
            words = f"you went back and repeated a part, {when(start, end)}"
        elif kind == "stop":
            words = f"you stopped for {end - start:.1f} s {when(start, start)}, where the reference goes on"
        else:
            words = f"you added a movement {when(start, end)}"
        yield _HALF**2 * (_A_SLIP + 2 * (frames.stop - frames.start) / length), words


def _stillness(comparison: Comparison, frames: slice) -> float:
    """The share of the attempt's own time, over these frames of the reference, that it spends in holds."""
    first, last = comparison.own.places[frames][[0, -1]]
    still = sum(max(min(hold.stop, last) - max(hold.start, first), 0) for hold in comparison.attempt.holds)
    return float(still / max(last - first, 1))


def _limb_lags(comparison: Comparison) -> np.ndarray:
    """(n, 5) as the comparison's, which reach only so far, and mean nothing for a limb that is elsewhere."""
    # In a small movement, a limb gets to each place later and leaves it sooner without being out of step.
    lags = comparison.lags * (comparison.omissions.size == 1)
    wanted = padded(comparison.reference.directions[-1], RATE)
    kept = comparison.omissions.kept
    for part in _LIMBS:
        bones = MAIN[PART_OF_JOINT[MAIN] == part]
        own, meant, shifts = (
            comparison.own.directions[:, bones],
            wanted[:, bones],
            np.arange(-RATE, RATE + 1, 2),
        )
        errors = comparison.errors[:, bones].mean(1)
        lags[:, part] *= (averaged(errors, _WINDOW) < _ELSEWHERE) & (
            degrees_apart(own, own[:1]).max() > _ELSEWHERE
        )
        if errors[kept].mean() > _CLOSE:
            apart = [degrees_apart(own, meant[RATE - by :][: len(own)])[kept].mean() for by in shifts]
            if min(apart) < errors[kept].mean() / 2:
                lags[:, part] = shifts[np.argmin(apart)]
    return lags


def _rhythm(
    comparison: Comparison, off: np.ndarray, weights: np.ndarray, tempo: float
) -> Iterator[tuple[float, str]]:
    for sign in (1, -1):
        for start, stop in runs((sign * off > _NOTABLE) & comparison.omissions.kept):
            harm = float((np.minimum(off[start:stop] ** 2, 4) * weights[start:stop]).sum())
            ratio = float(np.mean(2 ** off[start:stop]))
            span = when(comparison.times[start], comparison.times[stop - 1])
            if harm > _SLIGHT and ratio < 1 / 3:
                yield harm, f"you skipped through {(stop - start) / RATE:.1f} s of the movement {span}"
            elif harm > _SLIGHT:
                quick = "rushing" if tempo > _SLOWLY else "quicker than the rest"
                yield (
                    harm,
                    f"{'dragging' if sign > 0 else quick}, at {1 / ratio:.0%} of your own tempo, {span}",
                )


def _out_of_step(comparison: Comparison, behind_body: np.ndarray) -> Iterator[tuple[float, str]]:
    for part, limb in _LIMBS.items():
        for sign, word in ((1, "late"), (-1, "early")):
            lags = sign * behind_body[:, part]
            for start, stop in runs(lags >= _OUT_OF_STEP):
                if stop - start >= _WINDOW and np.ptp(comparison.own.places[start:stop]) >= _OUT_OF_STEP:
                    pace = np.ptp(comparison.own.places) / RATE / (len(lags) - 1)
                    span = when(comparison.times[start], comparison.times[stop - 1])
                    harm = float(((lags[start:stop] / _WINDOW) ** 2).sum())
                    yield harm, f"{limb} {lags[start:stop].mean() * pace:.1f} s {word} {span}"
