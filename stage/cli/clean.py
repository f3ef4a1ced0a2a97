"""stage clean"""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from stage.base.errors import InputError
from stage.cli import numbers, options
from stage.filters.clean.recipe import STEPS, Recipe

_PUBLISHED_SIGMAS, _PUBLISHED_SAMPLES = 1.0, 2


class Fill(StrEnum):
    auto = "auto"
    linear = "linear"
    spline = "spline"
    rigid = "rigid"


class Lowpass(StrEnum):
    butterworth = "butterworth"
    chebyshev = "chebyshev"


def clean(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="A recording, or a C3D or TRC marker file.")
    ],
    out: Annotated[
        Path,
        typer.Option(
            "-o", "--output", metavar="OUT", help="The file to write: a .take; for markers, a .c3d or a .trc."
        ),
    ],
    steps: Annotated[
        str | None,
        typer.Option(
            metavar="STEP,...", help=f"Run only these steps. They run in this order: {', '.join(STEPS)}."
        ),
    ] = None,
    fill: Annotated[
        Fill,
        typer.Option(
            metavar="METHOD",
            case_sensitive=False,
            help="Fill gaps by linear, spline or rigid. The default, auto, chooses for each gap.",
        ),
    ] = Fill.auto,
    longest_gap: Annotated[
        float,
        typer.Option(
            metavar="SECONDS",
            parser=numbers.number,
            help=f"What is lost for longer is not bridged. By default, {Recipe.longest_gap:g}.",
        ),
    ] = Recipe.longest_gap,
    hampel_sigmas: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            parser=numbers.number,
            help="Remove spikes with the plain Hampel filter, at this threshold. As published: 1.",
        ),
    ] = None,
    hampel_samples: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            parser=numbers.whole(1),
            help="Use the plain Hampel filter with this many samples a side. As published: 2.",
        ),
    ] = None,
    lowpass: Annotated[
        Lowpass,
        typer.Option(
            metavar="KIND",
            case_sensitive=False,
            help="The low-pass filter: butterworth (the default) or chebyshev.",
        ),
    ] = Lowpass.butterworth,
    cutoff: Annotated[
        float | None,
        typer.Option(
            metavar="HZ",
            parser=numbers.number,
            help="The low-pass's -3 dB point, or Chebyshev's stop edge. By default, it suits the source.",
        ),
    ] = None,
    as_json: options.AsJson = False,
    limits: options.Limits = None,
    verdict: options.Verdict = None,
    settings_file: options.SettingsFile = None,
    assignments: options.Assignments = None,
    force: options.Force = False,
) -> None:
    """Repair a recording or a marker file, and say what changed."""
    from stage.base.bundled import avatar_names
    from stage.base.writes import check_output
    from stage.film import clean_report, cleaning
    from stage.formats.mocap import is_marker_file, read_markers
    from stage.motion.markers import Markers
    from stage.sources.manager import open_recording

    hampel = None
    if hampel_sigmas is not None or hampel_samples is not None:
        hampel = (
            _PUBLISHED_SIGMAS if hampel_sigmas is None else hampel_sigmas,
            _PUBLISHED_SAMPLES if hampel_samples is None else hampel_samples,
        )
    chosen = STEPS if steps is None else tuple(step.strip().lower() for step in steps.split(","))
    recipe = Recipe(chosen, fill.value, longest_gap, hampel, lowpass.value, cutoff)
    check_output(out, force, Path(source).iterdir() if Path(source).is_dir() else [source])
    setup = options.setup_from(
        settings_file, assignments, limits=limits, verdict=verdict, avatars=avatar_names()[:1]
    )
    opened = (
        read_markers(Path(source)) if is_marker_file(Path(source)) else open_recording(source, setup.settings)
    )
    if isinstance(opened, Markers) and out.suffix.lower() == ".take":
        opened = open_recording(source)
    cleaning.check_kind(opened, out)
    result = cleaning.clean(opened, recipe, setup)
    if not result.subjects:
        raise InputError(f"{source}: no body in it gets a slot; `stage validate` says why")
    result.save(out, force, Path(source).absolute().name)

    entry = clean_report.report(result)
    if as_json:
        print(json.dumps(entry))
    else:
        print(f"Wrote {out} ({entry['frames']} frames at {entry['fps']:.5g} fps)")
        print("\n".join(clean_report.lines(entry)))
