"""The chain file: which points are joined, how long each segment is, and which way it leans."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from stage.base.errors import InputError
from stage.base.settings import Positive, Section, Span
from stage.base.text import read_toml
from stage.base.wording import plainly
from stage.filters.lift.chain import Segment

SIGNS = {"+": 1, "-": -1, "−": -1}
Place = tuple[float, float]


class _Segment(Section):
    start: Annotated[str, Field(alias="from", min_length=1)]
    to: Annotated[str, Field(min_length=1)]
    length: Positive | None = None
    metres: Positive | None = None
    sign: Literal["+", "-", "−"] | None = None
    flips: tuple[int, ...] | Literal["auto"] | None = None
    bend: Span | None = None

    def resolved(self) -> Segment:
        """A sign that is told holds for the whole take, unless `flips` says otherwise."""
        flips = () if self.flips is None and self.sign else None if self.flips == "auto" else self.flips
        sign = SIGNS[self.sign] if self.sign else None
        return Segment(self.start, self.to, self.length, self.metres, sign, flips, self.bend)


class _File(Section):
    segment: Annotated[list[_Segment], Field(min_length=1)]
    fixed: dict[str, Place] = Field(default_factory=dict)
    marker: dict[str, Place] = Field(default_factory=dict)


@dataclass(frozen=True)
class Chain:
    segments: list[Segment]
    """Each starts at the first point, or at the end of an earlier one."""
    fixed: dict[str, Place]
    """The pixels of points that never move."""
    markers: dict[str, Place]
    """A pixel of each marker in a video's first frame."""

    @property
    def points(self) -> list[str]:
        return [self.segments[0].start, *(segment.end for segment in self.segments)]

    @property
    def moving(self) -> list[str]:
        return [name for name in self.points if name not in self.fixed]


def read_chain(path: Path) -> Chain:
    tables = _lowered(read_toml(path))
    if isinstance(segments := tables.get("segment"), list):
        tables["segment"] = [_lowered(one) if isinstance(one, dict) else one for one in segments]
    try:
        file = _File.model_validate(tables)
    except ValidationError as error:
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        table, *rest = fault["loc"]
        place = [str(table), *(str(key + 1 if isinstance(key, int) else key) for key in rest[:2])]
        cause = {"extra_forbidden": "is not a key of a chain file", "missing": "is missing"}.get(
            fault["type"]
        )
        cause = cause or plainly(fault["msg"])
        raise InputError(f"{path}: {' '.join(place)}: {cause}") from error
    chain = Chain(_in_order(path, [one.resolved() for one in file.segment]), file.fixed, file.marker)
    if strangers := sorted((file.fixed | file.marker).keys() - set(chain.points)):
        raise InputError(f"{path}: {strangers[0]} is in no segment")
    if not chain.moving:
        raise InputError(f"{path}: every point is fixed")
    if chain_starts := [one for one in chain.segments if one.bend and one.start == chain.points[0]]:
        raise InputError(f"{path}: the segment to {chain_starts[0].end} has a bend, but none leads to it")
    return chain


def _lowered(table: dict[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in table.items()}


def _in_order(path: Path, segments: list[Segment]) -> list[Segment]:
    ends = [segment.end for segment in segments]
    if twice := [end for end in ends if ends.count(end) > 1]:
        raise InputError(f"{path}: two segments end at {twice[0]}; a chain may branch, but not join")
    reached = [segment.start for segment in segments if segment.start not in ends][:1]
    ordered = []
    for point in reached:
        ordered += [segment for segment in segments if segment.start == point]
        reached += [segment.end for segment in segments if segment.start == point]
    if loose := [segment for segment in segments if segment not in ordered]:
        raise InputError(
            f"{path}: the segment from {loose[0].start} to {loose[0].end} hangs from no first point"
        )
    return ordered
