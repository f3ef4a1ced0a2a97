"""Takes each command to the part of the engine that it concerns."""

from typing import TYPE_CHECKING

from stage.avatars.casting import OUTSIDE
from stage.base.logs import LOG
from stage.show import commands

if TYPE_CHECKING:
    from stage.show.engine import Engine


def obey(engine: "Engine", command: commands.Command) -> None:
    slots = engine.company.slots
    match command:
        case commands.SetAvatar(slot=slot, avatar=name):
            engine.company.request(slot, name)
            engine.overrides.choose(slot - 1, name)
        case commands.AddAvatar(path=path):
            LOG.info("Loading %s", path, extra={"load": "loading"})
            engine.company.wardrobe.add(path)
        case commands.Record(on=True, countdown=countdown):
            engine.recorder.arm(countdown)
        case commands.Record():
            engine.recorder.stop()
        case commands.ShowModel(slot=slot, on=on):
            slots[slot - 1].show_model = on
        case commands.ShowSkeleton(slot=slot, on=on):
            slots[slot - 1].show_skeleton = on
        case commands.Swap(slot=slot, other=other):
            engine.mapper.swap(slot, other)
            LOG.info("Swapped the performers of slots %d and %d", slot, other)
        case commands.Pin(body=body, slot=slot):
            engine.mapper.pin(body, slot)
            LOG.info("Slot %d: pinned", slot)
            if engine.mapper.screening.casting.uncast.get(body) == OUTSIDE:
                LOG.warning("Slot %d: no avatar until they enter the playing area, or you widen it", slot)
        case commands.Unpin(slot=slot):
            engine.mapper.unpin(slot)
            LOG.info("Slot %d: no longer pinned", slot)
        case commands.Ignore(body=body, on=on):
            engine.mapper.ignore(body, on)
            LOG.info("Body %s: %s", body, "ignored" if on else "no longer ignored")
        case commands.Blackout(on=on):
            if on or engine.blackout:  # every take opens by saying which it is
                LOG.info("Blackout" if on else "Blackout lifted")
            engine.blackout = on
        case commands.Set(key=key, value=value):
            engine.settings = engine.settings.changed({key: value})
            engine.overrides.settings[key.lower()] = engine.settings.flat()[key.lower()]
            engine.overrides.passing.discard(key.lower())
            LOG.info("Set %s to %s", key, value)
            if engine.mapper.judgement and key.lower() in (
                "picture.size",
                "picture.quality",
                "picture.display",
            ):
                LOG.warning("%s is used when the show is next started, or resumed", key)
        case commands.SaveShow():
            engine.editing.save()
        case commands.ReloadShow():
            engine.editing.reload()
        case commands.Rehearse() | commands.Attempt():
            engine.rehearsal.obey(command)
        case _:
            engine.director.obey(command, engine.settings)
