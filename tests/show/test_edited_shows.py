"""A show file is edited between the technical rehearsal and the film, and all that ran with it follows."""

import json
from contextlib import ExitStack

import numpy as np
import pytest

from stage.formats.take.convert import write_take
from stage.show import commands as do
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.monitor import Monitor
from stage.show.resume import place_file, resume
from stage.show.setup import Setup
from stage.sources.demo.notation import Walk
from tests.show.test_overruling import carried_over, crash, puck
from tests.support.playing import solo
from tests.support.shows import CAST, finish, playing, write_show


def cues(*entries):
    """Each as "NUMBER NAME", and perhaps "continue"."""
    tables = [
        f'{{ number = "{number}", name = "{name}"' + "".join(f', then = "{one}"' for one in then) + " }"
        for number, name, *then in map(str.split, entries)
    ]
    return f"settings.cues.go_guard = 0\ncue = [{', '.join(tables)}]"


def record(engine, folder):
    engine.recorder.destination = folder / "night.take"
    engine.recorder.arm(0)
    engine.run(0.1)


def replayed(path):
    with Engine(path.parent / "night.take", Setup(show=load_show(path))) as engine:
        list(engine.play(pose=False))
        return engine.director


@pytest.mark.parametrize(
    ("edited", "fired", "warning"),
    [
        (("1 Red", "1.5 New", "2 Green", "3 Blue"), ["1", "2", "3"], "cue 1.5 is new"),
        (("1 Red", "2 New", "3 Green", "4 Blue"), ["1", "3", "4"], "cue 2 is new"),
        (("1 Red", "1.9 New continue", "2 Green", "3 Blue"), ["1", "1.9", "2", "3"], ""),
        (("1 Red", "3 Blue", "4 Later"), ["1", "3"], "there is no cue '2'"),
        (("1 Red", "2b Olive", "3 Blue"), ["1", "2b", "3"], "cue 2b has the GO of cue 2"),
        (("10 Red", "20 Green", "30 Blue"), ["10", "20", "30"], ""),
        (("1 Red", "3 Blue", "2 Green"), ["1", "2", "3"], ""),
    ],
)
def test_a_replay_fires_the_cues_of_the_night(tmp_path, caplog, edited, fired, warning):
    with playing(write_show(tmp_path, cues("1 Red", "2 Green", "3 Blue"))) as engine:
        record(engine, tmp_path)
        for _ in range(3):
            puck(engine, do.Go())
    assert replayed(write_show(tmp_path, cues(*edited))).fired == fired
    assert warning in caplog.text and ("has changed" in caplog.text) == bool(warning)


@pytest.mark.parametrize(
    ("night", "edited", "fired"),
    [
        (
            'name = "Isle"',
            '{ number = 2, name = "New" }, { number = 3, name = "Isle", fade = 2 }',
            ["1", "3"],
        ),
        ("fade = 1", "{ number = 20, fade = 2 }", ["1", "20"]),
    ],
)
def test_a_cue_that_is_both_renumbered_and_edited_is_still_known(tmp_path, night, edited, fired):
    def show(middle, last):
        listed = f'{{ number = 1, name = "Ship" }}, {middle}, {{ number = {last}, name = "End" }}'
        return write_show(tmp_path, f"settings.cues.go_guard = 0\ncue = [{listed}]")

    with playing(show(f"{{ number = 2, {night} }}", 3)) as engine:
        record(engine, tmp_path)
        puck(engine, do.Go(), do.Go())
        path = show(edited, 30)
        finish(engine, do.ReloadShow())
        assert [cue for cue, _ in engine.director.state().done] == fired
    assert replayed(path).fired == fired


def test_a_replay_follows_a_reload_and_a_jump_in_the_take(tmp_path, caplog):
    with playing(write_show(tmp_path, cues("1 Red", "2 Green", "3 Blue", "4 Grey"))) as engine:
        record(engine, tmp_path)
        puck(engine, do.Go())
        path = write_show(tmp_path, cues("1 Red", "2 New", "3 Green", "4 Blue", "5 Grey"))
        finish(engine, do.ReloadShow())
        assert "Cue 2 is new, and comes before the one that stands by" in caplog.text
        puck(engine, do.Go())
        puck(engine, do.Jump(cue="4"))
    assert replayed(path).fired == ["1", "3"]
    director = replayed(write_show(tmp_path, cues("1 Red", "2 Green", "9 Grey")))
    assert director.fired == ["1", "2"] and director.state().standby == "9"


@pytest.mark.parametrize("how", ["reload", "resume"])
def test_an_edit_of_the_file_overrules_the_operators_earlier_change_with_a_warning(tmp_path, caplog, how):
    with ExitStack() as stack, playing(write_show(tmp_path, "")) as first:
        puck(first, do.SetAvatar(slot=1, avatar="dancer"), do.Set(key="cues.panic", value=4))
        puck(first, do.Set(key="cues.go_guard", value=1))
        write_show(tmp_path, "settings.cues.panic = 5", CAST.replace("fox", "pierrot", 1))
        engine = carried_over(first, how, stack)
        assert puck(engine) == "pierrot" and engine.settings.cues.panic == 5
        assert not engine.overrides.avatars and engine.overrides.settings == {"cues.go_guard": 1}
    assert "replaces your choice of dancer" in caplog.text and "replaces your 4" in caplog.text


@pytest.mark.parametrize("how", ["reload", "resume"])
def test_what_the_operator_saved_is_no_edit(tmp_path, how):
    with ExitStack() as stack, playing(write_show(tmp_path, "")) as first:
        puck(first, do.SetAvatar(slot=1, avatar="dancer"), do.Set(key="cues.panic", value=4))
        finish(first, do.SaveShow())
        puck(first, do.SetAvatar(slot=1, avatar="pierrot"), do.Set(key="cues.panic", value=5))
        engine = carried_over(first, how, stack)
        assert puck(engine) == "pierrot" and engine.settings.cues.panic == 5


def test_a_place_that_says_nothing_of_its_file_is_resumed_as_it_was(tmp_path):
    with playing(path := write_show(tmp_path, "")) as engine:
        puck(engine, do.SetAvatar(slot=1, avatar="dancer"), do.Set(key="cues.panic", value=4))
        crash(engine)
    place = json.loads(place_file(path).read_text())
    place_file(path).write_text(
        json.dumps({key: place[key] for key in place.keys() - {"cast", "roles", "filed"}})
    )
    with playing(path) as engine:
        resume(engine)
        assert puck(engine) == "dancer" and engine.settings.cues.panic == 4


def test_a_reload_leaves_a_statue_and_a_playing_take_as_they_are(tmp_path):
    walk = solo(Walk(0, 3, (1, 3)), seconds=4)
    write_take(tmp_path / "walk.take", walk, "synthetic", walk.floor)
    text = """cue = [{ number = "1", role = [{ name = "Puck", frozen = true }], play = [
      { take = "walk.take", avatar = "fox" }, { take = "walk.take", avatar = "fox", loop = true }] }]"""
    places = []
    for command in (do.ReloadShow(), do.SaveShow()):
        with playing(write_show(tmp_path, text), walk) as engine:
            engine.run(0.4)
            engine.apply(do.Go())
            engine.run(1.5)
            finish(engine, command)
            engine.run(0.2)
            figures, status = engine.view().figures, Monitor(engine).show()
            places.append([figures[index].pose.positions[0] for index in (0, 6, 7)])
            assert list(status.running) == status.looping == [0]
    assert np.array(places[0]) == pytest.approx(np.array(places[1]), abs=0.02)
