"""An attempt beside the reference, frame by frame: each bone is warped in time by itself, near the body."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stage.coach.bones import MAIN, SLACK, WEIGHT, degrees_apart, degrees_of
from stage.coach.movement import Movement
from stage.coach.omissions import CUT, Omissions
from stage.coach.reference import Aligned, Reference, much_longer
from stage.coach.series import padded
from stage.coach.slips import Slip, without_slips
from stage.coach.unseen import filled
from stage.motion.joints import JOINT_COUNT
from stage.validation.tables import PART_OF_JOINT, Part

REACH = 8
"""Frames by which a bone may be ahead of the body or behind it, and be out of time and not out of shape."""
_OUT_OF_STEP, _CHANGE = 0.5, 3.0
"""Degrees that it costs to be a frame out of step, and to slip by one more."""
_WORST = 75.0
"""Degrees. A bone that is further off counts no worse."""
_UNLIKE = ((25.0, 0.55), (10.0, 0.3))
"""Another movement is further off than one of these degrees, and correlates less than goes with it."""
_UNLIKE_IN_MOTION = 30.0, 0.55
"""The same for the bones that move, in what was performed."""
_CLOSE = 5.0
"""Degrees within which what was performed is the reference's, however little of it there is."""
_MOVING = 6.0
"""Degrees by which the main bones stray from their mean, where there is a movement and not a pose."""
_SOME, _NEARLY_ALL = 0.15, 0.9
"""Shares of the reference."""
_PARTS = (np.arange(len(Part)) == PART_OF_JOINT[:, None]) * WEIGHT[:, None]
_PARTS /= _PARTS.sum(0)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every array has a row for each of the reference's n frames."""

    attempt: Movement
    reference: Reference
    own: Aligned
    omissions: Omissions
    errors: np.ndarray
    """(n, 25) degrees from the nearest reference."""
    lags: np.ndarray
    """(n, 5) frames by which each Part is behind the body."""
    slips: list[Slip]
    """What has been cut out of `attempt`."""

    @cached_property
    def times(self) -> np.ndarray:
        """(n,) seconds in the attempt's recording."""
        return self.attempt.times_at(self.own.places)

    @cached_property
    def inner(self) -> np.ndarray:
        """(n,) the frames that are clear of the attempt's ends."""
        places = self.own.places
        margin = min(CUT, np.ptp(places) / 6)
        return np.asarray((places >= places[0] + margin) & (places <= places[-1] - margin))

    @cached_property
    def trust(self) -> np.ndarray:
        """(n, 25) in both the attempt and the reference."""
        return np.minimum(self.own.trust, self.reference.trust)

    @cached_property
    def seen(self) -> np.ndarray:
        """(n,) the frames in which both the attempt and the lead take were seen."""
        return np.asarray(self.own.trust.any(1) & ~self.reference.lead.unseen)

    @cached_property
    def excess(self) -> np.ndarray:
        """(n, 25) the errors, less what the sensor may have added."""
        return np.clip(self.errors - SLACK, 0, _WORST)

    @cached_property
    def recognised(self) -> bool:
        """Whether it looks like the same movement at all, however badly done."""
        if self.reference.lead.is_pose and np.quantile(self.errors[:, MAIN].mean(1), _SOME) < 2 * _CLOSE:
            return True  # it was struck, if not kept
        kept, covered = self.omissions.kept, np.ptp(self.own.places) > len(self.attempt) / 2
        moving = min(_spread(self.attempt), _spread(self.reference.lead)) > _MOVING
        if moving and self.begun and self._moves_otherwise(kept):
            return False
        if covered and self.omissions.done() > 0 and self.errors[kept][:, MAIN].mean() < _CLOSE:
            return True
        alike = _correlation(*self._swings(slice(None)))
        apart = np.average(self.errors[:, MAIN], weights=self.trust[:, MAIN] + 1e-6)
        if moving and not self.begun and self.attempt.seconds > self.reference.lead.seconds / 2:
            return False
        return not any(apart > far and alike < least for far, least in (_UNLIKE if moving else _UNLIKE[:1]))

    def _swings(self, frames: np.ndarray | slice) -> list[np.ndarray]:
        """(frames, main bones, 3) away from each bone's mean: in the reference, and in the attempt."""
        trust = self.trust[frames][:, MAIN, None] + 1e-6
        takes = (one[frames][:, MAIN] for one in (self.reference.directions[-1], self.own.directions))
        return [(take - take.mean(0)) * trust for take in takes]

    def _moves_otherwise(self, frames: np.ndarray) -> bool:
        """Judged on the bones that move, in each take, since a still body is alike in any two movements."""
        swings, errors = self._swings(frames), self.errors[frames][:, MAIN]
        trust = self.trust[frames][:, MAIN] + 1e-6
        apart = min(np.average(errors, weights=trust * ((one**2).sum((0, 2)) + 1e-9)) for one in swings)
        far, least = _UNLIKE_IN_MOTION
        return bool(apart > far and _correlation(*swings) < least)

    @property
    def begun(self) -> bool:
        """Whether enough of the reference was performed to speak of how."""
        return self.omissions.done() > _SOME

    @property
    def like(self) -> bool:
        """Whether its details can be compared with the reference's."""
        return self.recognised and self.begun

    @property
    def whole(self) -> bool:
        """Whether it is the reference's movement, with next to nothing left out."""
        return self.recognised and self.omissions.done() > _NEARLY_ALL

    @cached_property
    def within(self) -> tuple[float, float] | None:
        """The seconds of a much longer reference in which it does all that the attempt does."""
        lead = self.reference.lead
        if self.attempt.is_pose or not much_longer(lead, self.attempt):
            return None
        reverse = compare(lead, Reference.of([self.attempt]))
        return (float(reverse.times[0]), float(reverse.times[-1])) if reverse.whole else None

    @property
    def akin(self) -> bool:
        """Whether the reference is of this movement, if among much else."""
        return self.like or self.within is not None

    @property
    def scored(self) -> np.ndarray:
        """(n,) the frames whose shape counts. What is left out has its own price, unless it is the depth."""
        return self.omissions.kept | self.omissions.turned_back

    def distances(self, frames: slice = slice(None)) -> np.ndarray:
        """(25,) each bone's root mean square excess, in degrees; NaN for one that was never seen.

        A bone that was seen only in frames that are not `scored` is judged by those.
        """
        trust, kept = self.trust[frames], self.scored[frames, None]
        trust = np.where((trust * kept).any(0), trust * kept, trust)
        seen = np.where(trust.any(0), trust.sum(0), np.nan)
        return np.sqrt((self.excess[frames] ** 2 * trust).sum(0) / seen)

    @cached_property
    def wanted(self) -> np.ndarray:
        """(n, 25, 3) the directions of the nearest reference. A limb is from one take, and one moment."""
        return self._from((self._apart @ _PARTS).argmin(0)[:, PART_OF_JOINT])

    def wanted_of(self, bone: int) -> np.ndarray:
        """(n, 25, 3) the whole of the reference that is nearest in one bone, as its score takes it."""
        if len(self.reference.directions) == 1:
            return self.wanted
        return self._from(self._apart[..., bone].argmin(0)[:, None])

    @cached_property
    def _apart(self) -> np.ndarray:
        """(takes, n, 25) degrees."""
        takes = range(len(self.reference.directions))
        return np.stack([degrees_apart(self._from(take), self.own.directions) for take in takes])

    def _from(self, takes: np.ndarray | int) -> np.ndarray:
        count = len(self.lags)
        frames = np.clip(np.arange(count)[:, None] - self.lags[:, PART_OF_JOINT], 0, count - 1)
        return self.reference.directions[takes, frames, np.arange(JOINT_COUNT)]


def _correlation(wanted: np.ndarray, given: np.ndarray) -> float:
    return float((wanted * given).sum() / (np.linalg.norm(wanted) * np.linalg.norm(given) + 1e-9))


def _spread(movement: Movement) -> float:
    directions = movement.shape[0][:, MAIN]
    return float(np.degrees(np.sqrt(directions.var(0).sum(1).mean())))


def compare(attempt: Movement, reference: Reference) -> Comparison:
    if much_longer(reference.lead, attempt):
        reference = reference.without_waiting
    attempt, (own, omissions, _), slips = without_slips(filled(attempt, reference.lead), reference)
    count = len(own.places)
    cosines = np.full((2 * REACH + 1, count, JOINT_COUNT), -1, np.float32)
    for take in reference.directions:
        wide = padded(take, REACH)
        for shift, best in enumerate(cosines):
            np.maximum(best, np.einsum("nbk,nbk->nb", own.directions, wide[shift : shift + count]), out=best)
    angles = degrees_of(cosines)
    shifts = _warp_each(np.concatenate([angles, angles @ _PARTS], -1))
    errors = np.take_along_axis(angles, shifts[None, :, :JOINT_COUNT], 0)[0]
    return Comparison(attempt, reference, own, omissions, errors, REACH - shifts[:, JOINT_COUNT:], slips)


def _warp_each(costs: np.ndarray) -> np.ndarray:
    """(n, k) the cheapest path through (shifts, n, k) for each k, slipping at most one shift a frame."""
    width, count, lanes = costs.shape
    totals = np.full((count, width + 2, lanes), np.inf, np.float32)
    totals[:, 1:-1] = costs.swapaxes(0, 1)
    totals[:, 1:-1] += _OUT_OF_STEP * np.abs(np.arange(width) - REACH)[:, None]
    for before, now in zip(totals, totals[1:, 1:-1], strict=False):
        now += np.minimum(np.minimum(before[:-2], before[2:]) + _CHANGE, before[1:-1])
    each, steps = np.arange(lanes), np.array([0, -1, 1])
    tolls = _CHANGE * np.abs(steps)[:, None]
    path = np.empty((count, lanes), int)
    path[-1] = totals[-1].argmin(0)
    for row in range(count - 2, -1, -1):
        after = path[row + 1]
        path[row] = after + steps[(totals[row][after + steps[:, None], each] + tolls).argmin(0)]
    return path - 1
