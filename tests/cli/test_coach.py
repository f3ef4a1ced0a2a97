import re
import tomllib
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from stage.coach.takes import open_references
from stage.formats.take.convert import write_take
from stage.motion.joints import OPPOSITE, Joint
from stage.motion.recording import Marks
from stage.motion.vectors import Z
from stage.sources.demo import phrases
from stage.sources.demo.notation import LEFT
from stage.sources.floor import floor_of
from stage.sources.manager import open_recording
from tests.support import layouts
from tests.support.commands import stage
from tests.support.playing import solo
from tests.support.rehearsing import elsewhere, joints_of, piece, recording, saved, slowed, swung, track


@pytest.fixture(scope="module")
def takes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("takes")
    (folder / "good").mkdir()
    for name, times in (("a", 1), ("b", 1.1), ("c", 0.9)):
        saved(folder / f"good/{name}.take", slowed(piece(), times))
    saved(folder / "bent.take", elsewhere(swung(piece(), Joint.ElbowLeft, 40, 1.2, 2.8)))
    return folder


@pytest.fixture(autouse=True)
def among_the_takes(takes, monkeypatch):
    monkeypatch.chdir(takes)


def test_every_way_to_name_references_gives_the_same():
    a, b, c = (f"good/{name}.take" for name in "abc")
    found = stage("coach", "bent.take", "--reference", a, b, c, "--json").json()
    assert found["notes"][0].startswith("left elbow") and 5 < found["score"] < 9
    assert found["principles"]["Stance"] > 9.9 and found["timing"]["score"] > 9.5
    for words in (
        ["bent.take", "--reference", c, "--reference", a, "--reference", b, a],
        ["bent.take", f"--reference={a}", b, c],
        ["bent.take", "--reference", "good/*.take"],
        ["--reference", "good", "bent.take"],
        ["--reference", a, b, c, "bent.take"],
    ):
        assert stage("coach", "--json", *words).json() == found


def test_a_folder_brings_neither_the_attempt_nor_what_is_no_recording(tmp_path):
    saved(tmp_path / "good.take", piece())
    attempt = saved(tmp_path / "mine.take", swung(piece(), Joint.ElbowLeft, 40))
    (tmp_path / "notes.txt").write_text("Bend the knees.")
    out = stage("coach", attempt, "--reference", tmp_path).out
    assert "1. left elbow 40° too bent" in out and re.search(r"Warning: passed over .*notes.txt", out)


def test_a_trimmed_recording_counts_once_as_its_take(tmp_path):
    (source := tmp_path / "wave.csv").write_text("\n".join(layouts.table(layouts.positions())))
    whole = open_recording(source)
    assert [one.name for one in open_references([str(tmp_path)])[0]] == [str(source)]
    take = tmp_path / "wave.take"
    write_take(take, replace(whole, marks=Marks(1, None)), source.name, floor_of(whole)[0])
    for names in ([tmp_path], [take, source]):
        movements, warnings = open_references(list(map(str, names)))
        assert [one.name for one in movements] == [str(take)]
        assert warnings[-1] == f"passed over {source} for {take}, which has its labels and marks"
        assert not any(warning.startswith(f"{source}: ") for warning in warnings)


def test_principles_that_notepad_saved_as_text_are_found(tmp_path):
    (saved_as := tmp_path / "p.toml.txt").write_text('[principles]\nArms = ["Elbows"]')
    words = "coach", "bent.take", "--reference", "good", "--principles", tmp_path / "p.toml"
    assert f"did you mean {saved_as}?" in stage(*words, code=2).err


def test_the_attempt_is_its_own_reference_only_if_there_is_no_other(takes):
    words = "coach", "bent.take", "--json", "--reference"
    found = stage(*words, "good/a.take", takes / "bent.take").json()
    assert found["score"] == stage(*words, "good/a.take").json()["score"] < 9
    assert found["warnings"] == ["bent.take is the attempt, so it was left out of the references"]
    assert stage(*words, "b*.take", "good/a.take").json() == found
    alone = stage(*words, "bent.take").json()
    assert alone["score"] == 10 and not alone["warnings"]


def test_mirror_is_suggested_where_it_would_help(tmp_path):
    still = np.repeat(piece()[:1], 60, 0)
    wave = np.concatenate(
        [swung(still[:1], Joint.ShoulderLeft, 90 + 80 * np.sin(k / 6), axis=Z) for k in range(60)]
    )
    left, right = saved(tmp_path / "l.take", wave), saved(tmp_path / "r.take", wave[:, OPPOSITE] * [-1, 1, 1])
    assert "try with --mirror" in stage("coach", right, "--reference", left).out
    assert "try without --mirror" in stage("coach", left, "--reference", left, "--mirror").out
    assert "--mirror" not in stage("coach", left, "--reference", "good/a.take").out


def test_keypoints_are_sent_to_stage_lift(tmp_path):
    for name in ("0.json", "1.json"):
        (tmp_path / name).write_text('{"version": 1.3, "people": []}')
    for attempt, reference in ((tmp_path, "good"), (tmp_path / "0.json", "good"), ("bent.take", tmp_path)):
        assert "`stage lift`" in stage("coach", attempt, "--reference", reference, code=2).err


def test_mirror_names_the_performers_own_side_and_turns_the_principles_round(tmp_path):
    reflection = swung(piece(), Joint.ElbowRight, 40)[:, OPPOSITE] * [-1, 1, 1]
    words = "coach", saved(tmp_path / "a.take", reflection), "--reference", "good/a.take", "--json"
    found = stage(*words, "--mirror", "--principles", "punch").json()
    assert [note[:23] for note in found["notes"]] == ["left elbow 40° too bent"]
    assert min(found["principles"], key=found["principles"].get) == "Wrist-Elbow-Shoulder Alignment"
    assert len(stage(*words).json()["notes"]) > 3
    assert "Right Arm" in [n for n, s in stage(*words, "--mirror").json()["principles"].items() if s > 9.9]


def test_of_several_performers_the_best_is_scored_unless_one_is_named(tmp_path):
    idle = np.repeat(piece()[:1], len(piece()), 0) + np.array([1.5, 0, 0])
    two = saved(tmp_path / "two.take", recording(track(idle, "7"), track(piece(), "8")))
    words = "coach", two, "--reference", two, "--json"
    best = stage(*words).json()
    assert best["score"] > 9.9 and "holds 2 performers" in best["warnings"][0]
    assert min(stage(*words, "--performer", slot).json()["score"] for slot in (1, 2)) < 5
    assert "has no performer 4" in stage(*words, "--performer", 4, code=2).err


def test_the_report_is_one_page_with_its_names_escaped(tmp_path):
    rules, page = tmp_path / "own.toml", tmp_path / "page.html"
    rules.write_text('[principles]\n\'<script>"Port" & bras\' = ["left wrist", "Elbows"]', encoding="utf-16")
    words = "coach", "bent.take", "--reference", "good", "--principles", rules, "--report", page
    stage(*words)
    text = page.read_text(encoding="utf-8")
    assert "&lt;script&gt;&quot;Port&quot; &amp; bras" in text and "left elbow 40°" in text
    assert not re.search(r"<script|http|src=|href=|\bnan\b", text)
    pictures = [ElementTree.fromstring(svg) for svg in re.findall(r"<svg.*?</svg>", text)]
    assert [len(picture.findall("g")) for picture in pictures] == [4, 0, 0]
    assert "already exists" in stage(*words, code=2).err
    assert "one of the inputs" in stage(*words[:-1], "good/a.take", "--force", code=2).err
    assert "must end in .html" in stage(*words[:-1], tmp_path / "r.pdf", code=2).err
    assert not (tmp_path / "r.pdf").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[principles]\nArms = ["Elbo"]', "Arms: there is no bone 'Elbo'; did you mean Elbow?"),
        ('[principles]\nArms = ["Forearms"]', "did you mean Wrists?"),
        ('[principles]\nArms = ["Wings"]', "at which it ends: SpineBase, SpineMid, Neck"),
        ('[principles]\nArms = "Elbows"', "Arms: should be a list of bones"),
        ('Arms = ["Elbows"]', "needs a [principles] table"),
        ('[principles]\nOverall = ["Head"]', "cannot be called"),
        ('[principles]\nA = ["Head"]\n[live]\nB = ["Head"]', "[live] names B"),
        ("[principles", "is not valid TOML"),
    ],
)
def test_a_bad_principles_file_is_explained(tmp_path, text, message):
    (tmp_path / "p.toml").write_text(text)
    error = stage(
        "coach", "bent.take", "--reference", "good", "--principles", tmp_path / "p.toml", code=2
    ).err
    assert "p.toml" in error and message in error


def test_missing_things_are_named():
    assert "x*.take: no file matches" in stage("coach", "bent.take", "--reference", "x*.take", code=2).err
    assert "x.take: there is no such" in stage("coach", "bent.take", "--reference", "x.take", code=2).err
    assert (
        "stage, punch" in stage("coach", "bent.take", "--reference", "good", "--principles", "k", code=2).err
    )


def test_a_strict_coachs_marks_are_learnt(tmp_path):
    short = piece()[20:60]
    reference, model, rows = saved(tmp_path / "r.take", short), tmp_path / "coach.toml", []
    for degrees in range(0, 24, 2):
        saved(tmp_path / f"{degrees}.take", swung(short, Joint.ElbowLeft, degrees))
        rows.append(
            f"{degrees}.take;{min(9.5, 11 - degrees * 0.45):.1f};{'7' * (degrees < 6)}".replace(
                ".", ","
            ).replace(",take", ".take")
        )
    table = tmp_path / "marks.csv"
    table.write_text("\n".join(["Week 1", "Take;left arm;Stance;Mood", *rows]), encoding="utf-8-sig")
    words = "coach-train", table, "--reference", reference, "-o", model
    found = stage(*words, "--json").json()
    fit = found["networks"]["Left Arm"]
    assert fit["error"] < 0.6 < 1.5 < fit["untrained_error"] and "'Mood' is none of" in found["warnings"][0]
    assert "Stance has fewer" in found["warnings"][1]
    stored = tomllib.loads(model.read_text())["networks"]["Left Arm"]
    assert len(stored["hidden"]) == 10 and stored["cross_validated_error"] == fit["error"]

    unseen = saved(tmp_path / "new.take", swung(short, Joint.ElbowLeft, 15))
    use = "coach", unseen, "--reference", reference, "--marks", model
    assert stage(*use, "--json").json()["principles"]["Left Arm"] == pytest.approx(4.25, abs=0.7)
    assert "stage coach-train MARKS.csv" in stage(*use[:-1], table, code=2).err
    assert "other principles" in stage(*use, "--principles", "punch", code=2).err
    model.write_text(model.read_text().replace("format_version = 1", "format_version = 2"))
    assert "newer avatar-stage" in stage(*use, code=2).err
    for text, message in (
        ("Take,Stance\n0.take,11", "line 2: Stance: '11' is not a mark"),
        ("Take,Stance\n0.take,7,5", "line 2 has more cells"),
        ("Take,Stanse\n0.take,1", "needs a column of marks"),
        ("Take,Stance\nx.take,1", "there is no take 'x.take'"),
        ("Take,Stance\n0.take,1", "at least 8 takes"),
    ):
        table.write_text(text)
        assert message in stage(*words, "--force", code=2).err


def test_a_lenient_coachs_marks_hold_only_for_what_was_marked(tmp_path):
    short, model, table = piece()[20:60], tmp_path / "coach.toml", tmp_path / "marks.csv"
    reference, rows = saved(tmp_path / "r.take", short), ["Take,Overall", "still.take,0"]
    for degrees in range(0, 40, 5):
        saved(tmp_path / f"{degrees}.take", swung(short, Joint.ElbowLeft, degrees))
        rows.append(f"{degrees}.take,9")
    still = saved(tmp_path / "still.take", np.repeat(short[:1], 40, 0))
    table.write_text("\n".join(rows))
    assert "passed over" in stage("coach-train", table, "--reference", reference, "-o", model).out

    def both(attempt, against=reference):
        words = "coach", attempt, "--reference", against, "--json"
        found = stage(*words, "--marks", model).json()
        return found["score"] - stage(*words).json()["score"], " ".join(found["warnings"])

    known, strange = tmp_path / "25.take", saved(tmp_path / "knee.take", swung(short, Joint.KneeLeft, 60))
    gain, warnings = both(known, saved(tmp_path / "renamed.take", short))
    assert gain > 0.3 and not warnings
    assert "another reference (r.take)" in both(known, tmp_path / "20.take")[1]
    other = saved(tmp_path / "other.take", swung(piece()[100:140], Joint.ShoulderLeft, 120))
    gain, warnings = both(known, other)
    assert gain == 0 and "another movement (r.take)" in warnings

    alone, mixed = model.read_text(), ("--reference", reference, other)
    assert f"passed over {other}" in stage("coach-train", table, *mixed, "-o", model, "--force").out
    assert model.read_text() == alone
    use = "coach", known, "--marks", model, "--json"
    assert stage(*use, *mixed).json()["score"] == stage(*use, *mixed[:2]).json()["score"]
    older = re.sub(r"\[reference\].*?\n\]\n|farthest = [^\n]*", "", model.read_text(), flags=re.DOTALL)
    for text in (model.read_text(), older):
        model.write_text(text)
        for attempt in (strange, still):
            gain, warnings = both(attempt)
            assert gain <= 0 and "not trusted for Overall" in warnings
    gain, warnings = both(known)
    assert gain > 0.3 and "does not record its reference" in warnings


def test_a_report_is_not_taken_for_an_empty_recording(tmp_path):
    stage("coach", "bent.take", "--reference", "good", "--report", page := tmp_path / "tonight.html")
    assert "is a web page" in stage("coach", "bent.take", "--reference", page, code=2).err


def test_a_long_take_that_holds_the_movement_is_preferred_to_another_movement(tmp_path):
    moves = (*phrases.lunge(1, LEFT), *phrases.plie(5, LEFT), *phrases.lunge(7.5, LEFT))
    dance = joints_of(solo(*moves, *phrases.balance(11, LEFT), *phrases.bow(15), seconds=19))
    other = saved(tmp_path / "other.take", joints_of(solo(*phrases.whole_turn(0.2, LEFT), seconds=2.5)))
    attempt, long = saved(tmp_path / "mine.take", dance[145:220]), saved(tmp_path / "long.take", dance)
    both, right, wrong = (
        stage("coach", attempt, "--json", "--reference", *references).json()
        for references in ((long, other), (long,), (other,))
    )
    assert wrong["score"] > right["score"] == both["score"] and both["notes"] == right["notes"]
