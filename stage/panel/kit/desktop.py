"""What a window needs of the operating system and DearPyGui does not offer.

On Linux that comes from the GLFW inside DearPyGui. Where a build hides it, each function has a safe answer.
"""

import contextlib
import ctypes
import locale
import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from dearpygui import _dearpygui

from stage.render.x11 import opened

_NICENESS = 5
_BELOW_NORMAL_PRIORITY, _QS_INPUT, _PER_MONITOR_DPI = 0x4000, 0x407, 2
_GLFW_VISIBLE, _GLFW_FOCUS_ON_SHOW, _XA_CARDINAL = 0x20004, 0x2000C, 6


def give_way() -> None:
    """Let other programs have the processor first. Call it before any window opens."""
    os.environ.setdefault("LP_NUM_THREADS", "0")  # Mesa's software renderer would use every core
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), _BELOW_NORMAL_PRIORITY)
        else:
            os.nice(_NICENESS)


def allow_any_path() -> None:
    """DearPyGui gives a font's path to the C library as UTF-8, which on Windows expects the code page."""
    if sys.platform == "win32":
        with contextlib.suppress(locale.Error):
            locale.setlocale(locale.LC_CTYPE, ".UTF8")


def problem() -> str:
    """Why no window can open, as far as that can be told before DearPyGui tries, and aborts."""
    if sys.platform != "linux":
        return ""
    x11, display = opened()
    if not display:
        return f"there is no display at {os.environ.get('DISPLAY')}"
    glx = x11.XQueryExtension(display, b"GLX", *[ctypes.byref(ctypes.c_int())] * 3)
    x11.XCloseDisplay(display)
    return "" if glx else "the display has no OpenGL; install a driver, such as libgl1-mesa-dri"


def density() -> float:
    """Pixels to a point, by the desktop's own setting. macOS does its scaling unseen."""
    if sys.platform == "win32":
        ctypes.windll.shcore.SetProcessDpiAwareness(_PER_MONITOR_DPI)
        return ctypes.windll.shcore.GetScaleFactorForDevice(0) / 100
    scale = ctypes.c_float(1)
    if (glfw := _glfw()) and (monitor := glfw.glfwGetPrimaryMonitor()):
        glfw.glfwGetMonitorContentScale(ctypes.c_void_p(monitor), ctypes.byref(scale), None)
    return max(1.0, scale.value)


@contextlib.contextmanager
def keyboard_left_alone() -> Iterator[None]:
    """A window opened within this does not take the keyboard, unless a window manager insists."""
    if sys.platform == "win32":
        user = ctypes.windll.user32
        user.GetForegroundWindow.restype = ctypes.c_void_p
        holder = ctypes.c_void_p(user.GetForegroundWindow())
        yield
        user.SetForegroundWindow(holder)
    elif glfw := _glfw():
        glfw.glfwWindowHint(_GLFW_VISIBLE, 0)
        glfw.glfwWindowHint(_GLFW_FOCUS_ON_SHOW, 0)
        yield
        _show_unfocused(glfw)
    else:
        yield


def remember_the_pointer() -> None:
    """Told that the open window has lost the keyboard, the toolkit drops clicks until the pointer next moves.

    So it is not told. GLFW itself lets go of whatever keys and buttons were down.
    """
    if glfw := _glfw():
        glfw.glfwSetWindowFocusCallback(ctypes.c_void_p(glfw.glfwGetCurrentContext()), None)


def input_probe() -> Callable[[], bool] | None:
    """A function that says whether input awaits the open window, which reads it only as it draws."""
    if sys.platform == "win32":
        return lambda: bool(ctypes.windll.user32.GetQueueStatus(_QS_INPUT) >> 16)
    if (glfw := _glfw()) and (display := glfw.glfwGetX11Display()):
        pending = ctypes.CDLL("libX11.so.6").XPending
        return lambda: pending(ctypes.c_void_p(display)) > 0
    return None


def _show_unfocused(glfw: Any) -> None:
    """A user time of 0 is how a window asks an X11 window manager not to give it the focus."""
    x11 = ctypes.CDLL("libX11.so.6")
    display, window = ctypes.c_void_p(glfw.glfwGetX11Display()), ctypes.c_void_p(glfw.glfwGetCurrentContext())
    name = x11.XInternAtom(display, b"_NET_WM_USER_TIME", 0)
    target = map(ctypes.c_ulong, (glfw.glfwGetX11Window(window), name, _XA_CARDINAL))
    x11.XChangeProperty(display, *target, 32, 0, ctypes.byref(ctypes.c_long(0)), 1)
    glfw.glfwShowWindow(window)


@cache
def _glfw() -> Any:
    if sys.platform != "linux":
        return None
    try:
        glfw = ctypes.CDLL(_dearpygui.__file__)
        for name in ("GetPrimaryMonitor", "GetCurrentContext", "GetX11Display", "GetX11Window"):
            getattr(glfw, f"glfw{name}").restype = ctypes.c_void_p
        return glfw if glfw.glfwInit() else None
    except (OSError, AttributeError):
        return None
