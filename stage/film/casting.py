"""Keeps manual labels from changing who has which slot, so that every command means the same by a number."""

from stage.base.progress import progress
from stage.motion.recording import Recorded
from stage.show.engine import Engine
from stage.show.setup import Setup


def first_slots(engine: Engine) -> dict[str, int]:
    """Play all of a recording, and give each tracking id's first slot, from 0."""
    slots: dict[str, int] = {}
    for frame in progress(engine.play(pose=False), len(engine.recording), "Casting"):
        for slot, row in enumerate(engine.mapper.screening.rows):
            if row is not None:
                slots.setdefault(frame.ids[row], slot)
    return slots


def labelled_engine(recording: Recorded, setup: Setup) -> Engine:
    """One in which labels overrule the verdict.

    Casting heeds only valid ones, which may let a body in before its turn; a pass without them settles that.
    """
    engine = Engine(recording, setup, labelled=True)
    hastened = len(recording.appearances) > 1 and any((own == 1).any() for own in recording.labels.values())
    if hastened and not engine.cast_by_take:
        with Engine(recording, setup) as plain:
            engine.mapper.screening.casting.foreknown = first_slots(plain)
    return engine
