"""Times `stage --help`, and `stage demo` until its first lit picture is on the screen.

    python benchmarks/start.py [--runs N]

The baselines are a Typer program with one empty command, and a Panda3D program that only opens a white
window. Each figure is the median of runs that take turns with their baseline's, from starting the process.
The picture is looked for on a screen of its own (Xvfb), at a pixel of the backdrop.
"""

import argparse
import compileall
import ctypes
import statistics
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import stage

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.support.display import WindowManager, virtual_screen

BARE_HELP = "import typer; typer.run(lambda: None)"
BARE_WINDOW = """
from panda3d.core import load_prc_file_data
for line in ("win-size 1280 720", "win-origin 0 0", "background-color 1 1 1", "audio-library-name null"):
    load_prc_file_data("", line)
from direct.showbase.ShowBase import ShowBase
ShowBase().run()
"""
PIXEL, LIT, PATIENCE = (400, 300), 10, 60
Z_PIXMAP = 2


def until_it_ends(*arguments):
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def brightness(screen):
    """Of one pixel, since to grab the whole screen would take a core from what is being timed."""
    xlib, display = screen.xlib, screen.display
    xlib.XGetImage.restype = ctypes.c_void_p
    root, planes = ctypes.c_ulong(xlib.XDefaultRootWindow(display)), ctypes.c_ulong(0xFFFFFF)
    image = ctypes.c_void_p(xlib.XGetImage(display, root, *PIXEL, 1, 1, planes, Z_PIXMAP))
    colour = xlib.XGetPixel(image, 0, 0)
    xlib.XDestroyImage(image)
    return max((colour & 0xFFFFFF).to_bytes(3))


def until_it_is_lit(*arguments):
    with virtual_screen() as screen:
        watched = WindowManager(screen["DISPLAY"])
        began, quiet = time.perf_counter(), subprocess.DEVNULL
        with subprocess.Popen(
            [sys.executable, *arguments], env=screen, stdout=quiet, stderr=quiet
        ) as process:
            try:
                while brightness(watched) < LIT:
                    if process.poll() is not None or time.perf_counter() - began > PATIENCE:
                        sys.exit(f"No picture came from {arguments}")
                    time.sleep(0.01)
                return time.perf_counter() - began
            finally:
                process.terminate()
                watched.xlib.XCloseDisplay(watched.display)


def compare(title, ours, baseline, runs, target):
    own, bare = zip(*((ours(), baseline()) for _ in range(runs)), strict=True)
    typical, least = statistics.median(own), statistics.median(bare)
    print(f"{title}: {typical:.2f} s, at worst {max(own):.2f} s (target {target} s)", end="")
    print(f"; baseline {least:.2f} s, so {typical / least:.1f}×")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=9)
    runs = parser.parse_args().runs
    compileall.compile_dir(Path(stage.__file__).parent, quiet=1)  # as pip does, and a first run may not
    helping = (partial(until_it_ends, *words, "--help") for words in (["-m", "stage"], ["-c", BARE_HELP]))
    compare("stage --help", *helping, runs, 0.3)
    showing = (partial(until_it_is_lit, *words) for words in (["-m", "stage", "demo"], ["-c", BARE_WINDOW]))
    compare("The demo's first picture", *showing, runs, 3)


if __name__ == "__main__":
    main()
