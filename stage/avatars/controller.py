"""The AvatarController: one slot's avatar, and how it stands after the last frame."""

import os
from pathlib import Path

import numpy as np
from pyquaternion import Quaternion

from stage.base.errors import InputError, StageError
from stage.motion import rotations
from stage.rig.humanoid import BONE
from stage.rig.loading import load_rig
from stage.rig.pose import Pose, refitted
from stage.rig.rig import Rig


class AvatarController:
    """One avatar: a bundled name, or the path of a .glb, .gltf or .vrm file.

    An AvatarMapper gives it a performer, and updates all of its controllers in one batch.
    """

    def __init__(self, avatar: str | os.PathLike[str] | Rig) -> None:
        self.rig = _rig(avatar)
        self.tracking_id: str | None = None
        """The body that drives it in the last frame."""
        self.opacity = 0.0
        """From 0, hidden, to 1."""
        self.pose: Pose | None = None
        """None while it is hidden."""
        self.joints: np.ndarray | None = None
        """(25, 3) the performer's gated and smoothed joints; None while it is hidden."""
        self.states: np.ndarray | None = None

    @property
    def visible(self) -> bool:
        return self.opacity > 0

    def set_avatar(self, avatar: str | os.PathLike[str] | Rig) -> None:
        """Change the model; it takes over the pose. If it fails, nothing changes."""
        old, self.rig = self.rig, _rig(avatar)
        if self.pose is not None and self.rig is not old:
            self.pose = refitted(self.pose, old, self.rig)

    def position(self, bone: str) -> np.ndarray:
        """Where a bone starts, in stage space. Bones have VRM 1.0's names, such as "leftHand"."""
        return self._posed().positions[_index(bone)].copy()

    def rotation(self, bone: str) -> Quaternion:
        """How a bone is turned, in stage space, from a T-pose that faces +Z with its palms down."""
        x, y, z, w = rotations.from_matrix(self._posed().rotations[_index(bone)])
        return Quaternion(w, x, y, z)

    def _posed(self) -> Pose:
        if self.pose is None:
            raise StageError(f"{self.rig.name} is hidden and has no pose; ask `visible` first")
        return self.pose


def _rig(avatar: str | os.PathLike[str] | Rig) -> Rig:
    if isinstance(avatar, Rig):
        return avatar
    return load_rig(avatar if isinstance(avatar, str) else Path(avatar))


def _index(bone: str) -> int:
    if bone not in BONE:
        raise InputError(f"there is no bone {bone!r}; bones have VRM 1.0's names, such as hips and leftHand")
    return BONE[bone]
