"""The real panel, clicked, beside the real picture. Three people stand in a row; a fourth is in the wings."""

import shutil
import signal

import numpy as np
import pytest

from stage.base.bundled import AVATARS, avatar_names
from stage.panel.kit import browser
from stage.panel.kit.box import around
from stage.panel.kit.palette import ALARM, BLUE, CONTROL, DEEP_BLUE, GREEN, MENU, ORANGE, QUIET, RED, TEXT
from stage.panel.operator.chart import Chart
from stage.panel.skeleton_views import GOLD
from tests.panel.booth import PANEL, PICTURE, show, until, write_standing

PLACES = ((-1.2, 3.0), (0.0, 3.0), (1.2, 3.0), (0.3, 4.3))
AREA = (-5.0, 5.0, 0.0, 3.8)
SMALL = ("--size", "320x180", "--quality", "low")
AVATAR_COUNT = len(avatar_names())
LEFT, MIDDLE, RIGHT = range(3)


@pytest.fixture
def booth(screen, tmp_path):
    source = write_standing(tmp_path / "standing", PLACES)
    with show(tmp_path, "run", "--source", source, "--loop", *SMALL, "--set", "area.depth=[0,3.8]") as booth:
        booth.arrange()
        booth.sees(booth.layout.rows[2].state, GREEN)
        booth.opening = at_rest(booth)
        yield booth
        assert "Traceback" not in booth.console()


def changed(first, second):
    """Which of the three performers' parts of the picture differ, above the shadows on the floor."""
    different = abs(first - second)[:115].max(-1) > 40
    return {part for part, pixels in enumerate(np.split(different, [125, 200], axis=1)) if pixels.sum() > 25}


def at_rest(booth, condition=lambda picture: True, what="the picture came to rest"):
    seen = []

    def resting():
        seen.append(booth.picture())
        return len(seen) > 3 and abs(seen[-1] - seen[-4]).max() < 8 and seen[-1].any() and condition(seen[-1])

    until(resting, what)
    return seen[-1]


def differs_in(booth, *parts):
    """Wait until just these parts are not as they were at the opening."""
    what = f"the picture had changed in parts {parts} alone"
    return at_rest(booth, lambda picture: changed(picture, booth.opening) == set(parts), what)


def goes_black(booth):
    until(lambda: not booth.picture().any(), "the picture went black")
    booth.sees(booth.layout.blackout, ALARM, 5000)


def test_the_rows_change_the_picture(booth):
    layout = booth.layout
    first, second, third, fourth, *_ = layout.rows
    booth.sees(fourth.state, RED)
    booth.sees(layout.verdict, GREEN)
    booth.sees(layout.views, GOLD)

    booth.point(*first.pin.centre)
    booth.sees(around((first.pin.right + 100, first.pin.bottom + 20), 100, 10), MENU, 400, within=1)  # a tip

    booth.click(first.model)
    bare = differs_in(booth, LEFT)
    booth.click(first.skeleton)
    at_rest(booth, lambda picture: changed(picture, bare) == {LEFT}, "a skeleton appeared")
    booth.sees(first.skeleton, DEEP_BLUE, 500)
    booth.click(first.skeleton)
    booth.click(first.model)
    differs_in(booth)

    line = booth.drop(second.avatar, AVATAR_COUNT, AVATAR_COUNT - 1)
    booth.keys(PICTURE, "s")  # news that changes every row leaves the open list as it is
    booth.sees(fourth.skeleton, DEEP_BLUE, 500)
    booth.keys(PICTURE, "s")
    booth.click(line)  # with a pointer that has not moved since the other window had the keyboard
    differs_in(booth, MIDDLE)
    booth.choose(second.avatar, AVATAR_COUNT, 1)
    differs_in(booth)

    booth.choose(first.swap, 6, 2)
    differs_in(booth, LEFT, RIGHT)
    booth.choose(third.swap, 6, 1)
    differs_in(booth)

    booth.click(third.ignore)
    differs_in(booth, RIGHT)
    booth.sees(third.state, RED)
    ignored = layout.waiting[1]
    booth.sees(ignored.ignore, CONTROL, 500, within=1)
    booth.click(ignored.ignore)
    differs_in(booth)

    booth.sees(third.state, GREEN)
    booth.click(third.ignore)
    empty = differs_in(booth, RIGHT)
    booth.sees(ignored.pin, CONTROL, 500, within=1)
    booth.choose(ignored.pin, 7, 4)
    at_rest(booth, lambda now: changed(now, empty) == changed(now, booth.opening) == {RIGHT}, "4 came on")
    booth.sees(fourth.pin, DEEP_BLUE, 500)
    booth.click(fourth.pin)
    booth.logged("Slot 4: no longer pinned")
    booth.click(first.pin)
    booth.sees(first.pin, DEEP_BLUE, 500)


def test_settings_the_area_and_new_models(booth):
    layout = booth.layout
    chart = Chart(layout.plan)
    booth.sees(around(chart.point(*PLACES[3]), 20, 20), QUIET, 100)
    booth.sees(layout.waiting[0].reason, TEXT, 10)

    booth.choose(layout.setting(0, 5)[1], 5, 2)
    booth.logged("Set smoothing.filter to holt")
    booth.type_in(layout.setting(1, 5)[1]._replace(width=60), "0")
    booth.logged("smoothing.average_frames cannot be 0")

    mirror = layout.setting(2, 5)[1]._replace(width=60)
    booth.click(mirror)
    at_rest(booth, lambda now: changed(now, booth.opening) >= {LEFT, RIGHT}, "the avatars changed sides")
    booth.sees(mirror, DEEP_BLUE, 500)
    booth.point(*chart.handles(AREA)[0])
    booth.xdotool("mousedown", 1)
    booth.point(*chart.point(-0.6, 2))
    booth.sees(around(chart.point(-0.6, 1.9), 8, 8), BLUE)
    booth.xdotool("mouseup", 1)
    booth.logged("Set area.across to [-0.6, 5.0]")
    booth.sees(layout.rows[0].state, ORANGE)  # the area and the plan are of the real stage, not the mirror's
    booth.sees(around(chart.point(*PLACES[0]), 20, 20), ORANGE, 100)
    booth.type_in(layout.area[0], "-4,5")
    booth.logged("Set area.across to [-4.5, 5.0]")
    booth.click(mirror)
    differs_in(booth)

    booth.click(layout.tabs["Add a model"])
    path, _, browse, news = layout.adding()
    booth.sees(browse, CONTROL, 1500, within=1)
    shutil.copy(AVATARS / f"{avatar_names()[-1]}.glb", booth.folder / "a.glb")
    booth.click(booth.drop(browse, 5, 2, browser.WIDTH))  # heading, up, a.glb and two folders
    booth.sees(news, GREEN)
    booth.choose(layout.rows[0].avatar, AVATAR_COUNT + 1, AVATAR_COUNT)
    dressed = differs_in(booth, LEFT)

    (booth.folder / "bm.glb").write_bytes(b"not a model")
    booth.type_in(path, "bm.glb")
    booth.sees(news, RED)
    booth.sees(layout.log, RED)
    (booth.folder / "a.glb").write_bytes(b"spoilt while on stage")
    booth.type_in(path, '"a.glb"')
    booth.logged("a.glb: ")
    assert not changed(at_rest(booth), dressed)
    assert "Blackout" not in booth.log(), "a typed B is only a letter"


def test_blackout_hiding_and_crashes(booth):
    layout = booth.layout
    booth.drop(layout.rows[0].avatar, AVATAR_COUNT, 0)
    booth.click(layout.blackout)  # one click, though a list is open
    goes_black(booth)
    booth.keys(PANEL, "b")
    differs_in(booth)

    booth.click(layout.rows[1].model)
    booth.click(layout.rows[2].number)
    booth.xdotool("windowsize", booth.window(PANEL), 1100, 640, "windowmove", booth.window(PANEL), 40, 300)
    booth.sees(booth.layout.rows[2].number, DEEP_BLUE, 300)
    without = differs_in(booth, MIDDLE)
    booth.keys(PICTURE, "b")
    goes_black(booth)

    victim = booth.panel_process()
    victim.kill()
    booth.keys(PICTURE, "b")
    differs_in(booth, MIDDLE)
    booth.keys(PICTURE, "b")
    booth.logged("The panel ended with code -9, and was started again")
    assert booth.panel_process() != victim
    assert booth.geometry(PANEL) == (40, 300, 1100, 640)
    assert booth.xdotool("getwindowfocus").strip() == booth.window(PICTURE)
    goes_black(booth)
    rows = booth.layout.rows
    booth.sees(rows[2].number, DEEP_BLUE, 300)
    assert booth.count(rows[0].model, DEEP_BLUE) > 300 > booth.count(rows[1].model, DEEP_BLUE)
    booth.click(booth.layout.blackout)

    for window in (PANEL, PICTURE):
        booth.keys(window, "m")
        booth.panel_ended()
        until(lambda: not booth.find(PANEL), "its window went")
        # The audience's picture is the same with the panel and without it.
        at_rest(booth, lambda picture: abs(picture - without).max() < 24)
        booth.keys(PICTURE, "m")
        booth.sees(booth.layout.rows[0].state, GREEN)
    assert booth.geometry(PANEL) == (40, 300, 1100, 640)
    assert booth.console().count("The panel") == 1

    booth.process.send_signal(signal.SIGSTOP)
    try:
        booth.sees(booth.layout.source, RED)
        assert booth.count(booth.layout.window, GREEN) == 0
    finally:
        booth.process.send_signal(signal.SIGCONT)
    booth.sees(booth.layout.rows[0].state, GREEN)

    panel = booth.panel_process()
    booth.process.terminate()
    assert booth.process.wait(60) == 0
    assert not panel.is_running()


def test_a_full_screen_show_on_the_only_display_is_not_covered_until_asked(screen, tmp_path):
    source = write_standing(tmp_path / "standing", PLACES[:1])
    arguments = ("run", "--source", source, "--loop", "--fullscreen", "--quality", "low")
    with show(tmp_path, *arguments, size="1024x576") as booth:
        until(lambda: "M shows it" in booth.console(), "the console said how to get the panel")
        booth.panel_ended()
        assert not booth.find(PANEL)
        booth.keys(PICTURE, "m")
        booth.sees(booth.layout.rows[0].state, GREEN)
        x, y, width, height = booth.geometry(PANEL)
        assert x >= 0 and y >= 0 and x + width <= 1024 and y + height <= 576


def test_f11_on_the_only_display_uncovers_the_picture_until_it_is_pressed_again(screen, tmp_path):
    source = write_standing(tmp_path / "standing", PLACES[:1])
    with show(tmp_path, "run", "--source", source, "--loop", "--size", "320x180", size="1024x576") as booth:
        booth.window(PANEL)
        booth.keys(PICTURE, "F11")
        until(lambda: not booth.find(PANEL), "the panel made way")
        booth.keys(PICTURE, "F11")
        assert booth.window(PANEL)
