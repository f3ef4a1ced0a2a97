"""A take that begins while the sensor has a performer wrong."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from stage.formats.take.reader import Take
from stage.motion.joints import Joint
from stage.show import commands
from stage.show.engine import Engine
from stage.show.setup import Setup
from stage.sources.demo import demo_recording
from stage.sources.manager import open_recording
from tests.support.commands import stage
from tests.support.playing import Stream


def verdicts(source, folder=None, start=0, changes=None):
    """From that frame on, which is where a take in the folder begins."""
    found = []
    with Engine(source, Setup(["fox"], changes or {})) as engine:
        engine.recorder.destination = folder and folder / "late.take"
        for index, _ in enumerate(engine.play(pose=False)):
            found.append(engine.mapper.judgement.valid.tolist())
            if index == start - 1:
                engine.apply(commands.Record(on=True))
    return found[start:]


@pytest.fixture
def night(tmp_path):
    """Its take begins half way through a thrown knee."""
    frames = list(map(demo_recording().frame, range(120)))
    thrown = np.outer(np.arange(25) == Joint.KneeLeft, [0, 0.17, 0])
    frames[55:70] = [replace(frame, positions=frame.positions + thrown) for frame in frames[55:70]]
    return verdicts(Stream(frames), tmp_path, 60)


def test_it_is_judged_as_it_was_on_the_night(tmp_path, night):
    assert not night[0][0] and night[15][0]
    assert verdicts(tmp_path / "late.take") == night


def test_a_real_performer_who_is_hidden_as_it_begins(tmp_path, data):
    night = verdicts(open_recording(data / "kinect/crossing_1"), tmp_path, 390)
    assert verdicts(tmp_path / "late.take") == night


def test_what_was_learnt_is_not_held_against_mirrored_or_cleaned_frames(tmp_path, night):
    assert all(verdicts(tmp_path / "late.take", changes={"sensor.mirror": True})[0])
    stage("clean", tmp_path / "late.take", "-o", tmp_path / "clean.take")
    assert "learnt" not in [event.what["do"] for event in Take(tmp_path / "clean.take").events]


@pytest.mark.parametrize("damage", ["'$.memory', 'x:AAAA'", "'$.bodies', 7", "'$.bodies[#]', 'another'"])
def test_a_memory_that_does_not_fit_is_passed_over(tmp_path, night, damage):
    with closing(sqlite3.connect(tmp_path / "late.take")) as database, database:
        database.execute(f"UPDATE events SET event = json_set(event, {damage}) WHERE event LIKE '%learnt%'")
    replayed = verdicts(tmp_path / "late.take")
    assert len(replayed) == len(night) and all(replayed[0])
