"""Notes on shape, in words that a performer can act on."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from stage.coach.bones import EXTREMITIES, SLACK, WEIGHT, degrees_apart, turned
from stage.coach.comparison import Comparison
from stage.coach.series import RATE, averaged
from stage.coach.wording import AXES, HINGES, LIMBS, PLURALS, STANDING, TRUNK, Words
from stage.motion import rotations
from stage.motion.joints import OPPOSITE, PARENT
from stage.motion.joints import Joint as J
from stage.motion.runs import runs
from stage.motion.vectors import unit

_NOTABLE = 6.0
"""Degrees beyond a bone's slack."""
_BRIEFEST = 4
"""Frames."""
_FLICK = 0.25
"""Seconds. A sensor catches so brief a move of a hand or a foot in one take, and not in the next."""
_MOST_ALIKE = 2
_UPRIGHT = np.cos(np.radians(25))

_HINGES = {J.WristLeft: ("elbow", J.WristLeft), J.KneeLeft: ("knee", J.AnkleLeft)}
_HINGES[J.AnkleLeft] = _HINGES[J.KneeLeft]
"""The joint whose bend may be what is wrong with a bone, and the bone below that joint."""
_CARRIER = PARENT.copy()
_CARRIER[J.Head] = J.SpineShoulder


class Note(NamedTuple):
    side: str
    """left, right, both, or empty."""
    subject: str
    fault: str
    degrees: float
    frames: slice
    """On the reference's clock."""
    worst: int
    start: float
    """Seconds in the attempt's recording."""
    end: float
    bones: tuple[int, ...]
    weight: float
    way: str = ""
    """One of AXES."""
    cure: str = ""

    @property
    def text(self) -> str:
        subject = PLURALS.get(self.subject, f"{self.subject}s") if self.side == "both" else self.subject
        fault = f"{self.side} {subject} {self.degrees:.0f}° {self.fault} {when(self.start, self.end)}".strip()
        return (f"{fault}: {self.cure}" if self.cure else fault).format(s="s" * (self.side == "both"))

    @property
    def drawn(self) -> set[int]:
        """The bones to mark in a picture. A bend is shown by the bones on both sides of its joint."""
        bones = {*self.bones, *([J.Neck] if J.Head in self.bones else [])}
        for joint, lower in _HINGES.values():
            for pair in ({lower, PARENT[lower]}, {OPPOSITE[lower], PARENT[OPPOSITE[lower]]}):
                if joint == self.subject and pair & bones:
                    bones |= pair
        return bones


def when(start: float, end: float) -> str:
    first, last = f"{start:z.1f}", f"{end:z.1f}"
    return f"at {first} s" if first == last else f"from {first} s to {last} s"


def shape_notes(comparison: Comparison, bones: Collection[int]) -> list[Note]:
    """Every note on these bones, the worst first. What was left out has no shape to correct."""
    notes = [*_aims(comparison, bones), *_carriage(comparison, bones)]
    return _consistent(_merged(sorted(notes, key=lambda note: -note.weight)))


def varied(notes: list[Note], most: int) -> list[Note]:
    """The first notes, without letting a fault that keeps coming back crowd out the others."""
    seen: Counter[tuple[str, ...]] = Counter()
    kept = []
    for note in notes:
        seen[note[:3]] += 1
        if seen[note[:3]] <= _MOST_ALIKE:
            kept.append(note)
    return kept[:most]


def _aims(comparison: Comparison, bones: Collection[int]) -> Iterator[Note]:
    """Bones that point the wrong way. One that is merely carried along by the bone above it gets no note."""
    own = comparison.own.directions
    for bone in bones:
        left = J(min(bone, OPPOSITE[bone]))
        if left not in LIMBS and left not in TRUNK:
            continue
        wanted = comparison.wanted_of(bone)
        errors, above = degrees_apart(own[:, bone], wanted[:, bone]), _CARRIER[bone]
        if above in bones and left not in (J.ElbowLeft, J.KneeLeft, J.SpineMid):
            carried = rotations.rotate(rotations.between(wanted[:, above], own[:, above]), wanted[:, bone])
            # The bone above may have rolled by about as much as it has swung.
            beyond = degrees_apart(own[:, bone], carried) - degrees_apart(own[:, above], wanted[:, above])
            errors = np.minimum(errors, np.maximum(beyond, np.abs(_bend(own, bone) - _bend(wanted, bone))))
        for note in _stretches(comparison, errors, (bone,)):
            yield _worded(note, left, own[note.frames], wanted[note.frames], errors[note.frames] ** 2)


def _bend(directions: np.ndarray, bone: int) -> np.ndarray:
    return degrees_apart(directions[:, bone], directions[:, _CARRIER[bone]])


def _worded(note: Note, left: J, own: np.ndarray, wanted: np.ndarray, weights: np.ndarray) -> Note:
    bone = note.bones[0]
    given, meant = (weights @ one[:, bone] / weights.sum() for one in (own, wanted))
    x, y, z = given - meant
    if left in TRUNK:
        way = ("left" if x > 0 else "right") if abs(x) > np.hypot(y, z) else "forward" if z > 0 else "back"
        if way in ("forward", "back") and y > 0 and given[1] > _UPRIGHT:
            way = f"not {'back' if z > 0 else 'forward'}"
        return _said(note, TRUNK[left], way)
    note = note._replace(side="left" if bone == left else "right")
    if left in _HINGES:
        joint, lower = _HINGES[left]
        below = lower if bone == left else OPPOSITE[lower]
        bends = _bend(own, below) - _bend(wanted, below)
        bend = float(np.percentile(bends, 75 if weights @ bends > 0 else 25))
        if abs(bend) > 0.65 * note.degrees:
            return _said(note._replace(degrees=abs(bend)), HINGES[joint], "bent" if bend > 0 else "straight")
    words = LIMBS[left]
    if left in STANDING and all(
        _stands(weights @ one.swapaxes(0, 1) / weights.sum(), bone == left) for one in (own, wanted)
    ):
        words = STANDING[left]
    ways = {
        "out" if (x > 0) == (bone == left) else "in": abs(x),
        "high" if y > 0 else "low": abs(y),
        "forward" if z > 0 else "back": abs(z),
    }
    return _said(note, words, max(ways, key=lambda way: ways[way] * (way in words.ways)))


def _said(note: Note, words: Words, way: str) -> Note:
    fault, _, cure = words.ways[way].partition(": ")
    return note._replace(subject=words.subject, fault=fault, way=way, cure=cure)


def _stands(directions: np.ndarray, on_left: bool) -> bool:
    """Whether a leg is under the body, and reaches about as far down as the other."""
    legs = directions[[[J.KneeLeft, J.AnkleLeft], [J.KneeRight, J.AnkleRight]], 1]
    leg, other = legs if on_left else legs[::-1]
    return bool(leg[1] < -0.5 and leg.sum() < other.sum() + 0.25)


def _carriage(comparison: Comparison, bones: Collection[int]) -> Iterator[Note]:
    """The turn of the body, the twist of the shoulders, and how level they and the hips are."""
    own, wanted = comparison.own.directions, comparison.wanted
    turn, turns = comparison.own.turn, comparison.reference.turns
    turn = np.degrees(turn - np.clip(turn, turns.min(0), turns.max(0)))
    rise = np.degrees(np.arcsin(np.clip(own[..., 1], -1, 1)) - np.arcsin(np.clip(wanted[..., 1], -1, 1)))
    hips, shoulders = (J.HipLeft, J.HipRight), (J.ShoulderLeft, J.ShoulderRight)
    ways, heights = (
        {"left": "too far to the left", "right": "too far to the right"},
        {"high": "too high", "low": "too low"},
    )
    for side, subject, which, errors, words in (
        ("", "body turned", hips + shoulders, turn, ways),
        ("", "shoulders twisted", shoulders, np.degrees(_twist(own) - _twist(wanted)), ways),
        ("left", "shoulder", shoulders[:1], rise[:, J.ShoulderLeft], heights),
        ("right", "shoulder", shoulders[1:], rise[:, J.ShoulderRight], heights),
        ("", "hips tilted", hips, -rise[:, J.HipLeft], ways),
    ):
        if any(bone in bones for bone in which):
            for sign, (way, fault) in zip((1, -1), words.items(), strict=True):
                for note in _stretches(comparison, sign * errors, which):
                    yield note._replace(side=side, subject=subject, fault=fault, way=way)


def _twist(directions: np.ndarray) -> np.ndarray:
    """Radians by which the shoulders are turned to the left of the hips."""
    hips = directions[:, J.HipLeft]
    line = unit(directions[:, [J.ShoulderLeft]] - directions[:, [J.ShoulderRight]])
    line = turned(line, np.arctan2(hips[:, 2], hips[:, 0]))[:, 0]
    return -np.arcsin(np.clip(line[:, 2], -1, 1))


def _stretches(comparison: Comparison, errors: np.ndarray, bones: tuple[int, ...]) -> Iterator[Note]:
    """A note, as yet without words, for each time that the errors are notable."""
    trust, slack, times = comparison.trust[:, bones[0]], SLACK[bones[0]], comparison.times
    trust = trust * comparison.omissions.kept
    harm = np.clip(errors - slack, 0, 90) ** 2 * trust * WEIGHT[bones[0]] / RATE
    wrong = averaged(((errors > slack + _NOTABLE) & (trust > 0)).astype(float), 2) > 0.5
    for start, stop in runs(wrong):
        if stop - start < _BRIEFEST or not comparison.inner[start:stop].any():
            continue
        if bones[0] in EXTREMITIES and times[stop - 1] - times[start] < _FLICK:
            continue
        part = slice(start, stop)
        degrees = float(np.percentile(errors[part], 75))
        marked = start + np.flatnonzero(errors[part] >= degrees / 2)
        worst = start + int(averaged((np.maximum(errors - slack, 0) ** 2 * trust)[part], 1).argmax())
        began, ended = float(times[marked[0]]), float(times[marked[-1]])
        yield Note("", "", "", degrees, part, worst, began, ended, bones, float(harm[part].sum()))


def _merged(notes: list[Note]) -> list[Note]:
    """The same thing at the same time is said once, and for both sides if they are much alike."""
    groups: dict[tuple[str, str], list[Note]] = {}
    for note in notes:
        kept = groups.setdefault((note.subject, note.fault), [])
        for index, other in enumerate(kept):
            if not other.frames.start <= note.worst < other.frames.stop:
                continue
            one_side = other.side in (note.side, "both")
            if one_side or (note.degrees > 0.6 * other.degrees and note.weight > 0.3 * other.weight):
                kept[index] = other._replace(
                    side=other.side if one_side else "both",
                    bones=other.bones + note.bones,
                    weight=other.weight + note.weight,
                )
                break
        else:
            kept.append(note)
    return sorted((note for kept in groups.values() for note in kept), key=lambda note: -note.weight)


def _consistent(notes: list[Note]) -> list[Note]:
    """Without a note that goes against a worse one at the same time."""
    kept: dict[tuple[str, str], list[Note]] = {}
    for note in notes:
        others = kept.setdefault((note.subject, AXES[note.way]), [])
        if not any(
            other.way != note.way
            and {other.side, note.side} != {"left", "right"}
            and round(max(other.start, note.start), 1) <= round(min(other.end, note.end), 1)
            for other in others
        ):
            others.append(note)
    return sorted((note for alike in kept.values() for note in alike), key=lambda note: -note.weight)
