"""The film's motion: each performer cleaned, put on the film's clock, and posed with hindsight."""

import math
from fractions import Fraction

import numpy as np

from stage.base.progress import progress
from stage.base.settings import PoseSettings
from stage.film.acts import Act
from stage.film.casting import labelled_engine
from stage.film.hindsight.solver import solve_stay
from stage.film.hindsight.timeline import Timeline
from stage.film.mending import Mended, mend
from stage.film.ranges import Span, frames_within
from stage.film.rates import even_clock, usual_rate
from stage.film.sightings import Sighting, watch
from stage.filters.clean.recipe import Recipe
from stage.filters.clean.resampling import resample
from stage.motion import rotations
from stage.motion.recording import Recorded
from stage.motion.runs import runs, seen
from stage.motion.vectors import unit
from stage.show.setup import Setup

_SLOWEST_SOLVE = 23
"""Frames a second. A slower film is solved at a multiple of its rate, so that no footfall is missed."""


def clean_acts(recording: Recorded, setup: Setup, fps: Fraction, span: Span) -> list[Act]:
    rate, times = float(usual_rate(recording.times)), even_clock(span, fps) - span[0]
    with labelled_engine(recording, setup) as engine:
        stays, _, rigs = watch(engine, span)
        validator, settings = engine.mapper.screening.validator, engine.settings.pose
    acts, counts = [], frames_within(recording, span)
    for slot in sorted({stay.slot for stay in stays}):
        ids = _ids([stay for stay in stays if stay.slot == slot], span, counts)
        acts.append(Act.absent(slot, rigs[slot - 1], times)._replace(ids=ids))
    # Each stay is let go of once it is mended, so that the acts take the sightings' place in memory.
    for slot in progress([stay.slot for stay in stays], len(stays), "Cleaning"):
        act = next(act for act in acts if act.slot == slot)
        _play(
            mend(stays.pop(0), rate, Recipe(), validator),
            rate,
            act,
            (span[0], recording.seconds),
            fps,
            settings,
        )
    for act in acts:
        act.hold()
    return acts


def _ids(stays: list[Sighting], span: Span, counts: dict[str, int]) -> tuple[str, ...]:
    """The tracking ids that have one slot in the span. If that lies within a bridged gap, those around it."""
    stays = [stay for stay in stays if stay.times[0] <= span[1] and stay.times[-1] >= span[0]] or stays
    ids = tuple(dict.fromkeys(body for stay in stays for body in stay.ids))
    return tuple(body for body in ids if counts[body]) or ids


def _play(mended: Mended, rate: float, act: Act, rest: Span, fps: Fraction, settings: PoseSettings) -> None:
    """Fill in the part of an act that one stay covers. `rest` is the recording from the act's time 0."""
    start, ending = rest
    performance, times = act.performance, act.performance.times
    joints, began = mended.history.result, mended.history.times[0]
    # The rig has lengths of its own, and ankles are truest before the bones are made constant.
    smoothed = next(step.positions for step in mended.history.steps if step.name == "lowpass")
    frames = np.rint((times + start - began) * rate).astype(int)
    covered = (frames >= 0) & (frames < len(joints))
    act.status[covered], act.causes[covered] = mended.status[frames[covered]], mended.causes[frames[covered]]

    each = math.ceil(_SLOWEST_SOLVE / fps)
    pace = float(fps * each)
    for first, end in runs(seen(joints[:, 0])):
        # The last key may lie up to half a frame of each clock after the recording's last sample.
        late = 0.5 + 0.5 * rate / float(fps) * (began + end / rate > ending)
        bounds = (began - start + np.array([first - 0.5, end - 1 + late]) / rate) * pace
        ticks = np.arange(math.ceil(bounds[0]), math.floor(bounds[1]) + 1)
        wanted = np.flatnonzero((ticks % each == 0) & (ticks >= 0) & (ticks // each < len(times)))
        if not len(wanted):
            continue
        keys = ticks[wanted] // each
        places = (ticks / pace + start - began) * rate - first
        near = first + np.clip(np.rint(places).astype(int), 0, end - first - 1)
        turns = mended.rotations[near]
        if mended.precise:
            turns = unit(resample(rotations.continuous(mended.rotations[first:end]), places))
        timeline, path = Timeline(len(ticks), pace, mended.precise), resample(smoothed[first:end], places)
        body = path, turns, mended.states[near], mended.hands[near]
        for batch, pose in solve_stay(performance.rig, timeline, *body, settings, wanted):
            performance.show(keys[batch], pose)
        act.status[keys], act.causes[keys] = mended.status[near[wanted]], mended.causes[near[wanted]]
        act.joints[keys] = resample(joints[first:end], places[wanted])
