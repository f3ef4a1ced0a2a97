"""One moment of the sensor's stream."""

from dataclasses import dataclass

import numpy as np

from stage.motion.joints import JOINT_COUNT, Joint


def captured(rotations: np.ndarray) -> np.ndarray | None:
    """Which of (n, 25, 4) bodies come from motion capture, or None if none does.

    They have rotations for the head and feet, but not for the hand tips. The Kinect gives neither, and a
    recorder that pads its leaves pads them all. Being in the data, the sign survives takes and casts.
    """
    feet = rotations[:, Joint.FootLeft]
    if not np.count_nonzero(feet):
        return None
    which = np.logical_and(feet.any(1), ~rotations[:, Joint.HandTipLeft].any(1))
    return which if which.any() else None


@dataclass(frozen=True, slots=True, eq=False)
class Frame:
    """The n bodies that are tracked at one moment. Treat the arrays as read-only."""

    time: float
    """Seconds since the stream began."""
    ids: tuple[str, ...]
    """Tracking ids. They are text because real ones exceed what a float holds."""
    positions: np.ndarray
    """(n, 25, 3) floats, in metres."""
    rotations: np.ndarray
    """(n, 25, 4) xyzw, each that of the bone which ends at the joint; zeros where there is none."""
    states: np.ndarray
    """(n, 25) uint8: 0 not tracked, 1 inferred, 2 tracked."""
    hands: np.ndarray
    """(n, 2) uint8, left then right: 0 unknown, 1 not tracked, 2 open, 3 closed, 4 lasso."""
    floor: np.ndarray | None = None
    """(4,) the floor plane as the sensor gave it: the upward normal, and the sensor's height or 0."""

    @classmethod
    def empty(cls, time: float) -> "Frame":
        """A moment at which nobody is tracked."""
        return cls(
            time,
            (),
            np.zeros((0, JOINT_COUNT, 3)),
            np.zeros((0, JOINT_COUNT, 4)),
            np.zeros((0, JOINT_COUNT), np.uint8),
            np.zeros((0, 2), np.uint8),
        )

    def only(self, rows: np.ndarray) -> "Frame":
        """The same moment with just the bodies at these indices."""
        ids = tuple(self.ids[row] for row in rows)
        return Frame(
            self.time,
            ids,
            self.positions[rows],
            self.rotations[rows],
            self.states[rows],
            self.hands[rows],
            self.floor,
        )
