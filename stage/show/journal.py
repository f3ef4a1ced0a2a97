"""What passes between an engine and its takes besides frames: the events it notes and replays."""

from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from stage.base.errors import InputError
from stage.base.logs import LOG, tell_once
from stage.formats import limits
from stage.formats.take.schema import LEARNT
from stage.motion.frames import Frame
from stage.motion.joints import MAX_BODIES
from stage.show import commands
from stage.show.camera import Camera
from stage.show.cues.retracing import CHANGED, retraced
from stage.show.cues.revision import Outline
from stage.show.reordering import CUT, former_slots
from stage.show.statues import STATUE, put_back, statues_of

if TYPE_CHECKING:
    from stage.show.engine import Engine


def note_opening(engine: "Engine") -> None:
    for event in _opening(engine):
        engine.recorder.note(event)


def keep_opening(engine: "Engine", time: float) -> None:
    if engine.recorder.wants_opening(time):
        casting = engine.mapper.screening.casting
        cast = [
            {"do": "cast", "body": one.id, "slot": n} for n, one in enumerate(casting.performers, 1) if one
        ]
        sensor = [{"do": "sensor", "lost": True}] * casting.blind
        engine.recorder.keep_opening(time, engine.settings, [*_opening(engine), *cast, *sensor])


def _opening(engine: "Engine") -> list[dict[str, Any]]:
    """The events that bring a new engine to this one's state."""
    company, state = engine.company, list[commands.Command]([commands.Blackout(on=engine.blackout)])
    events = []
    if engine.show.path:
        state.append(engine.director.state())
        # Scenes with no camera have one that was framed for the night's source, which the take is not.
        house = {"do": "house", "camera": engine.director.looks.camera.house.numbers().tolist()}
        events += [_cue_list(engine), house]
    for number, (slot, controller) in enumerate(zip(company.slots, company.controllers, strict=True), 1):
        events.append(engine.recorder.dressing(number, slot.avatar, controller.rig))
        state.append(commands.ShowModel(slot=number, on=slot.show_model))
        state.append(commands.ShowSkeleton(slot=number, on=slot.show_skeleton))
    state += [commands.Ignore(body=body, on=True) for body in sorted(engine.mapper.screening.casting.ignored)]
    return events + [command.model_dump() for command in state] + statues_of(engine) + _learnt(engine)


def _learnt(engine: "Engine") -> list[dict[str, Any]]:
    """Without it, a take that began during a fault would take the fault for the body's own shape."""
    screening = engine.mapper.screening
    bodies, memory = screening.validator.learnt()
    return [{"do": LEARNT, "bodies": bodies, "mirror": screening.mirror, "memory": memory}] * bool(bodies)


def _teach(engine: "Engine", event: dict[str, Any]) -> None:
    screening, bodies = engine.mapper.screening, event.get("bodies")
    if event.get("mirror") != engine.settings.sensor.mirror or not isinstance(bodies, list):
        return
    try:
        ids = tuple(map(str, bodies[: limits.BODIES]))
        screening.validator = screening.validator.taught(ids, str(event.get("memory")))
    except ValueError as error:
        raise InputError(f"what the show had learnt of its bodies: {error}") from error


def note_statues(engine: "Engine") -> None:
    for event in statues_of(engine):
        engine.recorder.note(event)


def note_cue_list(engine: "Engine") -> None:
    engine.recorder.note(_cue_list(engine))


def _cue_list(engine: "Engine") -> dict[str, Any]:
    roles = [role.name for role in engine.show.tables.role]
    return {"do": "cue_list", "cues": engine.director.outline, "roles": roles}


def _compare_roles(engine: "Engine", roles: Any) -> None:
    """A take's performers and avatars go by slot, and a cue's by role."""
    if isinstance(roles, list) and former_slots(list(map(str, roles)), engine.show) != list(
        range(MAX_BODIES)
    ):
        order = ", ".join(str(name)[:40] for name in roles[:MAX_BODIES])
        tell_once(
            f"Cues will act on the wrong avatars while the take has its roles in another order: {order}"
        )


def event_of(engine: "Engine", command: commands.Replayed) -> dict[str, Any]:
    """Of a command that is about to be obeyed. A GO names its cue, since the list may be edited later."""
    event, sequence = command.model_dump(), engine.director.sequence
    if isinstance(command, commands.Go) and sequence.standby < len(sequence.cues):
        event["cue"] = sequence.cues[sequence.standby].number
    return event


def note_frame(engine: "Engine", raw: Frame) -> None:
    if engine.recorder.recording:
        performers = engine.mapper.screening.casting.performers
        engine.recorder.note_casting([one.id if one else None for one in performers])
    engine.recorder.add(raw, engine.bodies.levelling.plane)


def note_outage(engine: "Engine") -> None:
    """Tell the casting, and the take, when a live source has lost its sensor or has it again."""
    casting, lost = engine.mapper.screening.casting, engine.bodies.state.name in ("starting", "lost")
    if lost != casting.blind:
        casting.blind = lost
        engine.recorder.note({"do": "sensor", "lost": lost})


def replay(engine: "Engine", event: dict[str, Any]) -> None:
    """Do as a take's event says, unless the user chose otherwise or it makes no sense here."""
    try:
        if event.get("do") == "dress":
            name, slot = str(event.get("avatar")), event.get("slot", 0)
            if name in engine.scripted_avatars and slot in range(1, MAX_BODIES + 1):
                engine.company.dress(int(slot), name)
                engine.caller.dressed.add(int(slot) - 1)
        elif event.get("do") == "cast":
            casting, body, slot = (
                engine.mapper.screening.casting,
                str(event.get("body")),
                event.get("slot", 0),
            )
            if engine.cast_by_take and slot in range(1, MAX_BODIES + 1):
                casting.foretell(body, int(slot) - 1)
        elif event.get("do") == LEARNT:
            _teach(engine, event)
        elif event.get("do") == CUT:
            if event.get("slot") in range(1, MAX_BODIES + 1):
                engine.mapper.screening.gate.cut(int(event["slot"]) - 1)
        elif event.get("do") == STATUE:
            put_back(engine, event)
        elif event.get("do") == "sensor":
            _replay_outage(engine, event.get("lost") is True)
        elif event.get("do") == "house":
            engine.director.looks.camera.house = _camera(event.get("camera"))
        elif event.get("do") == "cue_list":
            engine.caller.night = _outline(event.get("cues"))
            _compare_roles(engine, event.get("roles"))
        elif str(event.get("key")).lower() not in engine.setup.changes:
            named = event.get("do") == "go" and "cue" in event
            command = commands.parse_command(event | {"do": "go_cue"} if named else event)
            command = retraced(
                command, engine.caller.night, engine.director.outline, engine.director.sequence
            )
            if isinstance(command, commands.Replayed):
                engine.apply(command)
                engine.commands_replayed += 1
                if isinstance(command, commands.Set):
                    engine.overrides.passing.add(command.key.lower())
                elif isinstance(command, commands.Jump | commands.Restore) and engine.scripted_avatars:
                    _keep_nights_avatars(engine)
    except InputError as error:
        LOG.debug("A recorded command was passed over: %s", error)
        if engine.show.path and event.get("cue"):
            tell_once(f"{CHANGED}: {error}")


def _replay_outage(engine: "Engine", lost: bool) -> None:
    casting = engine.mapper.screening.casting
    if lost != casting.blind:
        casting.blind = lost
        LOG.info("In the take, the sensor %s", "gave nothing from here" if lost else "was live from here")


def _keep_nights_avatars(engine: "Engine") -> None:
    """A jump dresses each role as it opens. The take says how, and a role may have been added since."""
    dressings = engine.director.dressings
    for slot in [slot for slot, source in dressings.items() if source == engine.show.own_avatar(slot)]:
        del dressings[slot]


def _outline(cues: Any) -> Outline:
    try:
        return TypeAdapter(Outline).validate_python(cues)
    except ValidationError as error:
        raise InputError("it is not a list of cues") from error


def _camera(numbers: Any) -> Camera:
    try:
        return Camera.from_numbers(np.array(numbers, float).reshape(7))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"it is not a camera: {error}") from error
