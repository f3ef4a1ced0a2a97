"""The last lines of the log, for the panel."""

import logging
import time
from collections import deque
from typing import Literal, Self

from stage.base.logs import LOG
from stage.show.status import LogLine


class RecentLog(logging.Handler):
    """It hears them while it is entered."""

    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self._lines: deque[LogLine] = deque(maxlen=60)

    def __enter__(self) -> Self:
        LOG.addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        LOG.removeHandler(self)

    @property
    def lines(self) -> list[LogLine]:
        return list(self._lines.copy())

    def emit(self, record: logging.LogRecord) -> None:
        if hasattr(record, "routine"):  # the panel's rows say it, and it would crowd out the cues
            return
        levels: dict[int, Literal["info", "warning"]] = {logging.INFO: "info", logging.WARNING: "warning"}
        # That trouble is over is a warning only so that the console, which gave the trouble, gives this too.
        level = logging.INFO if getattr(record, "relief", False) else record.levelno
        self._lines.append(
            LogLine(
                number=self._lines[-1].number + 1 if self._lines else 1,
                clock=time.strftime("%H:%M:%S", time.localtime(record.created)),
                level=levels.get(level, "error"),
                text=record.getMessage(),
                load=getattr(record, "load", None),
            )
        )
