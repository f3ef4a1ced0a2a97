"""Exports made by the command, imported by Blender with its defaults, against our own poses."""

import numpy as np
import pytest

from stage.film.performances import perform
from stage.film.rates import frame_rate
from stage.formats.bvh_writing import JOINT_NAMES
from stage.rig.humanoid import BONE
from stage.show.setup import Setup
from stage.sources.manager import open_recording
from tests.support import blender
from tests.support.box_figure import skinned
from tests.support.commands import stage
from tests.support.gltf_tools import new_errors
from tests.support.models import REAL_HUMANOIDS, Model

MILLIMETRE = 0.001


def check_in_blender(folder, *cases):
    """Each case is a source, its avatars, a rate and a span."""
    blender.interpreter()
    jobs, checks = [], []
    for number, (source, avatars, fps, span) in enumerate(cases):
        flags = [f"--fps={fps}", f"--from={span[0]}", f"--to={span[1]}", *(f"--avatar={a}" for a in avatars)]
        for kind in ("glb", "bvh"):
            stage("export", source, "-o", folder / f"{number}.{kind}", *flags)
        assert not new_errors(folder / f"{number}.glb", *avatars)
        acts = perform(open_recording(source), Setup(list(map(str, avatars))), "clean", frame_rate(fps), span)
        times = acts[0].performance.times
        assert abs(times[-1] - (span[1] - span[0])) <= 0.5 / fps
        # A frame to each side of every entrance and exit, and some all through.
        edges = np.concatenate([np.flatnonzero(np.diff(act.performance.visible)) for act in acts])
        keys = np.unique(np.r_[edges, edges + 1, np.linspace(0, len(times) - 1, 8).astype(int)])
        jobs.append((folder / f"{number}.glb", times[keys], fps))
        checks.append((check_glb, Model(folder / f"{number}.glb"), acts, keys))
        for act in acts:
            name = f"{number}-performer{act.slot}.bvh" if acts[1:] else f"{number}.bvh"
            jobs.append((folder / name, times[keys], fps))
            checks.append((check_bvh, act, keys, float(frame_rate(fps))))
    errors = [
        check(found, *expected)
        for found, (check, *expected) in zip(blender.imported(folder, jobs), checks, strict=True)
    ]
    worst = {file.name: round(float(error) * 1000, 3) for (file, *_), error in zip(jobs, errors, strict=True)}
    print("Furthest joint, in mm:", worst)
    assert max(errors) < MILLIMETRE, worst


def furthest(found, names, performance, key):
    places = performance.pose(key).positions
    return max(np.linalg.norm(found[name] - places[BONE[bone]]) for bone, name in names.items())


def check_glb(found, model, acts, keys):
    assert found["span"] == pytest.approx([0, acts[0].performance.times[-1]], abs=1e-3)
    assert set(found["moments"][0]) == {act.performance.name for act in acts}
    errors = []
    for act in acts:
        name, rig, *_, visible = act.performance
        first = max(
            (root + 1 for root in model.tree["scenes"][0]["nodes"] if root < model.find(name)), default=0
        )
        names = {b: model.nodes[first + n].get("name", f"Node_{first + n}") for b, n in rig.bones.items()}
        soles = []
        for key, moment in zip(keys, found["moments"], strict=True):
            low, high = moment[name]["heights"]
            if not visible[key]:
                assert high - low < MILLIMETRE
                continue
            errors.append(furthest(moment[name]["joints"], names, act.performance, key))
            ours = skinned(rig, act.performance.pose(key))[:, 1]
            assert (low, high) == pytest.approx((ours.min(), ours.max()), abs=0.01), rig.name
            assert high > 0.5 * rig.height
            soles.append(low)
        assert abs(np.median(soles)) < 0.06, rig.name
    return max(errors)


def check_bvh(found, act, keys, fps):
    _, rig, times, *_, visible = act.performance
    assert found["fps"] == pytest.approx(fps, rel=1e-6)
    assert found["span"] == pytest.approx([0, times[-1]], abs=1e-3)
    names = {bone: name for bone, name in JOINT_NAMES.items() if name in found["rest"]}
    assert names.keys() >= rig.bones.keys()
    for bone, name in names.items():
        assert found["rest"][name] == pytest.approx(rig.joints[BONE[bone]], abs=1e-4)
    return max(
        furthest(next(iter(moment.values()))["joints"], names, act.performance, key)
        for key, moment in zip(keys, found["moments"], strict=True)
        if visible[key]
    )


def test_the_bundled_company_with_entrances_and_exits(tmp_path, takes):
    check_in_blender(
        tmp_path,
        ("demo", [], 23.976, (0.0, 6.0)),
        (takes / "duet.take", [], 30, (0.0, 3.5)),
        (takes / "solo.take", [], 120, (1.0, 2.0)),
    )


def test_real_rigs_on_real_takes(tmp_path, data):
    rigs, kinect = [data / "rigs" / name for name in REAL_HUMANOIDS], data / "kinect"
    check_in_blender(
        tmp_path,
        (kinect / "ensemble", rigs[:6], 30, (8.0, 12.0)),
        (kinect / "ensemble", rigs[:3:-1], 23.976, (8.0, 12.0)),
        (kinect / "solo.json", [data / "rigs" / "unreal_mannequin.glb"], 120, (3.0, 5.0)),
    )
