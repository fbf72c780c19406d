"""Serves one link in real time: requests take their turn, and replies leave when they are due."""

import bisect
import logging
import math
import os
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from hil.emulators.framing import Garbled, Request, RtuFraming, TcpFraming
from hil.emulators.link import SILENCE, Link

_log = logging.getLogger(__name__)

# Bounds on what a master that floods, or never reads, can cost.
_READ_SIZE, _MOST_WAITING, _MOST_UNSENT = 512, 16, 256


@dataclass(eq=False)
class Channel:
    """An open connection, pty or serial port."""

    descriptor: int
    framing: TcpFraming | RtuFraming
    hang_up: Callable[["Channel", str], None]
    is_socket: bool = False
    is_real_wire: bool = False
    is_open: bool = True
    unsent: list[tuple[float, bytes]] = field(default_factory=list)
    rest_of_reply: bytes = b""
    next_byte_at: float = 0.0


class Line:
    """All the channels to one link. On a serial link they share its one wire."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self._waiting: deque[tuple[float, Channel, Request]] = deque()
        self._sending: list[Channel] = []
        self._free_at = 0.0

    def receive(self, channel: Channel, now: float) -> None:
        try:
            data = os.read(channel.descriptor, _READ_SIZE)
        except BlockingIOError:
            return
        except OSError as error:
            channel.hang_up(channel, str(error))
            return
        if not data:
            channel.hang_up(channel, "the other end has gone")
        elif not self.link.cut:
            self._take(channel, data, now)

    def serve(self, now: float) -> float:
        """Does all that is due, and returns when more will be."""
        next_due = math.inf
        while self._waiting:
            arrived, channel, request = self._waiting[0]
            heard = max(arrived, self._free_at) + self._wire_time(channel, len(request.pdu) + 3)
            if heard > now:
                next_due = heard
                break
            self._waiting.popleft()
            self._answer(channel, request, heard)
        for channel in self._sending:
            next_due = min(next_due, self._send_due(channel, now))
        self._sending = [c for c in self._sending if c.is_open and (c.unsent or c.rest_of_reply)]
        return next_due

    def _take(self, channel: Channel, data: bytes, now: float) -> None:
        if self.link.echo:
            self._write(channel, data)
        try:
            requests = channel.framing.requests(data, self.link.devices)
        except Garbled as header:
            channel.hang_up(channel, f"not a Modbus TCP header: {header}")
            return
        for request in requests:
            if not self.link.serial:
                self._answer(channel, request, now)
            elif len(self._waiting) < _MOST_WAITING:
                self._waiting.append((now, channel, request))

    def _answer(self, channel: Channel, request: Request, heard: float) -> None:
        link = self.link
        answer = link.exchange(
            request.unit, request.function, request.address, request.quantity, request.values
        )
        self._free_at = heard
        if answer is SILENCE:
            return
        reply = channel.framing.reply(request, answer)
        wire_time = self._wire_time(channel, len(reply))
        # Lateness holds back this reply alone: the master may use the line meanwhile, as a real one would.
        self._free_at += link.reply_time + wire_time
        if len(channel.unsent) < _MOST_UNSENT:
            due = heard + answer.delay + wire_time
            bisect.insort(channel.unsent, (due, link.noise + reply), key=lambda entry: entry[0])
        if channel not in self._sending:
            self._sending.append(channel)

    def _wire_time(self, channel: Channel, length: int) -> float:
        return 0.0 if channel.is_real_wire else self.link.frame_time(length)

    def _send_due(self, channel: Channel, now: float) -> float:
        while channel.rest_of_reply or channel.unsent:
            due = channel.next_byte_at if channel.rest_of_reply else channel.unsent[0][0]
            if due > now:
                return due
            data = channel.rest_of_reply or channel.unsent.pop(0)[1]
            size = 1 if self.link.split else len(data)
            channel.rest_of_reply, channel.next_byte_at = data[size:], now + self.link.split
            if not self.link.cut:
                self._write(channel, data[:size])
        return math.inf

    def _write(self, channel: Channel, data: bytes) -> None:
        if not channel.is_open:
            return
        try:
            written = os.write(channel.descriptor, data)
        except BlockingIOError:
            written = 0
        except OSError as error:
            channel.hang_up(channel, str(error))
            return
        if written < len(data):
            _log.debug("%s: nobody reads; %d bytes are lost", self.link.bus.name, len(data) - written)
            if channel.is_socket:
                channel.hang_up(channel, "it does not read its replies")
