"""The BVH format: a hierarchy of joints, and a row of channel values for each frame."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.formats.limits import check_cells, check_clock
from stage.formats.mocap import room
from stage.motion import rotations

_OPENS = re.compile(r"^\s*(HIERARCHY\s*$|(HIERARCHY\s+)?ROOT\s[^{]{0,200}\{)", re.IGNORECASE | re.MULTILINE)
_MOTION = re.compile(r"^[ \t]*MOTION\b|(?<=\})[ \t]*MOTION\b", re.IGNORECASE | re.MULTILINE)
_CLOCK = re.compile(r"\s*Frames\s*:?\s*(\S+)\s+Frame\s*Time\s*:?\s*(\S+)", re.IGNORECASE)
_STATEMENT = re.compile(
    r"(?P<end>\bEnd\s+Site\b[^{\n]*)|\b(?:ROOT|JOINT)\b(?P<name>[^{\n]*)|(?P<brace>[{}])"
    r"|\bOFFSET\b(?P<offset>(?:\s+[^\s{}]+){0,3})|\bCHANNELS\s+(?P<count>\d{1,9})(?P<channels>(?:\s+[XYZ]\w+)*)",
    re.IGNORECASE,
)
_CHANNEL = re.compile(r"[xyz](position|rotation|scale)$")
_MOST_JOINTS = 2000
_FURTHEST = 1e9


@dataclass
class Node:
    name: str
    parent: int
    """-1 for a root. Parents come before their children."""
    offset: np.ndarray = field(default_factory=lambda: np.zeros(3))
    channels: dict[str, int] = field(default_factory=dict)
    """The column of each of its channels, such as "zrotation", in the file's order."""
    tip: np.ndarray | None = None
    """The offset of its End Site."""


class Posed(NamedTuple):
    """All joints in some frames, in the file's own axes and unit."""

    points: np.ndarray
    """(frames, joints, 3)"""
    turns: np.ndarray
    """(frames, joints, 3, 3)"""


@dataclass(frozen=True, eq=False)
class Clip:
    nodes: list[Node]
    values: np.ndarray
    """(frames, channels)"""
    times: np.ndarray
    notes: tuple[str, ...]

    def posed(self, values: np.ndarray) -> Posed:
        """The joints for rows of channel values. Position channels replace a joint's OFFSET."""
        shape = (len(values), len(self.nodes), 3)
        points, turns = np.empty(shape), np.empty((*shape, 3))
        for at, node in enumerate(self.nodes):
            place, turn = (
                np.tile(node.offset, (len(values), 1)),
                np.tile(rotations.IDENTITY, (len(values), 1)),
            )
            for channel, column in node.channels.items():
                axis = "xyz".index(channel[0])
                if channel.endswith("rotation"):
                    step = rotations.about(np.eye(3)[axis], np.radians(values[:, column]))
                    turn = rotations.multiply(turn, step)
                elif channel.endswith("position"):
                    place[:, axis] = values[:, column]
            points[:, at], turns[:, at] = place, rotations.to_matrix(turn)
            if node.parent >= 0:
                points[:, at] = points[:, node.parent] + np.vecdot(turns[:, node.parent], place[:, None])
                turns[:, at] = turns[:, node.parent] @ turns[:, at]
        return Posed(points, turns)

    def rest(self) -> Posed:
        """One frame with no rotation."""
        values = np.median(self.values, 0, keepdims=True)
        for node in self.nodes:
            values[0, [at for channel, at in node.channels.items() if channel.endswith("rotation")]] = 0
        return self.posed(values)


def recognises(opening: str) -> bool:
    return bool(_OPENS.search(opening[:2000]))


def parse(path: Path, text: str) -> Clip:
    text = text.replace("−", "-")
    motion = _MOTION.search(text)
    if motion is None:
        raise InputError(f"{path}: is a BVH file with no MOTION section; it may have been cut off")
    nodes = _hierarchy(path, text[: motion.start()])
    width = sum(len(node.channels) for node in nodes)
    clock = _CLOCK.match(text, motion.end())
    if not width or clock is None:
        raise InputError(f"{path}: is a BVH file with no {'Frames and Frame Time' if width else 'channels'}")
    count, step = (_numbers([word])[0] for word in clock.groups())
    if not (step > 0 and room.is_rate(1 / step)):
        raise InputError(f"{path}: its Frame Time, {clock[2][:30]}, is not the seconds between two frames")

    values = _rows(text[clock.end() :], width, count)
    good = (np.abs(values) < _FURTHEST).all(1)
    if not good.any():
        raise InputError(f"{path}: is a BVH file with no whole frame of {width} numbers")
    notes = []
    if len(values) != count:
        notes.append(f"it holds {counted(len(values), 'frame')}, where its header says {clock[1][:30]}")
    if not good.all():
        damaged = counted((~good).sum(), "damaged frame was", "damaged frames were")
        notes.append(f"{damaged} left out, from frame {good.argmin() + 1}")
    _keep_offsets(nodes, values := values[good])
    check_cells(path, len(values), 3 * len(nodes))
    check_clock(path, times := np.flatnonzero(good) * step)
    return Clip(nodes, values, times, tuple(notes))


def _hierarchy(path: Path, text: str) -> list[Node]:
    nodes: list[Node] = []
    inside: list[int | None] = []  # None stands for an End Site
    opening: int | None = None
    width = 0
    for match in _STATEMENT.finditer(text):
        joint = next((at for at in inside[:-3:-1] if at is not None), -1)
        fault = ""
        if match["name"] is not None:
            opening = len(nodes)
            nodes.append(Node(match["name"].strip().strip('"'), joint))
            fault = f"there are more than {_MOST_JOINTS} joints" * (len(nodes) > _MOST_JOINTS)
        elif match["brace"] == "{":
            inside.append(opening)
            opening = None
        elif joint < 0:
            fault = f"{match[0].split()[0]} stands outside any joint"
        elif match["brace"]:
            inside.pop()
        elif match["offset"] is not None:
            offset = _numbers(match["offset"].split())
            fault = "OFFSET needs three numbers" * (len(offset) < 3 or not (np.abs(offset) < _FURTHEST).all())
            setattr(nodes[joint], "tip" if inside[-1] is None else "offset", offset)
        elif match["count"]:
            names = match["channels"].lower().split()
            if nodes[joint].channels or len(set(filter(_CHANNEL.match, names))) != int(match["count"]):
                fault = f"CHANNELS does not list {match['count']} different positions and rotations"
            nodes[joint].channels = {name: width + at for at, name in enumerate(names[: int(match["count"])])}
            width += len(nodes[joint].channels)
        if fault:
            raise InputError(f"{path}: line {text.count(chr(10), 0, match.start()) + 1}: {fault}")
    if inside:
        raise InputError(f"{path}: its HIERARCHY has {len(inside)} more {{ than }}")
    return nodes


def _numbers(words: list[str]) -> np.ndarray:
    """All NaN if any is no number."""
    for form in (words, (word.rstrip(",;").replace(",", ".") for word in words)):
        try:
            return np.array(list(form), float)
        except ValueError:
            continue
    return np.full(len(words), np.nan)


def _rows(text: str, width: int, count: float) -> np.ndarray:
    """(frames, width), with NaN for a damaged frame. A few writers wrap each frame over several lines."""
    rows = [_numbers(line.split()) for line in text.split("\n") if line.strip()]
    if sum(map(len, rows)) == count * width and len(rows) not in (0, count):
        return np.concatenate(rows).reshape(-1, width)
    if 2 * sum(len(row) == width for row in rows) < len(rows) - 1:
        return np.zeros((0, width))
    return np.array([row if len(row) == width else np.full(width, np.nan) for row in rows]).reshape(-1, width)


def _keep_offsets(nodes: list[Node], values: np.ndarray) -> None:
    """Where a joint's position channels are zero throughout, they are padding, and its OFFSET stands."""
    for node in nodes:
        places = {channel: at for channel, at in node.channels.items() if channel.endswith("position")}
        if not values[:, list(places.values())].any():
            node.channels = {channel: at for channel, at in node.channels.items() if channel not in places}
