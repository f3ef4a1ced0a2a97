"""Finds a running show's place in a new version of its cue list."""

import hashlib
from collections.abc import Callable, Container, Mapping, Sequence
from itertools import takewhile

from stage.base.logs import LOG
from stage.show import commands
from stage.show.cues.sequence import CueSequence
from stage.show.file.schema import Cue

Outline = list[tuple[str, str]]
"""Each cue's number, and digests of what it does and of its name, as "does/name". Either may be empty."""
_SIGNS: tuple[Callable[[str, str], str], ...] = (
    lambda number, digests: digests.partition("/")[0],
    lambda number, digests: digests.partition("/")[2],
    lambda number, digests: number.casefold(),
)


def outline(cues: Sequence[Cue]) -> Outline:
    def digest(text: str) -> str:
        return text and hashlib.sha256(text.encode()).hexdigest()[:12]

    def does(cue: Cue) -> str:
        return "" if cue.model_fields_set == {"number"} else ascii(cue.model_copy(update={"number": ""}))

    return [(cue.number, f"{digest(does(cue))}/{digest(cue.name and ascii(cue.name))}") for cue in cues]


def revised(state: commands.Restore, old: Outline, new: Outline, sequence: CueSequence) -> commands.Restore:
    """The cue that stood by still does. If it has gone, the one after the nearest that went before it."""
    numbers = new_numbers(old, new)
    fit = renumbered(state, numbers, before(state.standby, old), sequence)
    if fit.standby != state.standby:
        LOG.warning("%s stands by now", f"Cue {fit.standby}" if fit.standby else "No cue")
    earlier, known = before(fit.standby, new), set(numbers.values())
    if earlier and earlier[-1] not in known and state.standby:
        LOG.warning(
            "Cue %s is new, and comes before the one that stands by; a jump would apply it", earlier[-1]
        )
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
    """For each old cue that is left. It is known by what it does, or else its name, or else its number."""
    numbers: dict[str, str] = {}
    for sign in _SIGNS:
        olds, news = _by(sign, old, numbers.keys()), _by(sign, new, set(numbers.values()))
        numbers |= {
            was[0]: now[0] for key, was in olds.items() if len(was) == len(now := news.get(key, [])) == 1
        }
    if any(was != now for was, now in numbers.items()):
        numbers |= _by_place(old, new, numbers)
    return numbers


def _by(sign: Callable[[str, str], str], cues: Outline, known: Container[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for number, digests in cues:
        if number not in known and (key := sign(number, digests)):
            found.setdefault(key, []).append(number)
    return found


def _by_place(old: Outline, new: Outline, numbers: dict[str, str]) -> dict[str, str]:
    """In a renumbered list, the unknown cues after a known one are the same, if there are as many."""

    def gaps(cues: Outline, known: Mapping[str, str]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        last = ""
        for number, _ in cues:
            if number in known:
                last = known[number]
            else:
                found.setdefault(last, []).append(number)
        return found

    olds, news = gaps(old, numbers), gaps(new, {number: number for number in numbers.values()})
    alike = [(was, now) for last, was in olds.items() if len(was) == len(now := news.get(last, []))]
    return {one: other for was, now in alike for one, other in zip(was, now, strict=True)}
