"""Makes one strictly rising clock from the timestamps that recorders write."""

import numpy as np

from stage.base.wording import counted
from stage.motion.joints import SENSOR_FPS

FRAME_NUMBERS = "frame numbers"
SECONDS_IN = {
    "seconds": 1.0,
    "milliseconds": 1e-3,
    "microseconds": 1e-6,
    "100 ns ticks": 1e-7,
    "nanoseconds": 1e-9,
    FRAME_NUMBERS: 1 / SENSOR_FPS,
}

_MIDDLE_STEP = 0.05
"""Seconds. Units are at least ten times apart, so this tells them apart from 6.4 to 63 fps."""
_SAME = 1e-4
"""Seconds. Stamps closer than this are one stamp, repeated."""
_LONGEST_HOLE = 3600.0
_DROPPED_SECONDS, _DROPPED_FRAMES = 0.5, 5.5
"""A body seen on both sides of a gap that is within either of these never left."""


def time_unit(stamps: np.ndarray, ids: np.ndarray) -> str | None:
    """The key of SECONDS_IN that gives a sensor's frame rate, or None if the (n,) stamps do not rise."""
    known = np.flatnonzero(np.isfinite(stamps) & (stamps != 0))
    known = known[np.argsort(ids[known], kind="stable")]
    steps = np.diff(stamps[known])[ids[known][1:] == ids[known][:-1]]
    rises = steps[steps > 0]
    if len(rises) <= 2 * np.count_nonzero(steps < 0):
        return None
    # A coarse clock, such as one in whole seconds, stands still for several frames and then leaps.
    step = np.median(rises) * len(rises) / len(steps)
    if 0.3 < step < 7 and (rises % 1 == 0).all():
        return FRAME_NUMBERS
    units = [unit for unit in SECONDS_IN if unit != FRAME_NUMBERS]
    return min(units, key=lambda unit: abs(np.log(step * SECONDS_IN[unit] / _MIDDLE_STEP)))


def usual_step(times: np.ndarray) -> float:
    """The seconds from one frame to the next when none is dropped."""
    steps = np.diff(times)
    steps = np.sort(steps[steps > 1e-3])
    if not len(steps):
        return 1 / SENSOR_FPS
    middle = steps[(len(steps) - 1) // 2]
    return float(steps[np.abs(steps - middle) < middle / 4].mean())


def rising(stamps: np.ndarray) -> tuple[np.ndarray, int]:
    """Strictly rising seconds from (n,) stamps, and how many were wrong. NaN stands for no stamp."""
    rows = np.flatnonzero(np.isfinite(stamps))
    count = len(rows)
    if not count:
        return np.arange(len(stamps)) / SENSOR_FPS, 0
    rows = rows[~_strays(stamps[rows])]
    values = stamps[rows]
    steps = np.diff(values)
    # After a step back the clock runs on from there, whether it was set anew or only corrected.
    resets = steps < -_SAME
    values[1:] += np.cumsum(np.where(resets, usual_step(values) * np.diff(rows) - steps, 0))
    kept = np.append(True, values[1:] > np.maximum.accumulate(values)[:-1] + _SAME)
    rows, values = rows[kept], values[kept]

    step = float(np.median(np.diff(values) / np.diff(rows))) if len(rows) > 1 else 1 / SENSOR_FPS
    every = np.arange(len(stamps))
    times = np.interp(every, rows, values) + step * (every - every.clip(rows[0], rows[-1]))
    # A repeat just before a hole belongs with its neighbour, not in the middle of the hole.
    before = (rows.searchsorted(every, "right") - 1).clip(0)
    times = np.minimum(times, values[before] + 1.5 * step * (every - rows[before]).clip(0))
    return times, count - len(rows) + int(resets.sum())


def _strays(values: np.ndarray) -> np.ndarray:
    """Single stamps that are out of order between two neighbours that are in order."""
    strays = np.zeros(len(values), bool)
    before, here, after = values[:-2], values[1:-1], values[2:]
    strays[1:-1] = (before < after) & ((here < before) | (here > after))
    return strays


def without_leaps(times: np.ndarray, notes: list[str]) -> np.ndarray:
    """Rising seconds, from 0. A computer that slept, or a clock that was set, leaves a leap in them."""
    gaps, times = np.diff(times), times - times[:1]
    leaps = gaps > _LONGEST_HOLE
    if not leaps.any():
        return times
    notes.append(f"the clock leaps by more than an hour at {times[leaps.argmax()]:.1f} s; cut to 1 s")
    return np.append(0.0, np.cumsum(np.where(leaps, 1.0, gaps)))


def fill_holes(times: np.ndarray, stays: np.ndarray, notes: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Add the frames that recorders leave out while nobody is tracked.

    `stays` is (n - 1,): whether any body is in both a frame and the next. Gives the new times, and
    where each old frame stands in them.
    """
    step, gaps = usual_step(times), np.diff(times)
    holes = gaps > np.where(stays, max(_DROPPED_SECONDS, _DROPPED_FRAMES * step), 1.75 * step)
    places = np.append(0, np.cumsum(np.where(holes, np.rint(gaps / step), 1))).astype(int)
    if holes.any():
        added = places[-1] + 1 - len(times)
        empty = counted(added, "empty frame")
        notes.append(f"added {empty} for {gaps[holes].sum():.1f} s in which nobody is recorded")
    return np.interp(np.arange(places[-1] + 1), places, times), places
