"""Tells an operator who starts a show that is running already."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from stage.base.logs import LOG
from stage.show.resume import place_file, runs_since_before


@contextlib.contextmanager
def announced(show: Path) -> Iterator[None]:
    """Each run keeps an empty file, named by its process, from its start to its end or the next's start."""
    place = place_file(show)
    own = place.with_suffix(f".{os.getpid()}.running")
    with contextlib.suppress(OSError):
        place.parent.mkdir(parents=True, exist_ok=True)
        own.touch()
    for other in set(place.parent.glob(f"{place.stem}.*.running")) - {own}:
        with contextlib.suppress(OSError, ValueError, OverflowError):
            if runs_since_before(pid := int(other.suffixes[0][1:]), other.stat().st_mtime):
                LOG.warning("This show is already running on this machine, as process %d", pid)
            else:
                other.unlink()
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            own.unlink()
