"""The relay's loop: from a source to whoever is listening."""

from dataclasses import replace

from stage.base.logs import LOG
from stage.sources.manager import BodyManager
from stage.sources.relay.server import Relay
from stage.sources.source import news_of


def stream(bodies: BodyManager, server: Relay, seconds: float) -> None:
    """Until the source ends, or has run for `seconds`."""
    state, time = bodies.state, 0.0
    while state.name != "ended" and time < seconds:
        frames = bodies.read(0.05)
        if bodies.recording:
            # The booth cannot look ahead in a recording to find its floor, so it is told.
            frames = [replace(frame, floor=bodies.levelling.plane) for frame in frames]
        server.serve(frames, bodies.state)
        time = frames[-1].time if frames else time
        if bodies.state != state:
            state = bodies.state
            LOG.warning("%s", news_of("The source", state))
