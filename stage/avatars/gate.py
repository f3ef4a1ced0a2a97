"""The gate: from a frame of bodies and their judgement, what each slot shows."""

import math

import numpy as np

from stage.avatars.bridge import Bridge
from stage.avatars.presence import Presence, Signal
from stage.avatars.standing import Standing, stood
from stage.base.settings import GateSettings
from stage.motion.frames import Frame
from stage.motion.joints import JOINT_COUNT, Joint
from stage.validation.tables import PART_OF_JOINT, Part

_NO_FAULT = np.zeros(len(Part), bool)
_FURTHEST_GLIDE = 0.7
"""Metres. An avatar whose performer turns up further away fades out, and in again at the new place."""
_FASTEST_RUN = 6.0


class Gate:
    """Its arrays are as in a Frame, with one row a slot. An empty slot keeps what it last had."""

    def __init__(self, slots: int) -> None:
        self.joints = np.zeros((slots, JOINT_COUNT, 3))
        self.rotations = np.zeros((slots, JOINT_COUNT, 4))
        self.states = np.zeros((slots, JOINT_COUNT), np.uint8)
        self.hands = np.zeros((slots, 2), np.uint8)
        self.fresh = np.zeros(slots, bool)
        """The slots that begin to show a body in this frame."""
        self.presences = [Presence() for _ in range(slots)]
        self.signals = [Signal.ABSENT] * slots
        self._bridges: list[Bridge | None] = [None] * slots
        self._standing = [Standing() for _ in range(slots)]
        self._moving = [False] * slots
        self._before, self._seconds = self.joints, 1.0

    def recast(self, slot: int) -> None:
        """Another person has this slot: fade the avatar out where it is, and in where they are."""
        self._moving[slot] = True

    def cut(self, slot: int) -> None:
        """As `recast`, but with no fade out, since the slot's avatar is no longer that of who was there."""
        self.presences[slot].opacity, self._moving[slot] = 0.0, True

    def stands(self, slot: int) -> bool:
        """Whether this slot's legs are being made to stand, because the sensor cannot see them."""
        return self._standing[slot].share > 0

    def update(
        self,
        frame: Frame,
        rows: list[int | None],
        faults: np.ndarray | None,
        seconds: float,
        times: GateSettings,
        stand: bool,
    ) -> None:
        """`rows` gives each slot's body in the frame, and `faults` their (n, 5) faulty parts, if any.

        With `stand`, legs that the sensor cannot see are made to stand.
        """
        last, self.joints = self.joints, self.joints.copy()
        self.fresh = np.zeros(len(rows), bool)
        for slot, row in enumerate(rows):
            presence = self.presences[slot]
            faulty = _NO_FAULT if faults is None or row is None else faults[row]
            hidden = presence.opacity == 0
            if not stand:
                self._standing[slot].share = 0.0
            elif row is not None:
                faulty = self._standing[slot].update(frame, row, faulty, seconds, hidden)
            signal = self.signals[slot] = _signal(row, faulty)
            if row is not None and not hidden and signal is not Signal.BODY_FAULT and times.fade_out:
                gap = math.dist(
                    frame.positions[row, Joint.SpineBase].tolist(), last[slot, Joint.SpineBase].tolist()
                )
                self._moving[slot] |= gap > _FURTHEST_GLIDE + _FASTEST_RUN * min(seconds, 0.15)
            if self._moving[slot] and (hidden or not times.fade_out):
                self._moving[slot], hidden, presence.opacity = False, True, 0.0
                presence.welcome()
            elif self._moving[slot]:
                signal = Signal.ABSENT
                presence.dismiss()
            presence.update(signal, seconds, times)

            bridge = self._bridges[slot]
            if hidden or presence.opacity == 0:
                bridge, self.fresh[slot] = None, presence.opacity > 0
            elif bridge is None and signal is not Signal.GOOD:
                bridge = Bridge(self._before[slot], last[slot], self._seconds)
            if row is not None and (signal is Signal.GOOD or (bridge and signal is Signal.LIMB_FAULT)):
                self._take(slot, frame, row, faulty)
                if bridge:
                    self.joints[slot] = bridge.follow(self.joints[slot], faulty, seconds, times.blend)
            elif bridge:
                self.joints[slot] = bridge.hold_body(seconds)
            self._bridges[slot] = None if bridge is None or bridge.done else bridge
        if np.count_nonzero(self.fresh):
            last = np.where(self.fresh[:, None, None], self.joints, last)
        self._before, self._seconds = last, seconds

    def _take(self, slot: int, frame: Frame, row: int, faulty: np.ndarray) -> None:
        good = slice(None) if faulty is _NO_FAULT else ~faulty[PART_OF_JOINT]
        share = self._standing[slot].share
        self.joints[slot] = stood(frame.positions[row], share) if share else frame.positions[row]
        self.rotations[slot, good] = frame.rotations[row, good]
        self.states[slot] = frame.states[row]
        self.hands[slot] = frame.hands[row]


def _signal(row: int | None, faulty: np.ndarray) -> Signal:
    if row is None:
        return Signal.ABSENT
    if faulty is _NO_FAULT or not faulty.any():
        return Signal.GOOD
    return Signal.BODY_FAULT if faulty[Part.Torso] else Signal.LIMB_FAULT
