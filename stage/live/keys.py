"""What the keys in the picture's window ask for."""

from stage.base.logs import LOG
from stage.show import commands
from stage.show.engine import Engine

PANEL = "m"
_SWITCHES = {"n": "slot_numbers", "s": "skeletons", "f11": "fullscreen"}


def command_for(key: str, engine: Engine) -> commands.Command | None:
    match key:
        case "space":
            return commands.Go()
        case "escape" if engine.show.tables.cue:
            return commands.Panic()
        case "b":
            return commands.Blackout(on=not engine.blackout)
        case "r":
            return commands.Record(on=not engine.recorder.active)
        case "a" if engine.rehearsal.state == "off":
            LOG.info("A starts an attempt, once there is a reference on the Rehearsal tab")
        case "a":
            return commands.Attempt(on=not engine.rehearsal.attempting)
    if switch := _SWITCHES.get(key):
        return commands.Set(key=f"picture.{switch}", value=not getattr(engine.settings.picture, switch))
    return None
