"""A recording's show, seen on a clock of our choosing."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from stage.base.settings import GateSettings
from stage.film import omissions
from stage.film.performances import Motion, perform
from stage.show.engine import Engine
from stage.show.setup import Setup
from stage.show.view import Figure, View, between


def views_at(times: Iterable[float], engine: Engine) -> Iterator[View]:
    """The view at each of some rising times. Every frame before a time is played, as it would be live."""
    frames = engine.play()
    earlier = later = engine.view()
    began = ended = -1.0
    for time in times:
        while ended < time - 1e-9 and (frame := next(frames, None)):
            earlier, later, began, ended = later, engine.view(), ended, frame.time
        yield between(earlier, later, (time - began) / (ended - began))


def live_views(times: np.ndarray, engine: Engine, notes: list[str]) -> Iterator[View]:
    """As `views_at`. Whoever is in none of them is added to `notes`, before the last is given."""
    attendance = omissions.Attendance()
    for number, view in enumerate(views_at(times.tolist(), engine), 1):
        attendance.note(engine)
        if number == len(times):
            notes += attendance.left_out(engine.recording, (times[0], times[-1]))
        yield view


def performed_views(
    times: np.ndarray, fps: Fraction, engine: Engine, setup: Setup, motion: Motion, notes: list[str]
) -> Iterator[View]:
    """The views of what an export would hold, at times that are `fps` a second. Clean motion fades.

    `engine` gives the recording and the settings. It is played only for the sake of a show's cues.
    Whoever is left out is added to `notes`.
    """
    settings, length = engine.settings, engine.recording.seconds
    # Begin and end far enough outside the shot to see every fade that reaches into it.
    reach = math.ceil(max(settings.gate.fade_in, settings.gate.fade_out) * fps) + 1
    lead = min(reach, int(times[0] * fps))
    span = max(times[0] - lead / fps, 0.0), min(times[-1] + reach / fps, length)
    acts = perform(engine.recording, setup, motion, fps, span)
    for omitted in (omissions.unusable, omissions.uncast):
        notes += omitted(engine.recording, acts, (times[0], times[-1]))
    notes += omissions.vanishings(engine.recording, acts, span[0], (times[0], times[-1]))
    acts = [act for act in acts if act.performance.visible.any()]
    shown = [act.performance.visible for act in acts]
    opacities = [_faded(visible, fps, settings.gate) if motion == "clean" else visible for visible in shown]
    if any(role.avatar for cue in engine.show.tables.cue for role in cue.role):
        notes.append(f"in {motion} motion nobody changes avatar at a cue; they do with --motion live")
    cued = views_at(times.tolist() if engine.show.path else [], engine)
    for number in range(lead, lead + len(times)):
        next(cued, None)
        figures = [Figure(controller.rig) for controller in engine.mapper.controllers]
        for act, opacity in zip(acts, opacities, strict=True):
            key = min(number, len(opacity) - 1)
            figures[act.slot - 1] = Figure(
                act.performance.rig,
                act.performance.pose(key),
                float(opacity[key]),
                act.joints[key],
                show_skeleton=settings.picture.skeletons,
            )
        yield engine.director.view(engine.company.drawn(figures), settings.picture.slot_numbers)


def _faded(visible: np.ndarray, fps: Fraction, gate: GateSettings) -> np.ndarray:
    """Opacity that rises after each entrance and falls before each exit."""
    frames = np.arange(len(visible), dtype=float)
    since = frames - np.maximum.accumulate(np.where(visible, -np.inf, frames))
    until = np.minimum.accumulate(np.where(visible, np.inf, frames)[::-1])[::-1] - frames
    return np.minimum(since / max(gate.fade_in * fps, 1), until / max(gate.fade_out * fps, 1)).clip(0, 1)
