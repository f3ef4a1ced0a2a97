"""One show, in real time, in which everything around the picture fails in turn."""

import os
import re
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import psutil

from stage.formats.take.reader import Take
from tests.panel.booth import PANEL, PICTURE, show, until
from tests.support.clips import counting_video
from tests.support.commands import gone, running, stage
from tests.support.display import WindowManager
from tests.support.fake_kinect import Bench
from tests.support.shows import write_show

SHOW = """
[[scene]]
name = "Clock"
backdrop = { video = "clock.mp4" }
floor = false

[[cue]]
number = "1"
name = "Curtain"
"""
STORY = [
    r"avatar-stage .*, Python .*: stage run show\.toml --source relay",
    r"Recording to night\.take",
    r'Command: {"do":"go"}',
    r"Cue 1: Curtain",
    r"WARNING relay.* is lost\. .*Kinect",
    r"relay.* is live",
    r"WARNING The panel ended with code -9, and was started again",
    r"WARNING relay.* is lost\. .*relay",
    r"relay.* is live",
    r"WARNING .*night\.take.* free some space",
    r"The disk has caught up",
    r"The show ended because its window was closed",
    r"Saved night\.take",
]


def sensor_pc(folder):
    """A pretend Kinect, and the environment of a relay that has it."""
    folder.mkdir()
    bench = Bench(folder)
    with (folder / "sitecustomize.py").open("a") as file:
        file.write("import platform, sys\nif 'relay' in sys.orig_argv: platform.system = lambda: 'Windows'\n")
    paths = os.pathsep.join([str(folder), str(Path(__file__).parents[2])])
    return bench, {**os.environ, "PYTHONPATH": paths, "XDG_STATE_HOME": str(folder / "state")}


def goes_on(booth):
    """The backdrop is a video, so the window's pixels change for as long as the picture is being drawn."""
    seen = set()
    until(lambda: seen.add(booth.picture()[:8].tobytes()) or len(seen) > 3, "the picture went on")


def after(booth, words):
    """A wait for the log to say `words` once more than it has so far."""
    times = booth.log().count(words) + 1
    return lambda: booth.logged(words, times)


def test_the_picture_outlives_the_capture_the_panel_the_relay_and_the_disk(screen, tmp_path):
    bench, environment = sensor_pc(tmp_path / "sensor")
    counting_video(tmp_path / "clock.mp4", 256, 30)
    write_show(tmp_path, SHOW)
    take = tmp_path / "night.take"
    with ExitStack() as stack:
        relay = stack.enter_context(running("relay", "--port", 0, env=environment))
        source, port = re.search(r"relay://127\.0\.0\.1:(\d+)", relay.stdout.readline()).group(0, 1)
        options = ["--source", source, "--size", "128x96", "--record", take.name, "--osc-port", 0]
        booth = stack.enter_context(show(tmp_path, "run", "show.toml", *options))
        engine = psutil.Process(booth.process.pid)
        booth.arrange()
        booth.logged("is live")
        booth.logged("Recording to")
        booth.keys(PICTURE, "space")
        booth.logged("Cue 1")

        lost = after(booth, "is lost")
        capture = psutil.Process(int(bench.events("opened")[-1]))
        bench.set(mode="unplugged")  # or its successor would be there before anybody noticed
        capture.kill()
        lost()
        goes_on(booth)
        back = after(booth, "is live")
        bench.set(mode="streaming")
        back()

        booth.panel_process().kill()
        goes_on(booth)
        booth.logged("was started again")
        booth.window(PANEL)

        lost, orphans = after(booth, "is lost"), psutil.Process(relay.pid).children()
        relay.kill()
        lost()
        goes_on(booth)
        until(lambda: all(gone(one.pid) for one in orphans), "the dead relay's capture let go of the sensor")
        back = after(booth, "is live")
        stack.enter_context(running("relay", "--port", port, env=environment))
        back()

        roomy = engine.rlimit(psutil.RLIMIT_FSIZE)
        engine.rlimit(psutil.RLIMIT_FSIZE, (take.stat().st_size, roomy[1]))
        booth.logged("free some space")
        booth.keys(PICTURE, "n")
        booth.logged("Set picture.slot_numbers")
        goes_on(booth)
        caught_up = after(booth, "The disk has caught up")
        engine.rlimit(psutil.RLIMIT_FSIZE, roomy)
        caught_up()

        children = engine.children(recursive=True)
        WindowManager(booth.environment["DISPLAY"]).close(int(booth.window(PICTURE)))
        assert booth.process.wait(60) == 0
        assert len(children) >= 2 and all(gone(one.pid) for one in children)

    assert "Recorded night.take" in booth.console() and "Traceback" not in booth.console()
    assert list(tmp_path.glob("night*")) == [take]
    recorded = Take(take)
    (while_full,) = (event for event in recorded.events if event.what.get("key") == "picture.slot_numbers")
    times = [frame.time for frame in recorded]
    assert np.diff(times).min() > 0 and np.isclose(times[:-1], while_full.time).any()
    assert '"faults": 0' in booth.log()
    assert "OSC: dropped" not in booth.log()
    assert re.search("(?s:.*)".join(STORY), booth.log()), booth.log()
    relay_logs = "".join(path.read_text() for path in (tmp_path / "sensor/state").rglob("*.log"))
    assert re.search(r"capture ended with code -9", relay_logs)


def test_a_run_that_cannot_start_says_why_in_its_log(tmp_path, monkeypatch):
    monkeypatch.setattr("stage.base.logs.log_folder", lambda: tmp_path)
    write_show(tmp_path, "")
    stage("run", tmp_path / "show.toml", "--source", "demo", "--resume", code=2)
    (log,) = tmp_path.glob("*.log")
    assert re.search(r"--resume\n.* ERROR .*there is nothing to resume", log.read_text("utf-8"))
