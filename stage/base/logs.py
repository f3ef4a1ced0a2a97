"""The log file that each run leaves, for the morning after."""

import contextlib
import logging
import os
import platform
import sys
import threading
import time
from collections.abc import Iterator
from functools import lru_cache
from logging.handlers import QueueHandler, QueueListener, RotatingFileHandler
from pathlib import Path
from queue import SimpleQueue

from platformdirs import user_log_path

from stage.base.console import printable

LOG = logging.getLogger("stage")
LOG.setLevel(logging.DEBUG)
LOG.addHandler(logging.NullHandler())

CONSOLE_LOCK = threading.RLock()
"""Hold it while standard error is diverted, and warnings wait instead of going astray."""

_KEPT = 50
_LARGEST = 20_000_000
_CONSOLE = "console"


def log_folder() -> Path:
    return user_log_path("avatar-stage", appauthor=False)


def versions() -> str:
    """What a report of a fault should begin with."""
    from importlib import metadata

    try:
        ours = metadata.version("avatar-stage")
    except metadata.PackageNotFoundError:
        ours = "(not installed)"
    return f"avatar-stage {ours}, Python {platform.python_version()} on {platform.system()}"


@contextlib.contextmanager
def log_file() -> Iterator[Path | None]:
    """Write the log to a new file, from the command line to any fault that ends it.

    Gives None, and goes on, where it cannot.
    """
    path = log_folder() / f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_{os.getpid()}.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        writer = _Writer(path, maxBytes=_LARGEST, backupCount=1, encoding="utf-8")
    except OSError:
        yield None
        return
    for old in sorted(path.parent.glob("*.log*"))[:-_KEPT]:
        with contextlib.suppress(OSError):
            old.unlink()
    writer.setFormatter(_Plain("%(asctime)s %(levelname)-7s %(message)s"))
    with _relayed(writer):
        LOG.info("%s: stage %s", versions(), " ".join(sys.argv[1:]))
        try:
            yield path
        except Exception as error:
            LOG.error("Stopped by a fault: %s", error)
            raise


def warnings_on_console() -> contextlib.AbstractContextManager[None]:
    """Show warnings and errors on standard error."""
    console = logging.StreamHandler()
    console.lock = CONSOLE_LOCK
    console.setLevel(logging.WARNING)
    console.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%H:%M:%S"))
    return _relayed(console, _CONSOLE)


@lru_cache(100)
def tell_once(message: str) -> None:
    """A warning that reaches standard error under any command."""
    LOG.warning("%s", message)
    if sys.stderr and not any(handler.name == _CONSOLE for handler in LOG.handlers):
        with contextlib.suppress(OSError):
            print(printable(message), file=sys.stderr)


@contextlib.contextmanager
def _relayed(handler: logging.Handler, name: str = "") -> Iterator[None]:
    """Feed a handler from a thread, since disks stall, as does a Windows console with text selected."""
    queue: SimpleQueue[logging.LogRecord] = SimpleQueue()
    sender, listener = QueueHandler(queue), QueueListener(queue, handler, respect_handler_level=True)
    sender.name = name
    LOG.addHandler(sender)
    listener.start()
    try:
        yield
    finally:
        LOG.removeHandler(sender)
        listener.stop()
        with contextlib.suppress(OSError):
            handler.close()


class _Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        """Further lines are indented, so that no name can pose as an entry."""
        return printable(super().format(record)).replace("\n", "\n    ")


class _Writer(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk costs lines of the log, and nothing more."""
