"""What the operator changes by hand outlasts jumps, reloads, crashes and replays."""

import os
import shutil
from contextlib import ExitStack, closing
from datetime import datetime
from itertools import groupby

import pytest

from stage.base.bundled import AVATARS
from stage.formats.take.convert import write_take
from stage.show import commands as do
from stage.show import journal
from stage.show.engine import Engine
from stage.show.file.loading import load_show
from stage.show.monitor import Monitor
from stage.show.resume import PlaceKeeper, mention_last_run, place_file, resume
from stage.show.setup import Setup
from stage.sources.demo import record
from stage.sources.demo.notation import Build, Part
from tests.support.commands import stage, until
from tests.support.playing import solo
from tests.support.shows import finish, playing, write_show

CUES = """cue = [
  { number = "1", name = "Dawn", role = [{ name = "Puck", scale = 2 }] },
  { number = "2", name = "Spell", role = [{ name = "Puck", avatar = "dancer" }] },
  { number = "3", name = "Wait", pre_wait = 1, then = "continue" },
  { number = "4", name = "Dusk" },
  { number = "5", name = "End" },
]"""


@pytest.fixture
def path(tmp_path):
    return write_show(tmp_path, CUES)


def puck(engine, *commands):
    """His avatar, once these have been given in one frame and any model has loaded."""
    for command in commands:
        engine.apply(command)
    engine.run(1 / 30)
    until(lambda: engine.company.dress_loaded() or not engine.company.slots[0].loading)
    return engine.company.slots[0].avatar


def crash(engine):
    with closing(PlaceKeeper(engine)) as keeper:
        keeper.update()


@pytest.mark.parametrize("saved", [False, True])
def test_a_chosen_avatar_stands_in_for_the_roles_own_after_a_jump(path, saved):
    with playing(path) as engine:
        assert puck(engine, do.SetAvatar(slot=1, avatar="pierrot")) == "pierrot"
        if saved:
            finish(engine, do.SaveShow())
        assert puck(engine, do.Jump(cue="3")) == "dancer"
        assert puck(engine, do.Jump()) == "pierrot"
        finish(engine, do.ReloadShow())
        assert puck(engine, do.Jump(cue="3")) == "dancer" and puck(engine, do.Jump()) == "pierrot"


def test_a_file_that_is_edited_after_a_save_has_the_last_word(path):
    with playing(path) as engine:
        puck(engine, do.SetAvatar(slot=1, avatar="pierrot"))
        finish(engine, do.SaveShow())
        path.write_text(path.read_text().replace("pierrot", "harlequin"))
        finish(engine, do.ReloadShow())
        assert puck(engine) == "harlequin"


def test_commands_of_one_frame_act_in_their_order(path):
    with playing(path) as engine:
        assert puck(engine, do.Jump(cue="3"), do.SetAvatar(slot=1, avatar="fox")) == "fox"
        assert puck(engine, do.SetAvatar(slot=1, avatar="fox"), do.Jump(cue="3")) == "dancer"


def test_a_take_wears_the_avatars_of_its_night_through_its_opening_and_its_jumps(path, tmp_path):
    with playing(path) as engine:
        puck(engine, do.SetAvatar(slot=1, avatar="pierrot"))
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        night = [puck(engine), puck(engine, do.Jump(cue="3")), puck(engine, do.Jump()), puck(engine)]
    with Engine(tmp_path / "night.take", Setup(show=load_show(path))) as engine:
        film = [engine.company.slots[0].avatar for _ in engine.play()]
    assert film == night == ["pierrot", "dancer", "pierrot", "pierrot"]


def test_a_pause_and_a_chosen_avatar_outlast_a_reload_and_a_crash(path):
    with playing(path) as engine:
        puck(engine, do.SetAvatar(slot=1, avatar="pierrot"))
        puck(engine, do.GoCue(cue="3"), do.Pause(on=True))
        finish(engine, do.ReloadShow())
        engine.run(2)
        crash(engine)
    with playing(path) as engine:
        resume(engine)
        engine.run(2)
        assert engine.director.paused and not engine.director.fired
        engine.apply(do.Pause(on=False))
        engine.run(2)
        assert engine.director.fired == ["3", "4"]
        assert puck(engine, do.Jump()) == "pierrot" and engine.overrides.avatars == {0: "pierrot"}


@pytest.mark.parametrize(("typed", "wins"), [("average", "holt"), ("none", "none")])
def test_only_a_newly_typed_setting_overrules_the_operators_on_resuming(path, typed, wins):
    with playing(path, **{"smoothing.filter": "average"}) as engine:
        engine.apply(do.Set(key="smoothing.filter", value="holt"))
        crash(engine)
    with playing(path, **{"smoothing.filter": typed}) as engine:
        resume(engine)
        assert engine.settings.smoothing.filter == wins


@pytest.mark.parametrize(
    ("edits", "standby"),
    [
        ({'"2"': '"1.5"'}, "1.5"),
        ({'"2"': '"1.5"', "Spell": "Charm"}, "1.5"),
        ({'"5"': '"6"', '"4"': '"5"', '"3"': '"4"', '"2"': '"3"', '"1"': '"2"'}, "3"),
        ({CUES.splitlines()[2]: ""}, "3"),
    ],
)
def test_a_reload_finds_its_place_in_a_renumbered_list(path, edits, standby, caplog):
    with playing(path) as engine:
        engine.apply(do.Go())
        text = CUES
        for old, new in edits.items():
            text = text.replace(old, new)
        write_show(path.parent, text)
        finish(engine, do.ReloadShow())
        assert engine.director.state().standby == standby and engine.view().figures[0].scale == 2
    assert f"Cue {standby} stands by now" in caplog.text


@pytest.mark.parametrize("halt", [do.Panic(), do.Stop(), do.Stop(cue="3")])
def test_cues_that_were_kept_from_running_are_named_until_the_next_go(path, halt, caplog):
    with playing(path) as engine:
        puck(engine, do.GoCue(cue="3"), halt)
        assert Monitor(engine).show().holding == isinstance(halt, do.Panic)
        assert Monitor(engine).show().dropped == [2, 3] and "Not run: cue 3, 4" in caplog.text
        engine.run(1)
        puck(engine, do.Go())
        assert Monitor(engine).show().dropped == []


def test_cues_that_were_stepped_over_stay_marked_until_a_jump(path):
    with playing(path) as engine:
        puck(engine, do.Go())
        engine.run(1)
        puck(engine, do.GoCue(cue="4"))
        assert Monitor(engine).show().passed == [1, 2]
        puck(engine, do.Jump(cue="5"))
        assert Monitor(engine).show().passed == []


def test_the_place_can_be_noted_in_the_very_frame_of_any_cue(tmp_path):
    cues = (f'{{ number = "{n}", pre_wait = {n % 3 + 1}e-1, then = "follow" }}' for n in range(40))
    with playing(write_show(tmp_path, f"cue = [{', '.join(cues)}]")) as engine:
        engine.apply(do.Go())
        while len(engine.director.fired) < 40:
            engine.run(1 / 30)
            assert all(ago >= 0 for _, ago in engine.director.state().done)


@pytest.mark.parametrize(
    ("value", "advice"),
    [("True", "in lower case"), ("Dusk", "goes in quotes"), ("true\nPort de bras = 1", "with spaces")],
)
def test_a_value_that_is_not_toml_gets_advice(tmp_path, value, advice):
    assert advice in stage("check", write_show(tmp_path, f"autostart = {value}"), code=2).err


def test_saving_and_reloading_leave_an_avatar_that_was_chosen_over_a_cues(path, caplog):
    with playing(path) as engine:
        puck(engine, do.Jump(cue="3"))
        puck(engine, do.SetAvatar(slot=1, avatar="pierrot"))
        for command in (do.ReloadShow(), do.SaveShow(), do.ReloadShow()):
            finish(engine, command)
            assert puck(engine) == "pierrot"
    assert "Slot 1 now opens as pierrot; cue 2 still changes it" in caplog.text


@pytest.mark.parametrize("with_show", [False, True])
def test_watching_a_take_leaves_the_place_to_resume_from(path, tmp_path, with_show):
    setup = Setup(show=load_show(path)) if with_show else Setup()
    with Engine(solo(seconds=1), setup) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        list(engine.play())
        engine.apply(do.Set(key="smoothing.filter", value="holt"))
        crash(engine)
    place = place_file(setup.show.path).read_bytes()
    with Engine(tmp_path / "night.take", setup) as engine:
        list(engine.play())
        crash(engine)
    assert place_file(setup.show.path).read_bytes() == place


def test_a_cue_that_stops_the_take_lets_its_fade_into_it(tmp_path):
    cues = 'cue = [{ number = "1", record = true },'
    cues += '{ number = "2", record = false, blackout = true, fade = 1 }]'
    with playing(write_show(tmp_path, cues)) as engine:
        engine.recorder.destination, engine.caller.records = tmp_path, True
        for _ in range(2):
            engine.apply(do.Go())
            engine.run(0.9)
            assert engine.recorder.recording
        engine.run(0.2)
        assert not engine.recorder.recording


def carried_over(engine, how, stack):
    """The engine that runs the show after a reload, or after a crash."""
    if how == "reload":
        finish(engine, do.ReloadShow())
        return engine
    crash(engine)
    resume(again := stack.enter_context(playing(engine.show.path)))
    return again


@pytest.mark.parametrize("how", ["reload", "resume"])
def test_go_still_lifts_a_panic(path, how):
    with ExitStack() as stack, playing(path) as first:
        puck(first, do.Panic())
        engine = carried_over(first, how, stack)
        assert engine.blackout
        engine.apply(do.Go())
        assert not engine.blackout


@pytest.mark.parametrize("how", ["reload", "resume"])
@pytest.mark.parametrize(("halt", "seen"), [(do.Stop(), False), (do.Pause(on=True), True)])
def test_a_looping_take_is_as_the_operator_left_it(tmp_path, how, halt, seen):
    write_take(tmp_path / "ghost.take", ghost := solo(seconds=2), "synthetic", ghost.floor)
    cue = 'cue = [{ number = "1", play = [{ take = "ghost.take", avatar = "fox", loop = true }] }]'
    with ExitStack() as stack, playing(write_show(tmp_path, cue)) as first:
        first.apply(do.Go())
        first.run(1.5)
        first.apply(halt)
        engine = carried_over(first, how, stack)
        engine.run(0.5)
        assert (engine.view().figures[6].pose is not None) == seen


@pytest.mark.parametrize("how", ["reload", "resume"])
def test_a_cue_still_stops_the_take_when_its_fade_ends(tmp_path, how):
    cues = 'cue = [{ number = "1", record = true }, { number = "2", record = false, fade = 1 }]'
    with ExitStack() as stack, playing(write_show(tmp_path, cues)) as first:
        first.recorder.destination, first.caller.records = tmp_path, True
        for _ in range(2):
            first.apply(do.Go())
            first.run(0.6)
        engine = carried_over(first, how, stack)
        engine.recorder.destination, engine.caller.records = tmp_path, True
        engine.run(0.1)
        assert engine.recorder.recording
        engine.run(0.5)
        assert not engine.recorder.recording


@pytest.mark.parametrize("how", ["reload", "resume"])
def test_a_pause_still_holds_a_jumped_loop_in_view_and_a_fade_half_done(tmp_path, how):
    write_take(tmp_path / "ghost.take", ghost := solo(seconds=2), "synthetic", ghost.floor)
    cues = """cue = [{ number = "1", play = [{ take = "ghost.take", avatar = "fox", loop = true }] },
      { number = "2", fade = 4, blackout = true }]"""
    with ExitStack() as stack, playing(write_show(tmp_path, cues)) as first:
        puck(first, do.Jump(cue="2"), do.Go())
        first.run(1.5)
        first.apply(do.Pause(on=True))
        engine = carried_over(first, how, stack)
        engine.run(0.5)
        assert engine.view().figures[6].opacity == 1
        assert Monitor(engine).show().running == {1: pytest.approx(2.5, abs=0.1)}


def test_a_resume_names_a_model_that_has_gone(path, tmp_path, caplog):
    model = shutil.copy(AVATARS / "dancer.glb", tmp_path / "mine.glb")
    with playing(path) as engine:
        puck(engine, do.SetAvatar(slot=1, avatar=engine.company.wardrobe.load(str(model))))
        crash(engine)
    model.unlink()
    with playing(path) as engine:
        resume(engine)
    assert f"Slot 1 is back as fox: {model}" in caplog.text


@pytest.mark.parametrize("command", [do.Go(), do.Blackout(on=True)])
def test_only_a_run_that_was_cut_short_is_offered_for_resuming(path, caplog, command):
    with playing(path) as engine, closing(PlaceKeeper(engine)) as keeper:
        puck(engine, command)
        keeper.update()
        until(place_file(path).exists)
        mention_last_run(path)
        assert "--resume" not in caplog.text
        os.utime(place_file(path), (1, 1))  # written before this process began, so by another
        mention_last_run(path)
    mention_last_run(path)
    assert caplog.text.count("add --resume") == 1


def test_a_resumed_size_is_not_said_to_wait_for_the_next_start(path, caplog):
    with playing(path) as engine:
        puck(engine, do.Set(key="picture.size", value=[640, 360]))
        crash(engine)
    with Engine(solo(seconds=1), Setup(show=load_show(path))) as engine:
        resume(engine)
        assert engine.settings.picture.size == (640, 360)
    assert caplog.text.count("when the show is next started") == 1


def test_a_resume_and_a_replay_go_on_past_a_renumbered_cue_and_say_so(path, tmp_path, caplog, monkeypatch):
    """The take is of the kind that holds no cue list."""
    opening = journal._opening
    monkeypatch.setattr(journal, "_opening", lambda engine: opening(engine)[1:])
    monkeypatch.setattr(journal, "event_of", lambda engine, command: command.model_dump())
    with playing(path) as engine:
        puck(engine, do.Go())
        crash(engine)
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        engine.run(0.5)
        puck(engine, do.Go())
    write_show(tmp_path, CUES.replace('"2"', '"2a"'))
    with playing(path) as engine:
        resume(engine)
        assert engine.director.state().standby == "2a"
    with Engine(tmp_path / "night.take", Setup(show=load_show(path))) as engine:
        list(engine.play())
        assert engine.director.fired == ["2a"]
    assert "Cue 2a stands by now" in caplog.text and "it has no cue 2. Cue 2a stands by" in caplog.text


def test_a_resume_keeps_the_stage_of_a_cue_that_was_renumbered_after_it_ran(path):
    with playing(path) as engine:
        puck(engine, do.Go())
        crash(engine)
    with playing(write_show(path.parent, CUES.replace('"1"', '"0.5"'))) as engine:
        resume(engine)
        engine.run(0.1)
        assert engine.view().figures[0].scale == 2 and engine.director.state().standby == "2"


def test_a_chosen_avatar_follows_its_role_to_another_slot_and_is_saved_into_no_other(tmp_path, caplog):
    roles = [f'[[role]]\nname = "{name}"\navatar = "fox"\n' for name in ("Puck", "Oberon")]
    with playing(path := write_show(tmp_path, "", "".join(roles))) as engine:
        puck(engine, do.SetAvatar(slot=1, avatar="pierrot"))
        edited = write_show(tmp_path, "", "".join(roles[::-1])).read_text()
        finish(engine, do.SaveShow())
        assert path.read_text() == edited and "reload it, then save" in caplog.text
        finish(engine, do.ReloadShow())
        finish(engine, do.SaveShow())
        assert [slot.avatar for slot in engine.company.slots[:2]] == ["fox", "pierrot"]
    assert [role.avatar for role in load_show(path).tables.role] == ["fox", "pierrot"]


def test_the_take_that_a_resumed_show_begins_has_its_casting(path, tmp_path):
    pair = record([Part((-1, 3), build=Build(1.9)), Part((1, 3), build=Build(1.55))], 1)

    def cast(engine):
        list(engine.play())
        return [one.tracking_id for one in engine.mapper.controllers[:2]]

    with Engine(pair, setup := Setup(show=load_show(path))) as engine:
        swapped = cast(engine)[::-1]
        engine.apply(do.Swap(slot=1, other=2))
        crash(engine)
    with Engine(pair, setup) as engine:
        resume(engine)
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        assert cast(engine) == swapped
    with Engine(tmp_path / "night.take", setup) as engine:
        assert cast(engine) == swapped


def test_a_model_from_another_folder_keeps_its_name_when_it_is_saved_and_reloaded(tmp_path):
    (tmp_path / "show").mkdir()
    with playing(write_show(tmp_path / "show", CUES)) as engine:
        engine.company.wardrobe.load(str(shutil.copy(AVATARS / "pierrot.glb", tmp_path / "hero.glb")))
        puck(engine, do.SetAvatar(slot=1, avatar="hero"))
        finish(engine, do.SaveShow())
        finish(engine, do.ReloadShow())
        assert puck(engine) == "hero" and "hero (2)" not in engine.company.wardrobe.names


def test_a_looping_take_leaves_the_switches_that_it_never_moves(tmp_path):
    with Engine(solo(seconds=0.5), Setup(["fox"])) as engine:
        engine.recorder.destination = tmp_path / "a.take"
        engine.recorder.arm(0)
        for index, _ in enumerate(engine.play(pose=False)):
            if index == 7:
                engine.apply(do.ShowModel(slot=2, on=False))
    with Engine(tmp_path / "a.take", Setup(), loop=True) as engine:
        frames, (first, second, *_) = engine.play(pose=False), engine.company.slots
        next(frames)
        engine.apply(do.Blackout(on=True))
        engine.apply(do.ShowModel(slot=1, on=False))
        engine.apply(do.ShowSkeleton(slot=1, on=True))
        engine.company.dress(1, engine.company.wardrobe.load("dancer"))
        shown = []
        for _ in range(40):
            next(frames)
            assert engine.blackout and first.show_skeleton and not first.show_model
            assert first.avatar == "dancer"
            shown.append(second.show_model)
        assert [on for on, _ in groupby(shown)][:4] == [True, False, True, False]


def test_a_take_that_is_replayed_with_another_show_says_so(path, tmp_path, caplog):
    with playing(path) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        engine.run(0.2)
    for show, said in ((path, False), (shutil.copy(path, tmp_path / "other.toml"), True)):
        with Engine(tmp_path / "night.take", Setup(show=load_show(show))):
            assert ("was made with show.toml; its GOs now fire the cues of other.toml" in caplog.text) == said


def test_what_a_replay_sets_is_not_the_operators_to_save(path, tmp_path):
    with playing(path) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        engine.run(0.2)
        puck(engine, do.Set(key="picture.skeletons", value=True))
        engine.run(0.5)
    before = path.read_text("utf-8")
    with playing(path, tmp_path / "night.take") as engine:
        engine.run(0.4)
        assert engine.settings.picture.skeletons and not Monitor(engine).show().unsaved
        finish(engine, do.SaveShow())
    assert path.read_text("utf-8") == before


def test_a_role_that_was_added_later_does_not_change_an_avatar_at_a_replayed_jump(tmp_path):
    role = '[[role]]\nname = "Puck"\navatar = "fox"\n'
    with playing(path := write_show(tmp_path, CUES, role)) as engine:
        engine.recorder.destination = tmp_path / "night.take"
        engine.recorder.arm(0)
        for cue in ("3", "1"):
            engine.run(0.2)
            puck(engine, do.Jump(cue=cue))
        night = [slot.avatar for slot in engine.company.slots]
    write_show(tmp_path, CUES, role + '[[role]]\nname = "Bottom"\navatar = "ringmaster"\n')
    with Engine(tmp_path / "night.take", Setup(show=load_show(path))) as engine:
        worn = [[slot.avatar for slot in engine.company.slots] for _ in engine.play()]
    assert {one[1] for one in worn} == {night[1]} != {"ringmaster"}
    assert [name for name, _ in groupby(one[0] for one in worn)] == ["fox", "dancer", "fox"]


def test_an_old_place_is_resumed_with_its_time(path):
    with playing(path) as engine:
        puck(engine, do.Go())
        crash(engine)
    with playing(path) as engine:
        assert "as it was" not in resume(engine)
    os.utime(place_file(path), (then := datetime(2020, 3, 4, 21, 30).timestamp(), then))
    with playing(path) as engine:
        assert resume(engine).endswith("as it was on 2020-03-04 at 21:30")
