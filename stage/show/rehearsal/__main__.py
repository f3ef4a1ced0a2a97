"""The engine's child that reads references and scores attempts. Every question names its references."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from stage.base.children import Parent
from stage.base.errors import StageError
from stage.coach.assessment import assess
from stage.coach.comparison import Comparison, compare
from stage.coach.movement import SHORTEST, Movement
from stage.coach.omissions import CUT
from stage.coach.principles import Principles, load_principles, mirrored
from stage.coach.reference import Reference
from stage.coach.remarks import out_of_view, reflected
from stage.coach.repertoire import passed_over, references_of
from stage.coach.series import RATE
from stage.coach.takes import open_references
from stage.show.rehearsal.marker import Parcel, packed, unpacked

_LATE = 0.7
"""Seconds."""
_MOST_OF_IT = 0.5
_Loaded = tuple[Reference, Principles, Principles, list[str]]
_KEPT: dict[tuple[tuple[str, ...], str, bool], _Loaded] = {}
"""The last that was loaded, by the names that attempts will give."""
_READ: dict[str, tuple[object, Movement]] = {}
"""Its takes, which are read again only if their files have changed. A video would take minutes."""


def main() -> None:
    parent = Parent()
    if hasattr(os, "nice"):
        os.nice(10)
    while not parent.gone:
        for message in parent.receive(1.0)[-1:]:
            try:
                header, arrays = _answer(*unpacked(message))
            except StageError as error:
                header, arrays = {"fault": str(error)}, {}
            parent.send(*packed({**header, "ticket": message.header["ticket"]}, arrays))


def _behind(comparison: Comparison) -> float:
    """Seconds, while the ghost moves. An attempt's times are those of the ghost's clock."""
    lags = comparison.times - comparison.reference.lead.start - np.arange(len(comparison.times)) / RATE
    return float(np.average(lags, weights=comparison.omissions.travel * comparison.omissions.kept + 1e-9))


def _lateness(comparison: Comparison) -> list[str]:
    """Whoever goes straight on into another repetition may have that one scored, and was not late."""
    if not comparison.like or (late := _behind(comparison)) <= _LATE:
        return []
    unfinished = (
        not comparison.omissions.kept[-1] and comparison.own.places[-1] > len(comparison.attempt) - CUT
    )
    end = "; time ran out before you had finished" * bool(unfinished)
    before = comparison.attempt.only(slice(0, max(int(comparison.own.places[0]), 1)))
    if before.seconds > max(SHORTEST, comparison.reference.lead.seconds / 3):
        earlier = compare(before, comparison.reference)
        if earlier.like and earlier.omissions.done() > _MOST_OF_IT:
            return [f"you did it more than once, and the one from {comparison.times[0]:.1f} s is scored{end}"]
    return [f"you were {late:.1f} s behind the ghost{end}"]


def _answer(question: dict[str, Any], attempt: dict[str, np.ndarray]) -> Parcel:
    choice = tuple(question["references"]), question["principles"], question["mirror"]
    # With no attempt it is loaded anew, as the files may have changed.
    reference, principles, named, warnings = loaded = (attempt and _KEPT.get(choice)) or _load(*choice)
    _KEPT.clear()
    _KEPT[reference.names, *choice[1:]] = loaded
    if attempt:
        times, states = attempt["times"].astype(float), attempt["states"].astype(np.uint8)
        movement = Movement.of("the attempt", times, attempt["joints"], states)
        result = assess(movement, reference, principles)
        answer = result.to_json()
        tempo = result.timing.tempo_note.replace("reference", "ghost")  # which may be in slow motion
        slow = tempo and result.timing.tempo < 1  # which says as much as lateness does
        rhythm = [*result.timing.rhythm, *([] if slow else _lateness(result.comparison))]
        answer.update(tempo_note=tempo, rhythm=rhythm)
        answer["timing"]["notes"] = [tempo, *rhythm] if tempo else rhythm
        if reflected(result.comparison):
            fits = "fits far better" if result.comparison.recognised else "does"
            advice = f"its mirror image {fits}: turn Other side {'off' if question['mirror'] else 'on'}"
            answer["notes"].insert(0 if result.comparison.recognised else 1, advice)
        answer["notes"][:0] = out_of_view(result.comparison)
        return answer, {}
    arrays = {"joints": reference.lead.joints, "directions": reference.directions, "trust": reference.trust}
    return {"names": reference.names, "principles": named, "warnings": warnings}, arrays


def _stamp(name: str) -> object:
    """None for a file that has gone."""
    try:
        facts = Path(name).stat()
    except OSError:
        return None
    return facts.st_mtime_ns, facts.st_size


def _load(sources: tuple[str, ...], principles: str, mirror: bool) -> _Loaded:
    scored, named = load_principles(principles), load_principles(principles, live=True)
    known = {name: one for name, (stamp, one) in _READ.items() if _stamp(name) in (stamp, None)}
    movements, warnings = open_references(sources, known=known)
    _READ.clear()
    _READ.update({one.name: (_stamp(one.name), one) for one in movements})
    if mirror:
        movements, scored, named = [one.mirrored() for one in movements], mirrored(scored), mirrored(named)
    repertoire = references_of([replace(one, start=0.0) for one in movements])  # on the ghost's clock
    warnings += [*passed_over(repertoire, repertoire[0]), *repertoire[0].warnings]
    return repertoire[0], scored, named, warnings


if __name__ == "__main__":
    main()
