"""Cues behave as they do in QLab."""

import numpy as np
import pytest

from stage import InputError
from stage.formats.take.reader import Take
from stage.show import commands as do
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.monitor import Monitor
from stage.show.setup import Setup
from stage.sources.demo import shapes
from stage.sources.demo.notation import BOTH, LEFT, RIGHT, Arms, ArmShape, Trunk, Walk
from tests.support.playing import solo
from tests.support.shows import playing, write_show

WAITS = """
cue = [
  { number = "1", pre_wait = 1, fade = 2, then = "continue", post_wait = 0.5 },
  { number = "1.5", fade = 1, then = "follow" },
  { number = "A", then = "continue" },
  { number = "2" },
  { number = "3", pre_wait = 1 },
  { number = "4" },
]
"""
STORY = """
[[scene]]
name = "Wood"
lights = [{ name = "Day" }, { name = "Dusk", key = { color = "orange", level = 0.5 } }]
[[scene]]
name = "Court"
backdrop = { color = "navy" }
camera = [
  { name = "Wide", position = [0, 2, 6], target = [0, 1, -3] },
  { name = "Close", position = [0, 1.5, 3], target = [0, 1.2, 0], follow = "Puck" },
]
[[cue]]
number = "1"
fade = 1
lights = "Dusk"
role = [{ name = "Puck", avatar = "dancer", move = [1, 0, 0] }]
[[cue]]
number = "2"
fade = 1
scene = "Court"
camera = "Close"
role = [{ name = "all", scale = 2, mirror = true }]
[[cue]]
number = "3"
fade = 1
blackout = true
role = [{ name = "Puck", visible = false }]
[[cue]]
number = "4"
"""


def standby(engine):
    return engine.director.state().standby


def look(engine):
    """All that a view says, in numbers."""
    view = engine.view()
    puck = view.figures[0]
    places = np.zeros((52, 3)) if puck.pose is None else puck.pose.positions
    scene = engine.show.settings.index(view.setting)
    numbers = [scene, view.brightness, puck.opacity, puck.scale, puck.rig.height]
    return np.concatenate([numbers, view.camera.numbers(), np.ravel(view.lighting), places.ravel()])


def test_waits_continues_and_follows_act_at_their_times(tmp_path):
    with playing(write_show(tmp_path, WAITS)) as engine:
        engine.apply(do.Go())
        assert standby(engine) == "3" and engine.director.fired == []
        engine.run(4)
        assert engine.director.fired == ["1", "1.5", "A", "2"]
        assert [time for _, time in engine.director.history] == pytest.approx([1, 1.5, 2.5, 2.5])


def test_a_double_go_fires_one_cue_and_the_end_of_the_list_says_so(tmp_path):
    with playing(write_show(tmp_path, 'cue = [{ number = "1" }, { number = 2 }]')) as engine:
        engine.apply(do.Go())
        engine.run(0.067)
        with pytest.raises(InputError, match="too soon"):
            engine.apply(do.Go())
        engine.run(0.3)
        engine.apply(do.Go())
        engine.run(0.3)
        with pytest.raises(InputError, match="the list has ended"):
            engine.apply(do.Go())
        assert engine.director.fired == ["1", "2"]


def test_start_leaves_the_playhead_and_does_nothing_to_a_running_cue(tmp_path):
    with playing(write_show(tmp_path, WAITS)) as engine:
        for _ in range(2):
            engine.apply(do.Start(cue="3"))
            engine.run(0.6)
        engine.run(1)
        assert engine.director.fired == ["3"] and standby(engine) == "1"
        with pytest.raises(InputError, match="no cue '9'"):
            engine.apply(do.Start(cue="9"))


def test_the_playhead_moves_by_whole_runs_of_cues_and_fires_nothing(tmp_path):
    with playing(write_show(tmp_path, WAITS)) as engine:
        seen = []
        for forward in (True, True, True, True, False, False, False, False):
            engine.apply(do.MovePlayhead(forward=forward))
            seen.append(standby(engine))
        engine.apply(do.Standby(cue="a"))
        assert seen == ["3", "4", None, None, "4", "3", "1", "1"] and standby(engine) == "A"
        assert not engine.director.fired


def test_pause_holds_the_waits_and_stop_forgets_them(tmp_path):
    with playing(write_show(tmp_path, WAITS)) as engine:
        engine.apply(do.Go())
        engine.apply(do.Pause(on=True))
        engine.run(2)
        engine.apply(do.Pause(on=False))
        engine.run(1.1)
        assert engine.director.fired == ["1"]
        engine.apply(do.Stop())
        engine.run(3)
        assert engine.director.fired == ["1"]


def test_panic_fades_out_a_second_one_cuts_and_the_next_go_lifts_it(tmp_path):
    with playing(write_show(tmp_path, WAITS)) as engine:
        engine.apply(do.Go())
        engine.apply(do.Panic())
        engine.run(0.5)
        assert engine.view().brightness == pytest.approx(0.5)
        engine.apply(do.Panic())
        assert engine.view().brightness == 0
        engine.run(3)
        assert not engine.director.fired
        engine.apply(do.Go())
        engine.run(1.1)
        assert engine.view().brightness == 1 and engine.director.fired == ["3"]


def test_a_jump_either_way_gives_the_stage_that_the_earlier_cues_left(tmp_path):
    with playing(write_show(tmp_path, STORY)) as engine:
        engine.run(0.5)
        looks = [look(engine)]
        for _ in range(3):
            engine.apply(do.Go())
            engine.run(1.5)
            looks.append(look(engine))
        assert len({one.round(2).tobytes() for one in looks}) == 4
        for index in (1, 0, 2):
            engine.apply(do.Jump(cue=str(index + 1)))
            engine.run(0.5)
            assert standby(engine) == str(index + 1)
            assert look(engine) == pytest.approx(looks[index], abs=0.03)
        engine.apply(do.Jump(cue="4"))
        assert engine.blackout and engine.view().figures[0].pose is None and len(engine.director.fired) == 3


def test_a_cue_out_of_its_order_names_what_the_scene_lacks(tmp_path, caplog):
    with playing(write_show(tmp_path, STORY)) as engine:
        engine.apply(do.Jump(cue="3"))
        engine.apply(do.Start(cue="1"))
    assert "Cue 1 is out of its order: the scene is Court, which has no lights called Dusk" in caplog.text


def test_a_frozen_avatar_stays_and_thaws_without_a_leap(tmp_path):
    text = 'cue = [{ number = "1", role = [{ name = "Puck", frozen = true }] }, '
    text += '{ number = "2", fade = 1, role = [{ name = "Puck", frozen = false }] }]'
    with playing(write_show(tmp_path, text), solo(Walk(0.2, 2, (1, 3)), seconds=5)) as engine:
        places = []
        for index in range(130):
            if index in (0, 80):
                engine.apply(do.Go())
            engine.run(1 / 30)
            places.append(engine.view().figures[0].pose.positions[0, 0])
    assert np.ptp(places[:80]) == 0 and places[-1] > 0.9 and np.diff(places).max() < 0.06


def test_a_statue_is_solid_and_takes_a_new_avatar_in_the_same_pose(tmp_path):
    text = 'cue = [{ number = "1", role = [{ name = "Puck", frozen = true }] }, '
    text += '{ number = "2", role = [{ name = "Puck", avatar = "ringmaster" }] }]'
    with playing(write_show(tmp_path, text), solo(Walk(0.2, 2, (1, 3)), seconds=3)) as engine:
        engine.company.controllers[0].opacity = 0.1  # as at an entrance
        engine.apply(do.Go())
        engine.run(1.5)
        fox = engine.view().figures[0]
        engine.apply(do.Go())
        engine.run(0.5)
        statue = engine.view().figures[0]
        assert Monitor(engine).slots()[0].reason == "frozen by a cue"
    assert fox.opacity == statue.opacity == 1 and statue.rig.name == "ringmaster"
    assert np.array_equal(statue.pose.rotations, fox.pose.rotations)
    assert statue.pose.positions[0, ::2] == pytest.approx(fox.pose.positions[0, ::2])
    assert statue.pose.positions[:, 1].min() == pytest.approx(statue.rig.joints[:, 1].min(), abs=0.02)


def test_a_change_of_avatar_leaves_other_slots_that_wear_it_alone(tmp_path, caplog):
    with playing(write_show(tmp_path, "")) as engine:
        engine.apply(do.SetAvatar(slot=2, avatar="fox"))
        engine.run(0.1)
    assert [line for line in caplog.messages if line.endswith(": fox")] == ["Slot 2: fox"]


def test_the_sensors_place_on_the_stage_carries_the_avatars(tmp_path):
    with playing(write_show(tmp_path, "sensor = { position = [1, 2], turn = 90 }")) as engine:
        pose = engine.view().figures[0].pose
        assert pose.positions[0, ::2] == pytest.approx([-2, 2], abs=0.08) and pose.rotations[0, 0, 2] > 0.95


@pytest.mark.parametrize("from_cue", [False, True])
def test_a_take_replayed_with_its_show_fires_the_cues_at_the_same_frames(tmp_path, from_cue):
    story = STORY.replace(
        'lights = "Dusk"', 'lights = "Dusk"\nrecord = true\nthen = "follow"\npost_wait = 0.4'
    )
    path, night = write_show(tmp_path, story), []
    with playing(path) as engine:
        engine.recorder.destination, engine.caller.records = tmp_path / "night.take", True
        if not from_cue:
            engine.recorder.arm(0)
        for index in range(150):
            if index in (20, 110):
                engine.apply(do.Go())
            engine.run(1 / 30)
            night += [look(engine)] if engine.recorder.recording else []
    assert len(night) == (130 if from_cue else 150)
    with Engine(tmp_path / "night.take", Setup(show=load_show(path))) as engine:
        engine.caller.records = True
        film = [look(engine) for _ in engine.play()]
        assert not engine.recorder.active
    apart = np.abs(np.subtract(film, night))
    assert apart[:, : -52 * 3].max() < 0.001 and apart[30:].max() < 0.001  # poses join within a second


@pytest.mark.parametrize("dark", [do.Blackout(on=True), do.Panic(seconds=0), do.Jump(cue="4")])
@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_take_played_without_its_show_is_not_left_in_the_dark(tmp_path, dark, from_the_start):
    story = STORY + "blackout = false\n"
    with playing(write_show(tmp_path, story)) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0 if from_the_start else 0.3)
        engine.run(0.1)
        engine.apply(dark)
        engine.run(0.5)
        assert engine.blackout
        engine.apply(do.GoCue(cue="4"))
        engine.run(1)
        assert not engine.blackout
    assert Take(tmp_path / "night.take").about["show"] == "show.toml"
    with Engine(tmp_path / "night.take", Setup()) as engine:
        assert {engine.view().brightness for _ in engine.play()} == {1}


def test_a_frame_that_trips_the_engine_up_is_still_recorded(tmp_path, monkeypatch):
    with playing(write_show(tmp_path, STORY)) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        engine.run(1)
        monkeypatch.setattr(engine.mapper, "pose", lambda frame: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            engine.run(1 / 30)
    assert len(Take(tmp_path / "night.take")) == 31


GESTURES = [
    ('pose = "hands up"', Arms(1, 0.6, ArmShape(out=160), BOTH)),
    ('pose = "left_hand_up"', Arms(1, 0.6, ArmShape(out=160), LEFT)),
    ('pose = "arms_out"', Arms(1, 0.6, ArmShape(out=90, elbow=5), BOTH)),
    ('pose = "hands_together"', Arms(1, 0.6, ArmShape(out=5, forward=30, twist=-35, elbow=80), BOTH)),
    ('pose = "crouch"', Trunk(1, 0.8, shapes.SQUAT)),
    ('closed = "right"', Arms(1, 0.3, ArmShape(grip=1), RIGHT)),
    ("zone = { across = [0.8, 2], depth = [2, 4] }", Walk(0.5, 2, (1.2, 3))),
]


@pytest.mark.parametrize(("gesture", "move"), GESTURES)
@pytest.mark.parametrize("mirror", [False, True])
def test_a_gesture_fires_its_cue_once_and_only_when_it_is_made(tmp_path, gesture, move, mirror):
    text = "".join(f"[[cue]]\nnumber = {number}\ngesture = {{ {gesture} }}\n" for number in (1, 2))
    with playing(write_show(tmp_path, text), solo(move, noise=True), **{"sensor.mirror": mirror}) as engine:
        engine.run(1.2)
        assert engine.director.fired == []
        engine.run(2.6)
        assert engine.director.fired == ["1"]


def test_a_gesture_does_not_overtake_a_cue_that_is_still_waiting(tmp_path):
    gesture, move = GESTURES[0]
    text = f"[[cue]]\nnumber = 1\npre_wait = 3\n[[cue]]\nnumber = 2\ngesture = {{ {gesture} }}"
    with playing(write_show(tmp_path, text), solo(move)) as engine:
        engine.apply(do.Go())
        engine.run(2.9)
        assert engine.director.fired == []


@pytest.mark.parametrize(
    ("prepare", "role", "hand", "fired"),
    [
        ([do.Go()], "Puck", "right", ["1", "2"]),
        ([], "Puck", "right", []),
        ([do.Go(), do.Arm(on=False)], "Puck", "right", ["1"]),
        ([do.Go()], "Extra 2", "right", ["1"]),
        ([do.Go()], "Puck", "left", ["1"]),
    ],
)
def test_a_real_wave_fires_an_armed_cue_and_no_other(data, tmp_path, prepare, role, hand, fired):
    text = f'[[cue]]\nnumber = 1\n[[cue]]\nnumber = 2\ngesture.role = "{role}"\n'
    text += f'gesture.pose = "{hand}_hand_up"'
    with playing(write_show(tmp_path, text), data / "kinect/wave.csv") as engine:
        engine.recorder.destination = tmp_path / "wave.take"
        engine.recorder.arm(0)
        engine.run(0.1)
        for command in prepare:
            engine.apply(command)
        engine.run(4.5)
        assert engine.director.fired == fired
    assert sum(event.what["do"] == "go" for event in Take(tmp_path / "wave.take").events) == len(fired)


def test_a_panic_fades_out_with_no_show_file_too():
    with Engine(solo(seconds=1.5), Setup(["fox"])) as engine:
        engine.apply(do.Panic())
        levels = [engine.view().brightness for _ in engine.play(pose=False)]
    assert levels[15] == pytest.approx(0.5) and levels[-1] == 0


def test_avatars_from_the_command_line_outlast_a_jump(tmp_path):
    with Engine(solo(), Setup(["pierrot"], show=load_show(write_show(tmp_path, STORY)))) as engine:
        frames, worn = engine.play(), []
        for command in (do.Go(), do.Jump()):
            engine.apply(command)
            next(frames)
            worn.append([slot.avatar for slot in engine.company.slots[:2]])
    assert worn == [["dancer", "pierrot"], ["pierrot", "pierrot"]]


def test_a_statue_turns_solid_in_a_pause_too(tmp_path):
    text = 'cue = [{ number = "1", role = [{ name = "Puck", frozen = true }] }]'
    with playing(write_show(tmp_path, text)) as engine:
        engine.company.controllers[0].opacity = 0.1
        engine.apply(do.Go())
        engine.apply(do.Pause(on=True))
        engine.run(0.5)
        assert engine.view().figures[0].opacity == 1


def test_a_camera_follows_its_role_through_a_pause(tmp_path):
    targets = []
    for paused in (False, True):
        with playing(write_show(tmp_path, STORY), solo(Walk(0.2, 2, (1, 3)), seconds=4)) as engine:
            engine.apply(do.Jump(cue="3"))
            engine.apply(do.Pause(on=paused))
            targets.append([engine.view().camera.numbers()[3] for _ in engine.play()])
    assert np.ptp(targets[0]) > 0.5 and targets[1] == pytest.approx(targets[0])
