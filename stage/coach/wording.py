"""A teacher's words for a bone that points the wrong way: the fault, and after a colon its cure."""

from typing import NamedTuple

from stage.motion.joints import Joint as J


class Words(NamedTuple):
    subject: str
    ways: dict[str, str]
    """By the way in which the bone's end is off. {s} makes a plural for both sides."""


AXES = {
    **dict.fromkeys(("left", "right", "in", "out"), "across"),
    **dict.fromkeys(("high", "low"), "up"),
    **dict.fromkeys(("forward", "back", "not forward", "not back"), "along"),
    **dict.fromkeys(("bent", "straight"), "bend"),
}
"""Two ways on one axis contradict each other. "not forward" is upright, where the reference leans forward."""
PLURALS = {"foot": "feet", "fingers": "hands' fingers"}

_PLAIN = {
    "out": "too far out",
    "in": "too far in",
    "high": "too high",
    "low": "too low",
    "forward": "too far forward",
    "back": "too far back",
}
_TURNED = {"out": "too turned out", "in": "too turned in"}
_TILTED = {"left": "too far to the left", "right": "too far to the right"}
_HEAD = _TILTED | {
    "forward": "too far forward: lift the head",
    "back": "too far back: bring the chin down",
    "not forward": "too upright: bow the head more",
    "not back": "too upright: let the head go back",
}

TRUNK = {
    J.SpineMid: Words(
        "upper body",
        {
            "left": "too far to the left: bring the chest to the right",
            "right": "too far to the right: bring the chest to the left",
            "forward": "too far forward: lift the chest",
            "back": "too far back: bring the chest forward",
            "not forward": "too upright: lean further forward",
            "not back": "too upright: lean further back",
        },
    ),
    J.SpineShoulder: Words(
        "upper back",
        _TILTED
        | {
            "forward": "too rounded: open the chest",
            "back": "too arched: let the ribs drop",
            "not forward": "too straight: curve forward more",
            "not back": "too straight: arch more",
        },
    ),
    J.Neck: Words("neck", _HEAD),
    J.Head: Words("head", _HEAD),
}
LIMBS = {
    J.ElbowLeft: Words(
        "upper arm", _PLAIN | {"high": "too high: lower the elbow{s}", "low": "too low: lift the elbow{s}"}
    ),
    J.WristLeft: Words(
        "forearm", _PLAIN | {"high": "too high: lower the hand{s}", "low": "too low: lift the hand{s}"}
    ),
    J.HandLeft: Words("hand", _PLAIN),
    J.HandTipLeft: Words("fingers", _PLAIN),
    J.ThumbLeft: Words("thumb", _PLAIN),
    J.KneeLeft: Words(
        "thigh", _PLAIN | {"high": "too high: lower the knee{s}", "low": "too low: lift the knee{s}"}
    ),
    J.AnkleLeft: Words(
        "shin", _PLAIN | {"high": "too high: bring the heel{s} down", "low": "too low: lift the heel{s}"}
    ),
    J.FootLeft: Words(
        "foot", _TURNED | {"high": "too flexed: point the toes", "low": "too pointed: pull the toes up"}
    ),
}
STANDING = {
    J.KneeLeft: Words(
        "thigh",
        _PLAIN
        | {
            "out": "too far out: bring the knee{s} in",
            "in": "too far in: open the knee{s}",
            "high": "too near level: keep the hips higher",
            "low": "too upright: sink lower",
        },
    ),
    # The foot stays where it is, so it is the knee that is off, and the other way.
    J.AnkleLeft: Words(
        "knee",
        {
            "out": "too far inside the ankle{s}: press the knee{s} out",
            "in": "too far outside the ankle{s}: bring the knee{s} in",
            "forward": "too far back: bring the knee{s} towards the toes",
            "back": "too far forward: take the weight back",
        },
    ),
    J.FootLeft: Words(
        "foot", _TURNED | {"high": "too flexed: put the toes down", "low": "too pointed: lower the heel{s}"}
    ),
}
"""For a leg that is stood on."""
HINGES = {
    joint: Words(
        joint,
        {
            "straight": f"too straight: bend the {joint}{{s}} more",
            "bent": f"too bent: bend the {joint}{{s}} less",
        },
    )
    for joint in ("elbow", "knee")
}
