"""The cue list. Only the lines in sight exist, so its length costs nothing to draw."""

from functools import partial

from stage.panel.kit.box import Box
from stage.panel.kit.controls import Button, Label
from stage.panel.kit.layer import Layer
from stage.panel.kit.menu import Choice
from stage.panel.kit.palette import BLUE, CONTROL, DEEP_BLUE, FAINT, MENU, QUIET, TEXT, WHITE, Type
from stage.panel.kit.words import one_line
from stage.panel.operator.cue_words import progress
from stage.panel.operator.desk import Desk
from stage.show import commands
from stage.show.status import ShowStatus, Status

_NOTCH = 3
"""Lines that a notch of the wheel scrolls."""
_THUMB = 28


class CueList:
    """It follows the playhead and the waits, but a cue that was clicked stays under the pointer."""

    _show: ShowStatus

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        boxes, self._bar = desk.layout.cue_lines()
        self._lines = [_Line(desk, box) for box in boxes]
        self._scroller = Layer(desk.canvas)
        self._top, self._dragging = 0, False
        self._playhead: int | None = None
        self._clicked: int | None = None
        self._coming: int | None = None
        self._lengths: dict[tuple[int, bool], float] = {}
        """The longest time left that each wait (True) and each action has been seen with."""
        tip = "Set the stage as the cues before the one that stands by would have left it."
        Button(desk.canvas, desk.layout.jump, "Jump", self._offer_jumps, tip, drops=True)

    def show(self, status: Status) -> None:
        assert status.show
        self._show = show = status.show
        self._follow(show)
        self._lengths = {
            (key := (index, index in show.waiting)): max(left, self._lengths.get(key, 1e-6))
            for index, left in (show.running | show.waiting).items()
        }
        self._scroll_to(self._top)

    def follow_pointer(self) -> None:
        pointer, cues = self._desk.pointer, self._show.cues
        self._dragging = self._bar.holds(pointer.at) if pointer.pressed else self._dragging and pointer.down
        if self._dragging:
            thumb = self._thumb().height
            share = (pointer.at[1] - self._bar.y - thumb / 2) / max(self._bar.height - thumb, 1)
            self._scroll_to(round(share * self._hidden))
        elif pointer.wheel and self._desk.layout.cues.holds(pointer.at):
            self._scroll_to(self._top - _NOTCH * pointer.wheel)
        elif pointer.pressed:
            for index, line in zip(range(self._top, len(cues)), self._lines, strict=False):
                if line.box.holds(pointer.at):
                    self._clicked = index
                    self._desk.send(commands.Standby(cue=cues[index].number))
                    break

    def _follow(self, show: ShowStatus) -> None:
        top = show.standby - len(self._lines) // 3
        if show.standby != self._playhead:
            self._top = self._top if show.standby == self._clicked else top
            self._playhead, self._clicked = show.standby, None
        coming = min(show.waiting, default=None)
        if coming is not None and coming != self._coming:
            self._top = min(top, coming - 1)  # a long run of cues leaves the playhead far ahead
        self._coming = coming

    @property
    def _hidden(self) -> int:
        return max(len(self._show.cues) - len(self._lines), 0)

    def _thumb(self) -> Box:
        bar, count = self._bar, len(self._lines)
        height = max(bar.height * count / (count + self._hidden), _THUMB)
        return Box(bar.x, bar.y + (bar.height - height) * self._top / max(self._hidden, 1), bar.width, height)

    def _scroll_to(self, top: int) -> None:
        show, self._top = self._show, min(max(top, 0), self._hidden)
        for index, line in enumerate(self._lines, self._top):
            left = show.waiting.get(index, show.running.get(index))
            line.show(show, index, 0 if left is None else left / self._lengths[index, index in show.waiting])
        if self._scroller.renew(self._top, self._hidden) and self._hidden:
            self._scroller.rectangle(self._bar, MENU)
            self._scroller.rectangle(self._thumb().inset(2, 0), FAINT)

    def _offer_jumps(self) -> None:
        show, send = self._show, self._desk.send
        choices = [
            Choice(f"Jump to cue {cue.number}", partial(send, commands.Jump(cue=cue.number)))
            for cue in show.cues[show.standby : show.standby + 1]
        ] or [Choice("No cue stands by", lambda: None)]  # so that a habit never lands on the top of the show
        choices.append(Choice("Jump to the top of the show", partial(send, commands.Jump())))
        self._desk.menu.drop(self._desk.layout.jump, choices, "The audience sees this at once")


class _Line:
    def __init__(self, desk: Desk, box: Box) -> None:
        canvas = desk.canvas
        self.box, self._theme, self._ground = box, canvas.theme, Layer(canvas)
        mark, number, self._words, then = box.inset(4, 0).columns(16, 52, None, 70, gap=4)
        self._to_edge = self._words._replace(width=then.right - self._words.x)
        self._mark = Label(canvas, mark, kind=Type.CAPTION, colour=WHITE)
        self._number, self._name = Label(canvas, number), Label(canvas, self._words)
        self._detail = Label(canvas, self._words, kind=Type.SMALL, align=1)
        self._then = Label(canvas, then, kind=Type.SMALL, colour=QUIET, align=1)

    def show(self, show: ShowStatus, index: int, share_left: float) -> None:
        cue = show.cues[index] if index < len(show.cues) else None
        standby, (state, colour) = index == show.standby, progress(show, index)
        past = show.last is not None and index <= show.last and index < show.standby
        if not self._ground.renew(cue, standby, past, index == show.last, state, show.armed):
            return
        if cue is None:
            for label in (self._mark, self._number, self._name, self._detail, self._then):
                label.show("")
            return
        if standby or index == show.last:
            self._ground.rectangle(self.box.inset(0, 1), DEEP_BLUE if standby else CONTROL)
        if state and share_left:
            self._ground.rectangle(
                Box(self.box.x, self.box.bottom - 3, self.box.width * share_left, 3), colour
            )
        ink = WHITE if standby else QUIET if past and not state else TEXT
        detail = state or (f"◆ {cue.gesture}" if cue.gesture else "")
        words = self._words if cue.then else self._to_edge
        width = min(self._theme.measure(detail, Type.SMALL)[0] + 8, words.width * 0.55) if detail else 1
        name, beside = words.columns(None, width)
        self._mark.show("▶" if standby else "")
        self._number.show(cue.number, ink)
        self._name.show(one_line(cue.name or cue.note or f"Cue {cue.number}"), ink, name)
        self._detail.show(detail, colour if state else BLUE if show.armed else QUIET, beside)
        self._then.show(f"↓ {cue.then}" if cue.then else "")
