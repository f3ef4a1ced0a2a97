"""The half of the chain that needs no avatars: judge each body, find its slot, and decide what is shown."""

import numpy as np

from stage.avatars.casting import Casting
from stage.avatars.gate import Gate
from stage.base.settings import GateSettings, Settings
from stage.motion.frames import Frame
from stage.motion.joints import SENSOR_FPS
from stage.validation.judgement import Judgement
from stage.validation.validator import Validator

_AT_ONCE = GateSettings(
    mode="hide", confirm=0, bridge_limb=0, bridge_body=0, blend=0, recover=0, fade_in=0, fade_out=0
)


class Screening:
    def __init__(self, slots: int, validator: Validator) -> None:
        self.validator = validator
        self.casting = Casting(slots)
        self.gate = Gate(slots)
        self.rows: list[int | None] = [None] * slots
        """Each slot's body in the last frame."""
        self.seconds = 1 / SENSOR_FPS
        """The time from the frame before to the last frame."""
        self._time: float | None = None
        self.mirror: bool | None = None
        """Whether the last frame was mirrored."""
        self._cast = list(self.casting.performers)
        self._ids: list[str | None] = [None] * slots

    def update(self, frame: Frame, settings: Settings, labels: np.ndarray | None = None) -> Judgement:
        if self.mirror not in (None, settings.sensor.mirror):
            # Everybody has changed sides at once, which is no fault of theirs.
            self.validator = Validator(self.validator.limits, self.validator.verdict)
            self.casting.reflect()
        self.mirror = settings.sensor.mirror
        first = self._time is None
        self.seconds = (
            frame.time - self._time if self._time is not None and frame.time > self._time else 1 / SENSOR_FPS
        )
        self._time = frame.time
        judgement = self.validator.judge(frame, labels)
        valid = [True] * len(frame.ids) if settings.gate.mode == "off" else judgement.valid.tolist()
        times = settings.gate if settings.gate.mode == "bridge" else _AT_ONCE
        if first:
            times = _AT_ONCE  # whoever is on stage as a recording begins makes no entrance

        # A frame after a long silence proves no more than any other.
        seconds = min(self.seconds, 0.15)
        # A label that rejects an entrance must not hand the slot to whoever came next.
        sound = valid if labels is None else np.logical_or(valid, judgement.passed).tolist()
        self.rows = self.casting.update(frame, sound, seconds, times.confirm, settings)
        for slot, performer in enumerate(self.casting.performers):
            if performer is not self._cast[slot] and performer:
                self.gate.recast(slot)
            elif performer and performer.id != self._ids[slot]:
                self.gate.presences[slot].welcome()
            elif self._ids[slot] in self.casting.uncast:
                self.gate.presences[slot].dismiss()  # ignored, or gone off: there is nothing to wait for
            self._cast[slot], self._ids[slot] = performer, performer.id if performer else None
        faults = None if all(valid) else judgement.faulty_parts
        self.gate.update(frame, self.rows, faults, seconds, times, stand=settings.gate.mode == "bridge")
        return judgement
