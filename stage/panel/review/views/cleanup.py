"""The clean-up page: the steps, before and after, and the plots."""

import math
from dataclasses import replace
from functools import partial

from stage.base.wording import counted
from stage.filters.clean.history import History
from stage.panel.kit.box import Point
from stage.panel.kit.controls import Button, Label, Switch
from stage.panel.kit.menu import Choice
from stage.panel.kit.palette import AMBER, BLUE, FAINT, GREEN, QUIET, RED, TEXT, Look, Type
from stage.panel.kit.words import clock
from stage.panel.review.bench import Bench, changes
from stage.panel.review.ledger import lane_name
from stage.panel.review.views.desk import Desk, look
from stage.panel.review.views.scenes import Plot, Scene

_NAMES = {
    "duplicates": "Merge duplicates",
    "swaps": "Undo swaps",
    "spikes": "Remove spikes",
    "gaps": "Fill gaps",
    "lowpass": "Low-pass",
    "bones": "Constant bones",
}
_RADIANS_A_POINT, _NOTCH, _DRAG = 0.012, 1.25, 4


class CleanupPage:
    def __init__(self, desk: Desk, bench: Bench) -> None:
        canvas, layout = desk.canvas, desk.layout
        self._desk, self._bench = desk, bench
        self._subject = Button(canvas, layout.subject, "", self._offer_subjects, drops=True)
        tip = "The point that is plotted. A click in either picture chooses one too."
        self._point = Button(canvas, layout.point, "", self._offer_points, tip, drops=True)
        self._sticks = Button(canvas, layout.sticks, "", self._toggle_sticks)
        self._stretch = Label(canvas, layout.stretch.inset(8, 0), kind=Type.SMALL)
        tip = "Write the result of all the steps that are on, beside the recording."
        self._save = Button(canvas, layout.save, "", self._offer_formats, tip, drops=True)
        self._steps = {
            step: (
                Switch(canvas, row.switch, partial(bench.switch, step)),
                Label(canvas, row.name),
                Button(
                    canvas, row.view, "", partial(bench.view, step), "Show the result as far as this step."
                ),
                Label(canvas, row.changes, kind=Type.SMALL, colour=QUIET),
            )
            for step, row in zip(bench.steps, layout.steps, strict=True)
        }
        self._scenes = Scene(canvas, layout.before, bench, RED), Scene(canvas, layout.after, bench, BLUE)
        self._plots = [Plot(canvas, box, axis) for axis, box in enumerate(layout.plots)]
        self._described: History | None = None
        self._changes: dict[str, str] = {}
        self._pressed: Point | None = None
        self._dragged: Point = (0, 0)

    def show(self) -> None:
        bench, session = self._bench, self._desk.session
        if not self._desk.pointer.down:
            bench.tend()
        subject = bench.subject
        first, last = (subject.times[0], subject.times[-1]) if subject else (0, 0)
        first, last = max(first, session.span.start), min(last, session.span.end)
        self._follow_pointer(first, last)
        self._show_choices(subject)
        self._show_steps(subject)
        after = f"After: {_NAMES[bench.viewed]}" if bench.viewed else "After"
        self._scenes[0].show("Before", subject, subject.original if subject else None)
        self._scenes[1].show(after, subject, bench.shown(subject) if subject else None)
        for plot in self._plots:
            plot.show(bench, subject if len(bench.points) else None, first, last, session.playhead.time)

    def _show_choices(self, subject: History | None) -> None:
        bench, saving = self._bench, self._bench.saving
        name = "Markers" if bench.markers else lane_name(self._desk.session.lane)
        self._subject.show(name, look(bench.result and not bench.markers))
        pointed = subject and len(bench.points)
        self._point.show(subject.labels[bench.point] if subject and pointed else "", look(pointed))
        self._sticks.show("Stick figure", Look.ON if bench.show_sticks else Look.OFF)
        self._save.show(
            "Save the result", look(bench.result and not (bench.busy or (saving and saving.running)))
        )
        if bench.approach:
            self._stretch.show(f"Following the performers up to here… {bench.approach:.0%}", AMBER)
        elif bench.busy or (saving and saving.running):
            self._stretch.show("Cleaning…" if bench.busy else "Saving…", AMBER)
        elif fault := bench.fault or (saving and saving.fault):
            self._stretch.show(fault, RED)
        elif saving:
            self._stretch.show(f"Saved as {saving.result}", GREEN)
        else:
            self._stretch.show(self._account(subject), QUIET)

    def _account(self, subject: History | None) -> str:
        result, times = self._bench.result, self._desk.session.playhead.times
        if result is None:
            return ""
        frames = result.order.frames
        part = f"Cleaned from {clock(times[frames[0]], 1)} to {clock(times[frames[-1]], 1)}"
        words = ["Cleaned whole" if len(frames) == len(times) else part]
        if subject is None:
            words.append("this lane has no performer there")
        elif left := int(subject.unmended[:, self._bench.points].sum()):
            words.append(f"{counted(left, 'sample is', 'samples are')} still lost or faulty")
        return "; ".join([*words, *result.cleaning.notes])

    def _show_steps(self, subject: History | None) -> None:
        bench = self._bench
        if subject is not self._described:
            self._described = subject
            self._changes = {step: changes(subject, step) for step in bench.steps} if subject else {}
        for step, (switch, name, view, account) in self._steps.items():
            on = step not in bench.off
            switch.show(on)
            name.show(_NAMES[step], TEXT if on else FAINT)
            view.show("Show", Look.ON if step == bench.viewed else Look.OFF if on else Look.DISABLED)
            account.show(self._changes.get(step, "") if on and not bench.busy else "")

    def _follow_pointer(self, start: float, end: float) -> None:
        """The plots run from `start` to `end`, in the recording's seconds."""
        pointer, bench, session = self._desk.pointer, self._bench, self._desk.session
        x, y = pointer.at
        plots = self._plots[0].box
        moment = start + (end - start) * (plots.nearest(x, y)[0] - plots.x) / plots.width
        if pointer.wheel and self._scene_at(pointer.at):
            bench.orbit = bench.orbit.zoomed(_NOTCH**pointer.wheel)
        elif pointer.wheel and self._in_plots(pointer.at) and end > start:
            plotted = replace(session.span, start=start, length=end - start)
            session.span = (plotted if pointer.wheel > 0 else session.span).zoomed(
                _NOTCH**pointer.wheel, moment
            )
        if pointer.pressed:
            self._pressed = self._dragged = pointer.at
        if self._pressed is None:
            return
        if scene := self._scene_at(self._pressed):
            across, down = x - self._dragged[0], y - self._dragged[1]
            bench.orbit = bench.orbit.moved(across * _RADIANS_A_POINT, down * _RADIANS_A_POINT)
            point = scene.point_at(pointer.at)
            if not pointer.down and math.dist(pointer.at, self._pressed) < _DRAG and point is not None:
                bench.point = point
        elif self._in_plots(self._pressed) and end > start:
            session.playhead.seek(session.playhead.frame_at(moment))
        self._dragged, self._pressed = pointer.at, self._pressed if pointer.down else None

    def _scene_at(self, place: Point) -> Scene | None:
        return next((scene for scene in self._scenes if scene.box.holds(place)), None)

    def _in_plots(self, place: Point) -> bool:
        return any(plot.box.holds(place) for plot in self._plots)

    def _toggle_sticks(self) -> None:
        self._bench.show_sticks = not self._bench.show_sticks

    def _offer_subjects(self) -> None:
        session, result = self._desk.session, self._bench.result
        lanes = sorted({one.slot - 1 for one in result.cleaning.cast}) if result else []
        choices = [
            Choice(lane_name(lane), partial(setattr, session, "lane", lane), lane == session.lane)
            for lane in lanes
        ]
        self._desk.menu.drop(self._desk.layout.subject, choices)

    def _offer_points(self) -> None:
        bench = self._bench
        if subject := bench.subject:
            choices = [
                Choice(subject.labels[point], partial(setattr, bench, "point", point), point == bench.point)
                for point in bench.points.tolist()
            ]
            self._desk.menu.drop(self._desk.layout.point, choices)

    def _offer_formats(self) -> None:
        bench = self._bench
        suffixes = bench.result.cleaning.suffixes if bench.result else ()
        self._desk.menu.drop(
            self._desk.layout.save, [Choice(f"As {one}", partial(bench.save, one)) for one in suffixes]
        )
