"""Keys that do things."""

import time
from collections.abc import Mapping
from typing import NamedTuple

import dearpygui.dearpygui as dpg

from stage.panel.kit.canvas import Action
from stage.panel.kit.window import Window

# DearPyGui's own names for these three are Windows codes, which its toolkit no longer uses.
PAGE_UP, PAGE_DOWN, EQUALS = dpg.mvKey_Down + 1, dpg.mvKey_Down + 2, dpg.mvKey_Slash + 2
_DELAY, _REPEAT = 0.4, 1 / 30
_PLAIN = (False, False)


class Key(NamedTuple):
    """One of DearPyGui's codes. `control` is Ctrl, or Command."""

    code: int
    control: bool = False
    shift: bool = False
    repeats: bool = False


class Shortcuts:
    """A key acts as it goes down, and one that `repeats` again while it is held."""

    def __init__(self, window: Window, actions: Mapping[Key, Action]) -> None:
        self._window, self._actions = window, actions
        self._due: dict[int, float] = {}
        """When each key that is down repeats next."""
        self._modifiers = self._unspent = _PLAIN
        """Those of the last frame; and the same, unless a key has already been pressed with them."""

    def watch(self) -> bool:
        """One of the canvas's watchers."""
        now, held = time.monotonic(), self._due
        codes = {key.code for key in self._actions}
        self._due = {code: held.get(code, now + _DELAY) for code in codes if dpg.is_key_down(code)}
        modifiers = self._read_modifiers(pressed=bool(self._due.keys() - held.keys()))
        for key, action in self._actions.items():
            if key.code not in self._due or (key.control, key.shift) != modifiers:
                continue
            if self._window.is_spent(key.code):
                continue
            if key.code not in held:
                action()
            elif key.repeats and now >= held[key.code]:
                self._due[key.code] = now + _REPEAT
                action()
        if held or self._due or any(modifiers):
            self._window.stir()  # keys that came in a rush are handed over one change a frame
        return False

    def _read_modifiers(self, pressed: bool) -> tuple[bool, bool]:
        """A quick hand lets go of Ctrl within the frame in which the letter goes down. It still counts."""
        control = dpg.is_key_down(dpg.mvKey_ModCtrl) or dpg.is_key_down(dpg.mvKey_ModSuper)
        down = control, dpg.is_key_down(dpg.mvKey_ModShift)
        counted = (down[0] or self._unspent[0], down[1] or self._unspent[1]) if pressed else down
        if pressed or down != self._modifiers:
            self._unspent = _PLAIN if pressed else down
        self._modifiers = down
        return counted
