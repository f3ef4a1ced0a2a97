"""A frozen avatar outlasts its performer's exit, whatever then happens to the show."""

import json
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from stage.base.logs import tell_once
from stage.motion.frames import Frame
from stage.show import commands as do
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.reordering import former_slots
from stage.show.resume import PlaceKeeper, place_file, resume
from stage.show.setup import Setup
from stage.sources.demo import shapes
from stage.sources.demo.notation import Trunk
from tests.support.playing import Stream, solo
from tests.support.shows import finish, playing, write_show

CUES = """
settings.cues.go_guard = 0
cue = [
  { number = "1", role = [{ name = "Puck", frozen = true }] },
  { number = "2" },
  { number = "3", role = [{ name = "Puck", frozen = false }] },
  { number = "4", role = [{ name = "Puck", frozen = true }] },
  { number = "5" },
]
"""


def nobody(start=0):
    return [Frame.empty(index / 30) for index in range(start, start + 150)]


@pytest.fixture
def night(tmp_path):
    """Puck was frozen in a squat, and has left."""
    squat = solo(Trunk(0.2, 0.6, shapes.SQUAT), seconds=1.5)
    with playing(write_show(tmp_path, CUES), Stream([*squat, *nobody(len(squat))])) as engine:
        engine.run(1)
        engine.apply(do.Go())
        engine.run(3)
        assert engine.company.figures()[0].pose is None
        engine.statue = puck(engine)
        yield engine


def puck(engine):
    return engine.view().figures[0]


def alike(figure, statue):
    return figure.opacity == 1 and np.allclose(figure.pose.positions, statue.pose.positions, atol=1e-4)


def crash(engine):
    with closing(PlaceKeeper(engine)) as keeper:
        keeper.update()


def recorded(engine, take):
    engine.recorder.destination = take
    engine.apply(do.Record(on=True))
    engine.run(0.3)
    engine.recorder.close()
    return take


def replayed(take, night, **setup):
    with Engine(take, Setup(show=load_show(night.show.path), **setup)) as engine:
        list(engine.play())
        return puck(engine)


def test_it_is_back_after_a_crash(night):
    crash(night)
    with playing(night.show.path, Stream(nobody())) as engine:
        resume(engine)
        engine.run(0.1)
        assert alike(puck(engine), night.statue)


def test_a_place_with_no_statue_or_a_damaged_one_still_resumes(night, caplog):
    crash(night)
    place = json.loads((path := place_file(night.show.path)).read_text())
    (statue,) = place.pop("statues")
    path.write_text(json.dumps(place))
    with playing(night.show.path, Stream(nobody())) as engine:
        assert "cue 2" in resume(engine) and puck(engine).pose is None
    path.write_text(json.dumps(place | {"statues": [statue | {"turns": []}]}))
    with playing(night.show.path, Stream(nobody())) as engine:
        assert "cue 2" in resume(engine) and "A frozen pose is not back" in caplog.text


def test_a_take_that_begins_later_holds_it(night, tmp_path):
    take = recorded(night, tmp_path / "late.take")
    assert alike(replayed(take, night), night.statue)
    other = replayed(take, night, avatars=["ringmaster"])
    assert other.rig.name == "ringmaster"
    assert np.allclose(other.pose.rotations, night.statue.pose.rotations, atol=1e-4)
    assert replayed(take, night, changes={"sensor.mirror": True}).pose is None


@pytest.mark.parametrize("damage", ["'$.slot', 7", "'$.turns[0][0]', 9", "'$.footing[1]', 1e300"])
def test_a_takes_damaged_statue_is_passed_over(night, tmp_path, damage):
    take = recorded(night, tmp_path / "late.take")
    with closing(sqlite3.connect(take)) as database, database:
        database.execute(f"UPDATE events SET event = json_set(event, {damage}) WHERE event LIKE '%footing%'")
    assert replayed(take, night).pose is None


def test_a_jump_keeps_it_or_takes_back_a_wrong_thaw_but_not_for_another_cues_freeze(night):
    night.apply(do.Jump(cue="3"))
    assert alike(puck(night), night.statue)
    night.apply(do.Go())
    night.run(1)
    assert puck(night).pose is None
    night.apply(do.Jump(cue="3"))
    assert alike(puck(night), night.statue)
    night.apply(do.Jump(cue="5"))
    assert puck(night).pose is None


@pytest.mark.parametrize("thaw", [do.Start(cue="3"), do.Jump(cue="4")])
def test_a_wrong_thaw_can_be_taken_back_in_a_later_take_after_a_reload_and_after_a_crash(
    night, tmp_path, thaw
):
    night.apply(thaw)
    night.run(0.5)
    finish(night, do.ReloadShow())
    assert puck(night).pose is None
    crash(night)
    night.recorder.destination = tmp_path / "late.take"
    night.apply(do.Record(on=True))
    night.run(0.1)
    night.apply(do.Jump(cue="3"))
    night.run(0.1)
    night.recorder.close()
    assert alike(puck(night), night.statue) and alike(replayed(tmp_path / "late.take", night), night.statue)
    with playing(night.show.path, Stream(nobody())) as engine:
        resume(engine)
        assert puck(engine).pose is None
        engine.apply(do.Jump(cue="3"))
        assert alike(puck(engine), night.statue)


def test_a_jump_to_before_its_cue_forgets_it(night):
    night.apply(do.Jump())
    night.apply(do.Jump(cue="3"))
    assert puck(night).pose is None


def test_it_goes_with_its_role_and_performer_to_another_slot(night, tmp_path):
    night.recorder.destination = tmp_path / "late.take"
    night.apply(do.Record(on=True))
    night.apply(do.ShowSkeleton(slot=1, on=True))
    night.run(0.1)
    crash(night)
    path, performer = night.show.path, night.mapper.screening.casting.performers[0]
    write_show(
        tmp_path, CUES, "".join(f'[[role]]\nname = "{one}"\navatar = "fox"\n' for one in ("A", "B", "Puck"))
    )

    def moved(engine):
        first, _, third, *_ = engine.view().figures
        cast = [one and one.id for one in engine.mapper.screening.casting.performers]
        switched = third.show_skeleton and not first.show_skeleton
        return alike(third, night.statue) and switched and first.pose is None, cast

    finish(night, do.ReloadShow())
    night.recorder.close()
    assert moved(night) == (True, [None, None, performer.id, None, None, None])
    with playing(path, Stream(nobody())) as engine:
        resume(engine)
        engine.run(0.1)
        assert moved(engine) == moved(night)
    with Engine(tmp_path / "late.take", Setup(show=load_show(path))) as engine:
        list(engine.play())
        assert moved(engine)[0]


@pytest.mark.parametrize(
    ("now", "former"),
    [
        ("AB", "012345"),
        ("AX", "012345"),
        ("BA", "102345"),
        ("XAB", "201345"),
        ("B", "102345"),
        ("XBA", "210345"),
    ],
)
def test_roles_are_followed_by_name_and_the_rest_by_slot(tmp_path, now, former):
    show = write_show(tmp_path, "", "".join(f'[[role]]\nname = "{one}"\navatar = "fox"\n' for one in now))
    assert former_slots(["a", "B"], load_show(show)) == list(map(int, former))


def test_a_role_that_nobody_plays_is_never_seen_when_it_takes_anothers_slot(tmp_path):
    def worn(engine):
        return {figure.rig.name for figure in engine.view().figures if figure.pose and figure.opacity}

    puck_alone = '[[role]]\nname = "Puck"\navatar = "fox"\n'
    with playing(path := write_show(tmp_path, CUES, puck_alone)) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.apply(do.Record(on=True))
        engine.run(0.5)
        write_show(tmp_path, CUES, '[[role]]\nname = "Page"\navatar = "ringmaster"\n' + puck_alone)
        finish(engine, do.ReloadShow())
        seen = [worn(engine), *(engine.run(1 / 30) and worn(engine) for _ in range(30))]
    assert set().union(*seen) == seen[-1] == {"fox"} and seen.count(set()) < 10
    with Engine(tmp_path / "night.take", Setup(show=load_show(path))) as engine:
        assert set().union(*(worn(engine) for _ in engine.play())) == {"fox"}


def test_a_replay_warns_if_the_roles_are_in_another_order(night, tmp_path, caplog):
    take = recorded(night, tmp_path / "late.take")
    replayed(take, night)
    assert "another order" not in caplog.text
    write_show(
        tmp_path, CUES, "".join(f'[[role]]\nname = "{one}"\navatar = "fox"\n' for one in ("A", "Puck"))
    )
    tell_once.cache_clear()
    replayed(take, night)
    assert "roles in another order: Puck, Extra 2" in caplog.text
