"""Where a recording's action is, so that a camera can hold all of it."""

import itertools

import numpy as np

from stage.motion.joints import Joint
from stage.motion.vectors import length
from stage.show.camera import PLAYING_AREA, Camera, frame_points
from stage.show.file.scenes import placement
from stage.show.file.schema import Sensor
from stage.sources.manager import BodyManager

_REACH = np.array([0.85, 0.0, 0.2])
_HEADROOM = 2.2
_ENDS = [Joint.Head, Joint.HandLeft, Joint.HandRight, Joint.AnkleLeft, Joint.AnkleRight]
_BEYOND = np.array([(0, 0.4, 0)] * 3 + [(0, -0.09, 0.25)] * 2)
"""Metres by which an avatar may reach past each of those joints of its performer's."""
_LONG_ARMS, _TALLER = 1.6, 0.25
"""A large avatar's fingertips: their reach from the chest over the hands', and metres of height more."""
_LEAP, _LIMB = 0.6, 1.4


def action(bodies: BodyManager) -> np.ndarray:
    """(n, 3) stage points around everywhere that a recording's performers go; none for a live source."""
    if bodies.recording is None:
        return np.zeros((0, 3))
    joints = bodies.levelling.points(bodies.recording.sample(5000))
    if not len(hips := joints[:, Joint.SpineBase]):
        return hips
    # The outermost few are bodies that the sensor threw, unless they lie just beyond the rest, as in a leap.
    low, high = np.percentile(hips, [1.5, 98.5], axis=0)
    sound = (np.abs(hips - hips.clip(low, high)) < _LEAP).all(1)
    sound &= length(joints - hips[:, None]).max(1) < _LIMB
    ends = (joints[:, _ENDS][sound] + _BEYOND).reshape(-1, 3)
    chests, hands = joints[sound][:, [Joint.SpineShoulder]], joints[sound][:, _ENDS[1:3]]
    ends = np.vstack([ends, (chests + _LONG_ARMS * (hands - chests) + (0, _TALLER, 0)).reshape(-1, 3)])
    low, high = low - _REACH, high + _REACH
    return np.vstack([list(itertools.product((low[0], high[0]), (0.0, _HEADROOM), (low[2], high[2]))), ends])


def house_view(bodies: BodyManager, sensor: Sensor) -> Camera:
    """The camera that holds a recording's action, or a live sensor's field, wherever the sensor stands."""
    points, (turn, origin) = action(bodies), placement(sensor)
    width, height = bodies.settings.picture.size
    return frame_points((points if len(points) else PLAYING_AREA) @ turn.T + origin, width / height)
