import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from panda3d import core

from stage.base.errors import InputError, StageError
from stage.base.logs import LOG, warnings_on_console
from stage.render import context, gpu
from stage.render.context import is_software
from stage.render.picture import Picture
from stage.rig.rig import Material
from stage.show.camera import Camera, frame_points
from stage.show.view import View
from tests.render.props import box, figure, rig, settings

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="hides Linux's display and drivers")


def run(offscreen, **environment):
    script = f"""
from stage.base.errors import StageError
from stage.render.picture import Picture
from stage.show.view import View
from tests.render.props import *
try:
    with Picture(settings(size=(64, 48)), offscreen={offscreen}) as picture:
        picture.draw(View((figure(rig(box())),)))
        print(picture.pixels().shape)
except StageError as error:
    print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", script],
        env={**os.environ, "DISPLAY": "", **environment},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_brightness_dims_everything_down_to_pure_black(shoot):
    shown = figure(rig(box(Material(emissive=(1, 1, 1)))))
    full = shoot(shown, slot_numbers=True)
    assert np.abs(shoot(shown, slot_numbers=True, brightness=0.5) - full / 2).max() <= 1.5
    assert not shoot(shown, slot_numbers=True, brightness=0).any()


@pytest.mark.parametrize(
    "position", [(0, 2, 4), (7, 2, -3), (-7, 2, -3), (0, 2, -10), (0, 6, 15), (0, 14, -3)]
)
def test_the_stage_is_a_warm_pool_in_the_dark_from_every_side(shoot, position):
    image = shoot(camera=Camera(position, (0, 0, -3), 40))
    assert image[120, 160, 0] > image[120, 160, 2] > 60
    assert image[:10].max() < 70


def test_gradients_are_dithered_so_that_they_show_no_bands(shoot):
    sky = shoot()[:60, 150:170, 2]
    assert np.ptp(sky.mean(axis=1)) > 4
    assert (np.ptp(sky, axis=1) > 0).mean() > 0.7


def test_pictures_follow_one_another_at_any_size():
    for width, height in (161, 97), (48, 200):
        with Picture(settings(size=(width, height)), offscreen=True) as picture:
            picture.draw(View((figure(rig(box())),)))
            assert picture.pixels().shape == (height, width, 3)
            assert picture.pixels().max() > 200
            assert picture.quality == ("low" if is_software(picture.renderer) else "high")
            assert (picture.closed, picture.pressed()) == (False, [])
        assert picture.closed
        picture.draw(View(()))
        picture.close()
        with pytest.raises(StageError, match="closed"):
            picture.pixels()


@pytest.mark.parametrize("spread", [(6, 1, 1), (0.5, 3, 0.5), (1, 1, 8)])
def test_framed_points_are_all_in_the_picture_and_fill_it(shoot, spread):
    points = np.random.default_rng(1).random((6, 3)) * spread + (-2, 0.2, -6)
    camera = frame_points(points, 4 / 3)
    red = Material(color=(1, 0, 0, 1), unlit=True)
    offsets = []
    for point in points:
        image = shoot(figure(rig(box(red, point, (0.04,) * 3)), (0, 0, 0)), camera=camera)
        offsets.append(np.argwhere(image[..., 0] - image[..., 1] > 200).mean(axis=0) / (120, 160) - 1)
    assert 0.85 < np.abs(offsets).max() < 0.96


@pytest.mark.parametrize("points", [np.zeros((0, 3)), np.full((2, 3), np.nan), np.array([(0, 1, -3)])])
def test_no_points_or_one_point_still_give_a_camera_in_the_house(points):
    camera = frame_points(points, 16 / 9)
    assert camera.position[2] > camera.target[2] + 0.5


@pytest.mark.parametrize(
    "values", [((0, 1, 0), (0, 1, 0), 30), ((0, 1, np.nan), (0, 1, 0), 30), ((0, 1, 5), (0, 1, 0), 180)]
)
def test_an_impossible_camera_is_refused(values):
    with pytest.raises(InputError, match="camera"):
        Camera(*values)


@linux_only
def test_offscreen_needs_no_display_and_prints_nothing():
    assert run(offscreen=True) == "(48, 64, 3)\n"


@linux_only
def test_a_window_with_no_display_is_refused_with_the_way_out():
    assert "--headless" in run(offscreen=False)


@linux_only
def test_no_driver_is_refused_with_what_to_install(tmp_path):
    # Panda3D takes an empty DISPLAY for :0, where there may be a server.
    said = run(offscreen=True, DISPLAY="none", __EGL_VENDOR_LIBRARY_DIRS=str(tmp_path))
    assert "apt-get install libegl1" in said


@pytest.mark.parametrize(("shader", "outcome"), [("contact", "will look wrong"), ("skeleton", "cannot run")])
def test_a_shader_that_the_driver_refuses_is_named(monkeypatch, caplog, shader, outcome):
    broken = core.Shader.make(core.Shader.SL_GLSL, f"#version 150\n{shader}", "#version 150\nvoid main() {}")
    sound = gpu.shader
    monkeypatch.setattr(gpu, "shader", lambda name, *more: broken if name == shader else sound(name, *more))
    try:
        with Picture(settings(size=(64, 48)), offscreen=True) as picture:
            picture.draw(View((figure(rig(box())),)))
        said = caplog.text
    except StageError as error:
        said = str(error)
    assert outcome in said and "GLSL" in said


def test_a_warning_is_not_swallowed_with_the_drivers_chatter(capfd):
    with (
        open(2, "w", closefd=False) as console,
        contextlib.redirect_stderr(console),
        warnings_on_console(),
        context._stderr_to_log(),
    ):
        os.write(2, b"chatter")
        LOG.warning("no projector")
        time.sleep(0.1)  # time for the console's thread to go wrong, if it can
    assert capfd.readouterr().err.partition(" ")[2] == "no projector\n"
