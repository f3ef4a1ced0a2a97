"""A take's labels and marks: reading the rows, and saving them. Its frames are never touched."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from pathlib import Path

import numpy as np

from stage.base.errors import StageError
from stage.formats.take import schema
from stage.motion.recording import Marks
from stage.motion.runs import stretches

ByBody = Mapping[str, np.ndarray]
Row = tuple[str, int, int, int]
"""A body, a first and a last frame, and whether they are valid."""


def labels_of(rows: Iterable[Row], appearances: ByBody) -> dict[str, np.ndarray]:
    labels: dict[str, np.ndarray] = {}
    for body, first, last, valid in rows:
        if (frames := appearances.get(body)) is not None:
            own = labels.setdefault(body, np.full(len(frames), -1, np.int8))
            own[frames.searchsorted(int(first)) : frames.searchsorted(int(last), "right")] = bool(valid)
    return labels


def save_notes(
    path: Path, appearances: ByBody, labels: ByBody, marks: Marks, since: tuple[ByBody, Marks] | None = None
) -> bool:
    """Replace a take's labels and marks, or raise StageError and leave them as they were.

    Given what they were `since` the caller last read or saved them, only the caller's changes are made, as
    another window may have made its own. Says whether the take now holds any of those.
    """
    own = rows, saved = sorted(_rows(appearances, labels)), marks
    try:
        with closing(schema.connect(path)) as database, database:
            database.execute("BEGIN IMMEDIATE")
            if since:
                rows = sorted(_merged_rows(database, appearances, labels, since[0]))
                saved = _merged_marks(database, marks, since[1])
            database.execute("DELETE FROM labels")
            database.executemany("INSERT INTO labels VALUES (?, ?, ?, ?)", rows)
            database.execute(
                "INSERT OR REPLACE INTO about VALUES ('marks', ?)", (json.dumps(saved, default=int),)
            )
    except (sqlite3.Error, TypeError, ValueError) as error:
        cause = error if os.path.lexists(path) else "it has been moved or deleted"
        raise StageError(f"{path}: the labels cannot be saved: {cause}") from error
    return (rows, saved) != own


def _merged_rows(database: sqlite3.Connection, appearances: ByBody, now: ByBody, was: ByBody) -> list[Row]:
    stored = database.execute("SELECT body, first, last, valid FROM labels ORDER BY rowid").fetchall()
    labels = labels_of(stored, appearances)
    for body, own in now.items():
        labels[body] = np.where(own != was.get(body, -1), own, labels.get(body, -1))
    # A take that is still being recorded has more frames in a window that was opened later.
    known = {body: int(frames[-1]) for body, frames in appearances.items() if len(frames)}
    later = [(body, max(first, known.get(body, -1) + 1), last, valid) for body, first, last, valid in stored]
    return [*_rows(appearances, labels), *(row for row in later if row[1] <= row[2])]


def _merged_marks(database: sqlite3.Connection, now: Marks, was: Marks) -> Marks:
    stored = database.execute("SELECT * FROM about WHERE key = 'marks'").fetchone()
    theirs = json.loads(stored[1]) if stored else Marks()
    start, end = (own if own != old else other for own, old, other in zip(now, was, theirs, strict=True))
    return Marks(start, end) if start is None or end is None or start <= end else now


def _rows(appearances: ByBody, labels: ByBody) -> Iterator[Row]:
    for body, values in labels.items():
        frames = appearances[body]
        for start, end in stretches(values):
            if values[start] >= 0:
                yield body, int(frames[start]), int(frames[end - 1]), int(values[start])
