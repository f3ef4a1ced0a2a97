"""Dynamic time warping of the whole body, from coarse to fine, in memory that grows with the length alone.

The coarsest pass tries every tempo and every start, which finds the movement inside a longer take. Each
finer pass looks only in a band about the path of the one before.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from stage.coach.bones import MAIN, degrees_apart, degrees_of
from stage.coach.movement import Movement
from stage.coach.series import averaged, sampled, shrunk
from stage.motion.vectors import unit

_COARSEST = 300
"""Rows, at the most."""
_TEMPOS = 2.0 ** (np.arange(-6, 8) / 3)
"""The attempt's length over the reference's."""
_SAME, _NEAR = 1.05, 1.35
"""Ratios of two tempos."""
_REFINE, _BAND, _BLOCK = 4, 24, 48
_CAP = 45.0
"""Degrees. A bone that is further off is simply wrong, and must not drag the others out of step."""
_SEARCHING, _FOLLOWING = 4.0, 1.5
"""Degrees that a step out of tempo costs."""
_JITTER = 5.0
"""Degrees of travel that say nothing."""
_FLUSH, _OPENING = 9, 90
"""Frames: how near to an end of its take a movement is taken to reach it, and how much of it shows that."""

Row = tuple[int, np.ndarray]
"""The first column of a row's band, and the costs from there on."""
End = tuple[int, float]
"""A column, and what it costs to begin or end each column away from it."""


class _Measure(NamedTuple):
    """How far apart poses are. One that is NaN is not known."""

    weights: np.ndarray
    unknown: float = 0.0

    def costs(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """(rows, columns) the mean angle between their bones."""
        costs = np.zeros((len(rows), len(columns)), np.float32)
        for bone, weight in enumerate(self.weights.tolist()):
            costs += weight * np.minimum(degrees_of(rows[:, bone] @ columns[:, bone].T), _CAP)
        return np.where(np.isnan(costs), self.unknown, costs)

    def travel(self, poses: np.ndarray) -> np.ndarray:
        """(n,) degrees that the bones have moved by each pose. Unknown steps are as long as the others."""
        steps = degrees_apart(poses[1:], poses[:-1]) @ self.weights
        unknown = np.isnan(steps)
        steps[unknown] = np.nansum(steps) / max((~unknown).sum(), 1)
        return np.append(0, np.cumsum(steps))


def align(attempt: Movement, reference: Movement, entire: bool = False) -> np.ndarray:
    """(n,) the attempt's fractional frame for each frame of the reference. It never falls.

    With `entire`, all of the attempt is the movement, which is not searched for.
    """
    if reference.is_pose:
        return _best_hold(reference.shape[0][:, MAIN], attempt.shape[0][:, MAIN], _measure(reference))
    return align_around(attempt, reference, np.zeros(len(attempt), bool), entire)


def align_around(
    attempt: Movement, reference: Movement, blind: np.ndarray, entire: bool = False
) -> np.ndarray:
    """As `align`, but the attempt's `blind` frames, and the reference's unseen ones, tell nothing.

    They fit anything as well as the rest typically fits, so that the path neither seeks nor shuns them.
    """
    wanted, given, measure = reference.shape[0][:, MAIN], attempt.shape[0][:, MAIN], _measure(reference)
    places = _align(wanted, given, measure, reference, entire)
    known = ~reference.unseen & ~blind[places.round().astype(int)]
    if not (blind.any() or reference.unseen.any()) or not known.any():
        return places
    apart = np.minimum(degrees_apart(wanted, unit(sampled(given, places))), _CAP) @ measure.weights
    wanted[reference.unseen], given[blind] = np.nan, np.nan
    return _align(wanted, given, measure._replace(unknown=float(np.median(apart[known]))), reference, entire)


def _align(
    wanted: np.ndarray, given: np.ndarray, measure: _Measure, reference: Movement, entire: bool
) -> np.ndarray:
    factor = max(2, -(-len(wanted) // _COARSEST))
    places, tempo = _search(wanted, given, measure, factor, _TEMPOS[:0] if entire else _TEMPOS)
    flush = (True, True) if entire else _flush(reference, len(given) / tempo, places / tempo)
    while factor > 1:
        factor = -(-factor // _REFINE)
        places = _refine(wanted, given, measure, factor, places, tempo, flush)
    # Tolls draw a path towards the tempo that was tried, which is only the nearest of a few.
    found = float(places[-1] - places[0]) / (len(places) - 1)
    if not entire and _SAME < max(found, tempo) / max(min(found, tempo), 1e-6) < _NEAR:
        places = _refine(wanted, given, measure, 1, places, tempo := found, flush)
    straight = np.arange(len(places)) * tempo
    return np.maximum.accumulate(np.clip(straight + averaged(places - straight, 2), 0, len(given) - 1))


def table_of(attempt: Movement, reference: Movement, factor: int) -> tuple[np.ndarray, np.ndarray]:
    """With so many frames to a cell: how far each of the reference's is from each of the attempt's, and
    how far it moves."""
    rows, columns = (unit(shrunk(one.shape[0][:, MAIN], factor)) for one in (reference, attempt))
    measure = _measure(reference)
    return measure.costs(rows, columns), np.diff(measure.travel(rows), prepend=0)


def _measure(reference: Movement) -> _Measure:
    wanted = reference.shape[0][:, MAIN]
    spread = degrees_apart(wanted, unit(wanted.mean(0))).mean(0)
    weights = (spread + 0.5 * spread.mean() + 1) * (reference.trust[:, MAIN].mean(0) + 0.01)
    return _Measure(weights / weights.sum())


def _flush(reference: Movement, length: float, places: np.ndarray) -> tuple[bool, bool]:
    """Whether to match each end of the reference to that of an attempt of this length, at its tempo.

    A take that is cut as the reference is must be, where the reference stands still, or a fault there would
    be skipped. Where it moves, the movement itself shows where it begins or ends.
    """
    count, holds = len(reference), reference.holds
    starts, some = places - np.arange(count), min(_OPENING, count // 2)
    before, after = np.median(starts[:some]), length - count - np.median(starts[-some:])
    return (
        bool(abs(before) < _FLUSH and holds and holds[0].start < _FLUSH),
        bool(abs(after) < _FLUSH and holds and holds[-1].stop > count - _FLUSH),
    )


def _best_hold(wanted: np.ndarray, given: np.ndarray, measure: _Measure) -> np.ndarray:
    """The best stretch that is as long as the pose. Warped, one good moment would do for all of it."""
    length = min(len(wanted), len(given))
    costs = np.append(0, measure.costs(unit(wanted.mean(0))[None], given)[0].cumsum(dtype=float))
    return np.asarray(np.linspace(0, length - 1, len(wanted)) + (costs[length:] - costs[:-length]).argmin())


def _search(
    wanted: np.ndarray, given: np.ndarray, measure: _Measure, factor: int, tempos: np.ndarray
) -> tuple[np.ndarray, float]:
    """The best path at the take's own tempo or one of these, from any start, and that tempo."""
    whole = (len(given) - 1) / (len(wanted) - 1)
    fine = max(1, factor // 2)
    rows, poses = unit(shrunk(wanted, factor)), unit(shrunk(given, fine))
    costs, way, gone = measure.costs(rows, poses), measure.travel(rows)[-1], measure.travel(poses)
    best = np.inf, np.zeros(0), whole
    for tempo in (whole, *tempos[1.3 * whole > tempos]):
        if len(tempos) and tempo > 2 * tempos[-1]:
            continue
        frames = _frames(len(given), factor, tempo)
        table = sampled(costs.T, (frames - (fine - 1) / 2) / fine).T
        cost, columns = _path(((0, row) for row in table), _SEARCHING)
        # A moment of the attempt is near every pose of a small movement, but does none of its moving.
        first, last = sampled(gone, frames[columns[[0, -1]].astype(int)] / fine)
        cost *= 2 - min((last - first + _JITTER) / (way + _JITTER), 1)
        # Where nothing tells them apart, as in a held pose, the whole take is meant.
        cost += 0 if tempo == whole else 0.3 * len(table)
        if cost < best[0]:
            best = cost, columns, tempo
    return _places(best[1], len(wanted), factor, best[2]), best[2]


def _refine(
    wanted: np.ndarray,
    given: np.ndarray,
    measure: _Measure,
    factor: int,
    places: np.ndarray,
    tempo: float,
    flush: tuple[bool, bool],
) -> np.ndarray:
    rows = unit(shrunk(wanted, factor))
    columns = unit(sampled(averaged(given, int(factor * tempo / 2)), _frames(len(given), factor, tempo)))
    middle = np.clip((places[::factor] / (tempo * factor)).astype(int), 0, len(columns) - 1)
    middle = np.maximum.accumulate(middle)  # rounding can take it back a column, which a band must never go
    # The band is wide on both axes, so that it holds a pause and its surroundings.
    index = np.arange(len(rows))
    lows = np.maximum(middle[np.maximum(index - 2 * _REFINE, 0)] - _BAND, 0)
    highs = np.minimum(middle[np.minimum(index + 2 * _REFINE, len(rows) - 1)] + _BAND, len(columns))
    ends = [(int(middle[0]), _FOLLOWING / 2), (int(middle[-1]), _FOLLOWING / 2)]
    if flush[0]:
        lows[: _OPENING // factor + 1], ends[0] = 0, (0, _CAP)
    if flush[1]:
        highs[-_OPENING // factor :], ends[1] = len(columns), (len(columns) - 1, _CAP)

    def band() -> Iterator[Row]:
        for first in range(0, len(rows), _BLOCK):
            block = slice(first, first + _BLOCK)
            left = lows[first]
            costs = measure.costs(rows[block], columns[left : highs[block][-1]])
            for row, low, high in zip(costs, lows[block].tolist(), highs[block].tolist(), strict=True):
                yield low, row[low - left : high - left]

    return _places(_path(band(), _FOLLOWING, ends)[1], len(wanted), factor, tempo)


def _frames(count: int, factor: int, tempo: float) -> np.ndarray:
    """The attempt's frame at the middle of each column, once it is brought to the reference's tempo."""
    return (np.arange(0, (count - 1) / tempo + 0.5, factor) + (factor - 1) / 2) * tempo


def _places(columns: np.ndarray, count: int, factor: int, tempo: float) -> np.ndarray:
    rows, frames = np.arange(len(columns)), np.arange(count)
    return (frames + factor * np.interp(frames, rows * factor + (factor - 1) / 2, columns - rows)) * tempo


def _path(
    rows: Iterable[Row], toll: float, ends: Sequence[End] = ((0, 0), (0, 0))
) -> tuple[float, np.ndarray]:
    """The cheapest path from the first row to the last, and its middle column in each."""
    trail: list[tuple[int, np.ndarray, np.ndarray]] = []
    total, left = np.zeros(0), 0
    for low, costs in rows:
        above = np.full(len(costs) + 1, np.inf)
        if trail:
            known = total[max(low - left - 1, 0) :][: len(costs) + (low > left)]
            above[low == left : (low == left) + len(known)] = known
        else:
            above[:-1] = ends[0][1] * np.abs(low + np.arange(len(costs)) - ends[0][0])
        straight, held = above[:-1], above[1:] + toll
        # A running minimum takes all the steps along the row at once.
        along = np.cumsum(costs + toll, dtype=float)
        entering = np.minimum(straight, held) + costs - along
        best = np.minimum.accumulate(entering)
        trail.append((low, entering <= best, straight <= held))
        total, left = best + along, low
    total += ends[1][1] * np.abs(left + np.arange(len(total)) - ends[1][0])
    column, middles = left + int(total.argmin()), []
    for low, entered, diagonal in reversed(trail):
        last = column
        while not entered[column - low]:
            column -= 1
        middles.append((column + last) / 2)
        column -= int(diagonal[column - low])
    return float(total.min()), np.array(middles[::-1])
