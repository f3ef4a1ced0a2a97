"""stage check"""

import json
from pathlib import Path
from typing import Annotated

import typer

from stage.base.wording import counted
from stage.cli import options


def check(
    file: Annotated[
        Path, typer.Argument(metavar="SHOW.toml", help="A show file, or the name of an example.")
    ],
    as_json: options.AsJson = False,
) -> None:
    """Load all of a show, and list every fault with its line."""
    from stage.show.file.faults import ShowError
    from stage.show.file.loading import find_show, load_show

    try:
        show = load_show(file := find_show(file))
    except ShowError as error:
        if as_json:
            print(json.dumps({"faults": [fault._asdict() for fault in error.faults], "warnings": []}))
        raise
    if as_json:
        print(json.dumps({"faults": [], "warnings": [warning._asdict() for warning in show.warnings]}))
        return
    for line, message in show.warnings:
        print(f"{file}:{line}: note: {message}")
    counts = ((kind, len(getattr(show.tables, kind))) for kind in ("role", "scene", "prop", "cue"))
    print(f"{file} is ready: {', '.join(counted(count, kind) for kind, count in counts)}.")
