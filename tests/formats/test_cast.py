from dataclasses import replace

import numpy as np
import pytest

from stage.formats.cast import together
from stage.motion import rotations
from stage.motion.joints import Joint
from stage.motion.recording import Recording, Track
from stage.motion.vectors import X

LEVEL = np.array([0.0, 1, 0, 1])


def walker(fps, seconds, x=0.0, frames=None, sensed=True):
    """Every joint goes upstage at 1 m/s."""
    times = np.arange(round(fps * seconds) + 1) / fps
    frames = np.arange(len(times)) if frames is None else np.array(frames)
    positions = np.tile((np.outer(times[frames], [0, 0, 1]) + np.array([x, 0, 2]))[:, None], (1, 25, 1))
    turns = np.tile(rotations.IDENTITY, (len(frames), 25, 1))
    turns[:, Joint.Head if sensed else Joint.HandTipLeft] = 0
    states, hands = np.full((len(frames), 25), 2, np.uint8), np.zeros((len(frames), 2), np.uint8)
    return Recording(times, (Track("1", frames, positions, turns, states, hands),), "made")


def test_rates_and_lengths_meet_on_the_finest_clock():
    cast = together(
        [walker(30, 2, sensed=False), walker(100, 1, x=2)], ["a/slow.csv", "fast.bvh"], [LEVEL] * 2
    )
    assert cast.times == pytest.approx(np.arange(201) / 100)
    slow, fast = cast.tracks
    assert (slow.id, len(slow.frames), fast.id, len(fast.frames)) == ("slow/1", 201, "fast/1", 101)
    assert slow.positions[:, 0] == pytest.approx(np.outer(cast.times, [0, 0, 1]) + np.array([0, 0, 2]))
    assert not fast.rotations[:, 3].any() and cast.notes == ()


def test_a_sensors_frames_are_repeated_from_their_own_time_on():
    slow = together([walker(30, 1), walker(120, 1, x=2)], "ab", [LEVEL] * 2).tracks[0]
    assert slow.positions[:, 0, 2] == pytest.approx(2 + np.arange(121) // 4 / 30)


def test_an_absence_stays_one():
    cast = together([walker(10, 0.6, frames=[1, 2, 5]), walker(20, 1, x=2)], "ab", [LEVEL] * 2)
    assert cast.tracks[1].frames.tolist() == [2, 3, 4, 10]


def test_a_tilted_sensors_floor_becomes_the_common_one():
    plain, tilt = walker(30, 1), rotations.about(X, 0.3)
    track = plain.tracks[0]
    positions = rotations.rotate(tilt, track.positions - [0, 0.5, 0])
    tilted = replace(track, positions=positions, rotations=rotations.multiply(tilt, track.rotations))
    floor = np.append(rotations.rotate(tilt, LEVEL[:3]), 1.5)
    cast = together([replace(plain, tracks=(tilted,))], ["a"], [floor])
    assert cast.floor.tolist() == LEVEL.tolist()
    assert cast.tracks[0].positions == pytest.approx(track.positions)
    assert cast.tracks[0].rotations == pytest.approx(track.rotations)


def test_one_file_three_times_stands_side_by_side_from_the_audiences_left():
    cast = together([walker(30, 1)] * 3, ["a.bvh"] * 3, [LEVEL] * 3)
    assert [track.id for track in cast.tracks] == ["a/1", "a-2/1", "a-3/1"]
    assert [-track.positions[0, 0, 0] for track in cast.tracks] == pytest.approx([-0.95, 0, 0.95], abs=0.06)


def test_nobody_who_is_set_aside_stands_behind_another():
    nearing = walker(30, 2)
    nearing.tracks[0].positions[..., 2] += 2 - nearing.times[:, None]
    nearing.tracks[0].positions[..., 0] -= 2 - nearing.times[:, None]
    first, second = together([nearing, walker(30, 2)], "ab", [LEVEL] * 2).tracks
    assert (first.positions[:, 0, 0] - second.positions[:, 0, 0] > 0.89).all()


def test_once_any_two_meet_all_keep_the_order_given():
    crossing = walker(30, 2)
    crossing.tracks[0].positions[..., 0] -= 2 * crossing.times[:, None]
    cast = together([crossing, walker(30, 2), walker(30, 1, x=3), walker(30, 2, x=-1)], "abcd", [LEVEL] * 4)
    for frame in range(len(cast)):
        assert (np.diff(cast.frame(frame).positions[:, 0, 0]) < -0.89).all()


def test_of_two_sensors_the_longer_recording_keeps_its_clock():
    long, short = walker(30, 3), walker(30.3, 1, x=2)
    assert together([short, long], "ab", [LEVEL] * 2).times == pytest.approx(long.times)
