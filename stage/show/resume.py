"""Keeps a running show's place on the disk, so that after a crash it can go on from there."""

import contextlib
import hashlib
import json
import os
import threading
import time
from pathlib import Path
from typing import Any

from platformdirs import user_state_path

from stage.avatars.performer import Performer
from stage.base.errors import InputError, StageError
from stage.base.logs import LOG
from stage.base.text import read_json
from stage.base.writes import whole_file
from stage.motion.joints import MAX_BODIES
from stage.show import commands
from stage.show.cues.revision import revised
from stage.show.engine import Engine
from stage.show.reordering import follow_roles, former_slots
from stage.show.statues import put_back, statues_of

_VERSION = 1
_EVERY = 1.0
"""Seconds between notes of where the performers are. Any other change is noted at once."""
_STALE = 600
"""Seconds after which a place may be that of an earlier run than the operator has in mind."""


def place_file(show: Path | None) -> Path:
    name = hashlib.sha256(os.fsencode(os.path.normcase(show.resolve()) if show else "")).hexdigest()[:16]
    return user_state_path("avatar-stage", appauthor=False) / "resume" / f"{name}.json"


class PlaceKeeper:
    """Call `update` after each frame. The writing is done on a thread."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._path = engine, place_file(engine.show.path)
        self._noted: tuple[Any, ...] = ()
        self._place: dict[str, Any] | None = None
        self._wake, self._closing = threading.Event(), False
        self._thread = threading.Thread(target=self._write, daemon=True)
        self._thread.start()

    def update(self) -> None:
        engine = self._engine
        # Neither a replay nor a run that lacks --resume by mistake may wipe the place by merely starting.
        cast_by_itself = engine.frame.ids and not (engine.show.tables.cue or engine.commands_replayed)
        if engine.caller.cued or not (engine.commands_obeyed > engine.commands_replayed or cast_by_itself):
            return
        cast = [one and one.id for one in engine.mapper.screening.casting.performers]
        now = engine.commands_obeyed, len(engine.director.fired), cast, engine.frame.time // _EVERY
        if now != self._noted:
            self._noted, self._place = now, _place(engine)
            self._wake.set()

    def close(self) -> None:
        self._place, self._closing = self._place and self._place | {"running": False}, True
        self._wake.set()
        self._thread.join(5)

    def _write(self) -> None:
        written, warned = None, False
        while not (self._closing and written is self._place):
            self._wake.wait()
            self._wake.clear()
            if written is not self._place:
                written = self._place
                try:
                    with whole_file(self._path, force=True) as draft:
                        draft.write_text(json.dumps(written), "utf-8")
                except StageError as error:
                    if not warned:
                        LOG.warning("--resume may not work: %s", error)
                    warned = True


def _place(engine: Engine) -> dict[str, Any]:
    casting, wardrobe = engine.mapper.screening.casting, engine.company.wardrobe
    return {
        "version": _VERSION,
        "running": os.getpid(),
        "cues": engine.director.state().model_dump(),
        "list": engine.director.outline,
        "settings": dict(engine.overrides.settings),
        "passing": sorted(engine.overrides.passing),
        "typed": dict(engine.setup.changes),
        "chosen": [[slot, wardrobe.source(name)] for slot, name in engine.overrides.avatars.items()],
        "cast": [[slot, wardrobe.source(name)] for slot, name in engine.overrides.cast.items()],
        "roles": _roles(engine),
        "filed": {
            "avatars": list(engine.overrides.filed_avatars.items()),
            "settings": dict(engine.overrides.filed_settings),
        },
        "slots": [
            [wardrobe.source(one.avatar), one.show_model, one.show_skeleton] for one in engine.company.slots
        ],
        "statues": statues_of(engine),
        "performers": [one and one.memory() for one in casting.performers],
        "ignored": sorted(casting.ignored),
        "recording": engine.recorder.active,
    }


def _roles(engine: Engine) -> list[str]:
    return [role.name for role in engine.show.tables.role]


def mention_last_run(show: Path) -> None:
    """Warn if the last run of a show that left a place was cut short."""
    with contextlib.suppress(InputError, KeyError, TypeError, ValueError, OverflowError, OSError):
        pid = read_json(path := place_file(show))["running"]
        if pid and not runs_since_before(pid, path.stat().st_mtime):
            LOG.warning("The last run was cut short. To go on from there, close this and add --resume")


def runs_since_before(pid: int, moment: float) -> bool:
    """A process that began later merely has a dead one's number."""
    import psutil

    try:
        process = psutil.Process(pid)
        return bool(process.create_time() < moment and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def resume(engine: Engine) -> str:
    """Bring a new engine to where its show last was, and say where. Recording goes on in a new take."""
    path, name = place_file(engine.show.path), engine.show.path or "a show with no file"
    if not path.is_file():
        if engine.show.path is None:
            raise InputError(
                "there is nothing to resume without a show file; name it: stage run SHOW.toml --resume"
            )
        raise InputError(
            f"{name}: there is nothing to resume, as no run of it on this machine got as far as a command; "
            "start without --resume"
        )
    damaged = InputError(f"{path}: is damaged, so start without --resume and jump to the cue")
    try:
        place, noted = read_json(path), path.stat().st_mtime
    except (InputError, OSError) as error:
        raise damaged from error
    try:
        state = commands.Restore.model_validate(place["cues"])
        engine.apply(
            state := revised(state, place["list"], engine.director.outline, engine.director.sequence)
        )
        _set(engine, place)
        if not len(place["slots"]) == len(place["performers"]) == MAX_BODIES:
            raise ValueError("it does not have every slot")
        _dress(engine, place)
        casting = engine.mapper.screening.casting
        casting.performers[:] = [memory and Performer.remembered(memory) for memory in place["performers"]]
        casting.ignored.update(map(str, place["ignored"]))
        follow_roles(engine, former := former_slots(place.get("roles", ()), engine.show))
        for statue in place.get("statues", ()):
            try:
                put_back(engine, statue, former)
            except InputError as error:
                LOG.warning("A frozen pose is not back: %s", error)
        if place["recording"]:
            engine.recorder.arm(0)
    except InputError as error:
        raise InputError(f"{name}: {error}; start without --resume, and jump to the cue") from error
    except (OSError, ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise damaged from error
    facts = {
        f"standing by at cue {state.standby}": state.standby,
        "at the end of the cue list": state.done and not state.standby,
        f"counting down to cue {', '.join(cue for cue, _ in state.waiting[:5])}": state.waiting,
        "paused": engine.director.paused,
        "blacked out": engine.blackout,
        "recording": place["recording"],
        time.strftime("as it was on %Y-%m-%d at %H:%M", time.localtime(noted)): time.time() - noted > _STALE,
    }
    LOG.info("%s", words := ", ".join(["Resumed", *(fact for fact, true in facts.items() if true)]))
    return words


def _set(engine: Engine, place: dict[str, Any]) -> None:
    """The operator's settings, but for those that have since been typed anew or edited in the file."""
    overrides, typed = engine.overrides, json.loads(json.dumps(dict(engine.setup.changes)))
    overrides.settings = {**place["settings"]}
    if "filed" in place:
        overrides.filed_settings = place["filed"]["settings"]
        overrides.resettle()
    kept, overrides.settings = overrides.settings, {}
    for key, value in kept.items():
        if key not in typed or typed[key] == place["typed"].get(key):
            engine.apply(commands.Set(key=key, value=value))
    overrides.passing = set(place.get("passing", ()))


def _dress(engine: Engine, place: dict[str, Any]) -> None:
    """The slots wear what they wore, but an edited show has the same say as when it is reloaded."""
    overrides, wardrobe = engine.overrides, engine.company.wardrobe
    for number, (source, model, skeleton) in enumerate(place["slots"], 1):
        try:
            engine.company.dress(number, wardrobe.load(source))
        except InputError as error:
            LOG.warning("Slot %d is back as %s: %s", number, engine.company.slots[number - 1].avatar, error)
        engine.apply(commands.ShowModel(slot=number, on=model))
        engine.apply(commands.ShowSkeleton(slot=number, on=skeleton))
    for choices, kept in (
        (overrides.avatars, place["chosen"]),
        (overrides.cast, place.get("cast", place["chosen"])),
    ):
        for slot, source in kept:
            with contextlib.suppress(InputError):
                choices[range(MAX_BODIES).index(slot)] = wardrobe.load(source)
    now = _roles(engine), overrides.filed_avatars, engine.director.outline
    was = (
        (place["roles"], dict(place["filed"]["avatars"]), list(map(tuple, place["list"])))
        if "filed" in place
        else now
    )
    if was == now:
        engine.director.dressings.clear()
    else:
        roles, overrides.filed_avatars, _ = was
        overrides.recast(roles)
