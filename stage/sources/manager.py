"""The BodyManager: any source, as a stream of at most six bodies on a level floor."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Self, cast

import numpy as np

from stage.base.errors import InputError
from stage.base.settings import Settings
from stage.formats.recordings import read_recording, with_its_take_noted
from stage.formats.take.reader import Take
from stage.formats.video import is_video
from stage.motion.frames import Frame
from stage.motion.joints import MAX_BODIES
from stage.motion.recording import Recorded, Recording
from stage.sources.floor import ASSUMED, FloorFinder, floor_of
from stage.sources.glimpse import Glimpse, Sighted
from stage.sources.levelling import Levelling
from stage.sources.replay import ReplaySource
from stage.sources.source import Source, SourceState

KINECT = "kinect"
DEMO = "demo"
RELAY = "relay://"
CAMERA = "camera:"
_NEAR_MISSES = {
    r"relay(:.*|//.*)?|(\w+://)?(localhost|\d+(\.\d+){3}):\d+": f"{RELAY}HOST:PORT",
    r"(camera|webcam)[ :]?\d*": f"{CAMERA}0",
    r"kinect[ :]?v?\d?": KINECT,
}


def is_live(source: object) -> bool:
    """Whether this names a source that cannot be read ahead."""
    return isinstance(source, str) and (source == KINECT or source.startswith((RELAY, CAMERA)))


def as_source(path: Path) -> str:
    """A path as text that is not taken for the demo or a live source, though a Path drops a leading ./"""
    return f"./{path}" if is_live(str(path)) or str(path) == DEMO else str(path)


def _open_live(source: str, settings: Settings) -> Source:
    if source.startswith(CAMERA):
        from stage.sources.camera import CameraSource

        return CameraSource(source, settings.sensor.field_of_view)
    if source.startswith(RELAY):
        from stage.sources.relay import RelaySource

        return RelaySource(source)
    from stage.sources.kinect import KinectSource

    return KinectSource()


def open_recording(source: str | os.PathLike[str], settings: Settings | None = None) -> Recorded:
    """The demo, or the recording in a file or folder. Only a video depends on the `settings`."""
    if is_live(source):
        hint = f"; ./{source} names the one here" * (source == KINECT and Path(KINECT).exists())
        raise InputError(f"{source} is a live source, and a recording is needed here{hint}")
    if source == DEMO:
        from stage.sources.demo import demo_recording

        if not Path(DEMO).exists():
            return demo_recording()
        return replace(demo_recording(), notes=(f"this is the built-in demo; ./{DEMO} names the one here",))
    _refuse_a_near_miss(source)
    if is_video(Path(source)):
        from stage.sources.camera import read_video

        video = read_video(Path(source), (settings or Settings.load()).sensor.field_of_view)
        return with_its_take_noted(video, Path(source))
    return with_its_take_noted(read_recording(Path(source)), Path(source))


def _refuse_a_near_miss(source: str | os.PathLike[str]) -> None:
    """A live source that is mistyped would otherwise be called a missing file."""
    for pattern, form in _NEAR_MISSES.items():
        if re.fullmatch(pattern, os.fspath(source), re.IGNORECASE) and not Path(source).exists():
            raise InputError(f"{source}: there is no such file or folder; that live source is written {form}")


class BodyManager:
    """Reads bodies from "kinect", "camera:N", "relay://HOST:PORT", "demo", a recording or a video.

    Iterate over it for every frame in turn, in stage space, or `poll` it from a loop of your own. A file
    plays as fast as it is read unless `realtime` is set, and once unless `loop` is. Close it, or use it in a
    `with` block, to release the sensor.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | Recorded | Source,
        settings: Settings | None = None,
        *,
        realtime: bool = False,
        loop: bool = False,
    ) -> None:
        self.settings = settings or Settings.load()
        if is_live(source):
            source = _open_live(str(source), self.settings)
        elif realtime and isinstance(source, str | os.PathLike) and is_video(Path(source)):
            from stage.sources.camera import VideoSource

            source = VideoSource(Path(source), self.settings.sensor.field_of_view, loop)
        elif isinstance(source, str | os.PathLike):
            source = open_recording(source, self.settings)
        self.recording: Recorded | None = None
        self.replay: ReplaySource | None = None
        self._finder = FloorFinder()
        if isinstance(source, Recording | Take):
            if not len(source):
                raise InputError(f"{getattr(source, 'path', 'the recording')}: holds no frames")
            self.recording = source
            source = self.replay = ReplaySource(source, realtime=realtime, loop=loop)
        self._source = cast(Source, source)
        plane = floor_of(self.recording)[0] if self.recording else ASSUMED
        self._levelling = Levelling(plane, self.settings.sensor.mirror)
        self._ids: tuple[str, ...] = ()

    @property
    def state(self) -> SourceState:
        """`state.name` is starting, live, lost or ended; `state.detail` says more."""
        return self._source.state

    @property
    def waited(self) -> float:
        return self._source.waited

    @property
    def levelling(self) -> Levelling:
        return self._levelling

    def poll(self, timeout: float = 0.0) -> list[Frame]:
        """Every frame since the last call, oldest first. Waits at most `timeout` seconds for one."""
        return [self.level(raw) for raw in self.read(timeout)]

    def read(self, timeout: float) -> list[Frame]:
        """As `poll`, but raw: each frame must then go through `level`."""
        return self._source.read(timeout)

    def glimpse(self) -> Glimpse | None:
        """The source's colour image with the joints in it, or None if it has none just now. Never waits.

        Asking switches the image on, so the first comes a moment later; about ten follow each second, and
        until the next it is the same object. It goes off again when nobody has asked for three seconds.
        """
        return self._source.glimpse() if isinstance(self._source, Sighted) else None

    def __iter__(self) -> Iterator[Frame]:
        while self.state.name != "ended":
            yield from self.poll(0.1)

    def close(self) -> None:
        self._source.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def level(self, raw: Frame) -> Frame:
        if len(raw.ids) > MAX_BODIES:
            # Those who are already on stage keep their places.
            newcomers = [body not in self._ids for body in raw.ids]
            raw = raw.only(np.sort(np.argsort(newcomers, kind="stable")[:MAX_BODIES]))
        self._ids = raw.ids
        plane = self._plane(raw)
        if plane is not self._levelling.plane or self.settings.sensor.mirror != self._levelling.mirror:
            self._levelling = Levelling(plane, self.settings.sensor.mirror)
        return self._levelling.frame(raw)

    def _plane(self, raw: Frame) -> np.ndarray:
        if self.replay is None:
            return self._finder.update(raw)
        plane = self.recording.plane_at(self.replay.moment(raw)) if isinstance(self.recording, Take) else None
        return self._levelling.plane if plane is None else plane
