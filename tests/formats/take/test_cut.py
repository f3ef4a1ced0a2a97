"""Copies of a take that were cut short."""

import os
import sqlite3
from contextlib import closing, suppress

import numpy as np
import pytest

from stage import InputError
from stage.formats.take import leaves, schema
from stage.formats.take.notes import save_notes
from stage.formats.take.reader import Take
from stage.formats.take.writer import Batch, TakeWriter
from stage.motion.recording import Marks
from stage.sources.demo import record
from stage.sources.demo.notation import Part

PAIR = record([Part((0, 3)), Part((1, 3))], 1, False).frame(10)
PAGE = 8192


def write(path, count):
    """With a command in every frame, so that those outgrow their first page too."""
    frames = [type(PAIR)(n / 30, PAIR.ids, *body(n)) for n in range(count)]
    with closing(TakeWriter(path, {})) as writer:
        writer.append(Batch([], [], [(0.0, np.array([0, 1, 0, 0.8]))], {"a/b.glb": bytes(range(99)) * 99}))
        for start in range(0, count, 64):
            batch = frames[start : start + 64]
            writer.append(Batch(batch, [schema.Event(frame.time, {"do": "go"}) for frame in batch]))
    return path


def body(number):
    return PAIR.positions + number / 1000, PAIR.rotations, PAIR.states, PAIR.hands


@pytest.mark.parametrize("zeros", [False, True], ids=["shorter", "filled with zeros"])
@pytest.mark.parametrize(("chunk", "count"), [(64, 1600), (3, 3600)], ids=["converted", "long"])
def test_any_cut_keeps_the_share_of_frames_that_its_bytes_hold(tmp_path, monkeypatch, chunk, count, zeros):
    # At three frames a row the long one has more leaves than one branch page can list.
    monkeypatch.setattr(schema, "CHUNK_FRAMES", chunk)
    size = (path := write(tmp_path / "cut.take", count)).stat().st_size
    for share in (0.97, 0.6, 0.3, 0.15):
        os.truncate(path, int(size * share))
        if zeros:
            os.truncate(path, size)
        with closing(Take(path)) as cut:
            assert len(cut) / count == pytest.approx(share, abs=0.07) and "cut short" in cut.notes[0]
            assert cut.frame(len(cut) - 1).positions == pytest.approx(body(len(cut) - 1)[0], abs=1e-5)
            assert len(cut.events) >= len(cut) and cut.floor[3] == 0.8 and len(dict(cut.files())) == 1


@pytest.mark.parametrize(("marks", "left", "lost"), [((5, 390), (5, None), 1), ((380, 390), (None, None), 2)])
def test_marks_in_the_part_that_is_gone_are_disregarded(tmp_path, marks, left, lost):
    save_notes(path := write(tmp_path / "cut.take", 400), {}, {}, Marks(*marks))
    os.truncate(path, path.stat().st_size * 2 // 3)
    with closing(Take(path)) as cut:
        assert cut.marks == left and len(cut.notes) == 1 + lost
        assert "its out mark, at frame 390, is past the last frame" in cut.notes[-1]


@pytest.mark.parametrize("size", [100, PAGE, 5 * PAGE + 7, 14 * PAGE])
def test_a_copy_with_no_whole_frame_is_refused(tmp_path, size):
    os.truncate(path := write(tmp_path / "cut.take", 200), size)
    with pytest.raises(InputError, match=r"cut\.take: is damaged"):
        Take(path)


def test_the_leaves_hold_what_sqlite_reads(tmp_path):
    found = leaves.Leaves(path := write(tmp_path / "whole.take", 400), PAGE)
    with closing(sqlite3.connect(path)) as database:
        for table in leaves.TABLES:
            assert list(found.rows(table)) == database.execute(f"SELECT * FROM {table}").fetchall() != []


def test_a_cut_copy_with_garbled_leaves_is_read_or_refused(tmp_path):
    whole = np.fromfile(path := write(tmp_path / "cut.take", 200), np.uint8)[:-9000]
    pages, random, read = np.flatnonzero(whole[:-PAGE:PAGE] == 13) * PAGE, np.random.default_rng(0), 0
    for _ in range(60):
        garbled = whole.copy()
        garbled[random.choice(pages, 4) + random.integers(-40, 16, 4) % PAGE] = random.integers(0, 256, 4)
        garbled.tofile(path)
        with suppress(InputError), closing(Take(path)) as cut:
            read += len(list(cut)) == len(cut)
    assert 0 < read < 60
