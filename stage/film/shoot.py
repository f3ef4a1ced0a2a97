"""Renders a recording offscreen, frame by frame and however long it takes."""

import math
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from stage.base.errors import InputError
from stage.base.progress import progress
from stage.base.wording import counted
from stage.base.writes import check_output
from stage.film import finding, omissions, video
from stage.film.opening import open_together
from stage.film.performances import Motion
from stage.film.playback import live_views, performed_views
from stage.film.ranges import Range
from stage.film.rates import even_clock
from stage.motion.recording import Marks
from stage.render.picture import Picture
from stage.rig.rig import Rig
from stage.show.engine import Engine
from stage.show.setup import Setup


@dataclass(frozen=True)
class Shot:
    setup: Setup = field(default_factory=Setup)
    motion: Motion = "live"
    fps: Fraction = Fraction(30)
    part: Range = field(default_factory=Range)
    seconds: float | None = None
    """The longest that it may last."""
    alpha: bool = False
    performers: tuple[int, ...] = ()
    """The slots that are drawn, from 1; none for all."""


def shoot(sources: Sequence[str], out: Path, shot: Shot, force: bool = False) -> tuple[int, list[str]]:
    """Write a video, frames or a still, by the name of `out`.

    A still is taken at the start of the range if that is given, or else in its middle. Returns the number
    of pictures, and notes of what was repaired or is left out.
    """
    frames = _checked(out, force, [*finding.inputs(sources), *shot.setup.files])
    still = not frames and out.suffix.lower() == ".png"
    recording = open_together(sources, shot.setup.settings)
    span = shot.part.span(" + ".join(sources), recording.times, recording.marks)
    notes = [] if still else omissions.marks(recording, shot.part, shot.seconds or math.inf)
    notes += [] if shot.setup.show.path else omissions.show(recording)
    notes += omissions.mirroring(recording, shot.setup) + omissions.cleaned_again(recording, shot.motion)
    times = even_clock(span, shot.fps)
    if still:
        end = min(span[1], span[0] + (shot.seconds or math.inf))
        times = np.array([(span[0] + end) / 2 if shot.part.start is None else span[0]])
        if shot.part.start is None and span != shot.part.span("", recording.times, Marks()):
            notes.append(f"the take's marks put this still at {times[0]:.2f} s; --whole disregards them")
        if shot.part.end is not None or shot.seconds or shot.fps != Shot.fps or "#" in out.stem:
            frames_name = out.with_stem(f"{out.stem.replace('#', '').rstrip('_')}_####").name
            notes.append(f"this is one still, at {times[0]:.2f} s; for every frame, name {frames_name}")
    elif shot.seconds is not None:
        times = times[: max(1, math.ceil(shot.seconds * shot.fps - 1e-3))]
    notes += omissions.nobody(recording, (times[0], times[-1]))

    # With no GPU the high tier takes several times as long, which a still or a compositor's layer is worth.
    quality = "high" if still or shot.alpha else "auto"
    setup = replace(shot.setup, changes={"picture.quality": quality, **shot.setup.changes})
    with Engine(recording, setup) as engine, closing(_pictures(engine, times, shot, notes)) as pictures:
        if frames:
            if removed := frames.write(pictures, len(times), force):
                notes.append(f"removed {counted(removed, 'later frame')} of the sequence that this replaces")
        elif still:
            video.write_still(out, next(pictures), force)
        else:
            video.write_video(out, pictures, engine.settings.picture.size, shot.fps, shot.alpha, force)
    return len(times), [*recording.notes, *notes]


def _checked(out: Path, force: bool, inputs: Sequence[str]) -> video.Frames | None:
    """Refuse an output that cannot be written. Gives the sequence, if it names one."""
    suffix = out.suffix.lower()
    if suffix in (*video.VIDEO_SUFFIXES, ".png") and not video.Frames.is_pattern(out):
        check_output(out, force, inputs)
        return None
    if suffix not in ("", ".png") and not out.is_dir():
        kinds = ", ".join(video.VIDEO_SUFFIXES)
        raise InputError(
            f"{out}: cannot render to {suffix}; name a video ({kinds}), a .png, or a folder for frames"
            + ". `stage export` writes that" * (suffix in (".glb", ".bvh", ".vrma", ".c3d", ".take"))
        )
    frames = video.Frames(out, inputs)
    frames.check(1, force)
    return frames


def _pictures(
    engine: Engine, times: np.ndarray, shot: Shot, notes: list[str]
) -> Generator[np.ndarray, None, None]:
    with Picture(engine.settings.picture, offscreen=True, alpha=shot.alpha) as picture:
        engine.company.only = shot.performers
        if shot.motion == "live":
            views = live_views(times, engine, notes)
        else:
            views = performed_views(times, shot.fps, engine, shot.setup, shot.motion, notes)
        unseen, worn = set(shot.performers), dict[Rig, None]()
        for number, view in enumerate(progress(views, len(times), "Rendering"), 1):
            seen = {slot: one.rig for slot, one in enumerate(view.figures, 1) if one.pose and one.show_model}
            unseen, worn = unseen - seen.keys(), worn | dict.fromkeys(seen.values())
            if number == len(times):
                notes += omissions.avatars(worn) + omissions.undealt(shot.setup.avatars, shot.performers)
                notes += [f"Performer {slot} is in none of the pictures" for slot in sorted(unseen)]
            picture.draw(view)
            yield picture.pixels()
