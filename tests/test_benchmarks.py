"""The benchmarks reach into the code, so a change can break one unseen. Their times are not judged here."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import need_opengl

FOLDER = Path(__file__).parents[1] / "benchmarks"


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("chain.py --frames 20", "published, averaged by sum"),
        ("coach.py --seconds 4", "The whole table takes"),
        ("film.py --minutes 0.05", "clean  peak memory"),
        ("night.py --hours 0.001", "the take holds 108 of 108 frames"),
        ("takes.py --minutes 0.2", "Ten times the length"),
    ],
)
def test_a_short_run_reaches_its_result(command, words):
    script, *options = command.split()
    if script == "night.py":
        need_opengl()
    run = subprocess.run([sys.executable, FOLDER / script, *options], capture_output=True, text=True)
    assert words in run.stdout, run.stderr
