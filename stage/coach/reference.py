"""The reference takes, brought on to one clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stage.coach.bones import TURNING, WEIGHT, degrees_apart, turned
from stage.coach.movement import Movement
from stage.coach.series import RATE, averaged, sampled
from stage.coach.warping import align
from stage.motion.runs import runs
from stage.motion.vectors import unit, wrap

_LONGEST_PHRASE = 10 * RATE
_WAIT = RATE // 3
BLINK = RATE // 2
"""Frames for which nobody may be seen without a warning."""
_UNLIKE = 20.0
"""Degrees, as the mean of the bones."""
_LONGER, _LONGER_BY = 1.8, 2.0
"""A reference is much longer at this ratio, and by this many seconds."""


class Aligned(NamedTuple):
    """A movement on the lead take's clock, with a row for each of its n frames."""

    places: np.ndarray
    """(n,) the movement's own fractional frames."""
    directions: np.ndarray
    """(n, 25, 3) with `turn` in the bones that show it."""
    turn: np.ndarray
    """(n,) radians further to the left than the lead, apart from how the two face on the whole."""
    trust: np.ndarray


def lead_of(movements: Sequence[Movement]) -> Movement:
    return sorted(movements, key=lambda one: (len(one), one.name))[(len(movements) - 1) // 2]


def much_longer(movement: Movement, other: Movement) -> bool:
    return movement.seconds >= max(_LONGER * other.seconds, other.seconds + _LONGER_BY)


def aligned(movement: Movement, lead: Movement) -> Aligned:
    places = np.arange(len(lead), dtype=float) if movement is lead else align(movement, lead)
    return aligned_at(movement, lead, places)


def aligned_at(
    movement: Movement, lead: Movement, places: np.ndarray, kept: np.ndarray | slice = slice(None)
) -> Aligned:
    """How the two face on the whole is taken from the `kept` frames."""
    directions, heading = movement.shape_at(places)
    apart = heading - lead.shape[1]
    apart = wrap(apart - np.angle(np.exp(1j * apart[kept]).sum()))
    turn = wrap(apart - np.median(apart[kept]))
    directions[:, TURNING] = turned(directions[:, TURNING], turn)
    return Aligned(places, directions, turn, sampled(movement.trust, places))


@dataclass(frozen=True, eq=False)
class Reference:
    lead: Movement
    """The take of middle length, whose clock the others are brought to."""
    takes: tuple[Movement, ...]
    directions: np.ndarray
    """(takes, n, 25, 3). Several takes are followed by their mean, so what lies between them is right too."""
    turns: np.ndarray
    """(takes, n)"""
    trust: np.ndarray
    """(n, 25)"""
    paces: np.ndarray
    """(takes, n) each take's own frame."""
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, movements: Sequence[Movement]) -> "Reference":
        lead = lead_of(movements)
        takes = [aligned(movement, lead) for movement in movements]
        directions, trusts = np.stack([t.directions for t in takes]), np.stack([t.trust for t in takes])
        warnings = tuple(
            f"{movement.name} is unlike {lead.name}, and all that lies between them counts as right"
            for movement, take in zip(movements, takes, strict=True)
            if np.average(degrees_apart(take.directions, lead.shape[0]).mean(0), weights=WEIGHT) > _UNLIKE
        )
        warnings += tuple(
            f"{one.name} lasts {one.seconds:.1f} s and {lead.name} only {lead.seconds:.1f} s. Its part that "
            "fits best counts as right, so leave it out if it holds attempts"
            for one in movements
            if much_longer(one, lead)
        )
        absences = runs(np.asarray(~trusts.any((0, 2))))
        warnings += tuple(
            f"{lead.name} shows nobody from {lead.start + start / RATE:.1f} s to "
            f"{lead.start + (stop - 1) / RATE:.1f} s, so that part is not scored"
            for start, stop in [run for run in absences if run[1] - run[0] > BLINK][:2]
        )
        if len(takes) > 1:
            mean = unit((directions * (trusts[..., None] + 1e-3)).sum(0))
            # What one take did not see, the others supply.
            unseen = (trusts < trusts.max(0) / 2)[..., None]
            directions = np.concatenate([np.where(unseen, mean, directions), mean[None]])
        turns, paces = np.stack([t.turn for t in takes]), np.stack([t.places for t in takes])
        return cls(lead, tuple(movements), directions, turns, trusts.max(0), paces, warnings)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(take.name for take in self.takes)

    @cached_property
    def without_waiting(self) -> "Reference":
        """With no more than a moment of the standing that comes before and after the movement."""
        lead, holds = self.lead, self.lead.holds
        if not holds or holds[0] == slice(0, len(lead)):
            return self
        start = max(holds[0].stop - _WAIT, 0) if holds[0].start < _WAIT else 0
        stop = holds[-1].start + _WAIT if holds[-1].stop > len(lead) - _WAIT else len(lead)
        if stop - start < 2 * _WAIT or stop - start >= len(lead):
            return self
        frames = slice(start, stop)
        return replace(
            self,
            lead=replace(lead.only(frames), start=lead.start + start / RATE),
            directions=self.directions[:, frames],
            turns=self.turns[:, frames],
            trust=self.trust[frames],
            paces=self.paces[:, frames],
        )

    @cached_property
    def phrases(self) -> list[slice]:
        """A long piece is cut where it moves least."""
        speed = averaged(self.lead.speed, 4)

        def cut(start: int, stop: int) -> list[slice]:
            if stop - start <= _LONGEST_PHRASE:
                return [slice(start, stop)]
            margin = (stop - start) // 4
            rest = start + margin + int(speed[start + margin : stop - margin].argmin())
            return cut(start, rest) + cut(rest, stop)

        return cut(0, len(speed))
