"""The top and the bottom of the window: the recording, the pages, the saving, and how the judging goes."""

from collections.abc import Callable
from functools import partial

from stage.panel.kit.box import Box
from stage.panel.kit.controls import Button, Label
from stage.panel.kit.menu import Choice
from stage.panel.kit.palette import AMBER, BLUE, FAINT, GREEN, QUIET, RED, TEXT, Look, Type
from stage.panel.review.views.desk import Desk
from stage.panel.review.views.layout import CLEAN_UP, TRAINING


class Header:
    def __init__(self, desk: Desk, page: str, turn_to: Callable[[str], None]) -> None:
        canvas, layout, session = desk.canvas, desk.layout, desk.session
        self._desk = desk
        canvas.rule(layout.header)
        name, kind = layout.title.rows(24, 18)
        Label(canvas, name, session.source.name, Type.STRONG)
        Label(
            canvas, kind, "; ".join([session.recording.layout, *session.recording.notes]), Type.SMALL, QUIET
        )
        for words, box in layout.tabs.items():
            tip = "F3 trains a verdict on the labels." if words == TRAINING else ""
            other = Look.BARE if session.link or words == CLEAN_UP else Look.DISABLED
            Button(canvas, box, words, partial(turn_to, words), tip).show(
                words, Look.CURRENT if words == page else other
            )
            if words == page:
                canvas.rectangle(Box(box.x, layout.header.bottom - 2, box.width, 3), BLUE)
        self._saving = Label(canvas, layout.saving, kind=Type.SMALL, align=1)
        tip = "Copy the take with its labels and marks, and go on saving in the copy."
        self._copy = Button(canvas, layout.copy, "Save a copy", self._offer_folders, tip, drops=True)
        self._copy.set_visible(session.link is not None)
        self._message = Label(canvas, layout.message, kind=Type.SMALL)
        self._progress = Label(canvas, layout.progress, kind=Type.SMALL, align=1)

    def show(self) -> None:
        session = self._desk.session
        keeper, frames, judged = session.keeper, len(session.recording), session.ledger.judged
        failed = bool(keeper.fault and keeper.unsaved)
        if failed:
            self._saving.show("Not saved. Save a copy elsewhere", RED)
        elif keeper.busy or keeper.unsaved:
            self._saving.show("Saving…", QUIET)
        elif keeper.shared:
            self._saving.show("Saved. Reopen to see another window's too", AMBER)
        elif keeper.take and (keeper.made or session.notebook.version):
            self._saving.show(f"Saved in {'a new take, ' * keeper.made}{keeper.take.name}", GREEN)
        elif session.link:
            self._saving.show(f"Labels will be saved in {'this' if keeper.take else 'a new'} take", FAINT)
        self._copy.show("Save a copy", Look.BUSY if failed else Look.OFF)
        self._message.show(session.message, AMBER if session.troubled else TEXT)
        parsed = f"{frames:,} frames parsed"
        if session.link and judged < frames:
            self._progress.show(f"{parsed}  ·  judging, {judged * 100 // frames}%", AMBER)
        else:
            self._progress.show(parsed + "  ·  all judged" * bool(session.link), QUIET)

    def _offer_folders(self) -> None:
        keeper = self._desk.session.keeper
        choices = [Choice(str(folder), partial(keeper.copy_into, folder)) for folder in keeper.folders()]
        self._desk.menu.drop(self._desk.layout.copy, choices, "In which folder?")
