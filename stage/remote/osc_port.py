"""The process that listens for OSC, and answers questions from the show's last status."""

import contextlib
import json
import logging
import re
import select
import socket
import sys
import time
from collections import deque
from typing import Any

from pythonosc.osc_message_builder import OscMessageBuilder

from stage.base.children import Parent
from stage.base.errors import InputError
from stage.base.network import bound
from stage.remote import addresses, packets
from stage.remote.doorkeeper import Doorkeeper
from stage.remote.requests import Dropped, quoted

_TICK = 0.05
_BUFFER = 1 << 22
"""Bytes in which a burst can wait, where the system allows so many."""
_SWAMPED = 1000
"""With this many packets waiting only the urgent are read, in order to keep up."""
_GULP = 64
_URGENT = re.compile(rb"/(?:go|cue|playhead|panic|stop|blackout|thump)")
_SHED = Dropped("flood", "packets come faster than they can be read")
_ANSWERS = {"thump": "thump", "connect": "ok"}


class OscPort:
    def __init__(self, own: socket.socket, door: Doorkeeper, reply_port: int) -> None:
        self._socket, self._door, self._reply_port = own, door, reply_port
        self._waiting: deque[tuple[bytes, Any]] = deque()

    def serve(self) -> None:
        """Deal with what has come, waiting a moment for it."""
        select.select([self._socket], [], [], 0 if self._waiting else _TICK)
        self._door.attend()
        until = time.monotonic() + _TICK
        while time.monotonic() < until:
            self._receive()
            if not self._waiting:
                return
            if len(self._waiting) < _SWAMPED:
                self._open(*self._waiting.popleft())
            else:
                self._catch_up()

    def _receive(self) -> None:
        """Receiving goes before reading: what waits here can be counted, and the system drops none of it."""
        for _ in range(_GULP):
            try:
                packet, sender = self._socket.recvfrom(1 << 16)
            except BlockingIOError:
                return
            except OSError:  # Windows reports here that an earlier reply found nobody
                continue
            if len(packet) > packets.LARGEST:
                self._open(packet, sender)  # which refuses it, so it need not be kept
            else:
                self._waiting.append((packet, sender))

    def _catch_up(self) -> None:
        """Read one of each urgent packet that is waiting, in order, and drop the rest."""
        read = set()
        while self._waiting:
            packet, sender = self._waiting.popleft()
            if packet in read or not _URGENT.search(packet):
                self._door.count(_SHED, sender[0])
            else:
                read.add(packet)
                self._open(packet, sender)

    def _open(self, packet: bytes, sender: Any) -> None:
        try:
            for message in packets.messages(packet):
                self._take(message, sender)
        except Dropped as dropped:
            self._door.count(dropped, sender[0])

    def _take(self, message: bytes, sender: Any) -> None:
        address = packets.address_of(message)
        question, _, part = addresses.plain(address).lower().partition("/")
        try:
            if question == "status" or question in _ANSWERS:
                self._door.admit("query", sender[0])
                self._reply(address, self._answer(address, question, part), sender)
            elif command := addresses.command_for(address, message, self._door.names):
                self._door.offer(command, sender[0])
        except Dropped as dropped:
            self._door.count(dropped, sender[0])

    def _answer(self, address: str, question: str, part: str) -> str | float:
        """QLab's JSON; but one value of the status comes bare, for a button or a label to show."""
        status = self._door.status
        if not part:
            return json.dumps({"address": address, "status": "ok", "data": _ANSWERS.get(question, status)})
        if question != "status" or part not in status:
            raise Dropped("unknown", f"there is no address {quoted(address)}")
        value = status[part]
        if isinstance(value, list | dict):
            return json.dumps(value)
        return int(value) if isinstance(value, bool) else value

    def _reply(self, address: str, value: str | float, sender: Any) -> None:
        reply = OscMessageBuilder(f"/reply{address}")
        reply.add_arg(value)
        with contextlib.suppress(OSError):
            self._socket.sendto(reply.build().dgram, (sender[0], self._reply_port or sender[1], *sender[2:]))


def main(host: str, port: str, reply_port: str) -> int:
    logging.disable()  # python-osc would print a line for each odd argument
    door = Doorkeeper(Parent())
    try:
        own = bound(host, int(port), socket.SOCK_DGRAM)
    except InputError as error:
        door.tell(fault=str(error))
        return 1
    with contextlib.suppress(OSError):
        own.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER)
    port = str(own.getsockname()[1])  # after "any port", a restart must take the same one
    door.tell(open=f"{host}:{port}", again=[host, port, reply_port])
    listener = OscPort(own, door, int(reply_port))
    while door.attend():
        listener.serve()
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
