"""Runs a show's cues, and dresses each view as they say."""

import math
from collections.abc import Sequence
from dataclasses import replace

from stage.avatars.gate import Gate
from stage.base.logs import LOG
from stage.base.settings import Settings
from stage.motion.joints import MAX_BODIES, HandState
from stage.show import commands
from stage.show.camera import Camera
from stage.show.cues.fade import Fade
from stage.show.cues.gestures import GestureWatch
from stage.show.cues.guard import GoGuard
from stage.show.cues.looks import Looks
from stage.show.cues.playback import Playback
from stage.show.cues.revision import new_numbers, outline, revised
from stage.show.cues.sequence import CueSequence
from stage.show.file.loading import Show
from stage.show.view import Figure, View

_JUST_NOW = 1.0


class Director:
    """Its clock is the source's, less the time for which it was paused.

    The Caller makes the changes of avatar and of recording that it leaves in `dressings` and `recordings`.
    """

    def __init__(self, show: Show, house: Camera) -> None:
        self.show = show
        cues = show.tables.cue
        self._playbacks = [
            [Playback(play, show.takes[play.take], show.rigs[show.avatars[play.avatar]]) for play in cue.play]
            for cue in cues
        ]
        self._playing = [playback for own in self._playbacks for playback in own]
        lengths = [
            max([cue.fade, *(one.seconds for one in own)])
            for cue, own in zip(cues, self._playbacks, strict=True)
        ]
        self.sequence = CueSequence(cues, lengths)
        self.outline = outline(cues)
        self.looks = Looks(show, house)
        self.now = 0.0
        self.paused = False
        self.armed = True
        """Whether the gesture of the cue that stands by may fire it."""
        self.fired: list[str] = []
        """The numbers of all cues that have acted in this run."""
        self.history: list[tuple[int, float | None]] = []
        """The cues that leave the stage as it is, each with its time, or None if it was jumped over."""
        self.dressings: dict[int, str] = {}
        """The bundled name or whole path of the avatar that each of some slots, from 0, is to have."""
        self.recordings: list[bool] = []
        self.dropped: list[int] = []
        """Cues that a stop or a panic has kept from acting, since the last GO or jump."""
        self._brightness = Fade(1)
        self._panicked = False
        self._time: float | None = None
        self._take_ends: float | None = None
        self._guard = GoGuard()
        self._watch: tuple[int, GestureWatch] | None = None

    @property
    def blackout(self) -> bool:
        """Dark, or on its way there."""
        return not self._brightness.end

    @property
    def holding(self) -> bool:
        """Whether gestures have to wait, armed or not."""
        return self._panicked or self.paused or bool(self.sequence.coming())

    @property
    def looping(self) -> list[int]:
        """The cues with a take that is playing over and over."""
        return [
            index for index, own in enumerate(self._playbacks) if any(one.loops and one.wanted for one in own)
        ]

    def black_out(self, on: bool, seconds: float = 0) -> None:
        self._brightness.to(not on, self.now, seconds)
        self._panicked = False

    @property
    def passed(self) -> list[int]:
        """The cues behind the playhead that have not acted, and are not about to."""
        done = {index for index, _ in self.history} | self.sequence.coming()
        return [
            index for index in range(min(max(done, default=0), self.sequence.standby)) if index not in done
        ]

    def state(self) -> commands.Restore:
        """The command that brings another director to this point."""
        cues, standby = self.sequence.cues, self.sequence.standby
        return commands.Restore(
            done=[
                (cues[index].number, None if time is None else max(self.now - time, 0))
                for index, time in self.history
            ],
            waiting=[
                (cues[index].number, max(wait, 0)) for index, wait in self.sequence.waiting(self.now).items()
            ],
            standby=cues[standby].number if standby < len(cues) else None,
            blackout=self.blackout,
            armed=self.armed,
            paused=self.paused,
            panicked=self._panicked,
            stopped=[
                cue.number
                for cue, own in zip(cues, self._playbacks, strict=True)
                if own and not any(playback.wanted for playback in own)
            ],
            take_ends=None if self._take_ends is None else max(self._take_ends - self.now, 0),
        )

    def succeed(self, old: "Director", settings: Settings, former: Sequence[int]) -> None:
        """Take over from the director of an earlier version of the show, with its statues and its takes.

        `former` gives each slot's number in that version.
        """
        self.now, self._time, self._guard = old.now, old._time, old._guard
        self.fired, self.recordings = old.fired, old.recordings
        self.obey(revised(old.state(), old.outline, self.outline, self.sequence), settings)
        for role, slot in zip(self.looks.roles, former, strict=True):
            role.succeed(old.looks.roles[slot])
        running, waiting = old.sequence.running(old.now), old.sequence.waiting(old.now)
        for number, renumbered in new_numbers(old.outline, self.outline).items():
            was, index = old.sequence.index(number), self.sequence.index(renumbered)
            for playback, played in zip(self._playbacks[index], old._playbacks[was], strict=False):
                playback.succeed(played, self.now)
            if was in running and was not in waiting:
                self.sequence.runs_until(index, self.now + running[was])

    def obey(self, command: commands.CueCommand, settings: Settings) -> None:
        sequence = self.sequence
        match command:
            case commands.Go() | commands.GoCue():
                with self._guard.passing(command, self._time or 0.0, settings.cues.go_guard):
                    if isinstance(command, commands.GoCue):
                        sequence.standby = sequence.index(command.cue)
                    sequence.go(self.now)
                self._carry_on()
            case commands.Start(cue=number):
                sequence.start(sequence.index(number), self.now)
                self._carry_on()
            case commands.Standby(cue=number):
                sequence.standby = sequence.index(number)
            case commands.MovePlayhead(forward=forward):
                sequence.standby = (sequence.after if forward else sequence.before)(sequence.standby)
            case commands.Jump(cue=number):
                index = 0 if number is None else sequence.index(number)
                self._unpause()
                roles = self.looks.roles
                self._restore([(earlier, None) for earlier in range(index)], index, entering=True)
                for role, old in zip(self.looks.roles, roles, strict=True):
                    role.follow_jump(old)
                LOG.info("Jumped to %s", f"cue {number}" if number else "the top")
            case commands.Restore(standby=number):
                waiting = [(sequence.index(one), wait) for one, wait in command.waiting]
                done = [(sequence.index(one), ago) for one, ago in command.done]
                stopped = [self._playbacks[sequence.index(one)] for one in command.stopped]
                self._restore(done, len(sequence.cues) if number is None else sequence.index(number))
                for index, wait in waiting:
                    sequence.wait(index, self.now + wait)
                if command.blackout != self.blackout:
                    self.black_out(command.blackout)
                for playback in (one for own in stopped for one in own):
                    playback.stop(self.now, 0)
                self.armed, self.paused, self._panicked = command.armed, command.paused, command.panicked
                self._take_ends = None if command.take_ends is None else self.now + command.take_ends
            case commands.Panic(seconds=seconds):
                seconds = 0 if self._panicked else settings.cues.panic if seconds is None else seconds
                lit = self._panicked or not self.blackout
                self._unpause()
                self._abandon(None, seconds)
                self.black_out(True, seconds)
                self._panicked = lit
                LOG.warning("Panic")
            case commands.Stop(cue=number):
                self._abandon(None if number is None else sequence.index(number), 0)
            case commands.Pause(on=on):
                self.paused = on
                LOG.info("Paused" if on else "No longer paused")
            case commands.Arm(on=on):
                self.armed, self._watch = on, None
                LOG.info("Gestures are %s", "armed" if on else "disarmed")
        self._act()

    def advance(self, time: float, live: Sequence[Figure]) -> None:
        """Move to a frame's time. `live` are the figures as they were last seen."""
        if not self.paused and self._time is not None:
            self.now += time - self._time
        self._time = time
        self._act()
        self.looks.advance(self.now)
        for role, figure in zip(self.looks.roles, live, strict=True):
            role.observe(figure, time)
        for playback in self._playing:
            playback.advance(self.now)

    def gestured(self, gate: Gate, seconds: float, mirror: bool) -> bool:
        """Whether the armed cue's gesture was completed in the frame that the gate has just taken."""
        standby, cues = self.sequence.standby, self.sequence.cues
        gesture = cues[standby].gesture if standby < len(cues) else None
        if gesture is None or not self.armed or self.holding:
            self._watch = None
            return False
        if self._watch is None or self._watch[0] != standby:
            slots = self.looks.slots([gesture.role]) if gesture.role else list(range(MAX_BODIES))
            self._watch = standby, GestureWatch(gesture, slots)
        return self._watch[1].seen(gate, seconds, mirror)

    def grip_props(self, gate: Gate) -> None:
        """Close the hands that hold something."""
        for slot, role in enumerate(self.looks.roles):
            if any(holding := role.holding):
                gate.hands[slot, holding[::-1] if role.mirrored else holding] = HandState.Closed

    def view(self, live: Sequence[Figure], slot_numbers: bool) -> View:
        others = [playback.figure(self.now, self.looks.turn, self.looks.origin) for playback in self._playing]
        brightness = float(self._brightness.at(self.now))
        view = self.looks.view(live, others, self.now, self._time or 0.0, brightness)
        return replace(view, slot_numbers=slot_numbers)

    def _unpause(self) -> None:
        if self.paused:
            LOG.info("No longer paused")
        self.paused = False

    def _carry_on(self) -> None:
        self._unpause()
        self.dropped = []
        if self._panicked:
            self.black_out(False, 0.3)

    def _act(self) -> None:
        for index, time in self.sequence.due(self.now):
            cue = self.sequence.cues[index]
            self._perform(index, time, cue.fade)
            for playback in self._playbacks[index]:
                playback.start(time, cue.fade)
            self.history.append((index, time))
            self.fired.append(cue.number)
            if cue.record:
                self._end_take(math.inf)
                self.recordings.append(True)
            elif cue.record is not None:
                self._take_ends = time + cue.fade
            LOG.info("Cue %s%s", cue.number, f": {cue.name}" if cue.name else "")
        self._end_take(self.now)

    def _end_take(self, time: float) -> None:
        """A cue that stops the take lets its own fade into it first."""
        if self._take_ends is not None and self._take_ends <= time:
            self._take_ends = None
            self.recordings.append(False)

    def _perform(self, index: int, time: float, seconds: float) -> None:
        cue = self.sequence.cues[index]
        self.looks.act(cue, time, seconds, dark=not self._brightness.at(time))
        if cue.blackout is not None:
            self._brightness.to(not cue.blackout, time, seconds)
        for change in cue.role:
            if change.avatar:
                self.dressings |= dict.fromkeys(
                    self.looks.slots(change.name), self.show.avatars[change.avatar]
                )
        for playback in self._playing if cue.stop_takes else []:
            playback.stop(time, seconds)

    def _abandon(self, index: int | None, seconds: float) -> None:
        coming = self.sequence.coming()
        self._stop(index, seconds)
        if dropped := sorted(coming - self.sequence.coming()):
            self.dropped = sorted({*self.dropped, *dropped})
            LOG.warning("Not run: cue %s", ", ".join(self.sequence.cues[one].number for one in dropped[:10]))

    def _stop(self, index: int | None, seconds: float) -> None:
        self.sequence.cancel(index)
        for playback in self._playing if index is None else self._playbacks[index]:
            playback.stop(self.now, seconds)

    def _restore(
        self, done: Sequence[tuple[int, float | None]], standby: int, entering: bool = False
    ) -> None:
        """Do these cues again, each as so many seconds ago, or with None at once and with no fade.

        Of their takes, only those that loop or have just begun are played. Recording is left as it is.
        Loops fade in if they are `entering`.
        """
        self._stop(None, 0)
        self.looks, self.history = Looks(self.show, self.looks.camera.house), []
        self.dressings = {
            slot: self.show.avatars[role.avatar] for slot, role in enumerate(self.show.tables.role)
        }
        self.black_out(False)
        for index, ago in done:
            fresh = ago is not None and ago < _JUST_NOW
            time, seconds = (
                (self.now, 0.0) if ago is None else (self.now - ago, self.sequence.cues[index].fade)
            )
            self._perform(index, time, seconds)
            self.history.append((index, None if ago is None else time))
            self.sequence.runs_until(index, time + seconds)
            for playback in self._playbacks[index]:
                if fresh or (playback.loops and entering):
                    playback.start(time, seconds)
                elif playback.loops:  # it was in full view, and must be so in a pause too
                    playback.start(self.now - _JUST_NOW / 2, 0)
        self.looks.advance(self.now)
        self.sequence.standby, self._watch, self.dropped = standby, None, []
