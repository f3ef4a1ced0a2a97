"""What a recording or a marker file holds, and how it was understood."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.formats.mocap import is_marker_file, read_markers, skeletons_of
from stage.formats.take.reader import Take
from stage.motion.markers import Markers
from stage.motion.recording import Recorded
from stage.sources.floor import floor_of
from stage.sources.manager import open_recording

Report = tuple[dict[str, Any], list[str]]
"""The same facts as a JSON object and as lines to read."""


def describe_motion(file: str) -> Report:
    if not is_marker_file(Path(file)):
        return _recording(file, open_recording(file))
    markers = read_markers(Path(file))
    try:
        facts, lines = _recording(file, skeletons_of(markers, file))
    except InputError as error:
        seconds = round(float(markers.times[-1]), 3)
        facts = {
            "kind": "markers",
            "layout": markers.layout,
            "frames": len(markers),
            "seconds": seconds,
            "fps": markers.rate,
            "bodies": [],
            "notes": [*markers.notes, str(error)],
        }
        lines = [f"{file}: markers, {len(markers)} frames, {seconds:.1f} s at {markers.rate:g} fps"]
        lines.append(f"Layout: {markers.layout}")
    more_facts, more_lines = _markers(markers)
    return facts | more_facts, lines + more_lines


def _markers(markers: Markers) -> Report:
    points = zip(markers.labels, (~markers.seen).sum(0).tolist(), markers.real, strict=True)
    real: list[dict[str, Any]] = [
        {"label": label, "lost": lost} for label, lost, is_real in points if is_real
    ]
    channels = list(markers.analogue.labels) if markers.analogue else []
    listed = ", ".join("{label} ({lost} lost)".format(**one) if one["lost"] else one["label"] for one in real)
    lines = [
        f"{len(real)} markers in {markers.unit}, with {markers.up} up, from frame {markers.first_frame}:"
    ]
    lines += textwrap.wrap(listed, 100, initial_indent="  ", subsequent_indent="  ")
    if others := len(markers.labels) - len(real):
        lines.append(f"{others} angles, forces, moments and powers are stored among the points")
    if markers.analogue:
        lines.append(f"{len(channels)} analogue channels at {markers.analogue.rate:g} Hz")
    return {"unit": markers.unit, "up": markers.up, "markers": real, "analogue": channels}, lines


def _recording(file: str, recording: Recorded) -> Report:
    plane, found = floor_of(recording)
    # Stamps in whole milliseconds step by 33 and 34, so the usual steps are averaged.
    steps = np.sort(np.diff(recording.times))
    usual = steps[np.abs(steps / steps[len(steps) // 2] - 1) < 0.25] if len(steps) else steps
    fps = round(float(1 / usual.mean()), 1) if len(usual) else 0.0
    height, tilt = round(float(plane[3]), 2), round(float(np.degrees(np.arctan2(plane[2], plane[1]))), 1)
    bodies: list[dict[str, Any]] = [
        {
            "id": body,
            "frames": len(frames),
            "start": round(float(recording.times[frames[0]]), 3),
            "end": round(float(recording.times[frames[-1]]), 3),
            "orientations": bool(
                (first := recording.frame(frames[0])).rotations[first.ids.index(body)].any()
            ),
            "labelled": int((recording.labels[body] >= 0).sum()) if body in recording.labels else 0,
        }
        for body, frames in recording.appearances.items()
    ]
    facts = {
        "kind": "recording",
        "layout": recording.layout,
        "frames": len(recording),
        "seconds": round(recording.seconds, 3),
        "fps": fps,
        "floor": {"from": found, "sensor_height": height, "sensor_tilt": tilt},
        "bodies": bodies,
        "notes": list(recording.notes),
    }
    lines = [
        f"{file}: a recording of {len(recording)} frames, {recording.seconds:.1f} s at {fps:g} fps",
        f"Layout: {recording.layout}",
        f"Floor: {found}; "
        f"the sensor is {height:.2f} m up and looks {abs(tilt)} degrees {'up' if tilt > 0 else 'down'}",
    ]
    if isinstance(recording, Take) and (show := recording.about.get("show")):
        facts["show"] = str(show)
        lines.append(f"Recorded with the show {show}")
    if isinstance(recording, Take) and recording.mirrored:
        lines.append("Recorded in mirror mode")
    events = [event.what for event in recording.events] if isinstance(recording, Take) else []
    if worn := dict.fromkeys(str(event.get("avatar")) for event in events if event.get("do") == "dress"):
        lines.append(f"Avatars: {', '.join(worn)}")
    for word, mark in zip(("in", "out"), recording.marks, strict=True):
        if mark is not None and 0 <= mark < len(recording):
            lines.append(f"Marked {word} at frame {mark}, {recording.times[mark]:.2f} s")
    for body in bodies:
        lines.append(
            f"Body {body['id']}: {body['frames']} frames from {body['start']:.1f} s to {body['end']:.1f} s, "
            f"{'with' if body['orientations'] else 'no'} orientations"
            + (f", {counted(body['labelled'], 'frame')} labelled" if body["labelled"] else "")
        )
    return facts, lines
