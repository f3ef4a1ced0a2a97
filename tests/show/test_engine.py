"""Commands, and avatars that change while the show runs."""

import shutil

import numpy as np
import pytest

from stage import InputError
from stage.base.bundled import AVATARS
from stage.show import commands
from stage.show.engine import Engine
from stage.show.monitor import Monitor
from stage.show.setup import Setup
from stage.sources.demo.notation import Arms, ArmShape
from tests.support.commands import until
from tests.support.playing import degrees_between, solo

RECORDING = solo(Arms(0, 0.5, ArmShape(out=90)), seconds=1)


@pytest.fixture
def engine():
    with Engine(solo(seconds=2), Setup(["fox", "dancer"]), loop=True) as engine:
        yield engine


def step(engine):
    engine.advance(*engine.bodies.read(0))
    return engine


def test_avatars_are_dealt_to_the_slots_in_turn(engine):
    assert [figure.rig.name for figure in engine.view().figures] == ["fox", "dancer"] * 3


def test_a_swap_keeps_the_old_model_until_the_new_one_takes_over_its_pose(engine):
    before = step(engine).view().figures[0]
    engine.apply(commands.SetAvatar(slot=1, avatar="pierrot"))
    assert engine.view().figures[0].rig is before.rig and engine.company.slots[0].loading == "pierrot"
    until(lambda: step(engine).company.slots[0].avatar == "pierrot")
    after = engine.view().figures[0]
    assert after.rig.name == "pierrot" and after.opacity == 1 and engine.company.slots[0].loading is None
    assert degrees_between(after.pose.rotations[7, :, 0], before.pose.rotations[7, :, 0]) < 1


def test_a_model_is_added_under_a_name_of_its_own_and_a_bad_one_changes_nothing(engine, tmp_path, caplog):
    shutil.copy(AVATARS / "pierrot.glb", tmp_path / "fox.glb")
    (tmp_path / "broken.glb").write_bytes((AVATARS / "fox.glb").read_bytes()[:5000])
    known = engine.company.wardrobe.names
    for name in ("broken.glb", "fox.glb"):
        engine.apply(commands.AddAvatar(path=str(tmp_path / name)))
    until(lambda: step(engine) and "fox (2) is ready" in caplog.text and "cut short" in caplog.text)
    assert engine.company.wardrobe.names == [*known, "fox (2)"]
    assert engine.view().figures[0].rig.height == pytest.approx(1.5, abs=0.1)


def test_a_model_in_use_that_has_been_broken_on_the_disk_stays_as_it_was(tmp_path, caplog):
    path = shutil.copy(AVATARS / "fox.glb", tmp_path / "mine.glb")
    with Engine(RECORDING, Setup([str(path)]), loop=True) as engine:
        rig = step(engine).view().figures[0].rig
        path.write_text("{}")
        engine.apply(commands.AddAvatar(path=str(path)))
        until(lambda: step(engine) and "not a glTF" in caplog.text)
        assert engine.view().figures[0].rig is rig and "mine" in engine.company.wardrobe.names


def test_a_blackout_is_said_to_be_lifted_only_if_there_was_one(engine, caplog):
    for on in (False, True, False, False):
        engine.apply(commands.Blackout(on=on))
    assert [line for line in caplog.messages if "Blackout" in line] == ["Blackout", "Blackout lifted"]


def test_switches_show_in_the_view(engine):
    for command in (
        commands.Blackout(on=True),
        commands.Set(key="picture.skeletons", value=True),
        commands.ShowSkeleton(slot=2, on=False),
        commands.ShowModel(slot=1, on=False),
    ):
        engine.apply(commands.parse_command(command.model_dump()))
    view = engine.view()
    assert view.brightness == 0
    assert [(one.show_model, one.show_skeleton) for one in view.figures[:3]] == [
        (False, True),
        (True, False),
        (True, True),
    ]


@pytest.mark.parametrize(
    "message",
    [
        {"do": "set_avatar", "slot": 1, "avatar": "/etc/model.glb"},
        {"do": "set", "key": "gate.mode", "value": 7},
        {"do": "swap", "slot": 1, "other": 7},
        {"do": "dance"},
        [],
    ],
)
def test_a_bad_command_is_refused_and_changes_nothing(engine, message):
    settings = engine.settings
    with pytest.raises(InputError):
        engine.apply(commands.parse_command(message))
    assert engine.settings is settings and engine.company.slots[0].loading is None


def test_a_change_of_filter_makes_no_jump():
    with Engine(RECORDING, Setup(["fox"])) as engine:
        hands = []
        for index, _ in enumerate(engine.play()):
            hands.append(engine.mapper.controllers[0].position("leftHand"))
            if index == 24:
                engine.apply(commands.Set(key="smoothing.filter", value="average"))
    assert np.linalg.norm(np.diff(hands[24:], axis=0), axis=1).max() < 0.01


def test_the_operator_is_told_each_state_in_words(data):
    told = set()
    with Engine(data / "kinect/crossing_1", Setup(["fox"])) as engine:
        monitor = Monitor(engine)
        for _ in engine.play(pose=False):
            monitor.observe()
            told |= {(slot.state, slot.reason) for slot in monitor.slots()}
    assert {
        ("Tracking", ""),
        ("Holding", "lost from view"),
        ("Not Tracking", "lost; slot kept for 19 s"),
    } <= told
    assert any(state == "Holding" and "thrown" in reason for state, reason in told)


def test_reasons_name_the_performers_own_side_in_mirror_mode(data):
    def told(mirror):
        with Engine(
            data / "rehearsal/squat/incorrect_05.bvh", Setup(["fox"], {"sensor.mirror": mirror})
        ) as engine:
            monitor, words = Monitor(engine), set()
            for _ in engine.play(pose=False):
                monitor.observe()
                words |= {monitor.slots()[0].reason, *monitor.bodies()[0].reasons}
        return words

    assert "right knee thrown" in told(False) and told(True) == told(False)
