"""Keeps a take ready to go on in another file, which must open on the show as it then stood."""

import math
from collections import deque
from collections.abc import Iterable
from typing import Any, NamedTuple

from stage.motion.frames import Frame

_EVERY = 1.0
"""Seconds between openings. A sequel repeats up to this much of the take before it."""
_MOST = 3
"""While the disk takes nothing, only the earliest are of use."""


class Opening(NamedTuple):
    """Of a take that would begin with the frame at this time."""

    time: float
    settings: dict[str, Any]
    events: list[dict[str, Any]]
    replaces: int
    """How many of the whole take's events these stand for."""


class Sequel:
    """Openings are added on the show's thread, and the rest is for the one that writes."""

    def __init__(self) -> None:
        self.openings: deque[Opening] = deque()
        self._written: deque[Frame] = deque()

    def wants(self, time: float) -> bool:
        openings = self.openings.copy()
        return not openings or (len(openings) < _MOST and time >= openings[-1].time + _EVERY - 1e-6)

    def wrote(self, frames: Iterable[Frame]) -> None:
        self._written.extend(frames)
        if self._written:
            self._forget(self._written[-1].time)

    def begin(self, time: float) -> tuple[Opening, list[Frame]]:
        """The last opening up to the first frame that waits, and the written frames from that one on."""
        self._forget(time)
        frames, self._written = list(self._written), deque()
        return self.openings[0], frames

    def _forget(self, time: float) -> None:
        while len(self.openings) > 1 and self.openings[1].time <= time:
            self.openings.popleft()
        while self._written and self._written[0].time < (
            self.openings[0].time if self.openings else math.inf
        ):
            self._written.popleft()
