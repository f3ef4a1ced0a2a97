"""Fits the cue commands of a take to a cue list that may have been edited since the night."""

from stage.base.errors import InputError
from stage.base.logs import tell_once
from stage.show import commands
from stage.show.cues.revision import Outline, before, following, new_numbers, renumbered
from stage.show.cues.sequence import CueSequence

CHANGED = "The show has changed since the take was made"


def retraced(
    command: commands.Command, night: Outline | None, now: Outline, sequence: CueSequence
) -> commands.Command:
    """It acts on the cue that it did on the night, or raises InputError. `night` is the take's own list."""
    if night is None:
        return _by_number(command, sequence) if isinstance(command, commands.Restore) else command
    if isinstance(command, commands.Restore):
        return _restored(command, new_numbers(night, now), before(command.standby, night), sequence)
    if (written := getattr(command, "cue", None)) is None:
        return command
    numbers = new_numbers(night, now)
    cue = next((number for number, _ in night if number.casefold() == written.casefold()), written)
    if isinstance(command, commands.GoCue):
        return _go(cue, numbers, sequence)
    number = numbers.get(cue)
    if number is None and isinstance(command, commands.Jump | commands.Standby):
        number = following(before(cue, night), numbers, sequence)
    if number is None:
        raise InputError(f"there is no cue {cue[:40]!r}")
    return command.model_copy(update={"cue": number})


def _go(cue: str, numbers: dict[str, str], sequence: CueSequence) -> commands.Command:
    """A new cue that stands by takes the GO of one that has gone, or of one that it continues into."""
    standby = sequence.standby
    added = [one.number for one in sequence.cues[standby : standby + 1] if one.number not in numbers.values()]
    if cue not in numbers:
        if not added:
            raise InputError(f"there is no cue {cue[:40]!r}")
        tell_once(f"{CHANGED}: cue {added[0]} has the GO of cue {cue[:40]}")
        return commands.Go()
    if added and standby < (index := sequence.index(numbers[cue])):
        if index < sequence.after(standby):
            return commands.Go()
        tell_once(f"{CHANGED}: cue {added[0]} is new, so the take has no GO for it")
    return commands.GoCue(cue=numbers[cue])


def _by_number(state: commands.Restore, sequence: CueSequence) -> commands.Restore:
    known = {cue.number.casefold(): cue.number for cue in sequence.cues}
    earlier = [cue for cue, _ in (*state.done, *state.waiting)]
    named = [*earlier, state.standby or "", *state.stopped]
    numbers = {cue: known[cue.casefold()] for cue in named if cue.casefold() in known}
    if state.standby is None and sequence.cues:
        earlier = [sequence.cues[-1].number]
        numbers[earlier[0]] = earlier[0]
    return _restored(state, numbers, earlier, sequence)


def _restored(
    state: commands.Restore, numbers: dict[str, str], earlier: list[str], sequence: CueSequence
) -> commands.Restore:
    fit = renumbered(state, numbers, earlier, sequence)
    named = dict.fromkeys([*(cue for cue, _ in (*state.done, *state.waiting)), state.standby])
    if gone := [cue for cue in named if cue and cue not in numbers]:
        now = f"Cue {fit.standby}" if fit.standby else "No cue"
        tell_once(f"{CHANGED}: it has no cue {', '.join(gone[:5])}. {now} stands by.")
    return fit
