"""Alignment with gaps, as of two texts: stretches of the attempt, or of the reference, may go unmatched."""

from typing import NamedTuple

import numpy as np

from stage.coach.series import RATE, sampled, shrunk

_MOST_ROWS = 600
_STEPS = np.arange(1, 7)
"""Columns of the attempt for one row of the reference. Its own tempo is two."""
_TOLLS = (0.05 * np.abs(_STEPS - 2)).astype(np.float32)
_OPENING, _EACH_SECOND, _UNMATCHED = 0.1, 0.015, 0.55
"""What a gap costs to open, and for each second of the attempt, and of the reference, that is in it."""
_CAP = 1.5


class Match(NamedTuple):
    cost: float
    tempo: float
    gaps: list[tuple[slice, int]]
    """The attempt's frames that lie between two neighbours of the reference's, with the later of those."""


def matched(given: np.ndarray, wanted: np.ndarray, tempo: float, usual: float) -> Match:
    """The cheapest way to lay the reference on some of the attempt.

    Poses are (n, k), in units of the reference's own spread. `tempo` is the attempt's frames for one of its,
    and `usual` how far apart two poses are where they match.
    """
    factor = max(2, -(-len(wanted) // _MOST_ROWS))
    rows, step = shrunk(wanted, factor), factor * tempo / 2
    columns = sampled(given, np.arange(0, len(given), step))
    cost, path = _path(
        np.sqrt(np.clip(distances(rows, columns) ** 2 - usual**2, 0, _CAP**2)), _OPENING * RATE / factor
    )
    gaps = [
        (slice(round((path[row] + 1) * step), round((path[row + 1] - 1) * step)), (row + 1) * factor)
        for row in np.flatnonzero((np.diff(path) > _STEPS[-1]) & (path[:-1] >= 0)).tolist()
    ]
    return Match(cost, tempo, gaps)


def distances(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """(n, m) between (n, k) and (m, k)."""
    return np.sqrt(np.maximum((rows**2).sum(1)[:, None] + (columns**2).sum(1) - 2 * rows @ columns.T, 0))


def _path(costs: np.ndarray, opening: float) -> tuple[float, np.ndarray]:
    """Its cost, and each row's column, or -1 where it is unmatched."""
    count, width = costs.shape
    index, reach = np.arange(width, dtype=np.int32), len(_STEPS)
    slope, shifted = index * _EACH_SECOND / 2, reach + index - _STEPS[:, None]
    joined, unmatched = costs[0].astype(float), np.full(width, opening + _UNMATCHED)
    trail = []
    for row in costs[1:]:
        resumes = unmatched < joined
        wide = np.concatenate([np.full(reach, np.inf), np.minimum(joined, unmatched)])
        ways = wide[shifted] + _TOLLS[:, None]
        best, came = ways.min(0), index - _STEPS[ways.argmin(0)].astype(np.int32)
        lowest = np.minimum.accumulate(before := wide[:width] - slope)
        leaps = lowest + slope + opening < best
        came = np.where(leaps, np.maximum.accumulate(index * (before <= lowest)) - reach, came)
        stays = unmatched < joined + opening
        trail.append((came, resumes, stays))
        unmatched = np.minimum(unmatched, joined + opening) + _UNMATCHED
        joined = np.minimum(best, lowest + slope + opening) + row
    column = int(np.minimum(joined, unmatched).argmin())
    apart, path = bool(unmatched[column] < joined[column]), np.full(count, -1)
    for row in range(count - 1, 0, -1):
        came, resumes, stays = trail[row - 1]
        if apart:
            apart = bool(stays[column])
        else:
            path[row], column = column, int(came[column])
            apart = bool(resumes[column])
    path[0] = -1 if apart else column
    return float(min(joined.min(), unmatched.min())), path
