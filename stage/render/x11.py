"""Asks X11 whether it is there, and its window manager for full screen.

Panda3D cannot take the border off an open X11 window, and its own full screen may change the video mode.
"""

import ctypes

_CLIENT_MESSAGE = 33
_TO_WINDOW_MANAGER = 1 << 19 | 1 << 20  # SubstructureNotifyMask and SubstructureRedirectMask
_FROM_APPLICATION = 1


class _ClientMessage(ctypes.Structure):
    _fields_ = (
        ("type", ctypes.c_int),
        ("serial", ctypes.c_ulong),
        ("send_event", ctypes.c_int),
        ("display", ctypes.c_void_p),
        ("window", ctypes.c_ulong),
        ("message_type", ctypes.c_ulong),
        ("format", ctypes.c_int),
        ("data", ctypes.c_long * 24),  # Five are used; the rest pads this to the size of any event.
    )


def answers() -> bool:
    """Whether the display that the environment names can be opened."""
    try:
        xlib, display = opened()
    except OSError:
        return False
    if display:
        xlib.XCloseDisplay(display)
    return bool(display)


def opened() -> tuple[ctypes.CDLL, ctypes.c_void_p]:
    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    xlib.XDefaultRootWindow.restype = xlib.XInternAtom.restype = ctypes.c_ulong
    return xlib, ctypes.c_void_p(xlib.XOpenDisplay(None))


def request_fullscreen(window: int, on: bool) -> None:
    """The window covers the display that it is on. With no window manager, nothing happens."""
    xlib, display = opened()
    if not display:
        return
    state = xlib.XInternAtom(display, b"_NET_WM_STATE", False)
    message = _ClientMessage(type=_CLIENT_MESSAGE, window=window, message_type=state, format=32)
    message.data[:4] = on, xlib.XInternAtom(display, b"_NET_WM_STATE_FULLSCREEN", False), 0, _FROM_APPLICATION
    root = ctypes.c_ulong(xlib.XDefaultRootWindow(display))
    xlib.XSendEvent(display, root, False, ctypes.c_long(_TO_WINDOW_MANAGER), ctypes.byref(message))
    xlib.XCloseDisplay(display)
