"""Saves a notebook as it changes. What is no sound take gets one beside it at the first change."""

import contextlib
from pathlib import Path

from stage.base.errors import StageError
from stage.base.writes import check_writable, unused_path, whole_file
from stage.formats.take.convert import write_take
from stage.formats.take.notes import save_notes
from stage.formats.take.reader import Take
from stage.motion.recording import Recorded
from stage.panel.review.jobs import Job
from stage.panel.review.notebook import Notebook
from stage.sources.floor import floor_of


class Keeper:
    def __init__(self, recording: Recorded, source: Path, notebook: Notebook) -> None:
        self._recording, self._source, self._notebook = recording, source, notebook
        self.take = recording.path if isinstance(recording, Take) and not recording.damaged else None
        """The file that it saves in, once there is one."""
        self.made = False
        """Whether that is a new one."""
        self.fault = ""
        """Why the last attempt failed."""
        self.shared = False
        """Whether the take holds labels or marks that another window has put there."""
        self._saved = self._tried = notebook.version
        self._written = notebook.labels, notebook.marks
        self._job: Job[None] | None = None
        self._copy_into: Path | None = None

    @property
    def unsaved(self) -> bool:
        return self._saved != self._notebook.version

    @property
    def busy(self) -> bool:
        return self._job is not None

    def folders(self) -> list[Path]:
        """Where a copy might go, the likeliest first."""
        return list(dict.fromkeys([self._source.absolute().parent, Path.cwd(), Path.home()]))

    def new_path(self, ending: str) -> Path:
        """An unused name for something made of this recording: beside it, or else where it can be written."""
        name = self._source.stem + ending
        for folder in [(self.take or self._source).absolute().parent, *self.folders()]:
            with contextlib.suppress(StageError):
                check_writable(folder / name)
                return unused_path(folder / name)
        raise StageError(f"{name}: cannot be written in {' or '.join(map(str, self.folders()))}")

    def tend(self) -> str:
        """Call it often: it never waits. If an attempt has just failed, it says why."""
        news = ""
        if self._job and not self._job.running:
            self.fault = news = self._job.fault
            self._job = None
            if not self.fault:
                self._saved = self._tried
        if self._job is None and (self._copy_into or self._tried != self._notebook.version):
            folder, self._copy_into = self._copy_into, None
            self._tried = self._notebook.version
            self._job = Job(lambda _: self._save(folder))
        return news

    def try_again(self) -> None:
        if self.unsaved and not self.busy:
            self._tried = self._saved

    def copy_into(self, folder: Path) -> None:
        """Make a new take there, and from then on save in that."""
        self._copy_into = folder

    def close(self) -> None:
        """Save what is left, in a copy if it must be. Raises StageError if no folder will have one."""
        self._finish()
        self.try_again()
        self._finish()
        for folder in self.folders():
            if self.unsaved:
                self.copy_into(folder)
                self._finish()
        if self.unsaved:
            raise StageError(
                f"{self._source}: the labels and marks could not be saved anywhere: {self.fault}"
            )

    def _finish(self) -> None:
        self.tend()
        while self._job:
            self._job.wait()
            self.tend()

    def _save(self, folder: Path | None) -> None:
        appearances, notes = self._notebook.appearances, (self._notebook.labels, self._notebook.marks)
        if self.take and not folder:
            self.shared, self._written = save_notes(self.take, appearances, *notes, self._written), notes
            return
        path = unused_path(folder / f"{self._source.stem}.take") if folder else self.new_path(".take")
        recording, plane = self._recording, floor_of(self._recording)[0]
        if isinstance(recording, Take) and not recording.path.exists():  # it was moved, but is still open
            recording = recording.in_memory()
        with whole_file(path) as draft:
            write_take(draft, recording, self._source.name, plane)
            save_notes(draft, appearances, *notes)
        self.take, self.made, self.shared, self._written = path, True, False, notes
