import contextlib
import json
import random
import runpy

import numpy as np
import pytest

from stage.base.errors import InputError
from stage.formats.recordings import read_recording
from tests.support import layouts
from tests.support.layouts import body_file, milliseconds, positions, quaternions, table


def folder_of(folder, files):
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines))
    return folder


def spans(recording):
    return {track.id: (track.frames[0], track.frames[-1]) for track in recording.tracks}


def test_a_folder_shares_one_clock_with_its_empty_frames(tmp_path):
    files = {"9": range(100, 130), "3": range(110, 140), "5": range(143, 144), "4": range(260, 290)}
    folder_of(tmp_path, {f"jointPosition_{name}.csv": body_file(frames) for name, frames in files.items()})
    recording = read_recording(tmp_path)
    assert list(spans(recording).items()) == [
        ("9", (0, 29)),
        ("3", (10, 39)),
        ("5", (43, 43)),
        ("4", (160, 189)),
    ]
    assert recording.times == pytest.approx(np.arange(190) / 30, abs=1e-3)


def test_files_that_each_count_from_0_are_joined_by_time(tmp_path):
    files = {
        f"jointPosition_{start}.csv": table(positions(), range(20), milliseconds(range(start, start + 20)))
        for start in (0, 12)
    }
    assert spans(read_recording(folder_of(tmp_path, files))) == {"0": (0, 19), "12": (12, 31)}


def test_reports_twins_copies_and_stray_files_do_no_harm(tmp_path):
    joints, frames = positions(), range(20)
    reports = ["jointStatus", "jointStatusCor", "boneLength", "jointAngle", "jointAngleWithPos"]
    files = {
        "jointPositionOrientation_1.csv": table(
            np.dstack([joints, quaternions(joints)]), frames, milliseconds(frames)
        ),
        "jointPosition_1.csv": table(joints, frames, milliseconds(frames), after=[["False"]] * 20),
        "JOINTPOSITION_2.CSV": body_file(range(5, 20), x=-1),
        "jointPosition_2 - Copy.csv": body_file(range(5, 9)),
        "jointPosition_3.csv": [],
        "._jointPosition_4.csv": ["\0\5"],
        "notes.txt": ["Act 2"],
        **{f"{report}_1.csv": body_file(frames) for report in reports},
    }
    recording = read_recording(folder_of(tmp_path, files))
    assert spans(recording) == {"1": (0, 19), "2": (5, 19)}
    assert recording.tracks[0].rotations.any()
    assert recording.tracks[0].labels.tolist() == [0] * 20
    assert "left out jointPosition_3.csv" in recording.notes[0]
    assert recording.notes[1:] == (
        "this recording is the folder's tables of one body each, without notes.txt",
    )


def test_a_folder_must_hold_exactly_one_recording(tmp_path):
    with pytest.raises(InputError, match="holds no recording"):
        read_recording(tmp_path)
    assert len(read_recording(folder_of(tmp_path, {"a": body_file(range(9)), "read me": ["Hello"]}))) == 9
    with pytest.raises(InputError, match=r"several recordings \(a, b"):
        read_recording(folder_of(tmp_path, {"b": body_file(range(9))}))
    with pytest.raises(InputError, match="no such file"):
        read_recording(tmp_path / "c")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"glTF\2\0\0\0", "3D model"),
        (b"HIERARCHY\nROOT Hips", "BVH"),
        (b"PK\3\4", "save it as CSV"),
        (random.Random(0).randbytes(5000), "binary"),
        (b"Dear all,\nthe call is at six.", "not a recording"),
        (b"All the performers, and all the crew, are called. " * 99, "no rows of numbers"),
    ],
    ids=range(8),
)
def test_other_kinds_of_file_are_refused(read, content, cause):
    with pytest.raises(InputError, match=f"take.dat: .*{cause}"):
        read(content)


@pytest.mark.parametrize("layout", ["table", "ntu", "kinectron"])
def test_damage_gives_a_sound_recording_or_an_input_error(read, layout):
    joints = positions(5)
    text = {
        "table": "\n".join(body_file(range(5))),
        "ntu": "\n".join(layouts.ntu([{"1": body} for body in joints])),
        "kinectron": json.dumps(
            [layouts.kinectron_body(b, record_timestamp=33 * n) for n, b in enumerate(joints)]
        ),
    }[layout]
    chance, survivors = random.Random(0), 0
    for _ in range(150):
        at = chance.randrange(len(text))
        junk = chance.choice(["", "\n", ",", '"', "e99", "e999", "-", "9" * 30, "\0", "é", "[]"])
        with contextlib.suppress(InputError):
            survivors += bool(read(text[:at] + junk + text[at + chance.choice([0, 1, 40, 10**6]) :]))
    assert survivors > 10


@pytest.mark.parametrize(
    "name",
    ["solo.json", "solo.skeleton", "wave.csv", "elbows.csv", "walk.csv", "too_close.csv", "jointPositionO*"],
)
def test_real_takes_agree_with_an_independent_reader(data, name):
    path = next((data / "kinect").glob(name))
    times, joints = runpy.run_path(str(data.parent / "tools" / "yardstick.py"))["read_recording"](path)
    recording = read_recording(path)
    assert recording.times == pytest.approx(times, abs=1e-9)
    assert np.array_equal(recording.tracks[0].positions, joints)
    assert recording.notes == ()


def test_one_real_take_in_three_layouts(data):
    paths = [next((data / "kinect").glob(name)) for name in ("solo.json", "solo.skeleton", "jointPositionO*")]
    first, *others = (read_recording(path).tracks[0] for path in paths)
    for other in others:
        assert other.id == first.id == layouts.ID
        assert np.abs(other.rotations - first.rotations).max() < 1e-5


@pytest.mark.parametrize(
    ("name", "frames"), [("ensemble", 900), ("change_places", 420), ("crossing_1", 546), ("crossing_2", 533)]
)
def test_real_folders(data, name, frames):
    recording = read_recording(data / "kinect" / name)
    assert recording.times == pytest.approx(np.arange(frames) / 30, abs=1e-3)
    assert set(spans(recording)) == set(json.loads((data / "kinect" / f"{name}.truth.json").read_text()))
