"""The clean-up of one performer, step by step."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from stage.avatars.standing import LEGS, stood
from stage.film.acts import Cause, Status
from stage.film.rates import neighbours
from stage.film.sightings import Sighting
from stage.film.unseen_legs import standing_shares
from stage.filters.clean import bodies, spikes
from stage.filters.clean.flips import find_flips
from stage.filters.clean.history import History
from stage.filters.clean.lowpass import smooth
from stage.filters.clean.markers import LEAST_SPIKE
from stage.filters.clean.recipe import Recipe
from stage.motion import rotations
from stage.motion.frames import Frame, captured
from stage.motion.joints import JOINT_COUNT, Joint, Tracking
from stage.motion.runs import nearest, runs, seen
from stage.motion.vectors import unit
from stage.validation.tables import PART_OF_JOINT, Part
from stage.validation.validator import Validator

_LEAST_KINECT_SPIKE = 0.05
_LONGEST_MARGIN = 0.5
"""Seconds between two frames, past which a fault in one says nothing of the other."""
_LONGEST_STEP = 0.15
"""Seconds, or two and a half frames if that is more. A longer wait for the next frame is a gap."""
_SHORTEST_RECOVERY = 0.09
"""Seconds. A part that passes for less, beside a fault, was right by chance."""
_LEGS = {Part.LeftLeg: [Joint.KneeLeft, Joint.AnkleLeft], Part.RightLeg: [Joint.KneeRight, Joint.AnkleRight]}
_OF_LEGS = np.isin(PART_OF_JOINT, list(_LEGS))
_LONGEST_GUESS = 1.0
"""Seconds on each side of a fault for which a leg that the sensor only infers is part of that fault."""
_AROUND_A_FLIP = 3.0
"""Seconds on each side that are judged again."""
_OWN = np.arange(JOINT_COUNT)


@dataclass(frozen=True, eq=False)
class Mended:
    """A Sighting after the clean-up. The arrays have a row for each of `history.times`."""

    slot: int
    ids: tuple[str, ...]
    precise: bool
    """Whether it is motion capture."""
    history: History
    rotations: np.ndarray
    """As sensed; for a joint that was mended, from the nearest frame in which it was sound."""
    states: np.ndarray
    hands: np.ndarray
    status: np.ndarray
    causes: np.ndarray

    def during(self, start: float, end: float) -> "Mended | None":
        """The part between two times, if there is any."""
        rows = slice(*self.history.times.searchsorted([start - 1e-6, end + 1e-6]))
        if rows.start == rows.stop:
            return None
        arrays = (
            values[rows] for values in (self.rotations, self.states, self.hands, self.status, self.causes)
        )
        return Mended(self.slot, self.ids, self.precise, self.history.cut(rows), *arrays)


def mend(sighting: Sighting, rate: float, recipe: Recipe, validator: Validator) -> Mended:
    """Its clock ticks at `rate` from the recording's time 0. `validator` gives the limits and the verdict."""
    precise = captured(sighting.rotations[:1]) is not None
    one = sighting if precise else _without_repeats(sighting)
    first, last = (round(moment * rate) for moment in sighting.times[[0, -1]])
    clock = np.arange(first, last + 1) / rate
    before, after, share = neighbours(one.times, clock)
    tracked = one.times[after] - one.times[before] <= max(_LONGEST_STEP, 2.5 / rate)
    near, share = np.where(share < 0.5, before, after), share.astype(np.float32)[:, None, None]

    def on_clock(values: np.ndarray) -> np.ndarray:
        between = values[before] + (values[after] - values[before]) * share
        return np.where(tracked[:, None, None], between, np.nan)

    history = History(f"Performer {one.slot}", tuple(Joint.__members__), clock, on_clock(one.positions))
    flipped = np.zeros(one.states.shape, bool)
    if "swaps" in recipe.steps:
        order = find_flips(one.times, one.positions, faces_front=not precise)
        flipped = order != _OWN
        one = _unflipped(one, order, validator) if flipped.any() else one
        history.add("swaps", on_clock(one.positions))
    faulty = _faulty(one, precise)
    rejected = faulty[before] | faulty[after] | ~tracked[:, None]
    standing = standing_shares(history.result, one.states[near], rejected, rate) * (not precise)
    rejected[:, LEGS] |= standing[:, None, None] > 0
    _run_steps(history, rejected, standing, rate, recipe, precise)

    turns = _sound_turns(one.rotations, ~(faulty | flipped))
    turns = rotations.blend(turns[before], turns[after], share) if share.any() else turns[before]
    if precise and "lowpass" in recipe.steps:
        turns = unit(smooth(rotations.continuous(turns), rate, recipe, precise)[0])
    states = np.where(rejected, np.uint8(Tracking.Inferred), one.states[near])
    account = _account(sighting, history, tracked, standing > 0, precise)
    return Mended(
        one.slot, one.ids, precise, history, turns.astype(np.float32), states, one.hands[near], *account
    )


def _account(
    sighting: Sighting, history: History, tracked: np.ndarray, stands: np.ndarray, precise: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's Status and Cause. One that passed stays valid if it loses a spike or adjoins a fault."""
    before, after, share = neighbours(sighting.times, history.times)
    near = np.where(share < 0.5, before, after)
    labels, shown = sighting.labels[near], seen(history.result[:, 0])
    passed = np.where(labels < 0, ~sighting.faults[near].any(1) | precise, labels == 1)
    invented = stands & (labels != 1)
    valid = tracked & shown & passed & ~invented
    status = np.select(
        [valid, ~tracked & ~shown, history.unmended.any(1)],
        [Status.valid, Status.absent, Status.dropped],
        Status.repaired,
    )
    causes = np.select([~tracked, passed & invented], [Cause.lost, Cause.unseen_legs], Cause.rejected)
    return status.astype(np.uint8), causes.astype(np.uint8)


def _faulty(one: Sighting, precise: bool) -> np.ndarray:
    """(n, 25) the joints that are not to be believed. The verdict knows only the Kinect's faults."""
    unlabelled = one.labels[:, None] < 0
    # A fault is noticed a frame late, and the sensor takes a frame to come out of it.
    own, adjacent = one.faults & unlabelled & (not precise), np.diff(one.times)[:, None] <= _LONGEST_MARGIN
    faults = own.copy()
    faults[1:] |= own[:-1] & adjacent
    faults[:-1] |= own[1:] & adjacent
    for part, joints in _LEGS.items():
        guessed = (one.states[:, joints] != Tracking.Tracked).all(1)
        close = np.abs(one.times[nearest(faults[:, part])] - one.times) < _LONGEST_GUESS
        for start, end in runs(faults[:, part] | (guessed & close)):
            faults[start:end, part] = faults[start:end, part].any()
    for part in (part for part in Part if faults[:, part].any()):
        for start, end in runs(~faults[:, part]):
            faults[start:end, part] = one.times[end - 1] - one.times[start] < _SHORTEST_RECOVERY
    faults = np.where(unlabelled, faults, one.labels[:, None] == 0)
    return (faults | faults[:, Part.Torso, None])[:, PART_OF_JOINT]


def _run_steps(
    history: History, rejected: np.ndarray, standing: np.ndarray, rate: float, recipe: Recipe, precise: bool
) -> None:
    """The steps after the swaps."""
    hole = rejected[..., None]
    if "spikes" in recipe.steps:
        least = LEAST_SPIKE * 2 if precise else _LEAST_KINECT_SPIKE
        despiked, how = spikes.remove(np.where(hole, np.nan, history.result), rate, recipe, least)
        history.add("spikes", np.where(hole, history.result, despiked), how)
    history.unmended = rejected
    if "gaps" in recipe.steps:
        good = np.where(hole, np.nan, history.result)
        filled, history.unmended = bodies.fill_body(
            good, history.result, rate, recipe.fill, recipe.longest_gap
        )
        filled[standing > 0] = stood(filled[standing > 0], standing[standing > 0])
        history.unmended[np.ix_((standing > 0) & seen(filled[:, 0]), _OF_LEGS)] = False
        history.add("gaps", filled, "rejected or lost")
    if "lowpass" in recipe.steps:
        history.add("lowpass", *smooth(history.result, rate, recipe, precise))
    if "bones" in recipe.steps and not precise:
        history.add("bones", bodies.constant_bones(history.result, ~rejected), "median lengths")


def _without_repeats(one: Sighting) -> Sighting:
    """A recorder that polls faster than the sensor writes some frames twice. A longer freeze is left."""
    kept = np.ones(len(one.times), bool)
    for start, end in runs((one.positions[1:] == one.positions[:-1]).all((1, 2))):
        if end + 1 < len(kept) and one.times[end + 1] - one.times[start] <= _LONGEST_STEP:
            kept[start + 1 : end + 1] = one.labels[start + 1 : end + 1] == 0
    if kept.all():
        return one
    arrays = {name: value[kept] for name, value in vars(one).items() if isinstance(value, np.ndarray)}
    return Sighting(one.slot, one.ids, **arrays)


def _unflipped(one: Sighting, order: np.ndarray, validator: Validator) -> Sighting:
    """The flips are put right, and the frames that were rejected only for them are accepted."""
    positions = np.take_along_axis(one.positions, order[..., None], 1)
    states, faults = np.take_along_axis(one.states, order, 1), one.faults.copy()
    hands = np.where(order[:, [Joint.HandLeft]] == Joint.HandLeft, one.hands, one.hands[:, ::-1])
    reach = round(_AROUND_A_FLIP / np.median(np.diff(one.times)))
    for start, end in runs(maximum_filter1d((order != _OWN).any(1), 2 * reach + 1)):
        judge = Validator(validator.limits, validator.verdict)
        for index in range(start, end) if faults[start:end].any() else ():
            row = slice(index, index + 1)
            body = positions[row].astype(float), one.rotations[row].astype(float), states[row], hands[row]
            again = judge.judge(Frame(one.times[index], ("",), *body)).faulty_parts[0]
            if faults[index].any() and (start == 0 or index >= start + reach):
                faults[index] = again
    return replace(one, positions=positions, states=states, hands=hands, faults=faults)


def _sound_turns(turns: np.ndarray, sound: np.ndarray) -> np.ndarray:
    result = turns.copy()
    for joint in np.flatnonzero(~sound.all(0)):
        result[:, joint] = turns[nearest(sound[:, joint]), joint]
    return result
