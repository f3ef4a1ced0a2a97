"""Judges a stream of frames."""

from dataclasses import fields

import numpy as np

from stage.motion.frames import Frame
from stage.motion.joints import JOINT_COUNT, SENSOR_FPS
from stage.validation.evidence import Examiner, summarise
from stage.validation.judgement import Judgement
from stage.validation.limits import Limits
from stage.validation.memory import merged
from stage.validation.packing import packed, unpacked
from stage.validation.verdict import Verdict

_FURTHEST = 1000.0
"""Metres. A number beyond this, or one that is no number, is pulled in so that it cannot spoil the state."""


class Validator:
    """Takes every frame of one stream, in order and in stage space. It remembers only the bodies in view."""

    def __init__(self, limits: Limits | None = None, verdict: Verdict | None = None) -> None:
        self.limits = limits or Limits.load()
        self.verdict = verdict or Verdict.load()
        """May be replaced between frames."""
        self._examiner = Examiner()
        self._ids: tuple[str, ...] = ()
        self._time = np.inf
        self._step = 1 / SENSOR_FPS
        nobody = Frame.empty(0.0)
        self._positions: tuple[np.ndarray, ...] = (nobody.positions,) * 2
        self._rotations: tuple[np.ndarray, ...] = (nobody.rotations,) * 2

    def judge(self, frame: Frame, labels: np.ndarray | None = None) -> Judgement:
        """`labels` are manual ones for the frame's bodies, which overrule the verdict."""
        positions = frame.positions
        if not np.abs(positions).max(initial=0) <= _FURTHEST:
            positions = np.nan_to_num(positions, nan=_FURTHEST).clip(-_FURTHEST, _FURTHEST)
        first = np.zeros(len(frame.ids), bool)
        if frame.ids != self._ids:
            first = self._regroup(frame.ids, positions, frame.rotations)
        step = frame.time - self._time if frame.time > self._time else 1 / SENSOR_FPS
        evidence, distrusted, lengths, means = self._examiner.examine(positions, frame.states, step)
        judgement = Judgement(
            limits=self.limits,
            positions=(*self._positions, positions),
            rotations=(*self._rotations, frame.rotations),
            steps=(self._step, step),
            first=first,
            bone_lengths=lengths,
            bone_means=means,
            ids=frame.ids,
            verdict=self.verdict,
            evidence=evidence,
            evidence_inputs=summarise(evidence),
            distrusted=distrusted,
            labels=labels,
        )
        self._time, self._step = frame.time, step
        self._positions, self._rotations = judgement.positions[1:], judgement.rotations[1:]
        return judgement

    def learnt(self) -> tuple[tuple[str, ...], str]:
        """The bodies of the last frame, and all that it remembers of them."""
        return self._ids, packed(self._arrays())

    def taught(self, ids: tuple[str, ...], learnt: str) -> "Validator":
        """A new one that goes on where another had `learnt` this. Raises ValueError if it cannot."""
        pupil = Validator(self.limits, self.verdict)
        pupil._regroup(ids, np.zeros((len(ids), JOINT_COUNT, 3)), np.zeros((len(ids), JOINT_COUNT, 4)))
        arrays = iter(unpacked(learnt, pupil._arrays()))
        pupil._positions, pupil._rotations = (next(arrays), next(arrays)), (next(arrays), next(arrays))
        for memory in pupil._examiner.memories:
            for field in fields(memory):
                setattr(memory, field.name, next(arrays))
        return pupil

    def _arrays(self) -> list[np.ndarray]:
        remembered = (getattr(one, field.name) for one in self._examiner.memories for field in fields(one))
        return [*self._positions, *self._rotations, *remembered]

    def _regroup(self, ids: tuple[str, ...], positions: np.ndarray, rotations: np.ndarray) -> np.ndarray:
        """Put the state in the order of `ids`, and say which of them are new."""
        new = np.array([body not in self._ids for body in ids], bool)
        rows = [row for row, body in enumerate(ids) if body in self._ids]
        earlier_rows = [self._ids.index(ids[row]) for row in rows]
        self._examiner.regroup(positions, rows, earlier_rows)
        self._positions = tuple(merged(positions, past, rows, earlier_rows) for past in self._positions)
        self._rotations = tuple(merged(rotations, past, rows, earlier_rows) for past in self._rotations)
        self._ids = ids
        return new
