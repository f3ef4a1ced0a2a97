"""Whatever an operator has done, a reload, a resume and a replay all find the show as it was."""

import contextlib
import random

import pytest
import tomlkit

from stage import InputError
from stage.formats.take.convert import write_take
from stage.show import commands as do
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.resume import PlaceKeeper, resume
from stage.show.setup import Setup
from stage.sources.demo import record
from stage.sources.demo.notation import Build, Part
from tests.support.playing import solo
from tests.support.shows import finish, playing, write_show

SHOW = """
settings.cues.go_guard = 0
scene = [{ name = "Wood" }, { name = "Court", backdrop.color = "navy" }]
cue = [
  { number = "1", role = [{ name = "Puck", scale = 2 }] },
  { number = 2, pre_wait = 1, then = "continue", play = [{ take = "a.take", avatar = "fox", loop = true }] },
  { number = "3", scene = "Court", role = [{ name = "Puck", avatar = "dancer" }] },
  { number = "4", blackout = true },
  { number = "5", blackout = false, stop_takes = true, role = [{ name = "Puck", avatar = "fox" }] },
  { number = "6", scene = "Wood", role = [{ name = "Extra 2", visible = false }] },
]
"""
PAIR = record([Part((-1, 3), build=Build(1.9)), Part((1, 3), build=Build(1.55))], 12)


def any_command(chance):
    cue, on, slot = chance.choice("123456"), chance.random() < 0.5, chance.randint(1, 2)
    return chance.choice(
        [
            *[do.Go()] * 4,
            *(do.Jump(cue=cue), do.Start(cue=cue), do.Standby(cue=cue), do.Stop(), do.Panic(seconds=0)),
            *(do.Pause(on=on), do.Arm(on=on), do.Blackout(on=on), do.ShowModel(slot=slot, on=on)),
            *[do.SetAvatar(slot=slot, avatar=chance.choice(["fox", "pierrot"]))] * 2,
            *(do.Swap(slot=1, other=2), do.Set(key="smoothing.filter", value="holt" if on else "none")),
        ]
    )


def operate(engine, chance, commands):
    for _ in range(commands):
        with contextlib.suppress(InputError):
            engine.apply(any_command(chance))
        engine.run(chance.choice([0, 0.04, 0.2]))
    engine.apply(do.Pause(on=True))
    engine.run(0.04)


def state(engine):
    director = engine.director
    cues = director.state().model_dump() | {"done": [index for index, _ in director.history]}
    cues["waiting"] = [cue for cue, _ in cues["waiting"]]
    slots = [(slot.avatar, slot.show_model) for slot in engine.company.slots]
    bodies = [one and one.id for one in engine.mapper.screening.casting.performers]
    return cues, director.looks.scene, slots, bodies, engine.settings.smoothing.filter


@pytest.mark.parametrize("seed", range(4))
def test_a_random_night_survives_a_reload_a_replay_and_a_crash(tmp_path, seed):
    write_take(tmp_path / "a.take", ghost := solo(seconds=1), "synthetic", ghost.floor)
    path, chance = write_show(tmp_path, SHOW), random.Random(seed)
    with playing(path, PAIR) as engine:
        engine.company.wardrobe.load("pierrot")  # now, so that no swap waits for a thread
        operate(engine, chance, 6)
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        operate(engine, chance, 10)
        before = state(engine)
        finish(engine, do.ReloadShow())
        assert state(engine) == before
        operate(engine, chance, 6)
        night = state(engine)
        with contextlib.closing(PlaceKeeper(engine)) as keeper:
            keeper.update()
    with Engine(tmp_path / "night.take", Setup(show=load_show(path))) as engine:
        list(engine.play(pose=False))
        assert state(engine) == night
    with playing(path, PAIR) as engine:
        resume(engine)
        engine.run(0.5)
        assert state(engine) == night


def edit(path, chance):
    """As a director's notes would: roles recast or reordered, and cues cut, renumbered or changed."""
    show = tomlkit.parse(path.read_text("utf-8")).unwrap()
    roles, cues = show["role"], show["cue"]
    for _ in range(chance.randint(0, 3)):
        cue, avatar = chance.choice(cues), chance.choice(["fox", "pierrot", "dancer"])
        match chance.randrange(5):
            case 0:
                roles[chance.randrange(2)]["avatar"] = avatar
            case 1:
                roles[:2] = roles[1::-1]
            case 2:
                cues.remove(cue)
            case 3:
                cue["number"] = f"{cue['number']}a"
            case 4:
                cue["role"] = [{"name": "Puck", "avatar": avatar}]
    cues[-1].pop("then", None)
    path.write_text(tomlkit.dumps(show), "utf-8")


@pytest.mark.parametrize("seed", range(6))
def test_an_edited_show_goes_on_alike_after_a_reload_two_reloads_and_a_crash(tmp_path, seed):
    write_take(tmp_path / "a.take", ghost := solo(seconds=1), "synthetic", ghost.floor)
    path, chance = write_show(tmp_path, SHOW), random.Random(seed)
    with playing(path, PAIR) as engine:
        engine.company.wardrobe.load("pierrot")
        operate(engine, chance, 8)
        if chance.random() < 0.5:
            finish(engine, do.SaveShow())
        operate(engine, chance, 4)
        with contextlib.closing(PlaceKeeper(engine)) as keeper:
            keeper.update()
        edit(path, chance)
        finish(engine, do.ReloadShow())
        reloaded = state(engine)
        finish(engine, do.ReloadShow())
        assert state(engine) == reloaded
    with playing(path, PAIR) as engine:
        resume(engine)
        engine.run(0.5)
        assert state(engine) == reloaded
