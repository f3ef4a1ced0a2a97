"""When an edit moves roles to other slots, their performers and switches go with them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from stage.base.logs import LOG
from stage.motion.joints import MAX_BODIES
from stage.show import commands
from stage.show.file.loading import Show

if TYPE_CHECKING:
    from stage.show.engine import Engine

CUT = "cut"


def former_slots(roles: Sequence[str], show: Show) -> list[int]:
    """For each slot of a show, the one that it was when the roles had these names. Slots count from 0.

    A slot whose role is new or renamed, or that has none, is itself if it can be.
    """
    was = {name.casefold(): slot for slot, name in enumerate(roles[:MAX_BODIES])}
    names = (role.name.casefold() for role in show.tables.role)
    known = {slot: was[name] for slot, name in enumerate(names) if name in was}
    known |= {slot: slot for slot in range(MAX_BODIES) if slot not in (*known, *known.values())}
    spare = (slot for slot in range(MAX_BODIES) if slot not in known.values())
    return [known[slot] if slot in known else next(spare) for slot in range(MAX_BODIES)]


def follow_roles(engine: "Engine", former: Sequence[int]) -> bool:
    """By commands and events, which a take then holds. False if no role has moved."""
    if (now := list(range(MAX_BODIES))) == list(former):
        return False
    switches = [(slot.show_model, slot.show_skeleton) for slot in engine.company.slots]
    for slot, old in enumerate(former):
        if (other := now.index(old)) != slot:
            now[slot], now[other] = old, now[slot]
            engine.apply(commands.Swap(slot=slot + 1, other=other + 1))
        if old != slot:
            engine.mapper.screening.gate.cut(slot)
            engine.recorder.note({"do": CUT, "slot": slot + 1})
        if switches[slot] != switches[old]:
            engine.apply(commands.ShowModel(slot=slot + 1, on=switches[old][0]))
            engine.apply(commands.ShowSkeleton(slot=slot + 1, on=switches[old][1]))
    LOG.warning("Roles have changed slots, and their performers have gone with them")
    return True
