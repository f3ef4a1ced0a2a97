import os
import shutil
import signal
from pathlib import Path

import psutil
import pytest

from stage.base.errors import StageError
from stage.film import batch, finding, memory, pool
from stage.film.ranges import Range
from tests.support import layouts
from tests.support.commands import gone, running, stage, until


def test_a_bad_file_does_not_stop_the_rest(tmp_path, takes):
    night = tmp_path / "night"
    night.mkdir()
    for name in ("solo", "faulty", "duet"):
        shutil.copy(takes / f"{name}.take", night)
    (night / "broken.json").write_text('[{"joints": [')
    (night / "notes.txt").write_text("Bring the props.")
    said = stage("export", night, "-o", tmp_path / "out", "--format", "bvh", "--min-valid", 0.95, code=2)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        *("duet-performer1.bvh", "duet-performer2.bvh", "duet.bvh.report.json"),
        *("solo.bvh", "solo.bvh.report.json"),
    ]
    assert "Exported 2 of 4" in said.out and "notes.txt" in said.out and "[4/4]" in said.out + said.err
    assert "broken.json" in said.err.splitlines()[-1] and "faulty.take" in said.err.splitlines()[-1]
    again = stage("export", night / "solo.take", "-o", tmp_path / "out", "--format", "bvh", code=2)
    assert "--force" in again.err and "--skip-existing" in again.out
    (night / "broken.json").unlink()
    rest = stage("export", night, "-o", tmp_path / "out", "--format", "bvh", "--skip-existing").out
    assert "Passing over 2 of 3" in rest and "Exported 1 of 1" in rest and "faulty.bvh" in rest
    rest = stage("export", night, "-o", tmp_path / "out", "--format", "bvh", "--skip-existing").out
    assert "Nothing new to export" in rest
    said = stage("export", night, "-o", tmp_path / "dressed", "--avatar", "knigth.glb", code=2)
    assert said.err.count("knigth.glb") == 1 and "FAILED" not in said.err
    for wrong in (["-o", tmp_path / "one.glb"], ["-o", tmp_path / "out", "--force"]):
        assert "--skip-existing" in stage("export", night, *wrong, "--skip-existing", code=2).err


def test_one_export_never_replaces_another_of_its_batch(tmp_path, takes):
    shutil.copy(takes / "solo.take", tmp_path / "duet-performer1.take")
    sources = takes / "duet.take", tmp_path / "duet-performer1.take"
    said = stage("export", *sources, "-o", tmp_path / "out", "--format", "vrma", "--force", code=2)
    assert "has the name duet-performer1.vrma" in said.err and "Exported 1 of 2" in said.out


def test_tables_of_one_body_each_are_one_recording(tmp_path):
    for folder, rows in ((tmp_path, 20), (tmp_path / "matinee", 15)):
        folder.mkdir(exist_ok=True)
        for body in (1, 2):
            table = layouts.table(layouts.positions()[:rows])
            (folder / f"jointPosition_{body}.csv").write_text("\n".join(table))
    (tmp_path / "jointStatus_1.csv").write_text("1")
    (tmp_path / "x.glb.report.json").write_text("{}")
    (tmp_path / "cast.json").write_text('{"Ariel": 1}')
    found, passed, _ = finding.find([str(tmp_path), str(tmp_path / "matinee")])
    assert found == [str(tmp_path), str(tmp_path / "matinee")] and passed == [tmp_path / "cast.json"]


def test_notes_and_trained_models_are_no_recordings_but_a_table_of_any_name_is(tmp_path):
    (tmp_path / "notes.txt").write_text("Act 2, scene 1: " + "Puck, Ariel and the rest go on and on, " * 20)
    (tmp_path / "night-verdict.toml").write_text(f'provenance = "{"Trained on 11 frames. " * 12}"')
    (tmp_path / "marks.TOML").write_text(f"weights = {[0.25] * 200}\n" * 3)
    others = sorted(tmp_path.iterdir())
    (table := tmp_path / "walk.txt").write_text("\n".join(layouts.table(layouts.positions())))
    assert finding.find([str(tmp_path)]) == ([str(table)], others, [])


def test_csv_reports_are_passed_over_only_beside_their_recording(tmp_path, takes):
    shutil.copy(takes / "solo.take", tmp_path)
    stage("validate", tmp_path / "solo.take", "--csv", tmp_path / "solo-csv")
    assert finding.find([str(tmp_path)]) == ([str(tmp_path / "solo.take")], [], [str(tmp_path / "solo-csv")])
    (tmp_path / "solo.take").unlink()
    assert finding.find([str(tmp_path)]) == ([str(tmp_path / "solo-csv")], [], [])


def test_a_batch_into_its_own_folder_does_not_export_its_exports(tmp_path, takes):
    shutil.copy(takes / "duet.take", tmp_path)
    stage("export", tmp_path, "-o", tmp_path, "--format", "bvh")
    files = set(tmp_path.iterdir())
    said = stage("export", tmp_path, "-o", tmp_path, "--format", "bvh", "--force", "--fps", 10).out
    assert "Exported 1 of 1" in said and set(tmp_path.iterdir()) == files
    assert "Frame Time: 0.1" in (tmp_path / "duet-performer2.bvh").read_text()
    assert batch.renamed(batch.plan(["duet.take", "duet.csv"], tmp_path, ".bvh")) == ["duet.bvh"]
    (tmp_path / "duet.take").unlink()
    assert len(finding.find([str(tmp_path)])[0]) == 2


def test_names_that_clash():
    sources = ["mon/a.take", "tue/a.take", "mon/b.json", "mon/B.csv", "mon/b-json.take", "mon/c.1.take"]
    names = [job.out.name for job in batch.plan(sources, Path("out"), ".glb")]
    assert names == ["mon-a.glb", "tue-a.glb", "b-json-2.glb", "B-csv.glb", "b-json.glb", "c.1.glb"]


def test_a_worker_that_dies_costs_only_its_own_job():
    jobs = ["1 + 1", "__import__('os')._exit(9)", "3", "__import__('os')._exit(9)", "5"]
    outcomes = dict(pool.outcomes(eval, jobs, 2, [1] * 5, 5))
    assert [outcomes[index] for index in (0, 2, 4)] == [2, 3, 5]
    assert isinstance(outcomes[1], StageError) and "code 9" in str(outcomes[3])


def test_jobs_that_do_not_fit_in_memory_together_take_turns():
    jobs = ["__import__('os').getpid()"] * 3
    in_turn, together = (dict(pool.outcomes(eval, jobs, 2, needs, 10)) for needs in ([6, 20, 6], [6, 20, 4]))
    assert len(set(in_turn.values())) == 1 and together[0] != together[2] and len(together) == 3


def test_the_memory_set_aside_follows_the_range_the_rate_and_the_cast(takes):
    def needed(name, fps=None):
        return memory.needed(str(takes / name), Range(), fps) - memory.needed("missing", Range(), None)

    assert needed("solo.take", 120) == pytest.approx(4 * needed("solo.take"), rel=0.01)
    assert 0 < needed("marked.take") < needed("solo.take") == needed("solo.take", 12) < needed("duet.take")


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_leaves_no_worker_and_no_draft(tmp_path):
    with running("export", "demo", "-o", tmp_path / "out", "--fps", 240) as process:
        until(lambda: list(tmp_path.glob("out/.stage-*/0")))
        children = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] == "stage: interrupted before it had finished\n"
    until(lambda: all(gone(child.pid) for child in children))
    assert process.returncode != 0 and not list(tmp_path.glob("out/*"))


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_a_worker_that_is_still_starting_does_not_hear_ctrl_c():
    worker = pool._Worker(eval)
    os.kill(worker.process.pid, signal.SIGINT)
    worker.line.send("1 + 1")
    assert worker.answer() == 2 and signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])
    worker.end()


@pytest.mark.parametrize("name", ["kinect", "demo"])
def test_a_path_is_never_taken_for_the_source_of_its_name(tmp_path, takes, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    shutil.copy(takes / "solo.take", name)
    assert finding.find(["."])[0] == [f"./{name}"]
    assert finding.find(["demo", "."])[0] == ["demo", f"./{name}"]
    Path(name).unlink()
    Path(name).mkdir()
    Path(name, "jointPosition_1.csv").write_text("\n".join(layouts.table(layouts.positions())))
    assert finding.find([f"./{name}"])[0] == finding.find([f"{name}/"])[0] == [f"./{name}"]
    assert "20 frames" in stage("export", f"{name}/", "-o", "Act 1.2/", "--format", "take").out
    assert "a slash (Act 1.3/)" in stage("export", f"{name}/", "-o", "Act 1.3", code=2).err


@pytest.mark.parametrize("size", [300, 30_000, 100_000])
@pytest.mark.parametrize(
    "opening", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"%PDF-1.7\n%" + b"U" * 30, b"APRIL" * 9]
)
def test_other_files_with_the_mark_of_c3d_are_passed_over(tmp_path, takes, opening, size):
    shutil.copy(takes / "solo.take", tmp_path)
    (other := tmp_path / "poster.bin").write_bytes(opening + b"UUU\0UUUU" * (size // 8))
    assert finding.find([str(tmp_path)]) == ([str(tmp_path / "solo.take")], [other], [])
    assert "damaged" not in stage("info", other, code=2).err


def test_folders_in_a_folder_are_not_called_empty(tmp_path, takes):
    (monday := tmp_path / "week/monday").mkdir(parents=True)
    shutil.copy(takes / "solo.take", monday)
    assert f"only if named, as {monday}" in stage("export", monday.parent, "-o", tmp_path / "out", code=2).err
    shutil.copy(takes / "solo.take", monday.parent)
    said = stage("export", monday.parent, "-o", tmp_path / "out", "--format", "bvh").out
    assert "searched only if named: monday" in said and "no recording" not in said


def test_a_source_is_never_taken_for_its_own_export(tmp_path, takes):
    shutil.copy(takes / "solo.take", tmp_path)
    for more in ((), ("--skip-existing",)):
        said = stage("export", tmp_path, "-o", tmp_path, "--format", "take", *more, code=2)
        assert "FAILED" in said.err and "exist" not in said.out
