"""The options that export and render share."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from stage.base.errors import InputError
from stage.cli import numbers


class Motion(StrEnum):
    raw = "raw"
    live = "live"
    clean = "clean"


Sources = Annotated[
    list[str], typer.Argument(metavar="SOURCE", help="A recording, a folder that holds one, or demo.")
]
End = Annotated[
    float | None,
    typer.Option(
        "--to",
        metavar="SECONDS",
        parser=numbers.moment,
        help="Where to end. By default, at a take's out mark.",
    ),
]
Whole = Annotated[bool, typer.Option("--whole", help="Disregard a take's in and out marks.")]
Performers = Annotated[
    list[str] | None, typer.Option("--performer", metavar="SLOTS", help="Only these slots, as 2 or 1,3.")
]


def slots(texts: list[str] | None) -> tuple[int, ...]:
    words = [word.strip() for text in texts or [] for word in text.split(",")]
    if wrong := [word for word in words if word not in tuple("123456")]:
        raise InputError(f"--performer {wrong[0]}: give slots from 1 to 6, as in 2 or 1,3")
    return tuple(map(int, words))


def motion_option(default: Motion) -> Any:
    return typer.Option(
        metavar="|".join(Motion),
        case_sensitive=False,
        help="Which motion: raw has no gate, filter or foot lock; live is as the audience saw it; "
        f"clean is repaired, with no lag. By default, {default}.",
    )
