"""The published networks, which turn a principle's distances into a coach's mark, and their file."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from stage.base.errors import InputError
from stage.base.text import read_toml
from stage.base.wording import other_side
from stage.coach import likeness
from stage.coach.movement import Movement
from stage.coach.principles import OVERALL, Principles, bones_named
from stage.coach.scores import HALF, overall, untrained
from stage.motion.joints import OPPOSITE, Joint

FORMAT_VERSION = 1
HIDDEN = 10
_BEYOND, _BEYOND_BY = 1.25, 4.0
"""A bone is beyond the marked takes at this ratio to their farthest, and these degrees more."""
_LEEWAY = 2.0
"""Marks by which a network that does not record its range may exceed the untrained score."""


class Network(NamedTuple):
    bones: list[int]
    hidden: np.ndarray
    """(10, bones + 1) each unit's weights, and last its bias."""
    output: np.ndarray
    """(11,) likewise."""
    farthest: np.ndarray | None = None
    """(bones,) the largest distance among the marked takes. A file need not have it."""

    def knows(self, distances: np.ndarray, plain: float) -> bool:
        """Whether (25,) distances, whose untrained score is `plain`, are within what it was fitted on."""
        if self.farthest is None:
            return bool(self.mark(distances) <= plain + _LEEWAY)
        return not (distances[self.bones] > _BEYOND * self.farthest + _BEYOND_BY).any()

    def mark(self, distances: np.ndarray) -> np.ndarray:
        """(...) from 0 to 10, for (..., 25) distances."""
        units = np.tanh(inputs_of(distances, self.bones) @ self.hidden.T)
        return 5 + 5 * np.tanh(units @ self.output[:-1] + self.output[-1])


Networks = dict[str, Network]
"""By principle, or OVERALL."""


def inputs_of(distances: np.ndarray, bones: list[int]) -> np.ndarray:
    """(..., bones + 1) with a last 1 for the bias. A bone that was never seen counts as right."""
    values = np.log1p(np.nan_to_num(distances[..., bones]) / HALF)
    return np.concatenate([values, np.ones((*values.shape[:-1], 1))], -1)


def scored(
    distances: np.ndarray, principles: Principles, networks: Networks, whole: bool
) -> tuple[dict[str, float], list[str]]:
    """As `untrained`, with a network's mark wherever there is one; and the networks that were not trusted.

    One that was not can only lower a score. None is, unless the attempt is the `whole` movement.
    """
    scores, doubted = untrained(distances, principles), []
    for name, plain in scores.items():
        if network := networks.get(name):
            scores[name] = float(network.mark(distances))
            if not (whole and network.knows(distances, plain)):
                scores[name] = min(scores[name], plain)
                doubted.append(name)
        elif name == OVERALL:
            scores[name] = overall(list(scores.values())[:-1])
    return scores, doubted


def mirrored(networks: Networks) -> Networks:
    return {
        other_side(name): one._replace(bones=OPPOSITE[one.bones].tolist()) for name, one in networks.items()
    }


def to_toml(
    networks: Networks, errors: dict[str, tuple[float, float]], references: Sequence[Movement]
) -> str:
    """`errors` are each network's cross-validated one and the untrained score's, kept for the reader."""
    lines = [
        "# A coach's marks, as fitted by `stage coach-train`. For each bone, x = ln(1 + degrees / 15).",
        "# mark = 5 + 5 tanh(output . [tanh(hidden . [x, 1]), 1]). Errors are mean absolute, in marks.",
        f"format_version = {FORMAT_VERSION}",
        *likeness.to_toml(references),
    ]
    for name, network in networks.items():
        lines += [
            "",
            f"[networks.{json.dumps(name, ensure_ascii=False)}]",
            f"cross_validated_error = {errors[name][0]:.2f}",
            f"untrained_error = {errors[name][1]:.2f}",
            f"bones = {json.dumps([Joint(bone).name for bone in network.bones])}",
            *([] if network.farthest is None else [f"farthest = {network.farthest.round(1).tolist()}"]),
            "hidden = [",
            *(f"    {row}," for row in network.hidden.round(5).tolist()),
            "]",
            f"output = {network.output.round(5).tolist()}",
        ]
    return "\n".join(lines) + "\n"


def load_networks(
    path: Path, principles: Principles, references: Sequence[Movement]
) -> tuple[Networks, list[str]]:
    """The networks, unless they were fitted to another movement, and warnings."""
    advice = "--marks takes the model that `stage coach-train MARKS.csv --reference TAKE... -o MODEL` writes"
    try:
        tables = read_toml(path)
    except InputError as error:
        if path.suffix.lower() == ".toml" or not path.is_file():
            raise
        raise InputError(f"{path}: is not a model; {advice} from a table of marks") from error
    version, entries = tables.get("format_version"), tables.get("networks")
    if type(version) is int and version > FORMAT_VERSION:
        raise InputError(f"{path}: is of format version {version}, which needs a newer avatar-stage")
    if version != FORMAT_VERSION or not isinstance(entries, dict) or not entries:
        raise InputError(f"{path}: is not a file from `stage coach-train`")
    networks = {name: _network(f"{path}: {name}", entry) for name, entry in entries.items()}
    for name, network in networks.items():
        if set(network.bones) != set(bones_of(name, principles)):
            raise InputError(f"{path}: {name} was fitted to other principles; give the same --principles")
    usable, warnings = likeness.checked(path, tables.get("reference"), references)
    return networks if usable else {}, warnings


def bones_of(name: str, principles: Principles) -> list[int]:
    return sorted(set().union(*principles.values())) if name == OVERALL else principles.get(name, [])


def _network(place: str, entry: Any) -> Network:
    try:
        names, hidden, output = (
            entry["bones"],
            np.array(entry["hidden"], float),
            np.array(entry["output"], float),
        )
        farthest = np.array(entry["farthest"], float) if "farthest" in entry else None
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{place}: needs bones, and tables of numbers called hidden and output") from error
    bones = bones_named(names, place)
    if (hidden.shape, output.shape) != ((HIDDEN, len(bones) + 1), (HIDDEN + 1,)):
        raise InputError(
            f"{place}: needs {HIDDEN} rows of {len(bones) + 1} weights, and {HIDDEN + 1} for the output"
        )
    if not (np.abs(np.append(hidden, output)) < 1e6).all():
        raise InputError(f"{place}: has a weight that is not a usable number")
    if farthest is not None and (farthest.shape != (len(bones),) or not (farthest >= 0).all()):
        raise InputError(f"{place}: farthest needs a number of degrees for each of the {len(bones)} bones")
    return Network(bones, hidden, output, farthest)
