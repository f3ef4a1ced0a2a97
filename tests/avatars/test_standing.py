"""Legs that the sensor cannot see, live and in cleaned motion."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from stage.avatars.standing import LEGS, Standing, blindness
from stage.film import omissions, report
from stage.film.performances import Status, perform
from stage.formats.take.convert import write_take
from stage.motion.joints import Joint, Tracking
from stage.motion.vectors import Y
from stage.rig.humanoid import BONE
from stage.show.setup import Setup
from stage.sources.demo import shapes
from stage.sources.demo.notation import Trunk
from stage.sources.manager import open_recording
from tests.support.commands import stage
from tests.support.playing import degrees_between, edited, mapper, on_stage, play, solo, steps

LEG_BONES = [BONE[side + bone] for side in ("left", "right") for bone in ("UpperLeg", "LowerLeg", "Foot")]


def unseen(recording, start, stop, fold=True):
    """Between two frames the legs are inferred and, with `fold`, thrown about above the hips."""
    (track,) = recording.tracks
    positions, states = track.positions.copy(), track.states.copy()
    states[start:stop, LEGS] = Tracking.Inferred
    if fold:
        hips = positions[start:stop, [Joint.HipLeft, Joint.HipRight], None]
        noise = np.random.default_rng(1).normal(0, 0.03, (len(hips), 2, 3, 3))
        positions[start:stop, LEGS] = hips + noise + [[0, 0.25, -0.3], [0, -0.1, -0.3], [0, -0.15, -0.4]]
    return replace(recording, tracks=(replace(track, positions=positions, states=states),))


@cache
def behind_a_table():
    return unseen(solo(Trunk(5.5, 1, shapes.SQUAT), seconds=7, noise=True), 30, 135)


def lean(positions):
    """The most degrees by which a thigh or shin is off the vertical."""
    return degrees_between(np.diff(positions[:, LEG_BONES].reshape(-1, 2, 3, 3), axis=2), -Y).max()


def cleaned(recording):
    (act,) = perform(recording, Setup(["dancer"]), "clean")
    return act


def test_validate_says_when_legs_are_unseen(tmp_path):
    write_take(tmp_path / "table.take", behind_a_table(), "table", behind_a_table().floor)
    said = stage("validate", tmp_path / "table.take").out
    start, end = map(float, re.search(r"no legs .* at ([\d.]+)-([\d.]+) s", said).groups())
    assert 1 <= start < 1.5 and 4.5 <= end < 6.5  # hidden from 1 s to 4.5 s; the squat at the end is its own
    assert "no legs" not in stage("validate", "demo").out


@pytest.mark.parametrize("motion", ["live", "clean"])
def test_unseen_legs_stand_calmly_and_are_given_back(motion):
    if motion == "live":
        seen = play(on_stage(behind_a_table()))
        assert seen.opacity.min() == 1
        positions = seen.positions[:, 0]
    else:
        act = cleaned(behind_a_table())
        assert (act.status[30:135] == Status.repaired).all()
        positions = act.performance.pose().positions
    assert lean(positions[:160]) < 20
    assert steps(positions[:160, LEG_BONES]).max() < 0.02
    assert positions[0, 0, 1] - positions[-1, 0, 1] > 0.25


def test_unseen_legs_are_named_as_the_cause_and_a_valid_label_accepts_them():
    recording = behind_a_table()
    assert "with unseen legs that were made to stand" in report.causes(cleaned(recording))
    (note,) = omissions.unseen_legs([cleaned(unseen(solo(seconds=2, noise=True), 0, None, fold=False))])
    assert "could not see the legs" in note and "100% of the frames" in note
    track = replace(recording.tracks[0], labels=np.ones(len(recording), np.int8))
    act = cleaned(replace(recording, tracks=(track,)))
    assert (act.status == Status.valid).all() and lean(act.performance.pose().positions[45:120]) < 20


def test_legs_that_were_never_seen_stand_from_the_first_frame_unless_the_gate_is_off():
    frames = on_stage(unseen(solo(seconds=1), 0, None))
    assert lean(play(frames).positions[:, 0]) < 15
    assert lean(play(frames, mapper(gate_mode="off")).positions[:, 0]) > 60


def test_a_squat_whose_legs_are_briefly_inferred_stays_a_squat():
    recording = solo(Trunk(0.5, 1, shapes.SQUAT), seconds=3.5)
    guessed = unseen(recording, 25, 70, fold=False)
    assert play(on_stage(guessed)).positions == pytest.approx(play(on_stage(recording)).positions, abs=0.05)
    assert (cleaned(guessed).status == Status.valid).all()


@pytest.mark.parametrize(
    ("hips", "knee", "ankle", "tracked", "stands"),
    [
        pytest.param(0.52, 0.08, 0.1, [], False, id="kneeling"),
        pytest.param(0.15, 0.3, 0.1, [], False, id="on the floor"),
        pytest.param(0.12, 0.5, 0.9, [], False, id="legs in the air"),
        pytest.param(0.55, 0.5, 0.1, [0], False, id="on a chair, with the knees in view"),
        pytest.param(0.9, 0.5, 0.1, [0], False, id="only the feet out of view"),
        pytest.param(1.5, 1.1, 0.7, [0], False, id="on a platform"),
        pytest.param(0.55, 0.5, 0.1, [], True, id="at a desk"),
        pytest.param(0.9, 1.1, 0.8, [0, 1], True, id="arms taken for legs"),
    ],
)
def test_which_lasting_guesses_are_made_to_stand(hips, knee, ankle, tracked, stands):
    joints, states = np.zeros((25, 3)), np.full(25, Tracking.Tracked)
    joints[[Joint.SpineBase, Joint.SpineShoulder], 1] = hips, hips + 0.52
    joints[LEGS, 1] = knee, ankle, ankle
    states[np.delete(LEGS, tracked, 1)] = Tracking.Inferred
    assert (blindness(joints, states) > 0) == stands


def test_a_tucked_jump_whose_legs_are_inferred_is_left_alone():
    def tuck(positions):
        positions[:, LEGS, 1] = positions[:, :1, 1, None] - [0.1, 0.35, 0.4]
        positions[..., 1] += 0.35

    frames = edited(on_stage(unseen(solo(seconds=2), 30, 42, fold=False)), tuck, 30, 42)
    standing = Standing()
    for frame in frames:
        standing.update(frame, 0, np.zeros(5, bool), 1 / 30, hidden=False)
        assert standing.share == 0


def test_a_real_performer_too_near_the_sensor_stands_throughout(data):
    recording = open_recording(data / "kinect/too_close.csv")
    for positions in (
        play(on_stage(recording)).positions[:, 0],
        cleaned(recording).performance.pose().positions,
    ):
        assert np.ptp(positions[:, 0, 1]) < 0.05
        assert lean(positions) < 35
