"""A folder with one table for each body, named jointPosition[Orientation]_<id>.csv, on one clock."""

import contextlib
from pathlib import Path

import numpy as np

from stage.base.errors import InputError
from stage.base.text import read_text
from stage.base.wording import counted
from stage.formats import table
from stage.formats.rows import Rows, assemble
from stage.motion.recording import Recording


def among(files: list[Path]) -> dict[str, list[Path]]:
    """Each id's files, the best first: with orientations, and then the original before its copies."""
    matches = [(match, file) for file in files if (match := table.BODY_FILE.match(file.name))]
    matches.sort(key=lambda pair: (not pair[0]["orientation"], len(pair[1].name)))
    bodies: dict[str, list[Path]] = {}
    for match, file in matches:
        bodies.setdefault(match["id"], []).append(file)
    return dict(sorted(bodies.items()))


def read(folder: Path, bodies: dict[str, list[Path]]) -> Recording:
    """A file that cannot be read costs the take one body, with a note, and not the others."""
    parts, layouts, notes, faults = [], [], [], []
    for files in bodies.values():
        for file in files:
            own: list[str] = []
            try:
                rows, layout = table.read_rows(file, read_text(file), own)
            except InputError as error:
                faults.append(error)
                notes.append(f"left out {str(error).replace(str(file), file.name)}")
                continue
            _borrow_labels(rows, files[files.index(file) + 1 :])
            parts.append(rows)
            layouts.append(layout)
            notes += [f"{file.name}: {note}" for note in own]
            break
    if not parts:
        raise faults[0]
    first, *others = dict.fromkeys(layouts)
    layout = f"folder with a file for each body ({len(parts)}); {first}"
    layout += f"; and {counted(len(others), 'other layout')}" * bool(others)
    return assemble(folder, Rows.joined(parts), layout, notes)


def _borrow_labels(rows: Rows, twins: list[Path]) -> None:
    """Labels are someone's work, and may have been added to only one of a body's files."""
    for twin in twins:
        if np.isnan(rows.labels).all():
            with contextlib.suppress(InputError):
                other, _ = table.read_rows(twin, read_text(twin), [])
                if np.array_equal(other.seconds, rows.seconds, equal_nan=True):
                    rows.labels = other.labels
