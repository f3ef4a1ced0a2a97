"""TRC, the marker table of Motion Analysis, OpenSim and Pose2Sim."""

import csv
import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.formats.limits import check_cells
from stage.formats.mocap import room
from stage.motion.markers import METRES, Markers

_OPENS = re.compile(r'^[\s"]*(PathFileType|DataRate\W+CameraRate)', re.IGNORECASE | re.MULTILINE)
_TITLES = re.compile(r'[\s"]*Frame ?#?"?([\t;,| ])[\s"]*Time', re.IGNORECASE)
_BLANKS = {"", "-", "na", "n/a", "#n/a", "null", "none"}


def recognises(opening: str) -> bool:
    return bool(_OPENS.search(opening[:2000]))


def read(path: Path, text: str) -> Markers:
    lines = text.replace("−", "-").split("\n")
    at, titles = next(
        ((at, m) for at, line in enumerate(lines[:50]) if (m := _TITLES.match(line))), (0, None)
    )
    if titles is None:
        raise InputError(f"{path}: is a TRC file without its line of marker names (Frame#, Time, …)")
    separator = "\t" if "\t" in lines[at] else titles[1]
    try:
        rows = [_cells(line, separator) for line in lines]
    except csv.Error as error:
        raise InputError(f"{path}: is not a readable table: {error}") from error
    facts = _facts(rows[:at])
    labels = _labels(rows[at][2:])
    if not labels:
        raise InputError(f"{path}: line {at + 1} names no markers")

    notes: list[str] = []
    table = _table(path, rows, at + 1, 2 + 3 * len(labels), notes)
    if (declared := _number(facts.get("numframes", ""))) and declared > len(table):
        notes.append(f"it holds {counted(len(table), 'frame')}, where its header says {declared:g}")
    rate = _rate(path, _number(facts.get("datarate", "")) or 0.0, table, notes)
    real = np.ones(len(labels), bool)
    places = room.without_lost(_on_clock(path, table, notes).reshape(-1, len(labels), 3), real)
    unit = room.unit_of(facts.get("units", ""), places, notes)
    positions = places * METRES[unit]
    up = room.up_of(positions, "", "+Y")
    return Markers(
        rate, labels, positions, real, int(table[0, 0]), unit, up, layout="TRC", notes=tuple(notes)
    )


def write_trc(path: Path, markers: Markers) -> None:
    """Write the real markers straight to `path`, in their own unit and axes. TRC has no analogue data."""
    labels = [label for label, real in zip(markers.labels, markers.real, strict=True) if real]
    rate, frames, first = f"{markers.rate:.10g}", len(markers), markers.first_frame
    heading = [
        f"PathFileType\t4\t(X/Y/Z)\t{path.name}",
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\tOrigDataRate\tOrigDataStartFrame\tOrigNumFrames",
        f"{rate}\t{rate}\t{frames}\t{len(labels)}\t{markers.unit}\t{rate}\t{first}\t{frames}",
        "Frame#\tTime\t" + "".join(f"{label or '*'}\t\t\t" for label in labels),
        "\t\t" + "\t".join(f"{axis}{at + 1}" for at in range(len(labels)) for axis in "XYZ"),
        "",
    ]
    places = markers.positions[:, markers.real].reshape(frames, -1) / METRES[markers.unit]
    form = "\t".join(["%d", *["%.6f"] * (1 + places.shape[1])])
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("\n".join(heading) + "\n")
        for frame, row in enumerate(places, first):
            time = (frame - min(first, 1)) / markers.rate
            file.write((form % (frame, time, *row)).replace("nan", "") + "\n")


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    return next(csv.reader([line], delimiter=separator)) if '"' in line else line.split(separator)


def _number(cell: str) -> float | None:
    """NaN for a blank, and None for a word."""
    try:
        return float(cell.replace(",", ".") if "." not in cell else cell.replace(",", ""))
    except ValueError:
        return np.nan if cell.strip().lower() in _BLANKS else None


def _facts(rows: list[list[str]]) -> dict[str, str]:
    words = [found for row in rows if (found := " ".join(row).lower().split())]
    for keys, values in pairwise(words):
        if keys[0] == "datarate":
            return dict(zip(keys, values, strict=False))
    return {}


def _labels(cells: list[str]) -> tuple[str, ...]:
    """Names stand over every third column, where some may be blank, or else side by side."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    if any(cells[1::3]) or any(cells[2::3]):
        return tuple(filter(None, cells))
    return tuple(label or f"*{at}" for at, label in enumerate(cells[::3]))


def _table(path: Path, rows: list[list[str]], start: int, width: int, notes: list[str]) -> np.ndarray:
    """(frames, width): number, time and places. Markers that are lost at the end of a row may be left off."""
    numbered = [at for at in range(start, len(rows)) if rows[at] and re.match(r"\s*-?\d", rows[at][0])]
    if numbered[-1:] == [len(rows) - 1] and len(rows[-1]) < width:
        notes.append(f"line {numbered.pop() + 1} is cut off, and was left out")
    if not numbered:
        raise InputError(f"{path}: is a TRC file with no frames")
    check_cells(path, len(numbered), width)
    table = np.full((len(numbered), width), np.nan)
    for row, at in zip(table, numbered, strict=True):
        values = [_number(cell) for cell in rows[at][:width]]
        if None in values:
            column = values.index(None)
            raise InputError(
                f"{path}: line {at + 1}, column {column + 1}: {rows[at][column][:30]!r} is not a number"
            )
        row[: len(values)] = values
    table[:, :2] = np.nan_to_num(table[:, :2]).clip(-2e9, 2e9)
    return table


def _rate(path: Path, declared: float, table: np.ndarray, notes: list[str]) -> float:
    """The header's rate, unless the times, which are often rounded, plainly run at another."""
    frames, seconds = table[-1, :2] - table[0, :2]
    timed = max(frames, len(table) - 1) / seconds if seconds > 1e-6 else 0.0
    if room.is_rate(declared) and (
        not room.is_rate(timed) or abs(timed / declared - 1) < 0.02 + 0.01 / seconds
    ):
        return declared
    if not room.is_rate(timed):
        raise InputError(f"{path}: gives no frame rate, in DataRate or in its Time column")
    notes.append(f"its DataRate does not fit its times, which run at {timed:.4g} fps")
    return float(f"{timed:.6g}")


def _on_clock(path: Path, table: np.ndarray, notes: list[str]) -> np.ndarray:
    """The places, with a lost frame for each number that is skipped."""
    index = np.rint(table[:, 0] - table[0, 0]).astype(int)
    if (np.diff(index) < 1).any() or not len(table) <= index[-1] < 20 * len(table):
        return table[:, 2:]
    skipped = counted(index[-1] + 1 - len(table), "frame is", "frames are")
    notes.append(f"{skipped} missing from its numbering, and taken as lost")
    check_cells(path, index[-1] + 1, table.shape[1])
    places = np.full((index[-1] + 1, table.shape[1] - 2), np.nan)
    places[index] = table[:, 2:]
    return places
