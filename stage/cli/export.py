"""stage export"""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stage.base.errors import InputError, StageError
from stage.cli import film_options, numbers, options
from stage.cli.film_options import Motion

if TYPE_CHECKING:
    from stage.film.export import Order


class Format(StrEnum):
    glb = "glb"
    bvh = "bvh"
    vrma = "vrma"
    c3d = "c3d"
    take = "take"


def export(
    sources: film_options.Sources,
    out: Annotated[
        str,
        typer.Option(
            "-o",
            "--output",
            metavar="OUT",
            help="A .glb, .bvh, .vrma or .c3d; a .take, which is always raw; or a folder, for a batch.",
        ),
    ],
    avatars: options.Avatars = None,
    motion: Annotated[Motion, film_options.motion_option(Motion.clean)] = Motion.clean,
    fps: Annotated[
        float | None,
        typer.Option(
            metavar="N", parser=numbers.number, help="Keys a second, as 23.976. By default, the recording's."
        ),
    ] = None,
    start: Annotated[
        float | None,
        typer.Option(
            "--from",
            metavar="SECONDS",
            parser=numbers.moment,
            help="Where to start, as 90.5 or 1:30.5. By default, at a take's in mark.",
        ),
    ] = None,
    end: film_options.End = None,
    whole: film_options.Whole = False,
    performers: film_options.Performers = None,
    min_valid: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE",
            help="Refuse unless each performer has this share of valid frames: 0.9, 90% or 90. 1 means all.",
        ),
    ] = None,
    kind: Annotated[
        Format | None,
        typer.Option(
            "--format",
            metavar="KIND",
            case_sensitive=False,
            help="What a batch writes: glb (the default), bvh, vrma, c3d or take.",
        ),
    ] = None,
    mirror: options.Mirror = False,
    limits: options.Limits = None,
    verdict: options.Verdict = None,
    settings_file: options.SettingsFile = None,
    assignments: options.Assignments = None,
    force: options.Force = False,
    skip: Annotated[
        bool, typer.Option("--skip-existing", help="In a batch, pass over what has been exported before.")
    ] = False,
) -> None:
    """Export recordings for Blender and other tools.

    Each export has a report of what was repaired. Several sources with one file as OUT are played together.
    With a folder as OUT, each source, or each recording in a folder of them, gets an export of its own.
    """
    from stage.film.export import Order
    from stage.film.ranges import Range
    from stage.film.rates import frame_rate

    order = Order(
        options.setup_from(
            settings_file, assignments, limits=limits, verdict=verdict, avatars=avatars, mirror=mirror
        ),
        motion.value,
        None if fps is None else frame_rate(fps),
        Range(start, end, whole),
        film_options.slots(performers),
        _share(min_valid or "0"),
        force,
    )
    if skip and force:
        raise InputError("--skip-existing keeps what --force replaces; give one of them")
    path = Path(out)
    suffix = path.suffix.lower()[1:]
    if out.endswith(("/", "\\")) or (suffix not in tuple(Format) and (not suffix or path.is_dir())):
        _batch(sources, path, kind or Format.glb, order, skip)
    elif skip:
        raise InputError(f"{out}: --skip-existing is for a batch, which has a folder as OUT")
    elif suffix in ("fbx", "blend", "gltf"):
        raise InputError(f"{out}: cannot export to .{suffix}; name a .glb, which Blender imports")
    elif suffix not in tuple(Format):
        raise InputError(
            f"{out}: cannot export to .{suffix}; name a .{', .'.join(Format)}, "
            f"or a folder by ending it with a slash ({out}/). "
            "`stage render` makes videos and pictures, and `stage clean` writes TRC"
        )
    elif kind not in (None, suffix):
        raise InputError(f"{out}: is no .{kind}, which --format asks for")
    else:
        _single(sources, path, order)


def _share(text: str) -> float:
    try:
        number = float(text.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        number = -1.0
    if not 0 <= number <= 100:
        raise InputError(f"--min-valid {text}: give a share from 0 to 1 or a percentage, as in 0.9 or 90%")
    return number / 100 if "%" in text or number > 1 else number


def _single(sources: list[str], out: Path, order: "Order") -> None:
    from stage.film import export, report
    from stage.formats.recordings import SeveralError

    try:
        written = export.export(sources, out, order)
    except SeveralError as error:
        folder, kind = out.with_suffix(""), out.suffix.lower()[1:]
        if any(folder.resolve() == Path(source).resolve() for source in sources):
            folder = out.with_name(f"{out.stem}-exports")
        batch = f"-o {folder}/" + f" --format {kind}" * (kind != "glb")
        raise InputError(f"{error}, or export each by giving a folder as OUT: {batch}") from error
    files = [str(out.with_name(name)) for name in written.files]
    print(f"Wrote {', '.join(files)} ({written.summary})")
    for entry in written.entries:
        print(f"  {report.in_words(entry)}")
    for omission in written.omissions:
        print(f"Note: {omission}")


def _validity(shares: list[float]) -> str:
    """The performers' shares of valid frames, rounded down so that 100% means all."""
    percents = sorted({int(round(100 * share, 6)) for share in shares})
    return f", {'at least ' * (len(percents) > 1)}{percents[0]}% valid" if percents else ""


def _batch(sources: list[str], folder: Path, kind: Format, order: "Order", skip: bool) -> None:
    from stage.film import batch, finding

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; a batch needs a folder")
    found, passed, reports = finding.find(sources)
    if reports:
        print(f"Passing over what was made of other recordings: {', '.join(reports)}", flush=True)
    passed = [path for path in passed if path.resolve() != folder.resolve()]
    if inner := [path.name for path in passed if path.is_dir()]:
        print(f"Passing over folders, which are searched only if named: {', '.join(inner)}", flush=True)
    if others := [path.name for path in passed if not path.is_dir()]:
        more = f" and {len(others) - 5} more" * (len(others) > 5)
        print(f"Passing over what is no recording: {', '.join(others[:5])}{more}", flush=True)
    jobs = batch.plan(found, folder, f".{kind}")
    if (existing := [job for job in jobs if job.done]) and skip:
        print(f"Passing over {len(existing)} of {len(jobs)}, whose exports exist", flush=True)
        jobs = [job for job in jobs if job not in existing]
    if stale := batch.renamed(jobs):
        print(f"Note: older, and no part of this batch: {', '.join(stale)}", flush=True)
    failures = {}
    for done, (job, outcome) in enumerate(batch.run(jobs, order), 1):
        if isinstance(outcome, StageError):
            failures[job.source] = outcome
            cause = str(outcome).removeprefix(f"{job.source}: ")
            print(f"[{done}/{len(jobs)}] {job.source}: FAILED: {cause}", file=sys.stderr, flush=True)
        else:
            valid = _validity([entry["valid"] for entry in outcome.entries])
            files = ", ".join(outcome.files[:-1] if outcome.entries else outcome.files)
            print(f"[{done}/{len(jobs)}] {job.source}: {files} ({outcome.summary}{valid})", flush=True)
            for omission in outcome.omissions:
                print(f"  Note: {omission}", flush=True)
    tally = f"Exported {len(jobs) - len(failures)} of {len(jobs)}" if jobs else "Nothing new to export"
    print(f"{tally} to {folder}", flush=True)
    if existing and not (skip or order.force):
        print("Add --skip-existing to pass over the exports that exist, or --force to redo them", flush=True)
    if failures:
        fault = (
            InputError if all(isinstance(error, InputError) for error in failures.values()) else StageError
        )
        raise fault(f"{len(failures)} of {len(jobs)} could not be exported: {', '.join(sorted(failures))}")
