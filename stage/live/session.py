"""Opens everything that a live show needs, runs it, and closes it all again however it ends."""

import gc
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from stage.base.logs import LOG, tell_once, warnings_on_console
from stage.base.system import stopped_by_user, wide_awake
from stage.film import omissions
from stage.live.loop import LiveLoop
from stage.live.panel_link import PanelLink
from stage.live.recent_log import RecentLog
from stage.remote.links import Links
from stage.render.picture import Picture
from stage.rig.rig import Rig
from stage.rig.solve import builds
from stage.show.cues.director import Director
from stage.show.engine import Engine
from stage.show.resume import PlaceKeeper

_TURNS = 0.001 if sys.platform == "win32" else 0.0005
"""Seconds for which a thread may keep another waiting. Windows rounds less than 1 ms to none, and spins."""


def run_live(
    engine: Engine,
    log: RecentLog,
    *,
    headless: bool,
    panel: bool,
    seconds: float | None,
    links: Links | None = None,
) -> dict[str, Any]:
    """Play the show, and return its timings."""
    with ExitStack() as stack:
        stack.enter_context(warnings_on_console())
        picture = stack.enter_context(
            Picture(engine.settings.picture, offscreen=headless, live=True, aside=panel)
        )
        load_ahead(engine, picture)
        link = stack.enter_context(closing(PanelLink())) if panel and not headless else None
        loop = LiveLoop(engine, picture, link, log)
        loop.after_frame.append(stack.enter_context(closing(PlaceKeeper(engine))).update)
        if links:
            connect(loop, links)
        engine.caller.records = True
        stack.enter_context(_steady_interpreter())
        stack.enter_context(wide_awake())
        stops = stack.enter_context(stopped_by_user(lambda: setattr(loop, "stopping", True)))
        stack.callback(engine.recorder.close)  # while a second Ctrl-C still cannot cut it short
        loop.run(seconds)
        report = {**loop.timings.report(), "cues_fired": engine.director.fired, "faults": loop.faults}
        report |= links.control.counts if links else {}
        causes = {
            "its window was closed": picture.closed,
            **dict.fromkeys(stops, True),
            "it had played to its end": engine.bodies.state.name == "ended",
            "its --seconds were up": True,
        }
        LOG.info("The show ended because %s", next(cause for cause, true in causes.items() if true))
        LOG.debug("Timings: %s", json.dumps(report))
        return report


def connect(loop: LiveLoop, links: Links) -> None:
    control, vmc = links
    loop.before_frame.append(lambda: control.deliver(loop.apply))
    loop.after_frame.append(control.publish)
    if vmc:
        loop.after_frame.append(lambda: vmc.show(loop.view))


def load_ahead(engine: Engine, picture: Picture) -> None:
    """Get all that the show can bring ready now, and have whatever is loaded later got ready as it loads."""

    def prepare(rig: Rig) -> None:
        builds.prepare(rig)
        picture.prepare(rig)
        _tell_of(rig)

    def load(director: Director, others: Sequence[Rig] = ()) -> None:
        for rig in dict.fromkeys((*director.show.rigs.values(), *others)):
            builds.prepare(rig)
            _tell_of(rig)
        picture.load(director.show, others)

    engine.company.wardrobe.prepare, engine.editing.prepare = prepare, load
    load(engine.director, engine.company.wardrobe.loaded)


def _tell_of(rig: Rig) -> None:
    for note in omissions.avatars([rig]):
        tell_once(note)


@contextmanager
def _steady_interpreter() -> Iterator[None]:
    """Keep the collector from walking all that is loaded, and a loading thread from holding up a frame."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(_TURNS)
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        sys.setswitchinterval(interval)
