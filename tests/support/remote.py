"""A live show in this process, with its real listeners, and the desk that talks to it."""

import json
import socket
import time
from contextlib import ExitStack, contextmanager

from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

from stage.live.loop import LiveLoop
from stage.live.recent_log import RecentLog
from stage.live.session import connect
from stage.remote.links import open_links
from stage.render.picture import Picture
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.setup import Setup
from tests.support.playing import solo

HERE = "127.0.0.1"


class LiveShow:
    def __init__(self, engine, picture, links):
        self.engine, self.picture, self.control = engine, picture, links.control
        self.loop = LiveLoop(engine, picture, None, RecentLog())
        connect(self.loop, links)

    def until(self, condition, seconds=60):
        """Play until a frame after which the condition holds."""
        deadline, met = time.monotonic() + seconds, [False]

        def look():
            self.loop.stopping = True  # and so it stays, if the condition raises
            met[:] = [condition()]
            self.loop.stopping = bool(met[0]) or time.monotonic() > deadline

        self.loop.stopping = False
        self.loop.after_frame.append(look)
        try:
            self.loop.run()
        finally:
            self.loop.after_frame.remove(look)
        assert met[0], "it never happened"
        assert not self.loop.faults

    def play(self, seconds):
        end = self.engine.frame.time + seconds
        self.until(lambda: self.engine.frame.time >= end)

    @property
    def fired(self):
        return self.engine.director.fired

    @property
    def colour(self):
        """Of the backdrop, in the picture that was drawn last."""
        red, green, blue = self.picture.pixels()[2, 2] > 40
        return "r" * int(red) + "g" * int(green) + "b" * int(blue) or "black"


@contextmanager
def live_show(path, source=None, size=(96, 54), **links):
    setup = Setup(changes={"picture.size": size, "picture.quality": "low"}, show=load_show(path))
    with (
        Engine(source or solo(seconds=30), setup, realtime=True, loop=True) as engine,
        open_links(engine, **links) as opened,
        Picture(engine.settings.picture, offscreen=True) as picture,
    ):
        show = LiveShow(engine, picture, opened)
        show.play(0.1)
        yield show


def message(address, *arguments):
    return build_msg(address, list(arguments)).dgram


def udp(port=0):
    own = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        own.bind((HERE, port))
    except (OSError, OverflowError):
        own.close()
        raise
    own.settimeout(30)
    return own


class Desk:
    """Talks to a show that has said where it listens."""

    def __init__(self, place):
        self.socket = udp()
        self.socket.connect((HERE, int(place.rpartition(":")[2])))

    def send(self, address, *arguments):
        self.socket.send(message(address, *arguments))

    def ask(self, address):
        self.send(address)
        reply = OscMessage(self.socket.recv(1 << 16))
        assert reply.address == f"/reply{address}"
        return reply.params[0]

    def status(self):
        return json.loads(self.ask("/status"))["data"]

    def close(self):
        self.socket.close()


@contextmanager
def vmc_ports(count=6):
    """Sockets on neighbouring ports, from one that the system chose. Nothing is sent before all are ours."""
    for _ in range(20):
        with ExitStack() as stack:
            first = stack.enter_context(udp())
            try:
                rest = [stack.enter_context(udp(first.getsockname()[1] + step)) for step in range(1, count)]
            except (OSError, OverflowError):
                continue
            yield f"{HERE}:{first.getsockname()[1]}", [first, *rest]
            return
    raise AssertionError("no run of ports is free")


def coloured_show(cues=3):
    """Its backdrop is red, and its cues make it green, blue, green and so on. Cue 2 has MIDI note 60."""
    scenes = {"red": "#ff0000", "green": "#00ff00", "blue": "#0000ff"}
    text = "".join(
        f'[[scene]]\nname = "{name}"\nbackdrop.color = "{color}"\n' for name, color in scenes.items()
    )
    for number in range(1, cues + 1):
        text += f'[[cue]]\nnumber = "{number}"\nscene = "{"green" if number % 2 else "blue"}"\n'
        text += 'midi_note = 60\nnote = "on her line"\n' * (number == 2)
    return text
