"""What the Kinect layouts have in common: rows of one body at one time, and their way into a Recording."""

from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.formats import clock, limits
from stage.motion.joints import JOINT_COUNT, MAX_BODIES, PARENT, HandState, Joint, Tracking
from stage.motion.recording import Recording, Track
from stage.motion.vectors import length

ONLY_ID = "1"
"""The id of the performer in a file that gives none."""

_SAME_MOMENT = 0.008
"""Seconds. Recorders stamp each body as they write it, so one frame's stamps can differ a little."""
_FARTHEST = 100.0
_PARENTS_FIRST = [Joint.SpineMid, Joint.SpineShoulder, *range(2, 20), *range(21, JOINT_COUNT)]


@dataclass(eq=False)
class Rows:
    """n rows in a file's order. The arrays are as in a Track, but all floats, with NaN for no value.

    A row with no position marks a moment at which nobody was tracked.
    """

    ids: np.ndarray
    seconds: np.ndarray
    numbers: np.ndarray
    """(n,) the file's own frame numbers."""
    positions: np.ndarray
    rotations: np.ndarray
    states: np.ndarray
    hands: np.ndarray
    labels: np.ndarray

    @classmethod
    def at(cls, positions: np.ndarray) -> "Rows":
        """Rows with (n, 25, 3) positions and nothing else yet."""
        count = len(positions)

        def blank(*shape: int) -> np.ndarray:
            return np.broadcast_to(np.nan, (count, *shape))

        ids = np.full(count, ONLY_ID)
        return cls(
            ids, blank(), blank(), positions, blank(JOINT_COUNT, 4), blank(JOINT_COUNT), blank(2), blank()
        )

    @classmethod
    def joined(cls, parts: list["Rows"]) -> "Rows":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __getitem__(self, which: np.ndarray) -> "Rows":
        return Rows(*(getattr(self, field.name)[which] for field in fields(self)))

    def seen(self) -> np.ndarray:
        """(n, 25): the joints that have a position. Recorders write zeros or NaN for the rest."""
        x, y, z = np.moveaxis(np.abs(self.positions), -1, 0)
        size = np.maximum(np.maximum(x, y), z)
        return (size > 0) & (size < _FARTHEST)

    def tidied(self, seen: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Rotations, states and hands as a Frame has them. A seen joint with no state counts as tracked."""
        rotations = np.clip(self.rotations, -2, 2)
        rotations[~(seen & (np.abs(length(rotations) - 1) < 0.1))] = 0
        states = np.where((self.states >= 0) & (self.states <= 2), self.states, Tracking.Tracked) * seen
        hands = np.where((self.hands >= 0) & (self.hands <= HandState.Lasso), self.hands, HandState.Unknown)
        return rotations, states.astype(np.uint8), hands.astype(np.uint8)


def id_column(path: Path, ids: list[str]) -> np.ndarray:
    """(n,) for `Rows.ids`, in which every row takes the room of the longest."""
    limits.check_ids(path, set(ids))
    return np.array(ids)


def assemble(
    path: Path, rows: Rows, layout: str, notes: list[str], floor: np.ndarray | None = None
) -> Recording:
    """Put rows on one clock, and sort them into tracks."""
    rows = _in_time_order(rows)
    seen = rows.seen()
    tracked = seen.sum(axis=1) > 0
    if not tracked.any():
        raise InputError(f"{path}: nobody is tracked in any of its frames")
    # A recorder that writes zeros for an empty stage may write a zero for the time too.
    seconds = np.where(~tracked & (rows.seconds == 0), np.nan, rows.seconds)
    frames = _frame_of_each_row(rows.ids, seconds, tracked)
    times, wrong = clock.rising(seconds[np.flatnonzero(np.diff(frames, prepend=-1))])
    if wrong:
        notes.append(f"repaired {counted(wrong, 'timestamp')} that repeated or ran backwards")

    members = _rows_of_each_id(rows.ids, tracked)
    stays = np.zeros(len(times) - 1, bool)
    for name, own in members.items():
        _check_one_person(path, name, rows.positions[own[seen[own, 0]], 0])
        stays[frames[own[:-1]][np.diff(frames[own]) == 1]] = True
    times = clock.without_leaps(times, notes)
    limits.check_clock(path, times)
    times, places = clock.fill_holes(times, stays, notes)
    frames = places[frames]

    if missing := int((~seen[tracked]).sum()):
        notes.append(f"marked {counted(missing, 'missing joint position')} as not tracked")
    crowd = np.bincount(frames[tracked])
    limits.check_crowd(path, crowd.max())
    if crowd.max() > MAX_BODIES:
        notes.append(
            f"up to {crowd.max()} bodies at once, first at {times[(crowd > MAX_BODIES).argmax()]:.1f} s; "
            f"the stage shows {MAX_BODIES}"
        )
    tracks = tuple(_track(name, frames[own], rows[own], seen[own]) for name, own in members.items())
    return Recording(times, tracks, layout, floor, tuple(notes))


def _in_time_order(rows: Rows) -> Rows:
    """Interleave rows that are listed body by body. Any other order is the order of recording."""
    starts = np.flatnonzero(np.append(True, rows.ids[1:] != rows.ids[:-1]))
    if len(starts) == 1 or len(starts) != len(set(rows.ids[starts])):
        return rows
    if _numbers_are_shared(rows):
        return rows[np.argsort(rows.numbers, kind="stable")]
    if not np.isfinite(rows.seconds).any():
        return rows
    own_clocks = [clock.rising(part)[0] for part in np.split(rows.seconds, starts[1:])]
    return rows[np.argsort(np.concatenate(own_clocks), kind="stable")]


def _numbers_are_shared(rows: Rows) -> bool:
    """Whether frame numbers count the recording's frames, rather than each body's own or the file's rows."""
    if not np.isfinite(rows.numbers).all():
        return False
    order = np.argsort(rows.numbers, kind="stable")
    same, steps = np.diff(rows.numbers[order]) == 0, np.diff(rows.seconds[order])
    restarts = (np.diff(rows.numbers) <= 0) & (rows.ids[1:] == rows.ids[:-1])
    return bool(same.any() and not restarts.any() and (np.abs(steps[same]) < _SAME_MOMENT).all())


def _frame_of_each_row(ids: np.ndarray, seconds: np.ndarray, tracked: np.ndarray) -> np.ndarray:
    """A frame ends when the time moves on, or when a body in it comes again."""
    frames = []
    frame, began = -1, np.inf
    present: set[str] = set()
    for name, time, is_body in zip(ids.tolist(), seconds.tolist(), tracked.tolist(), strict=True):
        timed = time == time
        moved_on = abs(time - began) > _SAME_MOMENT or timed != (began == began)
        if frame < 0 or moved_on or (name in present and (is_body or not timed)):
            frame, began, present = frame + 1, time, set()
        if is_body or not timed:
            present.add(name)
        frames.append(frame)
    return np.array(frames)


def _rows_of_each_id(ids: np.ndarray, tracked: np.ndarray) -> dict[str, np.ndarray]:
    members: dict[str, list[int]] = {}
    for row, name in zip(np.flatnonzero(tracked).tolist(), ids[tracked].tolist(), strict=True):
        members.setdefault(name, []).append(row)
    return {name: np.array(own) for name, own in members.items()}


def _check_one_person(path: Path, name: str, hips: np.ndarray) -> None:
    """Refuse an id whose (n, 3) hips hop between people: every step is long, and comes back."""
    hop, run = 0.2, 12
    if len(hips) <= run + MAX_BODIES:
        return
    long_steps = length(np.diff(hips, axis=0))[:-MAX_BODIES] > hop
    count = len(long_steps)
    returns = [
        length(hips[turn : turn + count] - hips[:count]) < hop / 2 for turn in range(2, MAX_BODIES + 1)
    ]
    hopping = long_steps & np.any(returns, axis=0)
    if (np.convolve(hopping, np.ones(run), "valid") == run).any():
        raise shared_id(path, name)


def shared_id(path: Path, name: str) -> InputError:
    return InputError(
        f"{path}: several people share the tracking id {name}. A spreadsheet rounds long ids when it "
        "saves; use the original file, or give each person their own id in a trackingId column"
    )


def _track(name: str, frames: np.ndarray, rows: Rows, seen: np.ndarray) -> Track:
    labels = np.where(np.isin(rows.labels, (0, 1)), rows.labels, -1).astype(np.int8)
    positions = with_every_joint(frames, rows.positions, seen)
    return Track(name, frames, positions, *rows.tidied(seen), labels if (labels >= 0).any() else None)


def with_every_joint(frames: np.ndarray, positions: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """Give each missing joint the offset from its parent that it has before and after, or else none."""
    if seen.all():
        return positions
    positions = np.where(seen[..., None], positions, 0.0)
    middle = positions.sum(axis=1) / seen.sum(axis=1, keepdims=True)
    for joint in (Joint.SpineBase, *_PARENTS_FIRST):
        known = seen[:, joint]
        anchor = positions[:, PARENT[joint]] if joint else middle
        positions[~known, joint] = anchor[~known]
        if known.any():
            offsets = positions[known, joint] - anchor[known]
            for axis in range(3):
                positions[~known, joint, axis] += np.interp(frames[~known], frames[known], offsets[:, axis])
    return positions
