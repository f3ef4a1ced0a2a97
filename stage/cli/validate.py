"""stage validate"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stage.base.wording import counted
from stage.cli import options

if TYPE_CHECKING:
    import numpy as np

    from stage.show.audit import BodyAudit

_MOST_LISTED = 6


def validate(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="A recording, a folder that holds one, or demo.")
    ],
    as_json: options.AsJson = False,
    csv: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write the seven CSV reports of each body.")
    ] = None,
    force: options.Force = False,
    limits: options.Limits = None,
    verdict: options.Verdict = None,
    settings_file: options.SettingsFile = None,
    assignments: options.Assignments = None,
) -> None:
    """Judge each frame of a recording, and say what would be seen."""
    from stage.base.bundled import avatar_names
    from stage.base.progress import meter
    from stage.show.audit import audit
    from stage.show.engine import Engine
    from stage.show.reports import write_reports
    from stage.sources.manager import open_recording

    setup = options.setup_from(
        settings_file, assignments, limits=limits, verdict=verdict, avatars=avatar_names()[:1]
    )
    recording = open_recording(source, setup.settings)
    if csv:
        with meter("Writing reports") as on_progress:
            written = write_reports(recording, csv, setup, force=force, on_progress=on_progress)
    with Engine(recording, setup) as engine:
        bodies = audit(engine)
    if as_json:
        entries = [
            {
                "id": body.id,
                "avatar": body.slot,
                "frames": len(body.times),
                "invalid": body.invalid,
                "hidden": body.hidden,
                "reasons": dict(body.reasons.most_common()),
            }
            for body in bodies
        ]
        print(
            json.dumps({"frames": len(recording), "seconds": round(recording.seconds, 3), "bodies": entries})
        )
        return
    print(f"{source}: {len(recording)} frames, {recording.seconds:.1f} s")
    for note in recording.notes:
        print(f"Note: {note}")
    for body in bodies:
        print("\n" + "\n".join(_summary(body) + _labels(body, recording.labels.get(body.id))))
    if slots := _by_slot(bodies):
        print("\n" + "\n".join(slots))
        if any((labels >= 0).any() for labels in recording.labels.values()):
            print("These are the verdict's shares, before any label overrules it")
    if csv:
        print(f"\nWrote {len(written)} reports in {csv}")


def _summary(body: "BodyAudit") -> list[str]:
    frames = len(body.times)
    casting = f"slot {body.slot}" if body.slot else f"no avatar ({body.uncast})"
    lines = [
        f"Body {body.id}: {casting}, {frames} frames from {body.times[0]:.1f} s to {body.times[-1]:.1f} s",
    ]
    for name, which in (("invalid", body.invalid), ("hidden", body.hidden)):
        lines.append(f"  {name:8} {len(which):6} {len(which) / frames:6.1%}  {_when(body.stretches(which))}")
    if stood := len(body.stood):
        lines.append(f"  no legs  {stood:6} {stood / frames:6.1%}  {_when(body.stretches(body.stood))}")
        lines.append(f"{'':26}unseen, and made to stand: a clean export counts that as repaired")
    if body.reasons:
        lines.append(
            "  why      " + ", ".join(f"{why} ({count})" for why, count in body.reasons.most_common(4))
        )
    return [line.rstrip() for line in lines]


def _by_slot(bodies: "list[BodyAudit]") -> list[str]:
    """A line a slot, as review and exports count, if any has had several tracking ids."""
    slots = sorted({body.slot for body in bodies if body.slot})
    casts = {slot: [body for body in bodies if body.slot == slot] for slot in slots}
    lines = []
    for slot, cast in casts.items():
        frames = sum(len(body.times) for body in cast)
        invalid, hidden = sum(len(body.invalid) for body in cast), sum(len(body.hidden) for body in cast)
        lines.append(
            f"Slot {slot}: {counted(frames, 'frame')} under {counted(len(cast), 'tracking id')}, "
            f"{invalid / frames:.1%} invalid, {hidden / frames:.1%} hidden"
        )
    return lines if any(len(cast) > 1 for cast in casts.values()) else []


def _labels(body: "BodyAudit", labels: "np.ndarray | None") -> list[str]:
    """How many manual labels there are, and where the verdict says otherwise."""
    if labels is None or not (labels >= 0).any():
        return []
    valid, invalid = (set((labels == label).nonzero()[0].tolist()) for label in (1, 0))
    count = len(valid) + len(invalid)
    lines = [f"  labelled {count:6} {count / len(labels):6.1%}  {len(valid)} valid, {len(invalid)} invalid"]
    disputes = {
        "labelled valid, judged invalid": sorted(valid.intersection(body.invalid)),
        "labelled invalid, judged valid": sorted(invalid.difference(body.invalid)),
    }
    differing = [
        f"  differ   {len(which):6} {len(which) / len(labels):6.1%}  {how} {_when(body.stretches(which))}"
        for how, which in disputes.items()
        if which
    ]
    lines += differing or ["  differ        0         the verdict agrees with every label"]
    passed = len(labels) - len(invalid.union(body.invalid) - valid)
    return [
        *lines,
        f"  valid    {passed:6} {passed / len(labels):6.1%}  with the labels overruling the verdict",
    ]


def _when(stretches: list[tuple[float, float]]) -> str:
    """The longest stretches, in order of time."""
    listed = sorted(sorted(stretches, key=lambda span: span[0] - span[1])[:_MOST_LISTED])
    text = ", ".join(
        f"{start:.1f}" if end - start < 0.1 else f"{start:.1f}-{end:.1f}" for start, end in listed
    )
    more = len(stretches) - len(listed)
    return (f"at {text} s" if listed else "") + (f", and {more} shorter" if more else "")
