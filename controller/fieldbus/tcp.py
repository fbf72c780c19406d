"""This client speaks Modbus TCP."""

import struct
import time

from controller.fieldbus.channel import Channel
from controller.fieldbus.modbus import LinkError, NoReply, Request, characters_on_a_line, to_pdu, values_of
from controller.maps.urls import Url

# The transaction, the protocol, the length of the body, and the unit, with which the body begins.
_MBAP = struct.Struct(">HHHB")
_HEADER = 6
_LONGEST_BODY = 254


class TcpClient:
    """A reply counts only if it carries the request's transaction number, so a late one is passed over.

    `character_time` is that of the serial line behind a gateway.
    """

    def __init__(self, url: Url, give_up_after: float, character_time: float = 0.0) -> None:
        self._channel = Channel(url)
        self._give_up_after, self._character_time = give_up_after, character_time
        self._transaction = 0
        self._received = b""
        self._opening = 0
        self._silent_since: float | None = None

    def transact(self, request: Request, timeout: float) -> list[int]:
        self._channel.connect()
        if self._opening != self._channel.openings:
            self._opening, self._received, self._silent_since = self._channel.openings, b"", None
        self._transaction = self._transaction % 0xFFFF + 1
        if self._character_time:
            timeout += characters_on_a_line(request) * self._character_time
        started, pdu = time.monotonic(), to_pdu(request)
        self._channel.send(_MBAP.pack(self._transaction, 0, 1 + len(pdu), request.unit) + pdu)
        while (reply := self._take_reply(request)) is None:
            data = self._channel.receive(started + timeout)
            self._received += data
            if not data or (time.monotonic() > started + timeout and not self._holds_reply()):
                raise self._no_reply(started)
        self._silent_since = None
        self._channel.has_served()
        return values_of(reply, request)

    def wait_until_free(self) -> None:
        """A connection needs no pause."""

    def close(self) -> None:
        self._channel.close()

    def _holds_reply(self) -> bool:
        """Past the deadline, a device that babbles must not keep the scan waiting."""
        return self._transaction.to_bytes(2, "big") + b"\0\0" in self._received[-_HEADER - _LONGEST_BODY :]

    def _take_reply(self, request: Request) -> bytes | None:
        while len(self._received) > _HEADER:
            transaction, protocol, length, unit = _MBAP.unpack_from(self._received)
            if protocol or not 3 <= length <= _LONGEST_BODY:
                raise self._channel.drop(LinkError("the reply is not Modbus TCP"))
            if len(self._received) < (end := _HEADER + length):
                break
            pdu, self._received = self._received[_MBAP.size : end], self._received[end:]
            if transaction == self._transaction and unit == request.unit:
                return pdu
        return None

    def _no_reply(self, started: float) -> NoReply:
        self._silent_since = self._silent_since or started
        if time.monotonic() - self._silent_since >= self._give_up_after:
            # A device that has restarted never closes its old connection.
            self._channel.drop(NoReply())
        return NoReply()
