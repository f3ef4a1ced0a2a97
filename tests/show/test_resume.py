import json
from contextlib import closing

import pytest

from stage import InputError
from stage.formats.take.convert import write_take
from stage.show.commands import Go
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.resume import PlaceKeeper, place_file, resume
from stage.show.running import announced
from stage.show.setup import Setup
from stage.sources.demo import record
from stage.sources.demo.notation import Build, Part
from tests.support.commands import running, stage, until
from tests.support.shows import playing, write_show

CUES = """
autostart = true
cue = [
  { number = "1", then = "follow", post_wait = 0.5 },
  { number = "2", role = [{ name = "Puck", avatar = "dancer", scale = 2 }] },
  { number = "3" },
]
"""
TALL, SHORT = Part((-1, 3), build=Build(1.9)), Part((1, 3), build=Build(1.55))


def test_after_a_kill_the_show_is_back_at_its_cue_with_its_casting(tmp_path):
    show, night = write_show(tmp_path, CUES), record([TALL, SHORT], 3)
    write_take(take := tmp_path / "night.take", night, "synthetic", night.floor)
    options = [show, "--source", take, "--headless", "--size", "160x90"]
    assert "nothing to resume" in stage("run", *options, "--resume", code=2).err
    with running("run", *options, "--loop") as process:
        until(
            lambda: (
                place_file(show).exists()
                and len(json.loads(place_file(show).read_text())["cues"]["done"]) == 2
            )
        )
        process.kill()

    # The sensor now finds them in the other order, under new tracking ids.
    again = record([Part((9, 9)), Part((9, 9)), SHORT, TALL], 2)
    with Engine(again, Setup(show=load_show(show))) as engine:
        resume(engine)
        assert sum(1 for _ in engine.play()) == 61
        assert engine.director.state().standby == "3" and engine.director.fired == []
        assert [one.tracking_id for one in engine.mapper.controllers[:2]] == [
            track.id for track in again.tracks[::-1]
        ]
        assert (engine.view().figures[0].rig.name, engine.view().figures[0].scale) == ("dancer", 2)

    said = stage("run", *options, "--resume", "--fast", "--seconds", 1, "--stats", tmp_path / "stats.json")
    assert said.out.startswith("Resumed, standing by at cue 3")
    assert json.loads((tmp_path / "stats.json").read_text())["cues_fired"] == []

    place_file(show).write_text("{")
    with Engine(again, Setup(show=load_show(show))) as engine, pytest.raises(InputError, match="damaged"):
        resume(engine)


def test_a_start_without_the_flag_leaves_the_place_until_a_command_is_given(tmp_path):
    show = write_show(tmp_path, 'cue = [{ number = "1" }]')
    place_file(show).parent.mkdir(parents=True, exist_ok=True)
    place_file(show).write_text("last night's")
    stage("run", show, "--source", "demo", "--headless", "--size", "160x90", "--fast", "--seconds", 0.2)
    assert place_file(show).read_text() == "last night's"


def test_a_second_run_is_told_of_the_first_from_its_start_and_not_after_its_death(tmp_path, caplog):
    show = write_show(tmp_path, 'cue = [{ number = "1" }]')
    with running("run", show, "--source", "demo", "--loop", "--headless", "--size", "64x48") as first:
        until(lambda: list(place_file(show).parent.glob(f"{place_file(show).stem}.*.running")))
        with announced(show):
            assert caplog.text.count("already running") == 1
        first.kill()
        first.wait()
        with announced(show):
            assert caplog.text.count("already running") == 1
    assert not list(place_file(show).parent.glob(f"{place_file(show).stem}.*"))


def test_a_resume_names_a_cue_that_is_about_to_act_by_itself(tmp_path):
    show = write_show(tmp_path, 'cue = [{ number = "1", pre_wait = 60 }, { number = "2" }]')
    with playing(show) as engine, closing(PlaceKeeper(engine)) as keeper:
        engine.apply(Go())
        keeper.update()
    with playing(show) as engine:
        assert resume(engine) == "Resumed, standing by at cue 2, counting down to cue 1"
