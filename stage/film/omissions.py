"""What a source has and its export or render lacks, though nobody asked for that."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from stage.base.bundled import SCENES
from stage.base.wording import counted
from stage.film.acts import Act, Cause, Status
from stage.film.ranges import Range, Span, frames_within
from stage.formats.take.reader import Take
from stage.formats.take.schema import CLEANED
from stage.motion.joints import SENSOR_FPS
from stage.motion.recording import Marks, Recorded
from stage.motion.runs import runs
from stage.rig.rig import Rig
from stage.show.engine import Engine
from stage.show.setup import Setup

_MUCH = 0.1
_A_WHILE = 0.5
"""Seconds."""


def when(recording: Recorded, span: Span) -> str:
    """A span as words to put in a sentence, or none for all of the recording."""
    if span[0] == span[1]:
        return f" at {span[0]:.2f} s"
    return "" if span == (0, recording.seconds) else f" from {span[0]:.2f} to {span[1]:.2f} s"


def nobody(recording: Recorded, span: Span) -> list[str]:
    """For a span, or a moment, in which no body was recorded."""
    times = recording.times
    before, after = int(times.searchsorted(span[0], "right")) - 1, int(times.searchsorted(span[1]))
    seen = any(frames_within(recording, (times[max(before, 0)], times[min(after, len(times) - 1)])).values())
    return [] if seen else [f"nobody is recorded{when(recording, span)}; `stage info` says who is, and when"]


def marks(recording: Recorded, part: Range, most: float = math.inf) -> list[str]:
    """The marks that cut a part of at `most` so many seconds, and any that it had to disregard."""
    times, (mark_in, mark_out) = recording.times, part.moments(recording.times, recording.marks)
    (start, end), unmarked = (part.span("", times, own) for own in (recording.marks, Marks()))
    last = min(end, start + most)
    late, early = start > unmarked[0], last < min(unmarked[1], start + most)
    notes = []
    if late and early:
        notes.append(f"the take's marks cut it to {start:.2f}-{end:.2f} s; --whole disregards them")
    elif late:
        notes.append(f"the take's in mark starts it at {start:.2f} s; --whole disregards the marks")
    elif early:
        notes.append(f"the take's out mark ends it at {end:.2f} s; --whole disregards the marks")
    if part.end is not None and part.end > recording.seconds + 0.1 and last == end:
        notes.append(f"it ends at {end:.2f} s, where the recording does")
    if part.start is None and mark_in is not None and mark_in > start:
        notes.append(f"the take's in mark, at {mark_in:.2f} s, is not before the end, so it starts at 0 s")
    if part.end is None and mark_out is not None and mark_out < start:
        notes.append(f"the take's out mark, at {mark_out:.2f} s, is before the start, and is disregarded")
    return notes


def show(recording: Recorded) -> list[str]:
    """For a take that is rendered with no show."""
    name = recording.about.get("show") if isinstance(recording, Take) else None
    if not name:
        return []
    file = Path(Path(str(name)).name)
    at_hand = file.name in os.listdir() or file.name in os.listdir(SCENES)  # noqa: PTH208 - any text will do
    words = file.stem if at_hand and " " not in file.stem else f"with the path of {file}"
    return [f"its scenes and cues are left out; --show {words} brings them"]


def cleaned_again(recording: Recorded, motion: str) -> list[str]:
    again = motion == "clean" and isinstance(recording, Take) and recording.origin.endswith(CLEANED)
    return [
        "this take is cleaned already, and is now smoothed twice; its original gives a truer result"
    ] * again


def ntsc_in_blender(fps: Fraction | None) -> list[str]:
    """Its glTF importer multiplies a scene's rate by its base, where the scene itself divides."""
    if fps is None or fps.denominator != 1001 or fps.numerator % 1000:
        return []
    whole = fps.numerator // 1000
    return [
        f"Blender 4.5 imports a GLB 0.2% too slow into a scene at {float(fps):.2f} fps. Import it with a "
        f"custom frame rate, FPS {whole} and Base 0.999001, and then set Base to 1.001"
    ]


def unseen_legs(acts: list[Act]) -> list[str]:
    """Validation passes such frames, so the export's share of valid ones would come as a surprise."""
    shares = []
    for act in acts:
        stood = (act.causes == Cause.unseen_legs) & (act.status != Status.absent)
        shares.append((act, stood.sum() / max((stood | (act.status == Status.valid)).sum(), 1)))
    return [
        f"{act.performance.name}: the sensor could not see the legs, which are made to stand, in {share:.0%} "
        "of the frames that passed validation; these count as repaired"
        for act, share in shares
        if share >= _MUCH
    ]


def mirroring(recording: Recorded, setup: Setup) -> list[str]:
    if isinstance(recording, Take) and recording.mirrored and setup.changes.get("sensor.mirror"):
        return ["the take is mirrored already; --set sensor.mirror=false gives the other side"]
    return []


def avatars(rigs: Iterable[Rig]) -> list[str]:
    """What had to be left off the models that are worn, or changed in them."""
    return list(dict.fromkeys(f"{rig.name}: {note}" for rig in rigs for note in rig.notes))


def undealt(dealt: Sequence[str], slots: Sequence[int]) -> list[str]:
    """Avatars that were named, and fell to none of these slots."""
    worn = {dealt[(slot - 1) % len(dealt)] for slot in slots if dealt}
    return [
        f"nobody wears {name}, as avatars are dealt to the slots in turn from slot 1"
        for name in dict.fromkeys(dealt if slots else ())
        if name not in worn
    ]


def disregarded(setup: Setup) -> list[str]:
    """For an output that holds the source's own frames or points."""
    others = [key for key in setup.changes if key != "sensor.mirror"]
    given = {"--avatar": setup.avatars, "--mirror": "sensor.mirror" in setup.changes, "the settings": others}
    if ignored := ", ".join(words for words, value in given.items() if value):
        return [f"no use is made of {ignored}: this file holds the source's own motion"]
    return []


def unusable(recording: Recorded, acts: list[Act], span: Span) -> list[str]:
    """Performers who are there, but never fit to be shown."""
    return [
        f"{act.performance.name} is left out: "
        f"too many of their frames{when(recording, span)} are faulty or labelled invalid"
        for act in acts
        if not act.performance.visible.any()
    ]


def vanishings(recording: Recorded, acts: list[Act], start: float, span: Span) -> list[str]:
    """Performers who go out of sight while the sensor has them. The acts' times count from `start`."""
    notes = []
    for act in acts:
        times, visible = start + act.performance.times, act.performance.visible
        hidden = ~visible & (act.status == Status.dropped) & (times >= span[0]) & (times <= span[1])
        gone = [(times[first], times[end - 1]) for first, end in runs(hidden)]
        if visible.any() and (gone := [one for one in gone if one[1] - one[0] >= _A_WHILE]):
            more = f", and {counted(len(gone) - 1, 'more time')}" * (len(gone) > 1)
            notes.append(
                f"{act.performance.name} has no motion{when(recording, gone[0])} of the recording{more}: "
                "faulty or labelled invalid for too long to mend, they are treated as away"
            )
    return notes


def uncast(recording: Recorded, acts: list[Act], span: Span) -> list[str]:
    """Tracking ids that are in no act."""
    return _uncast(recording, {body for act in acts for body in act.ids}, span, {})


class Attendance:
    """Who has a slot, and who is seen, in the pictures of a live render."""

    def __init__(self) -> None:
        self._cast: set[str] = set()
        self._seen: dict[int, bool] = {}
        self._reasons: dict[str, str] = {}

    def note(self, engine: Engine) -> None:
        mapper = engine.mapper
        self._reasons |= mapper.screening.casting.uncast
        for slot, (row, controller) in enumerate(
            zip(mapper.screening.rows, mapper.controllers, strict=True), 1
        ):
            if row is not None:
                self._cast.add(engine.frame.ids[row])
            if row is not None or controller.pose is not None:
                self._seen[slot] = self._seen.get(slot, False) or controller.pose is not None

    def left_out(self, recording: Recorded, span: Span) -> list[str]:
        hidden = [
            f"Performer {slot} is hidden{when(recording, span) or ' throughout'}; `stage validate` says why"
            for slot, seen in sorted(self._seen.items())
            if not seen
        ]
        return hidden + _uncast(recording, self._cast, span, self._reasons)


def _uncast(recording: Recorded, cast: set[str], span: Span, reasons: Mapping[str, str]) -> list[str]:
    """The others who stay for a second's worth of the sensor's frames, or for all of a shorter span."""
    times = recording.times
    first, last = np.minimum(times.searchsorted(np.subtract(span, 1e-6)), len(times) - 1)
    counts, least = frames_within(recording, (times[first], times[last])), min(SENSOR_FPS, last - first + 1)
    left = [body for body, count in counts.items() if body not in cast and count >= least]
    bodies = ", ".join(f"{body} ({reasons[body]})" if body in reasons else body for body in left)
    return [f"bodies that get no avatar{when(recording, span)} are left out: {bodies}"] if bodies else []
