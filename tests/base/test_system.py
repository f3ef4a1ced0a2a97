"""Windows' own functions are stood in for, so this shows what is asked of them, and not what they do."""

import ctypes
import signal
import threading
from types import SimpleNamespace
from unittest import mock

import pytest

from stage.base import system


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    monkeypatch.setattr(ctypes, "windll", mock.Mock(), raising=False)
    return ctypes.windll


def test_ctrl_c_asks_for_a_stop_only_within_the_block():
    asked, before = threading.Event(), signal.getsignal(signal.SIGINT)
    with system.stopped_by_user(asked.set) as causes:
        signal.raise_signal(signal.SIGINT)
    assert causes == ["Ctrl-C was pressed"]
    assert asked.is_set() and signal.getsignal(signal.SIGINT) is before


def test_a_closed_console_is_kept_waiting_until_the_block_has_ended(windows):
    asked = threading.Event()
    with system.stopped_by_user(asked.set):
        handler = windows.kernel32.SetConsoleCtrlHandler.call_args.args[0]
        assert not handler(0) and not asked.is_set()  # Ctrl-C is left to Python
        closing = threading.Thread(target=handler, args=[2])
        closing.start()
        assert asked.wait(30)
        closing.join(0.1)
        assert closing.is_alive()
    closing.join(30)
    assert not closing.is_alive()
    windows.kernel32.SetConsoleCtrlHandler.assert_called_with(handler, False)


def test_sleep_and_the_timer_are_given_back_after_a_fault(windows):
    with pytest.raises(KeyError), system.wide_awake():
        raise KeyError
    states = [call.args[0].value for call in windows.kernel32.SetThreadExecutionState.call_args_list]
    assert states == [0x80000003, 0x80000000]
    assert windows.winmm.mock_calls == [mock.call.timeBeginPeriod(1), mock.call.timeEndPeriod(1)]


def test_ctrl_c_is_ignored_only_while_children_are_started(windows):
    with system.children_deaf_to_ctrl_c():
        windows.kernel32.SetConsoleCtrlHandler.assert_called_once_with(None, True)
    windows.kernel32.SetConsoleCtrlHandler.assert_called_with(None, False)
