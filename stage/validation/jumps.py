"""Joints that jump: found in the frame in which they do, and remembered until they jump back.

Distance from the last trusted pose cannot tell when a fault ends, because the performer moves meanwhile.
So only the jumps are summed: a joint that comes back cancels its own offset, wherever the limb is by then.
"""

from dataclasses import dataclass

import numpy as np

from stage.motion.joints import SENSOR_FPS
from stage.motion.vectors import length
from stage.validation.checks import PATIENCE, PROBE_PARTS, PROBES, SPAN_JOINTS
from stage.validation.memory import Memory
from stage.validation.tables import Part

_STEP = np.array([probe.step for probe in PROBES])
_IS_BODY = np.arange(len(PROBES)) == 0
_GROUPS = np.where(_IS_BODY, 0, PROBE_PARTS + 1)
"""Probes jump away and back in groups: the whole body's place by itself, then those of each part."""
_IN_GROUP = _GROUPS[:, None] == np.arange(1 + len(Part))
_SUM_BY_GROUP = _IN_GROUP / _STEP[:, None] ** 2
_SPANS_AT_PROBE = np.array(
    [[bool(probe.neighbours) and probe.joint in joints for probe in PROBES] for joints in SPAN_JOINTS], float
)

# A body keeps its speed, but a limb soon turns back, so a limb's is carried on weakly and not for long.
_GAIN = np.where(_IS_BODY, 0.6, 0.5)[:, None]
_KEEP = np.where(_IS_BODY, 0.35, 0.25)[:, None]
_FORESIGHT = np.where(_IS_BODY, 8.0, 2.0)[:, None]
"""Sensor frames."""
_GROWTH = np.where(_IS_BODY, 0.95, 0.55)
"""The power of the elapsed time with which a probe's step grows."""
_SPRINT = 7.0
"""m/s."""
_LONGEST_REPEAT = 0.12
"""Seconds. A pose that stays the same for longer is not a repeated frame."""

_STRAINS, _DOUBTS = (0.35, 0.55, 0.8, 1.0), (0.08, 0.8, 2.5, PATIENCE)
"""For how many seconds a jump is held against a joint, by its size and the strain of the joint's bones."""
_LEAPS, _DOUBTS_OF_LEAP = (0.25, 0.5, 1.0), (0.15, 1.6, 3.0)
"""The same for the whole body, by the metres it leapt."""
_NEAR = np.array([4.0] + [np.inf] * len(Part))
"""In squared steps: however far the whole body leapt, it is back only when it is this near."""
_LEAST_HELD = 1.05
"""The evidence of a jump that has not been undone is its size in steps, but at least this."""


@dataclass(eq=False)
class Jumps(Memory):
    places: np.ndarray
    """(n, probes, 3) as last seen."""
    velocities: np.ndarray
    """(n, probes, 3) of honest movement, in metres a sensor frame."""
    pace: np.ndarray
    """(n, 3) the whole body's last velocity, honest or not."""
    repeats: np.ndarray
    """(n, 1, 1) seconds for which the pose has been exactly the same."""
    offsets: np.ndarray
    """(n, probes, 3) the sum of the jumps that have not been undone."""
    held: np.ndarray
    """(n, probes) whether the probe jumped, and that still counts."""
    ages: np.ndarray
    """(n, 6) seconds since each group's last jump; infinite if it was undone."""

    @classmethod
    def start(cls, places: np.ndarray) -> "Jumps":
        still, never = np.zeros_like(places), np.full((len(places), 1 + len(Part)), np.inf)
        return cls(
            places, still, still[:, 0], still[:, :1, :1], still, np.zeros(places.shape[:2], bool), never
        )

    def follow(
        self, places: np.ndarray, jerk: np.ndarray, strain: np.ndarray, mended: np.ndarray, dt: float
    ) -> np.ndarray:
        """(n, 2 × probes) evidence of jumps in this frame, then of those that have not been undone.

        `jerk` and `strain` are (n, spans): how far each is from its last and from its trusted length, in
        slacks. `mended` (n, 5) marks parts whose shape was wrong in the last frame and is right in this one.
        """
        step = places - self.places
        frames = self._elapsed(step, dt)
        expected = self.velocities * np.minimum(frames, _FORESIGHT)
        # In a stream that is faster than the sensor, a frame that comes again before the next says nothing.
        again = (self.repeats > 0) & (self.repeats < 1 / SENSOR_FPS) if dt * SENSOR_FPS < 0.7 else None
        if again is not None:
            expected *= ~again
        surprise = step - expected
        reach = _STEP * frames[..., 0] ** _GROWTH + 0.5 * length(expected)
        squared = np.vecdot(surprise, surprise)
        # Bones that change length with the move count against it, but never for more than the move itself.
        unreal = np.minimum((jerk * jerk).dot(_SPANS_AT_PROBE), squared * (2 / _STEP**2))
        jolt = np.sqrt(squared / (reach * reach) + 0.5 * unreal)
        pace = step / frames
        velocities = pace * _GAIN + self.velocities * _KEEP
        self.places, self.ages = places, self.ages + dt
        jumped, astray = jolt > 1, np.zeros(jolt.shape)
        if (jumped | self.held).any():
            if jumped[:, 0].any():
                self._note_running(pace[:, 0], velocities, jumped, jolt)
            stirred = (jumped | self.held) @ _IN_GROUP & (squared.dot(_SUM_BY_GROUP) > 0.25)
            if stirred.any():
                moved, undone = self._note(surprise, jumped, stirred, mended)
                velocities = np.where(moved[..., None], self.velocities, velocities)
                jolt = jolt * ~undone
            astray = self._hold(strain)
        if again is not None:
            velocities = np.where(again, self.velocities, velocities)
            pace = np.where(again, self.pace[:, None], pace)
        self.velocities, self.pace = velocities, pace[:, 0]
        return np.concatenate([jolt, astray], axis=1)

    def forget(self, parts: np.ndarray) -> None:
        """Stop holding their jumps against (n, 5) parts."""
        self.held = self.held & ~parts.take(PROBE_PARTS, 1)

    def _elapsed(self, step: np.ndarray, dt: float) -> np.ndarray:
        """(n, 1, 1) sensor frames since each body's pose was new, for streams that repeat frames."""
        repeats = self.repeats
        self.repeats = (repeats + dt) * ~step.any((1, 2), keepdims=True)
        # Frames that arrive in a burst were still taken a sensor's frame apart.
        return np.maximum((repeats * (repeats < _LONGEST_REPEAT) + dt) * SENSOR_FPS, 1.0)

    def _note_running(
        self, pace: np.ndarray, velocities: np.ndarray, jumped: np.ndarray, jolt: np.ndarray
    ) -> None:
        """A body that makes the same leap twice is running. This amends the other three arguments."""
        speed = length(pace)
        running = jumped[:, 0] & (length(pace - self.pace) < 0.4 * speed) & (speed < _SPRINT / SENSOR_FPS)
        velocities[running, 0] = pace[running]
        jumped[running, 0], jolt[running, 0] = False, 0
        self.held = self.held & ~(running[:, None] & _IS_BODY)
        self.ages = np.where(running[:, None] & _IN_GROUP[0], np.inf, self.ages)

    def _note(
        self, surprise: np.ndarray, jumped: np.ndarray, stirred: np.ndarray, mended: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Sum the jumps of the `stirred` groups. Gives (n, probes): whose group jumped, and jumped back."""
        total = self.offsets + surprise
        near = np.minimum(0.4 * np.vecdot(self.offsets, self.offsets).dot(_SUM_BY_GROUP), _NEAR)
        back = (np.vecdot(total, total).dot(_SUM_BY_GROUP) < near) & (self.ages < PATIENCE)
        back[:, 1:] |= mended
        back[:, 0] |= mended[:, Part.Torso] & ~self.held[:, 0]
        back &= stirred
        away = jumped @ _IN_GROUP & ~back
        undone, fresh = back.take(_GROUPS, 1), away.take(_GROUPS, 1)
        further = (self.held @ _IN_GROUP).take(_GROUPS, 1)
        self.offsets = np.where(fresh[..., None], np.where(further[..., None], total, surprise), self.offsets)
        self.ages = np.where(back, np.inf, np.where(away, 0.0, self.ages))
        self.held = (self.held | jumped) & ~undone
        return fresh | undone, undone

    def _hold(self, strain: np.ndarray) -> np.ndarray:
        """(n, probes) evidence of earlier jumps, less those that by now seem to have been honest."""
        sizes = length(self.offsets)
        wrong = np.sqrt((strain * strain).dot(_SPANS_AT_PROBE)) + np.minimum(sizes / _STEP - 1.2, 0.4)
        doubt = np.interp(wrong, _STRAINS, _DOUBTS)
        doubt[:, 0] = np.interp(sizes[:, 0], _LEAPS, _DOUBTS_OF_LEAP)
        self.held = self.held & (self.ages.take(_GROUPS, 1) < doubt)
        return self.held * np.maximum(sizes / _STEP, _LEAST_HELD)
