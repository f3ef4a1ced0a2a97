"""What the coach says of an attempt."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from stage.base.errors import InputError
from stage.coach.bones import WEIGHT
from stage.coach.comparison import Comparison, compare
from stage.coach.movement import Movement
from stage.coach.network import Networks, bones_of, scored
from stage.coach.notes import Note, shape_notes, varied
from stage.coach.principles import OVERALL, Principles
from stage.coach.reference import Reference
from stage.coach.remarks import left_out, out_of_view, remarks_on, untrimmed
from stage.coach.timing import Timing, timing_of

_MOST_NOTES = 8
_POORLY_SEEN = 0.6
_INSTANT = 0.1
"""Seconds."""
_ANOTHER_MOVEMENT = 2.0
"""The most that it scores."""


class Phrase(NamedTuple):
    start: float
    """Seconds in the attempt's recording."""
    end: float
    score: float | None
    """None if the performer was not seen in it."""
    note: str
    """Its worst, if it has any."""
    performed: bool
    """False if all of it was left out, or passed over in an instant."""

    @property
    def span(self) -> str:
        return f"{self.start:.1f} to {self.end:.1f} s" if self.performed else "not performed"

    @property
    def mark(self) -> str:
        if not self.performed:
            return ""
        return "not seen" if self.score is None else f"{self.score:.1f}"


@dataclass(frozen=True, eq=False)
class Assessment:
    comparison: Comparison
    principles: Principles
    score: float
    """0 to 10, for shape alone."""
    scores: dict[str, float]
    """By principle. One whose bones were never seen is left out."""
    remarks: list[str]
    """That it is another movement, or what it leaves out."""
    notes: list[Note]
    """The worst first."""
    timing: Timing
    phrases: list[Phrase]
    warnings: list[str]

    @property
    def said(self) -> list[str]:
        """The remarks, and then the notes."""
        return [*self.remarks, *(note.text for note in self.notes)]

    def to_json(self) -> dict[str, Any]:
        timing, times = self.timing, self.comparison.times
        return {
            "score": round(self.score, 2),
            "principles": {name: round(score, 2) for name, score in self.scores.items()},
            "notes": self.said,
            "recognised": self.comparison.recognised,
            "performed": round(self.comparison.omissions.done(), 2),
            "timing": {
                "score": round(timing.score, 2),
                "tempo": round(timing.tempo, 2),
                "notes": timing.notes,
            },
            "start": round(float(times[0]), 2),
            "end": round(float(times[-1]), 2),
            "phrases": [
                {
                    "start": round(start, 2),
                    "end": round(end, 2),
                    "score": score and round(score, 2),
                    "note": note,
                    "performed": performed,
                }
                for start, end, score, note, performed in self.phrases
            ],
            "warnings": self.warnings,
        }


def assess(
    attempt: Movement, reference: Reference, principles: Principles, networks: Networks | None = None
) -> Assessment:
    comparison, networks = compare(attempt, reference), networks or {}
    scores, doubted = _scores(comparison, principles, networks)
    if not scores:
        raise InputError(
            f"{attempt.name}: none of the principles' bones is seen in both it and the reference"
        )
    remarks = remarks_on(comparison)
    notes = shape_notes(comparison, bones_of(OVERALL, principles)) if comparison.like else []
    phrases = [
        Phrase(
            float(comparison.times[frames.start]),
            float(comparison.times[min(frames.stop, len(comparison.times) - 1)]),
            _scores(comparison, principles, networks, frames)[0].get(OVERALL),
            _worst(comparison, notes, frames),
            bool(comparison.omissions.kept[frames].any() and np.ptp(comparison.times[frames]) >= _INSTANT),
        )
        for frames in comparison.reference.phrases
    ]
    warnings = [*reference.warnings, *untrimmed(comparison), *out_of_view(comparison)]
    if doubted:
        warnings.append(
            f"the attempt is unlike the takes that were marked, so the trained marks are not trusted "
            f"for {', '.join(doubted)}, where it gets no more than the untrained score"
        )
    seen = {name: _seen(comparison, bones) for name, bones in principles.items()}
    if poor := [f"{name} ({share:.0%})" for name, share in seen.items() if share < _POORLY_SEEN]:
        warnings.append(f"poorly seen in the attempt or the reference: {', '.join(poor)}")
    score, timing = scores.pop(OVERALL), timing_of(comparison)
    notes = varied(notes, _MOST_NOTES - len(remarks))
    return Assessment(comparison, principles, score, scores, remarks, notes, timing, phrases, warnings)


def _scores(
    comparison: Comparison, principles: Principles, networks: Networks, frames: slice = slice(None)
) -> tuple[dict[str, float], list[str]]:
    """Each in proportion to how much was performed, and the networks that were not trusted."""
    scores, doubted = scored(comparison.distances(frames), principles, networks, comparison.whole)
    done, most = comparison.omissions.done(frames), 10 if comparison.recognised else _ANOTHER_MOVEMENT
    return {name: min(score * done, most) for name, score in scores.items()}, doubted


def _worst(comparison: Comparison, notes: list[Note], frames: slice) -> str:
    if comparison.like and (stretch := comparison.omissions.largest(frames)):
        return left_out(comparison, stretch)
    return next((note.text for note in notes if frames.start <= note.worst < frames.stop), "")


def _seen(comparison: Comparison, bones: list[int]) -> float:
    return float(np.average(comparison.trust[:, bones].mean(0), weights=WEIGHT[bones]))
