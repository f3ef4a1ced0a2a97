"""Everything that an operator can ask of the show, wherever they ask it. Slots count from 1."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, JsonValue, TypeAdapter, ValidationError

from stage.base.errors import InputError
from stage.motion.joints import MAX_BODIES

Slot = Annotated[int, Field(ge=1, le=MAX_BODIES)]
Seconds = Annotated[float, Field(ge=0, le=1e9)]


class _Command(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class SetAvatar(_Command):
    """Change a slot's model for one in the wardrobe."""

    do: Literal["set_avatar"] = "set_avatar"
    slot: Slot
    avatar: str


class AddAvatar(_Command):
    """Load a model file into the wardrobe."""

    do: Literal["add_avatar"] = "add_avatar"
    path: str


class ShowModel(_Command):
    do: Literal["show_model"] = "show_model"
    slot: Slot
    on: bool


class ShowSkeleton(_Command):
    do: Literal["show_skeleton"] = "show_skeleton"
    slot: Slot
    on: bool


class Swap(_Command):
    """Exchange the performers of two slots."""

    do: Literal["swap"] = "swap"
    slot: Slot
    other: Slot


class Pin(_Command):
    """Put a body in a slot, and keep the slot for that performer."""

    do: Literal["pin"] = "pin"
    body: str
    slot: Slot


class Unpin(_Command):
    do: Literal["unpin"] = "unpin"
    slot: Slot


class Ignore(_Command):
    do: Literal["ignore"] = "ignore"
    body: str
    on: bool


class Blackout(_Command):
    do: Literal["blackout"] = "blackout"
    on: bool


class Set(_Command):
    """Change a setting, named as in "smoothing.filter"."""

    do: Literal["set"] = "set"
    key: str
    value: JsonValue


class Record(_Command):
    """Start a take, after `countdown` seconds, or stop it."""

    do: Literal["record"] = "record"
    on: bool
    countdown: Annotated[float, Field(ge=0, le=3600)] = 0


class Go(_Command):
    """Fire the cue that stands by."""

    do: Literal["go"] = "go"


class GoCue(_Command):
    """A GO on this cue, whichever stands by. One that is refused leaves the playhead alone."""

    do: Literal["go_cue"] = "go_cue"
    cue: str


class Start(_Command):
    """Fire a cue, and leave the playhead alone."""

    do: Literal["start"] = "start"
    cue: str


class Standby(_Command):
    """Move the playhead to a cue, and fire nothing."""

    do: Literal["standby"] = "standby"
    cue: str


class MovePlayhead(_Command):
    do: Literal["move_playhead"] = "move_playhead"
    forward: bool


class Jump(_Command):
    """Stand by at a cue, or with None at the first, on the stage that the cues before it would have left."""

    do: Literal["jump"] = "jump"
    cue: str | None = None


class Restore(_Command):
    """Come to where another run of the show was."""

    do: Literal["restore"] = "restore"
    done: list[tuple[str, Seconds | None]]
    """The cues that have acted, each with how long ago, or None if it was jumped over."""
    waiting: list[tuple[str, Seconds]]
    standby: str | None
    """None after the last."""
    blackout: bool
    armed: bool
    paused: bool = False
    panicked: bool = False
    """Whether the next GO lifts the blackout."""
    stopped: list[str] = []
    """The cues whose takes are no longer playing."""
    take_ends: Seconds | None = None
    """In how long, if a cue is to stop the recording when its fade has ended."""


class Panic(_Command):
    """Stop every wait and take, and fade to black: at once, the second time. The next GO lifts it."""

    do: Literal["panic"] = "panic"
    seconds: Seconds | None = None


class Stop(_Command):
    """Stop one cue's wait and takes, or with None those of all."""

    do: Literal["stop"] = "stop"
    cue: str | None = None


class Pause(_Command):
    """Hold every wait, fade and take. Live avatars go on."""

    do: Literal["pause"] = "pause"
    on: bool


class Arm(_Command):
    """Whether the gesture of the cue that stands by may fire it."""

    do: Literal["arm"] = "arm"
    on: bool


class SaveShow(_Command):
    """Write the operator's changes of settings and avatars into the show file."""

    do: Literal["save_show"] = "save_show"


class ReloadShow(_Command):
    do: Literal["reload_show"] = "reload_show"


class Rehearse(_Command):
    """Change those choices of the rehearsal that are given. With no references left, it ends."""

    do: Literal["rehearse"] = "rehearse"
    references: list[str] | None = None
    principles: str | None = None
    mirror: bool | None = None
    slot: Slot | None = None
    speed: Annotated[float, Field(ge=0.1, le=1)] | None = None
    countdown: Annotated[float, Field(ge=0, le=60)] | None = None
    loop: bool | None = None


class Attempt(_Command):
    """Count down to an attempt at the reference, or give it up."""

    do: Literal["attempt"] = "attempt"
    on: bool


CueCommand = Go | GoCue | Start | Standby | MovePlayhead | Jump | Restore | Panic | Stop | Pause | Arm
Replayed = CueCommand | ShowModel | ShowSkeleton | Swap | Pin | Unpin | Ignore | Blackout | Set
"""The commands that a take stores and replays. A change of avatar is stored when it takes effect instead."""
Command = Replayed | SetAvatar | AddAvatar | Record | SaveShow | ReloadShow | Rehearse | Attempt

_COMMANDS: TypeAdapter[Command] = TypeAdapter(Annotated[Command, Field(discriminator="do")])


def parse_command(message: Any) -> Command:
    """The command whose `model_dump()` this is."""
    try:
        return _COMMANDS.validate_python(message)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"not a command: {'.'.join(map(str, fault['loc']))} {fault['msg']}") from error
