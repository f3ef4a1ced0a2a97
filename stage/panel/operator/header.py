"""The top of the panel: the source, what is wrong with it or the disk, the rates, and Blackout."""

import math
import time

from stage.panel.kit.controls import Button, Label, caption
from stage.panel.kit.palette import ALARM, AMBER, FAINT, GREEN, GROUND, QUIET, RED, TEXT, Look, Type
from stage.panel.kit.words import clock
from stage.panel.operator.desk import Desk
from stage.show import commands
from stage.show.status import Status

_SOURCE_COLOURS = {"starting": AMBER, "live": GREEN, "lost": RED, "ended": QUIET}
_SLOW_FPS, _LATE_MS = 24, 50
_RATES_EVERY = 0.5


class Header:
    def __init__(self, desk: Desk) -> None:
        canvas, layout = desk.canvas, desk.layout
        self._desk, self._blackout, self._rated = desk, False, -math.inf
        canvas.rule(layout.header)
        lamp, state = layout.source.columns(16, None, gap=10)
        self._lamp = canvas.disc((lamp.centre[0], lamp.y + 21), 7, QUIET)
        title, name, _ = state.rows(40, 18, None)
        self._state = Label(canvas, title, kind=Type.LARGE)
        self._name = Label(canvas, name, kind=Type.SMALL, colour=QUIET)
        self._banner = canvas.rectangle(layout.advice, AMBER)
        self._detail = Label(canvas, layout.advice.inset(8, 1), wrap=True)
        self._rates = []
        for box, words in zip(
            layout.rates.columns(None, None, None), ("Sensor fps", "Picture fps", "Delay ms"), strict=True
        ):
            value, unit, _ = box.rows(40, 18, None)
            self._rates.append(Label(canvas, value, kind=Type.LARGE, align=0.5))
            caption(canvas, unit, words, 0.5)
        tip = "Black out the picture, or bring it back. The key is B."
        self._button = Button(canvas, layout.blackout, "BLACKOUT", self.toggle_blackout, tip, Type.LARGE)
        self._frame = canvas.rectangle(layout.window.inset(2, 2), outline=ALARM, thickness=6)

    def toggle_blackout(self) -> None:
        self._desk.send(commands.Blackout(on=not self._blackout))

    def show(self, status: Status) -> None:
        source, rates = status.source, status.rates
        colour = _SOURCE_COLOURS[source.state]
        self._lamp.set(fill=colour)
        if source.name == "kinect" or source.name.startswith(("camera:", "relay://")):
            self._state.show(f"Sensor {source.state}", colour)
            self._name.show("Kinect v2" if source.name == "kinect" else source.name)
        else:
            self._state.show("Replaying" if source.state == "live" else f"Replay {source.state}", colour)
            self._name.show(f"{clock(int(source.time))}  ·  {source.name}")
        advice, warning = "" if source.state == "live" else source.detail, status.recording.warning
        if warning and not advice:
            self._advise(f"RECORDING: {warning}", alarming=True)
        else:
            self._advise(advice)
        if time.monotonic() - self._rated >= _RATES_EVERY:
            self._rated = time.monotonic()
            poor = rates.sensor_fps < _SLOW_FPS, rates.picture_fps < _SLOW_FPS, rates.delay_ms > _LATE_MS
            values = rates.sensor_fps, rates.picture_fps, rates.delay_ms
            for label, value, bad in zip(self._rates, values, poor, strict=True):
                label.show(f"{value:.0f}", AMBER if bad else TEXT)
        self._blackout = status.blackout
        self._button.show(*(("BLACKED OUT", Look.FIRED) if status.blackout else ("BLACKOUT", Look.ARMED)))
        self._frame.set(show=status.blackout)

    def show_silence(self, seconds: float) -> None:
        self._lamp.set(fill=RED)
        self._state.show("Engine silent", RED)
        self._name.show(f"for {seconds:.0f} s")
        self._advise(
            "The engine has stopped reporting, and the picture may be frozen. "
            "What you press now is done when it answers. If this lasts, restart with --resume."
        )
        for label in self._rates:
            label.show("–", FAINT)

    def _advise(self, words: str, alarming: bool = False) -> None:
        self._banner.set(show=alarming)
        self._detail.show(words, GROUND if alarming else TEXT)
