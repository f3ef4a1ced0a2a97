"""The OSC addresses, and the command that each one makes. None carries a path or code."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from stage.base.wording import plainly
from stage.motion.joints import MAX_BODIES
from stage.remote.packets import arguments_of
from stage.remote.requests import Dropped, Names, pick, quoted
from stage.show import commands as c

_WORDS = {"1": True, "on": True, "true": True, "0": False, "off": False, "false": False}


@dataclass(frozen=True)
class Call:
    """One message. `target` is what stood for the * in its address."""

    target: str
    arguments: list[Any]
    names: Names

    def argument(self, index: int = 0) -> Any:
        if index >= len(self.arguments):
            raise ValueError("it needs an argument")
        return self.arguments[index]

    @property
    def text(self) -> str:
        value = self.argument()
        return str(int(value) if isinstance(value, float) and value.is_integer() else value)

    @property
    def released(self) -> bool:
        return bool(self.arguments) and self.arguments[0] in (0, "0")

    @property
    def on(self) -> bool:
        """With no argument, on."""
        value = self.arguments[0] if self.arguments else True
        if not isinstance(value, str):
            return bool(value >= 0.5)
        if value.lower() not in _WORDS:
            raise ValueError("it takes 1 or 0")
        return _WORDS[value.lower()]

    @property
    def cue(self) -> str:
        return self.names.cue(self.target or self.text)

    @property
    def slot(self) -> int:
        return self.slot_called(self.target)

    def slot_called(self, name: str) -> int:
        choices = [*(str(slot + 1) for slot in range(MAX_BODIES)), *self.names.roles]
        return choices.index(pick("slot or role", name, choices)) % MAX_BODIES + 1

    def body_called(self, name: str) -> str:
        return pick("body in view with the tracking id", name, self.names.bodies)


def _go(call: Call) -> c.Command | None:
    """Text names a cue, as in QLab. A number is a button's."""
    if call.arguments and isinstance(call.arguments[0], str) and call.arguments[0]:
        return c.GoCue(cue=call.cue)
    return None if call.released else c.Go()


def _set(call: Call) -> c.Command:
    key = pick("setting", call.target, call.names.settings)
    if len(call.arguments) > 2 or any(len(str(value)) > 40 for value in call.arguments):
        raise ValueError("no setting has so long a value")
    return c.Set(key=key, value=call.arguments if len(call.arguments) == 2 else call.argument())


Maker = Callable[[Call], c.Command | None]

BUTTONS: dict[str, Maker] = {
    "go/*": lambda call: c.GoCue(cue=call.cue),
    "cue/*/go": lambda call: c.GoCue(cue=call.cue),
    "cue/*/start": lambda call: c.Start(cue=call.cue),
    "cue/*/stop": lambda call: c.Stop(cue=call.cue),
    "cue/*/panic": lambda call: c.Stop(cue=call.cue),
    "playhead/next": lambda _: c.MovePlayhead(forward=True),
    "playhead/previous": lambda _: c.MovePlayhead(forward=False),
    "playhead/*": lambda call: c.Standby(cue=call.cue),
    "jump/*": lambda call: c.Jump(cue=call.cue),
    "panic": lambda _: c.Panic(),
    "stop": lambda _: c.Stop(),
    "pause": lambda _: c.Pause(on=True),
    "resume": lambda _: c.Pause(on=False),
    "reset": lambda _: c.Jump(),
    "slot/*/unpin": lambda call: c.Unpin(slot=call.slot),
    "save": lambda _: c.SaveShow(),
    "reload": lambda _: c.ReloadShow(),
}
"""These need no argument, and a 0 is a button's release, which does nothing."""

WITH_VALUES: dict[str, Maker] = {
    "go": _go,
    "playhead": lambda call: c.Standby(cue=call.cue),
    "jump": lambda call: c.Jump(cue=call.cue),
    "panicintime": lambda call: c.Panic(seconds=call.argument()),
    "arm": lambda call: c.Arm(on=call.on),
    "blackout": lambda call: c.Blackout(on=call.on),
    "record": lambda call: c.Record(on=call.on, countdown=call.argument(1) if call.arguments[1:] else 0),
    "slot/*/avatar": lambda call: c.SetAvatar(
        slot=call.slot, avatar=pick("avatar", call.text, call.names.avatars)
    ),
    "slot/*/model": lambda call: c.ShowModel(slot=call.slot, on=call.on),
    "slot/*/skeleton": lambda call: c.ShowSkeleton(slot=call.slot, on=call.on),
    "slot/*/swap": lambda call: c.Swap(slot=call.slot, other=call.slot_called(call.text)),
    "slot/*/pin": lambda call: c.Pin(slot=call.slot, body=call.body_called(call.text)),
    "body/*/ignore": lambda call: c.Ignore(body=call.body_called(call.target), on=call.on),
    "set/*": _set,
    "attempt": lambda call: c.Attempt(on=call.on),
    "rehearse/mirror": lambda call: c.Rehearse(mirror=call.on),
    "rehearse/loop": lambda call: c.Rehearse(loop=call.on),
    "rehearse/slot": lambda call: c.Rehearse(slot=call.slot_called(call.text)),
    "rehearse/speed": lambda call: c.Rehearse(speed=call.argument()),
    "rehearse/countdown": lambda call: c.Rehearse(countdown=call.argument()),
}

_MAKERS = BUTTONS | WITH_VALUES
_WORKSPACE = re.compile("^/workspace/[^/]*", re.IGNORECASE)


def plain(address: str) -> str:
    """Without QLab's workspace, or a slash at either end."""
    return _WORKSPACE.sub("", address).strip("/")


def command_for(address: str, message: bytes, names: Names) -> c.Command | None:
    """None for a button's release. The arguments of an unknown address are not even read."""
    parts, target = plain(address).split("/"), ""
    pattern = "/".join(parts).lower()
    if pattern not in _MAKERS and len(parts) > 1:
        target, parts[1] = parts[1], "*"
        pattern = "/".join(parts).lower()
    if pattern not in _MAKERS or ("*" in pattern and not target):
        raise Dropped("unknown", f"there is no address {quoted(address)}")
    call = Call(target, arguments_of(message), names)
    try:
        return None if pattern in BUTTONS and call.released else _MAKERS[pattern](call)
    except ValueError as error:
        cause = plainly(error.errors()[0]["msg"]) if isinstance(error, ValidationError) else error
        raise Dropped("malformed", f"{quoted(address)}: {cause}") from error
