"""One avatar's pose, and the matrices that follow from it."""

from dataclasses import dataclass

import numpy as np

from stage.motion import rotations
from stage.rig.humanoid import BONE_COUNT, BONE_PARENT
from stage.rig.rig import Rig


@dataclass(frozen=True, slots=True, eq=False)
class Pose:
    """The humanoid's 52 bones in stage space. Leading axes, such as time, are allowed."""

    rotations: np.ndarray
    """(52, 3, 3) how each bone is turned from the T-pose. Not relative to its parent."""
    positions: np.ndarray
    """(52, 3) where each bone starts."""


def _lineage() -> np.ndarray:
    """Row b has a 1 for bone b and for each of its ancestors."""
    table = np.eye(BONE_COUNT)
    for bone in range(1, BONE_COUNT):
        table[bone] += table[BONE_PARENT[bone]]
    return table


_LINEAGE = _lineage()


def joint_positions(turns: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """(..., 52, 3) from the bones' rotations, and each one's T-pose offset from its parent."""
    return _LINEAGE @ np.einsum("...bij,...bj->...bi", turns.take(BONE_PARENT, -3), offsets)


def t_pose(rig: Rig) -> Pose:
    return Pose(np.tile(np.eye(3), (len(rig.joints), 1, 1)), rig.joints)


def refitted(pose: Pose, old: Rig, new: Rig) -> Pose:
    """One rig's pose for another: its hips over the same place, and as far off the floor at its lowest."""
    return on_footing(pose.rotations, footing(pose, old), new)


def footing(pose: Pose, rig: Rig) -> np.ndarray:
    """(3,) the x and z of the hips, and as y how far the lowest joint is above where it rests."""
    x, _, z = pose.positions[0]
    return np.array([x, pose.positions[:, 1].min() - rig.joints[:, 1].min(), z])


def on_footing(turns: np.ndarray, place: np.ndarray, rig: Rig) -> Pose:
    """The pose with these (52, 3, 3) rotations whose `footing` is the `place`."""
    positions = joint_positions(turns, rig.joints - rig.joints[BONE_PARENT])
    return Pose(turns, positions + place - footing(Pose(turns, positions), rig))


def skin_matrices(rig: Rig, pose: Pose) -> np.ndarray:
    """(..., 52, 4, 4) from rest space to stage space, for the vertices and nodes of each bone."""
    placed = np.zeros((*pose.positions.shape[:-1], 4, 4))
    placed[..., :3, :3] = pose.rotations
    placed[..., :3, 3] = pose.positions
    placed[..., 3, 3] = 1
    return placed @ rig.to_bone


def blend(start: Pose, end: Pose, share: float) -> Pose:
    """The pose that lies `share` of the way between two that are close in time."""
    turns = rotations.blend(
        rotations.from_matrix(start.rotations), rotations.from_matrix(end.rotations), share
    )
    return Pose(rotations.to_matrix(turns), start.positions + (end.positions - start.positions) * share)
