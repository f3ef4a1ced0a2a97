"""Screens a whole recording as a live show would, and keeps the account for each tracking id."""

from array import array
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from stage.base.progress import progress
from stage.show.engine import Engine


@dataclass
class BodyAudit:
    """Frames are counted among this body's own, from 0."""

    id: str
    slot: int | None = None
    """From 1; None if it never had an avatar."""
    uncast: str = ""
    """The last reason why it had none."""
    times: "array[float]" = field(default_factory=lambda: array("d"))
    invalid: list[int] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)
    """The frames in which it drove no avatar that could be seen."""
    stood: list[int] = field(default_factory=list)
    """Those in which its legs were made to stand."""
    reasons: Counter[str] = field(default_factory=Counter)

    def stretches(self, frames: list[int]) -> list[tuple[float, float]]:
        """The first and last time of each unbroken run in some of its frames."""
        runs = np.split(np.array(frames), np.flatnonzero(np.diff(frames) > 1) + 1) if frames else []
        return [(self.times[run[0]], self.times[run[-1]]) for run in runs]


def audit(engine: Engine) -> list[BodyAudit]:
    """Play all of an engine's recording. The bodies are in order of first appearance."""
    screening = engine.mapper.screening
    bodies: dict[str, BodyAudit] = {}
    for frame in progress(engine.play(pose=False), len(engine.recording), "Validating"):
        judgement = engine.mapper.judgement
        assert judgement is not None
        for row, (name, valid) in enumerate(zip(frame.ids, judgement.valid.tolist(), strict=True)):
            body = bodies.get(name) or bodies.setdefault(name, BodyAudit(name))
            slot = screening.rows.index(row) if row in screening.rows else None
            if slot is None:
                body.uncast = screening.casting.uncast.get(name, "")
            else:
                body.slot = slot + 1
            if slot is None or screening.gate.presences[slot].opacity == 0:
                body.hidden.append(len(body.times))
            elif screening.gate.stands(slot):
                body.stood.append(len(body.times))
            if not valid:
                body.invalid.append(len(body.times))
                body.reasons.update(judgement.reasons(row, bool(screening.mirror)))
            body.times.append(frame.time)
    return list(bodies.values())
