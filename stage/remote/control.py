"""The show's end of OSC and MIDI. The listening is done in child processes, so a flood costs it nothing."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any, Literal, get_args

from stage.base.children import Child
from stage.base.errors import InputError, StageError
from stage.base.logs import LOG
from stage.remote.requests import Fault
from stage.remote.status import Directory, status_of
from stage.show import commands
from stage.show.cues.guard import GoGuard
from stage.show.engine import Engine

_START_UP = 30.0
_PATIENCE = 5.0
_PUBLISH_EVERY = 0.2
_WARN_EVERY = 10.0


class _Input:
    """One listening process, and the tally of what it has heard."""

    def __init__(self, protocol: str, arguments: Sequence[object]) -> None:
        self.title = protocol.upper()
        self.child = Child(f"stage.remote.{protocol}_port", list(map(str, arguments)), _PATIENCE)
        self.counts = dict.fromkeys(("obeyed", *get_args(Fault)), 0)
        self.place = self.fault = ""
        self._unreported, self._cause, self._warned = 0, "", -math.inf

    def commands(self, timeout: float = 0.0) -> list[tuple[commands.Command, float]]:
        """Each with the time at which it came."""
        heard = []
        for header, _ in self.child.receive(timeout):
            if "command" in header:
                heard.append((commands.parse_command(header["command"]), header["at"]))
            elif "open" in header:
                if self.place:
                    LOG.warning("%s is back after a fault; what was sent meanwhile is lost", self.title)
                self.place, self.fault = header["open"], ""
                self.child.arguments = header.get("again", self.child.arguments)
                LOG.info("Listening for %s on %s", self.title, self.place)
            elif "fault" in header:
                if self.place and not self.fault:
                    LOG.warning("%s is lost, until it can be opened again: %s", self.title, header["fault"])
                self.fault = self.fault or header["fault"]
            else:
                for cause in header["causes"]:
                    LOG.debug("%s: dropped %s", self.title, cause)
                for fault, count in header["dropped"].items():
                    self.drop(fault, count, header["causes"][-1])
        return heard

    def drop(self, fault: str, count: int, cause: str) -> None:
        self.counts[fault] += count
        self._unreported, self._cause = self._unreported + count, cause

    def warn(self, at_once: bool = False) -> None:
        if self._unreported and (at_once or time.monotonic() - self._warned > _WARN_EVERY):
            LOG.warning("%s: %d dropped. The last, %s", self.title, self._unreported, self._cause)
            self._unreported, self._warned = 0, time.monotonic()


class RemoteControl:
    """Call `deliver` before each frame and `publish` after it. Neither waits."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._directory = engine, Directory(engine)
        self._inputs: dict[str, _Input] = {}
        self._early: list[tuple[_Input, commands.Command, float]] = []
        self._guard, self._published = GoGuard(), -math.inf
        self._seen: tuple[Any, ...] = ()

    def listen(self, protocol: Literal["osc", "midi"], *arguments: object) -> None:
        """Start that protocol's process with its arguments, and wait until it has its port."""
        one = self._inputs[protocol] = _Input(protocol, arguments)
        self._inform(one)
        deadline = time.monotonic() + _START_UP
        while not one.place:
            failure = one.child.failure or ("did not answer" if time.monotonic() > deadline else "")
            self._early += [(one, *entry) for entry in one.commands(0.1)]
            if one.fault:
                raise InputError(f"{one.title}: {one.fault}")
            if failure:
                raise StageError(f"{one.title}: the process that listens {failure}")

    @property
    def places(self) -> dict[str, str]:
        """Where each protocol that is open listens."""
        return {protocol: one.place for protocol, one in self._inputs.items()}

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        """For each protocol that is open, the commands obeyed, and those dropped for each Fault."""
        return {protocol: dict(one.counts) for protocol, one in self._inputs.items()}

    def deliver(self, apply: Callable[[commands.Command], None]) -> None:
        """Give `apply` the commands that have come. It refuses one by raising InputError."""
        heard, self._early = self._early, []
        heard += [(one, *entry) for one in self._inputs.values() for entry in one.commands()]
        for one, command, at in heard:
            try:
                with self._guard.passing(command, at, self._engine.settings.cues.go_guard):
                    apply(command)
            except InputError as error:
                LOG.debug("%s: refused %s: %s", one.title, command.do, error)
                one.drop("refused", 1, f"{command.do}: {error}")
            else:
                one.counts["obeyed"] += 1
        for one in self._inputs.values():
            one.warn()

    def publish(self) -> None:
        engine = self._engine
        seen = engine.commands_obeyed, len(engine.director.fired), engine.frame.ids
        if self._inputs and (seen != self._seen or time.monotonic() - self._published > _PUBLISH_EVERY):
            self._seen, self._published = seen, time.monotonic()
            for one in self._inputs.values():
                self._inform(one)

    def close(self) -> None:
        for one in self._inputs.values():
            one.child.close()
            one.commands()  # for the last of its counts
            one.warn(at_once=True)

    def _inform(self, one: _Input) -> None:
        one.child.send_newest(status_of(self._engine) | self.counts, self._directory.written())
