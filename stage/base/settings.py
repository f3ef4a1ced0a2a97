"""Settings: their types and ranges. The defaults and their meanings stand in config/defaults.toml."""

import difflib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from stage.base.bundled import CONFIG
from stage.base.errors import InputError
from stage.base.text import read_toml
from stage.base.wording import plainly


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError("the first number should be the smaller")
    return span


def _not_vanishing(number: float) -> float:
    if number < 1e-9:
        raise ValueError("it is too near to 0")
    return number


Span = Annotated[tuple[float, float], AfterValidator(_rising)]
Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0, le=1e9), AfterValidator(_not_vanishing)]
NotNegative = Annotated[float, Field(ge=0, le=1e9)]
Pixels = Annotated[int, Field(ge=16, le=8192)]
FilterName = Literal["adaptive", "average", "holt", "one-euro", "none"]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class SensorSettings(Section):
    mirror: bool
    field_of_view: Annotated[float, Field(ge=5, le=150)]


class AreaSettings(Section):
    across: Span
    depth: Span


class IdentitySettings(Section):
    rule: Literal["recognise", "lowest-free"]
    hold: NotNegative


class GateSettings(Section):
    mode: Literal["bridge", "hide", "off"]
    confirm: NotNegative
    bridge_limb: NotNegative
    bridge_body: NotNegative
    blend: NotNegative
    recover: NotNegative
    fade_in: NotNegative
    fade_out: NotNegative


class HoltSettings(Section):
    smoothing: Annotated[float, Field(ge=0, lt=1)]
    correction: Share
    prediction: NotNegative
    jitter_radius: Positive
    max_deviation: Positive


class OneEuroSettings(Section):
    min_cutoff: Positive
    beta: NotNegative
    speed_cutoff: Positive


class SmoothingSettings(Section):
    filter: FilterName
    average_frames: Annotated[int, Field(ge=1, le=120)]
    holt: HoltSettings
    one_euro: OneEuroSettings


class PoseSettings(Section):
    method: Literal["positions", "quaternions"]
    plant_feet: bool


class CueSettings(Section):
    go_guard: NotNegative
    panic: NotNegative


class PictureSettings(Section):
    size: tuple[Pixels, Pixels]
    quality: Literal["auto", "low", "high"]
    fullscreen: bool
    display: Annotated[int, Field(ge=1)]
    slot_numbers: bool
    skeletons: bool


class Settings(Section):
    """Every setting of the stage. It is immutable: `load` makes one, and `changed` a different one."""

    sensor: SensorSettings
    area: AreaSettings
    identity: IdentitySettings
    gate: GateSettings
    smoothing: SmoothingSettings
    pose: PoseSettings
    cues: CueSettings
    picture: PictureSettings

    @classmethod
    def load(cls, path: str | os.PathLike[str] | None = None) -> "Settings":
        """The defaults, overlaid with the TOML file at `path` if one is given."""
        defaults = cls.model_validate(read_toml(CONFIG / "defaults.toml"))
        return defaults if path is None else defaults.changed(read_changes(Path(path)))

    def flat(self) -> dict[str, Any]:
        """Every setting by its dotted name."""
        return dotted(self.model_dump(mode="json"))

    def changed(self, values: Mapping[str, Any]) -> "Settings":
        """A copy with other values, as in `changed({"smoothing.filter": "holt"})`."""
        tree = self.model_dump()
        known = dotted(tree)
        for written, value in values.items():
            key = written.lower()
            if key not in known:
                raise _SettingError(f"there is no setting {written}{_suggestion(key, list(known))}")
            *sections, name = key.split(".")
            table = tree
            for section in sections:
                table = table[section]
            table[name] = value.strip().lower() if isinstance(value, str) else value
        try:
            return Settings.model_validate(tree)
        except ValidationError as error:
            fault = error.errors()[0]
            key = ".".join(part for part in fault["loc"] if isinstance(part, str))
            cause = plainly(fault["msg"])
            if fault["type"] == "tuple_type" and key in known:
                cause = f"it should be a list, as in {list(known[key])}"
            raise _SettingError(f"{key} cannot be {fault['input']!r:.60}: {cause}") from error


def read_changes(path: Path) -> dict[str, Any]:
    """The settings that a file names, checked, by their dotted names."""
    changes = dotted(read_toml(path))
    try:
        Settings.load().changed(changes)
    except _SettingError as error:
        raise InputError(f"{path}: {error}") from error
    return {key.lower(): value for key, value in changes.items()}


class _SettingError(InputError):
    """A fault in one setting, whose message does not yet name a file."""


def dotted(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for name, value in tree.items():
        flat.update(dotted(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value})
    return flat


def _suggestion(key: str, known: list[str]) -> str:
    same_name = [name for name in known if name.endswith("." + key.rpartition(".")[2])]
    close = same_name or difflib.get_close_matches(key, known, n=1)
    return f"; did you mean {close[0]}?" if close else ""
