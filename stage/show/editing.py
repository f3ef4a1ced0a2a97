"""Saves the operator's changes to the show file, and reloads it, away from the render loop."""

import json
import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from stage.base.errors import InputError, StageError
from stage.base.logs import LOG
from stage.base.settings import Settings
from stage.show import commands, journal
from stage.show.cues.director import Director
from stage.show.file.loading import Show, load_show
from stage.show.file.saving import save_changes

if TYPE_CHECKING:
    from stage.show.engine import Engine


class Editing:
    def __init__(self, engine: "Engine") -> None:
        self.prepare: Callable[[Director], None] = lambda director: None
        """Further slow work on a reloaded show, such as the renderer's."""
        self.settings: dict[str, Any] = {}
        self.avatars: dict[int, str] = {}
        """What the operator has changed and not saved: settings by name, and avatars by slot from 0."""
        self.cast: dict[int, str] = {}
        """The avatars that the operator has chosen, saved or not. They stand in for the roles' own."""
        self.filed_avatars, self.filed_settings = _avatars_of(engine.show), _settings_of(engine.show)
        """What the file said when it was read, with what has been saved since: any other is an edit."""
        self._engine = engine
        self._done: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._thread: threading.Thread | None = None

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def choose(self, slot: int, avatar: str) -> None:
        """The operator's avatar for a slot, from 0, which no earlier jump or cue is to undo."""
        self.avatars[slot] = self.cast[slot] = avatar
        self._engine.director.dressings.pop(slot, None)

    def save(self) -> None:
        path, wardrobe = self._engine.show.path, self._engine.company.wardrobe
        settings, avatars = dict(self.settings), dict(self.avatars)
        sources = {slot: wardrobe.source(name) for slot, name in avatars.items()}
        cast = [wardrobe.source(slot.avatar) for slot in self._engine.company.slots]

        roles = [role.name for role in self._engine.show.tables.role]

        def saved() -> None:
            self.settings = {key: value for key, value in self.settings.items() if settings.get(key) != value}
            self.avatars = {slot: name for slot, name in self.avatars.items() if avatars.get(slot) != name}
            added = {slot: cast[slot] for slot in range(max(avatars, default=0))}
            self.filed_avatars = added | self.filed_avatars | sources
            self.filed_settings |= _plain(settings)
            LOG.info("Saved the changes to %s", path)
            self._mention_cues(avatars)

        def work() -> Callable[[], None]:
            assert path
            save_changes(path, settings, sources, cast, roles)
            return saved

        self._start(work, "The show was not saved")

    def reload(self) -> None:
        path, house = self._engine.show.path, self._engine.director.looks.camera.house

        def work() -> Callable[[], None]:
            assert path
            director = Director(load_show(path), house)
            self.prepare(director)
            return lambda: self._take_over(director)

        self._start(work, "The show was not reloaded, and runs on as it was")

    def finish(self, wait: bool = False) -> None:
        """Bring in the result of a job that has ended."""
        if self._thread and (wait or not self._done.empty()):
            self._thread = None
            self._done.get()()

    def recast(self, roles: Sequence[str]) -> None:
        """Fit the operator's avatars to a show that has been read again and restored. It had these roles."""
        company, director = self._engine.company, self._engine.director
        self._follow_roles(roles)
        filed, self.filed_avatars = self.filed_avatars, _avatars_of(director.show)
        for slot, name in list(self.cast.items()):
            worn, own = company.slots[slot], self.filed_avatars.get(slot)
            if filed.get(slot) != own:
                del self.cast[slot]
                if self.avatars.pop(slot, None) and company.wardrobe.source(name) != own:
                    LOG.warning(
                        "Slot %d: the show file's new avatar replaces your choice of %s", slot + 1, name
                    )
            elif name in (worn.avatar, worn.loading) and director.dressings.get(
                slot
            ) != director.show.own_avatar(slot):
                director.dressings.pop(slot, None)  # it was chosen after the cue that would change it

    def resettle(self) -> None:
        """Drop the operator's settings that have since been edited in the file, which has been read again."""
        filed, self.filed_settings = self.filed_settings, _settings_of(self._engine.show)
        for key, value in list(self.settings.items()):
            if filed.get(key) != self.filed_settings.get(key):
                del self.settings[key]
                if _plain(value) != self.filed_settings.get(key):
                    LOG.warning("%s: the show file's new value replaces your %s", key, value)

    def _mention_cues(self, avatars: dict[int, str]) -> None:
        director = self._engine.director
        for slot, name in avatars.items():
            for cue in director.sequence.cues:
                if any(one.avatar and slot in director.looks.slots(one.name) for one in cue.role):
                    LOG.warning(
                        "Slot %d now opens as %s; cue %s still changes it", slot + 1, name, cue.number
                    )
                    break

    def _start(self, work: Callable[[], Callable[[], None]], failure: str) -> None:
        if self._engine.show.path is None:
            raise InputError("there is no show file; start with: stage run SHOW.toml")
        if self.busy:
            raise InputError("the show file is still being saved or loaded")

        def run() -> None:
            try:
                self._done.put(work())
            except Exception as error:  # whatever the file does to its reader, the show goes on
                cause = str(error) if isinstance(error, StageError) else repr(error)
                self._done.put(lambda: LOG.error("%s: %s", failure, cause))

        self._thread = threading.Thread(target=run, daemon=True)
        self._thread.start()

    def _take_over(self, director: Director) -> None:
        engine, old = self._engine, self._engine.director
        director.succeed(old, engine.settings)
        engine.setup, engine.director = replace(engine.setup, show=director.show), director
        journal.note_cue_list(engine)
        self.resettle()
        self.recast([role.name for role in old.show.tables.role])
        for source, rig in director.show.rigs.items():
            engine.company.wardrobe.load(source, rig)
        self._settle(old.show)
        LOG.info("Reloaded %s", director.show.path)

    def _follow_roles(self, roles: Sequence[str]) -> None:
        """A chosen avatar goes with its role, if that is now in another slot."""
        now = {role.name.casefold(): slot for slot, role in enumerate(self._engine.show.tables.role)}
        moves = {slot: now.get(name.casefold(), slot) for slot, name in enumerate(roles)}
        if moves := {slot: to for slot, to in moves.items() if to != slot}:
            LOG.warning("Roles have changed slots, and performers have not: swap them to follow")
            self.avatars, self.cast, self.filed_avatars = (
                {slot: name for slot, name in own.items() if slot not in (*moves, *moves.values())}
                | {to: own[slot] for slot, to in moves.items() if slot in own}
                for own in (self.avatars, self.cast, self.filed_avatars)
            )

    def _settle(self, old: Show) -> None:
        """Put the new show's settings in place of the old one's, under the user's and the operator's."""
        engine, defaults = self._engine, Settings.load().flat()
        changes = {key: defaults[key] for key in old.changes}
        changes |= {**engine.show.changes, **engine.setup.changes, **self.settings}
        had, engine.settings = engine.settings.flat(), engine.settings.changed(changes)
        for key, value in engine.settings.flat().items():
            if value != had[key]:
                engine.recorder.note(commands.Set(key=key, value=value).model_dump())


def _avatars_of(show: Show) -> dict[int, str]:
    return {slot: os.path.normpath(show.avatars[role.avatar]) for slot, role in enumerate(show.tables.role)}


def _settings_of(show: Show) -> dict[str, Any]:
    return {key: _plain(value) for key, value in show.changes.items()}


def _plain(value: Any) -> Any:
    """As JSON gives it back."""
    return json.loads(json.dumps(value))
