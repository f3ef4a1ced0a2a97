"""Watches the engine, and puts what it sees in the operator's words."""

import numpy as np

from stage.avatars.presence import Signal
from stage.base.logs import LOG
from stage.motion.joints import MAX_BODIES, Tracking
from stage.show.cues.gestures import describe
from stage.show.engine import Engine
from stage.show.file.loading import Show
from stage.show.status import BodyStatus, CueStatus, GlimpseStatus, ShowStatus, SlotState, SlotStatus

_QUALITY_HALF_LIFE = 0.5


class Monitor:
    """Call `observe` after every frame. It logs entrances, losses and gating, but not each bridged fault."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._quality = [0.0] * MAX_BODIES
        self._logged: list[tuple[str | None, bool]] = [(None, False)] * MAX_BODIES
        self._cues: tuple[Show | None, list[CueStatus]] = None, []
        self._faults = [""] * MAX_BODIES

    def observe(self) -> None:
        mapper, frame = self._engine.mapper, self._engine.frame
        screening, judgement = mapper.screening, mapper.judgement
        assert judgement is not None
        share = 1 - 0.5 ** (screening.seconds / _QUALITY_HALF_LIFE)
        signals = ((frame.states == Tracking.Tracked.value).mean(1) * judgement.valid).tolist()
        for slot, row in enumerate(screening.rows):
            body = None if row is None else frame.ids[row]
            signal = 0.0 if row is None else signals[row]
            self._quality[slot] += (signal - self._quality[slot]) * (
                share if body in (None, self._logged[slot][0]) else 1
            )
            if row is not None and screening.gate.signals[slot] is not Signal.GOOD:
                self._faults[slot] = ", ".join(judgement.reasons(row, bool(screening.mirror)))
            self._log(slot, body, screening.gate.presences[slot].wanted)

    def slots(self) -> list[SlotStatus]:
        performers = self._engine.mapper.screening.casting.performers
        statuses = []
        for slot, (choices, performer) in enumerate(zip(self._engine.company.slots, performers, strict=True)):
            state, reason = self._state(slot)
            role = self._engine.director.looks.roles[slot]
            cued = "hidden by a cue" if role.hidden else "frozen by a cue" if role.frozen else ""
            reason = "; ".join(filter(None, (cued, reason)))
            statuses.append(
                SlotStatus(
                    number=slot + 1,
                    state=state,
                    reason=reason,
                    quality=round(self._quality[slot], 2),
                    body=performer.id if performer else None,
                    pinned=bool(performer and performer.pinned),
                    **vars(choices),
                )
            )
        return statuses

    def bodies(self) -> list[BodyStatus]:
        frame, judgement = self._engine.frame, self._engine.mapper.judgement
        casting = self._engine.mapper.screening.casting
        if judgement is None:
            return []
        joints, mirrored = np.round(frame.positions, 3).tolist(), bool(self._engine.mapper.screening.mirror)
        return [
            BodyStatus.model_construct(
                id=body,
                slot=None if (slot := casting.slot_of(body)) is None else slot + 1,
                uncast=casting.uncast.get(body, ""),
                ignored=body in casting.ignored,
                valid=bool(judgement.valid[row]),
                reasons=[] if judgement.valid[row] else judgement.reasons(row, mirrored),
                joints=joints[row],
                joint_status=judgement.joint_status[row].tolist(),
                bones_ok=judgement.bone_ok[row].tolist(),
            )
            for row, body in enumerate(frame.ids)
        ]

    def glimpse(self) -> GlimpseStatus | None:
        """Asking switches the source's colour image on."""
        if (seen := self._engine.bodies.glimpse()) is None:
            return None
        joints = {body: at.round(1).tolist() for body, at in seen.joints.items()}
        return GlimpseStatus(jpeg=seen.jpeg, size=seen.size, joints=joints)

    def show(self) -> ShowStatus | None:
        show, director, editing = self._engine.show, self._engine.director, self._engine.editing
        if show.path is None:
            return None
        if self._cues[0] is not show:
            self._cues = (
                show,
                [
                    CueStatus(
                        number=cue.number,
                        name=cue.name,
                        note=cue.note,
                        then=cue.then,
                        gesture=describe(cue.gesture) if cue.gesture else "",
                    )
                    for cue in show.tables.cue
                ],
            )
        return ShowStatus(
            file=show.path.name,
            title=show.tables.title,
            roles=[role.name for role in show.tables.role],
            scene=director.looks.scene,
            cues=self._cues[1],
            standby=director.sequence.standby,
            last=director.history[-1][0] if director.history else None,
            waiting=director.sequence.waiting(director.now),
            running=director.sequence.running(director.now),
            looping=director.looping,
            dropped=director.dropped,
            passed=director.passed,
            paused=director.paused,
            armed=director.armed,
            holding=director.holding,
            unsaved=bool(self._engine.overrides.lasting or self._engine.overrides.avatars),
            busy=editing.busy,
        )

    def _state(self, slot: int) -> tuple[SlotState, str]:
        screening = self._engine.mapper.screening
        performer, presence = screening.casting.performers[slot], screening.gate.presences[slot]
        signal = screening.gate.signals[slot]
        if performer is None:
            return "Not Tracking", ""
        if performer.id in screening.casting.uncast:
            return "Gated", screening.casting.uncast[performer.id]
        if signal is Signal.ABSENT:
            left = self._engine.settings.identity.hold - (self._engine.frame.time - performer.seen)
            kept = "slot pinned" if performer.pinned else f"slot kept for {max(left, 0):.0f} s"
            return ("Holding", "lost from view") if presence.wanted else ("Not Tracking", f"lost; {kept}")
        if not presence.wanted:
            return "Gated", self._faults[slot] if signal is not Signal.GOOD else "steadying"
        return ("Tracking", "") if signal is Signal.GOOD else ("Holding", self._faults[slot])

    def _log(self, slot: int, body: str | None, wanted: bool) -> None:
        last_body, was_wanted = self._logged[slot]
        body = body or (last_body if wanted else None)  # a loss that is bridged is no news
        self._logged[slot] = body, wanted
        signal = self._engine.mapper.screening.gate.signals[slot]
        if body != last_body:
            gone = self._engine.mapper.screening.casting.uncast.get(last_body or "", "gone from view")
            news = f"tracking body {body}" if body else f"performer {gone}"
            LOG.info("Slot %d: %s", slot + 1, news, extra={"routine": True})
        elif body and was_wanted and not wanted and signal is not Signal.GOOD:
            LOG.warning("Slot %d: gated, %s", slot + 1, self._faults[slot])
