"""The command line's public face: names, JSON, exit codes and messages."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from stage.cli.numbers import moment
from stage.cli.options import setup_from
from stage.cli.run import _rehearsal
from stage.formats.take.convert import write_take
from stage.motion.recording import Marks
from stage.sources.floor import floor_of
from stage.sources.manager import open_recording
from tests.support import layouts
from tests.support.commands import need_opengl, stage
from tests.support.playing import solo
from tests.support.shows import write_show


@pytest.fixture
def take(tmp_path):
    recording = solo(seconds=1)
    write_take(path := tmp_path / "one.take", recording, "synthetic", recording.floor)
    return path


def test_help_imports_nothing_heavy():
    probe = "import sys, stage.cli.app; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.run(
        [sys.executable, "-c", probe], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "typer" in loaded and not {"numpy", "pydantic", "panda3d", "scipy"} & set(loaded)


def test_ctrl_c_while_the_command_line_loads_is_no_traceback():
    probe = """
import runpy, sys
class Impatient:
    def find_spec(self, name, *_):
        if name == "typer":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Impatient())
runpy.run_module("stage", run_name="__main__")
"""
    run = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (130, "stage: interrupted before it had finished\n")


def test_a_live_show_starts_without_the_libraries_of_the_clean_up():
    """SciPy alone would cost the first picture a second, and the show 60 MB."""
    need_opengl()
    show = [
        "run",
        "circus",
        "--source",
        "demo",
        "--headless",
        "--fast",
        "--size",
        "64x48",
        "--seconds",
        "0.1",
    ]
    command = [sys.executable, "-X", "importtime", "-m", "stage", *show]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in said.splitlines()}
    assert "panda3d" in loaded and not {"scipy", "dearpygui"} & loaded


def test_the_version_names_the_release_and_the_python():
    assert re.fullmatch(r"avatar-stage \S.*, Python 3\.\d+\.\d+ on \w+\n", stage("--version").out)


def test_an_option_that_does_nothing_alone_says_so(take):
    options = "--headless", "--fast", "--size", "64x48", "--osc-host", "0.0.0.0", "--vmc-raw"
    told = stage("run", "--source", take, *options).err
    assert "--osc-host does nothing without --osc-port" in told and told.count("does nothing") == 2


def test_info_on_a_real_recording_and_a_real_rig(data):
    facts = stage("info", data / "kinect/solo.json", "--json").json()
    assert facts["frames"] == 286 and facts["seconds"] == pytest.approx(9.6, abs=0.05)
    assert [(body["id"], body["frames"]) for body in facts["bodies"]] == [("72057594037928243", 286)]
    bones = stage("info", data / "rigs/unreal_mannequin.glb", "--json").json()["bones"]
    assert (bones["hips"], bones["leftUpperArm"]) == ("pelvis", "upperarm_l")
    assert "not a humanoid" in stage("info", data / "rigs/refuse_fox.glb", code=2).err


def test_info_in_words(take):
    assert "31 frames, 1.0 s" in stage("info", take).out
    assert "52 of 52 bones" in stage("info", "fox").out


def test_info_gives_a_takes_marks(tmp_path):
    recording = replace(solo(seconds=1), marks=Marks(None, 15))
    write_take(tmp_path / "x.take", recording, "synthetic", recording.floor)
    said = stage("info", tmp_path / "x.take").out
    assert "Marked out at frame 15, 0.50 s" in said and "Marked in" not in said


def test_validate_gives_each_tracking_id_its_slot_and_frames(data):
    bodies = stage("validate", data / "kinect/crossing_1", "--json").json()["bodies"]
    assert [(body["avatar"], body["frames"]) for body in bodies] == [(1, 103), (2, 367), (1, 373), (2, 119)]
    assert 102 in bodies[0]["invalid"] and bodies[0]["hidden"] == [] and bodies[3]["hidden"][0] == 0


def test_validate_sums_up_a_slot_that_had_several_tracking_ids(data, take, tmp_path):
    said = stage("validate", data / "kinect/crossing_1").out
    assert "Slot 1: 476 frames under 2 tracking ids" in said and "Slot 2: 486 frames under 2" in said
    assert "Slot" not in stage("validate", take).out and "label" not in said
    whole = open_recording(data / "kinect/crossing_1")
    first = replace(whole.tracks[0], labels=np.zeros(103, np.int8))
    write_take(tmp_path / "l.take", replace(whole, tracks=(first, *whole.tracks[1:])), "", floor_of(whole)[0])
    assert "before any label overrules it" in stage("validate", tmp_path / "l.take").out


def test_validate_says_why_a_body_has_no_avatar(take):
    outside = ("--set", "area.depth=[1, 2]")
    assert stage("validate", take, "--json", *outside).json()["bodies"][0]["avatar"] is None
    assert "no avatar (outside the playing area)" in stage("validate", take, *outside).out


def test_a_headless_run_draws_every_frame_and_writes_its_timings(take, tmp_path):
    stats = tmp_path / "stats.json"
    options = ["--headless", "--size", "160x90", "--avatar", "fox", "--fast", "--stats", stats]
    played, wrote, log = stage("run", "--source", take, "--loop", "--seconds", 2, *options).out.splitlines()
    assert played.startswith("Played one.take: 60 frames in ") and played.endswith(" fps), 1 avatar")
    assert wrote == f"Wrote {stats}" and Path(log.removeprefix("The log is ")).is_file()
    report = json.loads(stats.read_text())
    assert (report["frames"], report["most_avatars"], report["cues_fired"], report["faults"]) == (
        60,
        1,
        [],
        0,
    )
    assert 0 < report["solve_ms"]["p50"] < report["frame_ms"]["p50"] <= report["frame_ms"]["p99"]
    assert "--force" in stage("run", "--source", take, *options, code=2).err


def test_the_demo_with_no_display_renders_a_video_and_says_where(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("stage.render.displays.has_display", lambda: False)
    for name in ("stage-demo.mp4", "stage-demo-2.mp4"):
        said = stage("demo", "--seconds", 0.2, "--size", "160x90").out
        assert (
            str(tmp_path / name) in said and "synthetic" in said and (tmp_path / name).stat().st_size > 1000
        )


@pytest.mark.skipif(sys.platform == "win32", reason="on Windows the answer depends on the sensor")
def test_doctor_and_run_say_that_the_kinect_needs_windows():
    report = stage("doctor", "--json").json()
    assert "camera" in [finding["name"] for finding in report["findings"]]
    assert report["stage"] and not report["kinect"]
    assert "Windows" in stage("doctor").out and "Windows" in stage("run", "--headless", code=1).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--source", "nowhere.csv"], "nowhere.csv: there is no such file"),
        (["run", "--source", "demo", "--avatar", "foxx"], "Did you mean fox"),
        (["run", "--source", "demo", "--size", "big"], "as in 1280x720"),
        (["run", "--source", "demo", "--size", "0x0"], "picture.size cannot be 0"),
        (["run", "--source", "demo", "--set", "filter=holt"], "did you mean smoothing.filter"),
        (["run", "--source", "demo", "--record", "night.csv"], "ends in .take"),
        (["run", "--source", "demo", "--takes", __file__], "is not a folder"),
        (["run", "--seconds", "-1"], "more than 0"),
        (["run", "--osc-port", "70000"], "70000 is not a whole number from 0 to 65535"),
        (["run", "--quality", "medium"], "'--quality': 'medium' is not one of"),
        (["export", "demo", "-o", "x.glb", "--fps", "29x97"], "29x97 is no number; write one as in"),
        (["export", "demo", "-o", "x.glb", "--to", "1,200"], "may mean 1.200 or 1200"),
        (["export", "demo", "-o", "x.glb", "--from", "1:75"], "1:75 is no time"),
        (["export", "demo", "-o", "x.glb", "--from", "1:01:02.5"], "nothing at 3662.5 s"),
        (["info", "last", "night.take"], "put a name with spaces in quotes"),
        (["validate", "demo", "--verdict", "missing.toml"], "missing.toml"),
        (["run", "--source", "relay:127.0.0.1:7840"], "is written relay://HOST:PORT"),
        (["run", "--source", "127.0.0.1:7840"], "is written relay://HOST:PORT"),
        (["run", "--source", "webcam"], "is written camera:0"),
        (["run", "--source", "Kinect"], "is written kinect"),
        (["validate", "kinect"], "a recording is needed"),
        (["render", "demo", "-o", "x.png", "--at", "900"], "nothing at 900 s"),
        (["export", "demo", "-o", "x.fbx"], "x.fbx"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = stage(*arguments, code=2)
    assert message in result.err and not result.out and not list(tmp_path.iterdir())


@pytest.mark.parametrize("slip", ["one", "one.tak", "onee.take"])
def test_a_slip_in_a_files_name_is_answered_with_the_name(take, slip):
    assert f"did you mean {take}?" in stage("info", take.with_name(slip), code=2).err
    assert "did you mean" not in stage("info", take.with_name("other.take"), code=2).err


def test_a_shows_name_is_your_own_file_before_it_is_an_example(take, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "studio").mkdir()
    assert "studio.toml is ready: 2 roles" in stage("check", "studio").out
    (tmp_path / "studio.toml").write_text('title = "Mine"')
    assert stage("check", "studio").out.startswith("studio.toml is ready: 0 roles")
    assert f"stage run --source {take}" in stage("run", take, code=2).err
    (tmp_path / "walk.csv").write_text("\n".join(layouts.table(layouts.positions())))
    assert "is a recording, not a show file" in stage("run", "walk.csv", code=2).err


def test_a_size_may_be_a_video_formats_name():
    assert setup_from(None, None, size="1080P").settings.picture.size == (1920, 1080)


def test_seconds_may_bear_their_unit():
    assert [moment(text) for text in ("5s", "2,5 s", "1:30s")] == [5, 2.5, 90]


def test_a_run_says_when_its_take_is_of_nobody_or_wants_its_show(tmp_path):
    quick = ["--headless", "--fast", "--size", "64x36", "--seconds", 0.5]
    show, take = write_show(tmp_path, "[[cue]]\nnumber = 1\nblackout = true"), tmp_path / "night.take"
    assert "Note" not in stage("run", show, "--source", "demo", "--record", take, *quick).out
    assert "made with a show" in stage("run", "--source", take, *quick).out
    assert "Note" not in stage("run", show, "--source", take, *quick).out
    away = ["--set", "area.depth=[7, 8]", "--record", tmp_path / "empty.take"]
    assert "nobody had an avatar" in stage("run", "--source", "demo", *away, *quick).out


def test_a_model_in_a_shows_place_is_pointed_to_its_option():
    assert "--avatar me.VRM" in stage("run", "me.VRM", code=2).err


def test_a_video_reference_is_not_watched_before_the_rehearsal_watches_it(tmp_path, monkeypatch):
    (video := tmp_path / "teacher.mp4").write_bytes(b"\0\0\0\x18ftypmp42" + bytes(99))
    monkeypatch.setattr("stage.sources.camera.troubles.lack", lambda: None)
    assert _rehearsal([str(video)], "stage").references == [str(video)]
