"""OpenPose's output: a folder with one JSON file for each frame."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stage.base.errors import InputError
from stage.base.text import read_json
from stage.base.wording import counted
from stage.filters.lift import skeleton
from stage.filters.lift.body import NEEDED, Figure, lift_body, on_floor
from stage.filters.lift.following import people
from stage.formats.limits import check_crowd
from stage.motion.joints import JOINT_COUNT, Tracking
from stage.motion.joints import Joint as J
from stage.motion.recording import Recording, Track
from stage.motion.runs import runs
from stage.motion.vectors import length


class Layout(NamedTuple):
    """The numbers of its points. Pairs are left, then right."""

    size: int
    eyes: list[int]
    ears: list[int]
    limbs: list[int]
    """Pairs of shoulders, elbows, wrists, hips, knees and ankles."""
    toes: list[int]
    """The left big and small toe, then the right."""


LAYOUTS = {
    "BODY_25": Layout(25, [16, 15], [18, 17], [5, 2, 6, 3, 7, 4, 12, 9, 13, 10, 14, 11], [19, 20, 22, 23]),
    "BODY_25B": Layout(25, [1, 2], [3, 4], list(range(5, 17)), [19, 20, 22, 23]),
    "COCO": Layout(18, [15, 14], [17, 16], [5, 2, 6, 3, 7, 4, 11, 8, 12, 9, 13, 10], []),
    "COCO_17": Layout(17, [1, 2], [3, 4], list(range(5, 17)), []),
}
_NOSE = 0
_LIMBS = [
    joint
    for left in (J.ShoulderLeft, J.ElbowLeft, J.WristLeft, J.HipLeft, J.KneeLeft, J.AnkleLeft)
    for joint in skeleton.pair(left)
]
_LEAST_CONFIDENCE, _SURE = 0.1, 0.3
_FEWEST_POINTS = 4
_LONGEST_GAP = 0.5
"""Seconds. Someone who is unseen for longer has left."""
_MOST_SPREAD = 100
"""Frame numbers that run further than this many times the count of files are something else."""


@dataclass(frozen=True, eq=False)
class Keypoints:
    figure: Figure
    confidence: np.ndarray
    """(n, 25), 0 where unseen."""
    layout: str
    notes: tuple[str, ...]

    def lifted(self, told: dict[J, int], height: float) -> Recording:
        """Each stay in view has a tracking id of its own."""
        positions = on_floor(lift_body(self.figure, told), height)
        states = skeleton.states_of(np.where(self.confidence >= _SURE, Tracking.Tracked, Tracking.Inferred))
        count, fps = len(positions), self.figure.fps
        present = self.confidence.max(1) > 0
        for start, end in runs(~present):
            present[start:end] = start > 0 and end < count and end - start <= _LONGEST_GAP * fps
        tracks = tuple(
            Track(
                str(number),
                np.arange(start, end),
                positions[start:end],
                np.zeros((end - start, JOINT_COUNT, 4)),
                states[start:end],
                np.zeros((end - start, 2), np.uint8),
            )
            for number, (start, end) in enumerate(runs(present), 1)
        )
        layout = f"OpenPose {self.layout}, lifted"
        return Recording(np.arange(count) / fps, tracks, layout, skeleton.FLOOR, self.notes)


def read_openpose(path: Path, fps: float, layout: str | None = None, person: int = 1) -> Keypoints:
    """The `person`-th most present of the people in a folder, or in one frame's file."""
    notes: list[str] = []
    frames = _frames(path, notes)
    check_crowd(path, max(map(len, frames)))
    everyone = people(frames, fps)
    if not everyone:
        raise InputError(f"{path}: nobody is found in any of its frames")
    if person > len(everyone):
        raise InputError(f"{path}: has no person {person}; the last is {len(everyone)}")
    sightings = everyone[person - 1].sightings
    points = np.full((len(frames), *next(iter(sightings.values())).shape), np.nan)
    points[list(sightings)] = list(sightings.values())
    if len(everyone) > 1:
        seen_in = counted(len(sightings), "frame")
        notes.append(f"followed person {person} of {len(everyone)}, who is in {seen_in}")
    layout = _layout(path, points, layout)
    joints = _joints(points, LAYOUTS[layout])
    if unseen := [J(joint).name for joint in NEEDED if np.isnan(joints[:, joint]).all()]:
        raise InputError(f"{path}: a whole body is needed, and no frame shows {', '.join(unseen)}")
    figure = Figure(fps, joints[..., :2], points[:, _NOSE, :2])
    return Keypoints(figure, np.nan_to_num(joints[..., 2]), layout, tuple(notes))


def _frames(path: Path, notes: list[str]) -> list[list[np.ndarray]]:
    files = [path] if path.is_file() else sorted(path.glob("[!.]*.[jJ][sS][oO][nN]"))
    if not files:
        raise InputError(f"{path}: holds no JSON files")
    found, faults = {}, []
    for file in files:
        try:
            found[file] = _people(file)
        except InputError as error:
            faults.append(error)
    if len(faults) > len(files) / 5:
        raise faults[0]
    if faults:
        notes.append(f"passed over {len(faults)} of the files, first {faults[0]}")
    if len({len(one) for frame in found.values() for one in frame}) > 1:
        raise InputError(f"{path}: its people do not all have the same number of points")
    numbered = {number: found[file] for number, file in _numbered(path, list(found)).items()}
    return [numbered.get(number, []) for number in range(min(numbered), max(numbered) + 1)]


def _numbered(path: Path, files: list[Path]) -> dict[int, Path]:
    numbered: dict[int, Path] = {}
    for file in files:
        number = int(["0", *re.findall(r"[0-9]+", file.stem)][-1])
        if number in numbered:
            raise InputError(
                f"{path}: {numbered[number].name} and {file.name} are both frame {number}; "
                "a folder holds one camera's take"
            )
        numbered[number] = file
    if max(numbered) - min(numbered) > _MOST_SPREAD * len(numbered):
        return dict(enumerate(file for _, file in sorted(numbered.items())))
    return numbered


def _people(file: Path) -> list[np.ndarray]:
    """Each (points, 3), with NaN for a missing point."""
    try:
        listed = read_json(file, ("people", "pose_keypoints_2d", "pose_keypoints"))["people"]
        lists = [one.get("pose_keypoints_2d", one.get("pose_keypoints")) or [] for one in listed]
        found = [np.array(numbers, float).reshape(-1, 3) for numbers in lists]
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(
            f"{file}: is not OpenPose's JSON, whose people have x, y and a confidence in pose_keypoints_2d"
        ) from error
    for points in found:
        usable = (points[:, 2] >= _LEAST_CONFIDENCE) & (np.abs(points) < 1e6).all(1) & points[:, :2].any(1)
        points[~usable] = np.nan
    return [points for points in found if _distinct(points[:, :2]) >= _FEWEST_POINTS]


def _distinct(places: np.ndarray) -> int:
    """How many different places are seen. Points that all coincide give a body no size."""
    return len({*map(tuple, places[np.isfinite(places[:, 0])].tolist())})


def _layout(path: Path, points: np.ndarray, told: str | None) -> str:
    """Of those with this many points, the one whose eyes and ears are nearest to the nose and each other."""
    count = points.shape[1]
    fitting = [name for name, layout in LAYOUTS.items() if layout.size == count and told in (None, name)]
    if not fitting:
        known = ", ".join(f"{name} has {one.size}" for name, one in LAYOUTS.items() if told in (None, name))
        raise InputError(f"{path}: has {count} points a person; {known}")

    def face_size(name: str) -> float:
        face = points[:, [_NOSE, *LAYOUTS[name].eyes, *LAYOUTS[name].ears], :2]
        gaps = length(face[:, :, None] - face[:, None])
        return float(gaps[gaps > 0].mean()) if (gaps > 0).any() else np.inf

    if len(fitting) > 1 and np.inf in map(face_size, fitting):
        raise InputError(f"{path}: shows no face to tell {' from '.join(fitting)} by; give --layout")
    return min(fitting, key=face_size)


def _joints(points: np.ndarray, layout: Layout) -> np.ndarray:
    """(n, 25, 3) x, y and confidence."""
    joints = np.full((len(points), JOINT_COUNT, 3), np.nan)
    joints[:, _LIMBS] = points[:, layout.limbs]
    joints[:, J.SpineBase] = joints[:, skeleton.pair(J.HipLeft)].mean(1)
    joints[:, J.SpineShoulder] = joints[:, skeleton.pair(J.ShoulderLeft)].mean(1)
    joints[:, J.Head] = _middle(points[:, [*layout.ears * 4, *layout.eyes, _NOSE]])
    if layout.toes:
        joints[:, J.FootLeft] = _middle(points[:, layout.toes[:2]])
        joints[:, J.FootRight] = _middle(points[:, layout.toes[2:]])
    return joints


def _middle(points: np.ndarray) -> np.ndarray:
    """(n, 3) the mean of those of (n, some, 3) that are seen."""
    counts = (~np.isnan(points)).sum(1)
    return np.nansum(points, axis=1) / np.where(counts, counts, np.nan)
