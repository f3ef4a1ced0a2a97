"""Recording a show, and getting the same show back."""

import logging
import os
import shutil
import sqlite3
import threading
from contextlib import ExitStack, closing
from dataclasses import replace

import numpy as np
import pytest

from stage.base.bundled import AVATARS
from stage.base.errors import StageError
from stage.formats.take.notes import save_notes
from stage.formats.take.reader import Take
from stage.formats.take.writer import TakeWriter
from stage.motion.recording import Marks
from stage.show import commands, scribe
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.setup import Setup
from stage.sources.demo import demo_recording
from stage.sources.source import SourceState
from tests.support.commands import until
from tests.support.playing import Stream, solo
from tests.support.remote import coloured_show
from tests.support.shows import write_show


def sensor(seconds):
    """The demo as a live stream: its floor comes late, and its second performer is lost and returns."""
    demo = demo_recording()
    return Stream([spoiled(demo.frame(index), demo.tracks[1].id) for index in range(seconds * 30)])


def spoiled(frame, lost):
    frame = replace(frame, floor=frame.floor if frame.time > 1 else None)
    if 5.5 < frame.time < 7:
        return frame.only(np.flatnonzero([body != lost for body in frame.ids]))
    return replace(
        frame, ids=tuple("back" if body == lost and frame.time > 6 else body for body in frame.ids)
    )


def watch(engine, at=None):
    """Everything that the audience sees, frame by frame."""
    seen = []
    for index, _ in enumerate(engine.play()):
        view = engine.view()
        poses = [np.full((52, 3), 9.0) if one.pose is None else one.pose.positions for one in view.figures]
        looks = [(one.rig.height, one.opacity, one.show_model, one.show_skeleton) for one in view.figures]
        seen.append((np.array(poses), looks, view.brightness, view.slot_numbers))
        for command in (at or {}).get(index, []):
            engine.apply(command)
            until(lambda: not engine.company.wardrobe._loading or engine.company.wardrobe._done.qsize())
    return seen


def test_a_replayed_take_is_exactly_the_show_that_recorded_it(tmp_path):
    model = shutil.copy(AVATARS / "pierrot.glb", tmp_path / "ghost.glb")
    (tmp_path / "ghost.bones.toml").write_text("height = 1.2")
    night = {
        20: [commands.AddAvatar(path=str(model))],
        40: [commands.SetAvatar(slot=1, avatar="ghost"), commands.ShowSkeleton(slot=2, on=True)],
        60: [
            commands.Set(key="smoothing.filter", value="one-euro"),
            commands.Set(key="picture.slot_numbers", value=True),
        ],
        100: [commands.Swap(slot=1, other=3), commands.SetAvatar(slot=4, avatar="pierrot")],
        130: [commands.Blackout(on=True), commands.Ignore(body=demo_recording().tracks[4].id, on=True)],
        220: [commands.Set(key="sensor.mirror", value=True), commands.Blackout(on=False)],
    }
    with Engine(sensor(9), Setup(["fox", "dancer"], {"gate.fade_in": 1.0})) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        live = watch(engine, night)
    model.unlink()
    with Engine(tmp_path / "night.take", Setup()) as engine:
        replayed = watch(engine)
    assert live[-1][1][0][0] == 1.2 and live[200][2] == 0
    assert [frame[1:] for frame in replayed] == [frame[1:] for frame in live]
    assert np.array_equal([frame[0] for frame in replayed], [frame[0] for frame in live])

    with Engine(tmp_path / "night.take", Setup(["harlequin"], {"sensor.mirror": False})) as engine:
        watch(engine)
        assert {slot.avatar for slot in engine.company.slots} == {"harlequin"}
        assert not engine.settings.sensor.mirror and engine.settings.smoothing.filter == "one-euro"


def test_a_take_begun_in_mid_show_keeps_the_casting_and_joins_its_poses(tmp_path):
    night = {
        140: [commands.Swap(slot=2, other=6), commands.ShowModel(slot=3, on=False)],
        185: [commands.Record(on=True)],
    }
    with Engine(sensor(12), Setup(["fox", "dancer"])) as engine:
        engine.recorder.destination = tmp_path
        live = watch(engine, night)[186:]
    with Engine(*engine.recorder.saved, Setup()) as engine:
        replayed = watch(engine)
        assert engine.mapper.controllers[5].tracking_id == "back"
    assert len(replayed) == len(live) and [frame[1:] for frame in replayed[60:]] == [
        frame[1:] for frame in live[60:]
    ]
    apart = np.linalg.norm(
        np.subtract([frame[0] for frame in replayed[60:]], [frame[0] for frame in live[60:]]), axis=-1
    )
    # The take does not know where feet were planted before it began, so one may stand a little aside.
    assert np.median(apart) < 0.001 and apart[..., :14].max() < 0.02 and apart.max() < 0.1


def test_a_take_begun_in_mid_show_follows_a_body_that_loses_its_slot_and_gets_another(tmp_path):
    def castings(engine, at=None):
        for index, _ in enumerate(engine.play(pose=False)):
            yield [one and one.id for one in engine.mapper.screening.casting.performers]
            for command in (at or {}).get(index, []):
                engine.apply(command)

    first = demo_recording().tracks[0].id
    night = {
        60: [commands.Record(on=True)],
        90: [commands.Swap(slot=1, other=2)],
        100: [commands.Ignore(body=first, on=True)],
        110: [commands.Ignore(body=first, on=False)],
    }
    with Engine(sensor(5), Setup(["fox"])) as engine:
        engine.recorder.destination = tmp_path
        live = list(castings(engine, night))[61:]
    with Engine(*engine.recorder.saved, Setup()) as engine:
        assert list(castings(engine)) == live and live[0][0] == first and first in live[-1][1:]


def test_a_take_keeps_its_casting_when_its_frames_are_judged_otherwise(tmp_path):
    def casting(engine):
        for _ in engine.play(pose=False):
            pass
        return [one and one.id for one in engine.mapper.screening.casting.performers]

    with Engine(sensor(10), Setup(["fox"])) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        night = casting(engine)
    with closing(Take(path := tmp_path / "night.take")) as take:
        frames = take.appearances
    late = {night[0]: np.where(frames[night[0]] < 150, 0, -1).astype(np.int8)}
    save_notes(path, frames, late, Marks())
    with Engine(path, Setup(), labelled=True) as engine:
        assert casting(engine) == night and "back" in night
    with Engine(path, Setup(changes={"identity.hold": 0}), labelled=True) as engine:
        assert not engine.cast_by_take and casting(engine) == night


def test_takes_count_down_number_themselves_and_never_overwrite(tmp_path):
    (precious := tmp_path / "act.take").write_text("precious")
    start, stop, states = commands.Record(on=True, countdown=1), commands.Record(on=False), []
    with Engine(solo(seconds=6), Setup(["fox"])) as engine:
        engine.recorder.destination = precious
        for index, _ in enumerate(engine.play(pose=False)):
            if command := {0: start, 50: stop, 60: start, 70: stop, 80: start}.get(index):
                engine.apply(command)
            if index == 50:
                until(lambda: (tmp_path / "act-2.take").exists())
            states.append(engine.recorder.status().state)
    assert [states[index] for index in (29, 30, 69, 109, 111)] == [
        "countdown",
        "recording",
        "countdown",
        "countdown",
        "recording",
    ]
    assert precious.read_text() == "precious"
    assert [(path.name, len(Take(path))) for path in engine.recorder.saved] == [
        ("act-2.take", 21),
        ("act-3.take", 71),
    ]


@pytest.fixture
def disk(monkeypatch, tmp_path):
    """Lets a test fill the take's disk, through SQLite's own limit on a file's size, or stall it."""

    class Disk:
        full = False
        stalled = threading.Lock()

    def write(self, write=scribe.Scribe._write):
        with Disk.stalled:
            return write(self)

    def append(writer, batch, append=TakeWriter.append):
        pages = 1 if Disk.full and "rescued" not in str(writer.path) else 1 << 30
        writer._database.execute(f"PRAGMA max_page_count = {pages}")
        append(writer, batch)

    monkeypatch.setattr(scribe.Scribe, "_write", write)
    monkeypatch.setattr(TakeWriter, "append", append)
    monkeypatch.setattr(scribe, "_RETRY", 0.05)
    monkeypatch.setattr(scribe, "user_data_path", lambda *_, **__: tmp_path / "home")
    return Disk


@pytest.fixture
def taping(tmp_path):
    """An engine that has written its first second, and a function that plays some more frames."""
    with Engine(solo(seconds=8), Setup(["fox"])) as engine:
        engine.recorder.destination = path = tmp_path / "night.take"
        engine.recorder.arm(0)
        frames = engine.play(pose=False)

        def play(count):
            return [next(frames) for _ in range(count)]

        play(30)
        until(lambda: path.exists() and len(Take(path)) == 30)
        yield engine, play, path


def test_a_full_disk_warns_keeps_what_was_written_and_loses_nothing_once_there_is_room(disk, taping, caplog):
    engine, play, path = taping
    with disk.stalled:  # or a frame or two might be offered alone, and fit in the file's last page
        disk.full = True
        play(90)
    until(lambda: "full" in engine.recorder.status().warning)
    play(1)
    assert len(Take(path)) == 30
    assert any(record.levelno == logging.WARNING and "full" in record.message for record in caplog.records)
    disk.full = False
    engine.recorder.close()
    assert len(Take(path)) == 121 and not engine.recorder.lost
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_disk_that_stays_full_has_the_rest_of_its_take_rescued(disk, taping, tmp_path):
    engine, play, path = taping
    with disk.stalled:
        disk.full = True
        play(90)
    engine.recorder.close()
    assert [len(Take(one)) for one in (path, *tmp_path.glob("home/rescued/*.take"))] == [30, 90]


def test_a_rescue_that_fails_too_leaves_no_empty_take(disk, taping, tmp_path, monkeypatch):
    def refuse(writer, batch):
        raise StageError(f"{writer.path}: cannot be written: disk is full")

    engine, play, path = taping
    with disk.stalled:
        monkeypatch.setattr(TakeWriter, "append", refuse)
        play(90)
    engine.recorder.close()
    assert (len(Take(path)), engine.recorder.lost) == (30, 90)
    assert list((tmp_path / "home/rescued").iterdir()) == []


@pytest.mark.parametrize("mishap", ["full", "moved"])
def test_the_rest_of_a_take_opens_on_the_show_as_it_stood(disk, tmp_path, mishap, caplog):
    if mishap == "moved" and os.name == "nt":
        pytest.skip("Windows lets nobody move an open file")
    show, path = load_show(write_show(tmp_path, coloured_show(5))), tmp_path / "takes/night.take"
    night = {
        10: [commands.Go(), commands.Set(key="picture.slot_numbers", value=True)],
        30: [commands.Go(), commands.Swap(slot=1, other=3), commands.ShowModel(slot=2, on=False)],
        50: [commands.Go(), commands.SetAvatar(slot=3, avatar="dancer")],
        65: [commands.Swap(slot=2, other=4)],
        100: [commands.Go()],
    }

    def stage_of(engine):
        slots = [(one.avatar, one.show_model) for one in engine.company.slots]
        cast = [one and one.id for one in engine.mapper.screening.casting.performers]
        return engine.director.sequence.standby, slots, cast, engine.settings.picture.slot_numbers

    live = []
    with Engine(sensor(4), Setup(show=show)) as engine, ExitStack() as stall:
        engine.recorder.destination = path
        engine.recorder.arm(0)
        for index, _ in enumerate(engine.play(pose=False)):
            live.append(stage_of(engine))
            for command in night.get(index, []):
                engine.apply(command)
                until(lambda: not engine.company.wardrobe._loading or engine.company.wardrobe._done.qsize())
            if index == 74:
                until(lambda: path.exists() and len(Take(path)) == 75)
                stall.enter_context(disk.stalled)
                if mishap == "moved":
                    path.parent.rename(tmp_path / "elsewhere")
                disk.full = mishap == "full"
    rest = tmp_path / ("home/rescued/night-rest.take" if disk.full else "takes/night-2.take")
    assert disk.full or (engine.recorder.saved == [rest] and "has been moved" in caplog.text)
    with Engine(rest, Setup(show=show)) as engine:
        replayed = [stage_of(engine) for _ in engine.play(pose=False)]
    assert len(replayed) == 60 and replayed[20:] == live[80:]
    assert [one[:2] for one in replayed] == [one[:2] for one in live[60:]]


def test_a_stalled_disk_holds_up_no_frame_and_what_memory_cannot_keep_is_counted(disk, taping, monkeypatch):
    engine, play, path = taping
    monkeypatch.setattr(scribe, "_MOST_WAITING", 100)
    with disk.stalled:
        until(lambda: engine.recorder._scribe._writing_since < np.inf)
        play(90)
        assert "slow" in engine.recorder.status().warning
        play(30)
        assert "being lost" in engine.recorder.status().warning
    engine.recorder.close()
    assert (len(Take(path)), engine.recorder.lost) == (130, 20)


@pytest.mark.skipif(os.name == "nt", reason="Windows lets nobody move an open file")
def test_a_take_that_is_moved_in_the_midst_of_a_write_blames_no_disk(taping, monkeypatch):
    engine, play, path = taping
    warnings = []

    def append(writer, batch, append=TakeWriter.append):
        if writer.path == path:
            path.rename(path.with_name("moved.take"))
        warnings.append(engine.recorder.status().warning)
        append(writer, batch)

    monkeypatch.setattr(TakeWriter, "append", append)
    play(10)
    until(lambda: len(warnings) > 1)
    engine.recorder.close()
    assert not any("cannot be written" in warning for warning in warnings)
    assert engine.recorder.moved == [path] and engine.recorder.saved == [path.with_name("night-2.take")]


def test_a_stall_of_the_program_is_not_laid_on_the_disk(taping):
    engine, _, _ = taping
    for late in (0, 5):
        engine.advance(replace(engine.recording.frame(30), time=1 + late), pose=False)
    assert not engine.recorder.status().warning


@pytest.mark.skipif(os.name == "nt", reason="Windows lets nobody move an open file")
def test_the_length_that_is_shown_is_that_of_the_take_that_is_named(taping):
    engine, play, path = taping
    play(120)
    until(lambda: len(Take(path)) == 150)
    path.rename(path.with_name("moved.take"))
    play(30)
    until(lambda: engine.recorder.status().take == "night-2.take")
    shown = engine.recorder.status().seconds
    engine.recorder.close()
    assert shown == pytest.approx(Take(engine.recorder.saved[0]).seconds, abs=0.1) and shown < 4


def test_a_replay_says_when_the_nights_sensor_was_lost(tmp_path, caplog):
    class Unplugged(Stream):
        @property
        def state(self):
            return SourceState("lost") if 20 < len(self.frames) < 40 else super().state

        def read(self, timeout):
            (frame,) = super().read(timeout)
            return [frame.only(np.zeros(0, int)) if self.state.name == "lost" else frame]

    with Engine(Unplugged(sensor(2).frames), Setup()) as engine:
        engine.recorder.destination = take = tmp_path / "night.take"
        engine.recorder.arm(0)
        list(engine.play(pose=False))
    caplog.set_level(logging.INFO, "stage")
    with Engine(take, Setup()) as engine:
        list(engine.play(pose=False))
    lost, back = [line for line in caplog.messages if line.startswith("In the take")]
    assert "gave nothing" in lost and "was live" in back
