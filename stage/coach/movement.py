"""One performer's movement, on an even clock, with how far each bone can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stage.base.errors import InputError
from stage.coach.bones import MAIN, START, WEIGHT, degrees_apart, shape_of
from stage.coach.series import RATE, averaged, sampled, steadied
from stage.motion.joints import JOINT_COUNT, OPPOSITE, Joint
from stage.motion.runs import runs
from stage.motion.vectors import length, unit

SHORTEST = 0.3
"""Seconds."""
_TRUST = np.array([0, 0.3, 1], np.float32)
"""In a joint that is not tracked, inferred and tracked."""
_STRETCH = 0.4
"""A bone whose length is off by this share is a guess, whatever the sensor says."""
_STRAY, _POSE = 5.0, 9.0
"""Degrees that a bone may move in half a second of a hold, and be from its mean in a pose."""
_GAP = 0.35
"""Seconds. Nothing is known of a longer gap between frames."""


@dataclass(frozen=True, eq=False)
class Movement:
    name: str
    start: float
    """The time of the first frame in its recording."""
    joints: np.ndarray
    """(n, 25, 3) in stage space, RATE to the second."""
    trust: np.ndarray
    """(n, 25) from 0 to 1, for the bone that ends at each joint."""
    cuts: tuple[tuple[int, int], ...] = ()
    """For each stretch that has been taken out: the frame that follows it, and how many it had."""

    @classmethod
    def of(cls, name: str, times: np.ndarray, joints: np.ndarray, states: np.ndarray) -> "Movement":
        """From frames in stage space at any rising times. Joints that are not tracked are bridged."""
        if len(times) < 2 or times[-1] - times[0] < SHORTEST:
            raise InputError(f"{name}: nobody is tracked for as long as {SHORTEST} s")
        joints = _bridged(times, joints.astype(np.float32), states > 0)
        trust = _trust(joints, states)
        if not trust.any():
            raise InputError(f"{name}: holds no valid frame")
        clock = times[0] + np.arange(round((times[-1] - times[0]) * RATE) + 1) / RATE
        places = np.interp(clock, times, np.arange(len(times)))
        steps = np.diff(times, append=times[-1])
        known = (steps[places.astype(int)] < max(_GAP, 2 * np.median(steps))) | (places % 1 == 0)
        return cls(name, float(times[0]), sampled(joints, places), sampled(trust, places) * known[:, None])

    def __len__(self) -> int:
        return len(self.joints)

    @property
    def seconds(self) -> float:
        return (len(self) - 1) / RATE

    @cached_property
    def unseen(self) -> np.ndarray:
        """(n,) the frames of which nothing is known."""
        return np.asarray(~self.trust.any(1))

    @cached_property
    def shape(self) -> tuple[np.ndarray, np.ndarray]:
        """(n, 25, 3) directions and (n,) headings, steadied."""
        return self.shape_at(np.arange(len(self)))

    def shape_at(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The shape at fractional frames. It is steadied last, so that any tempo is steadied alike."""
        return shape_of(steadied(sampled(self.joints - self.joints[:, :1], places)))

    @cached_property
    def _calm(self) -> np.ndarray:
        """(n, 25, 3) the directions without the sensor's jitter."""
        return unit(averaged(self.shape[0], 2))

    @cached_property
    def speed(self) -> np.ndarray:
        """(n,) degrees a second, as the mean of the bones."""
        directions = self._calm
        steps = degrees_apart(directions[1:], directions[:-1]) @ (WEIGHT / WEIGHT.sum())
        return np.append(steps, steps[-1]) * RATE

    @cached_property
    def holds(self) -> list[slice]:
        """The stretches of half a second or more in which no main bone strays."""
        directions, reach = self._calm[:, MAIN], min(RATE // 2, len(self) - 1)
        firsts, holds = directions[: len(self) - reach], list[slice]()
        strays = [degrees_apart(directions[by:][: len(firsts)], firsts) for by in range(reach, 0, -4)]
        for start, stop in runs(np.max(strays, (0, 2)) < _STRAY):
            if holds and (start < holds[-1].stop or _stays(directions[holds[-1].start : stop + reach])):
                start = holds.pop().start
            holds.append(slice(int(start), int(stop) + reach))
        return holds

    @cached_property
    def is_pose(self) -> bool:
        """Whether it is one position, and no movement."""
        return _stays(self._calm[:, MAIN])

    def only(self, frames: np.ndarray | slice) -> "Movement":
        return replace(self, joints=self.joints[frames], trust=self.trust[frames])

    def without(self, stretches: Sequence[slice]) -> "Movement":
        """The rest, which keeps its times. The stretches are in order."""
        kept, cuts = np.ones(len(self), bool), []
        for stretch in stretches:
            kept[stretch] = False
            cuts.append((int(kept[: stretch.start].sum()), stretch.stop - stretch.start))
        return replace(self.only(kept), cuts=tuple(cuts))

    def times_at(self, places: np.ndarray) -> np.ndarray:
        """Seconds in the recording, of fractional frames."""
        return self.start + sum((count * (places >= seam - 0.5) for seam, count in self.cuts), places) / RATE

    def mirrored(self) -> "Movement":
        joints = self.joints[:, OPPOSITE] * np.array([-1, 1, 1], np.float32)
        return replace(self, joints=joints, trust=self.trust[:, OPPOSITE])


def _stays(directions: np.ndarray) -> bool:
    return bool(degrees_apart(directions, unit(directions.mean(0))).max() < _POSE)


def _bridged(times: np.ndarray, joints: np.ndarray, seen: np.ndarray) -> np.ndarray:
    for joint in np.flatnonzero(seen.any(0) & ~seen.all(0)):
        known = seen[:, joint]
        places = np.interp(times, times[known], np.arange(known.sum()))
        joints[:, joint] = sampled(joints[known, joint], places)
    return joints


def _trust(joints: np.ndarray, states: np.ndarray) -> np.ndarray:
    trust = _TRUST[np.minimum(states, states[:, START])]
    lengths = length(joints - joints[:, START])
    usual = np.median(lengths[:: len(lengths) // 500 + 1], 0)
    stretched = np.abs(lengths - usual) > _STRETCH * usual
    collapsed = (lengths < 1e-4) & (np.arange(JOINT_COUNT) != Joint.SpineBase)
    trust = np.where(stretched, np.minimum(trust, _TRUST[1]), trust) * ~collapsed
    trust[:, Joint.SpineBase] = np.minimum(trust[:, Joint.HipLeft], trust[:, Joint.SpineMid])
    return trust
