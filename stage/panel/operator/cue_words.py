"""How far a cue has come, in words."""

from stage.panel.kit.palette import AMBER, GREEN, QUIET, Colour
from stage.panel.kit.words import clock
from stage.show.status import ShowStatus


def progress(show: ShowStatus, index: int) -> tuple[str, Colour]:
    """What is left of a cue's wait, or of its fade or take. Empty for one at rest."""
    if index in show.waiting:
        return f"waits {_left(show.waiting[index])}", AMBER
    if index in show.looping:
        return "loops", GREEN
    if index in show.running:
        return f"runs {_left(show.running[index])}", GREEN
    return ("not run", AMBER) if index in show.passed or index in show.dropped else ("", QUIET)


def _left(seconds: float) -> str:
    return clock(int(seconds)) if seconds >= 60 else f"{max(seconds, 0):.1f} s"
