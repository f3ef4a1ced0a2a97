"""What a message from outside may name, and why one is dropped."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal
from unicodedata import combining, normalize

Fault = Literal["malformed", "oversized", "unknown", "flood", "refused"]


class Dropped(Exception):
    def __init__(self, fault: Fault, cause: str) -> None:
        self.fault, self.cause = fault, cause


@dataclass(frozen=True)
class Names:
    """All that a command can pick among. Case never matters, and an underscore may stand for a space."""

    cues: list[str] = field(default_factory=list)
    notes: list[int | None] = field(default_factory=list)
    """The MIDI note of each cue."""
    roles: list[str] = field(default_factory=list)
    avatars: list[str] = field(default_factory=list)
    bodies: list[str] = field(default_factory=list)
    settings: list[str] = field(default_factory=list)

    def cue(self, number: str) -> str:
        """Failing an exact match, 1.50 is cue 1.5 and 002 is cue 2, as lighting desks write them."""
        if found := self._cues.get(number.casefold()) or self._cues.get(_shortest(number)):
            return found
        raise Dropped("unknown", f"there is no cue {quoted(number)}")

    @cached_property
    def _cues(self) -> dict[str, str]:
        return {_shortest(cue): cue for cue in self.cues} | {cue.casefold(): cue for cue in self.cues}


def pick(kind: str, written: str, known: list[str]) -> str:
    """Many desks can send only plain letters, so accents count only where they tell two names apart."""
    for spelt in (str, _loosely, _without_accents):
        wanted = spelt(written)
        if (found := next((name for name in known if spelt(name) == wanted), None)) is not None:
            return found
    raise Dropped("unknown", f"there is no {kind} {quoted(written)}")


def _loosely(name: str) -> str:
    return normalize("NFD", name.casefold().replace(" ", "_"))


def _without_accents(name: str) -> str:
    return "".join(letter for letter in _loosely(name) if not combining(letter))


def quoted(value: object) -> str:
    """A stranger's value, short and on one line, for the log."""
    return repr(value[:60] if isinstance(value, str | bytes) else value)[:70]


def _shortest(number: str) -> str:
    whole, _, part = number.partition(".")
    if not (whole + part).isdecimal():
        return number
    return f"{whole.lstrip('0') or 0}.{part.rstrip('0')}".rstrip(".")
