"""Moments in which the sensor lost the performer, which must be held against nobody.

A take is bridged by straight lines there. Warping would take those for slowness, or for a part left out.
"""

from dataclasses import replace

import numpy as np

from stage.coach.bones import START, turned
from stage.coach.movement import Movement
from stage.coach.series import sampled
from stage.coach.warping import align_around
from stage.motion.runs import runs
from stage.motion.vectors import length

_LONGEST = 0.75
"""Of the reference's length. A longer absence could pass for the whole movement."""


def filled(attempt: Movement, lead: Movement) -> Movement:
    """With what the reference does in the meantime in each short absence, where it still has no trust."""
    absences = [
        (start, stop)
        for start, stop in runs(attempt.unseen)
        if start > 0 and stop < len(attempt) and stop - start < _LONGEST * len(lead)
    ]
    if not absences or lead.is_pose:
        return attempt
    blind, joints = np.zeros(len(attempt), bool), attempt.joints.copy()
    for start, stop in absences:
        blind[start:stop] = True
    places, frames = align_around(attempt, lead, blind), np.arange(len(lead))
    for start, stop in absences:
        first, last = np.interp((start - 1, stop), places, frames)
        shares = np.linspace(0, 1, stop - start + 2)
        done = sampled(lead.joints, first + (last - first) * shares)
        turn = attempt.shape[1][start - 1] - lead.shape[1][round(first)]
        swerve = turned(done - sampled(done[[0, -1]], shares), turn)[1:-1]
        joints[start:stop] += swerve * _size(joints[start - 1]) / _size(done[0])
    return replace(attempt, joints=joints)


def _size(joints: np.ndarray) -> float:
    return float(length(joints - joints[START]).sum()) + 1e-6
