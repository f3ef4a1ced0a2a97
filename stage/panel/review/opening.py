"""Opens a source for review, and sees that nothing is lost however the window ends."""

import os
import sys
from contextlib import ExitStack, closing
from pathlib import Path

from stage.base.errors import InputError
from stage.base.system import stopped_by_user
from stage.formats.mocap import is_marker_file, read_markers, skeletons_of
from stage.formats.recordings import with_its_take_noted
from stage.motion.markers import Markers
from stage.motion.recording import Recorded, Recording
from stage.panel.review.bench import Bench
from stage.panel.review.errands import Errands
from stage.panel.review.link import Link
from stage.panel.review.session import Session
from stage.panel.review.window import ReviewWindow
from stage.sources.manager import open_recording

_TURNS = 0.001
"""Seconds for which a job may keep the window's thread waiting."""


def review(source: str, link: Link) -> None:
    """Return when the window is closed or the program is told to end, with the labels saved."""
    recording, markers, bodies = read(source)
    if not bodies:
        link.close()
    session = Session(Path(os.path.abspath(source)), recording, link if bodies else None)  # noqa: PTH100
    sys.setswitchinterval(_TURNS)
    with ExitStack() as until_saved, ExitStack() as stack:
        errands = stack.enter_context(closing(Errands(session)))
        bench = stack.enter_context(closing(Bench(session, markers)))
        stack.enter_context(closing(session.keeper))
        window = ReviewWindow(session, errands, bench)
        until_saved.enter_context(stopped_by_user(window.close))
        window.run()
    if session.keeper.made or session.notebook.version:
        print(f"The labels and marks are saved in {session.keeper.take}")


def read(source: str) -> tuple[Recorded, Markers | None, bool]:
    """The recording, its markers if it has any, and whether it is of bodies and not of markers alone."""
    markers = read_markers(Path(source)) if is_marker_file(Path(source)) else None
    try:
        if markers is None:
            recording = open_recording(source)
        else:
            recording = with_its_take_noted(skeletons_of(markers, source), Path(source))
    except InputError:
        if not markers:
            raise
        layout = f"{markers.layout}, {markers.real.sum()} markers that make no full body"
        return Recording(markers.times, (), layout, notes=markers.notes), markers, False
    if not len(recording):
        raise InputError(f"{source}: holds no frames")
    return recording, markers, True
