"""Gets one take on to the disk, on a thread of its own, whatever the disk does."""

import contextlib
import itertools
import math
import shutil
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_data_path

from stage.base.errors import StageError
from stage.base.logs import LOG
from stage.base.writes import numbered
from stage.formats.take.schema import Event
from stage.formats.take.writer import Batch, TakeWriter
from stage.motion.frames import Frame
from stage.show.sequel import Opening, Sequel

Files = Callable[[], Mapping[str, bytes]]

_EVERY = 0.25
"""Seconds between commits. A power cut loses this, and the commit that was under way."""
_RETRY = 1.0
_SLOW = 60
"""Frames that may come during one write before the operator is told."""
_MOST_WAITING = 30 * 60 * 10
"""Frames: ten minutes of six bodies are 170 MB. While that many wait, new ones are lost."""
_MOST_AT_ONCE = 1024
_LOW_SPACE = 500_000_000
"""Bytes: an hour of six bodies."""


class Scribe:
    """`add` and `finish` never wait. What the disk refuses is kept in memory, and offered again."""

    def __init__(self, names: Iterator[Path], about: Mapping[str, Any], began: float) -> None:
        self.path: Path | None = None
        """The first of `names` that was free, once the file exists."""
        self.moved: list[Path] = []
        """Files that were taken away from under it, each with an earlier part."""
        self.began = began
        """The source's time at which the present file opens."""
        self.free_bytes: int | None = None
        self.lost = 0
        """Frames for which there was no room on the disk or in memory."""
        self._names, self._about = names, about
        self._writer: TakeWriter | None = None
        self._frames: deque[Frame] = deque()
        self._events: list[Event] = []
        self._levelling: list[tuple[float, np.ndarray]] = []
        self._files: list[Files] = []
        self._written = (0, 0, 0)
        self._sequel, self._opening = Sequel(), list[Event]()
        self._failure = ""
        self._added, self._writing_since = 0, math.inf
        self._finishing, self._last_chance = threading.Event(), False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def done(self) -> bool:
        return not self._thread.is_alive()

    @property
    def warning(self) -> str:
        """For the operator; empty while all is well."""
        if len(self._frames) >= _MOST_WAITING:
            return "Frames are being lost: the disk takes none, and no more fit in memory. Free some space."
        if self._failure:
            return f"{self._failure}. Frames are kept in memory until the disk takes them; free some space."
        if self._added - self._writing_since > _SLOW:
            return "The disk is slow. Frames are kept in memory until it takes them."
        if self.free_bytes is not None and self.free_bytes < _LOW_SPACE:
            return "The disk has room for less than an hour of six performers."
        return f"{self.lost} frames were lost while the disk took none." if self.lost else ""

    def add(self, frame: Frame, plane: np.ndarray) -> None:
        self._added += 1
        if not self._levelling or plane is not self._levelling[-1][1]:
            self._levelling.append((frame.time, plane))
        if len(self._frames) < _MOST_WAITING:
            self._frames.append(frame)
        else:
            self.lost += 1

    def note(self, event: Event) -> None:
        self._events.append(event)

    def wants_opening(self, time: float) -> bool:
        return self._sequel.wants(time)

    def keep_opening(self, time: float, settings: dict[str, Any], events: list[dict[str, Any]]) -> None:
        """How a take would open with the next frame. The events so far are all in that."""
        self._sequel.openings.append(Opening(time, settings, events, len(self._events)))

    def carry(self, files: Files) -> None:
        """Put files in the take. They are asked for on the writing thread."""
        self._files.append(files)

    def finish(self) -> None:
        """No more frames will come."""
        self._finishing.set()

    def wait(self) -> None:
        """Finish and wait. What the disk still refuses goes to a second take, in the user's own folder."""
        self._last_chance = True
        self.finish()
        self._thread.join()

    def _run(self) -> None:
        while True:
            finishing, last_chance = self._finishing.is_set(), self._last_chance
            self._writing_since = self._added
            written = self._write()
            self._writing_since = math.inf
            if finishing and (written or last_chance):
                break
            if written:
                self._finishing.wait(_EVERY)
            else:
                time.sleep(_RETRY)
        if not written:
            self._rescue()
        elif self.path:
            LOG.info("Saved %s", self.path)
        if self._writer:
            self._writer.close()

    def _write(self) -> bool:
        """Write all that is waiting. False if the disk refused."""
        try:
            if self._writer and self._is_moved():
                LOG.warning(
                    "%s has been moved or deleted, so the recording goes on in another take", self.path
                )
                self.moved.append(self._writer.path)
                self._begin_sequel(self._names)
            writer = self._writer = self._writer or self._create()
            while self._append(writer) == _MOST_AT_ONCE:
                pass
            with contextlib.suppress(FileNotFoundError):
                self.free_bytes = shutil.disk_usage(writer.path.parent).free
        except (StageError, OSError) as error:
            if self._is_moved():  # in the midst of a write, which is no fault of the disk
                return self._write()
            self._failure = str(error)
            return False
        self._failure = ""
        return True

    def _is_moved(self) -> bool:
        with contextlib.suppress(OSError):  # a folder that cannot be looked at may still hold it
            return bool(self._writer and self._frames and not self._writer.path.exists())
        return False

    def _create(self) -> TakeWriter:
        while True:
            path = next(self._names)
            try:
                if not path.exists():
                    writer = TakeWriter(path, self._about)
                    self.path = path
                    LOG.info("Recording to %s", path)
                    return writer
            except FileExistsError:
                continue
            except (StageError, OSError):
                self._names = itertools.chain([path], self._names)
                raise

    def _append(self, writer: TakeWriter) -> int:
        # Frames are counted first: whatever belongs before a frame was added before it.
        frames = [self._frames[index] for index in range(min(len(self._frames), _MOST_AT_ONCE))]
        reached = len(self._events), len(self._levelling), len(self._files)
        if frames or reached != self._written:
            events, levelling, files = map(slice, self._written, reached)
            carried = {name: data for make in self._files[files] for name, data in make().items()}
            writer.append(
                Batch(frames, self._opening + self._events[events], self._levelling[levelling], carried)
            )
            self._written, self._opening = reached, []
            self._sequel.wrote(frames)
            for _ in frames:
                self._frames.popleft()
        return len(frames)

    def _begin_sequel(self, names: Iterator[Path]) -> None:
        """Leave the file as it is, and let what waits go to another."""
        if self._writer:
            self._writer.close()
        self._writer, self._names, self._written = None, names, (0, 0, 0)
        if self.path and self._frames:
            opening, repeated = self._sequel.begin(self._frames[0].time)
            self._frames.extendleft(reversed(repeated))
            self.began = opening.time
            self._about = {**self._about, "settings": opening.settings, "mid_show": True}
            self._opening = [Event(opening.time, what) for what in opening.events]
            planes = sum(time <= opening.time for time, _ in self._levelling.copy())
            self._written = opening.replaces, planes - 1, 0

    def _rescue(self) -> None:
        failure, waiting, first = self._failure, len(self._frames), self.path
        if first and not waiting:
            return
        folder = user_data_path("avatar-stage", appauthor=False) / "rescued"
        self._begin_sequel(numbered(folder / f"{(first or next(self._names)).stem}-rest.take"))
        if self._write():
            LOG.warning("%s. The last %d frames are in %s instead.", failure, waiting, self.path)
        else:
            self.lost += (lost := min(waiting, len(self._frames)))
            LOG.warning("The rescue failed too: %s", self._failure)
            LOG.error("%s. The last %d frames are lost; all before them is good.", failure, lost)
            if self._writer:
                self._writer.discard_if_empty()
        self.path = first or self.path
