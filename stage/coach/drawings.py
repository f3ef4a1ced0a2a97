"""The report's pictures, as SVG."""

import numpy as np

from stage.coach.bones import FINGERS, turned
from stage.coach.comparison import Comparison
from stage.coach.notes import Note
from stage.coach.series import RATE, sampled, shrunk, steadied
from stage.motion.joints import BONES
from stage.motion.joints import Joint as J
from stage.motion.runs import runs
from stage.motion.vectors import length

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 900, 44, 12, 8, 24
_MOST_POINTS = 450
_CELL = 220


def plot(
    times: np.ndarray, values: np.ndarray, ticks: list[float], unit: str, cuts: list[float], label: str
) -> str:
    """A filled line over time, between the first tick and the last, broken at NaN. `label` is escaped."""
    height, factor = 110, len(times) // _MOST_POINTS + 1
    span = times[0], max(times[-1], times[0] + 0.1)

    def x(seconds: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.interp(seconds, span, (_LEFT, _WIDTH - _RIGHT)))

    def y(value: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.interp(value, (ticks[0], ticks[-1]), (height - _BOTTOM, _TOP)))

    parts = [
        f'<path class="grid" d="M{_LEFT} {y(tick):.1f}H{_WIDTH - _RIGHT}"/>'
        f'<text x="{_LEFT - 6}" y="{y(tick) + 4:.1f}" text-anchor="end">{tick:g}{unit}</text>'
        for tick in ticks
    ]
    step = round_up((span[1] - span[0]) / 10)
    parts += [
        f'<text x="{x(tick):.1f}" y="{height - 6}" text-anchor="middle">{tick:g} s</text>'
        for tick in np.arange(np.ceil(span[0] / step), span[1] / step - 0.1) * step + 0.0
    ]
    parts += [f'<path class="cut" d="M{x(cut):.1f} {_TOP}V{height - _BOTTOM}"/>' for cut in cuts]
    across, up = x(shrunk(times, factor)), y(shrunk(values, factor))
    for start, stop in runs(np.isfinite(up)):
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(across[start:stop], up[start:stop], strict=True))
        left, right = (f"{across[end]:.1f},{y(0):.1f}" for end in (start, stop - 1))
        parts.append(f'<polygon class="area" points="{left} {points} {right}"/>')
        parts.append(f'<polyline class="line" points="{points}"/>')
    return f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{label}">{"".join(parts)}</svg>'


def round_up(value: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** np.floor(np.log10(value))
    return float(next(step * power for step in (1, 2, 5, 10) if step * power >= value))


def moment(comparison: Comparison, note: Note) -> str:
    """The attempt beside the lead reference at a note's worst moment, from the front and from the side."""
    lead, frame = comparison.reference.lead, note.worst
    around = np.array([-2, -1, 0, 1, 2])
    place = comparison.own.places[frame]
    facing = comparison.attempt.shape_at(place + around)[1][2] - comparison.own.turn[frame]
    bodies = (
        ("you", turned(steadied(sampled(comparison.attempt.joints, place + around))[2], -facing)),
        ("reference", turned(steadied(sampled(lead.joints, frame + around))[2], -lead.shape[1][frame])),
    )
    figures = [(who, joints / _height(joints)) for who, joints in bodies]
    wide, tall, deep = np.max([np.ptp(joints, axis=0) for _, joints in figures], 0) + 1e-6
    scale = min(160, (_CELL - 20) / max(wide, deep))
    ground, parts = round(tall * scale) + 16, []
    for view, (axis, words) in enumerate(((0, "front"), (2, "side"))):
        for column, (who, joints) in enumerate(figures):
            middle = (2 * view + column + 0.5) * _CELL
            x = middle + (joints[:, axis] - (joints[:, axis].min() + joints[:, axis].max()) / 2) * scale
            parts.append(_figure(x, ground - (joints[:, 1] - joints[:, 1].min()) * scale, who, note.drawn))
            parts.append(f'<text x="{middle}" y="{ground + 18}" text-anchor="middle">{who}, {words}</text>')
    label = f"At {comparison.times[frame]:.1f} s, beside the reference at {lead.start + frame / RATE:.1f} s"
    size = f"{4 * _CELL} {ground + 24}"
    return f'<svg viewBox="0 0 {size}" role="img"><title>{label}</title>{"".join(parts)}</svg>'


def _height(joints: np.ndarray) -> float:
    line = joints[[J.Head, J.SpineShoulder, J.SpineBase, J.HipLeft, J.KneeLeft, J.AnkleLeft]]
    return float(length(np.diff(line, axis=0)).sum()) + 1e-6


def _figure(x: np.ndarray, y: np.ndarray, who: str, marked: set[int]) -> str:
    bones = sorted((pair for pair in BONES.tolist() if pair[1] not in FINGERS), key=lambda b: b[1] in marked)
    lines = "".join(
        f'<path class="{"marked" if end in marked else "bone"}" '
        f'd="M{x[start]:.1f} {y[start]:.1f}L{x[end]:.1f} {y[end]:.1f}"/>'
        for start, end in bones
    )
    return f'<g class="{who}">{lines}<circle cx="{x[J.Head]:.1f}" cy="{y[J.Head]:.1f}" r="8"/></g>'
