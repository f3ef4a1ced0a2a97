"""Tables of joints, with or without a header: one row for each body in each frame."""

import re
from pathlib import Path

import numpy as np

from stage.base.errors import InputError
from stage.formats import clock, geometry
from stage.formats.cells import Cells, separator_of, split_cells
from stage.formats.columns import ABSENT, MANGLED, Columns, find_columns, plain_columns
from stage.formats.rows import ONLY_ID, Rows, assemble, id_column, shared_id
from stage.formats.truths import TRUTHS
from stage.motion.joints import JOINT_COUNT, SENSOR_FPS, HandState
from stage.motion.recording import Recording
from stage.motion.vectors import length

BODY_FILE = re.compile(r"jointposition(?P<orientation>orientation)?_(?P<id>[^\s.(]+)", re.IGNORECASE)
"""How the name of one body's file begins."""
_ROUNDED = re.compile(r"\d(\.\d+)?e\+?\d\d|\d{15}00", re.IGNORECASE)
"""Spreadsheets keep 15 of an id's 17 digits, or fewer."""
_WHOLE = re.compile(r"\.00?$")


def recognises(opening: str) -> bool:
    return separator_of(opening.lstrip()) is not None


def has_a_body(opening: str) -> bool:
    """Whether any line has numbers enough for one."""
    return any(len(re.findall(r"\d+", line)) >= 3 * JOINT_COUNT for line in opening.split("\n"))


def read(path: Path, text: str) -> Recording:
    notes: list[str] = []
    rows, layout = read_rows(path, text, notes)
    return assemble(path, rows, layout, notes)


def read_rows(path: Path, text: str, notes: list[str]) -> tuple[Rows, str]:
    """A table's rows, and its layout in words."""
    cells = split_cells(path, text)
    published = _is_published(path, cells)
    columns = plain_columns(cells, lead=2) if published else find_columns(path, cells)
    whole = _whole_rows(path, cells, columns, notes)

    def take(which: np.ndarray | int) -> np.ndarray:
        return np.where(np.equal(which, ABSENT), np.nan, cells.values[:, which])

    positions = take(columns.joints[:, :3])
    unit, metres = geometry.length_unit(positions)
    if columns.named and geometry.MOST_MISFIT < geometry.misfit(positions) < np.inf:
        notes.append(f"its joints do not make a human shape. {MANGLED}")
    rows = Rows.at(positions * metres)
    parts = [f"positions in {unit}"]
    if (columns.joints[:, 3:7] != ABSENT).any():
        rows.rotations, order = geometry.as_xyzw(take(columns.joints[:, 3:7]), positions)
        parts.append(order)
    if (columns.joints[:, 7] != ABSENT).any():
        rows.states = take(columns.joints[:, 7])
        parts.append("tracking states")
    if columns.roles.keys() & {"left", "right"}:
        rows.hands = np.stack([_hand(cells, columns.roles.get(side)) for side in ("left", "right")], axis=1)
        parts.append("hand states")
    rows.labels = take(columns.roles.get("label", ABSENT))
    if np.isin(rows.labels, (0, 1)).any():
        parts.append("manual labels")
    if unread := [entry for entry in cells.unread if entry[1] == columns.roles.get("label")]:
        row, column, word = unread[0]
        notes.append(
            f"line {cells.line_numbers[row]}, column {column + 1}: {word[:30]!r} is no label, so such labels "
            f"({len(unread)}) were not read; write 1 for valid and 0 for invalid, or TRUE and FALSE"
        )
    rows.ids = _ids(path, cells, columns)
    rows = rows if whole.all() else rows[whole]
    timing = _set_clock(rows, cells.values[:, columns.clocks][whole], notes, published)
    if "id" in columns.roles:
        _check_rounded_ids(path, rows, notes)
    kind = "table with named columns" if columns.named else "plain table"
    return rows, f"{kind}, separated by {cells.separator}: {', '.join(parts)}; {timing}"


def _is_published(path: Path, cells: Cells) -> bool:
    """Whether this is one body's file with a verdict. Then even a misshapen body's columns are known."""
    shaped = cells.width in (3 * JOINT_COUNT + 4, 7 * JOINT_COUNT + 4)
    if cells.header or not shaped or not BODY_FILE.match(path.name):
        return False
    ends = [cell.strip().upper() for cell in cells.lines[0].split("\t")[cells.width - 2 :]]
    return len(ends) == 2 and (ends[0] in TRUTHS or not ends[0]) and ends[1] in TRUTHS


def _whole_rows(path: Path, cells: Cells, columns: Columns, notes: list[str]) -> np.ndarray:
    """(n,) the rows that can be trusted. A cell too few or too many shifts every joint after it."""
    needed = columns.joints.max() + 1
    surplus = cells.values[:, cells.width :]
    too_long = ~(np.isnan(surplus) | np.isin(surplus, (0, 1))).all(axis=1)
    whole = (cells.widths >= needed) & ~too_long
    for row in np.flatnonzero(whole & (cells.widths < cells.width)).tolist():
        whole[row] = cells.lines[row].split("\t")[needed - 1].strip().upper() not in TRUTHS
    if not whole.all():
        row = int(whole.argmin())
        fault = f"line {cells.line_numbers[row]} has {cells.widths[row]} cells"
        broken = np.count_nonzero(~whole)
        if not whole.any() or broken > max(2, len(whole) / 5):
            raise InputError(
                f"{path}: {fault}, where a row needs {needed}; {broken} of {len(whole)} rows are broken"
            )
        if row == len(whole) - 1:
            notes.append(f"left out the torn last row (line {cells.line_numbers[row]})")
        else:
            notes.append(f"left out {broken} of {len(whole)} rows as broken: {fault}")
    used = {*columns.joints.ravel().tolist(), *columns.clocks[:1]}
    if unread := [entry for entry in cells.unread if entry[1] in used and whole[entry[0]]]:
        fault = cells.describe(unread[0])
        if len(unread) > whole.sum() * 10:
            raise InputError(f"{path}: {fault}")
        notes.append(f"{fault}; such cells ({len(unread)}) are read as empty")
    return whole


def _hand(cells: Cells, column: int | None) -> np.ndarray:
    if column is None:
        return np.zeros(len(cells.values))
    # As a word, NotTracked is 0 for a joint but 1 for a hand.
    lost = [word.lower().startswith("not") for word in cells.words(column)]
    return np.where(lost, HandState.NotTracked, cells.values[:, column])


def _ids(path: Path, cells: Cells, columns: Columns) -> np.ndarray:
    column = columns.roles.get("id", columns.roles.get("slot"))
    if column is None:
        named = BODY_FILE.match(path.name)
        return np.full(len(cells.values), named["id"] if named else ONLY_ID)
    ids = [_WHOLE.sub("", word.lstrip("'=").strip('"')) or ONLY_ID for word in cells.words(column)]
    if "id" in columns.roles and "slot" in columns.roles:
        slots = cells.words(columns.roles["slot"])
        ids = [
            f"{name}-{slot}" if _ROUNDED.fullmatch(name) else name
            for name, slot in zip(ids, slots, strict=True)
        ]
    return id_column(path, ids)


def _check_rounded_ids(path: Path, rows: Rows, notes: list[str]) -> None:
    """Refuse a rounded id that is in two places at once."""
    tracked = rows.seen()[:, 0]
    names = sorted(set(rows.ids[tracked].tolist()))
    rounded = _rounded(names)
    if not rounded:
        return
    notes.append(f"tracking ids such as {rounded[0]} look rounded by a spreadsheet, so people may share one")
    own = np.flatnonzero(tracked & np.isin(rows.ids, rounded))
    own = own[np.argsort(rows.ids[own], kind="stable")]
    leaps = length(np.diff(rows.positions[own, 0], axis=0)) > 0.2
    twice = leaps & (np.diff(rows.seconds[own]) <= 0) & (rows.ids[own[1:]] == rows.ids[own[:-1]])
    if twice.any():
        raise shared_id(path, rows.ids[own[twice.argmax()]])


def _rounded(names: list[str]) -> list[str]:
    long = [name for name in names if re.fullmatch("[0-9]{17,20}", name)]
    # A script that holds them as floats leaves multiples of 16.
    if len(long) > 1 and not any(int(name) % 16 for name in long):
        return long
    # One true id in a hundred ends in 00, which means nothing beside a long one that does not.
    return list(filter(_ROUNDED.fullmatch, names)) if all(map(_ROUNDED.fullmatch, long)) else []


def _set_clock(rows: Rows, candidates: np.ndarray, notes: list[str], published: bool) -> str:
    """Take the time and the frame number from the (n, k) columns that may hold them. Says what it took."""
    if published and candidates.shape[1] == 2 and len(candidates) > 2:
        milliseconds, frames = candidates[-1] - candidates[0]
        if 2 * frames < milliseconds < 2000 * frames:
            rows.seconds, rows.numbers = candidates[:, 0] / 1000, candidates[:, 1]
            return "time in milliseconds"
    units = [clock.time_unit(column, rows.ids) for column in candidates.T]
    counters = [
        column for column, unit in zip(candidates.T, units, strict=True) if unit == clock.FRAME_NUMBERS
    ]
    if counters:
        rows.numbers = counters[0]
    for column, unit in zip(candidates.T, units, strict=True):
        if unit and unit != clock.FRAME_NUMBERS:
            rows.seconds = column * clock.SECONDS_IN[unit]
            return f"time in {unit}"
    if len(units) == 2 and len(candidates) <= 2:
        # Too short to show a rate. A body that was seen for a moment still has its place in a folder.
        rows.seconds, rows.numbers = candidates[:, 0] / 1000, candidates[:, 1]
        return "time in milliseconds"
    if len(units) > len(counters) and len(candidates) > 2:
        notes.append(f"the time column does not rise, so {SENSOR_FPS} fps is assumed")
    if counters:
        rows.seconds = rows.numbers / SENSOR_FPS
        return f"frame numbers, taken as {SENSOR_FPS} fps"
    return f"no times, taken as {SENSOR_FPS} fps"
