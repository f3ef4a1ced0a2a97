"""A window that follows its size, reads keys and the pointer, and is drawn no more often than it must be."""

import contextlib
import math
import time
from queue import Empty

import dearpygui.dearpygui as dpg

from stage.panel.kit import desktop
from stage.panel.kit.box import Box, Point
from stage.panel.kit.canvas import Canvas
from stage.panel.kit.menu import KEYS, Menu
from stage.panel.kit.palette import GROUND, Type
from stage.panel.kit.placement import DESIGN, SMALLEST, Place, scale_for
from stage.panel.kit.theme import theme_at
from stage.panel.kit.tips import Tips

_LIVELY, _CHANGING, _STILL = 1 / 40, 1 / 15, 1.0
"""Seconds between frames: in use, while the contents change, and otherwise."""
_AFTERGLOW = 0.3
"""Seconds after input for which it stays lively."""
_KEYS = {
    "b": dpg.mvKey_B,
    "m": dpg.mvKey_M,
    "r": dpg.mvKey_R,
    "space": dpg.mvKey_Spacebar,
    "escape": dpg.mvKey_Escape,
    "up": dpg.mvKey_Up,
    "down": dpg.mvKey_Down,
    "enter": dpg.mvKey_Return,
}
_MODIFIERS = (dpg.mvKey_ModCtrl, dpg.mvKey_ModAlt, dpg.mvKey_ModSuper)


class Pointer:
    def __init__(self) -> None:
        self.at: Point = (0, 0)
        self.down = False
        self.pressed = False
        """Whether the button went down in the last frame, with no menu open."""
        self.wheel = 0
        """Notches that the wheel has been turned away from the user in the last turn, and not on a menu."""


class Window:
    """A process has one. In a loop: build the contents if `resized`, update them, and `turn`."""

    def __init__(self, title: str, place: Place, density: float, take_keyboard: bool) -> None:
        self._density = density
        desktop.allow_any_path()
        dpg.create_context()
        least = [round(side * SMALLEST) for side in DESIGN]
        dpg.create_viewport(
            title=title,
            x_pos=place.x,
            y_pos=place.y,
            width=place.width,
            height=place.height,
            min_width=least[0],
            min_height=least[1],
            clear_color=(*GROUND, 255),
            vsync=False,
        )
        self.canvas = Canvas(theme_at(scale_for(place.width, place.height, density)))
        self.menu, self.pointer = Menu(self.canvas), Pointer()
        self._tips = Tips(self.canvas)
        self.box = Box(0, 0, *DESIGN)
        self.keys_down: set[str] = set()
        self.keys_up: set[str] = set()
        """Those pressed and released in the last turn. A held key counts once, and a typed one never."""
        self._held: set[str] = set()
        self._taken: set[str] = set()
        self._size, self._typing = (0, 0), False
        self._drawn = self._touched = self._moved = -math.inf
        with dpg.handler_registry():
            dpg.add_mouse_wheel_handler(
                callback=lambda _, by: self.canvas.actions.put(lambda: self._roll(by))
            )
        dpg.setup_dearpygui()
        with contextlib.nullcontext() if take_keyboard else desktop.keyboard_left_alone():
            dpg.show_viewport()
            dpg.render_dearpygui_frame()
        dpg.set_viewport_pos([place.x, place.y])  # a window manager may have placed it otherwise
        dpg.render_dearpygui_frame()
        desktop.remember_the_pointer()
        self._input_waits = desktop.input_probe()

    @property
    def open(self) -> bool:
        return dpg.is_dearpygui_running()

    @property
    def typing(self) -> bool:
        """Whether a field has the keyboard."""
        return self._typing

    @property
    def place(self) -> Place:
        x, y = dpg.get_viewport_pos()
        return Place(int(x), int(y), dpg.get_viewport_width(), dpg.get_viewport_height())

    @property
    def resized(self) -> bool:
        size = _client_size()
        return size != self._size and min(size) > 0

    def is_spent(self, code: int) -> bool:
        """Whether this one of DearPyGui's keys belongs to a menu that is open."""
        return self.menu.is_open and any(_KEYS[name] == code for name in KEYS)

    def clear(self) -> None:
        """Empty the canvas, and fit it and `box` to the window."""
        self._size = width, height = _client_size()
        theme = theme_at(scale_for(width, height, self._density))
        dpg.bind_theme(theme.base)
        dpg.bind_font(theme.fonts[Type.BODY])
        self.menu.close()
        while self.open and not all(dpg.get_text_size("a", font=font) for font in theme.fonts.values()):
            dpg.render_dearpygui_frame()
        self.canvas.clear(theme)
        self.box = Box(0, 0, width / theme.scale, height / theme.scale)

    def stir(self) -> None:
        """Draw at the full rate for the next moment, as after input."""
        self._touched = time.monotonic()

    def turn(self) -> None:
        """Draw a frame if one is due, or else wait a moment; then do what the user has asked.

        It does not return while the window is minimised on Linux, or is being dragged on Windows.
        """
        self.keys_down, self.keys_up, self.pointer.pressed = set(), set(), False
        self.pointer.wheel = 0
        now = time.monotonic()
        if self._input_waits and self._input_waits():
            self._touched = now
        self._tips.show(self.pointer.at, 0 if self.menu.is_open else now - self._moved, self.box)
        wait = self._drawn + self._period(now) - now
        if wait <= 0:
            self._drawn, self.canvas.changed = now, False
            dpg.render_dearpygui_frame()
            self._read_pointer()
            self._read_keys()
        with contextlib.suppress(Empty):
            self.canvas.actions.get(timeout=min(max(wait, 0), _LIVELY))()

    def _roll(self, notches: int) -> None:
        self.pointer.wheel = 0 if self.menu.covers(self.pointer.at) else notches

    def _period(self, now: float) -> float:
        if now - self._touched < _AFTERGLOW:
            return _LIVELY
        stirring = self.canvas.changed or self._typing
        return _CHANGING if stirring or not self._input_waits else _STILL

    def _read_pointer(self) -> None:
        x, y = (pixels / self.canvas.theme.scale for pixels in dpg.get_mouse_pos(local=False))
        pointer, down = self.pointer, dpg.is_mouse_button_down(dpg.mvMouseButton_Left)
        if down or (x, y) != pointer.at:
            self._touched = self._drawn
            self._moved = -math.inf if down else self._drawn  # a click is not a question
        if down and not pointer.down:
            pointer.pressed = not self.menu.is_open  # a click that misses one must not stand a cue by
            self.menu.pressed_at((x, y))
        pointer.at, pointer.down = (x, y), down

    def _read_keys(self) -> None:
        was_typing, self._typing = self._typing, sum(watch() for watch in self.canvas.watchers) > 0
        held = {name for name, key in _KEYS.items() if dpg.is_key_down(key)}
        if not (was_typing or self._typing or any(map(dpg.is_key_down, _MODIFIERS))):
            self.keys_down = held - self._held
        self.keys_up = self._taken - held
        self._held, self._taken = held, (self._taken & held) | self.keys_down
        if self.menu.is_open:
            self.menu.follow(self.keys_down)
            self.keys_down -= KEYS


def _client_size() -> tuple[int, int]:
    return dpg.get_viewport_client_width(), dpg.get_viewport_client_height()
