"""Fits a network to a coach's marks, and measures it on takes that it has not seen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from stage.base.progress import progress
from stage.coach.comparison import compare
from stage.coach.marks import Marks
from stage.coach.network import HIDDEN, Network, bones_of, inputs_of
from stage.coach.principles import Principles
from stage.coach.reference import Reference
from stage.coach.repertoire import passed_over
from stage.coach.scores import untrained
from stage.coach.takes import chosen, open_cast
from stage.motion.joints import JOINT_COUNT
from stage.sources.manager import as_source

FEWEST = 8
"""Marks for one network."""
FOLDS = 5
_DECAY = 0.1
"""What keeps a hundred weights from learning a few dozen marks by heart."""


class Fit(NamedTuple):
    network: Network
    marks: int
    error: float
    """Cross-validated mean absolute error, in marks."""
    untrained_error: float


def fit_all(
    marks: Marks, repertoire: Sequence[Reference], principles: Principles
) -> tuple[Reference, dict[str, Fit], list[str]]:
    """The reference that most marked takes perform, a fit for each column with enough marks, and warnings."""
    attempts = (chosen(open_cast(as_source(take)), None) for take in marks.takes)
    measured = {one: np.full((len(marks.takes), JOINT_COUNT), np.nan) for one in repertoire}
    partial: dict[Reference, list[str]] = {one: [] for one in repertoire}
    for row, attempt in enumerate(progress(attempts, len(marks.takes), "Scoring")):
        for one in repertoire:
            if (comparison := compare(attempt, one)).whole:
                measured[one][row] = comparison.distances()
            else:
                partial[one].append(attempt.name)
    reference = min(repertoire, key=lambda one: len(partial[one]))
    distances, fits, warnings = measured[reference], {}, passed_over(repertoire, reference)
    for name in partial[reference]:
        warnings.append(f"passed over {name}, which is not the whole of the reference's movement")
    for name, column in marks.columns.items():
        if (fitted := fit(name, principles, distances, column)) is None:
            warnings.append(f"{name} has fewer than {FEWEST} marks, and stays untrained")
            continue
        fits[name] = fitted
        if fitted.error >= fitted.untrained_error:
            warnings.append(f"{name} is no better for the training; mark more takes")
    return reference, fits, warnings


def fit(name: str, principles: Principles, distances: np.ndarray, marks: np.ndarray) -> Fit | None:
    """From (takes, 25) distances and (takes,) marks, or None if too few of those are numbers."""
    plain = np.array([untrained(row, principles).get(name, np.nan) for row in distances])
    usable = ~np.isnan(marks + plain)
    if usable.sum() < FEWEST:
        return None
    distances, marks, plain, bones = (
        distances[usable],
        marks[usable],
        plain[usable],
        bones_of(name, principles),
    )
    folds = marks.argsort(kind="stable").argsort() % FOLDS
    guesses = np.empty(len(marks))
    for fold in range(FOLDS):
        held = folds == fold
        guesses[held] = _fitted(bones, distances[~held], marks[~held]).mark(distances[held])
    errors = (float(np.abs(scores - marks).mean()) for scores in (guesses, plain))
    farthest = np.nan_to_num(distances[:, bones]).max(0)
    return Fit(_fitted(bones, distances, marks)._replace(farthest=farthest), len(marks), *errors)


def _fitted(bones: list[int], distances: np.ndarray, marks: np.ndarray) -> Network:
    inputs = inputs_of(distances, bones)

    def network(weights: np.ndarray) -> Network:
        return Network(bones, weights[HIDDEN + 1 :].reshape(HIDDEN, -1), weights[: HIDDEN + 1])

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        _, hidden, output, _ = network(weights)
        units = np.tanh(inputs @ hidden.T)
        result = np.tanh(units @ output[:-1] + output[-1])
        misses = 5 + 5 * result - marks
        back = 10 * misses * (1 - result**2)
        inner = (back[:, None] * output[:-1] * (1 - units**2)).T @ inputs
        slope = np.concatenate([back @ units, [back.sum()], inner.ravel()])
        return misses @ misses + _DECAY * weights @ weights, slope + 2 * _DECAY * weights

    start = np.random.default_rng(0).normal(0, 0.2, HIDDEN * (len(bones) + 2) + 1)
    return network(minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 200}).x)
