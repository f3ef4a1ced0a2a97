"""How an attempt is laid on the reference's clock, however the two are cut."""

from dataclasses import replace

import numpy as np
import pytest

from stage.coach import warping
from stage.coach.assessment import assess
from stage.coach.principles import load_principles
from stage.coach.reference import Reference
from stage.coach.series import padded, sampled
from stage.coach.takes import open_cast
from tests.support.rehearsing import judged, movement, piece


def test_the_path_is_that_of_the_textbook():
    costs, toll = np.random.default_rng(1).random((12, 17)), 0.3
    table = np.full((13, 18), np.inf)
    table[0] = 0
    for row, column in np.ndindex(costs.shape):
        steps = table[row, column], table[row, column + 1] + toll, table[row + 1, column] + toll
        table[row + 1, column + 1] = costs[row, column] + min(steps)
    assert warping._path(((0, row) for row in costs), toll)[0] == pytest.approx(table[-1].min())


def test_a_path_that_rounding_takes_back_is_still_refined():
    poses = movement(piece()).shape[0]
    places = np.full(len(poses), 40.0) - 1e-13 * (np.arange(len(poses)) % 2)
    found = warping._refine(
        poses, poses, warping._Measure(np.full(25, 1 / 25)), 1, places, 1.0, (False, False)
    )
    assert np.isfinite(found).all() and (np.diff(found) >= 0).all()


@pytest.mark.parametrize("name", ["correct_05", "incorrect_05"])
def test_a_real_squat_that_ends_early_is_read_alike_with_standing_around_it_or_none(data, name):
    *takes, tight = (
        open_cast(str(data / f"rehearsal/squat/{one}.bvh"))[1] for one in ("correct_01", "correct_02", name)
    )
    loose = replace(tight, joints=padded(tight.joints, 60), trust=padded(tight.trust, 60))
    first, second = (assess(one, Reference.of(takes), load_principles()) for one in (tight, loose))
    assert first.timing.tempo == pytest.approx(second.timing.tempo, rel=0.07)
    assert first.score == pytest.approx(second.score, abs=0.2)
    assert not any("too straight" in note.text for note in first.notes[:1])


@pytest.mark.parametrize(("tempo", "wait"), [(1.3, 50), (1.4, 20), (1.6, 20)])
def test_standing_before_a_quick_attempt_is_no_part_of_it(tempo, wait):
    plie = piece()[:75]
    quick = sampled(plie, np.maximum(np.arange(-wait, len(plie) / tempo), 0) * tempo)
    timing = judged(quick, plie).timing
    assert timing.tempo == pytest.approx(tempo, rel=0.03) and timing.score > 9.9
