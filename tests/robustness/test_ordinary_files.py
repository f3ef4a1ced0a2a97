"""Files give the same result however people save them, and otherwise the cause is named."""

import json
import re
import shutil
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pytest

from stage import InputError
from stage.base.bundled import AVATARS
from stage.coach.marks import read_marks
from stage.formats.keypoints.chain_file import read_chain
from stage.formats.recordings import read_recording
from stage.motion.joints import Joint
from stage.rig.loading import load_rig
from stage.rig.portable import MODEL, portable_files
from stage.show.file.loading import load_show
from stage.show.file.saving import save_changes
from tests.support import capture, layouts
from tests.support.box_figure import box_figure
from tests.support.commands import stage

JOINTS = layouts.positions(40)
HEADER = ",".join(["Id", "Time", *(f"{joint.name}_{axis}" for joint in Joint for axis in "XYZ")])
TABLE = "\n".join([HEADER, *layouts.table(JOINTS * 1000, [7] * 40, layouts.milliseconds(range(40)))])
NUMBER = r"-?\d[\d.]*"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text):
    Path("saved").write_text(text, "utf-8")
    return read_recording(Path("saved"))


def assert_alike(one, other):
    assert one.notes == other.notes
    np.testing.assert_allclose(one.times, other.times)
    np.testing.assert_allclose(one.tracks[0].positions, other.tracks[0].positions, atol=1e-6)


def grouped(separator, thousands, decimal):
    def number(match):
        digits = f"{float(match[0]):,.2f}" if "." in match[0] else f"{int(match[0]):,}"
        return f'"{digits}"'.translate({ord(","): thousands, ord("."): decimal})

    return re.sub(NUMBER, number, TABLE.replace(",", separator))


@pytest.mark.parametrize(
    "text",
    [
        grouped(",", ",", "."),
        grouped(";", ".", ",").replace('"', ""),
        grouped(";", "\xa0", ","),
        grouped("\t", "'", "."),
        "".join(f'"{line}"\n' for line in TABLE.split()),
        TABLE.replace("\n", ";;\n"),
    ],
    ids=["1,234.5", "1.234,5", "1 234,5", "1'234.5", "rows in quotes", "rows in one cell"],
)
def test_a_table_from_a_spreadsheet(text):
    assert_alike(read(text), read(TABLE))


def test_three_decimals_are_not_taken_for_thousands():
    table = "\n".join(layouts.table(JOINTS.round(3), np.arange(40) / 25))
    assert_alike(read("Take 1, 200 ms\n" + table.replace(",", ";").replace(".", ",")), read(table))


def test_numbers_that_were_ruined_are_explained():
    with pytest.raises(InputError, match="commas both between its numbers and inside them"):
        read(TABLE.replace(".", ","))
    rows = layouts.table(np.where(JOINTS > 1, JOINTS * 100, JOINTS), [7] * 40, range(40))
    assert "thousands marks" in read("\n".join([HEADER, *rows])).notes[0]


@pytest.mark.parametrize(
    "command",
    [
        "validate torn.csv",
        "export torn.csv -o out.glb",
        "clean torn.csv -o out.take",
        "render torn.csv -o out.png --size 64x36 --quality low",
        "run --source torn.csv --headless --fast --size 64x36",
        "coach torn.csv --reference torn.csv",
    ],
)
def test_every_command_tells_of_a_repair_once(command):
    rows = layouts.table(layouts.positions(40), [7] * 40, layouts.milliseconds(range(40)))
    Path("torn.csv").write_text("\n".join([HEADER, *rows])[:-200])
    assert stage(*command.split()).out.count("left out the torn last row") == 1


def test_ids_that_a_script_held_as_floats_merge_nobody():
    ids = [int(float(72057594037928800 + step)) for step in (1, 7, 15)]
    rows = [
        row
        for place, body in enumerate(ids)
        for row in layouts.table(layouts.positions(9, place), [body] * 9, layouts.milliseconds(range(9)))
    ]
    with pytest.raises(InputError, match="several people share the tracking id 72057594037928800"):
        read("\n".join([HEADER, *rows]))


@pytest.mark.parametrize(
    ("text", "saved"),
    [
        (json.dumps([layouts.kinectron_body(joints) for joints in JOINTS[:3]]), lambda text: text.title()),
        (
            "\n".join(layouts.ntu([{layouts.ID: joints} for joints in JOINTS[:3]])),
            lambda text: "Take 3;;\n\n" + text.replace(" ", ";").replace(".", ",").replace("\n", ";;\n"),
        ),
        (capture.bvh(capture.motion(4)), lambda text: text.replace(" 0.", " .").replace(".", ",")),
    ],
    ids=["Kinectron", "NTU", "BVH"],
)
def test_other_recordings(text, saved):
    assert_alike(read(saved(text).replace("True", "true")), read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_model_that_was_edited_as_text(encoding):
    box_figure().save(Path("figure.glb"))
    files = portable_files(load_rig("figure.glb").document)
    for name, content in files.items():
        Path(name).write_bytes(content)
    text = re.sub(r'("mesh": \d+)', r"\1.0", files[MODEL].decode()).replace('"head"', '"Tête"')
    Path(MODEL).write_text(text, encoding)
    Path("MODEL.Bones.toml").write_text(normalize("NFD", 'Head = "TÊTE"'), "utf-16")
    rig = load_rig(MODEL)
    assert rig.document.tree["nodes"][rig.bones["head"]]["name"] == "Tête"


@pytest.mark.parametrize("written", [r'"tôt\fox.glb"', r'".\TÔT\Fox.glb"', r'"t\u00f4t\\fox.glb"'])
def test_a_windows_path_in_double_quotes_is_loaded_and_saved(written):
    (folder := Path(normalize("NFD", "Tôt"))).mkdir()
    shutil.copy(AVATARS / "fox.glb", folder)
    (path := Path("show.toml")).write_text(f'[[role]]\nname = "Puck"\navatar = {written}\n', "utf-8")
    save_changes(path, {"gate.blend": 0.5}, {}, [])
    (source,) = load_show(path).rigs
    assert Path(source).samefile(folder / "fox.glb")


def test_a_guessed_code_page_is_told_and_saving_does_not_make_it_final():
    (path := Path("guessed.toml")).write_bytes(typed := '\r\ntitle = "Győző"\r\n'.encode("cp1250"))
    assert re.match("guessed.toml:2: note: .* save the file as UTF-8", stage("check", path).err)
    save_changes(path, {"gate.blend": 0.5}, {}, [])
    assert path.read_bytes().startswith(typed) and b"blend" in path.read_bytes()


@pytest.mark.parametrize(
    ("text", "cause", "code"),
    [
        ("", "is empty", 0),
        ("# Act 1\n", "is empty", 0),
        ("cue = [{ number = 1, fade = 2,5 }]", "a decimal has a point", 2),
        ("format = 1,0", "a decimal has a point", 2),
        ("title = “A”", "double quotation mark", 2),
        ('title =\xa0"A"', "no-break space", 2),
    ],
)
def test_a_show_that_only_looks_right(text, cause, code):
    Path("show.toml").write_text(text, "utf-8")
    result = stage("check", "show.toml", code=code)
    assert cause in result.out + result.err


def test_marks_and_chains_in_another_letter_case():
    Path("Takes").mkdir()
    Path("Takes/Zoë.take").touch()
    Path("marks.csv").write_text("TAKE;overall\ntakes\\ZOË.TAKE;7,5\n", "utf-8")
    assert read_marks(Path("marks.csv"), {}).takes[0].samefile("Takes/Zoë.take")
    Path("chain.toml").write_text('[[Segment]]\nFrom = "A"\nTO = "b"')
    assert read_chain(Path("chain.toml")).points == ["A", "b"]
