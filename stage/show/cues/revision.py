"""Finds a running show's place in a new version of its cue list."""

import hashlib
from collections.abc import Sequence
from itertools import takewhile

from stage.base.logs import LOG
from stage.show import commands
from stage.show.cues.sequence import CueSequence
from stage.show.file.schema import Cue

Outline = list[tuple[str, str]]
"""Each cue's number, and a digest of what it does: empty for one that is only a number."""


def outline(cues: Sequence[Cue]) -> Outline:
    def digest(cue: Cue) -> str:
        return hashlib.sha256(ascii(cue.model_copy(update={"number": ""})).encode()).hexdigest()[:12]

    return [(cue.number, "" if cue.model_fields_set == {"number"} else digest(cue)) for cue in cues]


def revised(state: commands.Restore, old: Outline, new: Outline, sequence: CueSequence) -> commands.Restore:
    """The cue that stood by still does. If it has gone, the one after the nearest that went before it."""
    numbers = new_numbers(old, new)
    fit = renumbered(state, numbers, before(state.standby, old), sequence)
    if fit.standby != state.standby:
        LOG.warning("%s stands by now", f"Cue {fit.standby}" if fit.standby else "No cue")
    earlier, known = before(fit.standby, new), set(numbers.values())
    if earlier and earlier[-1] not in known and state.standby:
        LOG.warning("Cue %s is new, and comes before the one that stands by", earlier[-1])
    return fit


def before(number: str | None, cues: Outline) -> list[str]:
    return list(takewhile(lambda other: other != number, (other for other, _ in cues)))


def following(earlier: list[str], numbers: dict[str, str], new: CueSequence) -> str | None:
    """The cue that now comes after the last that is left of these old ones."""
    left = [numbers[cue] for cue in earlier if cue in numbers]
    index = new.after(new.index(left[-1])) if left else 0
    return new.cues[index].number if index < len(new.cues) else None


def renumbered(
    state: commands.Restore, numbers: dict[str, str], earlier: list[str], new: CueSequence
) -> commands.Restore:
    return state.model_copy(
        update={
            "done": [(numbers[cue], ago) for cue, ago in state.done if cue in numbers],
            "waiting": [(numbers[cue], wait) for cue, wait in state.waiting if cue in numbers],
            "stopped": [numbers[cue] for cue in state.stopped if cue in numbers],
            "standby": numbers.get(state.standby or "") or following(earlier, numbers, new),
        }
    )


def new_numbers(old: Outline, new: Outline) -> dict[str, str]:
    """For each old cue that is left. One that is like no other is known by what it does, if renumbered."""
    olds, news = _by_content(old), _by_content(new)
    numbers = {
        was[0]: now[0] for content, was in olds.items() if len(was) == len(now := news.get(content, [])) == 1
    }
    taken = set(numbers.values())
    free = {number.casefold(): number for number, _ in new if number not in taken}
    unmatched = (number for number, _ in old if number not in numbers)
    return numbers | {number: free[number.casefold()] for number in unmatched if number.casefold() in free}


def _by_content(cues: Outline) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for number, digest in cues:
        if digest:
            found.setdefault(digest, []).append(number)
    return found
