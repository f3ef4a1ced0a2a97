"""What the operator has changed by hand, and how that stands with a show file that is edited too."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from stage.base.logs import LOG
from stage.show.file.loading import Show

if TYPE_CHECKING:
    from stage.show.engine import Engine


class Overrides:
    def __init__(self, engine: "Engine") -> None:
        self.settings: dict[str, Any] = {}
        self.avatars: dict[int, str] = {}
        """What the operator has changed and not saved: settings by name, and avatars by slot from 0."""
        self.passing: set[str] = set()
        """Those of the settings that a key has switched, or a take has replayed. Save leaves them."""
        self.cast: dict[int, str] = {}
        """The avatars that the operator has chosen, saved or not. They stand in for the roles' own."""
        self.filed_avatars, self.filed_settings = _avatars_of(engine.show), _settings_of(engine.show)
        """What the file said when it was read, with what has been saved since: any other is an edit."""
        self._engine = engine

    @property
    def lasting(self) -> dict[str, Any]:
        """The settings for Save to write."""
        return {key: value for key, value in self.settings.items() if key not in self.passing}

    def choose(self, slot: int, avatar: str) -> None:
        """The operator's avatar for a slot, from 0, which no earlier jump or cue is to undo."""
        self.avatars[slot] = self.cast[slot] = avatar
        self._engine.director.dressings.pop(slot, None)

    def saved(self, settings: Mapping[str, Any], avatars: Mapping[int, str], cast: Sequence[str]) -> None:
        """These are now in the file, with roles for any earlier slots of the whole `cast` that had none."""
        self.settings = {key: value for key, value in self.settings.items() if settings.get(key) != value}
        self.avatars = {slot: name for slot, name in self.avatars.items() if avatars.get(slot) != name}
        added = dict(enumerate(cast[: max(avatars, default=0)]))
        sources = {slot: self._engine.company.wardrobe.source(name) for slot, name in avatars.items()}
        self.filed_avatars = added | self.filed_avatars | sources
        self.filed_settings |= _plain(settings)

    def recast(self, roles: Sequence[str]) -> None:
        """Fit the operator's avatars to a show that has been read again and restored. It had these roles."""
        company, director = self._engine.company, self._engine.director
        self._follow_roles(roles)
        filed, self.filed_avatars = self.filed_avatars, _avatars_of(director.show)
        for slot, name in list(self.cast.items()):
            worn, own = company.slots[slot], self.filed_avatars.get(slot)
            by_cue = director.dressings.get(slot) != director.show.own_avatar(slot)
            if filed.get(slot) != own:
                del self.cast[slot]
                if self.avatars.pop(slot, None) and company.wardrobe.source(name) != own:
                    LOG.warning(
                        "Slot %d: the show file's new avatar replaces your choice of %s", slot + 1, name
                    )
            elif name in (worn.avatar, worn.loading) and by_cue:
                director.dressings.pop(slot, None)  # it was chosen after the cue that would change it

    def resettle(self) -> None:
        """Drop the operator's settings that have since been edited in the file, which has been read again."""
        filed, self.filed_settings = self.filed_settings, _settings_of(self._engine.show)
        for key, value in list(self.settings.items()):
            if filed.get(key) != self.filed_settings.get(key):
                del self.settings[key]
                if _plain(value) != self.filed_settings.get(key):
                    LOG.warning("%s: the show file's new value replaces your %s", key, value)

    def _follow_roles(self, roles: Sequence[str]) -> None:
        """A chosen avatar goes with its role, if that is now in another slot."""
        now = {role.name.casefold(): slot for slot, role in enumerate(self._engine.show.tables.role)}
        moves = {slot: now.get(name.casefold(), slot) for slot, name in enumerate(roles)}
        if moves := {slot: to for slot, to in moves.items() if to != slot}:
            self.avatars, self.cast, self.filed_avatars = (
                {slot: name for slot, name in own.items() if slot not in (*moves, *moves.values())}
                | {to: own[slot] for slot, to in moves.items() if slot in own}
                for own in (self.avatars, self.cast, self.filed_avatars)
            )


def _avatars_of(show: Show) -> dict[int, str]:
    return {slot: os.path.normpath(show.avatars[role.avatar]) for slot, role in enumerate(show.tables.role)}


def _settings_of(show: Show) -> dict[str, Any]:
    return {key: _plain(value) for key, value in show.changes.items()}


def _plain(value: Any) -> Any:
    """As JSON gives it back."""
    return json.loads(json.dumps(value))
