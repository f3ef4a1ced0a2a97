"""A movement that is done smaller: how far it goes, and the reference shrunk to go no further."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stage.coach.bones import MAIN
from stage.coach.movement import Movement
from stage.coach.reference import Reference
from stage.motion.joints import Joint
from stage.motion.vectors import unit
from stage.validation.tables import PART_OF_JOINT, Part

FULL = 0.9
"""The size from which the reference is not shrunk."""
_A_MOVEMENT = np.radians(40)
"""A reference that stays nearer than this to its opening pose is held, and has no size."""
_LOPSIDED = 0.5
_SIDES = [
    np.array([[Joint(bone).name.endswith(side)] for bone in MAIN.tolist()]) for side in ("Left", "Right")
]
_ARMS = np.isin(PART_OF_JOINT[MAIN], (Part.LeftArm, Part.RightArm))
_LEGS = np.isin(PART_OF_JOINT[MAIN], (Part.LeftLeg, Part.RightLeg))
_PARTS = {"arms": _ARMS, "legs": _LEGS, "trunk": ~(_ARMS | _LEGS)}


class Extent(NamedTuple):
    """Of an attempt, in shares of the way from the reference's opening pose to its furthest."""

    size: float
    """Its range over the reference's."""
    offset: float
    """Where its own opening pose lies."""
    furthest: int
    """The reference's frame."""
    peak: int
    """The attempt's own."""


def extent_of(attempt: Movement, reference: Reference) -> Extent:
    ways, furthest = _ways(attempt, reference)
    way = ways[0][furthest]
    if np.linalg.norm(way) < _A_MOVEMENT:
        return Extent(1.0, 0.0, furthest, 0)
    gone, size = (ways[1] * way).sum((1, 2)) / (way**2).sum(), _size(ways, way)
    sides = [_size(ways, way * side) for side in _SIDES if np.linalg.norm(way * side) > _A_MOVEMENT]
    if len(sides) == 2 and abs(sides[0] - sides[1]) > _LOPSIDED:
        size = max(sides)  # one side is wrong, and the other is not too small
    return Extent(size, float(gone.max() - size), furthest, int(gone.argmax()))


def smaller_in(attempt: Movement, reference: Reference) -> list[str]:
    """The parts of the body that go less far, if another goes as far as it should."""
    ways, furthest = _ways(attempt, reference)
    parts = {name: ways[0][furthest] * bones[:, None] for name, bones in _PARTS.items()}
    sizes = {name: _size(ways, way) for name, way in parts.items() if np.linalg.norm(way) > _A_MOVEMENT / 2}
    small = [name for name, size in sizes.items() if size < FULL]
    return small if len(small) < len(sizes) else []


def _ways(attempt: Movement, reference: Reference) -> tuple[list[np.ndarray], int]:
    """(n, main bones, 3) of both, from the reference's opening pose, and its frame that is furthest."""
    wanted = reference.directions[-1][:, MAIN]
    seen = np.minimum(attempt.trust.mean(0), reference.trust.mean(0))[MAIN, None]
    ways = [(one - wanted[0]) * seen for one in (wanted, attempt.shape[0][:, MAIN])]
    return ways, int((ways[0] ** 2).sum((1, 2)).argmax())


def _size(ways: list[np.ndarray], way: np.ndarray) -> float:
    meant, gone = (np.ptp((one * way).sum((1, 2))) for one in ways)
    return float(gone / meant)


def shrunk_to(reference: Reference, extent: Extent) -> Reference:
    def shrunk(poses: np.ndarray) -> np.ndarray:
        ways = poses - poses[0]
        return poses[0] + extent.offset * ways[extent.furthest] + extent.size * ways

    return replace(
        reference,
        lead=replace(reference.lead, joints=shrunk(reference.lead.joints)),
        directions=unit(np.stack([shrunk(take) for take in reference.directions])),
    )
