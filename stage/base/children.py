"""Child processes that can crash or hang without holding up their parent.

The parent makes a `Child("some.module")`, and that module, run as a program, makes one `Parent()`. Both send
and receive messages: a JSON header and optional raw bytes, over the child's standard input and output.
"""

import contextlib
import io
import json
import logging
import os
import struct
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, Any, NamedTuple

_GREETING = b"\0stage channel\0\n"
"""Whatever a child prints before this, while it imports, is not a message."""
_SIZES = struct.Struct("<II")
_LARGEST = 1 << 28
_MOST_WAITING = 4096
_TICK = 0.05
_GRACE = 0.5
"""Seconds that a child has to end in good order."""
_SHORTEST_PAUSE, _LONGEST_PAUSE, _HEALTHY_LIFE = 0.1, 3.0, 5.0
_START_PATIENCE = 20.0
_LOG = logging.getLogger(__name__)


class Message(NamedTuple):
    header: dict[str, Any]
    payload: bytes


class Child:
    """Keeps `python -m module` running. Only `receive` and `close` ever wait.

    A child that exits with 0 has finished. Any other is started again, after a pause that grows while it
    keeps failing. With `patience`, so is one that has sent nothing for that many seconds.
    """

    def __init__(self, module: str, arguments: Sequence[str] = (), patience: float | None = None) -> None:
        self.starts = 0
        """How many times it has been started."""
        self.pid: int | None = None
        """None while it is not running."""
        self.finished = False
        self.failure = ""
        """How it last went wrong, as in "stopped answering"."""
        self.arguments = list(arguments)
        """For its next start."""
        self._module, self._patience = module, patience
        self._inbox, self._outbox = _Inbox(), _Outbox()
        self._closing = False
        self._interrupt = threading.Event()
        self._supervisor = _started(self._supervise)

    def send(self, header: Mapping[str, Any], payload: bytes = b"") -> None:
        """Queue a message. If the child takes none for thousands of them, the oldest are dropped."""
        self._outbox.put(_encode(header, payload))

    def send_newest(self, header: Mapping[str, Any], payload: bytes = b"") -> None:
        """Send a snapshot, in place of any that is still waiting. A restarted child gets the last again."""
        self._outbox.put_newest(_encode(header, payload))

    def receive(self, timeout: float = 0.0) -> list[Message]:
        """Every message since the last call, waiting at most `timeout` seconds for the first."""
        return self._inbox.take(timeout)

    def restart(self) -> None:
        """Start it anew, whether it is running, failing or finished."""
        self._interrupt.set()

    def close(self) -> None:
        """End the child, by force if it does not go at once."""
        self._closing = True
        self._interrupt.set()
        self._supervisor.join()
        self._inbox.close()

    def _supervise(self) -> None:
        pause = _SHORTEST_PAUSE
        while not self._closing:
            began = time.monotonic()
            try:
                self._run_once()
            except OSError as error:
                self.failure = f"could not be started ({error.strerror or error})"
            if time.monotonic() - began > _HEALTHY_LIFE:
                pause = _SHORTEST_PAUSE
            self._interrupt.wait(None if self.finished else pause)
            self._interrupt.clear()
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _run_once(self) -> None:
        self.finished = False
        # -P: a file in the current folder must not shadow a module.
        process = _spawn([sys.executable, "-P", "-m", self._module, *self.arguments])
        self.pid, self.starts = process.pid, self.starts + 1
        self._outbox.open()
        heard = self._inbox.count
        reader = _started(self._listen, process.stdout)
        writer = _started(self._speak, process.stdin)
        answered = self._watch(process, reader, heard)
        self._outbox.shut()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(2 * _GRACE if answered else 0)
        process.kill()
        code = process.wait()
        reader.join(_GRACE)
        writer.join(_GRACE)
        if not self._interrupt.is_set():
            self.finished = answered and code == 0
            if not self.finished:
                self.failure = f"ended with code {code}" if answered else "stopped answering"
                _LOG.debug("The process of %s %s", self._module, self.failure)
        self.pid = None

    def _watch(self, process: subprocess.Popen[bytes], reader: threading.Thread, at_start: int) -> bool:
        """Wait until the child ends or is to be ended. False if it fell silent."""
        # Silence is counted in turns of this loop, so a pause of the whole parent is not held against it.
        heard, silence = at_start, 0.0
        while process.poll() is None and reader.is_alive() and not self._interrupt.wait(_TICK):
            count = self._inbox.count
            heard, silence = count, silence + _TICK if count == heard else 0.0
            if self._patience and silence > self._patience + _START_PATIENCE * (heard == at_start):
                return False
        return True

    def _listen(self, pipe: io.RawIOBase) -> None:
        with io.BufferedReader(pipe) as stream:
            if any(line.endswith(_GREETING) for line in stream):
                for message in _messages(stream):
                    self._inbox.put(message)

    def _speak(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while data := self._outbox.take():
                _write(pipe, data)


class Parent:
    """The child's end of the channel. Make it first thing: from then on, prints go to standard error.

    When the parent closes the channel or dies, `gone` turns true, and half a second later the process is
    ended whatever it is doing.
    """

    def __init__(self) -> None:
        self.gone = False
        incoming, self._outgoing = io.FileIO(os.dup(0), "r"), io.FileIO(os.dup(1), "w", closefd=False)
        # On Windows, loading a DLL hangs while another thread is reading the standard input itself.
        nowhere = os.open(os.devnull, os.O_RDWR)
        os.dup2(nowhere, 0)
        os.dup2(2 if sys.stderr else nowhere, 1)
        os.close(nowhere)
        self._inbox, self._lock = _Inbox(), threading.Lock()
        self._send(_GREETING)
        _started(self._listen, incoming)

    def send(self, header: Mapping[str, Any], payload: bytes = b"") -> None:
        self._send(_encode(header, payload))

    def receive(self, timeout: float = 0.0) -> list[Message]:
        """Every message since the last call, waiting at most `timeout` seconds for the first."""
        return self._inbox.take(timeout)

    def _send(self, data: bytes) -> None:
        with self._lock, contextlib.suppress(OSError):
            _write(self._outgoing, data)

    def _listen(self, pipe: IO[bytes]) -> None:
        for message in _messages(pipe):
            self._inbox.put(message)
        self.gone = True
        self._inbox.close()
        time.sleep(_GRACE)
        os._exit(0)


class _Inbox:
    def __init__(self) -> None:
        self.count = 0
        self._messages: list[Message] = []
        self._closed = False
        self._changed = threading.Condition()

    def put(self, message: Message) -> None:
        with self._changed:
            self._messages.append(message)
            self.count += 1
            self._changed.notify_all()

    def take(self, timeout: float) -> list[Message]:
        with self._changed:
            self._changed.wait_for(lambda: self._messages or self._closed, timeout)
            messages, self._messages = self._messages, []
            return messages

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()


class _Outbox:
    def __init__(self) -> None:
        self._queue: deque[bytes] = deque(maxlen=_MOST_WAITING)
        self._newest = self._unsent = b""
        self._open = False
        self._changed = threading.Condition()

    def put(self, data: bytes) -> None:
        with self._changed:
            self._queue.append(data)
            self._changed.notify_all()

    def put_newest(self, data: bytes) -> None:
        with self._changed:
            self._newest = self._unsent = data
            self._changed.notify_all()

    def take(self) -> bytes:
        """Wait for something to send. Gives nothing once shut."""
        with self._changed:
            self._changed.wait_for(lambda: self._queue or self._unsent or not self._open)
            if not self._open:
                return b""
            if self._queue:
                return self._queue.popleft()
            data, self._unsent = self._unsent, b""
            return data

    def open(self) -> None:
        with self._changed:
            self._open, self._unsent = True, self._newest

    def shut(self) -> None:
        with self._changed:
            self._open = False
            self._changed.notify_all()


def _spawn(command: list[str]) -> subprocess.Popen[bytes]:
    """Start a child that finds the parent's modules, in a group of its own that Ctrl-C does not reach."""
    paths = filter(None, [os.environ.get("PYTHONPATH"), *map(str, sys.path)])
    return subprocess.Popen(
        command,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _started(work: Any, *arguments: Any) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def _encode(header: Mapping[str, Any], payload: bytes) -> bytes:
    text = json.dumps(dict(header), separators=(",", ":")).encode()
    return _SIZES.pack(len(text), len(payload)) + text + payload


def _write(pipe: IO[bytes], data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[pipe.write(rest) :]


def _messages(pipe: IO[bytes]) -> Iterator[Message]:
    """Messages until the pipe closes or stops making sense."""
    with contextlib.suppress(EOFError, OSError, ValueError):
        while max(sizes := _SIZES.unpack(_read(pipe, _SIZES.size))) < _LARGEST:
            yield Message(json.loads(_read(pipe, sizes[0])), _read(pipe, sizes[1]))


def _read(pipe: IO[bytes], size: int) -> bytes:
    parts = []
    while size:
        parts.append(pipe.read(size))
        if not parts[-1]:
            raise EOFError
        size -= len(parts[-1])
    return b"".join(parts)
