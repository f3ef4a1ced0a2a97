"""What a clean-up changed and what it could not mend: as JSON, and in words."""

import numpy as np

from stage.base.wording import counted
from stage.film.cleaning import Cleaning
from stage.film.report import Entry
from stage.filters.clean.history import History, Step
from stage.motion.runs import alike, runs, seen
from stage.motion.vectors import length

_EVERYWHERE = ("lowpass", "bones")
"""Steps that move every sample, so that there is no use in saying where."""
_MOST_LISTED, _MOST_NAMED = 5, 3


def report(cleaning: Cleaning) -> Entry:
    ids = [one.ids for one in cleaning.cast] or [()]
    return {
        "fps": round(cleaning.rate, 6),
        "frames": len(cleaning.times),
        "subjects": [_subject(*pair) for pair in zip(cleaning.subjects, ids, strict=False)],
        "notes": [*cleaning.source.notes, *cleaning.notes],
    }


def _subject(history: History, ids: tuple[str, ...]) -> Entry:
    befores = [history.original, *(step.positions for step in history.steps)]
    return {
        "name": history.name,
        "ids": list(ids),
        "steps": [_step(history, step, before) for step, before in zip(history.steps, befores, strict=False)],
        "unmended": _places(history, history.unmended),
    }


def _step(history: History, step: Step, before: np.ndarray) -> Entry:
    both = step.changed & seen(before) & seen(step.positions)
    moved = 1000 * length(step.positions[both] - before[both]).astype(float)
    return {
        "step": step.name,
        "method": step.how,
        "samples": int(step.changed.sum()),
        "removed": int((step.changed & ~seen(step.positions)).sum()),
        "mean_mm": round(moved.mean(), 2) if len(moved) else None,
        "most_mm": round(moved.max(), 2) if len(moved) else None,
        "where": [] if step.name in _EVERYWHERE else _places(history, step.changed),
    }


def _places(history: History, mask: np.ndarray) -> list[Entry]:
    """Each stretch of time, in order, with the points that share it."""
    found: dict[tuple[int, int], list[int]] = {}
    for column, points in alike(mask):
        for start, end in runs(column):
            found.setdefault((start, end), []).extend(points.tolist())
    return [
        {
            "from": round(float(history.times[start]), 4),
            "to": round(float(history.times[end - 1]), 4),
            "points": [history.labels[point] for point in sorted(points)],
        }
        for (start, end), points in sorted(found.items())
    ]


def lines(entry: Entry) -> list[str]:
    text = []
    for subject in entry["subjects"]:
        ids = subject["ids"]
        text += ["", subject["name"] + f" (tracking id{'s' * (len(ids) > 1)} {', '.join(ids)})" * bool(ids)]
        for step in subject["steps"]:
            text.append(f"  {step['step']:11}{_amount(step)}")
            text += _listed(step["where"])
        count = len(subject["unmended"])
        text.append(f"  {'not mended':11}" + (f"{count} stretch{'es' * (count > 1)}" if count else "nothing"))
        text += _listed(subject["unmended"])
    return text + [f"Note: {note}" for note in entry["notes"]]


def _amount(step: Entry) -> str:
    if not step["samples"]:
        return "no change"
    words = counted(step["samples"], "sample")
    if step["removed"]:
        words += f", {step['removed']:,} of them taken out and not filled"
    if step["mean_mm"] is not None:
        words += f", moved {step['mean_mm']:.1f} mm on average and {step['most_mm']:.1f} at most"
    return words + f" ({step['method']})" * bool(step["method"])


def _listed(places: list[Entry]) -> list[str]:
    """The longest, in order of time."""
    longest = sorted(places, key=lambda place: place["from"] - place["to"])[:_MOST_LISTED]
    text = []
    for place in sorted(longest, key=lambda place: place["from"]):
        when = f"{place['from']:.2f}" + f"-{place['to']:.2f}" * (place["to"] > place["from"])
        more = len(place["points"]) - _MOST_NAMED
        text.append(
            f"{when} s: {', '.join(place['points'][:_MOST_NAMED])}" + f" and {more} more" * (more > 0)
        )
    text += [f"and {len(places) - len(longest)} more; --json lists them"] * (len(places) > len(longest))
    return [" " * 15 + line for line in text]
