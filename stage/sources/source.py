"""What the BodyManager asks of anything that supplies bodies."""

from dataclasses import dataclass
from typing import Literal, Protocol

from stage.motion.frames import Frame


@dataclass(frozen=True, slots=True)
class SourceState:
    name: Literal["starting", "live", "lost", "ended"]
    detail: str = ""
    """For the operator: what is wrong, and what to do about it."""


def news_of(name: str, state: SourceState) -> str:
    """A source's state as a line of the log."""
    detail = "" if state.detail.endswith(" has ended.") else state.detail
    return f"{name} {'has' if state.name == 'ended' else 'is'} {state.name}. {detail}".strip()


class Source(Protocol):
    waited: float
    """Seconds for which the newest frame of the last `read` had been there before it was read."""

    @property
    def state(self) -> SourceState: ...

    def read(self, timeout: float) -> list[Frame]:
        """Every frame since the last call, in sensor space and with rising times, oldest first.

        Waits at most `timeout` seconds for the first. Trouble shows in `state`, and is never raised.
        """
        ...

    def close(self) -> None: ...
