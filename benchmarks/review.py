"""Opens a long take in the real review window, beside loading the same take whole.

    python benchmarks/review.py [--minutes M] [--rounds N]

The take is synthetic: the part of the demo in which all six are in view, looped, with new tracking ids in
each lap. Two hours make 950 MB, in a temporary folder that is removed. The window is watched from outside,
on a screen of its own, so this needs Xvfb and xdotool, and the `bench` extra. Each time is given by the
clock, and as the processor time of the busier of the two processes, which other work on the machine changes
far less. Openings count from the start of the process. Memory is the peak of both processes together.
"""

import argparse
import contextlib
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import psutil
from PIL import ImageGrab

from stage.formats.take import schema
from stage.formats.take.writer import Batch, TakeWriter
from stage.motion.joints import MAX_BODIES, SENSOR_FPS
from stage.panel.kit.box import Box
from stage.panel.kit.palette import AMBER, BLUE, Colour
from stage.panel.kit.placement import DESIGN, first_place
from stage.panel.review.views.layout import Layout
from stage.panel.skeleton_views import GOLD
from stage.render.displays import Display
from stage.sources.demo import demo_recording
from stage.sources.demo.sensor import FLOOR

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.support.display import virtual_screen

SCREEN = Display("", 0, 0, 1366, 768)
CORNER = first_place([SCREEN], 0, 1.0)[:2]
LAYOUT = Layout(Box(0, 0, *DESIGN))
LOAD_WHOLE = "import sys, stage.sources.manager as m; m.open_recording(sys.argv[1]).in_memory()"
SEEKS = (0.93, 0.21, 0.67, 0.38, 0.82, 0.12, 0.55, 0.74, 0.29)
PATIENCE = 3600


def write_night(path: Path, minutes: float) -> None:
    """In rows of a quarter of a second, as the recorder writes them."""
    lap = [frame for frame in demo_recording() if len(frame.ids) == MAX_BODIES]
    total = round(minutes * 60 * SENSOR_FPS)
    writer = TakeWriter(path, {"source": "the demo, looped"})
    with contextlib.closing(writer), mock.patch.object(schema, "CHUNK_FRAMES", 8):
        writer.append(Batch(levelling=[(0.0, FLOOR)]))
        for start in range(0, total, len(lap)):
            ids = tuple(f"{start}{body}" for body in range(MAX_BODIES))
            numbered = enumerate(lap[: total - start], start)
            frames = [replace(frame, time=index / SENSOR_FPS, ids=ids) for index, frame in numbered]
            writer.append(Batch(frames))


class Watched:
    """A process that is started now."""

    def __init__(self, arguments: list[str], screen: dict[str, str]) -> None:
        self.screen, self.peak, self.began = screen, 0, time.perf_counter()
        self.process = psutil.Popen([sys.executable, *arguments], env=screen)
        self.spent = [0.0, 0.0]

    def until(self, condition: Callable[[], object], every: float = 0.04) -> np.ndarray:
        """When something was first seen: the seconds on the clock, and those of each process."""
        while not condition():
            if self.process.poll() or time.perf_counter() - self.began > PATIENCE:
                raise SystemExit("the process failed or hung")
            self.now()
            time.sleep(every)
        return self.now()

    def now(self) -> np.ndarray:
        with contextlib.suppress(psutil.Error):
            family = [self.process, *self.process.children()][:2]
            self.peak = max(self.peak, sum(one.memory_info().rss for one in family))
            self.spent[: len(family)] = [sum(one.cpu_times()[:2]) for one in family]
        return np.array([time.perf_counter() - self.began, *self.spent])

    def pixels(self, box: Box) -> np.ndarray:
        x, y = round(CORNER[0] + box.x), round(CORNER[1] + box.y)
        area = x, y, x + round(box.width), y + round(box.height)
        return np.asarray(ImageGrab.grab(area, xdisplay=self.screen["DISPLAY"]), np.int16)

    def shows(self, box: Box, colour: Colour) -> bool:
        return bool((np.abs(self.pixels(box) - colour).max(-1) < 16).any())

    def seek(self, share: float) -> np.ndarray:
        """Seconds from a click on the slider to other avatars in the picture."""
        time.sleep(0.5)
        before = self.pixels(LAYOUT.picture)
        x, y = np.add(CORNER, (LAYOUT.slider.x + share * LAYOUT.slider.width, LAYOUT.slider.centre[1]))
        subprocess.run(
            ["xdotool", "mousemove", f"{x:.0f}", f"{y:.0f}", "click", "1"], env=self.screen, check=True
        )
        clicked = self.now()
        return self.until(lambda: (self.pixels(LAYOUT.picture) != before).any()) - clicked


def review(take: Path, screen: dict[str, str], whole: bool) -> tuple[dict[str, np.ndarray], int]:
    """The times, and the peak of memory in bytes."""
    watched = Watched(["-m", "stage", "review", str(take)], screen)
    try:
        figures = {
            "window and timeline": watched.until(lambda: watched.shows(LAYOUT.slider, BLUE)),
            "skeleton and verdict": watched.until(
                lambda: watched.shows(LAYOUT.views.rows(None, 40)[0], GOLD)
            ),
            "avatars": watched.until(lambda: watched.pixels(LAYOUT.picture).mean() > 35),
        }
        if whole:
            figures["a seek while judging"] = np.median([watched.seek(share) for share in SEEKS[:5]], 0)
            figures["all judged"] = watched.until(lambda: not watched.shows(LAYOUT.progress, AMBER), 0.5)
            figures["a seek once judged"] = np.median([watched.seek(share) for share in SEEKS], 0)
        return figures, watched.peak
    finally:
        watched.process.terminate()
        watched.process.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--minutes", type=float, default=120)
    parser.add_argument("--rounds", type=int, default=3, help="openings, of which the median is given")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the take is removed
    with tempfile.TemporaryDirectory() as folder, virtual_screen(f"{SCREEN.width}x{SCREEN.height}") as screen:
        write_night(take := Path(folder, "night.take"), arguments.minutes)
        print(f"{arguments.minutes:g} minutes of six bodies, {take.stat().st_size / 1e6:.0f} MB")
        baseline = Watched(["-c", LOAD_WHOLE, str(take)], screen)
        loading = baseline.until(lambda: baseline.process.poll() == 0)
        rounds = [review(take, screen, number == 0) for number in range(arguments.rounds)]
    print(f"{'seconds':26}   clock  processor")
    print(f"{'baseline: load it whole':26}{loading[0]:8.2f}{loading[1]:11.2f}")
    for name in rounds[0][0]:
        clock, *spent = np.median([figures[name] for figures, _ in rounds if name in figures], 0)
        ratio = f"{max(spent) / loading[1]:.2f} of the baseline"
        if name == "all judged":
            ratio = f"{arguments.minutes * 60 / max(spent):.0f}× real time"
        print(f"{name:26}{clock:8.2f}{max(spent):11.2f}   {ratio}")
    peak = max(peak for _, peak in rounds)
    print(f"memory: {peak / 1e6:.0f} MB, beside the baseline's {baseline.peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
