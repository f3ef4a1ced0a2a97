import itertools
import json
import re
import shutil
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from stage.base.errors import InputError
from stage.coach import warping
from stage.coach.assessment import assess
from stage.coach.notes import Note, _consistent
from stage.coach.omissions import Omissions
from stage.coach.principles import load_principles
from stage.coach.reference import Reference
from stage.coach.remarks import reflected
from stage.coach.report import report_of
from stage.coach.series import sampled
from stage.coach.takes import cast_of, open_cast
from stage.formats.take.convert import write_take
from stage.motion.joints import Joint
from stage.motion.vectors import X, Y, Z
from stage.sources.demo import demo_recording
from stage.sources.demo.notation import Build
from stage.sources.floor import tilt_is_doubtful
from stage.sources.manager import open_recording
from stage.validation.tables import PART_OF_JOINT, Part
from tests.support.commands import stage
from tests.support.rehearsing import (
    elsewhere,
    judged,
    marked,
    movement,
    piece,
    recording,
    slowed,
    swung,
    track,
)


def texts(result):
    return [note.text for note in result.notes]


@pytest.mark.parametrize("times", [0.5, 1, 1.7, 3])
def test_size_place_facing_and_tempo_do_not_matter(times):
    result = judged(elsewhere(slowed(piece(), times), degrees=170))
    assert result.score > 9.9 and not result.notes and result.timing.score > 9.5
    assert result.timing.tempo == pytest.approx(1 / times, rel=0.03)


def test_another_body_through_a_noisy_sensor_scores_well():
    assert judged(piece(True, Build(1.55, shoulders=0.9, hips=1.1, legs=0.95))).score > 9


@pytest.mark.parametrize(
    ("pivot", "axis", "note", "principle"),
    [
        (Joint.ElbowLeft, None, "left elbow 30° too bent", "Left Arm"),
        (Joint.KneeRight, None, "right knee 30° too bent", "Stance"),
        (Joint.HipLeft, Z, "left thigh 2", "Stance"),
        (Joint.ShoulderRight, -Z, "right upper arm 2", "Right Arm"),
    ],
)
def test_a_fault_in_one_limb_is_named_first_with_its_size_and_time(pivot, axis, note, principle):
    result = judged(elsewhere(swung(piece(), pivot, 30, 1.2, 1.8, axis)))
    assert texts(result)[0].startswith(note) and len(result.notes) == 1
    assert (result.notes[0].start, result.notes[0].end) == pytest.approx((1.2, 1.8), abs=0.07)
    assert min(result.scores, key=result.scores.get) == principle and result.timing.score > 9.5


@pytest.mark.parametrize(
    ("pivot", "axis", "words"),
    [
        (Joint.ShoulderLeft, Z, "left upper arm too far out"),
        (Joint.ShoulderRight, Z, "right upper arm too far in"),
        (Joint.HipRight, -X, "right thigh too far forward"),
        (Joint.SpineMid, X, "upper back too rounded"),
        (Joint.SpineMid, -X, "upper back too arched"),
        (Joint.SpineShoulder, Y, "shoulders twisted too far to the left"),
        (Joint.SpineShoulder, Z, "left shoulder too high"),
    ],
)
def test_notes_say_which_way(pivot, axis, words):
    standing = np.repeat(piece()[:1], 45, 0)
    notes = judged(swung(standing, pivot, 25, axis=axis), standing).notes
    assert words in [f"{note.side} {note.subject} {note.fault}".strip() for note in notes]


def test_a_wrong_turn_is_one_note_and_both_sides_are_said_together():
    assert texts(judged(swung(piece(), Joint.SpineBase, 40, 3, 4, Y))) == [
        "body turned 40° too far to the left from 3.0 s to 4.0 s"
    ]
    both = swung(swung(piece(), Joint.ElbowLeft, 30, 1, 2), Joint.ElbowRight, 30, 1, 2)
    (note,) = judged(both).notes
    assert note.text == f"both elbows {note.degrees:.0f}° too bent from 1.0 s to 2.0 s: bend the elbows less"
    assert note.degrees == pytest.approx(30, abs=1)


def test_a_fault_in_a_still_opening_is_not_skipped():
    waiting = np.concatenate([np.repeat(piece()[:1], 40, 0), piece()])
    result = judged(swung(waiting, Joint.ShoulderLeft, 45, 0, 0.6, Z), waiting)
    assert texts(result)[0].startswith("left upper arm") and result.notes[0].start == 0


def test_scores_fall_as_a_fault_grows():
    scores = [judged(swung(piece(), Joint.ElbowLeft, degrees)).score for degrees in (0, 10, 25, 50)]
    assert scores == sorted(scores, reverse=True) and scores[-1] < 6


def test_what_lies_between_the_references_is_right():
    wide, narrow = (swung(piece(), Joint.ShoulderLeft, degrees, axis=Z) for degrees in (15, -15))
    assert judged(piece(), wide, narrow).score > 9.9 > 9.2 > judged(piece(), wide).score


def test_timing_is_kept_apart_from_shape():
    places = np.interp(np.arange(209), [0, 80, 140, 208], [0, 80, 110, 178])
    result = judged(sampled(piece(), places))
    assert result.score > 9.8 and result.timing.score < 9
    assert any(note.startswith("dragging") for note in result.timing.notes)


def test_a_limb_that_is_late_is_a_note_on_timing():
    late, arm = piece().copy(), [5, 6, 7, 21, 22]
    late[6:, arm] = (piece()[:, arm] - piece()[:, [4]])[:-6] + piece()[6:, [4]]
    result = judged(late)
    assert result.score > 9.7 and result.timing.notes[0].startswith("left arm 0.2 s late")


def test_the_movement_is_found_inside_a_longer_take():
    other = swung(piece()[::-1], Joint.ShoulderLeft, 60, axis=X)
    result = judged(np.concatenate([other, other, slowed(piece(), 1.4), other]))
    found = result.to_json()
    assert result.score > 9.8 and (found["start"], found["end"]) == pytest.approx((12, 20.4), abs=0.4)


def test_notes_on_the_trunk_and_the_legs_are_a_teachers():
    standing = np.repeat(piece()[:1], 20, 0)
    bowed, kicked = standing.copy(), swung(standing, Joint.KneeLeft, 80, axis=X)
    upper = [*range(1, 12), *range(20, 25)]
    bowed[:, upper] = swung(standing, Joint.SpineBase, 35, axis=X)[:, upper]
    assert (
        "upper body 35° too upright from 0.0 s to 0.6 s: lean further forward" in judged(standing, bowed).said
    )
    assert (
        "upper body 35° too far forward from 0.0 s to 0.6 s: lift the chest" in judged(bowed, standing).said
    )
    assert texts(judged(swung(kicked, Joint.KneeLeft, 50, axis=Y), kicked))[0].startswith("left shin")
    knocked = standing
    for hip in (Joint.HipLeft, Joint.HipRight):
        knocked = swung(swung(knocked, hip, 25, axis=-X), Joint(hip + 1), 50, axis=X)
    said = texts(judged(swung(knocked, Joint.KneeLeft, 20, axis=Z), knocked))
    assert re.match(r"left knee ..° too far inside the ankle .*: press the knee out", said[0])


@pytest.mark.parametrize("times", [1, 2])
@pytest.mark.parametrize(
    ("frames", "which"),
    [(slice(80), "the end, from 2.6 s to 6.0 s"), (slice(80, None), "the start, from 0.0 s to 2.")],
)
def test_what_is_left_out_is_said_first_and_the_rest_keeps_its_tempo(frames, which, times):
    result = judged(slowed(piece()[frames], times))
    assert result.said[0].startswith(f"you left out part of the movement: {which}")
    assert not result.notes and 0.3 < (performed := result.to_json()["performed"]) < 0.7
    assert result.score == pytest.approx(10 * performed, abs=0.3)
    assert result.timing.tempo == pytest.approx(1 / times, rel=0.1) and result.timing.score > 9


@pytest.mark.parametrize("backwards", [False, True])
def test_a_recording_that_is_cut_short_loses_only_its_share(backwards):
    whole = piece()[:120][::-1] if backwards else piece()[:120]
    for cut in range(4, 36, 5):
        result = judged(whole[cut:] if backwards else whole[:-cut], whole)
        assert result.score == pytest.approx(10 * result.to_json()["performed"], abs=0.2)
        assert not result.notes and not result.timing.notes


def test_a_fast_attempt_is_no_reason_to_trim_the_reference():
    assert not judged(slowed(piece(), 0.45)).warnings


def raising(hold, after=15):
    """An arm goes up in a second, stays there for so many frames, and comes down."""
    rise = np.linspace(0, 90, 30)
    angles = [*[0] * 15, *rise, *[90] * hold, *rise[::-1], *[0] * after]
    joints = np.concatenate([swung(piece()[:1], Joint.ShoulderLeft, angle, axis=Z) for angle in angles])
    return joints + np.random.default_rng(hold + after).normal(0, 0.002, joints.shape)


def test_a_pose_is_judged_for_all_of_its_length():
    pose = raising(150)[45:195]
    dropped = judged(raising(45, 90)[45:], pose)
    assert dropped.score < 5 and dropped.said[0].startswith("left upper arm") and not dropped.timing.tempo
    assert judged(raising(160), pose).score > 9.8
    assert judged(pose[:45], pose).timing.notes[0].startswith("held for 1.5 s")


@pytest.mark.parametrize("after", [15, 100])
def test_a_hold_is_timed_by_its_length_and_leaves_the_tempo_alone(after):
    reference = raising(150)
    right, short = (judged(raising(hold, after), reference).timing for hold in (148, 60))
    assert right.score > 9.5 and not right.notes and short.score < 8
    assert len(short.notes) == 1 and re.match(r"held for 2\.\d s at 1\.\d s, .* for 5\.\d s", short.notes[0])


@pytest.mark.parametrize(
    ("times", "right", "wrong"), [(2, (60, 90, 120), (15, 240)), (0.5, (30, 60), (150,))]
)
def test_at_another_tempo_a_hold_may_keep_its_length_and_a_note_points_the_right_way(times, right, wrong):
    def holds(frames):
        notes = judged(slowed(raising(round(frames / times)), times), raising(60)).timing.notes
        return [list(map(float, re.findall(r"for (\S+) s", note))) for note in notes if "held" in note]

    assert not any(map(holds, right))
    for frames in wrong:
        ((held, meant),) = holds(frames)
        assert np.sign(held - meant) == np.sign(frames - 60) and abs(held - meant) > 0.6


def test_a_movement_in_place_of_a_hold_is_not_called_one():
    busy = raising(200)
    for frame, angle in enumerate(40 * np.abs(np.sin(np.arange(160) / 5)), 65):
        busy[frame] = swung(busy[frame][None], Joint.ElbowLeft, angle, axis=Z)[0]
    assert judged(busy, raising(45)).timing.notes[0].startswith("you added a movement from 1.")


def test_a_real_arm_is_late_however_late_and_not_when_it_hangs(data):
    whole, arm = open_cast(str(data / "kinect/elbows.csv"))[1].joints, [5, 6, 7, 21, 22]

    def timing(frames):
        joints = whole.copy()
        joints[:, arm] = whole[:, [4]] + (whole[:, arm] - whole[:, [4]])[frames]
        return judged(joints, whole).timing

    for by in (14, 20):
        late = timing(np.maximum(np.arange(len(whole)) - by, 0))
        assert late.score < 5 and re.match(r"left arm 0\.[4-7] s late", late.notes[0])
    assert not timing(np.zeros(len(whole), int)).notes


def test_an_arm_that_is_forgotten_is_no_small_movement():
    def arms(*pivots):
        joints = np.repeat(piece()[:1], 90, 0)
        for pivot, sign in pivots:
            for frame, angle in enumerate(120 * np.sin(np.linspace(0, np.pi, 90))):
                joints[frame] = swung(joints[frame][None], pivot, sign * angle, axis=Z)[0]
        return joints

    result = judged(arms((Joint.ShoulderRight, -1)), arms((Joint.ShoulderLeft, 1), (Joint.ShoulderRight, -1)))
    assert result.said and all(note.startswith("left") for note in result.said)
    assert result.scores["Right Arm"] > 9.5


def test_standing_still_and_another_movement_get_one_note_and_no_tempo():
    still = np.repeat(piece()[:1], 90, 0)
    waving = np.concatenate(
        [swung(still[:1], Joint.ShoulderLeft, 120 + 50 * np.sin(k / 4), axis=Z) for k in range(150)]
    )
    for attempt, words in ((still, "all or nearly all"), (waving, "not look like the same movement")):
        found = judged(attempt).to_json()
        assert len(found["notes"]) == 1 and words in found["notes"][0] and found["score"] <= 2
        assert found["timing"] == {"score": 0, "tempo": 0, "notes": []}
        assert found["recognised"] == (attempt is still)


def test_opposite_notes_are_never_given_for_one_instant():
    bent = Note("both", "knee", "too bent", 57, slice(0, 9), 4, 0.5, 0.8, (14, 18), 9.0, "bent")
    straight = bent._replace(side="left", fault="too straight", way="straight", start=0.82, end=0.9, weight=1)
    later, other = straight._replace(start=0.9), bent._replace(side="right")
    assert _consistent([bent, straight, later]) == [bent, later]
    assert _consistent([other, straight]) == [other, straight]


def test_a_reference_that_is_much_longer_is_said_to_need_trimming():
    (warning,) = judged(piece()[80:]).warnings
    assert "lasts 6.0 s and the attempt only 3.3 s" in warning and "from 2.7 s to 6.0 s" in warning
    assert "stage review" in warning and not judged(piece()[30:]).warnings
    repeats = np.concatenate([piece()[:75], piece()[74::-1]] * 10)
    assert "most like its part from" in judged(repeats[:150], repeats[40:]).warnings[0]


def test_a_take_of_few_frames_is_said_to_be(tmp_path):
    whole, warnings = recording(piece()[::6]), []
    write_take(tmp_path / "slow.take", replace(whole, times=whole.times * 6), "synthetic", whole.floor)
    open_cast(str(tmp_path / "slow.take"), warnings)
    assert "only 5 times a second" in warnings[0]


def test_real_parts_of_a_squat_score_below_a_whole_faulty_one(data):
    *takes, faulty = (
        open_cast(str(data / f"rehearsal/squat/{name}.bvh"))[1]
        for name in ("correct_01", "correct_02", "correct_03", "incorrect_07")
    )
    reference, rules, down = Reference.of(takes), load_principles(), takes[1].joints[:25]
    least, shallow = assess(faulty, reference, rules).score, slowed(down[:21], 2)
    for joints, tempo in ((down, (0.9, 1.1)), (np.concatenate([shallow, shallow[::-1]]), (0.4, 0.8))):
        result = assess(movement(joints), reference, rules)
        assert result.score < least and result.said[0].startswith("you left out part of the movement")
        assert tempo[0] < result.timing.tempo < tempo[1] and not any("too bent" in one for one in result.said)
    assert not assess(open_cast(str(data / "kinect/wave.csv"))[1], reference, rules).comparison.recognised


def smaller(joints, size):
    return joints[0] + size * (joints - joints[0])


def test_a_movement_that_is_small_in_the_legs_alone_names_them():
    plie = piece()[:75]
    legs = np.isin(PART_OF_JOINT, (Part.LeftLeg, Part.RightLeg))
    stiff = np.where(legs[:, None], plie[0] + plie[:, :1] - plie[0, 0], plie)
    assert judged(stiff, plie).said[0].endswith("for want of movement in the legs")
    assert judged(smaller(plie, 0.45), plie).said[0].endswith("of the reference's size")


def test_a_small_movement_scores_by_its_size_and_is_not_taken_for_a_fast_one():
    plie = piece()[:75]
    results = [judged(smaller(plie, size), plie) for size in (0.3, 0.45, 0.6, 0.75, 0.9)]
    steps = np.diff([result.score for result in results])
    assert steps.min() > 0 and steps.max() < 3.5
    assert not any(result.timing.notes for result in results)
    assert re.match(r"the movement is too small: 4\d% of", results[1].said[0]) and not results[4].remarks
    assert judged(slowed(smaller(plie, 0.6), 2), plie).timing.tempo == pytest.approx(0.5, rel=0.15)
    assert judged(slowed(plie, 0.25), plie).timing.notes[0].startswith("faster as a whole")


def test_a_real_squat_that_turns_back_early_rises_with_its_depth_and_never_rushes(data):
    *takes, own = (open_cast(str(data / f"rehearsal/squat/correct_0{n}.bvh"))[1] for n in (1, 2, 3, 5))
    reference, scores = Reference.of(takes), []
    for frames in (19, 22, 25, 28, 34):
        down = slowed(own.joints[:frames], 2)
        result = assess(movement(np.concatenate([down, down[::-1]])), reference, load_principles())
        assert not re.search("rushing|faster", " ".join(result.timing.notes))
        scores.append(result.score)
    assert scores == sorted(scores) and np.diff(scores).max() < 3.5 and scores[2] < 6.4


def test_a_long_piece_is_cut_into_phrases_and_the_faulty_one_stands_out():
    long = np.concatenate([piece(), piece()[::-1], slowed(piece(), 1.3), piece()[::-1], piece()])
    phrases = judged(swung(long, Joint.ElbowLeft, 50, 15, 17), long).phrases
    assert len(phrases) > 3 and all(a.end == b.start for a, b in itertools.pairwise(phrases))
    worst = min(phrases, key=lambda phrase: phrase.score)
    assert worst.start < 17 and worst.end > 15 and worst.note.startswith("left elbow")
    assert phrases[0].score > 9.9 < phrases[-1].score


def test_a_phrase_names_the_movement_that_it_lacks_and_never_the_standing():
    plie, lunge = piece()[:75], piece()[75:]
    still = np.repeat(plie[:1], 60, 0)
    long = np.concatenate([still, lunge, still, still, plie, np.repeat(plie[-1:], 60, 0)])
    whole, half = judged(plie, long), judged(plie[:38], long)
    assert [phrase["performed"] for phrase in whole.to_json()["phrases"]] == [False, True]
    assert whole.phrases[1].score > 9.9 and not whole.phrases[1].note
    assert "the end" in half.phrases[1].note and "straighten" in half.phrases[1].note
    assert "not performed" in report_of(whole) and "0.0 to 0.0" not in report_of(whole)
    (only,) = judged(plie, np.concatenate([*[still] * 6, plie])).phrases
    assert (only.span, only.mark, only.note) == ("0.0 to 2.5 s", "10.0", "")


def test_another_arm_movement_from_the_same_stance_is_another_movement(data):
    elbows, wave = (open_recording(data / f"kinect/{name}.csv") for name in ("elbows", "wave"))
    for attempt, reference in ((elbows, wave), (wave, elbows)):
        assert judged(attempt, reference).said == [
            "this does not look like the same movement as the reference"
        ]
        own = movement(reference).joints
        faulty = swung(own, Joint.ShoulderRight, 45, axis=Z)
        for joints in (faulty, faulty[:80], smaller(own, 0.5), swung(own, Joint.ShoulderLeft, 120, 1, 4, Z)):
            assert judged(joints, reference).comparison.recognised


def test_memory_grows_with_the_length_and_not_its_square():
    peaks = []
    for laps in (8, 32):
        take = movement(np.tile(piece(), (laps, 1, 1)))
        tracemalloc.start()
        warping.align(replace(take), take)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 5 * peaks[0]


def test_what_the_sensor_lost_or_a_label_rejects_is_not_the_performers_fault():
    wild = swung(piece(), Joint.ElbowLeft, 90, 1, 2)
    states, labels = np.full((len(wild), 25), 2, np.uint8), np.ones(len(wild), np.int8)
    states[30:61, [6, 7, 21, 22]], labels[30:61] = 0, 0
    for lost in (track(wild, states=states), replace(track(wild), labels=labels)):
        assert judged(recording(lost)).score > 9.5 > 8 > judged(wild).score


def test_a_time_out_of_view_is_named():
    states = np.full((len(piece()), 25), 2, np.uint8)
    states[60:90] = 0
    assert re.match(
        r"you were not seen from 2\.\d s to [23]\.\d s",
        judged(recording(track(piece(), states=states))).warnings[0],
    )
    assert not judged(piece()).warnings


def test_the_worst_moment_of_a_large_fault_is_its_peak():
    rising = swung(swung(piece(), Joint.ShoulderRight, 110, 1, 4, Z), Joint.ShoulderRight, 40, 3, 3.5, Z)
    assert 90 <= judged(rising).notes[0].worst <= 106


def test_the_other_side_is_told_from_a_fault():
    assert reflected(
        assess(
            movement(piece()).mirrored(), Reference.of([movement(piece())]), load_principles("stage")
        ).comparison
    )
    assert not reflected(judged(swung(piece(), Joint.ElbowLeft, 90)).comparison)


def test_a_stoop_with_no_floor_plane_is_doubted():
    stoop = recording(swung(np.repeat(piece()[:1], 30, 0), Joint.SpineMid, 45, axis=X))
    assert tilt_is_doubtful(replace(stoop, floor=None)) and not tilt_is_doubtful(stoop)
    assert not tilt_is_doubtful(replace(recording(piece()), floor=None))


def test_legs_that_were_never_seen_are_left_out_and_said_to_be():
    states = np.full((len(piece()), 25), 2, np.uint8)
    states[:, [13, 14, 15, 17, 18, 19]] = 0
    result = judged(recording(track(piece(), states=states)))
    assert "Stance" not in result.scores and "Stance (0%)" in result.warnings[0]


def test_tracking_ids_that_follow_one_another_are_one_performer():
    result = judged(recording(track(piece()[:70], "1"), track(piece()[85:], "2", first=85)))
    assert result.score > 9.8 and result.to_json()["end"] == pytest.approx(6, abs=0.1)


def test_only_what_is_between_the_marks_counts():
    both = recording(np.concatenate([piece(), swung(piece(), Joint.ElbowLeft, 40)]))
    result = judged(marked(both, len(piece()), None))
    assert result.notes[0].subject == "elbow" and result.notes[0].start >= 6 and judged(both).score > 9.9


def test_too_little_is_refused_and_a_collapsed_body_is_no_fault():
    with pytest.raises(InputError, match="brief: nobody is tracked for as long as"):
        cast_of(recording(piece()[:4]), "brief")
    with pytest.raises(InputError, match="flat: holds no valid frame"):
        cast_of(recording(piece() * 0), "flat")
    assert 0 <= judged(piece()[:10]).score < 1 and judged(piece(), piece()[60:70]).score > 9


def test_real_correct_squats_outscore_incorrect_ones_whichever_are_the_reference(data):
    correct, incorrect = (
        [open_cast(str(path))[1] for path in sorted((data / "rehearsal/squat").glob(f"{kind}_*.bvh"))]
        for kind in ("correct", "incorrect")
    )
    for picks in ((0, 1, 2), (7, 8, 9), (4,)):
        reference, rules = Reference.of([correct[pick] for pick in picks]), load_principles()
        good = [assess(one, reference, rules).score for i, one in enumerate(correct) if i not in picks]
        assert min(good) > max(assess(one, reference, rules).score for one in incorrect) + 1


@pytest.mark.parametrize("name", ["kinect/solo.json", "kinect/too_close.csv", "bvh/rokoko_dance.bvh"])
def test_real_takes_match_themselves_and_show_a_planted_fault(data, name):
    take = open_recording(data / name)
    changed = elsewhere(slowed(movement(take).joints, 1.5))
    assert judged(changed, take).score >= 9.5
    assert texts(judged(swung(changed, Joint.ElbowRight, 35, 2, 3), take))[0].startswith("right elbow")


def test_a_forgotten_middle_phrase_leaves_the_opening_its_due(data):
    wave, elbows, solo = (
        joints - joints[0, 0] * [1, 0, 1]
        for name in ("wave.csv", "elbows.csv", "solo.json")
        for joints in [open_cast(str(data / "kinect" / name))[1].joints]
    )
    result = judged(np.concatenate([wave, solo]), np.concatenate([wave, elbows, solo]))
    assert re.match(r"you left out part of the movement: from [45]\.\d s to 10\.", result.said[0])
    assert result.phrases[0].score > 9


def test_an_omission_that_runs_just_over_a_phrase_keeps_its_times_there():
    omissions = Omissions([slice(58, 150)], np.ones(150))
    assert omissions.largest(slice(60, 150)) == slice(58, 150)
    assert omissions.largest(slice(100, 150)) == slice(100, 150) and omissions.largest(slice(0, 60)) is None


@pytest.mark.parametrize("times", [1, 1.25])
@pytest.mark.parametrize(("start", "which"), [(210, "the start"), (330, "the start"), (0, "the end")])
def test_an_attempt_that_overlaps_one_end_of_the_reference_keeps_its_tempo(start, which, times):
    dance = cast_of(demo_recording(), "demo")[1].joints
    result = judged(slowed(dance[start : start + 360], times), dance[120:480])
    assert result.said[0].startswith(f"you left out part of the movement: {which}") and not result.notes
    assert result.timing.tempo == pytest.approx(1 / times, rel=0.05) and result.timing.score > 9.5


def test_a_long_take_among_short_references_gets_a_warning():
    takes = [cast_of(recording(np.concatenate([piece()] * n)), f"{n}.take")[1] for n in (1, 1, 3)]
    (warning,) = Reference.of(takes).warnings
    assert warning.startswith("3.take lasts 18.1 s and 1.take only 6.0 s")


@pytest.mark.parametrize("again", [60, 75, 103])
def test_a_second_repetition_that_is_cut_short_costs_the_first_nothing(data, again):
    (wave,) = open_cast(str(data / "kinect/wave.csv")).values()
    reference, rules = Reference.of([wave]), load_principles()
    once, more = (assess(wave.only(np.r_[30 : len(wave), :n]), reference, rules) for n in (0, again))
    assert more.score == pytest.approx(once.score, abs=0.3) and not more.notes


def test_a_real_wave_at_twice_the_speed_gets_no_note_on_shape(data):
    (wave,) = open_cast(str(data / "kinect/wave.csv")).values()
    assert not assess(wave.only(slice(None, None, 2)), Reference.of([wave]), load_principles()).notes


def test_references_of_two_movements_are_kept_apart(data, tmp_path):
    names = [str(data / "kinect" / name) for name in ("wave.csv", "elbows.csv")]
    for own, other in (names, names[::-1]):
        copy = shutil.copy(own, tmp_path)
        result = json.loads(stage("coach", copy, "--reference", *names, "--json").out)
        assert result["score"] > 9.9 and not result["notes"]
        assert f"passed over {other}: not the same movement as {own}" in result["warnings"]


def test_a_bone_that_is_right_by_one_reference_gets_no_note_by_another():
    still = piece()[:75]
    raised, bent = swung(still, Joint.ShoulderLeft, 25), swung(still, Joint.ElbowLeft, 90)
    reference = Reference.of([movement(raised), movement(bent)])
    result = assess(movement(swung(raised, Joint.ElbowLeft, 70)), reference, load_principles())
    assert not [text for text in texts(result) if "upper arm" in text]


def test_one_repetition_of_a_long_reference_is_not_called_another_movement(data):
    squat = data / "rehearsal/squat"
    (attempt,), (other,) = (
        open_cast(str(squat / f"{name}.bvh")).values() for name in ("correct_05", "incorrect_01")
    )
    result = assess(attempt, Reference.of([movement(np.tile(other.joints, (30, 1, 1)))]), load_principles())
    assert "same movement" not in result.said[0] and "most like its part" in result.warnings[0]


@pytest.mark.parametrize("wait", [45, 90, 200])
def test_standing_before_and_after_a_references_movement_is_not_left_out(data, wait):
    own, other = (open_cast(str(data / f"rehearsal/squat/correct_0{n}.bvh"))[1] for n in (7, 5))
    waiting = movement(other.joints[np.clip(np.arange(-wait, len(other) + wait), 0, len(other) - 1)])
    result = assess(own, Reference.of([waiting]), load_principles())
    assert result.score > 9.5 and not (result.remarks or result.timing.notes or result.warnings)
    half = assess(own.only(slice(0, 36)), Reference.of([waiting]), load_principles())
    assert float(re.search(r"from (\S+) s", half.remarks[0])[1]) == pytest.approx(wait / 30 + 1.2, abs=0.3)


@pytest.mark.parametrize("depth", [25, 28, 31])
def test_a_squat_that_turns_back_early_is_not_called_fast(data, depth):
    whole = open_cast(str(data / "rehearsal/squat/correct_05.bvh"))[1]
    down = np.r_[[0] * 15, :depth]
    result = assess(whole.only(np.r_[down, down[::-1]]), Reference.of([whole]), load_principles())
    assert not result.timing.tempo_note


def test_the_other_side_is_advised_only_where_it_would_score_better():
    (whole, *_), rules = cast_of(open_recording("demo"), "demo").values(), load_principles()
    reference = Reference.of([whole.only(slice(0, 240))])
    for start in range(150, 330, 15):
        attempt = whole.only(slice(start, start + 280))
        result, other = (assess(one, reference, rules) for one in (attempt, attempt.mirrored()))
        assert not reflected(result.comparison) or other.score > result.score


def test_a_shallow_squat_at_half_pace_is_not_given_a_fast_tempo(data):
    first, second = (open_cast(str(data / f"rehearsal/squat/correct_0{n}.bvh"))[1] for n in (1, 2))
    for depth in (19, 20, 21):
        shallow = second.only(np.repeat([*range(depth), *range(depth, -1, -1)], 2))
        result = assess(shallow, Reference.of([first]), load_principles())
        assert result.comparison.omissions.done() < 1 and result.timing.tempo <= 1.05


@pytest.mark.parametrize("turn", [25, 26])
def test_a_shallow_squat_that_stands_up_again_has_not_left_out_the_end(data, turn):
    whole = open_cast(str(data / "rehearsal/squat/correct_05.bvh"))[1]
    joints = slowed(whole.joints[np.r_[:turn, turn - 1 : -1 : -1]], 37 / turn)
    result = assess(movement(joints), Reference.of([whole]), load_principles())
    assert result.said[0].startswith("the movement is too small") and not reflected(result.comparison)
