"""What a long-running command needs of the operating system. docs/windows.md gives the grounds."""

import ctypes
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_STOP_SIGNALS = {
    "SIGINT": "Ctrl-C was pressed",
    "SIGBREAK": "Ctrl-Break was pressed",
    "SIGHUP": "its console was closed",
    "SIGTERM": "another program told it to stop",
}
_CTRL_CLOSE_EVENT = 2
_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED, _ES_DISPLAY_REQUIRED = 0x80000000, 1, 2
_TIMER_MILLISECONDS = 1


@contextmanager
def stopped_by_user(stop: Callable[[], None]) -> Iterator[list[str]]:
    """Ctrl-C, a closed console and the like call `stop`, maybe on another thread, and let the block end.

    Gives a list to which each of them is added, in words.
    """
    ended, causes = threading.Event(), list[str]()

    def heard(name: str) -> None:
        causes.append(_STOP_SIGNALS[name])
        stop()

    def on_console_event(event: int) -> bool:
        if event != _CTRL_CLOSE_EVENT:
            return False
        heard("SIGHUP")
        return ended.wait()  # Windows ends the process when this returns, or after five seconds

    with ExitStack() as stack:
        for number in (getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)):
            before = signal.signal(number, lambda one, _: heard(signal.Signals(one).name))
            stack.callback(signal.signal, number, before)
        if sys.platform == "win32":  # after the signals, since the last handler to be set is asked first
            handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console_event)
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
            stack.callback(ctypes.windll.kernel32.SetConsoleCtrlHandler, handler, False)
        stack.callback(ended.set)
        yield causes


@contextmanager
def wide_awake() -> Iterator[None]:
    """On Windows, keep the machine and its displays on, and make waits end within 1 ms, not 15.6."""
    with ExitStack() as stack:
        if sys.platform == "win32":
            require, timers = ctypes.windll.kernel32.SetThreadExecutionState, ctypes.windll.winmm
            require(ctypes.c_uint(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED | _ES_DISPLAY_REQUIRED))
            stack.callback(require, ctypes.c_uint(_ES_CONTINUOUS))
            timers.timeBeginPeriod(_TIMER_MILLISECONDS)
            stack.callback(timers.timeEndPeriod, _TIMER_MILLISECONDS)
        yield


@contextmanager
def children_deaf_to_ctrl_c() -> Iterator[None]:
    """Processes that are started in the block never hear it, even while they import."""
    with ExitStack() as stack:
        if sys.platform == "win32":
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
            stack.callback(ctypes.windll.kernel32.SetConsoleCtrlHandler, None, False)
        else:
            from multiprocessing import resource_tracker

            resource_tracker.ensure_running()  # which would lift the block, if it started within it
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield
