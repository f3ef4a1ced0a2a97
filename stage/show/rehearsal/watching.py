"""Keeps up with one performer: their recent frames, the live rules, and the frames of an attempt."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from stage.coach.bones import WEIGHT
from stage.coach.principles import Principles
from stage.coach.rules import AHEAD, BEHIND, RECENT, Dynamics, StaticRules, dynamics_of
from stage.coach.series import RATE
from stage.motion.joints import JOINT_COUNT, Joint

Sighting = tuple[np.ndarray, np.ndarray]
"""(25, 3) joints and (25,) tracking states."""

_SETTLING = 0.25
"""Seconds for which a dynamic rule must give a new answer before it is shown."""
_ENDS = [Joint.Head, Joint.WristLeft, Joint.WristRight, Joint.AnkleLeft, Joint.AnkleRight]
_STIR = 0.03
"""Metres."""
_LEEWAY = (-BEHIND, -BEHIND / 2, AHEAD)
"""Seconds about the ghost's moment, at which its dynamics are right too."""


class Guide:
    """A loaded reference, and how the performer stands against it."""

    def __init__(self, names: list[str], principles: Principles, arrays: dict[str, np.ndarray]) -> None:
        self.names, self.joints = names, arrays["joints"]
        self.seconds = (len(self.joints) - 1) / RATE
        self.dynamics: Dynamics | None = None
        """None while the performer is not seen."""
        self._principles, self._directions = principles, arrays["directions"]
        self._ruled = np.isin(np.arange(JOINT_COUNT), np.concatenate(list(principles.values())))
        self._static = StaticRules(arrays["directions"], arrays["trust"])
        self._recent: deque[tuple[float, np.ndarray]] = deque()
        self._agreed = 0.0

    def is_like(self, other: "Guide | None") -> bool:
        """Whether it asks the same of a performer."""
        if other is None or self._principles != other._principles:
            return False
        return np.array_equal(self._directions, other._directions)

    @property
    def outside(self) -> np.ndarray:
        """(25,) the bones to draw red."""
        return self._static.outside & self._ruled

    @property
    def broken(self) -> list[str]:
        """The principles of those bones, the most affected first."""
        shares = {n: np.average(self.outside[b], weights=WEIGHT[b]) for n, b in self._principles.items()}
        return sorted((name for name in shares if shares[name]), key=lambda name: -shares[name])

    @property
    def moving(self) -> bool:
        """Whether the performer has just now moved their head, a wrist or an ankle."""
        ends = np.array([joints[_ENDS] for _, joints in self._recent])
        return bool(len(ends) and np.ptp(ends, axis=0).max() > _STIR)

    def watch(self, seen: Sighting | None, time: float, moment: float | None) -> None:
        """`moment` is where in the reference the performer should be, if anywhere."""
        if seen is None:
            self._static.clear()
            self._recent.clear()
            self.dynamics = None
            return
        seconds = time - self._recent[-1][0] if self._recent else 0.0
        self._static.update(*seen, None if moment is None else round(moment * RATE), max(seconds, 0))
        self._recent.append((time, seen[0]))
        while not 0 <= time - self._recent[0][0] <= RECENT:
            self._recent.popleft()
        dynamics = dynamics_of(np.array([joints for _, joints in self._recent]), time - self._recent[0][0])
        if self.dynamics in (None, dynamics) or time - self._agreed > _SETTLING:
            self.dynamics, self._agreed = dynamics, time

    def dynamics_at(self, moment: float, speed: float) -> Dynamics:
        """The reference's own, as it is being played. To be a little behind or ahead is no fault."""
        wanted = self._dynamics_at(moment, speed)
        if self.dynamics is None or self.dynamics == wanted:
            return wanted
        near = [self._dynamics_at(min(max(moment + by * speed, 0), self.seconds), speed) for by in _LEEWAY]
        rules = zip(self.dynamics, wanted, zip(*near, strict=True), strict=True)
        return Dynamics(*(own if own in others else meant for own, meant, others in rules))

    def _dynamics_at(self, moment: float, speed: float) -> Dynamics:
        frame = round(moment * RATE)
        return dynamics_of(self.joints[max(frame - round(RECENT * speed * RATE), 0) : frame + 1], RECENT)


def attempt_arrays(frames: Iterable[tuple[float, np.ndarray, np.ndarray]]) -> dict[str, np.ndarray]:
    columns = list(zip(*frames, strict=True)) or [()] * 3
    return {
        name: np.array(values) for name, values in zip(("times", "joints", "states"), columns, strict=True)
    }
