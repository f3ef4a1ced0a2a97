"""The page on which a model is added to the running show."""

from functools import partial

from stage.panel.kit.browser import pasted_path
from stage.panel.kit.controls import Button, Field, Label
from stage.panel.kit.palette import AMBER, GREEN, QUIET, RED, Type
from stage.panel.operator.desk import Desk
from stage.show import commands
from stage.show.status import Status

SUFFIXES = (".glb", ".gltf", ".vrm")
_NEWS = {
    "loading": ("Loading…", AMBER, ""),
    "ready": ("Ready", GREEN, ". Choose it in a slot's drop-down."),
    "failed": ("Not loaded", RED, ""),
}


class Adding:
    def __init__(self, desk: Desk) -> None:
        canvas = desk.canvas
        self._desk, self._ready = desk, 0
        path, add, browse, news = desk.layout.adding()
        self._path = Field(
            canvas, path, "Paste a path", on_enter=True, callback=canvas.later(self._add_typed)
        )
        Button(canvas, add, "Add", self._add_typed)
        Button(canvas, browse, "Browse…", partial(desk.browse, browse, SUFFIXES, self._add))
        outcome, detail = news.rows(26, None, gap=2)
        self._outcome = Label(canvas, outcome, "", Type.STRONG)
        self._detail = Label(canvas, detail, "", Type.SMALL, QUIET, wrap=True)

    def show(self, status: Status) -> None:
        line = next((line for line in reversed(status.log) if line.load), None)
        if line and line.load:
            if line.load == "ready" and line.number != self._ready:
                self._ready = line.number
                self._path.show("")  # a path that fails stays, to be corrected
            outcome, colour, advice = _NEWS[line.load]
            self._outcome.show(outcome, colour)
            self._detail.show(line.text + advice)
        else:
            self._outcome.show("")
            self._detail.show(
                "Any rigged humanoid in a .glb, .gltf or .vrm file. The show goes on while it loads."
            )

    def _add_typed(self) -> None:
        if path := pasted_path(self._path.text):
            self._add(path)

    def _add(self, path: str) -> None:
        self._desk.send(commands.AddAvatar(path=path))
