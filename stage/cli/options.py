"""The options that several commands share, and the settings that they make."""

import re
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stage.base.errors import InputError
from stage.cli import numbers

if TYPE_CHECKING:
    from stage.show.setup import Setup

_SIZES = {"720p": (1280, 720), "1080p": (1920, 1080), "2160p": (3840, 2160), "4k": (3840, 2160)}


class Quality(StrEnum):
    low = "low"
    high = "high"


Avatars = Annotated[
    list[str] | None,
    typer.Option(
        "--avatar",
        metavar="AVATAR",
        help="A bundled name, or a .glb, .gltf or .vrm file. Repeat it to deal several to the slots.",
    ),
]
Size = Annotated[
    str | None, typer.Option(metavar="WxH", help="The picture's size, as in 1920x1080 or 1080p.")
]
QualityOption = Annotated[
    Quality | None,
    typer.Option(
        "--quality",
        metavar="low|high",
        case_sensitive=False,
        help="How finely to draw. By default, high where there is a GPU.",
    ),
]
Seconds = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", parser=numbers.duration, help="Stop after this long, by the source's clock."
    ),
]
Mirror = Annotated[bool, typer.Option("--mirror", help="Avatars move as a reflection does.")]
SettingsFile = Annotated[
    Path | None, typer.Option("--settings", metavar="FILE", help="A TOML file of settings.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change one setting, as in smoothing.filter=holt. It can be repeated.",
    ),
]
Limits = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A TOML file of other limits for the validation rules.")
]
Verdict = Annotated[
    Path | None, typer.Option(metavar="MODEL", help="Another frame verdict, from `stage train`.")
]
Force = Annotated[bool, typer.Option("--force", help="Replace an output that exists.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]
NoPanel = Annotated[bool, typer.Option("--no-panel", help="Do not open the operator's panel.")]
Fullscreen = Annotated[bool, typer.Option("--fullscreen", help="Cover the display.")]
Display = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        parser=numbers.whole(1),
        help="The display for the picture, as `stage doctor` numbers them.",
    ),
]


def setup_from(
    file: Path | None,
    assignments: list[str] | None,
    *,
    avatars: list[str] | None = None,
    limits: Path | None = None,
    verdict: Path | None = None,
    show: Path | None = None,
    mirror: bool = False,
    size: str | None = None,
    quality: Quality | None = None,
    fullscreen: bool = False,
    display: int | None = None,
) -> "Setup":
    """Settings come from the file, then --set, then the options that have names of their own."""
    from stage.base.settings import read_changes
    from stage.show.file.loading import Show, find_show, load_show
    from stage.show.setup import Setup

    named = {
        "sensor.mirror": mirror or None,
        "picture.size": _size(size) if size is not None else None,
        "picture.quality": quality and quality.value,
        "picture.fullscreen": fullscreen or None,
        "picture.display": display,
    }
    changes = (read_changes(file) if file else {}) | dict(map(_assignment, assignments or []))
    changes |= {key: value for key, value in named.items() if value is not None}
    return Setup(
        avatars or [], changes, limits, verdict, load_show(find_show(show)) if show else Show(), file
    )


def _size(text: str) -> tuple[int, int]:
    if named := _SIZES.get(text.strip().lower()):
        return named
    if not (match := re.fullmatch(r"\s*(\d{1,9})\s*[xX×]\s*(\d{1,9})\s*", text)):
        raise InputError(f"--size {text}: give a width and a height, as in 1280x720, or 720p, 1080p or 2160p")
    return int(match[1]), int(match[2])


def _assignment(text: str) -> tuple[str, Any]:
    from stage.base.text import TomlError, parse_toml

    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set {text}: give a setting and its value, as in smoothing.filter=holt")
    try:
        return key.strip().lower(), parse_toml(f"value = {value}")["value"]
    except TomlError:
        return key.strip().lower(), value
