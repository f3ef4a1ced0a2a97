"""Blender 4.5, as the bpy module in an environment of its own."""

import json
import os
import subprocess
from pathlib import Path

from tests.conftest import unavailable

_ENVIRONMENT = Path(__file__).parents[2] / ".venv-blender"


def interpreter():
    if given := os.environ.get("STAGE_BLENDER_PYTHON"):
        return given
    for path in (_ENVIRONMENT / "bin" / "python", _ENVIRONMENT / "Scripts" / "python.exe"):
        if path.exists():
            return path
    return unavailable(
        "needs Blender: with Python 3.11, make the environment .venv-blender and install bpy==4.5.* in it, "
        "or set STAGE_BLENDER_PYTHON"
    )


def imported(folder, jobs):
    """What blender_probe.py finds for each (file, seconds at which to look, rate), in one launch."""
    asked, answered = folder / "jobs.json", folder / "results.json"
    asked.write_text(json.dumps([(str(file), list(map(float, seconds)), fps) for file, seconds, fps in jobs]))
    command = [interpreter(), Path(__file__).with_name("blender_probe.py"), asked, answered]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=900)
    assert answered.exists(), done.stdout[-2000:] + done.stderr[-2000:]
    return json.loads(answered.read_text())
