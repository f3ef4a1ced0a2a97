"""What the operator is told: a snapshot that is whole, so that a panel which has just started is right."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from stage.base.settings import Settings

REHEARSAL = "Rehearsal"
"""The panel's pane that wants glimpses."""

SlotState = Literal["Tracking", "Holding", "Gated", "Not Tracking"]
RehearsalState = Literal["off", "loading", "ready", "countdown", "playing", "scoring"]


class SlotStatus(BaseModel):
    number: int
    state: SlotState
    reason: str
    """Why it is in that state; empty while all is well."""
    quality: float
    """From 0 to 1: the recent share of valid frames, times that of joints which are seen and not inferred."""
    body: str | None
    """The tracking id of the slot's performer, or their last while the slot is kept for them."""
    pinned: bool
    avatar: str
    loading: str | None
    show_model: bool
    show_skeleton: bool


class BodyStatus(BaseModel):
    """A body that the sensor tracks, with an avatar or without."""

    id: str
    slot: int | None
    uncast: str
    """Why it drives no avatar, if it drives none."""
    ignored: bool
    valid: bool
    reasons: list[str]
    joints: list[list[float]]
    """25 × (x, y, z) in stage space, as the sensor gave them."""
    joint_status: list[int]
    """25 values of validation's JointStatus."""
    bones_ok: list[bool]
    """24, in the order of validation's BONE_JOINTS."""


class SourceStatus(BaseModel):
    name: str
    state: Literal["starting", "live", "lost", "ended"]
    detail: str
    time: float
    """Seconds on the source's clock."""


class Rates(BaseModel):
    sensor_fps: float
    picture_fps: float
    delay_ms: float
    """From a frame's arrival to its finished picture."""


class RecordingStatus(BaseModel):
    state: Literal["idle", "countdown", "recording", "saving"] = "idle"
    take: str = ""
    """The name of the take that is being made, or of the last."""
    seconds: float = 0
    """Left of the countdown, or recorded so far."""
    warning: str = ""
    free_bytes: int | None = None


class CueStatus(BaseModel):
    number: str
    name: str
    note: str
    then: Literal["continue", "follow"] | None
    gesture: str
    """In words; empty if it has none."""


class ShowStatus(BaseModel):
    file: str
    title: str
    roles: list[str]
    """The names of the first slots."""
    scene: str
    cues: list[CueStatus]
    standby: int
    """An index into `cues`, or their number once the list has ended."""
    last: int | None
    """The cue that acted last."""
    waiting: dict[int, float]
    """The seconds until each cue acts that is in a wait."""
    running: dict[int, float]
    """The seconds until each cue has ended that is waiting, fading or playing a take."""
    looping: list[int] = []
    """The cues with a take that is playing over and over."""
    dropped: list[int] = []
    """The cues that a stop or a panic has kept from acting, since the last GO or jump."""
    passed: list[int] = []
    """The cues before the latest to act, and behind the playhead, that have not acted."""
    paused: bool
    armed: bool
    holding: bool = False
    """Whether gestures have to wait: in a pause or a panic, or for other cues."""
    unsaved: bool
    """Whether the operator has changed anything that the show file could hold."""
    busy: bool
    """Saving or reloading."""


class Choices(BaseModel):
    """How to rehearse. `commands.Rehearse` changes them."""

    references: list[str] = []
    principles: str = "stage"
    mirror: bool = False
    slot: int = 1
    speed: float = 1
    countdown: float = 3
    loop: bool = False


class Result(BaseModel):
    principles: dict[str, float]
    timing: float
    notes: list[str]
    """Those on shape, and then those on timing."""
    tempo_note: str = ""
    rhythm: list[str] = []
    """The other notes on timing, the worst first."""


class RehearsalStatus(BaseModel):
    choices: Choices = Choices()
    state: RehearsalState = "off"
    fault: str = ""
    """Why the last reference could not be loaded, or the last attempt not be scored."""
    warnings: list[str] = []
    """About the references that are loaded."""
    loads: int = 0
    """How often a load has ended, well or badly."""
    names: list[str] = []
    length: float = 0
    """The reference's, in seconds."""
    seconds: float = 0
    """Left of the countdown, or played of the reference."""
    attempting: bool = False
    elsewhere: list[int] = []
    """The slots that have a performer, while the chosen one has none."""
    outside: list[int] = []
    """The joints at which the red bones end."""
    broken: list[str] = []
    """Their principles."""
    dynamics: tuple[bool, bool, bool] | None = None
    """Whether the performer is stable, fast and facing the sensor; None while they are not seen."""
    wanted: tuple[bool, bool, bool] | None = None
    """The same of the reference, during an attempt."""
    scores: list[float] = []
    result: Result | None = None
    """Of the last attempt."""


class GlimpseStatus(BaseModel):
    """A `Glimpse`. A joint whose place is unknown has None."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    jpeg: bytes
    size: tuple[int, int]
    joints: dict[str, list[list[float | None]]]


class LogLine(BaseModel):
    number: int
    clock: str
    level: Literal["info", "warning", "error"]
    text: str
    load: Literal["loading", "ready", "failed"] | None = None
    """How far a model has come, if the line is about that."""


class Status(BaseModel):
    source: SourceStatus
    rates: Rates
    slots: list[SlotStatus]
    bodies: list[BodyStatus]
    avatars: list[str]
    settings: Settings
    blackout: bool
    show: ShowStatus | None = None
    """None when there is no show file."""
    recording: RecordingStatus = RecordingStatus()
    takes: str = ""
    """The folder that takes go to, or the name of the first."""
    rehearsal: RehearsalStatus = RehearsalStatus()
    glimpse: GlimpseStatus | None = None
    """Only while the panel has a place for it."""
    panel_shown: bool
    log: list[LogLine]
