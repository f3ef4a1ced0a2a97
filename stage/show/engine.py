"""The engine: a source and commands in, a view of the stage out. It knows no window or socket."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from stage.avatars.mapper import AvatarMapper
from stage.base.bundled import avatar_names
from stage.base.settings import Settings
from stage.formats.take.reader import Take
from stage.formats.video import is_video
from stage.motion.frames import Frame
from stage.motion.joints import MAX_BODIES
from stage.motion.recording import Recorded, labels_at
from stage.show import commands, journal
from stage.show.calling import Caller
from stage.show.company import Company
from stage.show.cues.director import Director
from stage.show.editing import Editing
from stage.show.file.loading import Show
from stage.show.framing import house_view
from stage.show.obeying import obey
from stage.show.overrides import Overrides
from stage.show.recorder import Recorder
from stage.show.rehearsal.rehearsal import Rehearsal
from stage.show.script import LIMITS, VERDICT, Script
from stage.show.setup import Setup
from stage.show.view import View
from stage.show.wardrobe import Wardrobe
from stage.sources.manager import DEMO, BodyManager, as_source, is_live, open_recording
from stage.sources.source import Source


class Engine:
    """Read raw frames from `bodies` and give each to `advance`, or let `play` do both.

    A take brings its settings, avatars and commands with it, wherever `setup` does not say otherwise.
    With `labelled`, a recording's manual labels overrule the verdict.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | Recorded | Source,
        setup: Setup,
        *,
        realtime: bool = False,
        loop: bool = False,
        labelled: bool = False,
        name: str = "a stream",
    ) -> None:
        self.name = source if isinstance(source, str) else getattr(source, "name", name)
        if isinstance(source, str | os.PathLike) and not is_live(source):
            self.name = DEMO if source == DEMO else as_source(Path(Path(source).name))
            source = source if is_video(Path(source)) else open_recording(source)
        self.setup, show = setup, setup.show
        take = source if isinstance(source, Take) else None
        self._script = script = Script(take, show.path is not None, loop)
        script.compare_show(show.path)
        settings = script.settings(show.changes, dict(setup.changes))
        limits, verdict = setup.limits or script.file(LIMITS), setup.verdict or script.file(VERDICT)
        self.scripted_avatars = {} if setup.avatars else script.avatars()
        self.recorder = Recorder(self.name, show.path, {LIMITS: limits, VERDICT: verdict})
        self.company = self._company(settings)
        self.mapper = AvatarMapper(self.company.controllers, settings, limits=limits, verdict=verdict)
        rejudged = setup.limits or setup.verdict or (labelled and take is not None and take.labels)
        recast = any(key.startswith(("identity.", "area.")) for key in setup.changes)
        self.mapper.screening.casting.foreknown = script.foreknown(bool(rejudged) and not recast)
        self.cast_by_take = bool(self.mapper.screening.casting.foreknown)
        self.bodies = BodyManager(source, settings, realtime=realtime, loop=loop)
        self.director = Director(show, house_view(self.bodies, show.tables.sensor))
        self.caller = Caller(self, script.cued)
        self.overrides, self.editing = Overrides(self), Editing(self)
        self.rehearsal = Rehearsal(self)
        self.frame = Frame.empty(0.0)
        """The last that was played, in stage space."""
        self.commands_obeyed = self.commands_replayed = 0
        self._labelled = labelled

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Finish any take, and release the source."""
        self.recorder.close()
        self.editing.finish(wait=True)
        self.rehearsal.close()
        self.bodies.close()
        self._script.close()

    @property
    def settings(self) -> Settings:
        return self.mapper.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        if settings.picture.skeletons != self.settings.picture.skeletons:
            for slot in self.company.slots:
                slot.show_skeleton = settings.picture.skeletons
        self.mapper.settings = self.bodies.settings = settings

    @property
    def show(self) -> Show:
        return self.director.show

    @property
    def blackout(self) -> bool:
        return self.director.blackout

    @blackout.setter
    def blackout(self, on: bool) -> None:
        self.director.black_out(on)

    @property
    def recording(self) -> Recorded:
        """The source, for those who know that it is not live."""
        assert self.bodies.recording is not None
        return self.bodies.recording

    def play(self, pose: bool = True) -> Iterator[Frame]:
        """Advance through all of the source, giving each frame once it has been played."""
        while self.bodies.state.name != "ended":
            for raw in self.bodies.read(0.1):
                self.advance(raw, pose)
                yield self.frame

    def advance(self, raw: Frame, pose: bool = True) -> None:
        """Play one raw frame. Without `pose` it is judged, cast and gated, but moves no avatar."""
        moment = self.bodies.replay.moment(raw) if self.bodies.replay else raw.time
        try:
            self._prepare(raw.time, moment)
            self.frame = frame = self.bodies.level(raw)
            labels = labels_at(self.recording, moment, frame.ids) if self._labelled else None
            self.mapper.screen(frame, labels)
            self.caller.watch()
            if pose:
                self.mapper.pose(frame)
        finally:  # a frame that trips the show up is the last that its take should lack
            journal.note_frame(self, raw)

    def view(self) -> View:
        return self.director.view(self.company.figures(), self.settings.picture.slot_numbers)

    def apply(self, command: commands.Command) -> None:
        """Carry out a command, or raise InputError and change nothing."""
        event = journal.event_of(self, command) if isinstance(command, commands.Replayed) else None
        obey(self, command)
        self.commands_obeyed += 1
        if event:
            self.recorder.note(event)

    def _prepare(self, time: float, moment: float) -> None:
        """All that takes effect just before a frame."""
        for event in self._script.due(moment):
            journal.replay(self, event)
        self.editing.finish()
        self.company.dress_loaded()
        self.caller.call(time, moment)
        if self.recorder.is_due(time):
            mid_show = self.mapper.judgement is not None or any(self.mapper.screening.casting.performers)
            self.recorder.begin(time, self.settings, mid_show)
            journal.note_opening(self)
        if self.bodies.replay is None:
            journal.note_outage(self)
        journal.keep_opening(self, time)

    def _company(self, settings: Settings) -> Company:
        """Slots that the user, a take and the show all leave open get bundled avatars."""
        show, wardrobe = self.setup.show, Wardrobe(self.scripted_avatars)
        for source, rig in show.rigs.items():
            wardrobe.load(source, rig)
        roles = [show.avatars[role.avatar] for role in show.tables.role]
        avatars = self.setup.avatars or list(self.scripted_avatars.values())[:MAX_BODIES]
        avatars = avatars or [*roles, *(name for name in avatar_names() if name not in roles)][:MAX_BODIES]
        return Company(avatars, wardrobe, settings.picture.skeletons, self.recorder.note_avatar)
