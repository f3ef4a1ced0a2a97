"""Version 1 of the format."""

import sqlite3
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from stage.motion.joints import JOINT_COUNT

SIGNATURE = b"SQLite format 3\0"
APPLICATION_ID = int.from_bytes(b"TAKE")
VERSION = 1

TABLES = {
    "about": "key TEXT PRIMARY KEY, value TEXT NOT NULL",
    "clock": "chunk INTEGER PRIMARY KEY, times BLOB NOT NULL, counts BLOB NOT NULL, ids TEXT NOT NULL",
    "frames": "chunk INTEGER PRIMARY KEY, floors BLOB NOT NULL, bodies BLOB NOT NULL",
    "levelling": "time REAL NOT NULL, x REAL NOT NULL, y REAL NOT NULL, z REAL NOT NULL, w REAL NOT NULL",
    "events": "time REAL NOT NULL, event TEXT NOT NULL",
    "files": "name TEXT PRIMARY KEY, data BLOB NOT NULL",
    "labels": "body TEXT NOT NULL, first INTEGER NOT NULL, last INTEGER NOT NULL, valid INTEGER NOT NULL",
}
BODY = np.dtype(
    [
        ("positions", "<f4", (JOINT_COUNT, 3)),
        ("rotations", "<f4", (JOINT_COUNT, 4)),
        ("states", "u1", JOINT_COUNT),
        ("hands", "u1", 2),
    ]
)
CHUNK_FRAMES = 64
"""The most frames in one row."""
CLEANED = ", cleaned"
"""How the source of a take ends, if the clean-up made it."""
LEARNT = "learnt"
"""The event that holds the validator's memory, which is true only of the raw frames."""


class Event(NamedTuple):
    """Something that took effect just before the frame at `time`."""

    time: float
    what: dict[str, Any]


def connect(path: Path, patience: float = 10.0) -> sqlite3.Connection:
    """Open a database that exists. It is opened for writing where it can be, so that it can roll back."""
    # An empty authority keeps a Windows share (//server/share) in the path, where SQLite wants it.
    address = path.absolute().as_uri()
    if not address.startswith("file:///"):
        address = address.replace("file://", "file:////", 1)
    database = sqlite3.connect(
        f"{address}?mode=rw", timeout=patience, uri=True, isolation_level=None, check_same_thread=False
    )
    database.execute("PRAGMA trusted_schema = OFF")
    return database
