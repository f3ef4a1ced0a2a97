"""The list that drops from a button."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import dearpygui.dearpygui as dpg

from stage.panel.kit.box import Box, Point
from stage.panel.kit.canvas import Action, Canvas
from stage.panel.kit.palette import QUIET, Type
from stage.panel.kit.theme import PADDING

LINE = 32
MARGIN = 6
KEYS = frozenset({"up", "down", "enter", "escape"})
"""While a menu is open they are its own, and move no playhead behind it."""
_MOST_LINES = 12


class Choice(NamedTuple):
    text: str
    action: Action
    current: bool = False


def menu_box(anchor: Box, lines: int, width: float, window: Box) -> Box:
    """Under the anchor if there is room, or else over it, and always inside the window."""
    height = min(lines, _MOST_LINES) * LINE + 2 * MARGIN
    top = anchor.bottom + 2 if anchor.bottom + 2 + height <= window.bottom else anchor.y - 2 - height
    return Box(max(0, min(anchor.x, window.right - width - MARGIN)), max(0, top), width, height)


class Menu:
    """A window's one menu. Its choices are fixed when it opens, so no update can disturb it.

    A click elsewhere closes it and still reaches a button: Blackout never needs a second one.
    """

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._tag: int | None = None
        self._box = self._anchor = Box(0, 0, 0, 0)
        self._lines: list[tuple[int, Choice]] = []
        self._lit: int | None = None

    @property
    def is_open(self) -> bool:
        return self._tag is not None

    def covers(self, point: Point) -> bool:
        return self.is_open and self._box.holds(point)

    def drop(self, anchor: Box, choices: Sequence[Choice], heading: str = "") -> None:
        """Open it, or close it if it is open at this anchor."""
        if self.is_open and anchor == self._anchor:
            self.close()
            return
        texts = [heading, *(choice.text for choice in choices)]
        widest = max(self._canvas.theme.measure(text, Type.BODY)[0] for text in texts)
        self.open(anchor, choices, heading, max(anchor.width, min(widest + 4 * PADDING, 420)))

    def open(self, anchor: Box, choices: Sequence[Choice], heading: str, width: float) -> None:
        self.close()
        theme = self._canvas.theme
        size = dpg.get_viewport_client_width() / theme.scale, dpg.get_viewport_client_height() / theme.scale
        self._anchor, self._box = (
            anchor,
            menu_box(anchor, len(choices) + bool(heading), width, Box(0, 0, *size)),
        )
        fixed = dict.fromkeys(("no_title_bar", "no_move", "no_resize", "no_saved_settings"), True)
        self._tag = dpg.add_window(**self._canvas.place(self._box), min_size=(1, 1), **fixed)
        room = width - 3 * PADDING
        if heading:
            text = theme.fit(heading, Type.BODY, room)
            dpg.add_text(text, color=QUIET, pos=theme.pixels(PADDING, MARGIN + 5), parent=self._tag)
        self._lit = next((index for index, choice in enumerate(choices) if choice.current), None)
        for line, choice in enumerate(choices, bool(heading)):
            tag = dpg.add_selectable(
                label=theme.fit(choice.text, Type.BODY, room).replace("##", "# #"),
                default_value=choice.current,
                pos=theme.pixels(PADDING, MARGIN + 2 + line * LINE),
                height=theme.pixels(LINE - 4)[0],
                callback=self._canvas.later(partial(self._choose, choice)),
                parent=self._tag,
            )
            self._lines.append((tag, choice))

    def follow(self, keys: set[str]) -> None:
        """Act on those of KEYS that have gone down."""
        if "escape" in keys:
            self.close()
        elif "enter" in keys and self._lit is not None:
            self._choose(self._lines[self._lit][1])
        elif self._lines and (step := ("down" in keys) - ("up" in keys)):
            self._light(min(step, 0) if self._lit is None else self._lit + step)

    def pressed_at(self, point: Point) -> None:
        if not (self._box.holds(point) or self._anchor.holds(point)):
            self.close()

    def close(self) -> None:
        if self._tag is not None:
            dpg.delete_item(self._tag)
        self._tag, self._lines, self._canvas.changed = None, [], True

    def _light(self, index: int) -> None:
        self._lit = index % len(self._lines)
        for other, (tag, _) in enumerate(self._lines):
            dpg.set_value(tag, other == self._lit)
        above = max(self._lit - _MOST_LINES // 2, 0)
        dpg.set_y_scroll(self._tag, self._canvas.theme.pixels(above * LINE)[0])
        self._canvas.changed = True

    def _choose(self, choice: Choice) -> None:
        self.close()
        choice.action()
