"""Which of a recording's tracking ids are one performer."""

from stage.avatars.screening import Screening
from stage.base.settings import Settings
from stage.motion.joints import MAX_BODIES
from stage.motion.recording import Recorded, Track
from stage.sources.manager import BodyManager
from stage.validation.validator import Validator


def performers_of(recording: Recorded) -> dict[int, list[Track]]:
    """Ids that follow one another are one performer. Where they overlap, the show's own casting decides."""
    tracks = recording.tracks
    if sum(len(track.frames) for track in tracks) == len({f for t in tracks for f in t.frames.tolist()}):
        return {1: list(tracks)} if tracks else {}
    everywhere = {"area.across": (-1e3, 1e3), "area.depth": (-1e3, 1e3)}
    settings, screening = Settings.load().changed(everywhere), Screening(MAX_BODIES, Validator())
    slots: dict[str, int] = {}
    for frame in BodyManager(recording, settings):
        screening.update(frame, settings)
        slots |= {one.id: slot for slot, one in enumerate(screening.casting.performers, 1) if one}
        if len(slots) == len(tracks):
            break
    return {slot: [t for t in tracks if slots.get(t.id) == slot] for slot in set(slots.values())}
