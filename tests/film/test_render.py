"""stage render, as a user runs it."""

import os
from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest
from PIL import Image

from stage.film.video import write_video
from stage.formats.take.convert import write_take
from stage.motion.joints import Joint
from stage.motion.vectors import Z
from stage.show.engine import Engine
from stage.show.setup import Setup
from stage.sources.demo import record
from stage.sources.demo.notation import Build, Part
from stage.sources.floor import floor_of
from tests.support.commands import running, stage, until
from tests.support.rehearsing import piece, recording, swung
from tests.support.shows import write_show

SMALL = ("--size", "160x120", "--quality", "low")


def pixels(path):
    return np.asarray(Image.open(path)).astype(int)


def still(source, path, at, *flags):
    stage("render", source, "-o", path, "--at", at, *SMALL, *flags)
    return pixels(path)


def decoded(path):
    with av.open(str(path)) as container:
        stream = container.streams.video[0]
        frames = list(container.decode(stream))
        codec = stream.codec_context
        tags = (codec.colorspace, codec.color_primaries, codec.color_trc, codec.color_range)
        assert tags == (1, 1, 1, 1)  # BT.709 throughout, in video range
        return frames, stream.average_rate, (codec.name, codec.profile)


@pytest.mark.parametrize(("typed", "rate"), [("23.976", Fraction(24000, 1001)), ("50", Fraction(50))])
def test_a_takes_marks_on_an_exact_clock(tmp_path, takes, typed, rate):
    said = stage("render", takes / "marked.take", "-o", tmp_path / "x.mp4", "--fps", typed, *SMALL).out
    assert "marks cut it to 1.00-3.00 s; --whole" in said
    frames, found, codec = decoded(tmp_path / "x.mp4")
    assert (found, codec[0]) == (rate, "h264")
    assert [frame.pts * frame.time_base for frame in frames] == [n / rate for n in range(round(2 * rate) + 1)]


@pytest.mark.parametrize("motion", ["live", "clean", "raw"])
def test_each_frame_is_the_still_of_its_moment(tmp_path, motion):
    flags = ("--motion", motion, "--fps", 10, "--alpha")
    stage("render", "demo", "-o", tmp_path / "f_###.png", "--at", 2, "--seconds", 0.5, *SMALL, *flags)
    frames = [pixels(path) for path in sorted(tmp_path.iterdir())]
    assert [path.name for path in sorted(tmp_path.iterdir())] == [f"f_00{n}.png" for n in range(1, 6)]
    alone = still("demo", tmp_path / "still.png", 2.3, *flags)
    differences = [np.abs(frame - alone)[..., 3].sum() for frame in frames]
    assert differences[3] < 0.1 * min(differences[2], differences[4])


@pytest.mark.parametrize("alpha", [False, True])
def test_colours_survive_the_codec(tmp_path, alpha):
    colours = np.array([(255, 0, 0, 255), (0, 200, 60, 128), (20, 20, 20, 3), (250, 250, 250, 0)], np.uint8)
    picture = np.tile(colours[:, : 3 + alpha].repeat(32, 0), (32, 1, 1))
    write_video(tmp_path / "x.mov", [picture] * 2, (128, 32), Fraction(25), alpha, False)
    frame = decoded(tmp_path / "x.mov")[0][0]
    found = frame.to_ndarray(format="rgba", src_colorspace="ITU709")[16, 16::32, : 3 + alpha]
    assert np.abs(found.astype(int) - colours[:, : 3 + alpha]).max() <= 3


def test_prores_at_an_odd_size(tmp_path, takes):
    flags = ("--alpha", "--size", "161x91", "--fps", 29.97, "--at", 1, "--seconds", 0.1)
    stage("render", takes / "solo.take", "-o", tmp_path / "x.mov", *flags)
    frames, rate, codec = decoded(tmp_path / "x.mov")
    assert (len(frames), rate, codec) == (3, Fraction(30000, 1001), ("prores", "4444"))
    alpha = frames[0].to_ndarray(format="rgba")[..., 3]
    assert alpha.shape == (91, 161) and alpha.max() == 255 and 0.02 < (alpha > 0).mean() < 0.3


@pytest.mark.parametrize("quality", ["low", "high"])
def test_alpha_is_straight_with_soft_edges_and_no_set(tmp_path, takes, quality):
    flags = ("--alpha", "--avatar", "pierrot", "--size", "320x320", "--quality", quality)
    picture = still(takes / "solo.take", tmp_path / "x.png", 2, *flags)
    alpha, light = picture[..., 3], picture[..., :3].mean(-1)
    thin, solid = (alpha > 0) & (alpha < 100), alpha == 255
    assert thin.sum() > 50 and not alpha[[0, -1]].any() and not alpha[:, [0, -1]].any()
    assert light[thin].mean() > 0.75 * light[solid].mean()
    beside = (alpha[:, :-1] == 0) & (alpha[:, 1:] > 0)
    assert light[:, :-1][beside].mean() > 0.6 * light[solid].mean()
    assert set(np.unique(alpha // 16)) <= {0, 3, 4, 7, 8, 11, 12, 15}  # quarters only, so no shadow


@pytest.mark.parametrize(("motion", "at"), [("live", 1.4), ("clean", 1.1)])
def test_a_fade_is_in_the_alpha_and_not_the_colour(tmp_path, takes, motion, at):
    flags = ("--alpha", "--motion", motion)
    fading, whole = (still(takes / "duet.take", tmp_path / f"{t}.png", t, *flags) for t in (at, 2.0))
    late = (whole[..., 3] == 255) & (fading[..., 3] > 0) & (fading[..., 3] < 255)
    assert late.sum() > 0.25 * (whole[..., 3] == 255).sum()
    assert fading[late, :3].mean() == pytest.approx(whole[late, :3].mean(), rel=0.1)


def test_a_shorter_sequence_replaces_the_old_one_only_when_forced(tmp_path, takes):
    command = ("render", takes / "solo.take", "-o", tmp_path, *SMALL)
    stage(*command, "--seconds", 0.1)
    mine = ["frame_00100.png", "frame_20261220.png", "notes.txt"]
    for name in mine:
        (tmp_path / name).write_text("mine")
    assert "--force to replace all 3 frames" in stage(*command, code=2).err
    assert "removed 1 later frame" in stage(*command, "--seconds", 0.05, "--force").out
    assert sorted(p.name for p in tmp_path.iterdir()) == ["frame_00001.png", "frame_00002.png", *mine]


def test_a_shows_backdrop_is_never_replaced(tmp_path, takes):
    Image.new("RGB", (8, 8)).save(sky := tmp_path / "sky.png")
    show = write_show(tmp_path, 'scene = [{ name = "Day", backdrop.image = "sky.png" }]')
    refusal = stage("render", takes / "solo.take", "--show", show, "-o", sky, "--force", code=2).err
    assert "is one of the inputs" in refusal


@pytest.mark.parametrize("motion", ["live", "clean"])
def test_each_performers_layer_is_their_part_of_the_whole(tmp_path, takes, motion):
    def layer(*flags):
        flags = "--alpha", "--force", "--motion", motion, *flags
        return still(takes / "duet.take", tmp_path / "layer.png", 2, *flags)[..., 3]

    one, two = layer("--performer", 1), layer("--performer", 2)
    assert one.any() and two.any() and not (one * two).any() and np.array_equal(one + two, layer())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "x.mp4", "--size", "641x360"], "use 642x360"),
        (["-o", "x.mp4", "--alpha"], "H.264 has no alpha"),
        (["-o", "x.gif"], "cannot render to .gif"),
    ],
)
def test_what_is_refused(tmp_path, monkeypatch, takes, flags, message):
    monkeypatch.chdir(tmp_path)
    assert message in stage("render", takes / "solo.take", *flags, code=2).err
    assert not list(tmp_path.iterdir())


def test_a_take_of_a_show_says_how_to_have_its_scenes(tmp_path):
    take, small = tmp_path / "night.take", ["--size", "64x36", "--quality", "low"]
    stage(
        "run",
        "studio",
        "--source",
        "demo",
        "--headless",
        "--fast",
        "--seconds",
        0.2,
        "--record",
        take,
        *small,
    )
    bare = stage("render", take, "-o", tmp_path / "bare.png", *small)
    dressed = stage("render", take, "-o", tmp_path / "dressed.png", "--show", "studio", *small)
    assert "--show studio" in bare.out + bare.err and "--show" not in dressed.out + dressed.err
    assert "Recorded with the show studio.toml" in stage("info", take).out
    assert stage("info", take, "--json").json()["show"] == "studio.toml"


@pytest.mark.parametrize("motion", ["live", "clean"])
@pytest.mark.parametrize("out", ["x.png", "frames"])
def test_a_body_that_is_never_seen_is_named(tmp_path, takes, motion, out):
    brief = ("--seconds", 0.1) if out == "frames" else ()
    flags = ("-o", tmp_path / out, "--at", 1.51, *brief, "--motion", motion, "--force", *SMALL)
    assert "Note" not in stage("render", takes / "duet.take", *flags).out
    both = record([Part((x, 3), (), 0, Build()) for x in (-0.8, 0.8)], 2, False)
    giant = replace(both.tracks[1], positions=both.tracks[1].positions * [1, 3, 1])
    write_take(tmp_path / "giant.take", replace(both, tracks=(both.tracks[0], giant)), "", floor_of(both)[0])
    said = stage("render", tmp_path / "giant.take", *flags).out
    reason = " (not yet plausible)" * (motion == "live")
    assert said.count("Note") == 1 and f"are left out: {giant.id}{reason}\n" in said


def test_a_performer_who_is_hidden_is_named(tmp_path):
    solo = record([Part((0, 3), (), 0, Build())], 3, False)
    solo.tracks[0].positions[30:, :, 1] *= 3
    write_take(tmp_path / "x.take", solo, "", floor_of(solo)[0])
    said = stage("render", tmp_path / "x.take", "-o", tmp_path / "x.png", "--at", 2.5, *SMALL).out
    assert "Performer 1 is hidden at 2.50 s" in said


def test_an_empty_stretch_and_a_timecode_are_named_as_such(data, tmp_path):
    source, small = data / "kinect/change_places", ["--size", "64x36", "--quality", "low"]
    assert (
        "nobody is recorded at 7.00 s"
        in stage("render", source, "-o", tmp_path / "a.png", "--at", 7, *small).out
    )
    assert (
        "nobody is recorded at"
        not in stage("render", source, "-o", tmp_path / "b.png", "--at", 2.01, *small).out
    )
    export = "export", source, "-o", tmp_path / "a.glb"
    assert "nobody is recorded from 6.00 to 8.00 s" in stage(*export, "--from", 6, "--to", 8, code=2).err
    assert "is a timecode" in stage(*export, "--from", "00:00:00:10", code=2).err


def test_the_camera_holds_a_leap(tmp_path):
    joints = np.repeat(piece()[:1], 90, 0)
    joints[40:50, :, 1] += 0.5
    leap = recording(swung(joints, Joint.ShoulderLeft, 170, axis=Z))
    with Engine(leap, Setup()) as engine:
        camera = engine.director.looks.camera.house
    top = leap.tracks[0].positions[45, Joint.HandTipLeft] * [-1, 1, -1] + [0, 1.3, 0] - camera.position
    aim = np.subtract(camera.target, camera.position)
    assert np.degrees(np.arctan2(top[1], -top[2]) - np.arctan2(aim[1], -aim[2])) < camera.fov_degrees / 2


@pytest.mark.skipif(os.name == "nt", reason="Windows has no signal that a process can clean up after")
def test_a_render_that_is_terminated_leaves_nothing(tmp_path):
    with running("render", "demo", "-o", tmp_path / "frames", *SMALL) as process:
        until(lambda: any(tmp_path.rglob("*.png")))
        process.terminate()
        assert process.wait(60) == 143
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("size", "moment"), [("192x108", 7.5), ("108x192", 3)])
def test_the_camera_holds_the_hands_of_the_longest_arms(tmp_path, data, size, moment):
    still = tmp_path / "still.png"
    stage("render", data / "kinect/solo.json", "-o", still, "--alpha", "--size", size, "--at", moment)
    seen = np.array(Image.open(still))[..., 3] > 100
    assert seen.any() and not (seen[0].any() or seen[:, [0, -1]].any())


def test_a_still_says_when_marks_chose_its_moment(tmp_path, takes):
    words = "render", takes / "marked.take", "-o", tmp_path / "still.png", "--force", *SMALL
    assert "marks put this still at 2.00 s" in stage(*words).out
    assert "Note" not in stage(*words, "--whole").out + stage(*words, "--at", 1).out


@pytest.mark.parametrize(
    ("name", "flags", "moment"),
    [("f", ("--seconds", 1), "0.50"), ("f", ("--to", 3), "1.50"), ("f#", ("--at", 1), "1.00")],
)
def test_a_still_that_was_asked_for_like_a_film_says_how_to_get_frames(tmp_path, takes, name, flags, moment):
    out = stage("render", takes / "solo.take", "-o", tmp_path / f"{name}.png", *SMALL, *flags).out
    assert f"this is one still, at {moment} s; for every frame, name f_####.png" in out


def test_the_demo_is_not_mistaken_for_a_folder_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demo").mkdir()
    assert "./demo names the one here" in stage("info", "demo").out
