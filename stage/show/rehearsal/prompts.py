"""What the picture says to the performer."""

import math

from stage.show.status import RehearsalStatus, Result

_MOST_NAMED, _MOST_NOTES = 3, 2
_DYNAMIC_WORDS = (
    (("unsteady", "hold still"), ("stable", "move off")),
    (("slow", "go faster"), ("fast", "go slower")),
    (("turned away", "face front"), ("facing", "turn away")),
)
"""For each dynamic rule, when it does not hold and when it does: its name, and how to change it."""


def prompts(status: RehearsalStatus, fresh_score: bool) -> tuple[str, tuple[str, ...], str]:
    """A few large figures, lines of text, and a line that names what is wrong."""
    alarm = ", ".join(status.broken[:_MOST_NAMED]) + ", …" * (len(status.broken) > _MOST_NAMED)
    rules = "  ·  ".join(dynamic_words(status))
    if status.state in ("loading", "scoring"):
        return "", ("Loading the reference…" if status.state == "loading" else "Scoring…",), ""
    if fresh_score and status.fault:
        return "", (), "That attempt could not be scored"
    if fresh_score and status.result:
        scores = [round(score, 1) for score in status.scores]
        notes = _on_shape(status.result)[:_MOST_NOTES] or [
            f"Nothing to correct{' in the shape' * bool(status.result.notes)}"
        ]
        progress = (
            f", {scores[-1] - scores[-2]:+.1f} on the last, best {max(scores):.1f}" if scores[1:] else ""
        )
        timing = f"Attempt {len(scores)}{progress}  ·  timing {status.result.timing:.1f}"
        if tempo := status.result.tempo_note:
            timing += f"  ·  {tempo.partition(': ')[2]}"
        return f"{scores[-1]:.1f}", (*notes, timing, *status.result.rhythm[:1]), ""
    if status.dynamics is None:
        seen = " or ".join(map(str, status.elsewhere))
        advice = f"Slot {status.choices.slot} is empty. If you are in slot {seen}, choose it in the panel"
        return "", ("Step into view", *[advice] * bool(seen)), ""
    if status.state == "countdown":
        return str(max(1, math.ceil(status.seconds))), ("Stand as the ghost does",), alarm
    return "", (rules if status.state == "playing" else f"{rules}  ·  A starts an attempt",), alarm


def notes_within(result: Result, lines: int) -> list[str]:
    """As many notes as fit. However many are on shape, the tempo and the worst of the rhythm have a place."""
    tempo = [result.tempo_note] if result.tempo_note else []
    shape = _on_shape(result)[: lines - len(tempo) - bool(result.rhythm)]
    return [*shape, *tempo, *result.rhythm][:lines]


def _on_shape(result: Result) -> list[str]:
    return [note for note in result.notes if note not in (result.tempo_note, *result.rhythm)]


def dynamic_words(status: RehearsalStatus) -> list[str]:
    """What the performer is by each dynamic rule, with what to do where the reference differs."""
    if status.dynamics is None:
        return []
    return [
        words[own][0] if own == wanted else ": ".join(words[own])
        for words, own, wanted in zip(
            _DYNAMIC_WORDS, status.dynamics, status.wanted or status.dynamics, strict=True
        )
    ]
