"""The published live rules: bones outside the reference's range, and how the last moments looked."""

from typing import NamedTuple

import numpy as np

from stage.coach.bones import SLACK, degrees_of, shape_of
from stage.coach.series import RATE
from stage.motion.joints import JOINT_COUNT, Tracking
from stage.motion.joints import Joint as J
from stage.motion.vectors import length

RECENT = 0.4
"""Seconds that the dynamic rules look back."""
_OUT, _BACK_IN = 12.0, 8.0
"""Degrees beyond its slack at which a bone turns red, and at which it stops being so."""
_STEADYING = 0.1
"""Seconds: the half-life of a bone's error."""
BEHIND, AHEAD = 0.6, 0.3
"""Seconds by which a performer may be off the ghost's moment."""
_MOST_FRAMES = 300
_SWAY, _FAST, _ASKEW = 0.2, 1.2, 25.0
"""Metres a second of the trunk over the floor, and of a wrist or an ankle; degrees of the shoulders."""
_LIMB_ENDS = [J.WristLeft, J.WristRight, J.AnkleLeft, J.AnkleRight]


class StaticRules:
    """From the references' (takes, n, 25, 3) directions and (n, 25) trust."""

    def __init__(self, directions: np.ndarray, trust: np.ndarray) -> None:
        self._directions, self._trust = directions, trust
        self._errors = np.zeros(JOINT_COUNT)
        self.outside = np.zeros(JOINT_COUNT, bool)

    def update(self, joints: np.ndarray, states: np.ndarray, frame: int | None, seconds: float) -> None:
        """The range is that about a frame of the reference, or with None that of all of it, as published."""
        window = slice(None, None, len(self._trust) // _MOST_FRAMES + 1)
        if frame is not None:
            window = slice(max(frame - round(BEHIND * RATE), 0), frame + round(AHEAD * RATE))
        own = shape_of(joints)[0].astype(np.float32)
        cosines = np.einsum("tnbk,bk->tnb", self._directions[:, window], own).max((0, 1))
        known = (states == Tracking.Tracked) & self._trust[window].any(0)
        errors = np.minimum(degrees_of(cosines) - SLACK, 3 * _OUT) * known
        self._errors += (errors - self._errors) * (1 - 0.5 ** (seconds / _STEADYING))
        self.outside = self._errors > np.where(self.outside, _BACK_IN, _OUT)

    def clear(self) -> None:
        self._errors[:], self.outside[:] = 0, False


class Dynamics(NamedTuple):
    stable: bool
    fast: bool
    facing: bool


def dynamics_of(joints: np.ndarray, seconds: float) -> Dynamics:
    """From (k, 25, 3) frames in stage space that span so many seconds, the newest last."""
    reach = length(joints - joints[-1]).max(0) / max(seconds, 1e-3)
    trunk = joints[:, [J.SpineBase, J.SpineShoulder]].mean(1)[:, [0, 2]]
    sway = length(trunk - trunk[-1]).max() / max(seconds, 1e-3)
    x, _, z = joints[-1, J.ShoulderLeft] - joints[-1, J.ShoulderRight]
    to_sensor = np.angle(complex(-trunk[-1, 1], -trunk[-1, 0]) / (complex(x, -z) or 1), deg=True)
    return Dynamics(bool(sway < _SWAY), bool(reach[_LIMB_ENDS].max() > _FAST), bool(abs(to_sensor) < _ASKEW))
