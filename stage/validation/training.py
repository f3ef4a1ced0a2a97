"""Trains a verdict as Aabrams (2017) did, and tries it on stretches that it has not seen."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from stage.base.errors import InputError
from stage.validation.fitting import Model, fit_model

FEWEST = 10
"""Frames of each class."""
FOLDS = 5

_LONGEST_STRETCH, _LONGEST_GAP = 150, 15
"""Frames."""


@dataclass(frozen=True, eq=False)
class Examples:
    """n frames of one kind: valid, invalid or unlabelled. Each body's are together, and in order."""

    inputs: np.ndarray
    """(n, 69)"""
    places: np.ndarray
    """(n,) rising frame numbers, which leap from one body to the next."""
    shipped: np.ndarray
    """(n,) whether the shipped verdict finds them valid."""
    count: int
    """How many frames these stand for: more than n where they were thinned."""


class Accuracy(NamedTuple):
    """The shares of frames that are judged as they are labelled."""

    all: float
    valid: float
    invalid: float

    @classmethod
    def of(cls, valid: float, invalid: float, counts: tuple[int, int]) -> "Accuracy":
        return cls(float(np.average([valid, invalid], weights=counts)), float(valid), float(invalid))

    def worse_than(self, other: "Accuracy") -> bool:
        """Over all frames, or with the two classes counting alike."""
        return self.all < other.all or self.valid + self.invalid < other.valid + other.invalid


@dataclass(frozen=True, eq=False)
class Trial:
    """A model of all the examples, and how the method fared on held-out ones. Pairs are valid, invalid."""

    model: Model
    counts: tuple[int, int]
    stretches: tuple[int, int]
    held_out: Accuracy
    shipped: Accuracy


def check_counts(source: str, valid: int, invalid: int) -> None:
    if min(valid, invalid) >= FEWEST:
        return
    lacking = " and ".join(name for name, count in (("valid", valid), ("invalid", invalid)) if count < FEWEST)
    raise InputError(
        f"{source}: too few frames are labelled {lacking}: there are {valid} valid and {invalid} invalid, "
        f"and training needs at least {FEWEST} of each. Label more with V and X on review's timeline"
        + (
            ", or take unlabelled frames as valid (review's switch, or stage train --unlabelled valid)"
            * (lacking == "valid")
        )
    )


def try_out(valid: Examples, invalid: Examples, on_progress: Callable[[float], object]) -> Trial:
    """Fit all the examples. Then, for each fold, do it all again without that fold, and judge the fold."""
    inputs = np.concatenate([valid.inputs, invalid.inputs])
    labels = np.arange(len(inputs)) < len(valid.inputs)
    stretches = stretches_of(valid.places), stretches_of(invalid.places)
    folds = np.concatenate([folds_of(own) for own in stretches])
    # Thinning one class more than the other changes the odds, and so the intercept alone.
    shift = math.log(valid.count / len(valid.inputs) * len(invalid.inputs) / invalid.count)

    def fitted(rows: np.ndarray, turn: int) -> Model:
        refits = itertools.count()

        def pulse() -> None:
            on_progress((turn + min(next(refits) / inputs.shape[1], 1)) / (FOLDS + 1))

        model = fit_model(inputs[rows], labels[rows], pulse)
        return replace(model, intercept=model.intercept + shift)

    right = np.zeros(len(labels), bool)
    for fold in np.unique(folds).tolist():
        held = folds == fold
        right[held] = (fitted(~held, fold).logits(inputs[held]) >= 0) == labels[held]
    counts = valid.count, invalid.count
    return Trial(
        fitted(np.ones(len(labels), bool), FOLDS),
        counts,
        (int(stretches[0][-1]) + 1, int(stretches[1][-1]) + 1),
        Accuracy.of(right[labels].mean(), right[~labels].mean(), counts),
        Accuracy.of(valid.shipped.mean(), (~invalid.shipped).mean(), counts),
    )


def stretches_of(places: np.ndarray) -> np.ndarray:
    """(n,) the number of each frame's stretch: neighbours in time, which are too alike to test each other."""
    starts = np.append(True, np.diff(places) > _LONGEST_GAP)
    pieces = (places - places[starts][starts.cumsum() - 1]) // _LONGEST_STRETCH
    return (starts | np.append(True, np.diff(pieces) != 0)).cumsum() - 1


def folds_of(stretches: np.ndarray) -> np.ndarray:
    """(n,) each frame's fold: a run of whole stretches, about a fifth of them. A lone stretch is halved."""
    if not stretches[-1]:
        stretches = np.arange(len(stretches)) * 2 // len(stretches)
    sizes = np.bincount(stretches)
    middles = (sizes.cumsum() - sizes / 2) / len(stretches)
    return (middles * FOLDS).astype(int)[stretches]
