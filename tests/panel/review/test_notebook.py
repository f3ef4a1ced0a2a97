"""Labels and marks: undoing them, and saving them."""

import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stage.base.errors import StageError
from stage.formats.recordings import with_its_take_noted
from stage.formats.take.notes import save_notes
from stage.formats.take.reader import Take
from stage.motion.recording import Marks
from stage.panel.review.keeper import Keeper
from stage.panel.review.notebook import INVALID, NONE, VALID, Notebook
from stage.panel.review.session import Session
from tests.panel.review.takes import company, make_read_only, write_company
from tests.support.commands import until

APPEARANCES = {"a": np.arange(20), "b": np.arange(5, 25)}
LABELLING = st.tuples(
    st.dictionaries(st.sampled_from("ab"), st.sets(st.integers(0, 19), min_size=1)),
    st.sampled_from([VALID, INVALID, NONE]),
)
MARKING = st.tuples(st.sampled_from(["mark_in", "mark_out", "clear_marks"]), st.integers(0, 24))


def state(notebook):
    return {body: notebook.of(body).tolist() for body in APPEARANCES}, notebook.marks


@given(st.lists(LABELLING | MARKING, max_size=12))
def test_undo_and_redo_pass_through_every_state(edits):
    notebook = Notebook(APPEARANCES, {}, Marks())
    states = [state(notebook)]
    for what, value in edits:
        expected = state(notebook)[0]
        if isinstance(what, str):
            getattr(notebook, what)(value)
        else:
            notebook.label({body: np.array(sorted(rows)) for body, rows in what.items()}, value, "", 0)
            for body, rows in what.items():
                expected[body] = [value if row in rows else old for row, old in enumerate(expected[body])]
        assert state(notebook)[0] == expected
        if state(notebook) != states[-1]:
            states.append(state(notebook))
    for earlier in reversed(states[:-1]):
        assert notebook.undo() and state(notebook) == earlier
    assert notebook.undo() is None
    for later in states[1:]:
        assert notebook.redo() and state(notebook) == later
    assert notebook.redo() is None


def test_a_new_edit_ends_the_redo_and_marks_never_cross():
    notebook = Notebook(APPEARANCES, {}, Marks(3, 9))
    notebook.mark_in(12)
    assert notebook.marks == (12, None)
    notebook.undo()
    notebook.mark_out(1)
    assert notebook.marks == (None, 1) and notebook.redo() is None


def test_the_recordings_own_labels_are_never_written_into():
    labels = {"a": np.full(20, VALID, np.int8)}
    Notebook(APPEARANCES, labels, Marks()).label({"a": np.arange(20)}, INVALID, "", 0)
    assert (labels["a"] == VALID).all()


@pytest.fixture(autouse=True)
def at_home(tmp_path, monkeypatch):
    """A keeper falls back on the current folder and the home folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))


def edited(recording, source):
    notebook = Notebook(recording.appearances, recording.labels, recording.marks)
    keeper = Keeper(recording, source, notebook)
    notebook.label({"ben": np.arange(4, 8)}, INVALID, "", 0)
    keeper.tend()
    notebook.mark_in(7)
    return keeper


def holds_the_edits(path):
    take = Take(path)
    return np.flatnonzero(take.labels["ben"] == INVALID).tolist() == [4, 5, 6, 7] and take.marks == (7, None)


def test_what_is_no_take_gets_one_that_overwrites_nothing(tmp_path):
    (tmp_path / "night.take").write_text("somebody else's")
    keeper = edited(company(), tmp_path / "night.csv")
    keeper.close()
    assert keeper.made and holds_the_edits(tmp_path / "night-2.take")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["night-2.take", "night.take"]
    assert (tmp_path / "night.take").read_text() == "somebody else's"


def test_a_recording_that_is_opened_again_points_to_the_take_with_its_labels(tmp_path):
    edited(company(), path := tmp_path / "night.csv").close()
    session = Session(path, with_its_take_noted(company(), path), None)
    assert session.troubled and session.message.startswith("night.take, beside it, has labels")


def test_looking_writes_nothing(tmp_path):
    recording = company()
    Keeper(recording, tmp_path / "night.csv", Notebook(recording.appearances, {}, Marks())).close()
    assert not list(tmp_path.iterdir())


def test_closing_on_a_read_only_take_saves_a_copy_with_its_commands(tmp_path):
    make_read_only(path := write_company(tmp_path / "night.take"))
    original = path.read_bytes()
    edited(Take(path), path).close()
    assert path.read_bytes() == original
    assert holds_the_edits(tmp_path / "night-2.take")
    assert Take(tmp_path / "night-2.take").events == Take(path).events


def test_a_take_that_was_cut_short_is_saved_in_a_new_one_from_the_first(tmp_path):
    original = (path := write_company(tmp_path / "night.take")).read_bytes()[:-100]
    path.write_bytes(original)
    keeper = edited(Take(path), path)
    while keeper.unsaved and not keeper.fault:
        keeper.tend()
    assert not keeper.fault and holds_the_edits(tmp_path / "night-2.take") and path.read_bytes() == original


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be moved there")
def test_a_take_that_is_moved_away_while_open_is_made_again(tmp_path):
    take = Take(path := write_company(tmp_path / "night.take"))
    path.rename(tmp_path / "moved.take")
    edited(take, path).close()
    assert holds_the_edits(path)


def test_a_folder_that_cannot_be_written_is_passed_over(tmp_path):
    (tmp_path / "stick").write_text("not a folder any more")
    edited(company(), tmp_path / "stick" / "night.csv").close()
    assert holds_the_edits(tmp_path / "night.take")


def test_it_says_so_when_nowhere_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "stick").write_text("not a folder any more")
    monkeypatch.setattr(Keeper, "folders", lambda _: [tmp_path / "stick"])
    with pytest.raises(StageError, match="could not be saved anywhere"):
        edited(company(), tmp_path / "stick" / "night.csv").close()


def test_a_mark_that_clears_the_other_says_so(tmp_path):
    session = Session(tmp_path / "night.csv", company(), None)
    session.playhead.stop_at(40)
    session.mark(out=False)
    assert not session.troubled
    session.playhead.stop_at(10)
    session.mark(out=True)
    assert session.notebook.marks == (None, 10) and session.troubled
    assert "The in mark, at frame 40, came after it and is cleared" in session.message


def test_two_windows_on_one_take_keep_each_others_labels_and_marks(tmp_path):
    take = Take(path := write_company(tmp_path / "night.take"))
    notebook = Notebook(take.appearances, take.labels, take.marks)
    first, second = Keeper(take, path, notebook), edited(Take(path), path)
    second.close()
    notebook.label({"ben": np.arange(7, 10)}, VALID, "", 0)
    notebook.mark_out(20)
    first.close()
    assert Take(path).labels["ben"][3:11].tolist() == [NONE, *[INVALID] * 3, *[VALID] * 3, NONE]
    assert Take(path).marks == (7, 20) and first.shared and not second.shared
    notebook.mark_out(5)
    first.close()
    assert Take(path).marks == (None, 5)


def test_labels_past_the_frames_that_a_window_knows_are_kept(tmp_path):
    frames = Take(path := write_company(tmp_path / "night.take")).appearances["ben"]
    save_notes(path, {"ben": frames}, {"ben": np.zeros(len(frames), np.int8)}, Marks())
    was = {"ben": np.full(5, NONE, np.int8)}, Marks()
    save_notes(path, {"ben": frames[:5]}, {"ben": np.full(5, VALID, np.int8)}, Marks(), was)
    assert Take(path).labels["ben"].tolist() == [VALID] * 5 + [INVALID] * (len(frames) - 5)


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be moved there")
def test_a_save_that_works_at_last_takes_back_its_failure(tmp_path):
    session = Session(path := write_company(tmp_path / "night.take"), Take(path), None)
    away = path.rename(tmp_path / "moved.take")
    session.mark(out=False)
    until(lambda: session.update(None) or session.keeper.fault)
    assert session.troubled and "moved or deleted" in session.message
    away.rename(path)
    session.keeper.try_again()
    until(lambda: session.update(None) or not session.keeper.unsaved)
    assert not session.troubled and "saved now" in session.message
