"""Takes that are given as one reference, but may be of several movements."""

from collections.abc import Sequence

from stage.coach.comparison import compare
from stage.coach.movement import Movement
from stage.coach.reference import Reference, lead_of


def references_of(movements: Sequence[Movement]) -> list[Reference]:
    """One for each movement, since on one clock each would spoil the others.

    The first has most takes, and of several such it is the one that was named last.
    """
    groups, left = [], list(movements)
    while left:
        lead = Reference.of([lead_of(left)])
        groups.append([one for one in left if one is lead.lead or compare(one, lead).recognised])
        left = [one for one in left if one not in groups[-1]]
    groups.sort(key=lambda group: (len(group), movements[-1] in group), reverse=True)
    return [Reference.of(group) for group in groups]


def passed_over(references: Sequence[Reference], used: Reference) -> list[str]:
    """A warning that names the takes of the other movements."""
    others = [name for one in references if one is not used for name in one.names]
    return [f"passed over {', '.join(others)}: not the same movement as {used.lead.name}"] * bool(others)
