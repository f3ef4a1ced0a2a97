"""What a take says was done during it, to be done again as it replays."""

import re
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from stage.base.bundled import avatar_names
from stage.base.errors import InputError
from stage.base.logs import tell_once
from stage.base.settings import Settings
from stage.formats.take.reader import Take
from stage.formats.take.schema import LEARNT, Event
from stage.motion.joints import MAX_BODIES
from stage.rig.portable import MODEL

LIMITS, VERDICT = "limits.toml", "verdict.toml"
_OF_THE_MACHINE = ("picture.size", "picture.quality", "picture.fullscreen", "picture.display")
"""Settings that belong to the night's projector, and not to its show."""
_OF_THE_SHOW = ("cue_list", "restore", "house", "blackout", "panic")
"""Events that make no sense apart from their show: without its cues, nothing would lift a blackout."""
_SWITCHES = ("blackout", "dress", "show_model", "show_skeleton")
"""Events with which every take opens."""
_CARRIED_NAME = re.compile(r"(avatar\d{1,6}/)?(model|limits|verdict|buffers\d+|images\d+)\.[a-z.]{1,20}[a-z]")


class Script:
    """Empty for any source but a take. A take may be a stranger's, so it can name only files it carries."""

    def __init__(self, take: Take | None, with_show: bool = False, loop: bool = False) -> None:
        self._take, self._loop = take, loop
        self._events = sorted(take.events, key=lambda event: event.time) if take else []
        self.cued = bool(self._of_kind("restore"))
        """Whether it was recorded with a show, and so holds every GO, whoever or whatever gave it."""
        if self.cued and not with_show:
            self._events = [event for event in self._events if event.what.get("do") not in _OF_THE_SHOW]
        self._next, self._moment = 0, 0.0
        self._unpacked: tempfile.TemporaryDirectory[str] | None = None

    def settings(self, under: dict[str, Any], changes: dict[str, Any]) -> Settings:
        """The take's opening settings, over those of the show and under the user's changes."""
        settings = Settings.load().changed(under)
        stored = self._take.about.get("settings", {}) if self._take else {}
        try:
            known = settings.flat().keys() - _OF_THE_MACHINE
            settings = settings.changed({key: value for key, value in dict(stored).items() if key in known})
        except (ValueError, TypeError) as error:
            raise self._damage(str(error)) from error
        return settings.changed(changes)

    def compare_show(self, path: Path | None) -> None:
        made_with = self._take.about.get("show") if self._take and self.cued else None
        if path and made_with and str(made_with).casefold() != path.name.casefold():
            tell_once(
                f"The take was made with {str(made_with)[:80]}; its GOs now fire the cues of {path.name}"
            )

    def avatars(self) -> dict[str, str]:
        """The bundled name or the file of each avatar that the take's `dress` events name."""
        sources = {}
        for event in self._of_kind("dress"):
            name, folder = str(event.get("avatar")), event.get("folder")
            file = self.file(f"{folder}/{MODEL}") if folder else None
            if file is None and name not in avatar_names():
                raise self._damage(f"it does not hold its avatar {name!r}; name others with --avatar")
            sources[name] = str(file or name)
        return sources

    def foreknown(self, rejudged: bool) -> dict[str, int]:
        """The slot, from 0, that each body got, where playing the take would not find that again.

        One that began in mid-show does not hold who had been lost. In one that is `rejudged`, by other
        labels, limits or verdict, performers would prove themselves in another order.
        """
        if not (self._take and (rejudged or self._take.about.get("mid_show"))):
            return {}
        casts = [event for event in self._of_kind("cast") if event.get("slot") in range(1, MAX_BODIES + 1)]
        return {str(event.get("body")): int(event["slot"]) - 1 for event in reversed(casts)}

    def file(self, name: str) -> Path | None:
        """One that the take carries, unpacked."""
        if self._take is None or not _CARRIED_NAME.fullmatch(name):
            return None
        if self._unpacked is None:
            files = {
                carried: data for carried, data in self._take.files() if _CARRIED_NAME.fullmatch(carried)
            }
            if name not in files:  # most takes need no folder, which a kill would leave behind
                return None
            self._unpacked = tempfile.TemporaryDirectory(prefix="stage-", ignore_cleanup_errors=True)
            for carried, data in files.items():
                (path := Path(self._unpacked.name, carried)).parent.mkdir(exist_ok=True)
                path.write_bytes(data)
        path = Path(self._unpacked.name, name)
        return path if path.is_file() else None

    def due(self, moment: float) -> list[dict[str, Any]]:
        """The events up to a moment of the take that have not been given. Going back starts them again."""
        if moment < self._moment:
            self._events, self._next = self._repeated() if self._loop else self._events, 0
        first, self._moment = self._next, moment
        while self._next < len(self._events) and self._events[self._next].time <= moment + 1e-6:
            self._next += 1
        # What had been learnt holds for its own frame, and not for one that is reached by a leap.
        passed = self._events[first : self._next]
        events = (what for time, what in passed if what.get("do") != LEARNT or moment < time + 1e-6)
        return [event for event in events if str(event.get("key")).lower() not in _OF_THE_MACHINE]

    def close(self) -> None:
        if self._unpacked:
            self._unpacked.cleanup()

    def _repeated(self) -> list[Event]:
        """The events of a further lap. What a take only ever sets one way stays as the operator has it."""
        ways = defaultdict(set)
        for event in self._events:
            ways[_switch(event)].add(repr(event.what))
        settled = {switch for switch, own in ways.items() if switch and len(own) == 1}
        if self._of_kind("restore") or self._of_kind("panic"):  # which move these too
            settled = {switch for switch in settled if switch[0] not in ("blackout", "dress")}
        return [event for event in self._events if _switch(event) not in settled]

    def _of_kind(self, kind: str) -> list[dict[str, Any]]:
        return [event.what for event in self._events if event.what.get("do") == kind]

    def _damage(self, cause: str) -> InputError:
        assert self._take
        return InputError(f"{self._take.path}: {cause}")


def _switch(event: Event) -> tuple[str, str] | None:
    kind = str(event.what.get("do"))
    return (kind, str(event.what.get("slot"))) if kind in _SWITCHES else None
