"""An attempt that overlaps one end of the reference: it joins late and goes on, or the other way round.

Warping has to find a place for all of the one or all of the other, so it would squeeze what is missing
and stretch what is extra. This slides the two past each other instead, at even tempos.
"""

import numpy as np

from stage.coach.movement import SHORTEST, Movement
from stage.coach.omissions import CUT, LEAST_SHARE
from stage.coach.series import RATE
from stage.coach.warping import align, table_of

_CELLS = 150
_TEMPOS = 2.0 ** (np.arange(-4, 5) / 6)
"""The attempt's frames for one of the reference's."""
_ALIKE = 2.0
"""Degrees that tell no two fits apart, so that the one which holds more is meant."""


def overlap(attempt: Movement, lead: Movement) -> tuple[np.ndarray, np.ndarray] | None:
    """The reference's frames that were performed, and their places in the attempt, if it is such a one."""
    factor = max(2, -(-len(lead) // _CELLS))
    table, travel = table_of(attempt, lead, factor)
    _, start, tempo = min(_best_start(table, travel + 1e-6, tempo) for tempo in _TEMPOS)
    frames = np.arange(len(lead))
    places = start * factor + tempo * frames
    before, after = -places[0], places[-1] - len(attempt)
    if min(abs(before), abs(after)) < CUT or before * after > 0:
        return None
    frames = frames[(places >= 0) & (places < len(attempt))]
    if min(len(frames), len(frames) * tempo) < SHORTEST * RATE:
        return None
    first, last = places[frames[[0, -1]]].astype(int)
    near = slice(max(first - RATE // 2, 0), last + RATE // 2)
    places = near.start + align(attempt.only(near), lead.only(frames))
    extra = len(attempt) - places[-1] if before > 0 else places[0]
    return (frames, places) if extra > CUT else None


def _best_start(table: np.ndarray, travel: np.ndarray, tempo: float) -> tuple[float, int, float]:
    """The cost of the best straight line through the table, and its column in the first row."""
    rows = np.arange(len(table))
    starts = np.arange(-round(tempo * len(table)), table.shape[1])
    columns = starts[:, None] + np.rint(tempo * rows).astype(int)
    weights = travel * ((columns >= 0) & (columns < table.shape[1]))
    held = weights.sum(1) + 1e-9
    errors = (table[rows, columns.clip(0, table.shape[1] - 1)] * weights).sum(1) / held
    shares = held / travel.sum()
    costs = np.where(shares > LEAST_SHARE, (errors + _ALIKE) * (2 - shares), np.inf)
    return float(costs.min()), int(starts[costs.argmin()]), tempo
