"""The page that chooses among the seven CSV files, and writes them."""

from functools import partial

from stage.base.wording import counted
from stage.formats.reports.layouts import KINDS
from stage.panel.kit.controls import Label, Switch, caption
from stage.panel.kit.palette import GREEN, QUIET, RED, Type
from stage.panel.kit.words import sentence
from stage.panel.review.errands import Errands
from stage.panel.review.views.desk import Desk
from stage.panel.review.views.progress import JobButton


class ReportsPage:
    def __init__(self, desk: Desk, errands: Errands) -> None:
        canvas, layout = desk.canvas, desk.layout
        self._errands, self._bodies = errands, len(desk.session.recording.appearances)
        self._switches = {}
        for (kind, words), (switch, name, about) in zip(KINDS.items(), layout.kinds, strict=True):
            self._switches[kind] = Switch(canvas, switch, partial(self._choose, kind))
            Label(canvas, name, kind)
            Label(canvas, about, sentence(words), Type.SMALL, QUIET)
        heading, files = layout.files.rows(20, None)
        caption(canvas, heading, "One of each kind for each tracking id")
        self._files = Label(canvas, files, kind=Type.STRONG)
        self._write = JobButton(canvas, layout.write, layout.writing, "Write", errands.write_reports)
        self._written = Label(canvas, layout.written, kind=Type.SMALL, wrap=True)

    def show(self) -> None:
        kinds, job = self._errands.kinds, self._errands.writing
        for kind, switch in self._switches.items():
            switch.show(kind in kinds)
        count = len(kinds) * self._bodies
        self._files.show(counted(count, "file"))
        self._write.show(job, count > 0)
        if job and job.result:
            self._written.show(f"Wrote {counted(len(job.result), 'file')} in {job.result[0].parent}", GREEN)
        elif job and job.fault:
            self._written.show(job.fault, RED)
        else:
            self._written.show("They go into a new folder beside the recording.", QUIET)

    def _choose(self, kind: str, on: bool) -> None:
        (self._errands.kinds.add if on else self._errands.kinds.discard)(kind)
