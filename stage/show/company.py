"""The six slots: which avatar each wears, and what of it is shown."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from stage.avatars.controller import AvatarController
from stage.base.errors import InputError
from stage.base.logs import LOG
from stage.rig.rig import Rig
from stage.show.view import Figure
from stage.show.wardrobe import Wardrobe


@dataclass
class SlotChoices:
    """What the operator has chosen for one slot."""

    avatar: str
    show_skeleton: bool
    show_model: bool = True
    loading: str | None = None
    """The avatar that will take over once it has loaded."""


class Company:
    """Slots count from 1. `on_dress` hears of each change of avatar."""

    def __init__(
        self,
        avatars: Sequence[str],
        wardrobe: Wardrobe,
        skeletons: bool,
        on_dress: Callable[[int, str, Rig], None],
    ) -> None:
        """`avatars` are dealt to the slots."""
        self.wardrobe = wardrobe
        self.slots = [SlotChoices(name, skeletons) for name in self.wardrobe.deal(avatars)]
        self.controllers = [AvatarController(self.wardrobe.rig(slot.avatar)) for slot in self.slots]
        self.only: Sequence[int] = ()
        """If any, the slots that are drawn. The others still lead a camera."""
        self._on_dress = on_dress

    def figures(self) -> tuple[Figure, ...]:
        return self.drawn(
            Figure(
                one.rig, one.pose, one.opacity, one.joints, one.states, slot.show_model, slot.show_skeleton
            )
            for slot, one in zip(self.slots, self.controllers, strict=True)
        )

    def drawn(self, figures: Iterable[Figure]) -> tuple[Figure, ...]:
        return tuple(
            replace(one, show_model=False, show_skeleton=False)
            if self.only and slot not in self.only
            else one
            for slot, one in enumerate(figures, 1)
        )

    def request(self, slot: int, name: str) -> None:
        """Change a slot's avatar as soon as the new one has loaded."""
        if name not in self.wardrobe.names:
            raise InputError(f"there is no avatar {name!r}; there are {', '.join(self.wardrobe.names)}")
        self.slots[slot - 1].loading = name
        self.wardrobe.fetch(name)

    def dress(self, slot: int, name: str) -> None:
        """Change it now, for one that is loaded."""
        rig = self.wardrobe.rig(name)
        self.slots[slot - 1].avatar = name
        self.controllers[slot - 1].set_avatar(rig)
        self._on_dress(slot, name, rig)

    def dress_loaded(self) -> None:
        """Put on the avatars that have finished loading."""
        for name, rig, failure in self.wardrobe.fittings():
            if rig is None:
                LOG.error("%s", failure, extra={"load": "failed"})
            elif not any(slot.loading == name for slot in self.slots):
                LOG.info("%s is ready", name, extra={"load": "ready"})
            for number, slot in enumerate(self.slots, 1):
                stale = slot.avatar == name and self.controllers[number - 1].rig is not rig
                if rig and (slot.loading == name if slot.loading else stale):
                    self.dress(number, name)
                    LOG.info("Slot %d: %s", number, name)
                if slot.loading == name:
                    slot.loading = None
