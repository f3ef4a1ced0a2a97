"""Full-body marker sets as a recording."""

from itertools import pairwise

import numpy as np

from stage.base.errors import InputError
from stage.base.wording import counted
from stage.formats.mocap import anatomy
from stage.formats.mocap.anatomy import Body
from stage.formats.mocap.joint_centres import Marked
from stage.formats.mocap.landmarks import SIDES, Key, Landmarks, subjects_of
from stage.formats.mocap.marker_gaps import filled
from stage.formats.mocap.sensing import pair, recording_of
from stage.motion.joints import JOINT_COUNT, Tracking
from stage.motion.joints import Joint as J
from stage.motion.markers import Markers
from stage.motion.recording import Recording
from stage.motion.runs import runs

_FEWEST_SEEN = 0.3
_LONGEST_ABSENCE = 0.25
"""A subject with less than that share of their markers seen, for more than these seconds, is not there."""
_JOINT_OF = {
    J.HipLeft: "asis psis hip hip_centre",
    J.KneeLeft: "knee inner_knee knee_centre",
    J.AnkleLeft: "ankle inner_ankle ankle_centre",
    J.FootLeft: "heel toe inner_toe outer_toe",
    J.ShoulderLeft: "shoulder shoulder_centre",
    J.ElbowLeft: "elbow inner_elbow elbow_centre",
    J.WristLeft: "radius ulna wrist wrist_centre",
    J.HandLeft: "knuckle outer_knuckle",
}
"""The landmarks without which a joint is only inferred."""


def skeletons_of(markers: Markers, name: str) -> Recording:
    """One track for each subject with a full-body set. `name` is the file's, for messages."""
    subjects = subjects_of(markers)
    lacking = {}
    notes = list(markers.notes)
    bodies = []
    for subject, landmarks in subjects.items():
        frames = _present(landmarks, markers.rate)
        there = {
            key: places[frames] for key, places in landmarks.items() if np.isfinite(places[frames]).any()
        }
        lacking[subject] = Marked(there).missing()
        if not lacking[subject]:
            bodies.append(_body(name, subject or "1", frames, there, markers.up, notes))
    if not bodies:
        raise InputError(_refusal(name, lacking))
    notes += [f"{subject} is no full body" for subject, parts in lacking.items() if parts and subject]
    layout = f"{markers.layout}, {markers.real.sum()} markers made into joints"
    return recording_of(bodies, markers.times, layout, notes)


def _refusal(name: str, lacking: dict[str, list[str]]) -> str:
    subject = min(lacking, key=lambda subject: len(lacking[subject]), default="")
    parts = ", ".join(lacking.get(subject) or Marked({}).missing())
    return (
        f"{name}: is no full-body marker set: {subject or 'it'} has no marker with a known name "
        f"for the {parts}. Its markers can still be cleaned, and written as C3D or TRC"
    )


def _present(landmarks: Landmarks, rate: float) -> np.ndarray:
    """The frames in which the subject is there."""
    there = np.mean([np.isfinite(places[:, 0]) for places in landmarks.values()], 0) >= _FEWEST_SEEN
    for (_, stop), (start, _) in pairwise(runs(there)):
        there[stop:start] = start - stop <= _LONGEST_ABSENCE * rate
    return np.flatnonzero(there)


def _body(
    name: str, subject: str, frames: np.ndarray, landmarks: Landmarks, up: str, notes: list[str]
) -> Body:
    whole, guessed = filled(landmarks)
    if lost := sum(np.isnan(places[:, 0]).sum() for places in landmarks.values()):
        notes.append(
            f"the markers nearby were used to place {counted(lost, 'lost sample')} of body {subject}"
        )
    arms, legs = Marked(whole).rough_limbs()
    if (leg := anatomy.leg_length(legs)) < 1e-9:
        raise InputError(f"{name}: the hip, knee and ankle markers of body {subject} are all in one place")
    scale, _ = anatomy.human_scale(leg)
    if scale != 1:
        notes.append(f"body {subject} has no human size in the file's unit, and was scaled by {scale:.3g}")
    righting = anatomy.righting(arms * scale, legs * scale, up) * scale
    marked = Marked({key: places @ righting for key, places in whole.items()})
    arms, (legs, feet) = marked.arms(), marked.legs()
    (chest, breast), (fingers, thumbs) = marked.chest(), marked.hands(arms)
    return Body(
        id=subject,
        frames=frames,
        arms=arms,
        legs=legs,
        pelvis=marked.pelvis(),
        chest=chest,
        breast=breast,
        head=marked.head(arms, legs),
        feet=feet,
        fingers=fingers,
        thumbs=thumbs,
        hands=np.zeros((len(frames), 2), np.uint8),
        states=_states(guessed, len(frames)),
    )


def _states(guessed: dict[Key, np.ndarray], frames: int) -> np.ndarray:
    states = np.full((frames, JOINT_COUNT), Tracking.Tracked, np.uint8)
    for left, names in _JOINT_OF.items():
        for side, joint in zip(SIDES, pair(left), strict=True):
            for name in names.split():
                states[guessed.get((side, name), []), joint] = Tracking.Inferred
    return states
