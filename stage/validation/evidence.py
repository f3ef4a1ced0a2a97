"""Runs the checks on each frame, and decides what of a body to trust and learn from.

Nothing here depends on the verdict, so a model meets the same inputs in a show as it did in training.
"""

from dataclasses import dataclass

import numpy as np

from stage.motion.joints import JOINT_COUNT, Tracking
from stage.motion.vectors import clamp, length
from stage.validation.checks import (
    CHECK_PARTS,
    CHECKS,
    MAIN_JOINTS,
    PAIR_WEIGHTS,
    PATIENCE,
    PROBE_WEIGHTS,
    PROBES,
    SPAN_WEIGHTS,
)
from stage.validation.jumps import Jumps
from stage.validation.memory import Memory
from stage.validation.posture import Posture
from stage.validation.shape import Shape, inhuman_parts, misfit
from stage.validation.tables import BONE_JOINTS, Part

_WEIGHTS = np.concatenate([SPAN_WEIGHTS, PAIR_WEIGHTS, PROBE_WEIGHTS])
_KIND_STARTS = np.cumsum([0, *map(len, CHECKS.values())])[:-1]
_IN_PART = CHECK_PARTS[:, None] == np.arange(len(Part))
_JUMP_IN_PART, _FORM_IN_PART = np.split(_IN_PART, [2 * len(PROBES)])
_TRACKED = int(Tracking.Tracked)
_MAIN_JOINTS = np.array([[joint in main for main in MAIN_JOINTS] for joint in range(JOINT_COUNT)]) / 2

_BAD_START = 0.8
"""Seconds after which a part that looks more human than what was learnt of it is learnt afresh."""
_PATIENCE_EARNED, _LEAST_PATIENCE = 4.0, 1.5
"""What was learnt of a part is defended for this many times as long as it was well seen, or these seconds."""
_TOO_MANY_LIMBS = 3
"""With this many limbs at fault, the torso is not believed either."""
_MENDED = np.where(np.arange(len(_FORM_IN_PART)) < len(SPAN_WEIGHTS), 0.7, 1.0)
"""Evidence under which a part that was misshapen has mended: its lengths must be well within their limits."""


def summarise(evidence: np.ndarray) -> np.ndarray:
    """(n, 12) the EVIDENCE_INPUTS: the worst of each kind and of all, 0 at half the limit and 1 at 1.5×."""
    kinds = np.maximum.reduceat(evidence, _KIND_STARTS, axis=1)
    return clamp(np.concatenate([kinds, kinds.max(1, keepdims=True)], axis=1), 0.5, 1.5) - 0.5


@dataclass(eq=False)
class _Trust(Memory):
    misshapen: np.ndarray
    """(n, 5) parts that failed a check other than a jump in the last frame."""
    waited: np.ndarray
    """(n, 5) seconds for which each part has been distrusted although its proportions are human."""
    seen: np.ndarray
    """(n, 5) seconds for which it has been trusted, and tracked rather than inferred."""


class Examiner:
    """Keeps one row of memory for each body in view."""

    def __init__(self) -> None:
        self._shape, self._jumps, self._posture, self._trust = _start(np.zeros((0, JOINT_COUNT, 3)))

    @property
    def memories(self) -> tuple[Memory, ...]:
        return self._shape, self._jumps, self._posture, self._trust

    def regroup(self, positions: np.ndarray, rows: list[int], earlier_rows: list[int]) -> None:
        """Change to the bodies in `positions`, of which `rows` were known as `earlier_rows`."""
        shape, jumps, posture, trust = _start(positions)
        self._shape = shape.inherit(self._shape, rows, earlier_rows)
        self._jumps = jumps.inherit(self._jumps, rows, earlier_rows)
        self._posture = posture.inherit(self._posture, rows, earlier_rows)
        self._trust = trust.inherit(self._trust, rows, earlier_rows)

    def examine(self, positions: np.ndarray, states: np.ndarray, dt: float) -> tuple[np.ndarray, ...]:
        """(n, checks) evidence, (n, 5) distrusted parts, and (n, 24) bone lengths and earlier means."""
        trust = self._trust
        spans, pairs, places = _vectors(positions)
        lengths = length(spans)
        jerk, strain = self._shape.compare(lengths)
        means = self._shape.means
        misfits = misfit(lengths)
        posture = self._posture.follow(positions, spans / (lengths[..., None] + 1e-9), pairs)
        form = np.concatenate([strain, misfits, posture], axis=1)
        mended = trust.misshapen & ~((form > _MENDED) @ _FORM_IN_PART)
        jumps = self._jumps.follow(places, jerk, strain, mended, dt)
        trust.misshapen = (form > 1) @ _FORM_IN_PART
        distrusted = trust.misshapen | (jumps > 1) @ _JUMP_IN_PART
        tracked = (states == _TRACKED).dot(_MAIN_JOINTS)
        if distrusted.any():
            distrusted[:, Part.Torso] |= distrusted.sum(1) >= _TOO_MANY_LIMBS
            self._wait(distrusted & ~inhuman_parts(misfits), tracked, dt)
        else:
            trust.waited = np.zeros(distrusted.shape)
        self._shape.learn(distrusted, dt)
        trust.seen = trust.seen + tracked * ~distrusted * dt
        bones = len(BONE_JOINTS)
        return np.concatenate([jumps, form], axis=1), distrusted, lengths[:, :bones], means[:, :bones]

    def _wait(self, doubted: np.ndarray, tracked: np.ndarray, dt: float) -> None:
        """Count the time against (n, 5) parts, and take as they are those that have outlasted the doubt."""
        trust = self._trust
        trust.waited = (trust.waited + dt) * doubted
        if trust.waited.max() <= _BAD_START:
            return
        # While the sensor can only guess at a part, there is nothing better to wait for.
        patience = clamp(trust.seen * (tracked > 0) * _PATIENCE_EARNED, _LEAST_PATIENCE, PATIENCE)
        outgrown = trust.waited > np.where(self._shape.more_human(), _BAD_START, patience)
        if outgrown.any():
            self._shape.forget(outgrown)
            self._jumps.forget(outgrown)
            self._posture.forget(trust.waited > PATIENCE)
            trust.seen = trust.seen * ~outgrown


def _vectors(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(n, ..., 3) the spans, the pairs and the probes."""
    vectors = _WEIGHTS @ positions
    spans, probes = len(SPAN_WEIGHTS), len(PROBES)
    return vectors[:, :spans], vectors[:, spans:-probes], vectors[:, -probes:]


def _start(positions: np.ndarray) -> tuple[Shape, Jumps, Posture, _Trust]:
    spans, pairs, places = _vectors(positions)
    parts = (len(positions), len(Part))
    trust = _Trust(np.zeros(parts, bool), np.zeros(parts), np.zeros(parts))
    return Shape.start(length(spans)), Jumps.start(places), Posture.start(pairs), trust
