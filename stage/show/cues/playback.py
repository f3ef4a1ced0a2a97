"""A recorded performer, on an avatar of their own beside the live ones."""

from dataclasses import replace

import numpy as np

from stage.avatars.controller import AvatarController
from stage.avatars.mapper import AvatarMapper
from stage.base.settings import Settings
from stage.motion.frames import Frame
from stage.motion.recording import Recorded
from stage.rig.rig import Rig
from stage.show.cues.fade import Fade
from stage.show.cues.placing import placed
from stage.show.file.schema import Play
from stage.show.view import Figure
from stage.sources.manager import BodyManager

_SHORTEST_FADE = 0.3


class Playback:
    """Made when the show loads, and started as often as its cue is. Times are the cues'."""

    def __init__(self, play: Play, recording: Recorded, rig: Rig) -> None:
        self.seconds = recording.seconds
        self.loops = play.loop
        self._play, self._rig = play, rig
        self._settings = Settings.load()
        self._bodies = BodyManager(recording, self._settings, loop=play.loop)
        self._playing, self._mapper = self._bodies, self._fresh()
        self._used = False
        self._began: float | None = None
        self._next: list[Frame] = []
        self._opacity = Fade(0)

    @property
    def wanted(self) -> bool:
        """Playing, and not on its way out."""
        return bool(self._opacity.end)

    def start(self, now: float, seconds: float) -> None:
        assert self._bodies.replay
        self._bodies.replay.seek(0)
        self._playing = self._bodies
        self._mapper, self._used = self._fresh() if self._used else self._mapper, True
        self._began, self._next, self._opacity = now, self._bodies.poll(), Fade(0)
        self._opacity.to(self._play.opacity, now, max(seconds, _SHORTEST_FADE))

    def succeed(self, old: "Playback", now: float) -> None:
        """Go on from where the same take had come to before the show was reloaded."""
        if any(getattr(old._play, key) != getattr(self._play, key) for key in ("take", "performer", "loop")):
            return
        self._playing, self._mapper, self._used = old._playing, old._mapper, old._used
        self._began, self._next, self._opacity = old._began, old._next, old._opacity
        self._mapper.controllers[-1].set_avatar(self._rig)
        if self.wanted and self._play.opacity != old._play.opacity:
            self._opacity.to(self._play.opacity, now, _SHORTEST_FADE)

    def stop(self, now: float, seconds: float) -> None:
        if self._opacity.end or not seconds:
            self._opacity.to(0, now, seconds)

    def advance(self, now: float) -> None:
        if self._began is None:
            return
        while self._next and self._next[0].time <= now - self._began + 1e-6:
            self._mapper.update(self._next.pop())
            self._next = self._playing.poll()
        if not self._next:
            self.stop(now, _SHORTEST_FADE)
        if not (self._opacity.end or self._opacity.at(now)):
            self._began = None

    def figure(self, now: float, turn: np.ndarray, origin: np.ndarray) -> Figure:
        one = self._mapper.controllers[-1]
        opacity = one.opacity * float(self._opacity.at(now))
        if not opacity:
            return Figure(self._rig)
        figure = placed(Figure(self._rig, one.pose), self._play.scale, turn, origin + self._play.move)
        return replace(figure, opacity=opacity)

    def _fresh(self) -> AvatarMapper:
        return AvatarMapper(
            [AvatarController(self._rig) for _ in range(self._play.performer)], self._settings
        )
