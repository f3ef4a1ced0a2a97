"""The camera that the cues have chosen: still, following a role, or on its way from the last."""

from collections.abc import Sequence

import numpy as np

from stage.show.camera import Camera
from stage.show.cues.fade import eased
from stage.show.file import schema
from stage.show.view import Figure

_FOLLOW_HALF_LIFE = 0.3


class CameraWork:
    def __init__(self, house: Camera) -> None:
        self.house = house
        """For scenes that have no camera of their own."""
        self._chosen: schema.Camera | None = None
        self._slot: int | None = None
        self._followed: np.ndarray | None = None
        self._from = np.zeros(7)
        self._began = self._seconds = self._time = 0.0

    def choose(self, camera: schema.Camera | None, slot: int | None, now: float, seconds: float) -> None:
        """`slot` is that of the role which it follows."""
        self._from, self._began, self._seconds = self._numbers(now), now, seconds
        self._followed = self._followed if slot == self._slot else None
        self._chosen, self._slot = camera, slot

    def at(self, now: float, time: float, figures: Sequence[Figure]) -> Camera:
        """It follows by the source's `time`, so in a pause too. If its performer is lost, it stays put."""
        pose = None if self._slot is None else figures[self._slot].pose
        if pose is not None:
            place = pose.positions[0] * [1, 0, 1]
            share = 1 - 0.5 ** (max(time - self._time, 0) / _FOLLOW_HALF_LIFE)
            self._followed = (
                place if self._followed is None else self._followed + (place - self._followed) * share
            )
        self._time = time
        return Camera.from_numbers(self._numbers(now))

    def _numbers(self, now: float) -> np.ndarray:
        chosen = self._chosen
        if chosen is None or (self._slot is not None and self._followed is None):
            wanted = self.house.numbers()
        else:
            wanted = np.array([*chosen.position, *chosen.target, chosen.fov])
            if self._slot is not None and self._followed is not None:
                wanted[:6] += np.tile(self._followed, 2)
        return wanted + (self._from - wanted) * (1 - eased(now - self._began, self._seconds))
