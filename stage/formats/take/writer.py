"""Writes a new take, a batch at a time. Each batch is on the disk, whole, before `append` returns."""

import json
import os
import sqlite3
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from stage.base.errors import StageError
from stage.base.writes import move, scratch_beside
from stage.formats.take import chunks, schema
from stage.motion.frames import Frame

_PAGE_SIZE = 8192


@dataclass
class Batch:
    frames: list[Frame] = field(default_factory=list)
    """Raw, in sensor space."""
    events: list[schema.Event] = field(default_factory=list)
    levelling: list[tuple[float, np.ndarray]] = field(default_factory=list)
    """The floor plane that was used, from each time on."""
    files: dict[str, bytes] = field(default_factory=dict)


class TakeWriter:
    """Makes the file at `path`, or raises FileExistsError. It is a take that opens from its first moment."""

    def __init__(self, path: Path, about: Mapping[str, Any]) -> None:
        self.path = path
        with scratch_beside(path) as folder:
            try:
                _create(folder / "draft", about)
            except sqlite3.Error as error:
                raise StageError(f"{path}: cannot be written: {error}") from error
            placed = _place(folder / "draft", path)
        if not placed:
            raise FileExistsError(path)
        # A rollback journal, not a write-ahead log: all that is committed is then in the one file.
        self._database = schema.connect(path)
        self._database.execute("PRAGMA synchronous = FULL")
        self._chunks = 0

    def append(self, batch: Batch) -> None:
        """Add all of the batch, or raise StageError and add none of it. It may then be tried again."""
        starts = range(0, len(batch.frames), schema.CHUNK_FRAMES)
        try:
            with self._database as database:
                database.execute("BEGIN IMMEDIATE")
                for time, what in batch.events:
                    added = database.execute("INSERT INTO events VALUES (?, ?)", (time, json.dumps(what)))
                    if added.lastrowid == 2:
                        _settle(database, "events", "event")
                for chunk, start in enumerate(starts, self._chunks):
                    clock, frames = chunks.pack(batch.frames[start : start + schema.CHUNK_FRAMES])
                    database.execute("INSERT INTO clock VALUES (?, ?, ?, ?)", (chunk, *clock))
                    database.execute("INSERT INTO frames VALUES (?, ?, ?)", (chunk, *frames))
                    if chunk == 1:
                        _settle(database, "clock", "ids")
                        _settle(database, "frames", "bodies")
                planes = [(time, *plane.tolist()) for time, plane in batch.levelling]
                database.executemany("INSERT INTO levelling VALUES (?, ?, ?, ?, ?)", planes)
                database.executemany("INSERT OR REPLACE INTO files VALUES (?, ?)", batch.files.items())
        except sqlite3.Error as error:
            raise StageError(f"{self.path}: cannot be written: {error}") from error
        self._chunks += len(starts)

    def discard_if_empty(self) -> None:
        """Close and delete a take that the disk never took a frame of."""
        if not self._chunks:
            self.close()
            with suppress(OSError):
                self.path.unlink()

    def close(self) -> None:
        self._database.close()


def _settle(database: sqlite3.Connection, table: str, column: str) -> None:
    """Give a table of two rows its lasting place, near the start of the file. No value is changed.

    When a table outgrows its first page, SQLite moves all its rows to the end of the file, and a copy that is
    cut short before there has none of them. So it is made to outgrow that page now.
    """
    rows = database.execute(f"SELECT {column}, rowid FROM {table}").fetchall()
    update = f"UPDATE {table} SET {column} = ? WHERE rowid = ?"
    database.executemany(update, [(bytes(_PAGE_SIZE // 2), row) for _, row in rows])
    database.executemany(update, rows)


def _create(path: Path, about: Mapping[str, Any]) -> None:
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute(f"PRAGMA page_size = {_PAGE_SIZE}")
        database.execute("BEGIN")
        database.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {schema.VERSION}")
        for name, columns in schema.TABLES.items():
            database.execute(f"CREATE TABLE {name} ({columns})")
        database.executemany(
            "INSERT INTO about VALUES (?, ?)", [(k, json.dumps(v)) for k, v in about.items()]
        )
        database.execute("COMMIT")


def _place(draft: Path, path: Path) -> bool:
    """Give the draft its name unless that is taken, even if another program takes it at the same moment."""
    try:
        os.link(draft, path)
    except FileExistsError:
        return False
    except OSError:  # a disk with no links, such as a FAT stick
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            return False
        move(draft, path)
    return True
