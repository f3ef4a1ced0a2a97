"""The clean-up under review: which steps are on, what they gave, and what is being looked at."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from stage.base.bundled import avatar_names
from stage.base.progress import OnProgress
from stage.base.wording import counted
from stage.filters.clean.history import History
from stage.filters.clean.recipe import STEPS, Recipe
from stage.formats.mocap.room import AXES
from stage.formats.take.reader import Take
from stage.motion import rotations
from stage.motion.joints import BONES
from stage.motion.markers import Markers
from stage.motion.recording import Marks, Recorded, Recording
from stage.motion.vectors import Y
from stage.panel.review.drawing import Orbit, extent_of, sticks_of
from stage.panel.review.jobs import Job
from stage.panel.review.notebook import NONE
from stage.panel.review.session import Session

if TYPE_CHECKING:
    from stage.film.cleaning import Cleaning
    from stage.panel.review.bookmarks import Bookmarks

_WHOLE, _AROUND, _LONGEST = 120.0, 30.0, 300.0
"""Seconds: of a recording cleaned whole, each side of the playhead in a longer one, and of a range."""


class Order(NamedTuple):
    """All that a result depends on."""

    steps: tuple[str, ...]
    frames: range
    edits: int
    verdict: Path | None


@dataclass(frozen=True, eq=False)
class Result:
    order: Order
    cleaning: "Cleaning"
    sticks: np.ndarray
    """(n, 2) points to join."""
    extent: float = 2.3
    """Metres that a picture of it should hold."""


class Bench:
    """Markers are cleaned whole, and as markers. Skeletons are cleaned over the range, if there is one."""

    def __init__(self, session: Session, markers: Markers | None) -> None:
        self._session, self.markers = session, markers
        self.steps = [step for step in STEPS if step != ("bones" if markers else "duplicates")]
        self.off: set[str] = set()
        self.viewed: str | None = None
        """The step whose result is shown in place of the last one's."""
        self.result: Result | None = None
        self.fault = ""
        self.points = np.flatnonzero(markers.real) if markers else np.arange(len(BONES) + 1)
        """Those that are places in the room."""
        self.point = int(self.points[0]) if len(self.points) else 0
        self.upright = rotations.to_matrix(rotations.between(AXES[markers.up], Y)).T if markers else np.eye(3)
        """Multiplies points into a space whose +Y is up."""
        self.orbit, self.show_sticks = Orbit(), True
        self.saving: Job[Path] | None = None
        self._job: Job[Result] | None = None
        self._ordered: Order | None = None
        self._around = range(0)
        self._bookmarks: Bookmarks | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    @property
    def approach(self) -> float:
        """While it plays up to the stretch that is to be cleaned, the share of the way; otherwise 0."""
        return self._job.share if self._job else 0.0

    @property
    def subject(self) -> History | None:
        """The markers, or the chosen lane's performer: of several in turn, the one nearest the playhead."""
        if self.result is None:
            return None
        moment = self._session.playhead.time
        cleaning, lane = self.result.cleaning, self._session.lane
        own = (
            cleaning.subjects
            if self.markers
            else [one.history for one in cleaning.cast if one.slot == lane + 1]
        )
        return min(own, key=lambda one: max(one.times[0] - moment, moment - one.times[-1]), default=None)

    def shown(self, subject: History) -> np.ndarray:
        return next((step.positions for step in subject.steps if step.name == self.viewed), subject.result)

    def row(self, subject: History) -> int | None:
        """The subject's frame at the playhead."""
        assert self.result
        apart = np.abs(subject.times - self._session.playhead.time)
        return int(apart.argmin()) if apart.min() <= 1 / self.result.cleaning.rate else None

    def switch(self, step: str, on: bool) -> None:
        self.off = self.off - {step} if on else self.off | {step}
        self.viewed = None if self.viewed in self.off else self.viewed

    def view(self, step: str) -> None:
        self.viewed = None if step == self.viewed else step

    def tend(self) -> None:
        """Take in a result, and clean again if it is out of date. It never waits."""
        if self._job and not self._job.running:
            if self._ordered:
                self.result, self.fault = self._job.result, self._job.fault
            self._job = None
        session = self._session
        steps = tuple(step for step in self.steps if step not in self.off)
        edits = 0 if self.markers else session.notebook.version
        order = Order(steps, self._frames(), edits, session.setup.verdict)
        if order != self._ordered and self._job:
            self._job.stop()
            self._ordered = None
        elif order != self._ordered and not (self.saving and self.saving.running):
            self._ordered, self._job, self.saving = order, Job(partial(self._clean, order)), None

    def save(self, suffix: str) -> None:
        """Write the last step's result."""
        if self.result is None or self.busy:
            return
        cleaning = self.result.cleaning

        def work(_: object) -> Path:
            cleaning.save(
                path := self._session.keeper.new_path(f"-clean{suffix}"), name=self._session.source.name
            )
            return path

        self.saving = Job(work)

    def close(self) -> None:
        if self.saving:
            self.saving.wait()
        if self._job:
            self._job.stop()

    def _frames(self) -> range:
        playhead, chosen = self._session.playhead, self._session.range
        if self.markers or (chosen is None and playhead.times[-1] <= _WHOLE):
            return range(playhead.last + 1)
        if chosen and playhead.times[chosen[1]] - playhead.times[chosen[0]] <= _LONGEST:
            return range(chosen[0], chosen[1] + 1)
        if playhead.frame not in self._around:
            first, last = (playhead.frame_at(playhead.time + side) for side in (-_AROUND, _AROUND))
            self._around = range(first, last + 1)
        return self._around

    def _clean(self, order: Order, on_progress: OnProgress) -> Result:
        from stage.film.cleaning import clean
        from stage.panel.review.bookmarks import Bookmarks

        session, recipe = self._session, Recipe(order.steps)
        if self.markers:
            cleaning = clean(self.markers, recipe)
            real = cleaning.subjects[0].result[:, self.points]
            return Result(order, cleaning, self.points[sticks_of(real)], extent_of(real))
        start, end = session.playhead.times[[order.frames[0], order.frames[-1]]].tolist()
        setup = replace(session.setup, avatars=avatar_names()[:1])
        self._bookmarks = self._bookmarks or Bookmarks()
        wind = partial(self._bookmarks.wind, on_progress)
        # Bone lengths and usual poses come from all that is cleaned, so only a long take is cut first.
        span = None if session.recording.seconds <= _LONGEST else (start, end)
        cleaning = clean(self._annotated(order.frames), recipe, setup, span, wind)
        return Result(order, cleaning.during((start, end)), BONES)

    def _annotated(self, frames: range) -> Recorded:
        """The recording as it would be read with the notebook saved. A part of it needs no marks."""
        recording, notebook = self._session.recording, self._session.notebook
        labels = {body: own for body, own in notebook.labels.items() if (own != NONE).any()}
        marks = notebook.marks if len(frames) == len(recording) else Marks()
        if isinstance(recording, Take):
            return recording.annotated(labels, marks)
        tracks = tuple(replace(track, labels=labels.get(track.id)) for track in recording.tracks)
        return Recording(recording.times, tracks, recording.layout, recording.floor, marks=marks)


def changes(subject: History, name: str) -> str:
    """What a step did, in words."""
    before = subject.original
    for step in subject.steps:
        if step.name == name:
            count = int(step.changed.sum())
            moved = np.linalg.norm(step.positions[step.changed] - before[step.changed], axis=-1)
            moved = moved[np.isfinite(moved)]
            mean = f", mean {1000 * moved.mean():.1f} mm" if len(moved) == count > 0 else ""
            words = f"{counted(count, 'sample')}{mean}" if count else "No change"
            return words + f"; {step.how}" * bool(step.how)
        before = step.positions
    return "Not needed"
