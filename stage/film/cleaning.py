"""Cleans a recording or a marker file, and keeps every step. The source is never changed."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stage.base.errors import InputError
from stage.base.progress import progress
from stage.base.writes import check_output, whole_file
from stage.film.casting import labelled_engine
from stage.film.clean_take import write_cleaned
from stage.film.mending import Mended, mend
from stage.film.ranges import Span, within
from stage.film.rates import usual_rate
from stage.film.sightings import Wind, watch
from stage.filters.clean.history import History
from stage.filters.clean.markers import clean_markers
from stage.filters.clean.recipe import Recipe
from stage.formats.mocap import write_c3d, write_trc
from stage.formats.take.reader import Take
from stage.motion.markers import Markers
from stage.motion.recording import Recorded
from stage.show.engine import Engine
from stage.show.setup import Setup


@dataclass(frozen=True, eq=False)
class Cleaning:
    source: Recorded | Markers
    rate: float
    times: np.ndarray
    """The even clock, in the source's seconds. Each subject has a stretch of it."""
    subjects: tuple[History, ...]
    """One for a marker file, with all its points; for a recording, one for each performer."""
    cast: tuple[Mended, ...] = ()
    """The rest of what is known of each performer."""
    notes: tuple[str, ...] = ()

    @property
    def suffixes(self) -> tuple[str, ...]:
        """What it can be saved as."""
        return _suffixes(self.source)

    def during(self, span: Span) -> "Cleaning":
        """A part of a cleaned recording."""
        clock = _clock(span, self.rate)
        cast = tuple(part for one in self.cast if (part := one.during(clock[0], clock[-1])))
        return replace(self, times=clock, subjects=tuple(one.history for one in cast), cast=cast)

    def save(self, path: Path, force: bool = False, name: str = "") -> None:
        """`name` is the source's, for a take to say what it was made of."""
        check_kind(self.source, path)
        check_output(path, force, [self.source.path] if isinstance(self.source, Take) else [])
        with whole_file(path, force) as draft:
            if isinstance(self.source, Markers):
                write = write_c3d if path.suffix.lower() == ".c3d" else write_trc
                write(draft, replace(self.source, positions=self.subjects[0].result))
            else:
                write_cleaned(draft, self.source, self.cast, self.times, name)


def check_kind(source: Recorded | Markers, path: Path) -> None:
    """Refuse an output whose suffix does not suit the source."""
    if path.suffix.lower() not in _suffixes(source):
        what = "markers" if isinstance(source, Markers) else "skeletons"
        raise InputError(
            f"{path}: cleaned {what} are saved as {' or '.join(_suffixes(source))}; "
            "`stage export` cleans too, and writes .glb, .bvh, .vrma and .c3d"
        )


def _suffixes(source: Recorded | Markers) -> tuple[str, ...]:
    return (".c3d", ".trc") if isinstance(source, Markers) else (".take",)


def clean(
    source: Recorded | Markers,
    recipe: Recipe | None = None,
    setup: Setup | None = None,
    span: Span | None = None,
    wind: Wind | None = None,
) -> Cleaning:
    """To switch a step off, clean again without it. All but `recipe` apply to recordings only."""
    recipe, setup = recipe or Recipe(), setup or Setup()
    if isinstance(source, Markers):
        return Cleaning(source, source.rate, source.times, (clean_markers(source, recipe),))
    span, rate = within(span, source.seconds), float(usual_rate(source.times))
    unmirrored = replace(setup, changes={**setup.changes, "sensor.mirror": False})
    # Whoever winds to a part of a long take cannot wait for a pass over all of it.
    with Engine(source, unmirrored, labelled=True) if wind else labelled_engine(source, unmirrored) as engine:
        sightings, uncast, _ = watch(engine, span, wind)
        validator = engine.mapper.screening.validator
    cast = tuple(
        mend(one, rate, recipe, validator) for one in progress(sightings, len(sightings), "Cleaning")
    )
    notes = tuple(f"body {body} had no slot ({why}), and is left out" for body, why in uncast.items())
    return Cleaning(source, rate, source.times, (), cast, notes).during(span)


def _clock(span: Span, rate: float) -> np.ndarray:
    return np.arange(round(span[0] * rate), round(span[1] * rate) + 1) / rate
