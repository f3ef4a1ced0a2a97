"""Calls the show: gives the GOs that need no operator, and passes on what the cues ask of the engine."""

import contextlib
from typing import TYPE_CHECKING

from stage.base.errors import InputError
from stage.base.logs import LOG
from stage.show import commands
from stage.show.cues.revision import Outline

if TYPE_CHECKING:
    from stage.show.engine import Engine


class Caller:
    """Its GOs are commands like the operator's, so a take holds them. While one that is `cued` replays, it
    therefore gives none."""

    def __init__(self, engine: "Engine", cued: bool) -> None:
        self.records = False
        """Whether cues start and stop takes: in a live show, but not in a film of one."""
        self.dressed: set[int] = set()
        """Slots, from 0, that a replayed take has dressed for the next frame. It knows better than a cue."""
        self.night: Outline | None = None
        """The cue list with which a replayed take was made, if it says."""
        self._engine, self.cued = engine, cued
        self._moment: float | None = None
        self._gestured = False

    def call(self, time: float, moment: float) -> None:
        """Before the frame at this `time` of the show, and `moment` of its source."""
        engine, director = self._engine, self._engine.director
        untouched = not (director.history or director.sequence.standby)
        begins = untouched if self._moment is None else moment < self._moment
        self._moment = moment
        with contextlib.suppress(InputError):
            if engine.show.tables.autostart and begins and not self.cued:
                engine.apply(commands.Jump())
                engine.apply(commands.Go())
            elif self._gestured:
                LOG.info("A gesture gives the GO")
                engine.apply(commands.Go())
        director.advance(time, engine.company.figures())
        while director.dressings:
            slot, source = director.dressings.popitem()
            if slot not in self.dressed:
                self._dress(slot, source)
        self.dressed.clear()
        recordings, director.recordings = director.recordings, []
        for on in recordings:
            if self.records and not self.cued:
                engine.apply(commands.Record(on=on))

    def watch(self) -> None:
        """Between the gate and the pose."""
        director, screening = self._engine.director, self._engine.mapper.screening
        mirror = self._engine.settings.sensor.mirror
        self._gestured = not self.cued and director.gestured(screening.gate, screening.seconds, mirror)
        director.grip_props(screening.gate)

    def _dress(self, slot: int, source: str) -> None:
        """The operator's avatar for a slot, or else one that the user dealt it, stands in for its role's."""
        engine, company = self._engine, self._engine.company
        dealt = engine.setup.avatars
        if source == engine.show.own_avatar(slot):
            if chosen := engine.overrides.cast.get(slot):
                if company.slots[slot].loading == chosen:
                    return
                source = company.wardrobe.source(chosen)
            elif dealt:
                source = dealt[slot % len(dealt)]
        company.dress(slot + 1, company.wardrobe.load(source))
