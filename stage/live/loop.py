"""The live loop. It draws as soon as a sensor frame is solved, and goes on drawing when none comes."""

import logging
import math
import time
from collections.abc import Callable

from stage.base.errors import InputError
from stage.base.logs import LOG
from stage.live import keys
from stage.live.panel_link import PanelLink
from stage.live.recent_log import RecentLog
from stage.live.safety_net import SafetyNet
from stage.live.timings import Timings
from stage.motion.frames import Frame
from stage.motion.joints import SENSOR_FPS
from stage.render.displays import displays
from stage.render.picture import Picture
from stage.show import commands
from stage.show.cues.guard import GoGuard
from stage.show.engine import Engine
from stage.show.monitor import Monitor
from stage.show.status import SourceStatus, Status
from stage.show.view import between
from stage.sources.source import news_of

_PERIOD = 1 / SENSOR_FPS
_SLOW = 1.6 * _PERIOD
"""A source whose frames are further apart than this gets pictures in between."""
_STALL = 2.0
"""Seconds between pictures that the log has to explain."""
_HOPELESS = 10 * SENSOR_FPS
"""Frames in a row that cannot be solved or drawn, after which the show ends and can be resumed."""


class LiveLoop:
    def __init__(self, engine: Engine, picture: Picture, panel: PanelLink | None, log: RecentLog) -> None:
        self.timings = Timings()
        self.before_frame: list[Callable[[], None]] = []
        self.after_frame: list[Callable[[], None]] = []
        self.stopping = False
        """Set it, from a signal handler too, to end `run` after this frame."""
        self._engine, self._bodies, self._picture, self._panel = engine, engine.bodies, picture, panel
        self._monitor, self._log = Monitor(engine), log
        self._net, self._failing = SafetyNet(), 0
        self._guard = GoGuard()
        self._source_state = engine.bodies.state
        self.view = self._earlier = self._latest = engine.view()
        """The last that was drawn."""
        self._interval = _PERIOD
        self._arrived = self._began = 0.0

    @property
    def faults(self) -> int:
        return self._net.faults

    def run(self, seconds: float | None = None) -> None:
        """Until the window is closed, the source ends, or it has played for `seconds`."""
        picture = self._picture
        facts = self._engine.name, picture.quality, picture.renderer
        LOG.info("Playing %s at %s quality on %s", *facts, extra={"routine": True})
        picture.draw(self._engine.view())  # uploads the models before the clock starts
        while not (self.stopping or picture.closed or self._bodies.state.name == "ended"):
            self._step()
            if self._engine.frame.time >= (math.inf if seconds is None else seconds - _PERIOD * 1.01):
                break

    def _step(self) -> None:
        """Only a fault in the frame's own path counts against the show: none in the panel or the network."""
        slow, net = self._interval > _SLOW, self._net
        frames: list[Frame] = []
        fault = net.run(lambda: frames.extend(self._bodies.read(self._patience(slow))))
        last, self._began = self._began, time.perf_counter()
        if last and self._began - last > _STALL:
            LOG.info("The program stood still for %.1f s", self._began - last)
        for errand in (self._hear_operator, *self.before_frame):
            net.run(errand)
        if frames:
            self._earlier, self._arrived = self._latest, self._began
        for frame in frames:
            fault = net.run(self._solve, frame) or fault
            net.run(self._monitor.observe)
            net.run(self._engine.rehearsal.observe)
        fault = net.run(self._draw, slow, len(frames)) or fault
        for errand in (self._watch_source, *self.after_frame, self._tell_panel):
            net.run(errand)
        if fault or frames:
            self._failing = self._failing + 1 if fault else 0
        if fault and self._failing >= _HOPELESS:
            raise fault

    def _patience(self, slow: bool) -> float:
        """Seconds for which a sensor frame is awaited before a picture is drawn without one."""
        return max(0.0, self._began + _PERIOD * (1 if slow else 1.4) - time.perf_counter())

    def _solve(self, frame: Frame) -> None:
        self._interval += 0.1 * (min(frame.time - self._engine.frame.time, 0.2) - self._interval)
        began = time.perf_counter()
        self._engine.advance(frame)
        self.timings.solves.add(time.perf_counter() - began)

    def _draw(self, slow: bool, frames: int) -> None:
        view = self._latest = self._engine.view()
        if slow:
            view = between(self._earlier, view, (self._began - self._arrived + _PERIOD) / self._interval)
        self._picture.draw(self._engine.rehearsal.dress(view))
        self.view = view
        avatars = sum(figure.pose is not None and figure.show_model for figure in view.figures)
        sensed = frames * (self._bodies.state.name == "live")
        self.timings.drawn(self._began, time.perf_counter(), self._bodies.waited, sensed, avatars)

    def _hear_operator(self) -> None:
        for key in self._picture.pressed():
            if key == keys.PANEL and self._panel:
                self._panel.toggle()
            elif command := keys.command_for(key, self._engine):
                self._net.run(self._obey, command)
                if isinstance(command, commands.Set):
                    self._engine.overrides.passing.add(command.key)
        for command in self._panel.commands() if self._panel else []:
            self._net.run(self._obey, command)

    def _tell_panel(self) -> None:
        if self._panel:
            self._panel.publish(self._status)

    def _obey(self, command: commands.Command) -> None:
        try:
            with self._guard.passing(command, time.perf_counter(), self._engine.settings.cues.go_guard):
                self.apply(command)
        except InputError as error:
            LOG.error("%s", error)

    def apply(self, command: commands.Command) -> None:
        """Carry out a command, on the window too, or raise InputError."""
        LOG.debug("Command: %s", command.model_dump_json())
        self._engine.apply(command)
        settings = self._engine.settings
        if isinstance(command, commands.Set) and settings.picture.fullscreen != self._picture.fullscreen:
            self._picture.set_fullscreen(settings.picture.fullscreen)
            if self._panel:
                self._panel.make_way(settings.picture.fullscreen and len(displays()) == 1)

    def _watch_source(self) -> None:
        state = self._bodies.state
        if state != self._source_state:
            was, self._source_state = self._source_state, state
            level = logging.WARNING if "lost" in (state.name, was and was.name) else logging.INFO
            LOG.log(level, "%s", news_of(self._engine.name, state), extra={"relief": state.name == "live"})

    def _status(self) -> Status:
        engine, state = self._engine, self._bodies.state
        return Status(
            source=SourceStatus(
                name=self._engine.name, state=state.name, detail=state.detail, time=engine.frame.time
            ),
            rates=self.timings.rates(),
            slots=self._monitor.slots(),
            bodies=self._monitor.bodies(),
            avatars=engine.company.wardrobe.names,
            settings=engine.settings,
            blackout=engine.blackout,
            show=self._monitor.show(),
            recording=engine.recorder.status(),
            takes=str(engine.recorder.destination),
            rehearsal=engine.rehearsal.status(),
            glimpse=self._monitor.glimpse() if self._panel and self._panel.rehearsing else None,
            panel_shown=bool(self._panel and self._panel.shown),
            log=self._log.lines,
        )
