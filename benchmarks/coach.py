"""Times the coach on a three-minute piece, and measures its memory at that length and at four times it.

    python benchmarks/coach.py [FOLDER] [--seconds S]

The piece is synthetic: the demo's six performers, one after another. The attempt is the same with 5 mm of
noise, a tenth slower, and with a tempo that wanders. Scoring is everything from the two recordings in memory
to the notes; reading the files is not in it. The baseline is textbook time warping, which fills the whole
table of frame pairs (in numpy, a row at a time); it gives only the body's path, and is run at 1× alone.

With a folder of takes named correct_* and incorrect_*, it tries every one, two and three of the correct ones
as the reference instead, and gives the worst case of how the others score.
"""

import argparse
import itertools
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from stage.coach import warping
from stage.coach.assessment import assess
from stage.coach.principles import load_principles
from stage.coach.reference import Reference
from stage.coach.takes import cast_of, open_references
from stage.motion.recording import Recording, Track
from stage.sources.demo import demo_recording


def piece(seconds):
    demo, frames = demo_recording(noise=False), np.arange(seconds * 30)
    tracks = sorted(demo.tracks, key=lambda track: track.frames[0])
    arrays = (
        np.concatenate([getattr(track, name) for track in tracks])
        for name in ("positions", "rotations", "states", "hands")
    )
    track = Track("1", frames, *(array[frames % len(array)] for array in arrays))
    return Recording(frames / 30, (track,), "synthetic", demo.floor)


def takes(seconds):
    reference = piece(seconds)
    track = reference.tracks[0]
    noisy = track.positions + np.random.default_rng(0).normal(0, 0.005, track.positions.shape)
    times = 1.1 * reference.times + 0.4 * np.sin(reference.times / 2)
    return replace(reference, times=times, tracks=(replace(track, positions=noisy),)), reference


def coach(attempt, reference):
    wanted = Reference.of([cast_of(reference, "reference")[1]])
    return assess(cast_of(attempt, "attempt")[1], wanted, load_principles())


def whole_table(attempt, reference):
    table = warping.table_of(*(cast_of(one, "take")[1] for one in (attempt, reference)), 1)[0]
    return warping._path(((0, row) for row in table), 1.5)


def measure(job, *arguments):
    """Its result, its CPU seconds, and its peak in megabytes."""
    began = time.process_time()
    result = job(*arguments)
    seconds = time.process_time() - began
    tracemalloc.start()
    job(*arguments)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return result, seconds, peak


def separation(folder):
    correct, incorrect = (
        open_references([str(folder / f"{kind}_*")])[0] for kind in ("correct", "incorrect")
    )
    rules = load_principles()
    print("references  choices  lowest correct  highest incorrect  least margin")
    for count in (1, 2, 3):
        ends = []
        for picks in itertools.combinations(correct, count):
            reference = Reference.of(picks)
            lowest = min(assess(one, reference, rules).score for one in correct if one not in picks)
            ends.append((lowest, max(assess(one, reference, rules).score for one in incorrect)))
        low, high = np.transpose(ends)
        print(f"{count:10} {len(ends):8} {low.min():15.2f} {high.max():18.2f} {(low - high).min():13.2f}")


def speed(length):
    print(f"{'':26} {'CPU s':>6} {'peak MB':>8} {'score':>6} {'phrases':>8}")
    figures = []
    for seconds in (length, 4 * length):
        result, *figure = measure(coach, *takes(seconds))
        figures.append(figure)
        label = f"coach, {seconds} s"
        print(f"{label:26} {figure[0]:6.2f} {figure[1]:8.0f} {result.score:6.2f} {len(result.phrases):8}")
    _, seconds, peak = measure(whole_table, *takes(length))
    print(f"{f'whole table, {length} s':26} {seconds:6.2f} {peak:8.0f}")
    slower, larger = np.divide(figures[1], figures[0])
    print(f"\n4× the length takes {slower:.1f}× the time and {larger:.1f}× the memory; its square is 16×.")
    slower, larger = np.divide((seconds, peak), figures[0])
    print(f"The whole table takes {slower:.1f}× the time and {larger:.1f}× the memory.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seconds", type=int, default=180)
    given = parser.parse_args()
    threadpool_limits(1)
    separation(given.folder) if given.folder else speed(given.seconds)
