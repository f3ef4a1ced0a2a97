"""A running show, driven over loopback sockets."""

import json
import logging
import socket
import time
from contextlib import closing

import psutil
import pytest
from pythonosc.osc_message import OscMessage
from pythonosc.udp_client import SimpleUDPClient

from stage.formats.take.reader import Take
from tests.support.commands import running, stage, until
from tests.support.remote import HERE, Desk, coloured_show, live_show, message, udp, vmc_ports
from tests.support.shows import write_show


@pytest.fixture
def show(tmp_path):
    with live_show(write_show(tmp_path, coloured_show()), osc_port=0) as show:
        yield show


@pytest.fixture
def desk(show):
    with closing(Desk(show.control.places["osc"])) as desk:
        yield desk


def counts(show):
    return show.control.counts["osc"]


def test_a_desk_runs_the_show_and_the_picture_follows(show, desk):
    client = SimpleUDPClient(*desk.socket.getpeername())
    assert show.colour == "r"
    client.send_message("/go", 1.0)
    client.send_message("/go", 0.0)
    show.until(lambda: show.fired)
    assert show.colour == "g"

    client.send_message("/playhead/3", [])
    client.send_message("/workspace/A1/cue/2/start", [])
    show.until(lambda: len(show.fired) == 2)
    assert show.colour == "b"
    until(lambda: desk.ask("/status/last") == "2")
    status = desk.status()
    assert (status["standby"], status["scene"], status["osc"]["obeyed"]) == ("3", "blue", 3)
    assert status["slots"][0]["role"] == "Puck" and status["slots"][0]["tracking"]
    assert json.loads(desk.ask("/thump")) == {"address": "/thump", "status": "ok", "data": "thump"}

    with_puck = show.picture.pixels().astype(int)
    client.send_message("/slot/puck/model", 0)
    show.until(lambda: counts(show)["obeyed"] == 4)
    assert (abs(show.picture.pixels() - with_puck).max(-1) > 40).sum() > 20

    client.send_message("/panicInTime", 0.1)
    show.until(lambda: show.colour == "black")
    until(lambda: desk.ask("/status/blackout") == 1)


@pytest.mark.parametrize("go", ["/go", "/go/1"])
def test_two_gos_50_ms_apart_fire_one_cue_even_across_a_slow_frame(show, desk, go):
    began = time.perf_counter()
    desk.send(go)
    time.sleep(0.05)
    desk.send(go)
    if time.perf_counter() - began > 0.15:
        pytest.skip("this machine is too busy to send two messages 50 ms apart")
    deliver, late = show.control.deliver, []

    def slowly(apply):
        """The source's clock moves on by a second between any two commands."""

        def after_a_stall(command):
            late.append(command)
            apply(command)
            show.engine.director.advance(show.engine.frame.time + 1, show.engine.company.figures())

        deliver(after_a_stall)

    show.control.deliver = slowly
    show.until(lambda: counts(show)["obeyed"] + counts(show)["refused"] == 2)
    assert show.fired == ["1"] and show.engine.director.sequence.standby == 1 and len(late) == 1


def test_a_flood_is_counted_fills_nothing_and_lets_a_go_and_a_panic_through(show, desk, tmp_path, caplog):
    show.engine.recorder.destination = tmp_path / "night.take"
    show.engine.recorder.arm(0)
    show.play(0.1)
    flood = [b"\xff" * 40, bytes(5000), message("/cue/99/start"), message("/slot/2/skeleton", 1)]
    for round_ in range(100):
        for packet in flood * 5:
            desk.socket.send(packet)
        if round_ == 70:
            desk.send("/go")
            desk.send("/panic")
        if round_ % 2:
            desk.ask("/thump")  # so that the system itself drops none, and all must be counted
    show.until(lambda: sum(counts(show).values()) == 2002)
    assert show.fired == ["1"] and show.engine.blackout
    assert [counts(show)[fault] for fault in ("malformed", "oversized", "unknown")] == [500] * 3
    assert counts(show)["flood"] > 400
    warnings = [one for one in caplog.records if one.levelno >= logging.WARNING and "OSC" in one.getMessage()]
    assert 1 <= len(warnings) <= 3
    show.engine.recorder.close()
    assert len(Take(tmp_path / "night.take").events) < 150


def test_slips_that_come_together_are_each_in_the_log(show, desk, caplog):
    with caplog.at_level(logging.DEBUG, "stage"):
        desk.send("/cue/77/go")
        desk.send("/goo")
        show.until(lambda: counts(show)["unknown"] == 2)
    assert "77" in caplog.text and "/goo" in caplog.text


def test_a_listener_that_is_far_behind_still_reads_a_go(show, desk):
    listener = psutil.Process(show.control._inputs["osc"].child.pid)
    (listener,) = listener.children() or [listener]  # on Windows, a venv's python.exe is only a launcher
    with udp() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        if probe.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF) < 1 << 21:
            pytest.skip("this system keeps too few packets waiting for a listener to be far behind")
    listener.suspend()
    try:
        for number in range(1500):
            desk.send("/other/fader", number)
        desk.send("/go")
    finally:
        listener.resume()
    show.until(lambda: sum(counts(show).values()) == 1501)
    assert show.fired == ["1"] and counts(show)["flood"] > 400


def test_a_listener_that_is_killed_comes_back_on_its_port(tmp_path, caplog):
    with live_show(write_show(tmp_path, coloured_show()), osc_port=0) as show:
        place = show.control.places["osc"]
        psutil.Process(show.control._inputs["osc"].child.pid).kill()
        show.until(lambda: "OSC is back after a fault" in caplog.text)
        with closing(Desk(place)) as desk:
            desk.send("/go/2")
            show.until(lambda: show.colour == "b")


def test_a_fader_is_thinned_but_its_last_value_arrives(show, desk):
    for step in range(1, 101):
        desk.send("/set/smoothing.one_euro.beta", step / 10)
    show.until(lambda: show.engine.settings.smoothing.one_euro.beta == 10)
    assert counts(show)["obeyed"] < 50 and not counts(show)["flood"]
    desk.send("/set/smoothing.filter", "other")
    show.until(lambda: counts(show)["refused"])


def test_a_port_in_use_is_an_error_before_the_show(tmp_path):
    with udp() as taken:
        port = taken.getsockname()[1]
        error = stage("run", write_show(tmp_path, ""), "--source", "demo", "--osc-port", port, code=2).err
    assert f"{HERE}:{port}" in error and "another program" in error


def test_the_real_program_listens_replies_sends_and_reports(tmp_path):
    path, stats = write_show(tmp_path, coloured_show()), tmp_path / "stats.json"
    with udp() as replies, vmc_ports() as (vmc, receivers):
        options = ["--osc-port", 0, "--osc-reply-port", replies.getsockname()[1], "--vmc", vmc]
        options += ["--source", "demo", "--loop", "--headless", "--size", "96x54", "--stats", stats]
        with running("run", path, *options) as process, closing(Desk(process.stdout.readline())) as desk:
            assert desk.socket.getpeername()[0] == HERE
            assert all(b"/VMC/Ext/" in receiver.recv(2000) for receiver in receivers)
            desk.socket.send(b"junk")
            desk.send("/go")

            def reported():
                desk.send("/status")
                status = json.loads(OscMessage(replies.recv(1 << 16)).params[0])["data"]
                return status["standby_note"] == "on her line" and status["osc"]["malformed"]

            until(reported)
            children = psutil.Process(process.pid).children()
            process.terminate()
            process.wait(60)
    until(lambda: not any(child.is_running() for child in children))
    if not psutil.WINDOWS:  # where terminate is a kill
        report = json.loads(stats.read_text())
        assert report["cues_fired"] == ["1"] and report["osc"]["malformed"] == report["osc"]["obeyed"] == 1
