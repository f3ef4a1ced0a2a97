"""Checking, saving and reloading a show."""

import shutil

import pytest
from PIL import Image

from stage.base.bundled import AVATARS
from stage.show import commands as do
from stage.show.file.loading import load_show
from tests.support.commands import stage
from tests.support.shows import finish, playing, write_show

FAULTY = '''\
[settings.gate]
fade_inn = 2                      # did you mean gate.fade_in
[[role]]
name = "Puck"
avatar = "foxx"                   # Did you mean fox
[[role]]
name = "puck"                     # an earlier role has the name
avatar = 'models\\Titanya.glb'    # no file models\\Titanya.glb; did you mean 'Titania.glb'
[[scene]]
name = "Wood"
backdrop = { color = "bleu" }     # a colour is a name
[[scene.camera]]                  # position and target must differ
name = "Wide"
position = [0, 1, 2]
target = [0, 1, 2]
[[scene.scenery]]
model = "show.toml"               # not a glTF
[[cue]]
number = "1"
note = """
fade = 3
[[cue]]
"""
fade = -1                         # fade cannot be -1
camera = "Wid"                    # did you mean 'Wide'
  [[cue.role]]
  name = "Puk"                    # there is no role 'Puk'; did you mean 'Puck'
  move = [1, 2]                   # too few numbers
  left_hand = "lamp"              # there is no prop 'lamp'
[[cue]]
number = 1                        # an earlier cue has the number
pre-wait = 2                      # did you mean 'pre_wait'
post_wait = 2                     # does nothing without
gesture = { pose = "hand up" }    # 'hands_up'
[[cue.play]]                      # has no avatar
take = "nowhere.take"             # there is no file nowhere.take
[[cue]]                           # has no number
scene = "Court"                   # there is no scene 'Court'; there is Wood
'''


def test_check_finds_every_fault_in_one_run_each_at_its_line(tmp_path):
    (tmp_path / "models").mkdir()
    (tmp_path / "models/Titania.glb").touch()
    (path := tmp_path / "show.toml").write_text(FAULTY)
    result = stage("check", path, "--json", code=2)
    found = {fault["line"]: fault["message"] for fault in result.json()["faults"]}
    expected = {
        number: line.partition("# ")[2] for number, line in enumerate(FAULTY.splitlines(), 1) if "# " in line
    }
    assert found.keys() == expected.keys() and len(result.json()["faults"]) == len(expected)
    for line, words in expected.items():
        assert words in found[line]
    assert f"{path}:5: " in result.err and stage("run", path, "--source", "demo", code=2).err == result.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('title = "x"\n[[role]]\nname = "either\\or"', ":3: is not valid TOML"),
        ("format = 2\nwhatever = 1", ":1: is a show of format 2"),
        ('[cue]\nnumber = "1"', "double brackets: [[cue]]"),
        ('cue = [{ number = "act 1" }]', "no spaces"),
        ("cue = [3]", "cue cannot be 3"),
        ('cue = [{ number = "1" }, 3]', "cue cannot be 3"),
        ("sensor = 3", "sensor cannot be 3"),
        ('[[role]]\nname = "x"\navatar = "fox"\n' * 7, "6 at the most"),
        ('[[scene]]\nname = "x"\nbackdrop = { video = "show.toml" }', "is not a video"),
        ('[[scene]]\nname = "x"\nbackdrop = { image = "show.toml" }', "is not a PNG"),
        ('title = "x\n[[role]]\n', "a closing quote may be missing"),
        ("a = " + "[" * 5000, "is not valid TOML"),
    ],
)
def test_a_malformed_show_is_refused_in_words(tmp_path, text, message):
    (path := tmp_path / "show.toml").write_text(text)
    assert message in stage("check", path, code=2).err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_show_from_windows_loads(tmp_path, encoding):
    (tmp_path / "Décor et scènes").mkdir()
    Image.new("RGB", (4, 2), "red").save(tmp_path / "Décor et scènes/Forêt.PNG")
    text = "[[Scene]]\nName = 'Forêt d'\nBackdrop = { Image = 'décor et scènes\\forêt.png' }\n"
    text += "[[cue]]\nnumber = 1.5\nnote = 'Après la réplique de Thésée'\nscene = 'FORÊT D'\n"
    (path := tmp_path / "show.toml").write_text(text, encoding, newline="\r\n")
    show = load_show(path)
    assert show.settings[0].backdrop.image.pixels[0, 0].tolist() == [255, 0, 0, 255]
    assert (show.tables.cue[0].number, show.tables.cue[0].note) == ("1.5", "Après la réplique de Thésée")
    assert "1 scene, 0 props, 1 cue" in stage("check", path).out


def test_saving_keeps_comments_and_edits_made_meanwhile(tmp_path):
    text = "# Our show\n[settings.gate]\nfade_in = 1  # slow, for the ghost\n"
    path = write_show(tmp_path, text, '[[role]]  # the lead\nname = "Puck"\navatar = "fox"  # for now\n')
    shutil.copy(AVATARS / "pierrot.glb", tmp_path / "mine.glb")
    with playing(path) as engine:
        engine.company.wardrobe.load(str(tmp_path / "mine.glb"))
        engine.apply(do.SetAvatar(slot=1, avatar="mine"))
        engine.apply(do.SetAvatar(slot=3, avatar="dancer"))
        engine.apply(do.Set(key="gate.fade_in", value=2))
        engine.apply(do.Set(key="area.across", value=[-1, 1]))
        path.write_text(path.read_text() + '\n[[cue]]\nnumber = "1"  # added in the interval\n')
        finish(engine, do.SaveShow())
        assert not engine.overrides.settings and not engine.overrides.avatars
    saved = load_show(path)
    assert saved.changes == {"gate.fade_in": 2, "area.across": [-1, 1]}
    assert [role.avatar for role in saved.tables.role] == ["mine.glb", "automaton", "dancer"]
    comments = ["# Our show", "# slow, for the ghost", "# the lead", "# for now", "# added in the interval"]
    assert all(comment in path.read_text() for comment in comments)


def test_a_reload_keeps_the_place_and_one_that_fails_keeps_the_show(tmp_path, caplog):
    cues = (
        'cue = [{ number = "1", role = [{ name = "Puck", scale = 2 }] }, { number = "2" }, { number = "3" }]'
    )
    with playing(path := write_show(tmp_path, cues + "\nsettings.gate.fade_in = 3")) as engine:
        engine.apply(do.Go())
        engine.apply(do.Set(key="smoothing.filter", value="holt"))
        write_show(tmp_path, cues.replace("Puck", "Puk"))
        finish(engine, do.ReloadShow())
        assert f"runs on as it was: {path}:1: there is no role" in caplog.text
        assert engine.view().figures[0].scale == 2

        write_show(tmp_path, cues.replace("= 2", "= 3").replace('"2"', '"1.5"') + "\nsettings.gate.blend = 1")
        finish(engine, do.ReloadShow())
        assert engine.view().figures[0].scale == 3 and engine.director.state().standby == "1.5"
        gate = engine.settings.gate
        assert (gate.fade_in, gate.blend, engine.settings.smoothing.filter) == (0.3, 1, "holt")
        assert engine.director.fired == ["1"] and engine.mapper.controllers[0].opacity == 1
