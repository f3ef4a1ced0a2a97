"""stage train"""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from stage.cli import options


class Unlabelled(StrEnum):
    skip = "skip"
    valid = "valid"


def train(
    takes: Annotated[
        list[str], typer.Argument(metavar="TAKE", help="Takes, or other recordings with manual labels.")
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="MODEL", help="The file to write, for --verdict.")
    ],
    unlabelled: Annotated[
        Unlabelled,
        typer.Option(
            metavar="skip|valid",
            case_sensitive=False,
            help="Skip frames that have no label (the default), or take them as valid.",
        ),
    ] = Unlabelled.skip,
    as_json: options.AsJson = False,
    force: options.Force = False,
    limits: options.Limits = None,
    settings_file: options.SettingsFile = None,
    assignments: options.Assignments = None,
) -> None:
    """Fit a frame verdict to labelled frames."""
    from stage.base.progress import meter
    from stage.base.writes import check_output, whole_file
    from stage.show import lessons
    from stage.sources.manager import open_recording

    # A take that is named twice would be tested on itself.
    sources = {Path(take).resolve(): take for take in takes}
    check_output(output, force, [*takes, limits, settings_file])
    setup = options.setup_from(settings_file, assignments, limits=limits)
    given = [lessons.Lesson(path.name, open_recording(take)) for path, take in sources.items()]
    with meter("Training") as on_progress:
        training = lessons.train(
            given, setup, unlabelled_valid=unlabelled == Unlabelled.valid, on_progress=on_progress
        )
    with whole_file(output, force) as draft:
        draft.write_text(training.verdict.to_toml(), encoding="utf-8", errors="replace")
    if as_json:
        print(json.dumps(training.to_json()))
    else:
        print("\n".join([*training.lines, "", f"Wrote {output}; use it with --verdict"]))
