"""What an export is made from."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from stage.formats.performance import Performance
from stage.motion.joints import JOINT_COUNT
from stage.motion.runs import runs
from stage.rig.rig import Rig


class Status(IntEnum):
    """How a performer's frame came to be."""

    valid = 0
    """Passed by validation or by a manual label, whatever the clean-up then did to it."""
    repaired = 1
    """Some or all of the body was faulty or lost, and has been mended."""
    dropped = 2
    """Tracked, but faulty and not mended: hidden, held, or left raw. Also what the live gate still hides."""
    absent = 3


class Cause(IntEnum):
    """Why a frame is repaired or dropped."""

    rejected = 0
    lost = 1
    unseen_legs = 2
    gated = 3


class Act(NamedTuple):
    """One slot, through all its tracking ids. The arrays have a row for each of `performance.times`."""

    slot: int
    """From 1."""
    ids: tuple[str, ...]
    performance: Performance
    joints: np.ndarray
    """(k, 25, 3) the performer's own, in stage space. While they are not visible, a visible frame's."""
    status: np.ndarray
    """(k,) uint8 of Status."""
    causes: np.ndarray
    """(k,) uint8 of Cause."""

    @classmethod
    def absent(cls, slot: int, rig: Rig, times: np.ndarray) -> "Act":
        """One that is yet to be filled in."""
        joints = np.zeros((len(times), JOINT_COUNT, 3), np.float32)
        status = np.full(len(times), Status.absent, np.uint8)
        hidden = Performance.hidden(f"Performer {slot}", rig, times)
        return cls(slot, (), hidden, joints, status, np.full_like(status, Cause.lost))

    def hold(self) -> None:
        """Give each hidden frame the pose and the joints of the last visible one, or else of the next."""
        performance = self.performance
        for start, end in runs(~performance.visible) if performance.visible.any() else ():
            for values in (performance.turns, performance.hips, self.joints):
                values[start:end] = values[start - 1 if start else end]
