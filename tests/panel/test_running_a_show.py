"""A show run from the real panel. Each scene is one plain colour, which tells what cue has acted."""

import re
import time
from contextlib import closing

import pytest

from stage.panel.kit.box import around
from stage.panel.kit.palette import ALARM, AMBER, CONTROL, DEEP_BLUE, DEEP_GREEN, RED, TEXT, WHITE
from stage.panel.operator.layout import CUES, SETTINGS
from tests.panel.booth import PANEL, PICTURE, show, until, write_standing
from tests.support.commands import stage
from tests.support.remote import Desk

COLOURS = {"white": (1, 1, 1), "red": (1, 0, 0), "lime": (0, 1, 0), "blue": (0, 0, 1), "yellow": (1, 1, 0)}
SHOW = (
    """# The director's own words.
role = [{ name = "Puck", avatar = "fox" }]

[settings.cues]
go_guard = 600  # for a heavy hand
panic = 0.1
"""
    + "".join(f'[[scene]]\nname = "{name}"\nfloor = false\nbackdrop.color = "{name}"\n' for name in COLOURS)
    + '[[cue]]\nnumber = "1"\nscene = "red"\nnote = "On the bell."\n'
    + '[[cue]]\nnumber = "2"\nscene = "lime"\n'
    + '[[cue]]\nnumber = "3"\nscene = "blue"\n'
    + '[[cue]]\nnumber = "4"\nscene = "red"\npre_wait = 600\n'
    + '[[cue]]\nnumber = "5"\nscene = "yellow"\n'
    + "gesture = { zone = { across = [0.05, 2], depth = [1, 4] }, hold = 0.1 }\n"
    + "".join(f'[[cue]]\nnumber = "{number}"\n' for number in range(6, 501))
)


@pytest.fixture
def booth(screen, tmp_path):
    source = write_standing(tmp_path / "standing", [(0.0, 3.0)], sway=0.2)
    (tmp_path / "show.toml").write_text(SHOW)
    arguments = ("run", "show.toml", "--source", source, "--loop", "--size", "160x90", "--quality", "low")
    with show(tmp_path, *arguments, "--osc-port", 0, XDG_DATA_HOME=str(tmp_path / "state")) as booth:
        booth.arrange()
        booth.sees(booth.layout_of(True, CUES).deck.go, DEEP_GREEN, 5000)
        scene_is(booth, "white")
        yield booth
        assert "Traceback" not in booth.console()


def scene_is(booth, name):
    colour = COLOURS.get(name, (0, 0, 0))
    until(lambda: tuple(booth.picture()[4, 4] > 127) == colour, f"the picture was {name}")


def fired(booth):
    return re.findall(r"Cue (\d+)", booth.log())


def lift_the_guard(booth):
    """It is so long that any second GO is too soon, however slow the machine. From here on, none is."""
    with closing(Desk(re.search(r"Listening for OSC on (\S+)", booth.log())[1])) as desk:
        desk.send("/set/cues.go_guard", 0)
    booth.logged("Set cues.go_guard to 0")


def stands_by(booth, line):
    booth.sees(line, DEEP_BLUE, 5000)


def test_the_cues_are_run_by_mouse_and_keys(booth):
    layout = booth.layout_of(True, CUES)
    deck, (lines, bar) = layout.deck, layout.cue_lines()
    booth.sees(layout.rows[0].role, TEXT, within=60)
    booth.sees(deck.note, TEXT, within=60)

    booth.click(deck.arm)
    booth.point(deck.go.centre[0], deck.go.bottom - 20)  # on the words that name its key
    booth.xdotool("click", "--repeat", 2, "--delay", 50, 1)
    booth.sees(deck.news, RED)
    scene_is(booth, "red")
    booth.logged("too soon")
    assert fired(booth) == ["1"] and booth.log().count("too soon") == 1

    lift_the_guard(booth)
    booth.xdotool("keydown", "space", "sleep", 1, "keyup", "space")  # long enough for it to repeat
    scene_is(booth, "lime")
    booth.drop(layout.jump, 3, 1)
    booth.keys(PANEL, "Escape", "Down")  # closes the menu, and no more
    stands_by(booth, lines[3])
    assert fired(booth) == ["1", "2"] and booth.log().count("too soon") == 1 and "Panic" not in booth.log()

    booth.drop(layout.jump, 3, 1)
    booth.click(lines[7]._replace(width=60))  # misses the menu, and only closes it
    booth.drop(layout.jump, 3, 1)
    booth.keys(PANEL, "Up", "Down", "Return")  # round to its first choice, and the playhead stays
    scene_is(booth, "blue")  # as cue 3 would have left it
    assert '"standby"' not in booth.log() and booth.log().count("move_playhead") == 1
    booth.click(deck.go)
    booth.sees(lines[3], AMBER, 500)
    booth.click(deck.pause)
    booth.sees(deck.pause, AMBER)
    booth.click(deck.pause)
    until(lambda: not booth.count(deck.pause, AMBER), "the show was resumed")
    booth.click(deck.stop)
    until(lambda: 0 < booth.count(lines[3], AMBER) < 200, "the wait's bar gave way to the words 'not run'")

    stands_by(booth, lines[4])
    time.sleep(2.2)  # in which the performer enters the zone
    assert fired(booth) == ["1", "2"]
    booth.click(deck.arm)
    scene_is(booth, "yellow")

    booth.keys(PANEL, "Escape")
    scene_is(booth, "black")
    booth.sees(layout.blackout, ALARM, 5000)
    booth.point(*lines[5].centre)
    booth.xdotool("click", 4)
    stands_by(booth, lines[5])  # the wheel has brought back the top of the list
    booth.click(lines[1])
    stands_by(booth, lines[1])
    assert fired(booth) == ["1", "2", "5"]
    booth.click(deck.go)
    scene_is(booth, "lime")
    booth.click(deck.panic)
    scene_is(booth, "black")

    booth.click(around((bar.centre[0], bar.bottom - 4), 2, 2))
    until(lambda: not booth.count(layout.cues, DEEP_BLUE, 1), "the list scrolled to its end")
    booth.click(lines[-1])
    stands_by(booth, lines[-1])
    booth.keys(PANEL, "space")
    booth.logged("Cue 500")
    until(lambda: not booth.count(deck.go, DEEP_GREEN), "GO went out")
    booth.choose(layout.jump, 3, 2)
    scene_is(booth, "white")
    stands_by(booth, lines[0])


def test_saving_reloading_and_recording(booth):
    layout, file, takes = booth.layout_of(True, SETTINGS), booth.folder / "show.toml", booth.folder / "takes"
    booth.click(layout.panes[SETTINGS])
    field = layout.setting(1, 5)[1]._replace(width=60)
    booth.sees(field, CONTROL, 1000, within=1)
    booth.click(field)
    booth.keys(PANEL, "space", "r", "Escape")
    booth.type_in(field, "7")
    booth.sees(layout.save, AMBER)
    assert not (fired(booth) or "Panic" in booth.log() or takes.exists()), "typed keys are only letters"
    booth.click(layout.save)
    until(lambda: not booth.count(layout.save, AMBER) and "Saved" in booth.log(), "the mark went")
    saved = file.read_text()
    assert "average_frames = 7" in saved
    assert "# The director's own words." in saved and "# for a heavy hand" in saved

    file.write_text(saved.replace("pre_wait", "pre_wiat").replace('scene = "lime"', 'scene = "lmie"'))
    booth.click(layout.reload)
    booth.sees(layout.log._replace(height=2), RED, 300)
    booth.sees(layout.log.rows(68, 18, None)[1], TEXT, 50)  # the second fault has a line of its own
    booth.click(layout.deck.go)
    scene_is(booth, "red")

    strip = layout.strip
    booth.choose(strip.countdown, 5, 4)
    booth.click(strip.record)
    booth.sees(layout.right, WHITE, 20000)
    assert not takes.exists(), "a running countdown records nothing"
    booth.keys(PANEL, "r")
    booth.sees(field, CONTROL, 1000, within=1)
    assert not takes.exists(), "nor does a cancelled one"
    takes.write_text("a file where the folder should be")
    booth.choose(strip.countdown, 5, 1)
    booth.click(strip.record)
    booth.logged('"on":true,"countdown":3.0}')
    booth.sees(layout.advice, AMBER, 15000)
    booth.sees(strip.clock, RED)
    takes.unlink()
    until(lambda: not booth.count(layout.advice, AMBER), "the warning went")
    booth.keys(PICTURE, "r")
    booth.logged("Saved takes")
    until(lambda: not booth.count(strip.clock, RED), "the lamp went out")
    (take,) = takes.iterdir()
    assert stage("info", take, "--json").json()["bodies"][0]["frames"] > 0

    file.write_text(saved.replace('color = "red"', 'color = "blue"'))
    booth.click(layout.reload)
    scene_is(booth, "blue")
    until(lambda: not booth.count(layout.log._replace(height=2), RED), "the report went")
