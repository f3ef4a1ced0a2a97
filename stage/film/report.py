"""How much of an export was measured, how much was mended and how much is missing, and where."""

import json
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.film.acts import Act, Cause, Status
from stage.film.ranges import Span
from stage.motion import runs

SUFFIX = ".report.json"
Entry = dict[str, Any]

_COUNTED = (Status.valid, Status.repaired, Status.dropped)
_CAUSES = {
    Cause.rejected: "rejected by validation or a label",
    Cause.lost: "lost by the sensor",
    Cause.unseen_legs: "with unseen legs that were made to stand, which a valid label accepts",
    Cause.gated: "that the live gate still hid",
}


def beside(out: Path) -> Path:
    return out.with_name(out.name + SUFFIX)


def about(
    sources: Sequence[str],
    motion: str,
    fps: Fraction | float | None,
    span: Span,
    frames: int,
    notes: Sequence[str],
) -> Entry:
    return {
        "sources": [Path(source).absolute().name for source in sources],
        "motion": motion,
        "fps": fps and round(float(fps), 6),
        "from": round(span[0], 6),
        "to": round(span[1], 6),
        "frames": frames,
        "notes": list(notes),
    }


def of_act(act: Act) -> Entry:
    """One performer. Shares are of the frames in which they are on stage."""
    performance = act.performance
    who = {"name": performance.name, "slot": act.slot, "ids": list(act.ids), "avatar": performance.rig.name}
    frames = int((act.status != Status.absent).sum())
    stretches = list(_stretches(act.status, performance.times))
    for stretch in stretches:
        if stretch["status"] == Status.dropped.name:
            first, last = stretch["frames"]
            stretch["hidden"] = int((~performance.visible[first : last + 1]).sum())
    return who | {"frames": frames} | _shares(act.status) | {"stretches": stretches}


def of_markers(labels: Sequence[str], status: np.ndarray, times: np.ndarray) -> Entry:
    """All markers as one subject, from the (frames, markers) Status of each sample."""
    stretches = [
        {"marker": label} | stretch
        for label, column in zip(labels, status.T, strict=True)
        for stretch in _stretches(column, times)
        if stretch["status"] != Status.absent.name
    ]
    return {"name": "Markers", "frames": len(times)} | _shares(status) | {"stretches": stretches}


def _shares(status: np.ndarray) -> Entry:
    counts = np.bincount(status.ravel(), minlength=len(Status))
    total = max(int(counts[list(_COUNTED)].sum()), 1)
    return {kind.name: round(int(counts[kind]) / total, 6) for kind in _COUNTED}


def _stretches(status: np.ndarray, times: np.ndarray) -> Iterator[Entry]:
    for first, after in runs.stretches(status):
        if status[first] != Status.valid:
            seconds = [round(float(times[frame]), 3) for frame in (first, after - 1)]
            yield {"status": Status(status[first]).name, "frames": [first, after - 1], "seconds": seconds}


def causes(act: Act) -> str:
    """Why the frames that are not valid are not, in words."""
    counts = np.bincount(act.causes[np.isin(act.status, _COUNTED[1:])], minlength=len(Cause))
    found = ((int(counts[cause]), words) for cause, words in _CAUSES.items())
    return ", and ".join(f"{counted(count, 'frame')} {words}" for count, words in found if count)


def require(entries: Sequence[tuple[Entry, str]], least: float, source: str, marks: str = "") -> None:
    """Refuse unless everyone has at least this share of valid frames. Each entry comes with its causes."""
    if short := [(entry, why) for entry, why in entries if entry["valid"] < least - 1e-9]:
        found = ", ".join(f"{e['name']} is {_under(e['valid'], least):g}% valid" for e, _ in short)
        reasons = "".join(f". {entry['name']}: {why}" for entry, why in short)
        raise InputError(
            f"{source}: {found}, under --min-valid {least * 100:g}%; nothing was written{marks}{reasons}"
        )


def _under(share: float, least: float) -> float:
    """A percentage, rounded as the report's is unless it would then seem to be enough."""
    nearest = round(share * 100, 1)
    return nearest if nearest < least * 100 - 1e-6 else math.floor(share * 1000) / 10


def in_words(entry: Entry) -> str:
    worn = "avatar" in entry and not entry["file"].lower().endswith(".c3d")  # which has their own joints
    who = entry["name"] + (f" ({entry['avatar']})" if worn else "")
    return f"{who}: " + ", ".join(f"{entry[kind.name]:.1%} {kind.name}" for kind in _COUNTED)


def write(path: Path, report: Entry) -> None:
    path.write_text(_text(report, "") + "\n", encoding="utf-8", errors="backslashreplace")


def _text(value: Any, indent: str) -> str:
    """JSON in which whatever holds no other object, such as a stretch, takes one line."""
    inner = indent + "  "
    if isinstance(value, dict) and not {"performers", "stretches"}.isdisjoint(value):
        lines = [f'{inner}"{key}": {_text(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _text(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
