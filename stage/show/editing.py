"""Saves the operator's changes to the show file, and reloads it, away from the render loop."""

import threading
from collections.abc import Callable
from dataclasses import replace
from queue import SimpleQueue
from typing import TYPE_CHECKING

from stage.base.errors import InputError, StageError
from stage.base.logs import LOG
from stage.base.settings import Settings
from stage.show import commands, journal
from stage.show.cues.director import Director
from stage.show.file.loading import load_show
from stage.show.file.saving import save_changes
from stage.show.reordering import follow_roles, former_slots

if TYPE_CHECKING:
    from stage.show.engine import Engine


class Editing:
    def __init__(self, engine: "Engine") -> None:
        self.prepare: Callable[[Director], None] = lambda director: None
        """Further slow work on a reloaded show, such as the renderer's."""
        self._engine = engine
        self._done: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._thread: threading.Thread | None = None

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def save(self) -> None:
        path, wardrobe = self._engine.show.path, self._engine.company.wardrobe
        overrides = self._engine.overrides
        settings, avatars = overrides.lasting, dict(overrides.avatars)
        sources = {slot: wardrobe.source(name) for slot, name in avatars.items()}
        cast = [wardrobe.source(slot.avatar) for slot in self._engine.company.slots]
        roles = [role.name for role in self._engine.show.tables.role]

        def saved() -> None:
            overrides.saved(settings, avatars, cast)
            written = [
                *(f"{key} = {value}" for key, value in settings.items()),
                *(f"slot {slot + 1} as {name}" for slot, name in avatars.items()),
            ]
            LOG.info("Saved the changes to %s: %s", path, ", ".join(written) or "none")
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
        roles = [role.name for role in old.show.tables.role]
        director.succeed(old, engine.settings, former := former_slots(roles, director.show))
        engine.setup, engine.director = replace(engine.setup, show=director.show), director
        journal.note_cue_list(engine)
        self._settle()
        engine.overrides.recast(roles)
        if follow_roles(engine, former):
            journal.note_statues(engine)
        for source, rig in director.show.rigs.items():
            engine.company.wardrobe.load(source, rig)
        LOG.info("Reloaded %s", director.show.path)

    def _settle(self) -> None:
        """Put the new show's settings in place of the old one's, under the user's and the operator's."""
        engine, defaults = self._engine, Settings.load().flat()
        changes = {key: defaults[key] for key in engine.overrides.filed_settings}
        engine.overrides.resettle()
        changes |= {**engine.show.changes, **engine.setup.changes, **engine.overrides.settings}
        had, engine.settings = engine.settings.flat(), engine.settings.changed(changes)
        for key, value in engine.settings.flat().items():
            if value != had[key]:
                engine.recorder.note(commands.Set(key=key, value=value).model_dump())
