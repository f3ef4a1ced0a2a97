"""From bytes to commands."""

import contextlib
import struct
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stage.remote import addresses, midi, packets
from stage.remote.requests import Dropped, Names, pick
from stage.show import commands as c
from tests.support.remote import message

NAMES = Names(
    cues=["1", "12.5", "Storm"],
    notes=[None, 60, None],
    roles=["Puck", "Fairy Queen"],
    avatars=["fox", "dancer"],
    bodies=["72057594037930001"],
    settings=["area.depth", "smoothing.one_euro.beta"],
)
BUNDLE = b"#bundle\0" + bytes(7) + b"\1"
OSC = [
    (["/go"], c.Go()),
    (["/go", 1.0], c.Go()),
    (["/workspace/3F2A-11/go"], c.Go()),
    (["/go", "1"], c.GoCue(cue="1")),
    (["/go/storm"], c.GoCue(cue="Storm")),
    (["/cue/12.5/start", True], c.Start(cue="12.5")),
    (["/cue/1/stop"], c.Stop(cue="1")),
    (["/cue/1/panic"], c.Stop(cue="1")),
    (["/playhead/12.50"], c.Standby(cue="12.5")),
    (["/playhead", 1.0], c.Standby(cue="1")),
    (["/playhead/next"], c.MovePlayhead(forward=True)),
    (["/playhead/previous/"], c.MovePlayhead(forward=False)),
    (["/jump/Storm"], c.Jump(cue="Storm")),
    (["/reset"], c.Jump()),
    (["/panic"], c.Panic()),
    (["/panicInTime", 0], c.Panic(seconds=0)),
    (["/stop"], c.Stop()),
    (["/pause"], c.Pause(on=True)),
    (["/resume"], c.Pause(on=False)),
    (["/arm", "off"], c.Arm(on=False)),
    (["/blackout", 1.0], c.Blackout(on=True)),
    (["/blackout", 0.0], c.Blackout(on=False)),
    (["/record", 1, 3], c.Record(on=True, countdown=3)),
    (["/slot/fairy_queen/avatar", "Fox"], c.SetAvatar(slot=2, avatar="fox")),
    (["/slot/6/model", False], c.ShowModel(slot=6, on=False)),
    (["/slot/Puck/skeleton"], c.ShowSkeleton(slot=1, on=True)),
    (["/slot/3/swap", "Fairy Queen"], c.Swap(slot=3, other=2)),
    (["/slot/puck/swap", 4.0], c.Swap(slot=1, other=4)),
    (["/slot/2/pin", 72057594037930001], c.Pin(slot=2, body="72057594037930001")),
    (["/slot/2/unpin"], c.Unpin(slot=2)),
    (["/body/72057594037930001/ignore", 1], c.Ignore(body="72057594037930001", on=True)),
    (["/set/smoothing.one_euro.beta", 0.1], c.Set(key="smoothing.one_euro.beta", value=0.1)),
    (["/set/area.depth", 1, 4.5], c.Set(key="area.depth", value=[1, 4.5])),
    (["/attempt", 1.0], c.Attempt(on=True)),
    (["/rehearse/speed", 0.5], c.Rehearse(speed=0.5)),
    (["/rehearse/slot", "puck"], c.Rehearse(slot=1)),
    (["/save"], c.SaveShow()),
    (["/reload"], c.ReloadShow()),
    (["/go", 0.0], None),
    (["/panic", 0], None),
    (["/cue/1/start", False], None),
]


def heard(packet):
    return [addresses.command_for(packets.address_of(one), one, NAMES) for one in packets.messages(packet)]


def bundle(*parts):
    return BUNDLE + b"".join(struct.pack(">i", len(part)) + part for part in parts)


@pytest.mark.parametrize(("sent", "command"), OSC, ids=lambda value: str(value)[:30])
def test_an_address_makes_its_command(sent, command):
    assert heard(message(*sent)) == [command]


def test_every_command_has_an_address_but_those_that_carry_a_path_or_a_state():
    assert set(get_args(c.Command)) - {type(command) for _, command in OSC} == {c.AddAvatar, c.Restore}


def test_bundles_are_opened_in_order():
    packet = bundle(message("/playhead/1"), bundle(message("/go")), message("/pause"))
    assert heard(packet) == [c.Standby(cue="1"), c.Go(), c.Pause(on=True)]


@pytest.mark.parametrize(
    ("packet", "fault"),
    [
        (b"", "malformed"),
        (b"/go", "malformed"),
        (b"/go\0,i\0\0", "malformed"),
        (b"/go\0,s\0\0\xff\xfe\0\0", "malformed"),
        (BUNDLE + struct.pack(">i", -4), "malformed"),
        (bundle(message("/go"))[:-2], "malformed"),
        (message("/go", b"blob"), "malformed"),
        (message("/blackout", float("nan")), "malformed"),
        (message("/blackout", "perhaps"), "malformed"),
        (message("/panicInTime", -1), "malformed"),
        (message("/panicInTime"), "malformed"),
        (message("/go", "x" * 5000), "oversized"),
        (message("/slot/1/avatar", "models/other.glb"), "unknown"),
        (message("/slot/7/model"), "unknown"),
        (message("/cue/9/start"), "unknown"),
        (message("/cue/*/start"), "unknown"),
        (message("/body/5/ignore"), "unknown"),
        (message("/set/nothing", 1), "unknown"),
        (message("/rehearse/references", "other.take"), "unknown"),
        (message("/add_avatar", "other.glb"), "unknown"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_packet_is_dropped_for_its_fault(packet, fault):
    with pytest.raises(Dropped) as dropped:
        heard(packet)
    assert dropped.value.fault == fault and len(dropped.value.cause) < 200


@settings(max_examples=400, deadline=None)
@given(st.sampled_from(OSC), st.integers(0, 40), st.binary(max_size=12), st.booleans())
def test_a_damaged_packet_gives_commands_or_is_dropped(case, at, damage, bundled):
    packet = bundle(message(*case[0])) if bundled else message(*case[0])
    with contextlib.suppress(Dropped):
        for command in heard(packet[:at] + damage + packet[at + len(damage) :]):
            assert command is None or c.parse_command(command.model_dump()) == command


@pytest.mark.parametrize(
    ("written", "command"),
    [
        ("F0 7F 7F 02 7F 01 F7", c.Go()),
        ("F0 7F 7F 02 7F 01 31 32 2E 35 00 31 F7", c.GoCue(cue="12.5")),
        ("F0 7F 03 02 01 01 30 31 2E 30 30 F7", c.GoCue(cue="1")),
        ("F0 7F 03 02 01 04 00 00 05 00 00 31 F7", c.GoCue(cue="1")),
        ("F0 7F 03 02 30 02 F7", c.Pause(on=True)),
        ("F0 7F 03 02 30 02 31 F7", c.Stop(cue="1")),
        ("F0 7F 03 02 30 03 F7", c.Pause(on=False)),
        ("F0 7F 03 02 30 05 31 F7", c.Standby(cue="1")),
        ("F0 7F 03 02 30 08 F7", c.Panic()),
        ("F0 7F 03 02 30 0A F7", c.Jump()),
        ("F0 7F 03 02 30 11 F7", c.MovePlayhead(forward=True)),
        ("9A 3C 40", c.Start(cue="12.5")),
        ("90 3C 00", None),
        ("80 3C 40", None),
        ("90 3D 40", None),
        ("F8", None),
        ("F0 7F 7F 01 01 00 00 00 00 F7", None),
    ],
)
def test_midi_bytes_make_their_command(written, command):
    assert midi.command_for(bytes.fromhex(written), 3, NAMES) == command


@pytest.mark.parametrize(
    ("written", "fault"),
    [
        ("F0 7F 04 02 7F 01 F7", "unknown"),
        ("F0 7F 7F 02 7F 01 39 F7", "unknown"),
        ("F0 7F 7F 02 7F 07 01 F7", "unknown"),
        ("F0 7F 7F 02 7F 01 31", "malformed"),
        ("F0 7F 7F 02 7F 01 B1 F7", "malformed"),
        ("F0 7F 7F 02 7F 04 00 F7", "malformed"),
        ("F0 7F 7F 02 7F 01" + " 31" * 200 + " F7", "oversized"),
    ],
    ids=lambda value: value[:26],
)
def test_bad_show_control_is_dropped_for_its_fault(written, fault):
    with pytest.raises(Dropped) as dropped:
        midi.command_for(bytes.fromhex(written), 3, NAMES)
    assert dropped.value.fault == fault


def test_accents_count_only_where_they_tell_names_apart():
    roles = ["Prospéro", "Renée", "Renee"]
    assert [pick("role", name, roles) for name in ("prospero", "RENÉE", "renee")] == roles
