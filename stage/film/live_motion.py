"""Live and raw motion: the recording played through the chain, and each slot's poses gathered."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from stage.base.progress import progress
from stage.film.acts import Act, Cause, Status
from stage.film.casting import first_slots, labelled_engine
from stage.film.rates import neighbours
from stage.motion import rotations
from stage.motion.frames import Frame
from stage.motion.joints import MAX_BODIES
from stage.motion.recording import Recorded
from stage.motion.runs import runs
from stage.rig.rig import Rig
from stage.show.engine import Engine
from stage.show.setup import Setup

_RAW = {"gate.mode": "off", "smoothing.filter": "none", "pose.plant_feet": False}
_SHORTEST_ABSENCE = 2.0
"""Seconds. A glTF cannot fade, so an avatar that the gate hid for less keeps its pose rather than blink."""
_KEYS_AT_ONCE = 128


def live_acts(recording: Recorded, setup: Setup, clock: np.ndarray, start: float, raw: bool) -> list[Act]:
    """The acts at the recording's times `clock`. Their own time 0 is its `start`."""
    before, after, _ = neighbours(recording.times, clock)
    slots = None
    if raw and len(recording.appearances) > 1:  # only with the gate on is a newcomer watched a while
        with labelled_engine(recording, setup) as gated:
            slots = first_slots(gated)
    played = replace(setup, changes={**setup.changes, **_RAW}) if raw else setup

    def gather(rigs: Sequence[Rig]) -> _Gathering:
        with Engine(recording, played, labelled=True) if raw else labelled_engine(recording, setup) as engine:
            if slots is not None:
                engine.mapper.screening.casting.foreknown = slots
            gathering = _Gathering(engine, before[0], after[-1] + 1)
            gathering.play(rigs, Status.dropped if raw else Status.repaired)
        return gathering

    gathering = gather(())
    if gathering.changed_avatars:
        # A pose fits only the rig that it was solved for.
        rigs = gathering.rigs
        del gathering
        gathering = gather(rigs)
    return [_on_clock(act, clock, start) for act in gathering.acts()]


class _Gathering:
    """What each slot did over some of the recording's own frames."""

    def __init__(self, engine: Engine, first: int, end: int) -> None:
        self._engine, self._first, self._end = engine, first, end
        times = engine.recording.times[first:end]
        self._acts = [Act.absent(slot, rig, times) for slot, rig in enumerate(self.rigs, 1)]
        self._ids: list[dict[str, None]] = [{} for _ in range(MAX_BODIES)]
        self._tracked = np.zeros((MAX_BODIES, len(times)), bool)
        self._posed: set[tuple[int, Rig]] = set()

    @property
    def rigs(self) -> list[Rig]:
        return [controller.rig for controller in self._engine.mapper.controllers]

    @property
    def changed_avatars(self) -> bool:
        return not self._posed <= set(enumerate(self.rigs))

    def play(self, rigs: Sequence[Rig], faulty: Status) -> None:
        """Any `rigs` are worn whatever the take says. A faulty frame that is shown counts as `faulty`."""
        mapper, frames = self._engine.mapper, progress(self._engine.play(pose=False), self._end, "Solving")
        for index, frame in zip(range(self._end), frames, strict=False):
            for controller, rig in zip(mapper.controllers, rigs, strict=False):
                controller.set_avatar(rig)
            mapper.pose(frame)
            if index >= self._first:
                self._note(index - self._first, frame, faulty)

    def acts(self) -> Iterator[Act]:
        """Each is let go of as it is given."""
        for ids, tracked, rig in zip(self._ids, self._tracked, self.rigs, strict=True):
            act = self._acts.pop(0)
            act.hold()
            times, visible = act.performance.times, act.performance.visible
            for start, end in runs(~visible) if visible.any() else ():
                blink = tracked[start:end].all() and times[end - 1] - times[start] < _SHORTEST_ABSENCE
                visible[start:end] = blink
            if visible.any() or tracked.any():
                yield act._replace(ids=tuple(ids), performance=act.performance._replace(rig=rig))

    def _note(self, key: int, frame: Frame, faulty: Status) -> None:
        mapper = self._engine.mapper
        assert mapper.judgement is not None
        for slot, (act, controller) in enumerate(zip(self._acts, mapper.controllers, strict=True)):
            if (row := mapper.screening.rows[slot]) is not None:
                self._tracked[slot, key], act.status[key] = True, Status.dropped
                act.causes[key] = Cause.gated if mapper.judgement.valid[row] else Cause.rejected
                self._ids[slot][frame.ids[row]] = None
            if controller.pose is not None:
                act.performance.show(key, controller.pose)
                act.joints[key] = controller.joints
                act.status[key] = Status.valid if row is not None and mapper.judgement.valid[row] else faulty
                self._posed.add((slot, controller.rig))


def _on_clock(act: Act, clock: np.ndarray, start: float) -> Act:
    own = act.performance
    if np.array_equal(own.times, clock):
        return act._replace(performance=own._replace(times=np.maximum(clock - start, 0)))
    before, after, share = neighbours(own.times, clock)
    near = np.where(share < 0.5, before, after)
    # Nobody glides from where they left to where they come back.
    before, after = np.where(own.visible[before] & own.visible[after], [before, after], near)
    share = share.astype(np.float32)[:, None, None]
    turns = own.turns[before]
    for first in range(0, len(clock), _KEYS_AT_ONCE):
        keys = slice(first, first + _KEYS_AT_ONCE)
        turns[keys] = rotations.blend(turns[keys], own.turns[after[keys]], share[keys])
    hips, joints = (v[before] + (v[after] - v[before]) * share for v in (own.hips[:, None], act.joints))
    performance = own._replace(times=clock - start, turns=turns, hips=hips[:, 0], visible=own.visible[near])
    return Act(act.slot, act.ids, performance, joints, act.status[near], act.causes[near])
