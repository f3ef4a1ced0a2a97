"""What must be said of an attempt as a whole, before any note on its shape."""

import numpy as np

from stage.coach.bones import MAIN, degrees_apart
from stage.coach.comparison import Comparison, compare
from stage.coach.notes import when
from stage.coach.principles import OVERALL
from stage.coach.reference import BLINK, much_longer
from stage.coach.scores import untrained
from stage.coach.series import RATE
from stage.coach.size import smaller_in
from stage.motion.joints import PARENT
from stage.motion.joints import Joint as J
from stage.motion.runs import runs

_MOST_OMISSIONS = 3
_TRIFLE = 0.04
"""A share of the reference's travel."""
_BENDS = {"knee": [J.AnkleLeft, J.AnkleRight], "elbow": [J.WristLeft, J.WristRight]}
_PLAIN_BEND = 30.0
"""Degrees."""
_FAR_BETTER = 2.5
"""Points out of 10."""


def remarks_on(comparison: Comparison) -> list[str]:
    if not comparison.recognised and comparison.within:
        return ["the reference holds much more than this movement, and the rest counts as left out"]
    if not comparison.recognised:
        return ["this does not look like the same movement as the reference"]
    if not comparison.begun:
        return ["you left out all or nearly all of the movement"]
    omissions = comparison.omissions
    if omissions.fullness < 1:
        parts = " and ".join(smaller_in(comparison.attempt, comparison.reference))
        where = f", for want of movement in the {parts}" if parts else ""
        return [f"the movement is too small: {omissions.size:.0%} of the reference's size{where}"]
    largest = sorted(omissions.stretches, key=lambda stretch: -omissions.travel[stretch].sum())
    worth = [one for one in largest if omissions.travel[one].sum() > _TRIFLE * omissions.travel.sum()]
    return [
        left_out(comparison, stretch)
        for stretch in (worth or largest * (not comparison.whole))[:_MOST_OMISSIONS]
    ]


def reflected(comparison: Comparison) -> bool:
    """Whether its mirror image is the reference's movement, and it is not, or is far less so."""
    if comparison.recognised and _fit(comparison) > 10 - _FAR_BETTER:
        return False
    other = compare(comparison.attempt.mirrored(), comparison.reference)
    return other.like and _fit(other) > _fit(comparison) * comparison.recognised + _FAR_BETTER


def _fit(comparison: Comparison) -> float:
    return untrained(comparison.distances(), {"": list(MAIN)}).get(OVERALL, 0) * comparison.omissions.done()


def out_of_view(comparison: Comparison) -> list[str]:
    """A warning of the times in which nothing of the attempt was seen."""
    attempt, (first, last) = comparison.attempt, comparison.own.places[[0, -1]]
    spans = [
        when(*attempt.times_at(np.array([start, stop - 1])))
        for start, stop in runs(attempt.unseen)
        if min(stop - 1, last) - max(start, first) >= BLINK
    ]
    if not spans:
        return []
    which = "those parts are" if spans[1:] else "that part is"
    return [
        f"you were not seen {' and '.join(spans[:2])}{' and later' * bool(spans[2:])}, so {which} not scored"
    ]


def left_out(comparison: Comparison, stretch: slice) -> str:
    lead = comparison.reference.lead
    which = "the start, " if stretch.start == 0 else "the end, " if stretch.stop == len(lead) else ""
    span = when(lead.start + stretch.start / RATE, lead.start + (stretch.stop - 1) / RATE)
    return (
        f"you left out part of the movement: {which}{span} of the reference{_action(lead.shape[0][stretch])}"
    )


def _action(directions: np.ndarray) -> str:
    """What the knees or else the elbows plainly do in these frames, if they do one thing."""
    for joint, bones in _BENDS.items():
        bends = degrees_apart(directions[:, bones], directions[:, PARENT[bones]])
        moved = np.ptp(bends, axis=0) > _PLAIN_BEND
        if not moved.any():
            continue
        bend = bends[:, moved].mean(1)
        peak = int(bend.argmax())
        rise, fall = bend[peak] - bend[0], bend[peak] - bend[-1]
        if np.abs(np.diff(bend)).sum() > rise + fall + _PLAIN_BEND:
            return ""
        s = "" if moved.all() else "s"
        subject = f"{joint}s" if moved.all() else f"{'left' if moved[0] else 'right'} {joint}"
        verbs = [f"{verb}{s}" for verb, by in (("bend", rise), ("straighten", fall)) if by > _PLAIN_BEND / 2]
        return f" ({subject} {' and '.join(verbs)})" if verbs else ""
    return ""


def untrimmed(comparison: Comparison) -> list[str]:
    """A warning if the reference is much longer than the attempt, and may hold more than the movement."""
    attempt, lead = comparison.attempt, comparison.reference.lead
    if comparison.whole or not much_longer(lead, attempt):
        return []
    lengths = f"the reference lasts {lead.seconds:.1f} s and the attempt only {attempt.seconds:.1f} s"
    if comparison.like and len(parts := runs(comparison.omissions.kept)) == 1:
        lengths += f", most like its part {when(*lead.start + np.subtract(parts[0], (0, 1)) / RATE)}"
    elif comparison.within:
        lengths += f", most like its part {when(*comparison.within)}"
    return [
        f"{lengths}. If the reference holds more than the movement, trim it: open it with "
        f'`stage review "{lead.name}"`, press I where the movement begins and O where it ends, '
        "and use the take that is saved"
    ]
