"""The playhead and the waits, as QLab has them. Cues are known by their index in the list."""

import heapq
from collections.abc import Iterator, Sequence

from stage.base.errors import InputError
from stage.show.file.faults import suggest
from stage.show.file.schema import Cue


class CueSequence:
    def __init__(self, cues: Sequence[Cue], lengths: Sequence[float]) -> None:
        """`lengths` are the seconds for which each cue's action lasts."""
        self.cues, self._lengths = cues, lengths
        self.standby = 0
        """The cue that the next GO fires; one past the last when the list is done."""
        self._indices = {cue.number.casefold(): index for index, cue in enumerate(cues)}
        self._waiting: list[tuple[float, int]] = []
        self._ends: dict[int, float] = {}

    def index(self, number: str) -> int:
        if number.casefold() not in self._indices:
            advice = suggest(number[:40], [cue.number for cue in self.cues[:500]])
            raise InputError(f"there is no cue {number[:40]!r}{advice if advice.endswith('?') else ''}")
        return self._indices[number.casefold()]

    def after(self, index: int) -> int:
        """The first cue that this one does not start by itself."""
        while index < len(self.cues) and self.cues[index].then:
            index += 1
        return min(index + 1, len(self.cues))

    def before(self, index: int) -> int:
        """The start of the run of cues that ends before this one."""
        index = max(index - 1, 0)
        while index and self.cues[index - 1].then:
            index -= 1
        return index

    def go(self, now: float) -> None:
        if self.standby >= len(self.cues):
            raise InputError(
                "no cue is standing by: the list has ended" if self.cues else "the show has no cues"
            )
        self.cancel(self.standby)
        self.start(self.standby, now)
        self.standby = self.after(self.standby)

    def start(self, index: int, now: float) -> None:
        """It leaves the playhead alone, and does nothing to a cue that is running."""
        if index not in self.running(now):
            self.wait(index, now + self.cues[index].pre_wait)

    def wait(self, index: int, until: float) -> None:
        """Have a cue act at this time, whatever its pre-wait."""
        heapq.heappush(self._waiting, (until, index))

    def due(self, now: float) -> Iterator[tuple[int, float]]:
        """The cues whose waits are over, in order, each with the time at which it acts."""
        while self._waiting and self._waiting[0][0] <= now + 1e-9:
            time, index = heapq.heappop(self._waiting)
            cue, self._ends[index] = self.cues[index], time + self._lengths[index]
            if cue.then and index + 1 < len(self.cues):
                began = self._ends[index] if cue.then == "follow" else time
                self.wait(index + 1, began + cue.post_wait + self.cues[index + 1].pre_wait)
            yield index, time

    def runs_until(self, index: int, time: float) -> None:
        self._ends[index] = time

    def waiting(self, now: float) -> dict[int, float]:
        """The seconds until each cue acts that is sure to."""
        return {index: time - now for time, index in self._waiting}

    def coming(self) -> set[int]:
        """The cues that will act with no further GO."""
        return {one for _, index in self._waiting for one in range(index, self.after(index))}

    def running(self, now: float) -> dict[int, float]:
        """The seconds until each cue that is waiting or acting has ended."""
        self._ends = {index: end for index, end in self._ends.items() if end > now}
        ends = self._ends | {index: time + self._lengths[index] for time, index in self._waiting}
        return {index: end - now for index, end in ends.items()}

    def cancel(self, index: int | None = None) -> None:
        """Forget one cue's wait, or everybody's."""
        self._waiting = sorted(entry for entry in self._waiting if index not in (None, entry[1]))
        self._ends = {other: end for other, end in self._ends.items() if index not in (None, other)}
