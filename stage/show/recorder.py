"""Records takes: the countdown, the names, and what goes into one besides its frames."""

import contextlib
import itertools
import math
import time
from collections.abc import Iterator, Mapping
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from stage.base.bundled import avatar_names
from stage.base.logs import LOG
from stage.base.settings import Settings
from stage.base.text import read_text
from stage.base.writes import numbered
from stage.formats.take.schema import Event
from stage.motion.frames import Frame
from stage.rig.portable import portable_files
from stage.rig.rig import Rig
from stage.show.scribe import Scribe
from stage.show.status import RecordingStatus

_RELEASE = version("avatar-stage")


class Recorder:
    """Times are the source's. Nothing here waits for the disk but `close`."""

    def __init__(self, source: str, show: Path | None, files: Mapping[str, Path | None]) -> None:
        """`files` are for every take to carry, by name."""
        self.destination = Path("takes")
        """A folder for takes that are named by the date, or the name of the first take."""
        self.saved: list[Path] = []
        self.moved: list[Path] = []
        self.lost = 0
        self._source, self._show = source, show
        self._files = {name: read_text(path).encode() for name, path in files.items() if path}
        self._scribe: Scribe | None = None
        self._finishing: list[Scribe] = []
        self._due: float | None = None
        self._now = 0.0
        self._pending: list[dict[str, Any]] = []
        self._carried: dict[Rig, str] = {}
        self._cast: set[str] = set()
        self._warned = ""

    @property
    def active(self) -> bool:
        """Counting down or recording."""
        return self._due is not None or self._scribe is not None

    @property
    def recording(self) -> bool:
        return self._scribe is not None

    def arm(self, countdown: float) -> None:
        if not self.active:
            self._due = self._now + countdown

    def is_due(self, now: float) -> bool:
        return self._due is not None and now >= self._due

    def begin(self, now: float, settings: Settings, mid_show: bool) -> None:
        about = {
            "source": self._source,
            "show": self._show.name if self._show else None,
            "created": datetime.now().astimezone().isoformat(timespec="seconds"),
            "release": _RELEASE,
            "settings": settings.flat(),
            "mid_show": mid_show,
        }
        self._scribe = Scribe(self._names(), about, now)
        self._scribe.carry(lambda: self._files)
        self._cast = set()
        self._due, self._pending, self._carried = None, [], {}

    def note(self, event: dict[str, Any]) -> None:
        """Something has happened that the next frame will show."""
        if self._scribe:
            self._pending.append(event)

    def note_avatar(self, slot: int, name: str, rig: Rig) -> None:
        """A slot, from 1, has this avatar. The take carries it unless it is a bundled one."""
        if self._scribe:
            self.note(self.dressing(slot, name, rig))

    def dressing(self, slot: int, name: str, rig: Rig) -> dict[str, Any]:
        """The event for that, while recording."""
        assert self._scribe
        if name not in avatar_names() and rig not in self._carried:
            folder = self._carried[rig] = f"avatar{len(self._carried) + 1}"
            self._scribe.carry(lambda: {f"{folder}/{k}": v for k, v in portable_files(rig.document).items()})
        return {"do": "dress", "slot": slot, "avatar": name, "folder": self._carried.get(rig)}

    def wants_opening(self, now: float) -> bool:
        return self._scribe is not None and self._scribe.wants_opening(now)

    def keep_opening(self, now: float, settings: Settings, events: list[dict[str, Any]]) -> None:
        """How a take would open with the next frame, in case this one has to go on in another file."""
        assert self._scribe
        self._flush(now)
        self._scribe.keep_opening(now, settings.flat(), events)

    def note_casting(self, bodies: list[str | None]) -> None:
        """These are the tracking ids in the slots. One that loses its slot is noted anew when it returns."""
        for slot, body in enumerate(bodies, 1):
            if body and body not in self._cast:
                self.note({"do": "cast", "body": body, "slot": slot})
        self._cast = set(filter(None, bodies))

    def add(self, raw: Frame, plane: np.ndarray) -> None:
        """Every frame comes here, recorded or not."""
        self._now = raw.time
        if self._scribe:
            self._flush(raw.time)
            self._scribe.add(raw, plane)
        if (self._scribe or self._finishing) and (warning := self._warning()) != self._warned:
            self._warned = warning
            LOG.warning("%s", warning or "The disk has caught up.", extra={"relief": not warning})
        self._collect()

    def stop(self) -> None:
        if self._scribe:
            self._scribe.finish()
            self._finishing.append(self._scribe)
        self._scribe = self._due = None

    def close(self) -> None:
        """Stop, and wait until every take is on the disk."""
        self.stop()
        for scribe in self._finishing:
            scribe.wait()
        self._collect()

    def status(self) -> RecordingStatus:
        scribe = self._scribe or next(reversed(self._finishing), None)
        path = scribe.path if scribe else next(reversed(self.saved), None)
        status = RecordingStatus(
            state="saving" if self._finishing else "idle",
            take=path.name if path else "",
            seconds=0,
            warning=self._warning(),
            free_bytes=scribe.free_bytes if scribe else None,
        )
        if self._due is not None:
            status.state, status.seconds = "countdown", math.ceil(max(0, self._due - self._now))
        elif self._scribe:
            status.state, status.seconds = "recording", self._now - self._scribe.began
        return status

    def _flush(self, now: float) -> None:
        assert self._scribe
        for event in self._pending:
            self._scribe.note(Event(now, event))
        self._pending.clear()

    def _warning(self) -> str:
        return next((text for one in (self._scribe, *self._finishing) if one and (text := one.warning)), "")

    def _collect(self) -> None:
        for scribe in [scribe for scribe in self._finishing if scribe.done]:
            self._finishing.remove(scribe)
            self.saved += [scribe.path] if scribe.path else []
            self.moved += scribe.moved
            self.lost += scribe.lost

    def _names(self) -> Iterator[Path]:
        """Run on the writing thread, since it looks at the disk."""
        if self.destination.suffix.lower() == ".take":
            yield from numbered(self.destination)
        day, last = time.strftime("%Y-%m-%d"), 0
        with contextlib.suppress(OSError):  # count on from the day's last, even if earlier ones were removed
            numbers = (path.stem.removeprefix(f"{day}_") for path in self.destination.glob(f"{day}_*.take"))
            last = max((int(number) for number in numbers if number.isdecimal()), default=0)
        yield from (self.destination / f"{day}_{number:03}.take" for number in itertools.count(last + 1))
