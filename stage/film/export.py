"""One export: its files and its report, which appear together or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.base.writes import check_output
from stage.film import finding, omissions, points, report
from stage.film.acts import Act
from stage.film.delivery import whole_files
from stage.film.opening import open_together
from stage.film.performances import Motion, perform
from stage.film.ranges import Range, Span
from stage.film.rates import usual_rate
from stage.formats.bvh_writing import write_bvh
from stage.formats.glb import write_glb, write_vrma
from stage.formats.mocap import is_marker_file, read_markers, write_c3d
from stage.formats.take.convert import write_take
from stage.motion.joints import MAX_BODIES
from stage.motion.recording import Marks, Recorded
from stage.show.setup import Setup
from stage.sources.floor import floor_of

_EVENLY_CLOCKED = (".bvh", ".c3d")


@dataclass(frozen=True)
class Order:
    """What is wanted of every source."""

    setup: Setup = field(default_factory=Setup)
    motion: Motion = "clean"
    fps: Fraction | None = None
    part: Range = field(default_factory=Range)
    performers: tuple[int, ...] = ()
    """Slots, from 1; none for everyone."""
    min_valid: float = 0.0
    force: bool = False


class Written(NamedTuple):
    files: list[str]
    """Their names, the report last."""
    summary: str
    entries: list[report.Entry]
    omissions: Sequence[str] = ()
    """What was repaired in reading the source, and what of it the export lacks unasked."""


def export(sources: Sequence[str], out: Path, order: Order) -> Written:
    """Export the sources, as one cast, in the format that the suffix of `out` names."""
    inputs = [*finding.inputs(sources), *order.setup.files]
    check(inputs, out, order)
    with whole_files(out, order.force, inputs=inputs) as drafts:
        written = draft(sources, drafts / out.name, order)
    return with_leftovers(written, out)


def with_leftovers(written: Written, out: Path) -> Written:
    """With a note of the files of an earlier export to `out`, with another cast, that are still there."""
    earlier = (out, *(_own_file(out, slot) for slot in range(1, MAX_BODIES + 1)))
    left = ", ".join(path.name for path in earlier if path.name not in written.files and path.exists())
    if not left or out.suffix.lower() not in (".bvh", ".vrma"):
        return written
    return written._replace(omissions=[*written.omissions, f"older, and no part of this export: {left}"])


def _own_file(out: Path, slot: int) -> Path:
    return out.with_stem(f"{out.stem}-performer{slot}")


def check(inputs: Sequence[str], out: Path, order: Order) -> None:
    """Refuse what can be refused before any work."""
    check_output(out, order.force, inputs)
    if out.suffix.lower() != ".take":
        check_output(report.beside(out), order.force)
    elif order.fps or order.performers or order.part[:2] != (None, None):
        raise InputError(
            f"{out}: a take is always whole and raw; leave out --fps, --from, --to and --performer"
        )


def draft(sources: Sequence[str], path: Path, order: Order) -> Written:
    """Write the files straight into the folder of `path`."""
    kind, name = path.suffix.lower(), " + ".join(sources)
    if kind == ".c3d" and len(sources) == 1 and is_marker_file(Path(name)):
        return _markers(name, path, order)
    recording = open_together(sources, order.setup.settings)
    span = order.part.span(name, recording.times, recording.marks)
    if kind == ".take":
        if order.min_valid:
            _judged(recording, name, order, None, span)
        write_take(
            path, recording, " + ".join(Path(source).name for source in sources), floor_of(recording)[0]
        )
        summary = f"{len(recording)} frames, {recording.seconds:.1f} s, raw motion"
        return Written([path.name], summary, [], omissions.disregarded(order.setup))

    even = order.motion != "raw" or kind in _EVENLY_CLOCKED
    fps = order.fps or (usual_rate(recording.times) if even else None)
    acts, entries, notes = _judged(recording, name, order, fps, span)
    for entry, file in zip(entries, _write(path, acts, fps), strict=True):
        entry["file"] = file.name
    notes += omissions.marks(recording, order.part) + omissions.mirroring(recording, order.setup)
    notes += omissions.cleaned_again(recording, order.motion) + omissions.unseen_legs(acts)
    notes += omissions.vanishings(recording, acts, span[0], span)
    notes += omissions.avatars(act.performance.rig for act in acts)
    notes += omissions.undealt(order.setup.avatars, [act.slot for act in acts])
    notes += omissions.ntsc_in_blender(fps) if kind == ".glb" else []
    notes[:0] = recording.notes
    about = report.about(sources, order.motion, fps, span, len(acts[0].status), notes)
    holds = counted(len(acts), "performer")
    return _reported(path, about, entries, holds)._replace(omissions=notes)


def _judged(
    recording: Recorded, name: str, order: Order, fps: Fraction | None, span: Span
) -> tuple[list[Act], list[report.Entry], list[str]]:
    """The chosen performers, if they are good enough, their entries in the report, and who is left out."""
    acts = perform(recording, order.setup, order.motion, fps, span)
    when = omissions.when(recording, span)
    marks = "".join(f"; {note}" for note in omissions.marks(recording, order.part))
    if not acts:
        uncast = f"no body in it gets an avatar{when}; `stage validate` says why"
        raise InputError(f"{name}: {next(iter(omissions.nobody(recording, span)), uncast)}{marks}")
    slots = [act.slot for act in acts]
    if missing := [slot for slot in order.performers if slot not in slots]:
        raise InputError(f"{name}: has no performer {missing[0]}{when}, only {', '.join(map(str, slots))}")
    acts = [act for act in acts if act.slot in (order.performers or slots)]
    report.require([(report.of_act(act), report.causes(act)) for act in acts], order.min_valid, name, marks)
    shown = [act for act in acts if act.performance.visible.any()]
    notes = omissions.unusable(recording, acts, span)
    if not shown or (notes and order.performers):
        raise InputError(f"{name}: {'; '.join(notes)}; `stage review` shows them{marks}")
    if not order.performers:
        notes += omissions.uncast(recording, acts, span)
    return shown, [report.of_act(act) for act in shown], notes


def _write(path: Path, acts: list[Act], fps: Fraction | None) -> list[Path]:
    """Gives the file that holds each act."""
    own = [_own_file(path, act.slot) for act in acts] if len(acts) > 1 else [path]
    match path.suffix.lower():
        case ".bvh" if fps:
            for file, act in zip(own, acts, strict=True):
                write_bvh(file, act.performance, fps)
            return own
        case ".vrma":
            for file, act in zip(own, acts, strict=True):
                write_vrma(file, act.performance)
            return own
        case ".c3d" if fps:
            write_c3d(path, points.joints_of(acts, fps))
        case _:
            write_glb(path, [act.performance for act in acts])
    return [path] * len(acts)


def _markers(source: str, path: Path, order: Order) -> Written:
    if order.performers:
        raise InputError(
            f"{source}: a marker file is written back with all its points; leave out --performer"
        )
    markers = read_markers(Path(source))
    span = order.part.span(source, markers.times, Marks())
    markers, status = points.prepared(markers, order.motion != "raw", span, order.fps)
    entry = report.of_markers(markers.labels, status, markers.times) | {"file": path.name}
    report.require([(entry, "the other samples were lost, or had to be mended")], order.min_valid, source)
    write_c3d(path, markers)
    motion = "raw" if order.motion == "raw" else "clean"
    notes = [*markers.notes, *omissions.disregarded(order.setup)]
    about = report.about([source], motion, markers.rate, span, len(markers), notes)
    return _reported(path, about, [entry], f"{len(markers.labels)} points")._replace(omissions=notes)


def _reported(path: Path, about: report.Entry, entries: list[report.Entry], holds: str) -> Written:
    entries = [{"name": entry["name"], "file": entry["file"]} | entry for entry in entries]
    report.write(report.beside(path), about | {"performers": entries})
    files = [*dict.fromkeys(entry["file"] for entry in entries), report.beside(path).name]
    rate = f" at {about['fps']:.5g} fps" if about["fps"] else ""
    return Written(
        files, f"{holds}, {about['to'] - about['from']:.1f} s{rate}, {about['motion']} motion", entries
    )
