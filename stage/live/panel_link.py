"""The engine's end of the operator's panel, which is a process of its own."""

import importlib.util
import json
import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Any

from stage.base.children import Child
from stage.base.errors import InputError
from stage.base.logs import LOG
from stage.show.commands import Command, parse_command
from stage.show.status import REHEARSAL, Status

_EVERY = 0.06
"""Seconds between snapshots: every second sensor frame."""
_PATIENCE = 5.0
_ATTEMPTS = 3
"""Starts in a row that may end with no window before the show goes on without one."""
_WARN_EVERY = 30.0
_WITHOUT = "The show runs without it, and the keys in the picture's window still work."


class PanelLink:
    """Sends the panel a Status as a message's payload, and takes commands from it as messages' headers.

    A panel that crashes, hangs or is killed is started again. One that the operator closes is hidden, and
    `toggle` brings it back. It holds no state of the show, so nothing is lost either way.

    Other headers from the panel are an empty one (it is alive), `fault` (why it cannot open) and `memo`
    (it is open, and arranged like this). The header of a Status hands the memo back, with `asked`: whether
    the operator has just called for the panel, so that it may take the keyboard.
    """

    def __init__(self) -> None:
        self._child: Child | None = None
        self._shown, self._asked, self._reopening = True, False, True
        self._memo: dict[str, Any] = {}
        self._fault = ""
        self._opened = 0
        """The last of the child's starts that opened a window, or that need not have."""
        self._restarted = self._made_way = False
        self._sent, self._warned = 0.0, -math.inf
        self._start()

    @property
    def shown(self) -> bool:
        return self._shown and self._child is not None and (self._reopening or not self._child.finished)

    @property
    def rehearsing(self) -> bool:
        """Whether the pane with the colour image is open."""
        return self.shown and self._memo.get("pane") == REHEARSAL

    def toggle(self) -> None:
        self._shown = self._asked = self._reopening = not self.shown
        self._sent, self._restarted, self._made_way = 0.0, False, False
        if self._child is None:
            self._start()

    def make_way(self, covering: bool) -> None:
        """Hide while it would cover the audience's picture, and come back afterwards."""
        if self.shown if covering else self._made_way and not self.shown:
            self.toggle()
            self._asked, self._made_way = False, covering

    def commands(self) -> list[Command]:
        commands = []
        for header, _ in self._child.receive() if self._child else []:
            if "memo" in header:
                self._welcome(header["memo"])
            elif "fault" in header:
                self._fault = header["fault"]
            elif header:
                try:
                    commands.append(parse_command(header))
                except InputError as error:
                    LOG.warning("From the panel: %s", error)
        return commands

    def publish(self, status: Callable[[], Status]) -> None:
        """Send a snapshot if one is due."""
        now, child = time.perf_counter(), self._child
        if child is None:
            if self._reopening:
                self._reopening = False
                LOG.warning("There is no panel, because DearPyGui is not installed. %s", _WITHOUT)
            return
        if now - self._sent < _EVERY or (child.finished and not self._reopening):
            return
        self._sent = now
        child.send_newest({"memo": self._memo, "asked": self._asked}, _written(status()))
        if self._reopening:
            self._reopening, self._opened = False, child.starts
            child.restart()
        elif self._shown and child.starts - self._opened > _ATTEMPTS:
            self._give_up(child)

    def close(self) -> None:
        if self._child:
            self._child.close()

    def _start(self) -> None:
        if importlib.util.find_spec("dearpygui"):
            self._child = Child("stage.panel.operator", patience=_PATIENCE)
            self._reopening, self._opened, self._fault = False, 0, ""

    def _welcome(self, memo: dict[str, Any]) -> None:
        assert self._child
        self._memo = memo
        if self._child.starts > self._opened:
            if self._restarted:
                now = time.monotonic()
                level = logging.WARNING if now - self._warned > _WARN_EVERY else logging.INFO
                LOG.log(level, "The panel %s, and was started again", self._child.failure)
                self._warned = now
            self._opened, self._restarted, self._asked = self._child.starts, True, False

    def _give_up(self, child: Child) -> None:
        cause = self._fault or f"it {child.failure}; it needs OpenGL 3.0, Direct3D 11 or Metal"
        LOG.warning("The panel cannot open (%s). %s M tries again.", cause, _WITHOUT)
        self._child = None
        threading.Thread(target=child.close).start()


def _written(status: Status) -> bytes:
    try:
        return status.model_dump_json().encode()
    except ValueError:  # a name with half a character in it, as from a file system in another code page
        return json.dumps(status.model_dump(mode="json"), ensure_ascii=False).encode(errors="replace")
