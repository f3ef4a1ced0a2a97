"""A BVH file as a recording."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.formats.mocap import anatomy, bvh, proportions
from stage.formats.mocap.anatomy import END, MIDDLE, ROOT, Body
from stage.formats.mocap.bvh import Clip, Posed, recognises
from stage.formats.mocap.bvh_hands import hand_of
from stage.formats.mocap.bvh_mapping import humanoid_of, skeleton_of
from stage.formats.mocap.room import AXES
from stage.formats.mocap.sensing import recording_of
from stage.motion.joints import JOINT_COUNT, Tracking
from stage.motion.recording import Recording
from stage.motion.vectors import length, unit
from stage.rig.humanoid import SIDES
from stage.rig.mapping.find import Humanoid
from stage.rig.mapping.skeleton import BoneMap
from stage.rig.mapping.stance import LIMBS, fault, figure_axes, snapped

__all__ = ["read", "recognises"]

_MOST_ROOTS = 12
_LONGEST_ADDED = 0.06
"""Seconds that a T-pose before the motion may last, with the frames over which a filter has smeared it."""


def read(path: Path, text: str) -> Recording:
    clip = bvh.parse(path, text)
    figures = _figures(path, clip)
    notes = [*clip.notes, *(note for found in figures.values() for note in found.notes)]
    first = next(iter(figures.values()))
    if added := _added_frames(clip, first.bones):
        notes.append(f"a pose added before the motion was left out ({counted(added, 'frame')})")
        clip = replace(clip, values=clip.values[added:], times=clip.times[added:])

    points, turns = clip.posed(clip.values)
    leg = anatomy.leg_length(_limbs(points, first.bones)[1])
    if leg < 1e-9:
        raise InputError(f"{path}: its legs have no length")
    scale, known = anatomy.human_scale(leg)
    rest = _rest_axes(clip, next(iter(figures)), first.bones)
    usual = "+Y" if rest is None else max(AXES, key=lambda name: AXES[name] @ rest[:, 1])
    righting = anatomy.righting(*_limbs(points * scale, first.bones), usual)
    posed = Posed(points @ righting, righting.T @ turns)
    bodies = [
        _body(str(number), clip, posed, found.bones, _rest_axes(clip, root, found.bones), scale)
        for number, (root, found) in enumerate(figures.items(), 1)
    ]
    human = [proportions.is_human(body) for body in bodies]
    if not known and any(human):
        notes.append(f"its unit is not known, so it was scaled to legs of {anatomy.LEG} m")
    if not all(human):
        notes.append("a figure that is not of human build was given a human's, with the same movements")
        bodies = [b if fits else proportions.humanised(b) for b, fits in zip(bodies, human, strict=True)]
    layout = f"BVH, {len(clip.nodes)} joints, mapped by {first.mapped_by}"
    return recording_of(bodies, clip.times - clip.times[0], layout, notes)


def _figures(path: Path, clip: Clip) -> dict[int, Humanoid]:
    """By root. A root that holds no body is a prop."""
    figures, faults = {}, []
    for root in [at for at, node in enumerate(clip.nodes) if node.parent < 0][:_MOST_ROOTS]:
        try:
            figures[root] = humanoid_of(path, clip, root)
        except InputError as error:
            faults.append(error)
    if not figures:
        raise faults[0]
    return figures


def _limbs(points: np.ndarray, bones: BoneMap) -> tuple[np.ndarray, np.ndarray]:
    limbs = points[:, [[bones[bone] for bone in limb] for limb in LIMBS]]
    return limbs[:, :2], limbs[:, 2:]


def _added_frames(clip: Clip, bones: BoneMap) -> int:
    """How many frames at the very start make a leap that the motion after them cannot explain."""
    most = max(2, int(clip.times.searchsorted(clip.times[0] + _LONGEST_ADDED)))
    arms, legs = _limbs(clip.posed(clip.values[: most + 10]).points, bones)
    steps = length(np.diff(np.concatenate([arms, legs], 1), axis=0)).mean((1, 2))
    most = min(most, len(steps) - 1)
    if most < 1:
        return 0
    usual, leg = 4 * steps[most:].max(), anatomy.leg_length(legs)
    if steps[:most].max() < usual + 0.06 * leg:
        return 0
    return int(np.flatnonzero(steps[:most] > usual + 0.01 * leg)[-1]) + 1


def _rest_axes(clip: Clip, root: int, bones: BoneMap) -> np.ndarray | None:
    """The figure's axes with no joint turned, or None if it is then no standing body."""
    skeleton = skeleton_of(clip, clip.rest(), 0, root)
    return None if fault(skeleton, bones) else figure_axes(skeleton, bones).T


def _body(name: str, clip: Clip, posed: Posed, bones: BoneMap, rest: np.ndarray | None, scale: float) -> Body:
    """`posed` is upright, and `scale` makes metres of it."""
    points, turns = posed.points * scale, posed.turns
    arms, legs = _limbs(points, bones)
    chest = next(bones[bone] for bone in ("upperChest", "chest", "spine", "hips") if bone in bones)
    head = turns[:, bones.get("head", bones.get("neck", chest))]
    fingers, thumbs, hands = (
        np.stack(both, 1)
        for both in zip(*(hand_of(clip, posed, bones, side, rest) for side in SIDES), strict=True)
    )
    feet = turns[:, [bones[side + "Foot"] for side in SIDES]]
    toes = np.stack([_toes(clip, posed, bones, side, rest) for side in SIDES], 1)
    return Body(
        id=name,
        frames=np.arange(len(points)),
        arms=arms,
        legs=legs,
        pelvis=turns[:, bones["hips"]],
        chest=turns[:, chest],
        breast=points[:, chest],
        head=head @ (_head_offset(head, arms, legs) if rest is None else rest),
        feet=anatomy.foot_axes(feet, toes, legs),
        fingers=fingers,
        thumbs=thumbs,
        hands=hands,
        states=np.full((len(points), JOINT_COUNT), Tracking.Tracked, np.uint8),
    )


def _head_offset(head: np.ndarray, arms: np.ndarray, legs: np.ndarray) -> np.ndarray:
    """With no rest pose to tell, the head faces along the one of its axes that most often looks ahead."""
    stands = anatomy.standing(arms, legs)
    usual = anatomy.offset(head[stands], anatomy.trunk_axes(arms, anatomy.back_of(arms, legs))[stands])
    return anatomy.axes_of(snapped(usual[:, 1], 30), snapped(usual[:, 0], 30))


def _toes(clip: Clip, posed: Posed, bones: BoneMap, side: str, rest: np.ndarray | None) -> np.ndarray:
    """(n, 3) from an ankle towards its toes; where the foot has no length, the way the body faces."""
    foot = bones[side + "Foot"]
    tip = clip.nodes[foot].tip
    if side + "Toes" in bones:
        return posed.points[:, bones[side + "Toes"]] - posed.points[:, foot]
    if rest is not None:
        return posed.turns[:, foot] @ rest[:, 2]
    if tip is not None and tip.any():
        return posed.turns[:, foot] @ tip
    legs = _limbs(posed.points, bones)[1]
    return np.cross(unit(legs[:, 0, ROOT] - legs[:, 1, ROOT]), (legs[:, :, MIDDLE] - legs[:, :, END]).mean(1))
