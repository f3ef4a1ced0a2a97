"""From the bones' distances to scores from 0 to 10, with no training."""

import numpy as np

from stage.coach.bones import WEIGHT
from stage.coach.principles import OVERALL, Principles

HALF = 15.0
"""The degrees of distance that score 5."""


def score_of(degrees: np.ndarray) -> np.ndarray:
    return 10 / (1 + (degrees / HALF) ** 2)


def untrained(distances: np.ndarray, principles: Principles) -> dict[str, float]:
    """The score of each principle that was seen, and then the overall one if any was."""
    scores = {}
    for name, bones in principles.items():
        if seen := [bone for bone in bones if not np.isnan(distances[bone])]:
            scores[name] = float(score_of(np.sqrt(np.average(distances[seen] ** 2, weights=WEIGHT[seen]))))
    return scores | {OVERALL: overall(list(scores.values()))} if scores else {}


def overall(scores: list[float]) -> float:
    """Half way from the mean to the worst, so that one plain fault is not lost among what is right."""
    return float(np.mean(scores) + min(scores)) / 2


def grade(score: float) -> int:
    """0 for poor, 1 for fair and 2 for good, by the score as it is shown."""
    return sum(round(float(score), 1) >= least for least in (5, 8))
