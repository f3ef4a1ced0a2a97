"""The clean-up of skeletons, the motion that exports get from it, and `stage clean`."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from stage.film import report
from stage.film.acts import Status
from stage.film.cleaning import clean
from stage.film.opening import open_together
from stage.film.performances import perform
from stage.film.rates import usual_rate
from stage.filters.clean.bodies import constant_bones
from stage.filters.clean.recipe import Recipe
from stage.formats.mocap import read_markers, write_c3d
from stage.formats.take.convert import write_take
from stage.motion.joints import BONES, OPPOSITE
from stage.motion.joints import Joint as J
from stage.motion.markers import Markers
from stage.rig.humanoid import BONE
from stage.show.audit import audit
from stage.show.engine import Engine
from stage.show.setup import Setup
from stage.sources.demo import phrases, record
from stage.sources.demo.notation import Jump, Part, Walk
from stage.sources.manager import open_recording
from tests.support import capture
from tests.support.commands import stage
from tests.support.yardstick import TAKES, measured

SETUP = Setup(["dancer"])
ARRAYS = ("frames", "positions", "rotations", "states", "hands")
ARM = [J.ElbowLeft, J.WristLeft, J.HandLeft, J.HandTipLeft, J.ThumbLeft]
LEG = [J.KneeLeft, J.AnkleLeft, J.FootLeft]
FEET = [BONE["leftFoot"], BONE["rightFoot"]]


@cache
def solo(*moves, noise=False):
    return record([Part((0, 3), moves, life=0)], 6, noise)


def waving(noise=False):
    return solo(*phrases.wave(0.5, 1), noise=noise)


def changed(recording, **fields):
    return replace(recording, tracks=(replace(recording.tracks[0], **fields),))


def without(recording, start, stop):
    """The body is lost for these frames, and comes back with a new tracking id."""
    (track,) = recording.tracks
    parts = {"a": slice(start), "b": slice(stop, None)}
    cut = (replace(track, id=i, **{n: getattr(track, n)[rows] for n in ARRAYS}) for i, rows in parts.items())
    return replace(recording, tracks=tuple(cut))


def history(recording, recipe=None):
    (subject,) = clean(recording, recipe, SETUP).subjects
    return subject


def act(recording, fps=None, span=None, motion="clean"):
    (only,) = perform(recording, SETUP, motion, fps, span)
    return only


def distance(first, second):
    return np.linalg.norm(first - second, axis=-1)


@pytest.mark.parametrize("left", [ARM, LEG, [J.ShoulderLeft, J.HipLeft, *ARM, *LEG]])
@pytest.mark.parametrize("frames", [slice(0, 20), slice(50, 51), slice(60, 110), slice(130, None)])
@pytest.mark.parametrize("source", ["synthetic", "solo.json"])
def test_flips_are_put_right(request, source, left, frames):
    real = source != "synthetic"
    recording = open_recording(request.getfixturevalue("data") / "kinect" / source) if real else waving(True)
    positions, both = recording.tracks[0].positions.copy(), [*left, *OPPOSITE[left]]
    positions[frames, both] = positions[frames, OPPOSITE[both]]
    mended = history(changed(recording, positions=positions))
    assert mended.steps[0].changed.any()
    assert distance(mended.result, history(recording).result).max() < 0.01


def test_a_faulty_limb_is_a_gap_and_the_rest_of_the_body_is_not():
    positions = waving().tracks[0].positions.copy()
    positions[60:72, [J.AnkleLeft, J.FootLeft]] += [0.5, 0.4, 0]
    mended = history(changed(waving(), positions=positions))
    (gaps,) = (step for step in mended.steps if step.name == "gaps")
    assert set(np.flatnonzero(gaps.changed.any(0))) <= {J.HipLeft, *LEG}
    assert distance(mended.result, history(waving()).result).max() < 0.01


def test_manual_labels_overrule_the_verdict_both_ways():
    labels, positions = np.full(len(waving()), -1, np.int8), waving().tracks[0].positions.copy()
    labels[20:30], labels[110:140] = 0, 1
    positions[120:132, [J.AnkleLeft, J.FootLeft]] += [0.5, 0.4, 0]
    status = act(changed(waving(), labels=labels, positions=positions)).status
    assert np.flatnonzero(status[:140]).tolist() == list(range(20, 30))
    assert (status[20:30] == Status.repaired).all()


def test_the_frames_that_validation_passes_are_the_valid_ones_though_spikes_are_removed():
    positions = waving().tracks[0].positions.copy()
    positions[30, J.HandRight] += [0.07, 0, 0]
    positions[60:72, [J.AnkleLeft, J.FootLeft]] += [0.5, 0.4, 0]
    recording = changed(waving(), positions=positions)
    with Engine(recording, SETUP) as engine:
        (body,) = audit(engine)
    assert history(recording).steps[1].changed[30].any() and body.invalid[0] == 60
    assert np.flatnonzero(act(recording).status).tolist() == body.invalid


def test_a_limb_that_is_faulty_for_long_rides_on_the_body_and_is_reported():
    positions = waving().tracks[0].positions.copy()
    positions[60:140, [J.AnkleLeft, J.FootLeft]] += np.random.default_rng(0).uniform(0.6, 1.2, (80, 1, 3))
    played = act(changed(waving(), positions=positions))
    assert played.performance.visible.all() and (played.status[60:140] == Status.dropped).all()
    assert distance(played.joints, act(waving()).joints).max() < 0.05


def test_a_short_loss_is_bridged_across_tracking_ids_and_a_long_one_is_not():
    short, long = act(without(waving(), 60, 80)), act(without(waving(), 60, 130))
    assert short.ids == long.ids == ("a", "b")
    assert short.performance.visible.all() and (short.status[60:80] == Status.repaired).all()
    assert report.causes(short) == "20 frames lost by the sensor"
    assert np.flatnonzero(~long.performance.visible).tolist() == list(range(60, 130))
    assert (long.status[60:130] == Status.absent).all()


def test_dropped_and_repeated_frames_go_on_an_even_clock():
    whole = waving()
    kept = np.flatnonzero(np.arange(len(whole)) % 7 != 3)
    rows = np.where(kept % 7 == 6, kept - 1, kept)
    arrays = {name: getattr(whole.tracks[0], name)[rows] for name in ARRAYS[1:]}
    uneven = replace(changed(whole, frames=np.arange(len(kept)), **arrays), times=whole.times[kept])
    mended, truth = history(uneven), history(whole)
    np.testing.assert_allclose(mended.times, truth.times)
    assert distance(mended.result, truth.result).max() < 0.01


@pytest.mark.parametrize(
    ("times", "rate"),
    [
        (np.round(np.arange(99) / 30, 3), 30),
        (np.arange(99) * 1001 / 30000, Fraction(30000, 1001)),
        (np.arange(99) * 0.0083333, 120),
        (np.delete(np.arange(99), [5, 9, 50]) / 15, 15),
    ],
)
def test_the_usual_rate(times, rate):
    assert usual_rate(times) == rate


def test_bones_become_constant_and_the_source_is_untouched():
    recording = waving(True)
    before = recording.tracks[0].positions.copy()
    mended = history(recording)
    raw, result = (
        distance(*joints[:, BONES.T].swapaxes(0, 1)) for joints in (mended.original, mended.result)
    )
    assert np.ptp(result, axis=0).max() < 1e-5 < 0.01 < np.ptp(raw, axis=0).max()
    np.testing.assert_allclose(result[0], np.median(raw, axis=0), atol=0.005)
    np.testing.assert_array_equal(recording.tracks[0].positions, before)


@pytest.mark.parametrize(
    ("stretched", "way"), [([J.AnkleLeft, J.FootLeft], -1), ([J.SpineBase, J.HipLeft, J.HipRight], 1)]
)
def test_a_leg_that_is_sensed_too_long_moves_neither_the_hips_nor_the_other_foot(stretched, way):
    joints = history(solo()).original.copy()
    joints[60:90, stretched, 1] += way * 0.1 * np.hanning(30)[:, None]
    result = constant_bones(joints, np.ones(joints.shape[:2], bool))
    assert np.ptp(result[:, [J.SpineBase, J.FootRight], 1], axis=0).max() < 0.005


@pytest.mark.parametrize("name", ["solo.json", "walk.csv", "ensemble/jointPosition_72057594037928829.csv"])
def test_constant_bones_add_no_bob_to_a_real_take_and_sink_no_foot(data, name):
    steps = history(open_recording(data / "kinect" / name)).steps
    before, after = (step.positions[..., 1] for step in steps[-2:])
    assert np.nansum(np.abs(np.diff(after[:, 0]))) < np.nansum(np.abs(np.diff(before[:, 0])))
    assert np.nanmin(after - np.minimum(before, 0)) > -0.001


def test_a_jump_keeps_its_height():
    played, truth = act(solo(Jump(2), noise=True)), history(solo(Jump(2))).original
    hips, wanted = played.performance.pose().positions[:, 0, 1], truth[:, J.SpineBase, 1]
    assert wanted.max() - wanted[0] > 0.15
    assert hips.max() - hips[0] == pytest.approx(wanted.max() - wanted[0], abs=0.03)
    assert abs(hips.argmax() - wanted.argmax()) <= 1


def test_planted_feet_stay_still_and_on_the_floor():
    walk = Walk(1, 3, (1.2, 2.4))
    feet = act(solo(walk, noise=True)).performance.pose().positions[:, FEET]
    truth = history(solo(walk)).original[:, [J.AnkleLeft, J.AnkleRight]]
    planted = distance(truth[1:], truth[:-1]) < 1e-3
    assert distance(feet[1:, :, ::2], feet[:-1, :, ::2])[planted].mean() * 30 < 0.01
    assert np.ptp(feet[..., 1].min(1)) < 0.02


def test_a_flip_of_the_wrist_leaves_no_trace():
    turns = waving().tracks[0].rotations.copy()
    turns[120:129, J.WristLeft] = turns[120:129, J.WristLeft][:, [2, 3, 0, 1]] * [-1, 1, 1, -1]
    hands = (act(one).performance.pose().rotations for one in (waving(), changed(waving(), rotations=turns)))
    np.testing.assert_allclose(*hands, atol=0.05)


@pytest.mark.parametrize(
    "fps", [Fraction(24000, 1001), Fraction(25), Fraction(60), Fraction(120), Fraction(2)]
)
def test_any_rate_shows_the_same_movement(fps):
    usual, other = act(waving(True)).performance, act(waving(True), fps).performance
    np.testing.assert_allclose(np.diff(other.times), 1 / float(fps))
    assert other.visible.all() and abs(other.times[-1] - usual.times[-1]) <= 0.5 / fps
    for axis in range(3):
        hand = np.interp(other.times, usual.times, usual.pose().positions[:, BONE["leftHand"], axis])
        np.testing.assert_allclose(other.pose().positions[:, BONE["leftHand"], axis], hand, atol=0.015)


def test_a_high_rate_has_no_kinks_at_the_recordings_frames():
    hand = act(waving(True), Fraction(120)).performance.pose().positions[:, BONE["leftHand"]]
    by_phase = [np.linalg.norm(np.diff(hand, 2, axis=0)[phase::4], axis=1).mean() for phase in range(4)]
    # Straight lines would put all the acceleration in one phase of the four.
    assert max(by_phase) < 1.2 * min(by_phase)


@pytest.mark.parametrize("motion", ["raw", "live", "clean"])
def test_a_span_is_that_part_of_the_whole(motion):
    whole, part = (act(waving(True), Fraction(30), span, motion) for span in (None, (2, 3)))
    np.testing.assert_allclose(part.performance.times, np.arange(31) / 30, atol=1e-9)
    np.testing.assert_allclose(
        part.performance.pose().positions, whole.performance.pose().positions[60:91], atol=1e-3
    )


@pytest.mark.parametrize("frames", [1, 2, 3, 9])
def test_the_shortest_recordings_are_posed(frames):
    arrays = {name: getattr(waving().tracks[0], name)[:frames] for name in ARRAYS}
    played = act(replace(changed(waving(), **arrays), times=waving().times[:frames]), Fraction(60))
    assert played.performance.visible.all()
    assert (
        distance(played.performance.pose().positions, act(waving()).performance.pose().positions[0]).max()
        < 0.02
    )


@pytest.mark.parametrize("rig", ["unreal_mannequin.glb", "rigify_def_mannequin.glb"])
def test_the_yardstick(data, tmp_path, rig):
    figures = [measured(data, tmp_path, take, rig, "clean") for take in TAKES]
    assert np.median([one["jitter"] for one in figures]) <= 0.7
    for one in figures:
        assert abs(one["lag_ms"]) <= 10 and one["pops"] == 0 and one["direction_deg"] <= 7
        assert one["slide_cm_s"] <= 1 and abs(one["seconds_off"]) <= 1 / 30


@pytest.mark.parametrize("name", ["fair_jumping_zup.bvh", "rokoko_dance.bvh"])
def test_motion_capture_keeps_its_snap(data, name):
    recording = open_recording(data / "bvh" / name)
    played, raw = act(recording), history(recording).original
    ends = [J.WristLeft, J.WristRight, J.AnkleLeft, J.AnkleRight]
    speeds = (np.percentile(distance(j[1:, ends], j[:-1, ends]), 99) for j in (played.joints, raw))
    assert next(speeds) == pytest.approx(next(speeds), rel=0.03)
    assert not played.status.any()


def test_a_cleaned_take_holds_the_cleaned_joints_under_one_id(tmp_path):
    cleaning = clean(without(waving(True), 60, 80), setup=SETUP)
    cleaning.save(tmp_path / "clean.take")
    again = open_recording(tmp_path / "clean.take")
    assert list(again.appearances) == ["a"]
    np.testing.assert_allclose(history(again, Recipe(())).result, cleaning.subjects[0].result, atol=1e-5)
    turns = np.abs(np.vecdot(again.tracks[0].rotations, waving(True).tracks[0].rotations))
    assert np.median(turns[:, [J.ElbowLeft, J.KneeRight, J.SpineBase]], axis=0).min() > 0.99


def test_the_command_reports_what_it_changed(takes, tmp_path):
    out = tmp_path / "clean.take"
    assert "not mended nothing" in stage("clean", takes / "faulty.take", "-o", out).out
    steps = "gaps,swaps,spikes,lowpass"
    report = stage("clean", takes / "faulty.take", "-o", out, "--force", "--json", "--steps", steps).json()
    (subject,) = report["subjects"]
    assert [step["step"] for step in subject["steps"]] == ["swaps", "spikes", "gaps", "lowpass"]
    assert min(place["from"] for place in subject["steps"][2]["where"]) == pytest.approx(40 / 30, abs=1e-3)


def test_markers_are_written_back_with_all_else_untouched(data, tmp_path):
    source = data / "c3d" / "pig_fullbody_walk.c3d"
    stage("clean", source, "-o", tmp_path / "clean.c3d", "--lowpass", "chebyshev", "--hampel-sigmas", 1)
    before, after = read_markers(source), read_markers(tmp_path / "clean.c3d")
    assert (after.labels, after.unit, after.rate) == (before.labels, before.unit, before.rate)
    np.testing.assert_allclose(after.analogue.samples, before.analogue.samples, rtol=1e-5)
    np.testing.assert_allclose(after.positions[:, ~after.real], before.positions[:, ~before.real], rtol=1e-6)
    assert after.seen[:, after.real].all() and not before.seen[:, before.real].all()


@pytest.mark.parametrize("suffix", [".c3d", ".trc"])
def test_the_command_mends_markers_and_says_what_it_could_not(tmp_path, suffix):
    truth = capture.markers(capture.motion(300))
    positions = truth.positions.copy()
    positions[20:25, 0] = positions[40:280, 1] = np.nan
    write_c3d(tmp_path / "in.c3d", Markers(truth.rate, truth.labels, positions, truth.real))
    report = stage("clean", tmp_path / "in.c3d", "-o", tmp_path / f"out{suffix}", "--json").json()
    assert [place["points"] for place in report["subjects"][0]["unmended"]] == [[truth.labels[1]]]
    result = read_markers(tmp_path / f"out{suffix}").positions
    np.testing.assert_allclose(result[:, 0], truth.positions[:, 0], atol=0.002)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--steps", "gaps,polish"], "no step 'polish'"),
        (["--cutoff", 20], "half the frame rate"),
        (["--longest-gap", -1], "0 seconds or more"),
        (["--hampel-samples", 0], "0 is not a whole number of 1 or more"),
        (["-o", "clean.trc"], "saved as .take"),
    ],
)
def test_bad_options_are_refused(takes, tmp_path, monkeypatch, options, words):
    monkeypatch.chdir(tmp_path)
    assert words in stage("clean", takes / "solo.take", "-o", "clean.take", *options, code=2).err
    assert not list(tmp_path.iterdir())


def test_the_source_is_never_replaced(takes):
    source = takes / "solo.take"
    before = source.read_bytes()
    assert "of the inputs" in stage("clean", source, "-o", takes / "." / source.name, "--force", code=2).err
    assert source.read_bytes() == before


def test_a_real_takes_faults_are_found_beside_a_faster_recording(data):
    def valid(*others):
        cast = open_together([str(data / name) for name in ("kinect/walk.csv", *others)])
        acts = perform(cast, Setup(["dancer"]), "clean", Fraction(30), (0, 7))
        return next((act.status == Status.valid).mean() for act in acts if "dance" not in act.ids[0])

    assert valid("bvh/rokoko_dance.bvh") == pytest.approx(alone := valid(), abs=0.02) and alone < 0.95


def test_of_seven_performers_the_last_is_left_out_and_named(tmp_path):
    for name, places in (("five", (-2, -1, 0, 1, 2)), ("two", (-1, 1))):
        part = record([Part((x, 3)) for x in places], 1, False)
        write_take(tmp_path / f"{name}.take", part, "a test", part.floor)
    cast = open_together([str(tmp_path / "five.take"), str(tmp_path / "two.take")])
    assert sorted(body.partition("/")[0] for body in cast.appearances) == ["five"] * 5 + ["two"]
    assert cast.notes[-1].endswith(f"performer 2 of {tmp_path / 'two.take'} is left out")


def test_a_part_that_ends_at_an_exit_has_it(takes):
    take = open_together([str(takes / "duet.take")])
    part, whole = (perform(take, Setup(["fox"]), "clean", Fraction(30), (0, end))[1] for end in (76 / 30, 3))
    assert part.performance.visible.tolist() == whole.performance.visible[:77].tolist()
    assert part.performance.visible[-2:].tolist() == [True, False]
