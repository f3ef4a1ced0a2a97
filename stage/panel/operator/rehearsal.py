"""The rehearsal pane: what to rehearse and how, and the attempt that is under way."""

from functools import partial
from pathlib import Path
from typing import Any

from stage.coach.principles import bundled_principles
from stage.panel.kit.box import Box
from stage.panel.kit.browser import pasted_path
from stage.panel.kit.controls import HEIGHT, Button, Field, Label
from stage.panel.kit.menu import Choice
from stage.panel.kit.palette import AMBER, QUIET, RED, TEXT, Colour, Look, Type
from stage.panel.operator.desk import Desk, slot_words
from stage.show import commands
from stage.show.status import RehearsalStatus, Status

_VIDEOS = (".mp4", ".mov", ".m4v", ".mkv", ".webm", ".avi")
SUFFIXES = (".take", ".bvh", ".c3d", ".trc", ".json", ".csv", ".tsv", ".skeleton", *_VIDEOS)
SPEEDS = {1.0: "Full speed", 0.75: "¾ speed", 0.5: "½ speed", 0.25: "¼ speed"}
COUNTDOWNS = {3: "After 3 s", 5: "After 5 s", 10: "After 10 s"}


class Places:
    def __init__(self, pane: Box) -> None:
        adding, self.news, choices, running, live, results, self.notes = pane.rows(
            HEIGHT, 20, HEIGHT, HEIGHT, None, 134, 80, gap=6
        )
        self.path, self.add, self.browse, self.clear = adding.columns(None, 52, 84, 60, gap=6)
        self.slot, self.principles, self.speed, self.countdown = choices.columns(88, None, 116, 116, gap=6)
        self.start, self.loop, self.mirror, self.state = running.columns(132, 68, 100, None, gap=6)
        width = min(live.height * 16 / 9, live.width - 170)
        view, self.rules = live.columns(width, None, gap=12)
        self.view = view.middle(width * 9 / 16)
        self.progress, self.scores = results.columns(190, None, gap=16)


class Rehearsing:
    def __init__(self, desk: Desk) -> None:
        canvas, at = desk.canvas, Places(desk.layout.pane)
        self._desk, self._at = desk, at
        self._status: Status
        self._added: tuple[str, int] | None = None
        """The path that was last sent, and the count of loads then."""
        hint = "A reference take, folder or pattern"
        self._path = Field(canvas, at.path, hint, on_enter=True, callback=canvas.later(self._add_typed))
        Button(canvas, at.add, "Add", self._add_typed)
        Button(canvas, at.browse, "Browse…", partial(desk.browse, at.browse, SUFFIXES, self._add))
        tip = "Forget a reference. With none left, the rehearsal ends."
        self._clear = Button(canvas, at.clear, "Clear", self._forget, tip)
        self._news = Label(canvas, at.news, kind=Type.SMALL)
        self._slot = Button(canvas, at.slot, "", self._offer_slots, "Who rehearses.", drops=True)
        self._principles = Button(
            canvas, at.principles, "", self._offer_principles, "The principles.", drops=True
        )
        self._speed = Button(
            canvas, at.speed, "", partial(self._offer, at.speed, "speed", SPEEDS), drops=True
        )
        offer = partial(self._offer, at.countdown, "countdown", COUNTDOWNS)
        self._countdown = Button(canvas, at.countdown, "", offer, drops=True)
        tip = "Count down, play the ghost, and score. In the picture's window the key is A."
        self._start = Button(canvas, at.start, "", self._start_or_stop, tip)
        self._loop = Button(canvas, at.loop, "", partial(self._flip, "loop"), "One attempt after another.")
        tip = "Rehearse the other side: left for right."
        self._mirror = Button(canvas, at.mirror, "", partial(self._flip, "mirror"), tip)
        self._state = Label(canvas, at.state, kind=Type.STRONG, align=1)

    def show(self, status: Status) -> None:
        self._status, now, choices = status, status.rehearsal, status.rehearsal.choices
        self._clear.show("Clear", Look.PLAIN if choices.references or now.fault else Look.DISABLED)
        if self._added and now.loads != self._added[1]:
            if not now.fault and pasted_path(self._path.text) == self._added[0]:
                self._path.show("")  # a path that fails stays, to be corrected
            self._added = None
        self._news.show(*_news(now))
        self._slot.show(f"Slot {choices.slot}")
        self._principles.show(Path(choices.principles).stem)
        self._speed.show(SPEEDS.get(choices.speed, f"{choices.speed:g}× speed"))
        self._countdown.show(f"After {choices.countdown:g} s")
        look = Look.DISABLED if now.state in ("off", "loading") else Look.GO
        self._start.show(*(("Stop", Look.BUSY) if now.attempting else ("Start attempt", look)))
        self._loop.show("Loop", Look.ON if choices.loop else Look.OFF)
        self._mirror.show("Other side", Look.ON if choices.mirror else Look.OFF)
        self._state.show(*_state(now))

    def _choose(self, **changes: Any) -> None:
        self._desk.send(commands.Rehearse(**changes))

    def _flip(self, name: str) -> None:
        self._choose(**{name: not getattr(self._status.rehearsal.choices, name)})

    def _start_or_stop(self) -> None:
        self._desk.send(commands.Attempt(on=not self._status.rehearsal.attempting))

    def _add_typed(self) -> None:
        if path := pasted_path(self._path.text):
            self._add(path)

    def _add(self, path: str) -> None:
        self._added = path, self._status.rehearsal.loads
        self._choose(references=list(dict.fromkeys([*self._status.rehearsal.choices.references, path])))

    def _forget(self) -> None:
        added = self._status.rehearsal.choices.references
        if len(added) < 2:
            self._choose(references=[])
            return
        choices = [
            Choice(Path(path).name, partial(self._choose, references=[one for one in added if one != path]))
            for path in added
        ]
        self._desk.menu.drop(
            self._at.clear, [*choices, Choice("All of them", partial(self._choose, references=[]))], "Forget"
        )

    def _offer(self, anchor: Box, name: str, words: dict[Any, str], *more: Choice) -> None:
        current = getattr(self._status.rehearsal.choices, name)
        choices = [
            Choice(text, partial(self._choose, **{name: value}), value == current)
            for value, text in words.items()
        ]
        self._desk.menu.drop(anchor, [*choices, *more])

    def _offer_slots(self) -> None:
        status = self._status
        self._offer(self._at.slot, "slot", {slot.number: slot_words(slot, status) for slot in status.slots})

    def _offer_principles(self) -> None:
        anchor = self._at.principles
        own = partial(self._desk.browse, anchor, (".toml",), lambda path: self._choose(principles=path))
        self._offer(
            anchor, "principles", {name: name for name in bundled_principles()}, Choice("A file…", own)
        )


def _news(now: RehearsalStatus) -> tuple[str, Colour]:
    if now.fault:
        return now.fault, RED
    if not now.names:
        return "Add a take of how it should be done. Several give a range.", QUIET
    parts = f"{now.length:.1f} s", *now.warnings, ", ".join(now.names)
    return "  ·  ".join(parts), AMBER if now.warnings else QUIET


def _state(now: RehearsalStatus) -> tuple[str, Colour]:
    if now.state == "countdown":
        return (
            f"In {max(now.seconds + 0.49, 1):.0f}" if now.dynamics else f"Nobody in slot {now.choices.slot}",
            AMBER,
        )
    if now.state == "playing":
        return f"{now.seconds:.1f} of {now.length:.1f} s", TEXT
    return {"loading": "Loading…", "scoring": "Scoring…"}.get(now.state, ""), AMBER
