"""A listening process's end of the channel to the show. However much comes in, little goes on."""

import json
import time
from collections import Counter, deque
from typing import Any, NamedTuple

from stage.base.children import Parent
from stage.remote.requests import Dropped, Names
from stage.show import commands


class Rate(NamedTuple):
    burst: float
    each_second: float


_USUAL = Rate(32, 5)
_RATES = {
    "set": Rate(400, 200),  # a fader
    "query": Rate(100, 50),
    "jump": Rate(8, 2),
    "record": Rate(6, 0.5),
    "save_show": Rate(4, 0.5),
    "reload_show": Rate(4, 0.5),
}
_SENDERS = 3
"""All senders together get the allowance of this many."""
_MOST_REMEMBERED = 1024
_REPORT_EVERY = 0.25
_MOST_CAUSES = 4
"""In one report, so that a flood cannot fill the disk through the log."""


class Allowance:
    """A token bucket. Attempts that fail count too, so a flood gets nothing until it has abated."""

    def __init__(self, rate: Rate) -> None:
        self._rate, self._left, self._time = rate, rate.burst, time.monotonic()

    def ready(self) -> bool:
        now = time.monotonic()
        self._left = min(self._left + (now - self._time) * self._rate.each_second, self._rate.burst)
        self._time = now
        return self._left >= 1

    def attempt(self) -> bool:
        ready = self.ready()
        self._left = max(self._left - 1, -self._rate.each_second)
        return ready


class Doorkeeper:
    """Each kind of command has an allowance of its own, so a flood of anything else cannot keep out a GO.

    Headers to the show are `command` with the time `at` which it came, `dropped` counts with the latest
    `causes`, and whatever `tell` is given. From the show comes its status, with its Names as the payload.
    """

    def __init__(self, parent: Parent) -> None:
        self.names = Names()
        self.status: dict[str, Any] = {}
        self._parent, self._written_names = parent, b""
        self._allowances: dict[tuple[str, str], Allowance] = {}
        self._shared: dict[str, Allowance] = {}
        self._settings: dict[str, commands.Set] = {}
        self._settling = Allowance(_USUAL)
        self._dropped: Counter[str] = Counter()
        self._causes: deque[str] = deque(maxlen=_MOST_CAUSES)
        self._reported = 0.0
        self._hear(timeout=60)

    def admit(self, kind: str, sender: str) -> None:
        """Raises Dropped if there have been too many of this kind."""
        rate = _RATES.get(kind, _USUAL)
        own = self._allowances.pop((kind, sender), None) or Allowance(rate)
        self._allowances[kind, sender] = own
        if len(self._allowances) > _MOST_REMEMBERED:
            del self._allowances[next(iter(self._allowances))]
        if kind not in self._shared:
            self._shared[kind] = Allowance(Rate(rate.burst * _SENDERS, rate.each_second * _SENDERS))
        if not (own.attempt() and self._shared[kind].attempt()):
            raise Dropped("flood", f"{kind} comes too often")

    def offer(self, command: commands.Command, sender: str) -> None:
        """Pass a command on, or raise Dropped. A fader's values are thinned, but its last always arrives."""
        self.admit(command.do, sender)
        if isinstance(command, commands.Set):
            self._settings[command.key] = command
            self._release_settings()
        else:
            self._pass(command)

    def count(self, dropped: Dropped, sender: str) -> None:
        self._dropped[dropped.fault] += 1
        if (cause := f"from {sender}: {dropped.cause}") in self._causes:
            self._causes.remove(cause)
        self._causes.append(cause)

    def tell(self, **news: object) -> None:
        self._parent.send(news)

    def attend(self) -> bool:
        """Call it many times a second. False once the show has gone."""
        self._hear(timeout=0)
        self._release_settings()
        if time.monotonic() - self._reported > _REPORT_EVERY or self._parent.gone:
            self._parent.send({"dropped": self._dropped, "causes": list(self._causes)})
            self._causes.clear()
            self._dropped, self._reported = Counter(), time.monotonic()
        return not self._parent.gone

    def _hear(self, timeout: float) -> None:
        for status, names in self._parent.receive(timeout)[-1:]:
            self.status = status
            if names != self._written_names:
                self.names, self._written_names = Names(**json.loads(names)), names

    def _release_settings(self) -> None:
        while self._settings and self._settling.ready():
            self._settling.attempt()
            self._pass(self._settings.pop(next(iter(self._settings))))

    def _pass(self, command: commands.Command) -> None:
        self._parent.send({"command": command.model_dump(), "at": time.perf_counter()})
