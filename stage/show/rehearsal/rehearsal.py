"""The course of a live rehearsal: load, count down, play, score, and again."""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from stage.base.errors import InputError
from stage.base.logs import LOG
from stage.motion.joints import OPPOSITE
from stage.show import commands
from stage.show.cues.placing import mirrored
from stage.show.rehearsal.ghost import Ghost, segments
from stage.show.rehearsal.marker import Marker
from stage.show.rehearsal.prompts import prompts
from stage.show.rehearsal.reframing import holding
from stage.show.rehearsal.watching import Guide, Sighting, attempt_arrays
from stage.show.status import Choices, RehearsalState, RehearsalStatus, Result
from stage.show.view import Coaching, View
from stage.validation.tables import PART_OF_JOINT, Part

if TYPE_CHECKING:
    from stage.show.engine import Engine

_GRACE, _LONGEST_GRACE = 0.6, 2.5
"""Seconds that an attempt goes on after the ghost has finished: at the least, and for one who has not."""
_READING, _REST = 10.0, 4.0
"""Seconds for which a score is shown, and after which a loop counts down again."""
_LEAST_SEEN = 0.5
_LOADED = {"references", "principles", "mirror"}


class Rehearsal:
    """Call `observe` after each frame and `dress` on each view. With no reference, both do nothing.

    Its clock is the source's.
    """

    def __init__(self, engine: "Engine") -> None:
        self.choices = self._working = Choices()
        self.state: RehearsalState = "off"
        self._engine = engine
        self._marker: Marker | None = None
        self._guide: Guide | None = None
        self._ghost: Ghost | None = None
        self._time = self._elapsed = 0.0
        """The show's, and the seconds spent in this state."""
        self._moment = 0.0
        """Where the ghost is in the reference. It runs on past the end."""
        self._frames: list[tuple[float, np.ndarray, np.ndarray]] = []
        self._missed = self._loads = 0
        self._again = False
        self._scored_at = -math.inf
        self._scores: list[float] = []
        self._result: Result | None = None
        self._fault = ""
        self._warnings: list[str] = []

    def close(self, wait: bool = True) -> None:
        if self._marker:
            self._marker.close(wait)
        self._marker = self._guide = self._ghost = None
        self.state = "off"

    def obey(self, command: commands.Rehearse | commands.Attempt) -> None:
        if isinstance(command, commands.Rehearse):
            self._choose(command.model_dump(exclude={"do"}, exclude_none=True))
        elif not command.on:
            self._again = False
            if self.attempting:
                self._enter("ready")
        elif self.state == "off":
            raise InputError("there is no reference to rehearse with; add one on the Rehearsal tab")
        elif self.state == "loading":
            raise InputError("the reference is still loading; start the attempt when its ghost appears")
        else:
            self._enter("countdown")

    @property
    def attempting(self) -> bool:
        return self.state in ("countdown", "playing") or (self._again and self.choices.loop)

    def observe(self) -> None:
        if self._marker is None:
            return
        if answer := self._marker.answer():
            self._hear(*answer)
        time = self._engine.frame.time
        seconds, self._time = min(max(time - self._time, 0), 0.5), time
        if self._guide and self._ghost:
            smoothed, raw = self._performer()
            self._run(self._guide, seconds, raw)
            moment = min(self._moment, self._guide.seconds)
            self._guide.watch(smoothed, time, moment if self.state in ("countdown", "playing") else None)
            rig = self._engine.company.controllers[self.choices.slot - 1].rig
            self._ghost.advance(self._guide.joints, moment, time, rig)

    def dress(self, view: View) -> View:
        """The view with the ghost, the red bones and the words, and a camera that sees the ghost."""
        if self.state == "off":
            return view
        fresh = self.state == "ready" and 0 <= self._time - self._scored_at < _READING
        performer, figures, bones = view.figures[self.choices.slot - 1], view.figures, np.zeros(0, int)
        if self._guide and self._ghost:
            looks, ghost, outside = self._engine.director.looks, self._ghost.figure(), self._guide.outside
            settings = self._engine.settings
            if settings.sensor.mirror:
                ghost, outside = mirrored(ghost), outside[OPPOSITE]
            follow = self.state != "playing"
            figures += (self._ghost.beside(ghost, performer, looks.turn, looks.origin, follow),)
            if view.camera:
                room = self._ghost.room(performer.scale, looks.turn, settings.sensor.mirror)
                width, height = settings.picture.size
                view = replace(view, camera=holding(view.camera, room, width / height))
            if not fresh and self.state != "scoring":
                bones = np.flatnonzero(outside)
        coaching = Coaching(*prompts(self.status(), fresh), segments(performer, bones))
        return replace(view, figures=figures, coaching=coaching)

    def status(self) -> RehearsalStatus:
        status = RehearsalStatus(choices=self.choices, state=self.state, fault=self._fault, loads=self._loads)
        if guide := self._guide:
            status.names, status.length = [Path(name).name for name in guide.names], guide.seconds
            status.warnings = self._warnings
            status.attempting, status.scores, status.result = self.attempting, self._scores, self._result
            status.outside, status.broken = np.flatnonzero(guide.outside).tolist(), guide.broken
            status.dynamics, rows = guide.dynamics, self._engine.mapper.screening.rows
            if rows[self.choices.slot - 1] is None:
                status.elsewhere = [slot for slot, row in enumerate(rows, 1) if row is not None]
            if self.state == "countdown":
                status.seconds = self.choices.countdown - self._elapsed
            elif self.state == "playing":
                status.seconds = min(self._moment, guide.seconds)
                status.wanted = guide.dynamics_at(status.seconds, self.choices.speed)
        return status

    def _choose(self, changes: dict[str, Any]) -> None:
        before, self.choices = self.choices, self.choices.model_copy(update=changes)
        if self.choices.slot != before.slot:
            self._forget()
        if not self.choices.references:
            self.close(wait=False)
            self._forget()
            self._working = self.choices
        elif _LOADED & changes.keys():
            self._marker = self._marker or Marker()
            self._marker.ask(self.choices.model_dump(include=_LOADED), {})
            self._enter("loading")
        elif self._marker and self.choices.slot != before.slot and self.state != "loading":
            self._marker.withdraw()
            self._enter("ready")

    def _forget(self) -> None:
        self._scores, self._result, self._fault, self._scored_at = [], None, "", -math.inf

    def _enter(self, state: RehearsalState) -> None:
        self.state, self._elapsed, self._moment, self._again = state, 0.0, 0.0, False
        self._frames, self._missed = [], 0

    def _run(self, guide: Guide, seconds: float, seen: Sighting | None) -> None:
        self._elapsed += seconds
        if self.state == "countdown":
            if guide.dynamics is None:
                self._elapsed = 0  # it waits for a performer who has to walk to their place
            elif self._elapsed >= self.choices.countdown:
                self._enter("playing")
        elif self.state == "ready":
            self._moment = (self._moment + seconds * self.choices.speed) % (guide.seconds + 1)
            if self.attempting and self._elapsed >= _REST:
                self._enter("countdown")
        elif self.state == "playing" and seconds:
            # Frames are stamped with the ghost's clock, so slow motion is not held against the tempo.
            self._moment += seconds * self.choices.speed
            self._frames += [(self._moment, *seen)] if seen else []
            self._missed += seen is None
            over = (self._moment - guide.seconds) / self.choices.speed
            if over >= (_LONGEST_GRACE if guide.moving or guide.outside.any() else _GRACE):
                self._finish()

    def _finish(self) -> None:
        assert self._marker
        frames, missed, moment = self._frames, self._missed, self._moment
        self._enter("scoring")
        self._moment, self._again = moment, True
        if len(frames) < _LEAST_SEEN * (len(frames) + missed):
            self._hear({"fault": f"slot {self.choices.slot} was not seen for most of the attempt"}, {})
        else:
            self._marker.ask(self.choices.model_dump(include=_LOADED), attempt_arrays(frames))

    def _hear(self, answer: dict[str, Any], arrays: dict[str, np.ndarray]) -> None:
        self._fault = answer.get("fault", "")
        if self._fault:
            LOG.warning("Rehearsal: %s", self._fault)
        if self.state == "loading":
            self._take_reference(answer, arrays)
            return
        if not self._fault:
            timing = answer["timing"]
            notes = answer["notes"] + timing["notes"]
            self._result = Result(
                principles=answer["principles"],
                timing=timing["score"],
                notes=notes,
                tempo_note=answer["tempo_note"],
                rhythm=answer["rhythm"],
            )
            self._scores = [*self._scores, answer["score"]]
            marks = f"{answer['score']:.1f}, timing {answer['timing']['score']:.1f}"
            LOG.info("Attempt %d: %s", len(self._scores), "; ".join([marks, *notes[:2]]))
        if self.state == "scoring":
            again = self._again
            self._enter("ready")
            self._again, self._scored_at = again and self.choices.loop, self._time

    def _take_reference(self, answer: dict[str, Any], arrays: dict[str, np.ndarray]) -> None:
        """One that cannot be loaded leaves the last that could."""
        self._loads += 1
        if self._fault:
            self._scored_at = -math.inf  # or the picture would lay this fault on the last attempt
            self.choices = self.choices.model_copy(update=self._working.model_dump(include=_LOADED))
        else:
            # A folder or a pattern is read once: an attempt that is recorded into it must not become a model.
            self.choices = self.choices.model_copy(update={"references": answer["names"]})
            guide = Guide(answer["names"], answer["principles"], arrays)
            if not (guide.is_like(self._guide) and self.choices.principles == self._working.principles):
                self._forget()
            self._working, self._guide = self.choices, guide
            rig = self._engine.company.controllers[self.choices.slot - 1].rig
            self._ghost = Ghost(rig, self._engine.settings)
            recorder = self._engine.recorder.status()
            names = [Path(name).name for name in answer["names"]]
            growing = recorder.state == "recording" and recorder.take in names
            LOG.info("Rehearsal: ready, with %s", f"{len(names)} takes" if names[4:] else ", ".join(names))
            self._warnings = answer["warnings"] + [f"{recorder.take} was still being recorded"] * growing
            for warning in self._warnings:
                LOG.warning("Rehearsal: %s", warning)
        if self._guide:
            self._enter("ready")
        else:
            self.close(wait=False)

    def _performer(self) -> tuple[Sighting | None, Sighting | None]:
        """Smoothed as on the avatar, and as the sensor gave them less what is faulty. Never mirrored."""
        engine, slot = self._engine, self.choices.slot - 1
        avatar, screening = engine.company.controllers[slot], engine.mapper.screening
        row, judgement = screening.rows[slot], engine.mapper.judgement
        smoothed = raw = None
        if avatar.joints is not None and avatar.states is not None:
            smoothed = avatar.joints, avatar.states
        if row is not None and judgement:
            faulty = judgement.faulty_parts[row]
            if not faulty[Part.Torso]:
                raw = engine.frame.positions[row], engine.frame.states[row] * ~faulty[PART_OF_JOINT]
        return self._unmirrored(smoothed), self._unmirrored(raw)

    def _unmirrored(self, seen: Sighting | None) -> Sighting | None:
        if seen is None:
            return None
        if self._engine.settings.sensor.mirror:
            return seen[0][OPPOSITE] * [-1, 1, 1], seen[1][OPPOSITE]
        return seen[0].copy(), seen[1].copy()
