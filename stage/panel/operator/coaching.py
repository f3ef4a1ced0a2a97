"""The rest of the rehearsal pane: the performer over the colour image, the live rules, and the scores."""

import io

import numpy as np

from stage.coach.bones import FINGERS
from stage.coach.scores import grade
from stage.motion.joints import BONES, OPPOSITE, Joint
from stage.panel.kit.controls import Label
from stage.panel.kit.image import Image
from stage.panel.kit.layer import Layer
from stage.panel.kit.palette import AMBER, BLUE, FAINT, GREEN, GROUND, QUIET, RED, RULE, TEXT, Colour, Type
from stage.panel.kit.words import sentence
from stage.panel.operator.desk import Desk
from stage.panel.operator.rehearsal import Places
from stage.show.rehearsal.prompts import dynamic_words, notes_within
from stage.show.status import GlimpseStatus, RehearsalStatus, Status

_SHOWN_HEIGHT = 2.4
"""Metres, where there is no colour image."""
_SCORE_LINES, _NOTE_LINES, _MOST_ATTEMPTS = 7, 4, 20


class Looking:
    """Left is the audience's left, as in the picture."""

    def __init__(self, desk: Desk) -> None:
        canvas, at = desk.canvas, Places(desk.layout.pane)
        self._box = at.view
        self._image = Image(canvas, at.view)
        canvas.rectangle(at.view, outline=RULE)
        self._layer = Layer(canvas)
        *rules, broken = at.rules.rows(22, 22, 22, None, gap=2)
        self._rules = [Label(canvas, box) for box in rules]
        self._broken = Label(canvas, broken, kind=Type.SMALL, colour=RED, wrap=True)
        self._decoded: tuple[tuple[bytes, bool], np.ndarray] | None = None

    def show(self, status: Status) -> None:
        now, mirror = status.rehearsal, status.settings.sensor.mirror
        body = next((body for body in status.bodies if body.slot == now.choices.slot), None)
        self._image.show(self._pixels(status.glimpse, mirror) if status.glimpse else None)
        points = None
        if body and status.glimpse:
            points = self._in_image(status.glimpse, body.id, mirror)
        elif body:
            joints = np.array(body.joints)[OPPOSITE if mirror else slice(None), :2]
            joints -= joints[Joint.SpineBase, 0], _SHOWN_HEIGHT / 2 - 0.1
            points = self._box.centre + joints * (1, -1) * self._box.height / _SHOWN_HEIGHT
        self._draw(points, now.outside)
        self._broken.show(", ".join(now.broken))
        for rule, (label, words) in enumerate(zip(self._rules, dynamic_words(now) or [""] * 3, strict=True)):
            colour = TEXT
            if now.wanted and now.dynamics:
                colour = GREEN if now.wanted[rule] == now.dynamics[rule] else AMBER
            label.show(sentence(words), colour)

    def _pixels(self, glimpse: GlimpseStatus, mirror: bool) -> np.ndarray:
        from PIL import Image as Pillow
        from PIL import ImageOps

        if not self._decoded or self._decoded[0] != (glimpse.jpeg, mirror):
            image = Pillow.open(io.BytesIO(glimpse.jpeg)).convert("RGB")
            image = ImageOps.pad(image, self._image.size, Pillow.Resampling.BILINEAR, GROUND)
            self._decoded = (glimpse.jpeg, mirror), np.asarray(ImageOps.mirror(image) if mirror else image)
        return self._decoded[1]

    def _in_image(self, glimpse: GlimpseStatus, body: str, mirror: bool) -> np.ndarray | None:
        if body not in glimpse.joints:
            return None
        size = np.array(glimpse.size)
        zoom = min(self._box.width / size[0], self._box.height / size[1])
        pixels = np.array(glimpse.joints[body], float) - size / 2
        return self._box.centre + pixels * (-zoom if mirror else zoom, zoom)

    def _draw(self, points: np.ndarray | None, outside: list[int]) -> None:
        if (
            self._layer.renew(None if points is None else points.round().tobytes(), outside)
            and points is not None
        ):
            for start, end in BONES.tolist():
                ends = points[[start, end]]
                if (end in outside or end not in FINGERS) and all(map(self._box.holds, ends.tolist())):
                    self._layer.path(ends, *((RED, 4) if end in outside else (GREEN, 2)))


class Results:
    def __init__(self, desk: Desk) -> None:
        canvas, at = desk.canvas, Places(desk.layout.pane)
        score, detail, chart = at.progress.rows(34, 20, None, gap=2)
        self._score = Label(canvas, score, kind=Type.LARGE)
        self._detail = Label(canvas, detail, kind=Type.SMALL, colour=QUIET)
        self._chart, self._layer = chart.inset(4, 4), Layer(canvas)
        lines = [line.columns(None, 34, gap=4) for line in at.scores.rows(*[None] * _SCORE_LINES)]
        self._lines = [
            (Label(canvas, name, kind=Type.SMALL), Label(canvas, value, kind=Type.SMALL, align=1))
            for name, value in lines
        ]
        self._notes = [Label(canvas, box, kind=Type.SMALL) for box in at.notes.rows(*[None] * _NOTE_LINES)]

    def show(self, status: Status) -> None:
        now, result = status.rehearsal, status.rehearsal.result
        self._score.show(
            *((f"{now.scores[-1]:.1f} out of 10", _grade(now.scores[-1])) if result else ("", TEXT))
        )
        self._detail.show(f"Attempt {len(now.scores)}, best {max(now.scores):.1f}" if result else "")
        scores = sorted(result.principles.items(), key=lambda pair: pair[1]) if result else []
        scores = [*scores[: _SCORE_LINES - 1], *([("Timing", result.timing)] if result else [])]
        for index, (name, value) in enumerate(self._lines):
            words, score = scores[index] if index < len(scores) else ("", 0)
            name.show(words)
            value.show(f"{score:.1f}" if words else "", _grade(score))
        notes = (notes_within(result, _NOTE_LINES) or ["nothing to correct"]) if result else []
        for index, label in enumerate(self._notes):
            label.show(sentence(notes[index]) if index < len(notes) else "")
        self._plot(now)

    def _plot(self, now: RehearsalStatus) -> None:
        scores, box = now.scores[-_MOST_ATTEMPTS:], self._chart
        if not (self._layer.renew(scores) and scores):
            return
        for share in (0, 0.5, 1):
            y = box.y + share * box.height
            self._layer.line((box.x, y), (box.right, y), FAINT if share == 1 else RULE)
        across = box.x + np.arange(len(scores)) * box.width / max(len(scores) - 1, 5)
        points = np.column_stack([across, box.bottom - np.array(scores) * box.height / 10])
        if len(scores) > 1:
            self._layer.path(points, BLUE, 2)
        for point, score in zip(points.tolist(), scores, strict=True):
            self._layer.disc(point, 3.5, _grade(score))


def _grade(score: float) -> Colour:
    return (RED, AMBER, GREEN)[grade(score)]
