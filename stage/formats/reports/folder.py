"""Writes reports as their rows come, and puts them in their folder together or not at all."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from stage.base.errors import InputError, StageError
from stage.base.writes import check_output, move, numbered, scratch_beside
from stage.formats.reports.layouts import HEADERS, KINDS, Sheet, Totals

_LONGEST_ID = 64


class Drafts:
    """No file stays open: a night may have thousands of tracking ids."""

    def __init__(self, folder: Path, names: dict[str, dict[str, str]]) -> None:
        self._folder = folder
        self.names = names
        """The file of each body's each kind."""
        self._totals: dict[str, Totals] = {}

    def add(self, body: str, sheet: Sheet, rows: np.ndarray, stamps: np.ndarray, labels: np.ndarray) -> None:
        """A body's next rows."""
        new = body not in self._totals
        if new:
            self._totals[body] = Totals(sheet.measures.limits.bone_sigmas)
        self._totals[body].add(sheet, rows)
        for kind, name in self.names[body].items():
            with (self._folder / name).open("ab") as file:
                file.write(HEADERS.get(kind, b"") * new + sheet.text(kind, rows, stamps, labels))

    def finish(self, body: str) -> None:
        """Add what needs all of a body's frames, and see its files onto the disk."""
        totals = self._totals.pop(body)
        for kind, name in self.names[body].items():
            path = self._folder / name
            if kind == "jointStatusCor":
                path.write_bytes(totals.correlations())
            elif kind == "boneLength":
                _put_before(path, totals.bone_header())
            with path.open("rb+") as written:
                os.fsync(written.fileno())


@contextmanager
def drafting(folder: Path, bodies: Iterable[str], kinds: Sequence[str], force: bool) -> Iterator[Drafts]:
    """The drafts move into `folder` if the block ends without an error. It must `finish` every body."""
    if unknown := [kind for kind in kinds if kind not in KINDS]:
        raise InputError(f"there is no report {unknown[0]!r}; there are {', '.join(KINDS)}")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; name a folder for the reports")
    names = {body: {kind: f"{kind}_{safe}.csv" for kind in kinds} for body, safe in safe_ids(bodies).items()}
    files = [name for own in names.values() for name in own.values()]
    for name in files:
        check_output(folder / name, force)
    with scratch_beside(folder / files[0] if folder.exists() and files else folder) as scratch:
        (new := scratch / "new").mkdir()
        yield Drafts(new, names)
        if folder.exists():
            _move_in(files, new, folder, scratch)
        else:
            move(new, folder)


def safe_ids(bodies: Iterable[str]) -> dict[str, str]:
    """For each id, text that any system takes in a file's name, and that differs by more than its case."""
    safe: dict[str, str] = {}
    taken: set[str] = set()
    for body in bodies:
        plain = Path(re.sub(r"[^A-Za-z0-9_-]", "_", body[:_LONGEST_ID]) or "_")
        safe[body] = next(path.name for path in numbered(plain) if path.name.lower() not in taken)
        taken.add(safe[body].lower())
    return safe


def _put_before(path: Path, header: bytes) -> None:
    move(path, rows := path.with_suffix(".rows"))
    with path.open("wb") as file, rows.open("rb") as rest:
        file.write(header)
        shutil.copyfileobj(rest, file)
    rows.unlink()


def _move_in(names: list[str], new: Path, folder: Path, old: Path) -> None:
    """If one cannot be replaced, as on Windows while a spreadsheet has it open, all are put back."""
    moves = [(folder / name, old / name, name) for name in names if (folder / name).exists()]
    moves += [(new / name, folder / name, name) for name in names]
    for done, (source, target, name) in enumerate(moves):
        try:
            move(source, target)
        except BaseException as error:
            for origin, moved, _ in reversed(moves[:done]):
                move(moved, origin)
            if isinstance(error, OSError):
                cause = f"{error.strerror or error}; is it open in another program?"
                raise StageError(f"{folder / name}: cannot be replaced: {cause}") from error
            raise
