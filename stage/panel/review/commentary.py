"""The operator's commands in a take, in words."""

from typing import Any

from stage.formats.take.reader import Take
from stage.motion.recording import Recorded

_WORDS = {
    "dress": "Slot {slot}: {avatar}",
    "show_model": "Slot {slot}: model {on}",
    "show_skeleton": "Slot {slot}: skeleton {on}",
    "swap": "Slots {slot} and {other} swapped",
    "pin": "Body {body} pinned to slot {slot}",
    "unpin": "Slot {slot} unpinned",
    "ignore": "Body {body}: ignore {on}",
    "blackout": "Blackout {on}",
    "set": "{key} set to {value}",
    "go": "GO",
    "start": "Cue {cue} fired",
    "standby": "Standby cue {cue}",
    "move_playhead": "Another cue stands by",
    "jump": "Jump to a cue",
    "restore": "The cues' state restored",
    "cut": "Slot {slot} has another role",
    "statue": "Slot {slot} took over a frozen pose",
    "panic": "Panic",
    "stop": "Stop",
    "pause": "Pause {on}",
    "arm": "Gestures {on}",
}


def commands_of(recording: Recorded) -> list[tuple[float, str]]:
    """In order of time. Those of the first frame only say how the stage was set, and are left out."""
    events = recording.events if isinstance(recording, Take) else []
    return sorted((time, _words(what)) for time, what in events if time > 1e-6 and what.get("do") != "cast")


def _words(event: dict[str, Any]) -> str:
    try:
        return _WORDS[str(event["do"])].format_map({**event, "on": "on" if event.get("on") else "off"})
    except KeyError:
        return " ".join(str(value) for value in event.values()).replace("_", " ")
