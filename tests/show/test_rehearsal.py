"""The engine's rehearsal with its real child process. The test is the sensor, so it sets the clock."""

import os
import signal
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from stage.base.errors import InputError
from stage.coach.rules import dynamics_of
from stage.coach.series import sampled
from stage.motion.joints import OPPOSITE, Joint
from stage.motion.vectors import Y
from stage.render.picture import Picture
from stage.rig.humanoid import BONE
from stage.show.camera import frame_points
from stage.show.commands import Attempt, Rehearse, Set
from stage.show.engine import Engine
from stage.show.rehearsal.prompts import notes_within, prompts
from stage.show.rehearsal.reframing import holding
from stage.show.setup import Setup
from stage.show.status import Result
from tests.support.commands import children_running, stage, until
from tests.support.rehearsing import piece, recording, saved, swung

PLIE = piece()[:75]
BENT = swung(PLIE, Joint.ElbowLeft, 50)


class Studio:
    def __init__(self, engine):
        self.engine, self.rehearsal, self.time = engine, engine.rehearsal, 0.0

    @property
    def status(self):
        return self.rehearsal.status()

    @property
    def view(self):
        return self.rehearsal.dress(self.engine.view())

    def see(self, joints):
        """One frame, of nobody if `joints` is None."""
        self.time += 1 / 30
        frame = replace(recording((PLIE[0] if joints is None else joints)[None]).frame(0), time=self.time)
        self.engine.advance(frame.only(np.zeros(0, int)) if joints is None else frame)
        self.rehearsal.observe()

    def wait(self):
        """For the child, with the clock stopped."""
        until(lambda: self.rehearsal.observe() or self.rehearsal.state not in ("loading", "scoring"))

    def choose(self, **choices):
        self.engine.apply(Rehearse(**choices))
        self.wait()

    def attempt(self, joints, speed=1.0, start=True):
        """Gives the status and the view of each frame that the ghost played."""
        if start:
            self.engine.apply(Attempt(on=True))
        for _ in range(400):
            if self.rehearsal.state != "playing":
                self.see(joints[0])
        seen = []
        while self.rehearsal.state == "playing":
            self.see(sampled(joints, np.array([len(seen) * speed]))[0])
            seen.append((self.status, self.view))
        self.wait()
        return seen


@pytest.fixture
def studio(tmp_path):
    with Engine(recording(PLIE), Setup(["dancer"], {})) as engine:
        studio = Studio(engine)
        studio.take = str(saved(tmp_path / "plie.take", PLIE))
        yield studio


def coaches():
    return children_running("stage.show.rehearsal")


def test_a_late_attempt_is_waited_for_and_told_that_it_was_behind(studio):
    studio.choose(references=[studio.take], countdown=0)
    studio.attempt(np.concatenate([np.repeat(PLIE[:1], 42, 0), PLIE]))
    assert studio.status.scores[0] > 9.8
    assert studio.status.result.notes == studio.status.result.rhythm == ["you were 1.4 s behind the ghost"]
    hurried = sampled(PLIE, np.arange(0, len(PLIE), 1.3))
    studio.attempt(np.concatenate([np.repeat(PLIE[:1], 50, 0), hurried]))
    assert "faster" in studio.status.result.tempo_note and "behind" in studio.status.result.rhythm[-1]


def test_a_reference_that_fails_is_not_laid_on_the_last_attempt(studio):
    studio.choose(references=[studio.take], countdown=0)
    studio.attempt(PLIE)
    studio.choose(references=[studio.take, "typo.take"])
    assert "typo.take" in studio.status.fault and not studio.view.coaching.alarm and studio.status.scores
    Path(studio.take).unlink()
    studio.choose(mirror=True)  # which does not read the takes again
    assert studio.status.choices.mirror and not studio.status.fault


def test_off_it_has_no_process_and_leaves_the_view_alone(studio):
    studio.see(PLIE[0])
    view = studio.engine.view()
    assert studio.rehearsal.dress(view) is view and not coaches()
    with pytest.raises(InputError, match="no reference"):
        studio.engine.apply(Attempt(on=True))
    studio.choose(references=[studio.take])
    assert coaches() and len(studio.view.figures) == 7
    studio.choose(references=[])
    assert studio.rehearsal.dress(view) is view
    until(lambda: not coaches())


def test_a_faulty_attempt_then_a_good_one_in_slow_motion(studio):
    studio.choose(references=[studio.take], countdown=2, loop=True)
    studio.engine.apply(Attempt(on=True))
    for _ in range(70):
        studio.see(None)
    assert studio.view.coaching.lines == ("Step into view",) and studio.status.seconds == 2
    counted = []
    while studio.rehearsal.state == "countdown":
        counted.append(studio.view.coaching.figures)
        studio.see(BENT[0])
    assert list(dict.fromkeys(counted)) == ["", "2", "1"]

    status, view = studio.attempt(BENT, start=False)[45]
    assert status.outside == [Joint.WristLeft, Joint.HandLeft] and view.coaching.alarm == "Left Arm"
    performer, ghost = view.figures[0].pose.positions, view.figures[6].pose.positions
    assert view.coaching.bones[0] == pytest.approx(performer[[BONE["leftLowerArm"], BONE["leftHand"]]])
    beside = (ghost - performer)[[BONE[name] for name in ("hips", "head", "rightHand", "leftFoot")]]
    assert np.abs(beside) == pytest.approx(np.tile([1.3, 0, 0], (4, 1)), abs=0.08)
    assert 0 < view.figures[6].opacity < 1
    (first,) = studio.status.scores
    assert first < 7 and studio.view.coaching.figures == f"{first:.1f}"
    assert studio.view.coaching.lines[0].startswith("left elbow 50° too bent")

    studio.choose(speed=0.5)
    seen = studio.attempt(PLIE, 0.5, start=False)  # the loop starts it
    assert len(seen) == pytest.approx(2 * 74 + 18, abs=2) and not any(s.outside for s, _ in seen[15:])
    assert studio.status.scores[1] > 9.9 and not studio.status.result.notes
    assert f"Attempt 2, +{10 - first:.1f} on the last" in studio.view.coaching.lines[-1]
    studio.engine.apply(Attempt(on=False))
    for _ in range(130):
        studio.see(PLIE[0])
    assert studio.rehearsal.state == "ready"


def test_timing_is_told_however_many_notes_there_are_on_shape(studio):
    studio.choose(references=[studio.take], countdown=0)
    studio.attempt(BENT[::3])
    tempo = studio.status.result.tempo_note
    assert tempo.endswith("ghost's speed") and tempo in studio.status.result.notes
    assert tempo.startswith("faster as a whole") and tempo.split()[4] in " ".join(studio.view.coaching.lines)
    rhythm = ["dragging", "left arm late"]
    result = Result(
        principles={}, timing=4, notes=[*"abcde", tempo, *rhythm], tempo_note=tempo, rhythm=rhythm
    )
    assert notes_within(result, 4) == ["a", "b", tempo, "dragging"]
    lines = prompts(studio.status.model_copy(update={"result": result}), True)[1]
    assert lines[:2] == ("a", "b") and "of the ghost's speed" in lines[2] and lines[3:] == ("dragging",)


def test_the_whole_ghost_stays_in_a_picture_that_was_framed_for_one(studio, tmp_path):
    travelling = PLIE + np.linspace(0, 1.5, len(PLIE))[:, None, None] * [1, 0, 0]
    studio.choose(references=[str(saved(tmp_path / "far.take", travelling))], countdown=0)
    views = [view for _, view in studio.attempt(PLIE)[1:-1]]
    assert views[0].camera != studio.engine.view().camera
    for view in views:
        both = np.concatenate([view.figures[slot].pose.positions for slot in (0, 6)])
        assert holding(view.camera, both, 16 / 9) == view.camera
        assert view.camera.numbers() == pytest.approx(views[0].camera.numbers(), abs=0.1)


def test_mirrors_keep_the_performers_own_sides(studio, tmp_path):
    studio.engine.apply(Set(key="sensor.mirror", value=True))
    one_sided = swung(PLIE, Joint.ElbowRight, 60)
    studio.choose(references=[str(saved(tmp_path / "one.take", one_sided))], mirror=True, countdown=0)
    status, view = studio.attempt(PLIE[:, OPPOSITE] * [-1, 1, 1])[45]
    assert status.broken == ["Left Arm"] and "left elbow 60° too straight" in studio.status.result.notes[0]
    performer, ghost = view.figures[0].pose.positions, view.figures[6].pose.positions
    assert view.coaching.bones[0, 1] == pytest.approx(performer[BONE["rightHand"]])
    apart = np.linalg.norm((ghost - ghost[0]) - (performer - performer[0]), axis=1)
    assert apart[BONE["rightHand"]] > 0.15 > 0.06 > apart[BONE["leftHand"]]


def test_between_attempts_the_range_is_that_of_the_whole_reference(studio):
    studio.choose(references=[studio.take], principles="punch")
    for pose, broken in ((PLIE[50], False), (swung(PLIE, Joint.ElbowRight, 70)[50], True)):
        for _ in range(30):
            studio.see(pose)
        assert ("Wrist Alignment with Chest" in studio.status.broken) == broken


def test_faults_are_said_and_lose_nothing(studio):
    studio.choose(references=["missing.take"])
    assert studio.status.state == "off" and "missing.take: there is no such" in studio.status.fault
    studio.choose(references=[studio.take], countdown=0)
    studio.attempt(PLIE)
    studio.choose(references=[studio.take, "missing.take"])
    assert studio.status.choices.references == [studio.take] and len(studio.status.scores) == 1

    studio.engine.apply(Attempt(on=True))
    studio.see(PLIE[0])
    while studio.rehearsal.state == "playing":
        studio.see(None)
    assert "not seen for most" in studio.status.fault and len(studio.status.scores) == 1
    assert (
        "no such file" in stage("run", "--source", "demo", "--reference", studio.take, "x.take", code=2).err
    )


@pytest.mark.skipif(os.name == "nt", reason="needs SIGSTOP")
def test_the_show_goes_on_while_the_coach_hangs_and_dies(studio):
    studio.choose(references=[studio.take], countdown=0)
    child = until(lambda: len(coaches()) == 1 and coaches()[0])
    child.send_signal(signal.SIGSTOP)
    studio.engine.apply(Attempt(on=True))
    for _ in range(180):
        studio.see(PLIE[0])
    assert studio.view.coaching.lines == ("Scoring…",)
    child.kill()
    studio.wait()
    assert "try again" in studio.status.fault
    studio.attempt(PLIE)
    assert studio.status.scores[0] > 9.9


def test_the_dynamic_rules():
    still = np.repeat(PLIE[:1], 13, 0)
    walking = still + np.linspace(0, 0.3, 13)[:, None, None] * [1, 0, 0]
    striking = still.copy()
    striking[:, Joint.WristRight, 2] += np.linspace(0, 0.7, 13)
    turned = swung(still, Joint.SpineBase, 45, axis=Y)
    assert dynamics_of(still, 0.4) == (True, False, True) and dynamics_of(walking, 0.4) == (
        False,
        False,
        True,
    )
    assert dynamics_of(striking, 0.4) == (True, True, True) and not dynamics_of(turned, 0.4).facing
    assert dynamics_of(turned - [3, 0, 0], 0.4).facing, "at the side of the stage, the sensor is at an angle"


def test_the_picture_shows_the_ghost_the_red_bones_and_the_words(studio):
    studio.choose(references=[studio.take], countdown=0)
    view = studio.attempt(BENT)[45][1]
    settings = studio.engine.settings.changed({"picture.size": (320, 180), "picture.quality": "low"})
    with Picture(settings.picture, offscreen=True) as picture:
        view = replace(view, camera=frame_points(np.array([[-2, 0, -3], [2, 2.3, -3]]), 16 / 9))

        def drawn(**changes):
            picture.draw(replace(view, **changes))
            return picture.pixels().astype(int)

        whole, plain, alone = drawn(), drawn(coaching=None), drawn(coaching=None, figures=view.figures[:6])
        assert not drawn(brightness=0).any()
    red = np.argwhere((whole[..., 0] > 230) & (whole[..., 1:].max(-1) < 60))
    assert len(red) > 8 and np.ptp(red, axis=0).max() < 30
    assert (abs(whole - plain)[:30].max(-1) > 80).sum() > 300
    ghost = np.argwhere(abs(plain - alone).max(-1) > 25)
    assert len(ghost) > 200 and abs(np.median(ghost[:, 1]) - 160) > 50


def test_an_attempt_recorded_into_the_references_folder_is_no_reference(studio, tmp_path):
    studio.choose(references=[str(tmp_path / "*.take")], countdown=0)
    assert studio.status.choices.references == [studio.take] and studio.status.loads == 1
    saved(tmp_path / "mine.take", BENT)
    studio.choose(mirror=True)
    assert studio.status.names == ["plie.take"]


def test_a_performer_in_another_slot_than_the_chosen_one_is_told_so(studio):
    studio.choose(references=[studio.take], slot=2)
    for _ in range(20):
        studio.see(PLIE[0])
    assert "Slot 2 is empty. If you are in slot 1" in prompts(studio.status, False)[1][1]


def test_whoever_is_early_and_goes_on_repeating_is_not_called_late(studio):
    studio.choose(references=[studio.take], countdown=0)
    studio.attempt(np.concatenate([PLIE[15:], PLIE, PLIE]))
    (note,) = studio.status.result.notes
    assert note.startswith("you did it more than once, and the one from 2.") and studio.status.scores[0] > 9.5


def test_an_attempt_that_the_end_cuts_short_is_not_dropped_in_silence(studio, monkeypatch):
    def run_live(engine, *_, **__):
        own = Studio(engine)
        own.choose(countdown=0)
        engine.apply(Attempt(on=True))
        until(lambda: own.see(PLIE[0]) or own.rehearsal.state == "playing")
        return {"frames": 1, "seconds": 1, "fps": 1, "most_avatars": 1, "cues_fired": [], "faults": 0}

    monkeypatch.setattr("stage.live.session.run_live", run_live)
    said = stage("run", "--source", studio.take, "--reference", studio.take, "--headless").out
    assert "it ended during an attempt" in said


def test_whoever_is_too_late_to_finish_is_told_that_time_ran_out(studio):
    studio.choose(references=[studio.take], countdown=0)
    studio.attempt(np.concatenate([np.repeat(BENT[:1], 100, 0), BENT]))
    assert studio.status.result.rhythm[-1].endswith("behind the ghost; time ran out before you had finished")


def test_a_reference_that_is_passed_over_is_told_of_and_leaves_the_chart(studio, tmp_path):
    other = saved(tmp_path / "other.take", swung(piece()[100:175], Joint.ShoulderLeft, 120))
    studio.choose(references=[studio.take], countdown=0)
    studio.attempt(PLIE)
    studio.choose(references=[str(other), studio.take])
    (warning,) = studio.status.warnings
    assert warning.startswith(f"passed over {other}") and len(studio.status.scores) == 1
    studio.choose(references=[studio.take])
    assert not studio.status.warnings


def test_a_moment_out_of_view_is_told_and_costs_nothing(studio):
    studio.choose(references=[studio.take], countdown=0)
    studio.engine.apply(Attempt(on=True))
    while studio.rehearsal.state != "playing":
        studio.see(PLIE[0])
    frame = 0
    while studio.rehearsal.state == "playing":
        studio.see(None if 25 <= frame < 47 else PLIE[min(frame, len(PLIE) - 1)])
        frame += 1
    studio.wait()
    (note,) = studio.status.result.notes
    assert note.startswith("you were not seen from 0.") and studio.status.scores[0] > 9.5
