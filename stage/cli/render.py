"""stage render"""

from pathlib import Path
from typing import Annotated

import typer

from stage.cli import film_options, numbers, options
from stage.cli.film_options import Motion


def render(
    sources: film_options.Sources,
    out: Annotated[
        Path,
        typer.Option(
            "-o",
            "--output",
            metavar="OUT",
            help="A .mp4, .mov or .mkv; one .png; or for frames, a folder or a name like shot_####.png.",
        ),
    ],
    show: Annotated[
        Path | None,
        typer.Option(metavar="SHOW.toml", help="The show whose scenes and cues a take was recorded with."),
    ] = None,
    avatars: options.Avatars = None,
    motion: Annotated[Motion, film_options.motion_option(Motion.live)] = Motion.live,
    at: Annotated[
        float | None,
        typer.Option(
            "--at",
            "--from",
            metavar="SECONDS",
            parser=numbers.moment,
            help="Where a video starts (by default a take's in mark), or the moment of a .png (the middle).",
        ),
    ] = None,
    end: film_options.End = None,
    seconds: options.Seconds = None,
    whole: film_options.Whole = False,
    performers: film_options.Performers = None,
    fps: Annotated[
        float,
        typer.Option(
            metavar="N", parser=numbers.number, help="Pictures a second, as 25 or 23.976. By default, 30."
        ),
    ] = 30,
    size: options.Size = None,
    alpha: Annotated[
        bool,
        typer.Option("--alpha", help="Leave out the backdrop and the floor: ProRes 4444 in a .mov, or PNG."),
    ] = False,
    quality: Annotated[
        options.Quality | None,
        typer.Option(
            metavar="low|high",
            case_sensitive=False,
            help="How finely to draw. By default, high; with no GPU, only for stills and alpha.",
        ),
    ] = None,
    mirror: options.Mirror = False,
    limits: options.Limits = None,
    verdict: options.Verdict = None,
    settings_file: options.SettingsFile = None,
    assignments: options.Assignments = None,
    force: options.Force = False,
) -> None:
    """Render a recording to a video, an image sequence or a still.

    Several sources are played together.
    """
    from stage.film.ranges import Range
    from stage.film.rates import frame_rate
    from stage.film.shoot import Shot, shoot

    setup = options.setup_from(
        settings_file,
        assignments,
        show=show,
        limits=limits,
        verdict=verdict,
        avatars=avatars,
        mirror=mirror,
        size=size,
        quality=quality,
    )
    shot = Shot(
        setup,
        motion.value,
        frame_rate(fps),
        Range(at, end, whole),
        seconds,
        alpha,
        film_options.slots(performers),
    )
    count, notes = shoot(sources, out, shot, force)
    print(f"Wrote {out}" + (f" ({count} frames)" if count > 1 else ""))
    for note in notes:
        print(f"Note: {note}")
