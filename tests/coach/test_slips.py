"""A performer who dries, goes back or muddles the order is told so, and not that they are slow or crooked."""

import re

import numpy as np
import pytest

from stage.coach import slips
from stage.coach.assessment import assess
from stage.coach.movement import Movement
from stage.coach.principles import load_principles
from stage.coach.reference import Reference
from stage.coach.report import report_of
from stage.coach.series import sampled
from stage.coach.takes import chosen, open_cast
from stage.motion.joints import Joint
from stage.motion.vectors import Z
from tests.support.rehearsing import elsewhere, judged, movement, piece, slowed, swung

FRAMES = np.arange(180)


def seconds_in(note):
    return [float(number) for number in re.findall(r"(\d+\.\d) s", note)]


@pytest.mark.parametrize(
    ("frames", "words", "seconds"),
    [
        (np.r_[FRAMES[:25], [25] * 60, FRAMES[25:]], "you stopped for", [2.0, 0.8]),
        (np.r_[FRAMES[:125], FRAMES[55:]], "you went back and repeated", [4.2, 6.5]),
    ],
)
def test_a_slip_is_one_note_and_costs_timing_alone(frames, words, seconds):
    result = judged(piece(noise=True)[frames])
    (note,) = result.timing.notes
    assert note.startswith(words) and seconds_in(note) == pytest.approx(seconds, abs=0.4)
    assert result.score > 9.5 and 4 < result.timing.score < 8 and result.timing.tempo == pytest.approx(1, 0.1)
    assert result.to_json()["end"] == pytest.approx(len(frames) / 30, abs=0.2)


def test_a_note_after_a_slip_has_the_recordings_time():
    joints = swung(piece()[np.r_[FRAMES[:25], [25] * 90, FRAMES[25:]]], Joint.ElbowRight, 50, 7, 8)
    assert seconds_in(judged(joints).said[0]) == pytest.approx([7, 8], abs=0.2)


def test_something_else_in_between_is_an_addition_and_in_place_of_a_part_is_a_fault_of_shape():
    def flung(joints):
        return swung(swung(joints, Joint.ShoulderLeft, 100, 0.85, 2.8, Z), Joint.HipRight, -60, 0.85, 2.8, Z)

    added = judged(flung(piece()[np.r_[FRAMES[:25], [25] * 60, FRAMES[25:]]]))
    assert added.score > 9 and seconds_in(added.timing.notes[0]) == pytest.approx([0.85, 2.8], abs=0.2)
    instead = judged(flung(piece()))
    assert instead.score < 7 and not instead.comparison.slips


def test_phrases_of_a_real_dance_in_the_wrong_order(data):
    dance = chosen(open_cast(str(data / "bvh/cmu_05_20_dance_daz.bvh")), None)
    muddled = dance.only(np.r_[:68, 136:204, 68:136, 204 : len(dance)])
    result = assess(muddled, Reference.of([dance]), load_principles())
    assert result.timing.notes[0].startswith("out of order") and not result.notes


def test_real_squats_have_no_slip_however_slow_or_often_they_are_done(data):
    good, *others = (
        chosen(open_cast(str(data / f"rehearsal/squat/{name}.bvh")), None)
        for name in ("correct_01", "correct_04", "correct_08", "incorrect_02", "incorrect_06")
    )
    reference, frames = Reference.of([good]), np.arange(len(good))

    def slips(joints):
        attempt = good.of("", np.arange(len(joints)) / 30, joints, np.full(joints.shape[:2], 2))
        return [slip.kind for slip in assess(attempt, reference, load_principles()).comparison.slips]

    for squat in others:
        assert not slips(sampled(squat.joints, np.arange(0, len(squat) - 1, 0.25)))
        assert not slips(sampled(squat.joints, np.r_[np.arange(0, 38, 1 / 3), frames[38:]]))
    assert not slips(np.concatenate([squat.joints for squat in others]))
    assert slips(others[0].joints[np.r_[frames[:38], [38] * 60, frames[38:]]]) == ["stop"]


@pytest.mark.parametrize(("name", "at"), [("kinect/wave.csv", 30), ("bvh/cmu_05_20_dance_daz.bvh", 150)])
def test_a_freeze_is_a_stop_near_the_start_and_where_the_reference_is_slow(data, name, at):
    (whole,) = open_cast(str(data / name)).values()
    frames, rules, reference = np.arange(len(whole)), load_principles(), Reference.of([whole])
    result = assess(whole.only(np.r_[frames[:at], [at] * 60, frames[at:]]), reference, rules)
    (note,) = result.timing.notes
    assert result.score > 9.8 and re.match(r"you stopped for (1.9|2.0|2.1) s", note)
    assert not assess(movement(slowed(whole.joints, 3)), reference, rules).comparison.slips


def without_frames(joints, at, count):
    kept = np.r_[:at, at + count : len(joints)]
    return Movement.of("take", kept / 30, joints[kept], np.full((len(kept), 25), 2, np.uint8))


@pytest.mark.parametrize("name", ["kinect/wave.csv", "kinect/elbows.csv", None])
@pytest.mark.parametrize("at", [40, 65, 90])
def test_a_moment_out_of_view_costs_nothing(request, name, at):
    whole = (
        chosen(open_cast(str(request.getfixturevalue("data") / name)), None) if name else movement(piece())
    )
    joints, rules = whole.joints, load_principles()
    whole, span = without_frames(joints, 0, 0), f"from {at / 30:.1f} s to {(at + 39) / 30:.1f} s"
    lost = assess(without_frames(elsewhere(joints), at, 40), Reference.of([whole]), rules)
    blind = assess(whole, Reference.of([without_frames(joints, at, 40)]), rules)
    for result, words in ((lost, "you were not seen"), (blind, "take shows nobody")):
        assert min(result.score, result.timing.score) > 9.7 and not result.said + result.timing.notes
        assert f"{words} {span}, so that part is not scored" in result.warnings
    assert report_of(lost).count("<polyline") == 2 * (len(lost.scores) + 1)


def test_a_long_piece_is_not_aligned_anew_for_each_of_its_own_holds(monkeypatch):
    lap = np.r_[FRAMES[:25], [25] * 60, FRAMES[25:], FRAMES[::-1]]
    joints, readings, real = piece()[np.tile(lap, 3)], [], slips.performed
    monkeypatch.setattr(slips, "performed", lambda *takes: readings.append(1) or real(*takes))
    assert not slips.without_slips(movement(joints), Reference.of([movement(joints)]))[2]
    assert len(readings) <= 2  # the first hold is so near the start that the rest is even without it


def test_the_report_gives_a_stop_beside_the_notes_on_shape():
    page = report_of(judged(piece()[np.r_[FRAMES[:25], [25] * 60, FRAMES[25:]]]))
    order = [page.index(words) for words in ("correct in the shape", "you stopped for", "Shape over time")]
    assert order == sorted(order) and "Nothing to correct." not in page


@pytest.mark.parametrize("name", ["kinect/wave.csv", "kinect/solo.json", "bvh/cmu_05_20_dance_daz.bvh"])
@pytest.mark.parametrize("share", [0.5, 0.65])
def test_to_forget_the_rest_and_stand_there_is_an_omission_and_no_slow_tempo(data, name, share):
    (whole,) = open_cast(str(data / name)).values()
    done = int(len(whole) * share)
    attempt = whole.only(np.r_[[0] * 30, :done, [done - 1] * 90])
    result = assess(attempt, Reference.of([whole]), load_principles())
    assert result.said[0].startswith("you left out part of the movement: the end")
    assert not result.timing.notes and result.timing.tempo == pytest.approx(1, abs=0.1)
