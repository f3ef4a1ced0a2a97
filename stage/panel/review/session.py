"""One recording under review: what is chosen, what is known, and all that the user can do to it."""

import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stage.base.errors import InputError
from stage.formats.recordings import LABELLED_BESIDE
from stage.motion.recording import Recorded
from stage.panel.kit.words import sentence
from stage.panel.review.keeper import Keeper
from stage.panel.review.ledger import ENTRY, LANES, Ledger, invalid_starts, lane_name, likely_lanes
from stage.panel.review.link import Link
from stage.panel.review.notebook import INVALID, NONE, VALID, Edit, Notebook
from stage.panel.review.playhead import Playhead
from stage.panel.review.ruler import Span
from stage.show.setup import Setup
from stage.show.status import BodyStatus

_LABELLING = {VALID: "labelling {} valid", INVALID: "labelling {} invalid", NONE: "clearing the labels of {}"}


class Answer(NamedTuple):
    """What the chain made of one frame."""

    frame: int
    bodies: dict[str, BodyStatus]
    exact: bool
    blackout: bool


class Session:
    """Without a `link` there are no bodies, and nothing is judged, labelled or marked."""

    def __init__(self, source: Path, recording: Recorded, link: Link | None) -> None:
        self.source, self.recording, self.link = source, recording, link
        self.playhead = Playhead(recording.times)
        self.notebook = Notebook(recording.appearances, recording.labels, recording.marks)
        self.keeper = Keeper(recording, source, self.notebook)
        lanes = likely_lanes(recording)
        self.ledger = Ledger(recording.appearances, lanes)
        self.span = Span.all_of(float(self.playhead.edges[-1]))
        self.lane = next(iter(lanes.values()), 0)
        self.selection: tuple[int, int] | None = None
        """The first and last frame that were dragged over."""
        self.answer: Answer | None = None
        self.picture: np.ndarray | None = None
        """(height, width, 3) uint8."""
        self.picture_fault = ""
        self.message = next((note for note in recording.notes if note.endswith(LABELLED_BESIDE)), "")
        self.troubled = bool(self.message)
        self._preferred = ""
        self._followed = 0
        self._damage = ""

    @property
    def setup(self) -> Setup:
        return self.link.setup if self.link else Setup()

    def say(self, message: str, trouble: bool = False) -> None:
        self.message, self.troubled = sentence(message), trouble

    def update(self, picture_size: tuple[int, int] | None) -> None:
        """Call it at every turn. Raises InputError if the chain cannot so much as begin."""
        self.playhead.tick(time.perf_counter())
        if self._followed != self.playhead.frame:
            self._followed, self.span = self.playhead.frame, self.span.showing(self.playhead.time)
        failing = bool(self.keeper.fault)
        if fault := self.keeper.tend():
            take = self.keeper.take or self.source
            self.say(f"Not saved. {fault.replace(str(take), take.name)}", trouble=True)
        elif failing and not self.keeper.fault:
            self.say("The labels and marks are saved now")
        if self.link:
            self.link.ask(self.playhead.frame, picture_size)
            for header, payload in self.link.receive():
                self._hear(header, payload)

    def body_at(self, frame: int) -> tuple[str, int] | None:
        """The chosen lane's body and its row. Of several, the one that was picked, or else the newest."""
        present = self.ledger.between(frame, frame, self.lane)
        body = self._preferred if self._preferred in present else next(reversed(list(present)), None)
        return None if body is None else (body, int(present[body][0]))

    def choose_body(self, body: str, lane: int) -> None:
        self._preferred, self.lane = body, lane

    def choose_lane(self, steps: int) -> None:
        self.lane = (self.lane + steps) % LANES

    @property
    def range(self) -> tuple[int, int] | None:
        """The selection, or else the marked part."""
        start, end = marks = self.notebook.marks
        if self.selection or marks == (None, None):
            return self.selection
        first, last = np.clip([start or 0, self.playhead.last if end is None else end], 0, self.playhead.last)
        return int(first), int(max(first, last))

    def flip(self) -> None:
        """Label the chosen body's frame the opposite of what it is now."""
        frame = self.playhead.frame
        if not (found := self.body_at(frame)):
            self.say(f"{lane_name(self.lane)} has nobody in this frame")
            return
        body, row = found
        now = self.notebook.of(body)[row]
        if now == NONE:
            told = self.answer.bodies.get(body) if self.answer and self.answer.frame == frame else None
            now = told.valid if told else self.ledger.verdicts[body][row]
        label = VALID if now == INVALID else INVALID
        self.notebook.label({body: np.array([row])}, label, _LABELLING[label].format(f"frame {frame}"), frame)
        self.say(f"Frame {frame} of {lane_name(self.lane).lower()} is labelled {'in' * (not label)}valid")

    def label(self, label: int) -> None:
        """Label the chosen lane through the range, or with none in this frame."""
        first, last = self.range or (self.playhead.frame,) * 2
        frames = f"frames {first} to {last}" if last > first else f"frame {first}"
        if not (rows := self.ledger.between(first, last, self.lane)):
            self.say(f"{lane_name(self.lane)} has nobody in {frames}")
            return
        self.notebook.label(rows, label, _LABELLING[label].format(frames), first)
        outcome = "no label" if label == NONE else f"labelled {'in' * (not label)}valid"
        self.say(f"{lane_name(self.lane)}, {frames}: {outcome}")

    def mark(self, out: bool) -> None:
        """Put the in or the `out` mark on this frame."""
        frame, notebook = self.playhead.frame, self.notebook
        this, other, side, index = ("out", "in", "after", 0) if out else ("in", "out", "before", 1)
        was = notebook.marks[index]
        (notebook.mark_out if out else notebook.mark_in)(frame)
        dropped = notebook.marks[index] != was
        loss = f". The {other} mark, at frame {was}, came {side} it and is cleared; Ctrl+Z undoes this"
        self.say(f"The {this} mark is at frame {frame}{loss * dropped}", trouble=dropped)

    def unmark(self) -> None:
        self.notebook.clear_marks(self.playhead.frame)
        self.say("The marks are cleared")

    def undo(self) -> None:
        self._report(self.notebook.undo(), "Undid", "undo")

    def redo(self) -> None:
        self._report(self.notebook.redo(), "Redid", "redo")

    def jump(self, forwards: bool) -> None:
        """To the start of the chosen lane's next or previous invalid stretch."""
        starts, frame = invalid_starts(self.ledger.runs(self.notebook.labels), self.lane), self.playhead.frame
        place = int(starts.searchsorted(frame, "right") if forwards else starts.searchsorted(frame) - 1)
        if 0 <= place < len(starts):
            self.playhead.stop_at(int(starts[place]))
            self.say(f"{lane_name(self.lane)}: invalid stretch {place + 1} of {len(starts)}")
            return
        so_far = " in what has been judged so far" * (self.ledger.judged < len(self.recording))
        self.say(
            f"{lane_name(self.lane)} has no {'later' if forwards else 'earlier'} invalid stretch{so_far}"
        )

    def zoom(self, factor: float) -> None:
        self.span = self.span.showing(self.playhead.time).zoomed(factor, self.playhead.time)

    def judge_again(self, verdict: Path | None) -> None:
        if self.link:
            self.link.judge_again(verdict)
            self.ledger.forget_verdicts()
            self.say(f"Judging with {verdict.name if verdict else 'the usual verdict'}")

    def _report(self, edit: Edit | None, did: str, do: str) -> None:
        self.say(f"{did} {edit.words}" if edit else f"There is nothing to {do}")
        if edit:
            self.span = self.span.showing(float(self.playhead.times[edit.frame]))

    def _hear(self, header: dict, payload: bytes) -> None:
        if "judged" in header:
            self.ledger.enter(np.frombuffer(payload, ENTRY), header["judged"])
            if header["damage"] != self._damage:
                self._damage = header["damage"]
                self.say(f"Some frames are passed over. {self._damage}", trouble=True)
        elif "bodies" in header:
            bodies = {body["id"]: BodyStatus.model_construct(**body) for body in header["bodies"]}
            self.answer = Answer(header["frame"], bodies, header["exact"], header["blackout"])
        elif "picture" in header:
            self.picture = np.frombuffer(payload, np.uint8).reshape(*header["picture"][::-1], 3)
        elif header["of"] == "picture":
            self.picture_fault = header["fault"]
        elif header["of"] == "input" and self.answer is None:
            raise InputError(header["fault"])
        else:
            self.say(f"Judging has stopped: {header['fault']}", trouble=True)
