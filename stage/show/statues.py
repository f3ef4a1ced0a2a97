"""The poses of frozen avatars, as a take and the place to resume from keep them.

The performer may have left since the freeze, so nothing else could bring such a pose back.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from stage.base.errors import InputError
from stage.motion import rotations
from stage.motion.joints import JOINT_COUNT, MAX_BODIES
from stage.motion.vectors import length
from stage.rig.humanoid import BONE_COUNT
from stage.rig.pose import footing, on_footing
from stage.show.view import Figure

if TYPE_CHECKING:
    from stage.show.engine import Engine

STATUE = "statue"
_DECIMALS = 6
_Number = Annotated[float, Field(ge=-1000, le=1000)]
_Point = tuple[_Number, _Number, _Number]
_JOINTS = Field(min_length=JOINT_COUNT, max_length=JOINT_COUNT)


class _Kept(BaseModel):
    slot: Annotated[int, Field(ge=1, le=MAX_BODIES)]
    frozen: bool
    mirror: bool
    turns: Annotated[
        list[tuple[_Number, _Number, _Number, _Number]], Field(min_length=BONE_COUNT, max_length=BONE_COUNT)
    ]
    footing: _Point
    joints: Annotated[list[_Point], _JOINTS]
    states: Annotated[list[Annotated[int, Field(ge=0, le=2)]], _JOINTS]


def statues_of(engine: "Engine") -> list[dict[str, Any]]:
    """An event for each slot's last."""
    return [
        {
            "do": STATUE,
            "slot": slot,
            "frozen": role.frozen,
            "mirror": engine.settings.sensor.mirror,
            "turns": _listed(rotations.from_matrix(statue.pose.rotations)),
            "footing": _listed(footing(statue.pose, statue.rig)),
            "joints": _listed(statue.joints),
            "states": statue.states.tolist(),
        }
        for slot, role in enumerate(engine.director.looks.roles, 1)
        if (statue := role.statue) and statue.pose and statue.joints is not None and statue.states is not None
    ]


def put_back(engine: "Engine", event: Any, former: Sequence[int] = range(MAX_BODIES)) -> None:
    """On the slot's present avatar, if the stage is the same way round.

    `former` gives each slot's number, from 0, as the event was made.
    """
    try:
        kept = _Kept.model_validate(event)
    except ValidationError as error:
        raise InputError("it is not the pose of a frozen avatar") from error
    turns = np.array(kept.turns)
    if not np.allclose(length(turns), 1, atol=1e-3):
        raise InputError("a frozen avatar's turns are not rotations")
    if kept.mirror == engine.settings.sensor.mirror:
        slot = former.index(kept.slot - 1)
        rig = engine.company.controllers[slot].rig
        pose = on_footing(rotations.to_matrix(turns), np.array(kept.footing), rig)
        statue = Figure(rig, pose, joints=np.array(kept.joints), states=np.array(kept.states, np.uint8))
        engine.director.looks.roles[slot].put_back(statue, kept.frozen)


def _listed(numbers: np.ndarray) -> list[Any]:
    return list(numbers.astype(float).round(_DECIMALS).tolist())
