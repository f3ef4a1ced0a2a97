"""What the cues have done to one slot's avatar."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from stage.rig.pose import refitted
from stage.show.cues.fade import Fade
from stage.show.cues.placing import in_hand, mirrored, placed
from stage.show.file.schema import RoleChange
from stage.show.scenery import Piece
from stage.show.view import Figure, blended

_THAW = 0.4
"""Seconds that a frozen avatar takes, at the least, to rejoin its performer."""
_SET = 0.3
"""Seconds in which one that froze half faded, as its performer came or went, turns solid."""


class RoleLook:
    def __init__(self) -> None:
        self._opacity, self._scale, self._move = Fade(1), Fade(1), Fade((0, 0, 0))
        self._frozen, self._reflected = Fade(0), Fade(0)
        self._statue: Figure | None = None
        self._freeze: RoleChange | None = None
        """The part of a cue that made the statue."""
        self._solid, self._seen = Fade(1), 0.0
        self._props: list[Piece | None] = [None, None]
        self._held = Fade(0), Fade(0)
        self._touched = False

    @property
    def holding(self) -> list[bool]:
        """Whether each hand has a prop."""
        return [bool(held.end) for held in self._held]

    @property
    def hidden(self) -> bool:
        return not self._opacity.end

    @property
    def frozen(self) -> bool:
        return bool(self._frozen.end)

    @property
    def statue(self) -> Figure | None:
        """The figure as it was last frozen. It outlasts a thaw, which a jump may take back."""
        return self._statue

    @property
    def mirrored(self) -> bool:
        return bool(self._reflected.end)

    def change(self, change: RoleChange, props: Mapping[str, Piece], now: float, seconds: float) -> None:
        self._touched = True
        for fade, value in (
            (self._opacity, change.visible),
            (self._scale, change.scale),
            (self._move, change.move),
            (self._reflected, change.mirror),
        ):
            if value is not None:
                fade.to(value, now, seconds)
        if change.frozen is not None and change.frozen != self._frozen.end:
            if change.frozen:
                self._statue, self._freeze = None, change
            self._frozen.to(change.frozen, now, 0 if change.frozen else max(seconds, _THAW))
        for side, name in enumerate((change.left_hand, change.right_hand)):
            if name:
                self._props[side] = props[name.casefold()]
            if name is not None:
                self._held[side].to(bool(name), now, seconds)

    def observe(self, figure: Figure, time: float) -> None:
        """Before each new pose: a frozen avatar keeps the last that was seen. No pause holds this `time`."""
        self._seen = time
        if self._frozen.end and figure.pose is not None and self._statue is None:
            self._statue, self._solid = figure, Fade(figure.opacity)
            self._solid.to(1, time, _SET)

    def put_back(self, statue: Figure, frozen: bool) -> None:
        """Have an earlier statue again. One that was no longer `frozen` is not for a freeze that is new."""
        if frozen or not self.frozen:
            self._statue, self._solid, self._frozen = statue, Fade(1), Fade(float(self.frozen))

    def follow_jump(self, old: "RoleLook") -> None:
        """Keep the statue that the same cue made before the jump, even if a wrong GO has thawed it."""
        if old._statue and old._freeze is self._freeze:
            self.put_back(old._statue, self.frozen)

    def succeed(self, old: "RoleLook") -> None:
        """Keep the pose in which the slot was frozen before the show was reloaded."""
        if old.frozen or not self.frozen:
            self._statue, self._solid, self._seen = old._statue, old._solid, old._seen
        if not (old.frozen or self.frozen):
            self._frozen = old._frozen  # a thaw that was jumped over must not play now

    def show(
        self, figure: Figure, now: float, turn: np.ndarray, origin: np.ndarray
    ) -> tuple[Figure, list[Piece]]:
        """The figure and its props, with the sensor turned by `turn` and standing at `origin`."""
        if not self._touched:
            return placed(figure, 1, turn, origin) if origin.any() or turn[0, 0] != 1 else figure, []
        if self._statue and (frozen := float(self._frozen.at(now))):
            if (was := self._statue).rig is not figure.rig and was.pose:
                self._statue = replace(was, rig=figure.rig, pose=refitted(was.pose, was.rig, figure.rig))
            statue = replace(
                self._statue,
                opacity=float(self._solid.at(self._seen)),
                show_model=figure.show_model,
                show_skeleton=figure.show_skeleton,
            )
            figure = statue if frozen == 1 else blended(statue, figure, 1 - frozen)
        # A mirror image is somewhere else, so the avatar fades out and in on the way.
        reflected = float(self._reflected.at(now))
        opacity = figure.opacity * float(self._opacity.at(now)) * abs(1 - 2 * reflected)
        if figure.pose is None or opacity == 0:
            return replace(figure, pose=None, joints=None, states=None, opacity=0.0), []
        figure = mirrored(figure) if reflected > 0.5 else figure
        figure = placed(
            replace(figure, opacity=opacity), float(self._scale.at(now)), turn, origin + self._move.at(now)
        )
        held = [float(fade.at(now)) * figure.show_model for fade in self._held]
        return figure, [
            in_hand(prop, figure, side, held[side])
            for side, prop in enumerate(self._props)
            if prop and held[side]
        ]
