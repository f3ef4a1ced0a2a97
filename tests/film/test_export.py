"""stage export, as a user runs it."""

import json
import re
import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from stage.base.bundled import AVATARS
from stage.base.errors import InputError, StageError
from stage.film import omissions
from stage.film.delivery import whole_files
from stage.film.performances import perform
from stage.film.ranges import Range
from stage.film.report import require
from stage.formats.mocap import read_markers, write_c3d
from stage.formats.take.convert import write_take
from stage.formats.take.reader import Take
from stage.formats.take.schema import Event
from stage.motion.joints import Joint
from stage.motion.markers import Analogue, Markers
from stage.motion.recording import Marks
from stage.motion.vectors import dot, unit
from stage.show.engine import Engine
from stage.show.setup import Setup
from stage.sources.demo import record
from stage.sources.demo.notation import Build, Part
from stage.sources.floor import floor_of
from stage.sources.manager import BodyManager, open_recording
from tests.support import layouts
from tests.support.commands import stage
from tests.support.models import Model
from tests.support.takes import write_frames


def report_of(out):
    return json.loads(Path(f"{out}.report.json").read_text("utf-8"))


def exported(source, out, *flags):
    stage("export", source, "-o", out, *flags)
    return report_of(out)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def key_times(path):
    model = Model(path)
    return max((model.read(s["input"]).ravel() for s in model.tree["animations"][0]["samplers"]), key=len)


@pytest.mark.parametrize(("typed", "rate"), [("23.976", 24000 / 1001), ("25", 25), ("120", 120)])
def test_keys_are_on_an_even_clock(tmp_path, takes, typed, rate):
    report = exported(takes / "solo.take", tmp_path / "x.glb", "--fps", typed, "--to", 2)
    assert key_times(tmp_path / "x.glb") == pytest.approx(np.arange(round(2 * rate) + 1) / rate, abs=1e-6)
    assert (report["motion"], report["frames"]) == ("clean", round(2 * rate) + 1)


@pytest.mark.parametrize("motion", ["raw", "live"])
def test_bones_keep_their_lengths_between_the_recordings_frames(tmp_path, motion):
    exported("demo", tmp_path / "x.glb", "--motion", motion, "--fps", 50, "--to", 2, "--performer", 1)
    channels = Model(tmp_path / "x.glb").tree["animations"][0]["channels"]
    assert [channel["target"]["path"] for channel in channels].count("translation") == 1


@pytest.mark.parametrize("motion", ["raw", "live", "clean"])
def test_a_change_of_avatar_gives_the_one_that_ends_the_range_throughout(tmp_path, takes, motion):
    dressed = [(0.0, "fox"), (0.5, "dancer"), (2.0, "fox")]
    events = [Event(time, {"do": "dress", "slot": 1, "avatar": name}) for time, name in dressed]
    take = open_recording(
        write_frames(tmp_path / "x.take", list(open_recording(takes / "solo.take")), events)
    )
    (changed,), (kept,) = (perform(take, Setup(worn), motion, span=(0, 1)) for worn in ((), ("dancer",)))
    assert changed.performance.rig.name == "dancer" and changed.performance.visible[:15].any()
    assert changed.performance.pose().positions == pytest.approx(kept.performance.pose().positions)


def test_raw_keeps_the_recordings_times_where_the_format_can(tmp_path, data):
    source = data / "kinect" / "solo.json"
    assert exported(source, tmp_path / "x.glb", "--motion", "raw")["fps"] is None
    assert key_times(tmp_path / "x.glb") == pytest.approx(open_recording(source).times, abs=1e-6)
    assert exported(source, tmp_path / "x.bvh", "--motion", "raw")["fps"] == 30


@pytest.mark.parametrize(
    ("flags", "span"),
    [
        ([], (1, 3)),
        (["--from", 2], (2, 3)),
        (["--to", 0.5], (0, 0.5)),
        (["--from", 3.2, "--to", 3.5], (3.2, 3.5)),
        (["--whole", "--to", 2], (0, 2)),
    ],
)
def test_marks_are_the_range_unless_told_otherwise(tmp_path, takes, flags, span):
    report = exported(takes / "marked.take", tmp_path / "x.vrma", *flags)
    assert (report["from"], report["to"]) == pytest.approx(span)
    assert key_times(tmp_path / "x.vrma")[[0, -1]] == pytest.approx((0, span[1] - span[0]))


def test_a_file_for_each_performer_or_exactly_the_one_named(tmp_path, takes):
    first, second = exported(takes / "duet.take", tmp_path / "duet.bvh")["performers"]
    assert (first["file"], second["file"]) == ("duet-performer1.bvh", "duet-performer2.bvh")
    assert second["stretches"][0]["status"] == "absent" and first["valid"] == 1
    exported(takes / "duet.take", tmp_path / "one.BVH", "--performer", 2)
    assert (tmp_path / "one.BVH").read_bytes() == (tmp_path / "duet-performer2.bvh").read_bytes()
    assert len(names(tmp_path)) == 5


def test_the_report_says_where_and_min_valid_refuses(tmp_path, takes):
    for least in ("0.95", "95%", "95", "1"):
        said = stage(
            "export", takes / "faulty.take", "-o", tmp_path / "a" / "x.glb", "--min-valid", least, code=2
        )
        assert "Performer 1 is 90" in said.err and not names(tmp_path)
        assert "Performer 1: 12 frames rejected by validation or a label" in said.err
    (entry,) = exported(takes / "faulty.take", tmp_path / "x.glb", "--min-valid", "85%")["performers"]
    assert entry["stretches"] == [{"status": "repaired", "frames": [40, 51], "seconds": [1.333, 1.7]}]
    assert entry["repaired"] == pytest.approx(12 / entry["frames"], abs=1e-6)
    assert entry["valid"] + entry["repaired"] == pytest.approx(1) and entry["dropped"] == 0


def test_times_and_rates_may_have_a_decimal_comma(tmp_path, takes):
    options = "--motion", "raw", "--from", "1,5", "--to", "0:02,5", "--fps", "12,5"
    report = exported(takes / "solo.take", tmp_path / "x.bvh", *options)
    assert (report["from"], report["to"], report["fps"]) == (1.5, 2.5, 12.5)


def test_one_file_in_the_way_stops_all_of_them(tmp_path, takes):
    (tmp_path / "x-performer2.vrma").write_text("mine")
    assert "x-performer2.vrma" in stage("export", takes / "duet.take", "-o", tmp_path / "x.vrma", code=2).err
    assert names(tmp_path) == ["x-performer2.vrma"] and (tmp_path / "x-performer2.vrma").read_text() == "mine"
    exported(takes / "duet.take", tmp_path / "x.vrma", "--force")
    assert names(tmp_path) == ["x-performer1.vrma", "x-performer2.vrma", "x.vrma.report.json"]


def test_a_move_that_fails_undoes_the_others(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    move = Path.replace

    def refusing(source, target):
        if target == tmp_path / "b":
            raise PermissionError(13, "in use")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(StageError, match="in use"), whole_files(tmp_path / "a", force=True) as drafts:
        for name in "ab":
            (drafts / name).write_text("new")
    assert names(tmp_path) == ["a"] and (tmp_path / "a").read_text() == "old"


def test_several_sources_are_one_cast(tmp_path, takes):
    stage("export", takes / "solo.take", takes / "duet.take", "-o", tmp_path / "x.glb")
    assert len(Model(tmp_path / "x.glb").tree["scenes"][0]["nodes"]) == 3
    sources = ["--source", takes / "solo.take", "--source", takes / "faulty.take"]
    quick = ["--headless", "--fast", "--seconds", 1, "--size", "64x36"]
    said = stage("run", *sources, *quick, "--stats", tmp_path / "s.json")
    assert "Played solo.take + faulty.take:" in said.out
    assert json.loads((tmp_path / "s.json").read_text())["most_avatars"] == 2


def test_joints_as_c3d_read_back(tmp_path, takes):
    exported(takes / "duet.take", tmp_path / "x.c3d")
    markers = read_markers(tmp_path / "x.c3d")
    _, act = perform(open_recording(takes / "duet.take"), Setup(), "clean")
    visible = act.performance.visible
    assert (markers.rate, markers.unit, markers.up) == (30, "mm", "+Z")
    assert markers.labels[25 + Joint.Head] == "Performer2:Head"
    assert np.array_equal(markers.seen[:, 25], visible)
    x, y, z = markers.positions[visible, 25:].T
    assert np.allclose(np.array([x, z, -y]).T, act.joints[visible], atol=1e-5)
    assert len(open_recording(tmp_path / "x.c3d").tracks) == 2


def test_bvh_reads_back_with_the_same_limbs(tmp_path):
    exported("demo", tmp_path / "x.bvh", "--performer", 1, "--from", 12, "--to", 15)
    act = perform(open_recording("demo"), Setup(), "clean", span=(12, 15))[0]
    read = np.array([frame.positions[0] for frame in BodyManager(tmp_path / "x.bvh")])
    ends = [
        Joint.ElbowLeft,
        Joint.WristLeft,
        Joint.ElbowRight,
        Joint.WristRight,
        Joint.KneeLeft,
        Joint.AnkleRight,
    ]
    ours, theirs = (unit(joints[:, ends] - joints[:, np.subtract(ends, 1)]) for joints in (act.joints, read))
    assert np.degrees(np.arccos(dot(ours, theirs).clip(-1, 1))).mean() < 3


@pytest.fixture
def marker_file(tmp_path):
    """Four markers of a box that sways for 2 s at 100 fps, one lost for ten frames, with a force channel."""
    times = np.arange(200) / 100
    corners = np.array([(0, 0, 0.05), (0.2, 0, 0.1), (0, 0.3, 0.1), (0.1, 0.1, 0.4)])
    true = corners + 0.2 * np.sin(times)[:, None, None] * (1, 0.5, 0)
    force = Analogue(1000.0, ("Fz",), ("N",), np.arange(2000.0)[:, None])
    markers = Markers(100.0, ("A", "B", "C", "Box:D"), true, np.ones(4, bool), 11, "cm", analogue=force)
    lost = true.copy()
    lost[80:90, 1] = np.nan
    write_c3d(tmp_path / "box.c3d", replace(markers, positions=lost))
    return tmp_path / "box.c3d", markers


def test_a_marker_file_is_written_back(tmp_path, marker_file):
    source, true = marker_file
    (entry,) = exported(source, tmp_path / "clean.c3d")["performers"]
    assert entry["stretches"] == [
        {"marker": "B", "status": "repaired", "frames": [80, 89], "seconds": [0.8, 0.89]}
    ]
    clean = read_markers(tmp_path / "clean.c3d")
    assert (clean.labels, clean.unit, clean.first_frame) == (true.labels, "cm", 11)
    assert np.allclose(clean.positions, true.positions, atol=1e-3)
    assert np.array_equal(clean.analogue.samples, true.analogue.samples)

    (entry,) = exported(source, tmp_path / "raw.c3d", "--motion", "raw", "--from", 0.5)["performers"]
    raw = read_markers(tmp_path / "raw.c3d")
    assert entry["dropped"] == pytest.approx(10 / 600, abs=1e-6) and (~raw.seen).sum() == 10
    assert (raw.first_frame, len(raw), raw.analogue.samples[0, 0]) == (61, 150, 500)


def test_a_marker_file_at_another_rate_keeps_its_analogue_data_in_time(tmp_path, marker_file):
    source, true = marker_file
    exported(source, tmp_path / "x.c3d", "--fps", 30)
    markers = read_markers(tmp_path / "x.c3d")
    assert (markers.rate, markers.analogue.rate) == (30, 1020)
    assert np.allclose(markers.positions[30], true.positions[100], atol=1e-3)
    assert markers.analogue.samples[1020, 0] == pytest.approx(1000)


def test_the_source_is_never_replaced(marker_file):
    source, _ = marker_file
    before = source.read_bytes()
    assert "one of the inputs" in stage("export", source, "-o", source, "--force", code=2).err
    assert source.read_bytes() == before


def test_nor_is_a_source_that_has_a_performers_name_or_is_named_by_its_folder(tmp_path, takes):
    source, before = tmp_path / "x-performer2.bvh", (takes / "duet.take").read_bytes()
    source.write_bytes(before)
    quick = "--force", "--motion", "raw"
    for given, out in ((source, "x.bvh"), (tmp_path, source.name)):
        assert "one of the inputs" in stage("export", given, "-o", tmp_path / out, *quick, code=2).err
        assert source.read_bytes() == before and names(tmp_path) == [source.name]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "x.glb", "--performer", "3"], "no performer 3, only 1"),
        (["-o", "x.glb", "--performer", "Ariel"], "slots from 1 to 6"),
        (["-o", "x.glb", "--min-valid", "nan"], "--min-valid nan"),
        (["-o", "x.glb", "--from", "9"], "nothing at 9 s"),
        (["-o", "x.glb", "--from", "2", "--to", "1"], "must come after"),
        (["-o", "x.glb", "--fps", "0"], "frame rate"),
        (["-o", "x.glb", "--format", "bvh"], "is no .bvh"),
        (["-o", "x.take", "--fps", "24"], "whole and raw"),
    ],
)
def test_what_is_refused(tmp_path, monkeypatch, takes, flags, message):
    monkeypatch.chdir(tmp_path)
    assert message in stage("export", takes / "solo.take", *flags, code=2).err
    assert not names(tmp_path)


def test_it_says_when_marks_have_cut_the_take(tmp_path, takes):
    said = stage("export", takes / "marked.take", "-o", tmp_path / "x.bvh").out
    assert "marks cut it to 1.00-3.00 s" in said
    assert "Note:" not in stage("export", takes / "marked.take", "-o", tmp_path / "y.bvh", "--whole").out


@pytest.mark.parametrize("motion", ["clean", "live"])
def test_a_performer_with_no_usable_frame_does_not_vanish_in_silence(tmp_path, motion):
    both = record([Part((x, 3), (), 0, Build()) for x in (-0.8, 0.8)], 5, False)
    first, second = both.tracks
    labels = np.where(second.frames < 30, -1, 0).astype(np.int8)
    spoilt = replace(both, tracks=(first, replace(second, labels=labels)))
    write_take(tmp_path / "x.take", spoilt, "a test", floor_of(both)[0])
    command = "export", tmp_path / "x.take", "-o", tmp_path / "x.glb", "--motion", motion, "--from", 4
    assert "Performer 2 is 0% valid" in stage(*command, "--min-valid", 50, code=2).err
    assert "labelled invalid" in stage(*command, "--performer", 2, code=2).err
    assert "Performer 2 is left out" in stage(*command).out
    report = report_of(tmp_path / "x.glb")
    assert len(report["performers"]) == 1 and "Performer 2 is left out" in report["notes"][-1]
    still = "render", tmp_path / "x.take", "-o", tmp_path / "x.png", "--size", "32x18", "--quality", "low"
    said = stage(*still, *command[4:]).out
    assert ("Performer 2 is left out: too many of their frames at 4.00 s" in said) == (motion == "clean")


def test_a_body_that_never_gets_an_avatar_is_named(tmp_path):
    both = record([Part((x, 3), (), 0, Build()) for x in (-0.8, 0.8)], 2, False)
    first, second = both.tracks
    positions = second.positions.copy()
    positions[:, Joint.Head, 1] += 1.5
    spoilt = replace(both, tracks=(first, replace(second, positions=positions)))
    write_take(tmp_path / "x.take", spoilt, "a test", floor_of(both)[0])
    note = exported(tmp_path / "x.take", tmp_path / "x.bvh")["notes"][-1]
    assert note == f"bodies that get no avatar are left out: {list(both.appearances)[1]}"


@pytest.mark.parametrize(
    ("part", "most", "notes"),
    [
        (Range(), 9, ["marks cut it to 1.00-3.00 s"]),
        (Range(), 1, ["in mark starts it at 1.00 s"]),
        (Range(end=2), 9, ["in mark starts it at 1.00 s"]),
        (Range(start=2), 9, ["out mark ends it at 3.00 s"]),
        (Range(start=2), 0.5, []),
        (Range(0.5, 2), 9, []),
        (Range(end=0.5), 9, ["in mark, at 1.00 s, is not before the end"]),
        (Range(start=3.2), 9, ["out mark, at 3.00 s, is before the start"]),
        (Range(end=0.5, whole=True), 9, []),
    ],
)
def test_only_marks_that_had_an_effect_or_were_overruled_are_named(takes, part, most, notes):
    said = omissions.marks(Take(takes / "marked.take"), part, most)
    assert all(words in note for words, note in zip(notes, said, strict=True))


def test_a_folder_of_takes_to_one_file_suggests_a_batch(tmp_path, takes):
    said = stage("export", takes, "-o", tmp_path / "night.bvh", code=2).err
    assert f"a folder as OUT: -o {tmp_path / 'night'}/ --format bvh" in said
    assert f"-o {takes}-exports/" in stage("export", takes, "-o", f"{takes}.bvh", code=2).err


@pytest.mark.parametrize("batch", [False, True])
def test_an_avatar_is_never_replaced_by_its_export(tmp_path, takes, batch):
    hero = Path(shutil.copy(AVATARS / "fox.glb", tmp_path / "solo.glb"))
    done = stage(
        "export", takes / "solo.take", "-o", tmp_path if batch else hero, "--avatar", hero, "--force", code=2
    )
    assert "is one of the inputs" in done.err and hero.read_bytes() == (AVATARS / "fox.glb").read_bytes()


def test_files_of_an_earlier_cast_and_an_end_past_the_recordings_are_noted(tmp_path, takes):
    command = "export", takes / "duet.take", "-o", tmp_path / "a.bvh", "--motion", "raw", "--force"
    assert "Note" not in stage(*command).out
    said = stage(*command, "--performer", 1, "--to", 400).out
    assert "no part of this export: a-performer1.bvh, a-performer2.bvh" in said
    assert "where the recording does" in said


def test_a_part_names_only_the_bodies_that_have_a_slot_in_it(tmp_path):
    crowd = record([Part((x * 0.6 - 1.8, 3 + x % 2 * 0.8)) for x in range(7)], 3, False)
    arrays = ("frames", "positions", "rotations", "states", "hands")
    leaver, *others, waiter = crowd.tracks
    leaver, waiter = (
        replace(one, **{name: getattr(one, name)[part] for name in arrays})
        for one, part in ((leaver, slice(55)), (waiter, slice(15, None)))
    )
    crowd = replace(crowd, tracks=(leaver, *others, waiter))
    setup = Setup(changes={"identity.hold": 0.2})
    acts = perform(crowd, setup, "clean", Fraction(30), (0, 1.7))
    assert waiter.id not in {body for act in acts for body in act.ids} and len(acts) == 6
    assert waiter.id in {
        body for act in perform(crowd, setup, "clean", Fraction(30), (2.5, 2.9)) for body in act.ids
    }


def test_what_an_avatar_lacks_is_said_wherever_it_is_worn(tmp_path, takes):
    stage("export", takes / "duet.take", "-o", two := tmp_path / "two.glb", "--motion", "raw")
    worn, small = ("--avatar", two), ("--size", "64x64", "--quality", "low")
    for command in (
        ("export", takes / "solo.take", "-o", tmp_path / "a.bvh", "--motion", "raw"),
        ("render", takes / "solo.take", "-o", tmp_path / "a.png", *small),
        ("run", "--source", takes / "solo.take", "--headless", "--fast", "--seconds", 0.1, *small),
    ):
        done = stage(*command, *worn)
        assert re.search("two: .* a second character", done.out + done.err)


def test_options_that_come_to_nothing_are_noted(tmp_path, takes):
    two = "--avatar", "fox", "--avatar", "pierrot"
    assert (
        "no use is made of --avatar"
        in stage("export", takes / "solo.take", "-o", tmp_path / "a.take", *two).out
    )
    stage("export", takes / "solo.take", "-o", tmp_path / "a.vrma", "--motion", "raw")
    assert "is a VRM animation" in stage("info", tmp_path / "a.vrma", code=2).err
    stage("export", takes / "solo.take", "-o", tmp_path / "a.c3d", "--motion", "raw")
    assert (
        "no use is made of --mirror"
        in stage("export", tmp_path / "a.c3d", "-o", tmp_path / "b.c3d", "--mirror").out
    )
    said = stage("export", takes / "duet.take", "-o", tmp_path / "a.bvh", "--performer", 2, *two).out
    assert "Performer 2 (pierrot)" in said and "nobody wears fox" in said


def test_a_takes_own_mirror_and_marks_are_named_where_they_surprise(tmp_path, takes):
    take, out = tmp_path / "mirror.take", ("-o", tmp_path / "a.bvh", "--motion", "raw", "--force")
    with Engine(takes / "solo.take", Setup(changes={"sensor.mirror": True})) as engine:
        engine.recorder.destination = take
        engine.recorder.arm(0)
        list(engine.play(pose=False))
    assert "mirror mode" in stage("info", take).out
    assert "mirrored already" in stage("export", take, *out, "--mirror").out
    said = stage("export", take, takes / "marked.take", *out).out
    assert "mirror.take: its mirror mode is disregarded" in said and "marked.take: its marks are" in said


def test_a_cleaned_take_names_its_source_and_is_said_to_be_cleaned_twice(tmp_path, takes):
    stage("export", takes / "marked.take", "-o", tmp_path / "walk.bvh")
    stage("clean", tmp_path / "walk.bvh", "-o", tmp_path / "clean.take")
    assert (take := Take(tmp_path / "clean.take")).origin == "walk.bvh, cleaned"
    said = stage(
        "export",
        tmp_path / "clean.take",
        "-o",
        tmp_path / "x.c3d",
        *("--avatar", "dancer", "--avatar", "fox"),
    ).out
    assert "smoothed twice" in said and "nobody wears fox" in said and "(dancer)" not in said
    assert not omissions.cleaned_again(take, "live")


def test_a_source_names_the_take_beside_it_that_has_its_labels(tmp_path):
    (source := tmp_path / "walk.csv").write_text("\n".join(layouts.table(layouts.positions())))
    plain = open_recording(source)
    write_take(tmp_path / "walk.take", plain, "walk.csv", floor_of(plain)[0])
    assert open_recording(source).notes == plain.notes
    write_take(tmp_path / "walk-2.take", replace(plain, marks=Marks(2, 9)), "walk.csv", floor_of(plain)[0])
    assert open_recording(source).notes[-1].startswith("walk-2.take, beside it, has labels or marks")


def test_a_performer_who_vanishes_for_a_long_fault_is_named(tmp_path):
    solo = record([Part((0, 3), (), 0, Build())], 6, False)
    labels = np.full(len(solo.tracks[0].frames), -1, np.int8)
    labels[60:150] = 0
    spoilt = replace(solo, tracks=(replace(solo.tracks[0], labels=labels),))
    write_take(tmp_path / "x.take", spoilt, "a test", floor_of(solo)[0])
    report = exported(tmp_path / "x.take", tmp_path / "x.bvh", "--from", 1)
    (note,), (stretch,) = report["notes"], report["performers"][0]["stretches"]
    assert stretch["status"] == "dropped" and stretch["hidden"] == pytest.approx(90, abs=2)
    assert re.match(r"Performer 1 has no motion from (1\.9|2\.0)\d to (4\.9|5\.0)\d s of the recording", note)
    assert (
        "has no motion" in exported(tmp_path / "x.take", tmp_path / "x.glb", "--motion", "live")["notes"][0]
    )


def test_a_refusal_names_the_marks_and_a_note_only_the_options_that_were_given(tmp_path):
    solo = record([Part((0, 3), (), 0, Build())], 3, False)
    labels = np.full(len(solo.tracks[0].frames), -1, np.int8)
    labels[40:50] = 0
    spoilt = replace(solo, tracks=(replace(solo.tracks[0], labels=labels),), marks=Marks(30, 60))
    write_take(take := tmp_path / "x.take", spoilt, "a test", floor_of(solo)[0])
    said = stage("export", take, "-o", tmp_path / "x.bvh", "--min-valid", 85, code=2).err
    assert "marks cut it to 1.00-2.00 s" in said
    assert "no use is made of --mirror:" in stage("export", take, "-o", tmp_path / "y.take", "--mirror").out


@pytest.mark.parametrize(("valid", "said"), [(0.8636, "86.4%"), (0.8999, "89.9%")])
def test_a_refusal_rounds_as_the_report_does_unless_that_would_seem_enough(valid, said):
    with pytest.raises(InputError, match=f"A is {said} valid"):
        require([({"name": "A", "valid": valid}, "")], 0.9, "a.take")


def test_valid_frames_that_the_live_gate_hides_are_not_blamed_on_validation(tmp_path):
    solo = record([Part((0, 3), (), 0, Build())], 4, False)
    labels = np.full(len(solo.tracks[0].frames), -1, np.int8)
    labels[20:80] = 0
    spoilt = replace(solo, tracks=(replace(solo.tracks[0], labels=labels),))
    write_take(take := tmp_path / "x.take", spoilt, "a test", floor_of(solo)[0])
    said = stage("export", take, "-o", tmp_path / "x.bvh", "--motion", "live", "--min-valid", 85, code=2).err
    assert "60 frames rejected by validation or a label, and" in said and "the live gate still hid" in said


def test_a_glb_at_an_ntsc_rate_says_how_to_import_it(tmp_path, takes):
    (note,) = exported(takes / "solo.take", tmp_path / "x.glb", "--fps", 29.97, "--to", 0.2)["notes"]
    assert "at 29.97 fps" in note and "FPS 30 and Base 0.999001" in note


def test_a_name_that_lacks_its_quotes_is_said_to(tmp_path, takes):
    take = shutil.copy(takes / "solo.take", tmp_path / "act 2.take")
    said = stage("export", tmp_path / "act", "2.take", "-o", tmp_path / "x.glb", code=2).err
    assert f'in quotes, as "{take}"' in said


def test_an_export_of_two_that_is_worn_as_an_avatar_says_so(tmp_path, takes, data):
    rigs = data / "rigs/unreal_sintel.glb", data / "rigs/kenney_soldier/character-soldier.glb"
    stage("export", takes / "duet.take", "-o", tmp_path / "pair.glb", *(f"--avatar={rig}" for rig in rigs))
    assert "on another skeleton" in stage("info", tmp_path / "pair.glb").out


@pytest.mark.parametrize("motion", ["clean", "live", "raw"])
@pytest.mark.parametrize("label", [0, 1])
def test_labels_at_an_entrance_exchange_no_slots(tmp_path, motion, label):
    """The first performer is labelled invalid, or the second, whom the verdict keeps waiting, valid."""
    both = record([Part((x, 3), (), 0, Build()) for x in (-0.8, 0.8)], 3, False)
    write_take(plain := tmp_path / "plain.take", both, "a test", floor_of(both)[0])
    tracks = list(both.tracks)
    first = exported(plain, tmp_path / "plain.bvh")["performers"][0]["ids"][0]
    chosen = [track.id for track in tracks].index(first)
    positions, labels = tracks[chosen].positions.copy(), np.full(len(tracks[chosen].frames), -1, np.int8)
    if label:
        positions[:20, Joint.Head, 1] += 1.5
    labels[:20] = label
    slots = []
    for name, own in (("before", None), ("after", labels)):
        tracks[chosen] = replace(tracks[chosen], positions=positions, labels=own)
        write_take(
            take := tmp_path / f"{name}.take", replace(both, tracks=tuple(tracks)), "", floor_of(both)[0]
        )
        found = exported(take, tmp_path / f"{name}.bvh", "--motion", motion)["performers"]
        slots.append([one["ids"] for one in found])
    assert slots[0] == slots[1] and (slots[0][0] == [first]) != label


def test_a_faulty_exit_is_not_held_against_the_next_entrance(tmp_path, data):
    words = "--from", 13, "--performer", 2, "--min-valid", "100%"
    assert exported(data / "kinect/crossing_1", tmp_path / "x.bvh", *words)["performers"][0]["valid"] == 1
