"""Finds the floor in sensor space: from the sensor's own plane, or from the people who stand on it.

A plane is (4,): its upward unit normal n, then the sensor's height w. A point p is n·p + w above it.
"""

import numpy as np

from stage.formats.take.reader import Take
from stage.motion import rotations
from stage.motion.frames import Frame
from stage.motion.joints import Joint
from stage.motion.recording import Recorded
from stage.motion.vectors import Y, dot, length, shorten, unit

ASSUMED = np.array([0.0, 1.0, 0.0, 1.0])
"""A level sensor one metre up: the floor until somebody shows where it is."""

_ANKLES = [Joint.AnkleLeft, Joint.AnkleRight]
_ANKLE_HEIGHT = 0.09
_MOST_TILT = np.radians(50)
_PATCH = 0.4
"""Metres. Footfalls in one patch of floor share their error, so each patch counts once."""
_PATCH_ERROR = 0.04
_LEAN_ERROR = np.radians(2.0)
"""How far a standing person, as the sensor sees them, leans from the vertical."""
_STOOP = np.radians(15)
_MOST_SAMPLES = 4000


def reported(plane: np.ndarray | None) -> np.ndarray | None:
    """The sensor's plane if its normal is believable, with a height of 0 if that is not."""
    if plane is None or not np.isfinite(plane).all() or abs(length(plane[:3]) - 1) > 0.05:
        return None
    if plane[1] < np.cos(_MOST_TILT):
        return None
    return np.append(unit(plane[:3]), plane[3] if 0.02 < plane[3] < 6 else 0.0)


def estimate(bodies: np.ndarray, normal: np.ndarray | None = None) -> np.ndarray:
    """The plane under (n, 25, 3) sampled bodies. With a known `normal`, only its height is sought.

    People stand upright, which gives the tilt roughly. Where they have stood in several places, the
    heights of their feet refine it.
    """
    bodies, straight = _standing(bodies)
    if not len(bodies):
        return ASSUMED if normal is None else np.append(normal, ASSUMED[3])
    up = unit(np.median(unit(_rise(bodies[straight])), axis=0)) if normal is None else normal

    level = rotations.to_matrix(rotations.between(up, Y))
    ankles = bodies[:, _ANKLES] @ level.T
    feet = ankles[np.arange(len(ankles)), ankles[..., 1].argmin(1)]
    slope = _slope(feet) if normal is None else np.zeros(2)
    up_there = unit(np.array([-slope[0], 1.0, -slope[1]]))
    return np.append(up_there @ level, _ANKLE_HEIGHT - np.median(feet @ up_there))


def _rise(bodies: np.ndarray) -> np.ndarray:
    return bodies[:, Joint.SpineShoulder] - bodies[:, _ANKLES].mean(1)


def _standing(bodies: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bodies that are on their feet, and which of those are straight enough to show where up is."""
    rise = _rise(bodies)
    bodies = bodies[(length(rise) > 0.4) & (unit(rise)[:, 1] > np.cos(_MOST_TILT))]
    path = length(bodies[:, [20, 0, 13, 0, 17]] - bodies[:, [0, 13, 14, 17, 18]]) @ [1, 0.5, 0.5, 0.5, 0.5]
    straightness = length(_rise(bodies)) / path
    return bodies, straightness >= min(0.95, np.median(straightness) if len(bodies) else 1)


def tilt_is_doubtful(recording: Recorded) -> bool:
    """Whether its floor has to be estimated from people who are mostly bent at the hips."""
    if reported(recording.floor) is not None or not len(bodies := recording.sample(_MOST_SAMPLES)):
        return False
    bodies, straight = _standing(bodies)
    trunk = bodies[straight, Joint.SpineShoulder] - bodies[straight, Joint.SpineBase]
    alike = dot(unit(trunk), unit(_rise(bodies[straight]) - trunk))
    return bool(len(alike) and np.median(alike) < np.cos(_STOOP))


def _slope(feet: np.ndarray) -> np.ndarray:
    """The rise along x and z of the floor under (n, 3) roughly levelled feet, drawn towards none."""
    patch = np.floor(feet[:, 0] / _PATCH) * 1000 + np.floor(feet[:, 2] / _PATCH)
    names, counts = np.unique(patch, return_counts=True)
    spots = np.array([np.median(feet[patch == name], axis=0) for name in names])
    terms = np.column_stack([spots[:, 0], spots[:, 2], np.ones(len(spots))])
    prior = np.diag([_LEAN_ERROR**-2, _LEAN_ERROR**-2, 0])
    fit = np.array([0, 0, np.median(feet[:, 1])])
    for _ in range(5):
        misfit = spots[:, 1] - terms @ fit
        weights = np.minimum(counts / 15, 1) / (_PATCH_ERROR**2 + misfit**2 + (misfit / 0.2) ** 4)
        fit = np.linalg.solve((terms.T * weights) @ terms + prior, (terms.T * weights) @ spots[:, 1])
    return fit[:2]


def floor_of(recording: Recorded) -> tuple[np.ndarray, str]:
    """A recording's floor, and where it came from in words."""
    if isinstance(recording, Take) and recording.floor is not None:
        return recording.floor, "as the take was levelled"
    plane = reported(recording.floor)
    if plane is not None and plane[3]:
        return plane, "the sensor's plane"
    bodies = recording.sample(_MOST_SAMPLES)
    if not len(bodies):
        return ASSUMED, "assumed"
    if plane is None:
        return estimate(bodies), "estimated from the performers"
    return estimate(bodies, plane[:3]), "the sensor's tilt, with the height estimated from the performers"


class FloorFinder:
    """Finds the floor of a live stream, then holds it for the rest of the show.

    While anybody is in view the plane in use creeps towards a better one, so that no avatar jumps.
    """

    _ENOUGH_PLANES = 30
    _ENOUGH_BODIES = 200
    _SAMPLE_EVERY = 0.1
    _CREEP = 0.03
    """Metres, or radians, a second."""

    def __init__(self) -> None:
        self._planes: list[np.ndarray] = []
        self._bodies: list[np.ndarray] = []
        self._best = self._in_use = ASSUMED
        self._time = self._sampled = -np.inf
        self._watched = False

    def update(self, frame: Frame) -> np.ndarray:
        """The plane to use for this frame. It is the same object for as long as it does not change."""
        self._learn(frame)
        if self._in_use is not self._best:
            gap = self._best - self._in_use
            most = self._CREEP * (frame.time - self._time) if self._watched else np.inf
            self._in_use = self._best if length(gap) <= most else self._in_use + shorten(gap, most)
        self._time, self._watched = frame.time, bool(frame.ids)
        return self._in_use

    def _learn(self, frame: Frame) -> None:
        has_height = bool(self._planes and self._planes[0][3])
        if has_height and len(self._planes) >= self._ENOUGH_PLANES:
            return
        plane = reported(frame.floor)
        if plane is not None and plane[3]:
            self._planes = [*self._planes, plane] if has_height else [plane]
            self._best = np.median(self._planes, axis=0)
            return
        due = frame.time - self._sampled >= self._SAMPLE_EVERY
        if has_height or not due or not frame.ids or len(self._bodies) >= self._ENOUGH_BODIES:
            return
        if plane is not None:
            self._planes.append(plane)
        self._sampled = frame.time
        self._bodies.extend(frame.positions)
        normal = unit(np.median(self._planes, axis=0)[:3]) if self._planes else None
        self._best = estimate(np.array(self._bodies), normal)
