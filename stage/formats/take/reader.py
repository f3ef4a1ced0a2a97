"""Opens a take. Only its clock is read at once; bodies are read as they are asked for."""

import bisect
import copy
import json
import re
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from stage.base.errors import InputError
from stage.formats import limits
from stage.formats.clock import without_leaps
from stage.formats.take import chunks, leaves, schema
from stage.formats.take.notes import labels_of
from stage.motion.frames import Frame
from stage.motion.joints import JOINT_COUNT
from stage.motion.recording import Marks, Recording, Track

_DAMAGE = "the file is damaged or cut short, and is read as far as it goes"
_NESTED = re.compile(r"^(a take \(version \d+\) of )+")
"""How some cleaned takes begin the name of their source."""


def is_take(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(schema.SIGNATURE)) == schema.SIGNATURE
    except OSError:
        return False


class Take:
    """A Recorded whose frames stay on the disk. Any thread may read it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: tuple[str, ...] = ()
        self._lock = threading.Lock()
        self._cached: tuple[int, list[Frame]] = (0, [])
        self._leaves: leaves.Leaves | None = None
        self._lender: Take | None = None
        self.marks = Marks()
        with self._reading():
            self._database = schema.connect(path)
            try:
                self._open()
            except BaseException:
                self.close()
                raise

    @property
    def mirrored(self) -> bool:
        """Whether it opens in mirror mode."""
        settings = self.about.get("settings")
        return isinstance(settings, dict) and settings.get("sensor.mirror") is True

    @property
    def damaged(self) -> bool:
        """Whether only a part of it could be read. Nothing can be saved in such a file."""
        return self._leaves is not None

    def __len__(self) -> int:
        return len(self.times)

    def __iter__(self) -> Iterator[Frame]:
        for chunk in self._chunks:
            yield from self._frames(chunk)

    def __del__(self) -> None:
        self.close()

    def close(self) -> None:
        if hasattr(self, "_database") and self._lender is None:
            self._database.close()

    @property
    def seconds(self) -> float:
        return float(self.times[-1]) if len(self) else 0.0

    def frame(self, index: int) -> Frame:
        start, frames = self._cached
        if not start <= index < start + len(frames):
            chunk = self._chunks[bisect.bisect_right(self._chunks, index, key=lambda one: one.start) - 1]
            start, frames = self._cached = chunk.start, self._frames(chunk)
        return frames[index - start]

    def sample(self, most: int) -> np.ndarray:
        numbers = np.unique(np.linspace(0, len(self._chunks) - 1, min(len(self._chunks), 150)).astype(int))
        found = [np.zeros((0, JOINT_COUNT, 3))]
        for number in numbers:
            with suppress(InputError):  # damage is reported when its frames are played
                found.append(self._stored(self._chunks[number])[1]["positions"])
        positions = np.concatenate(found)
        return positions[:: 1 + len(positions) // most]

    def plane_at(self, time: float) -> np.ndarray | None:
        """The floor plane in use at a moment of the take: the same object while it did not change."""
        if not self.levelling:
            return None
        changes = bisect.bisect_right(self.levelling, time + 1e-6, key=lambda change: change[0])
        return self.levelling[max(0, changes - 1)][1]

    def files(self) -> Iterator[tuple[str, bytes]]:
        """The avatars and other files that the take carries. Their names are not to be trusted."""
        with self._reading():
            rows = list(self._rows("files", "name, data"))
            return iter([(str(name), bytes(memoryview(data))) for name, data in rows])

    @cached_property
    def tracks(self) -> tuple[Track, ...]:
        """Every body, in memory: 0.7 kB for each in each frame."""
        stores = {body: np.zeros(len(frames), schema.BODY) for body, frames in self.appearances.items()}
        filled = dict.fromkeys(stores, 0)
        for chunk in self._chunks:
            bodies, at = self._stored(chunk)[1], 0
            for count, ids in chunk.runs:
                run = bodies[at : (at := at + count * len(ids))].reshape(count, len(ids))
                for column, body in enumerate(ids):
                    stores[body][filled[body] : filled[body] + count] = run[:, column]
                    filled[body] += count
        return tuple(
            Track(body, self.appearances[body], *chunks.arrays(store), self.labels.get(body))
            for body, store in stores.items()
        )

    def in_memory(self) -> Recording:
        """The raw frames on the floor that the take ended with, and its labels and marks."""
        return Recording(self.times, self.tracks, self.layout, self.floor, self.notes, marks=self.marks)

    def annotated(self, labels: dict[str, np.ndarray], marks: Marks) -> "Take":
        """The same take with other labels and marks. It can be read for as long as this one is open."""
        twin = copy.copy(self)
        twin._lender, twin.labels, twin.marks = self, labels, marks
        vars(twin).pop("tracks", None)
        return twin

    def _open(self) -> None:
        # This lets a file that was cut short, by a copy that failed, be read as far as it goes.
        self._database.execute("PRAGMA writable_schema = ON")
        self._check_kind()
        self._database.execute("PRAGMA query_only = ON")
        ((page_size,),) = self._database.execute("PRAGMA page_size")
        if self.path.stat().st_size % page_size:
            self._note_damage()
        else:
            self._read_tables()
        if _DAMAGE in self.notes:
            self.notes, self._leaves = (_DAMAGE,), leaves.Leaves(self.path, page_size)
            self._read_tables()
            if not len(self):
                raise InputError(
                    f"{self.path}: is damaged or cut short, and not one frame can be read; copy it again"
                )
        self._drop_lost_marks()

    def _drop_lost_marks(self) -> None:
        for index, (word, mark) in enumerate(zip(("in", "out"), self.marks, strict=True)):
            if mark is not None and mark >= len(self):
                self.marks = Marks(*(None if n == index else one for n, one in enumerate(self.marks)))
                self.notes += (
                    f"its {word} mark, at frame {mark}, is past the last frame, and is disregarded",
                )

    def _read_tables(self) -> None:
        self.about: dict[str, Any] = {
            key: json.loads(text) for key, text in self._rows("about", "key, value")
        }
        self._read_clock()
        self.events = [
            schema.Event(self._moment(float(time)), dict(json.loads(text)))
            for time, text in self._rows("events", "time, event")
        ]
        levelling = np.array(list(self._rows("levelling", "time, x, y, z, w")), float).reshape(-1, 5)
        if not (np.abs(levelling[:, 1:]) < 1e3).all() or (levelling[:, 2] < 0.01).any():
            raise ValueError("a floor plane is impossible")
        self.levelling = [(self._moment(float(row[0])), row[1:]) for row in levelling]
        """The floor plane that was used, from each time on."""
        self.floor = self.levelling[-1][1] if self.levelling else None
        self.origin = _NESTED.sub("", str(self.about.get("source", "an unknown source")))
        """What was recorded, in words."""
        self.layout = f"a take (version {schema.VERSION}) of {self.origin}"
        self.marks = Marks(
            *(None if mark is None else int(mark) for mark in self.about.get("marks", (None, None)))
        )
        self.labels = labels_of(self._rows("labels", "body, first, last, valid"), self.appearances)

    def _check_kind(self) -> None:
        ((application,),) = self._database.execute("PRAGMA application_id")
        ((version,),) = self._database.execute("PRAGMA user_version")
        if application != schema.APPLICATION_ID:
            raise InputError(f"{self.path}: is a database, but not a take")
        if version > schema.VERSION:
            raise InputError(
                f"{self.path}: is a take of format version {version}, and this release reads up to "
                f"version {schema.VERSION}; update avatar-stage"
            )
        # Anything but the plain tables, such as a view or a trigger, could make a query run for ever.
        found = {sql for (sql,) in self._database.execute("SELECT sql FROM sqlite_master") if sql}
        if found != {f"CREATE TABLE {name} ({columns})" for name, columns in schema.TABLES.items()}:
            raise ValueError(f"its tables are not those of version {schema.VERSION}")

    def _read_clock(self) -> None:
        self._chunks = chunks.read_clock(self._rows("clock", "chunk, times, counts, ids"))
        limits.check_ids(self.path, {body for chunk in self._chunks for ids in chunk.casts for body in ids})
        if self._leaves:  # labels count frames, so nothing can follow a hole
            self._chunks = [chunk for number, chunk in enumerate(self._chunks) if chunk.key == number]
        self._drop_unreadable_end()
        self._check_bodies()
        clock = np.frombuffer(b"".join(chunk.stamps for chunk in self._chunks), "<f8")
        if not (np.abs(clock) < 1e12).all() or (np.diff(clock) <= 0).any():
            raise ValueError("its times do not rise")
        notes = list(self.notes)
        self._stamps, self.times = clock, without_leaps(clock, notes)
        self.notes = tuple(notes)
        limits.check_clock(self.path, self.times)
        self.appearances = chunks.appearances(self._chunks)

    def _moment(self, stamp: float) -> float:
        """A time as it is stored, on the clock of `times`."""
        if not len(self):
            return stamp
        frame = min(int(self._stamps.searchsorted(stamp)), len(self) - 1)
        return float(self.times[frame] + (stamp - self._stamps[frame]))

    def _check_bodies(self) -> None:
        """Memory is set aside on the clock's word, so it must not claim more than the file can hold."""
        limits.check_crowd(self.path, max((len(ids) for one in self._chunks for ids in one.casts), default=0))
        if sum(chunk.bodies for chunk in self._chunks) * schema.BODY.itemsize > self.path.stat().st_size:
            raise ValueError("its clock lists more bodies than it holds")

    def _drop_unreadable_end(self) -> None:
        while self._chunks:
            try:
                self._stored(self._chunks[-1])
                return
            except InputError:
                self._chunks.pop()
                self._note_damage()

    def _rows(self, table: str, columns: str) -> Iterator[Any]:
        """A table's rows in the order written, as far as they can be read."""
        if self._leaves and table in leaves.TABLES:
            yield from self._leaves.rows(table)
            return
        try:
            # Not from the cursor itself, which would be closed after its database if a row is refused.
            yield from iter(
                self._database.execute(f"SELECT {columns} FROM {table} ORDER BY rowid").fetchone, None
            )
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_CORRUPT:
                raise
            self._note_damage()

    def _note_damage(self) -> None:
        self.notes = tuple(dict.fromkeys((_DAMAGE, *self.notes)))

    def _stored(self, chunk: chunks.Chunk) -> tuple[np.ndarray, np.ndarray]:
        """A chunk's floor planes and its bodies."""
        with self._reading(f" at frame {chunk.start}"):
            if self._leaves:
                return chunks.unpack(chunk, *self._leaves.row("frames", chunk.key)[1:])
            with self._lock:
                (row,) = self._database.execute(
                    "SELECT floors, bodies FROM frames WHERE chunk = ?", (chunk.key,)
                )
            return chunks.unpack(chunk, *row)

    def _frames(self, chunk: chunks.Chunk) -> list[Frame]:
        return chunks.frames(chunk, self.times, *self._stored(chunk))

    @contextmanager
    def _reading(self, place: str = "") -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (sqlite3.OperationalError, OSError) as error:
            raise InputError(f"{self.path}: cannot be read{place}: {error}") from error
        except (sqlite3.Error, ValueError, TypeError, OverflowError, RecursionError) as error:
            raise InputError(f"{self.path}: is damaged{place}: {error}") from error
