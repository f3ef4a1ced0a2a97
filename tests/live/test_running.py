"""The real program, in real time."""

import itertools
import json
import operator
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from stage.avatars.mapper import AvatarMapper
from stage.formats.take.reader import Take
from stage.live import diagnosis, loop
from stage.live.timings import Durations, Timings
from stage.remote.control import RemoteControl
from stage.render.picture import Picture
from stage.show.commands import Set
from stage.show.monitor import Monitor
from stage.show.resume import PlaceKeeper
from tests.support.commands import running, stage, until
from tests.support.remote import coloured_show, live_show
from tests.support.shows import write_show


def test_six_real_performers_get_six_avatars_in_a_real_window(data, screen, tmp_path):
    options = ["--no-panel", "--seconds", 3.5, "--size", "640x360", "--stats", tmp_path / "stats.json"]
    with running("run", "--source", data / "kinect/ensemble", *options, env=screen) as process:
        assert process.wait(120) == 0 and not process.stderr.read()
    assert json.loads((tmp_path / "stats.json").read_text())["most_avatars"] == 6


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_keys_are_recorded_and_a_stop_finishes_the_take_and_leaves_no_process(screen, tmp_path, stop):
    def press(key):
        found = ["xdotool", "search", "--sync", "--onlyvisible", "--name", "^avatar-stage$"]
        subprocess.run([*found, "windowfocus", "--sync", "key", key], env=screen, check=True, timeout=60)

    def takes():
        return [Take(path) for path in tmp_path.glob("takes/*.take")]

    with running(
        "run", "--source", "demo", "--loop", "--size", "320x180", env=screen, cwd=tmp_path
    ) as process:
        children = until(lambda: psutil.Process(process.pid).children())
        press("r")
        until(lambda: takes() and len(takes()[0]) > 5)
        press("b")
        until(lambda: {"do": "blackout", "on": True} in [event.what for event in takes()[0].events])
        process.send_signal(stop)
        out, err = process.communicate(timeout=60)
    assert process.returncode == 0 and "Recorded takes" in out and not err
    assert len(list(tmp_path.glob("takes/*"))) == 1 and not any(child.is_running() for child in children)


def test_the_delay_counts_the_wait_of_a_sensor_frame_and_no_picture_in_between():
    timings = Timings()
    for second in range(10):
        timings.drawn(second, second + 0.020, waited=0.015, sensor_frames=1, avatars=1)
        timings.drawn(second + 0.5, second + 0.505, waited=0.015, sensor_frames=0, avatars=1)
    report = timings.report()
    assert report["delay_ms"] == pytest.approx({"p50": 35, "p99": 35}, rel=0.005)
    assert report["frame_ms"] == pytest.approx({"p50": 5, "p99": 20}, rel=0.005)


def test_percentiles_are_those_of_the_durations():
    durations = Durations()
    for millisecond in range(1, 1001):
        durations.add(millisecond / 1000)
    assert durations.summary() == pytest.approx({"p50": 500, "p99": 990}, rel=0.005)


def played_with_faults(tmp_path, monkeypatch, owner, method, calls, seconds, code=0):
    count, sound = itertools.count(), getattr(owner, method)
    monkeypatch.setattr(owner, method, lambda *given: 1 / 0 if next(count) in calls else sound(*given))
    monkeypatch.setattr(loop, "_HOPELESS", 10)
    options = ["--headless", "--fast", "--size", "64x36", "--seconds", seconds]
    options += ["--stats", tmp_path / "stats.json", "--record", tmp_path / "night.take"]
    return stage("run", "--source", "demo", *options, code=code, faults=True).err


@pytest.mark.parametrize(
    ("owner", "method", "calls", "pictures"),
    [
        (Picture, "draw", [4], 29),
        (AvatarMapper, "pose", [4, 5, 9], 30),
        (Monitor, "observe", range(30), 30),
        (RemoteControl, "deliver", range(30), 30),
        (PlaceKeeper, "update", range(30), 30),
    ],
)
def test_a_fault_of_ours_is_logged_once_and_costs_neither_the_show_nor_its_take(
    tmp_path, monkeypatch, owner, method, calls, pictures
):
    assert played_with_faults(tmp_path, monkeypatch, owner, method, calls, 1).count("The show goes on") == 1
    report = json.loads((tmp_path / "stats.json").read_text())
    assert (report["frames"], report["faults"]) == (pictures, len(calls))
    assert len(Take(tmp_path / "night.take")) == 30


def test_a_show_that_can_no_longer_move_its_avatars_ends_with_its_take_whole(tmp_path, monkeypatch):
    played_with_faults(tmp_path, monkeypatch, AvatarMapper, "pose", range(5, 999), 5, code=1)
    assert len(Take(tmp_path / "night.take")) == 15


def test_a_projector_that_is_not_there_is_named_on_the_console(screen):
    options = ["--no-panel", "--seconds", 0.1, "--size", "64x36", "--display", 2]
    with running("run", "--source", "demo", *options, env=screen) as process:
        assert "there is no display 2" in process.communicate(timeout=120)[1]


def test_a_double_press_fires_one_cue_even_across_a_slow_frame(tmp_path, monkeypatch):
    presses = iter([["space"], [], ["space"]])
    with live_show(write_show(tmp_path, "settings.cues.go_guard = 600\n" + coloured_show())) as show:

        def pressed():
            show.engine.director.advance(show.engine.frame.time + 1000 * len(show.fired), figures)
            return next(presses, [])

        figures = show.engine.company.figures()
        monkeypatch.setattr(show.picture, "pressed", pressed)
        show.until(lambda: show.loop.timings.frames.count > 10 and not operator.length_hint(presses))
        assert show.fired == ["1"]


def test_what_a_key_has_switched_is_not_saved_into_the_show(tmp_path, monkeypatch):
    presses = iter([["s"]])
    with live_show(write_show(tmp_path, coloured_show())) as show:
        monkeypatch.setattr(show.picture, "pressed", lambda: next(presses, []))
        overrides = show.engine.overrides
        show.until(lambda: overrides.settings)
        assert not overrides.lasting and not Monitor(show.engine).show().unsaved
        ((key, value),) = overrides.settings.items()
        show.engine.apply(Set(key=key, value=value))
        assert overrides.lasting == {key: value}


@pytest.mark.skipif(sys.platform != "linux", reason="names an X11 display")
def test_the_doctor_does_not_pass_a_display_that_is_not_there(monkeypatch):
    monkeypatch.setenv("DISPLAY", "none")
    found = diagnosis._displays()
    assert not found.ok and found.detail.startswith("none does not answer")


def test_the_log_tells_of_a_stall_and_of_an_end_by_the_clock(monkeypatch):
    monkeypatch.setattr(loop, "_STALL", 0)
    said = stage("run", "--source", "demo", "--headless", "--size", "64x36", "--seconds", 0.3).out
    log = Path(said.partition("The log is ")[2].strip()).read_text("utf-8")
    assert "The program stood still for" in log and "ended because its --seconds were up" in log


def test_the_same_command_resumes_a_show_whose_timings_were_written(tmp_path):
    show = write_show(tmp_path, "autostart = true\n" + coloured_show())
    command = "run", show, "--source", "demo", "--headless", "--size", "64x36", "--seconds", 0.2
    for more in ((), ("--resume",)):
        stage(*command, "--stats", tmp_path / "night.json", *more)
    assert sorted(path.name for path in tmp_path.glob("*.json")) == ["night-2.json", "night.json"]
