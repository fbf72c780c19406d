"""This Modbus TCP station opens a stop input again and again, and times the write that answers it.

It has no physics and adds no delay. An input changes on the clock, between two requests, as a real one does.
"""

import math
import random
import selectors
import socket
import time
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from hil.emulators import modbus
from hil.emulators.framing import Garbled, Request, TcpFraming
from hil.emulators.link import Answer

_EVERY_UNIT = range(256)
_PAUSE, _PATIENCE = 0.03, 1.0
# Every period that is measured goes into this a whole number of times.
_FRAME = 0.01
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
Script = Iterator[Callable[[], bool]]


class Wiring(NamedTuple):
    """These are addresses. The `coil` follows the `command` while `stop` is closed. `mirrors` go by coil."""

    stop: int
    coil: int
    command: int
    buttons: tuple[int, ...]
    closed: frozenset[int]
    mirrors: dict[int, int]
    words: dict[int, int]
    noisy: frozenset[int]


# For a controller that only copies input 0 to coil 0.
COPYING = Wiring(0, 0, 1, (), frozenset(), {}, {}, frozenset())


@dataclass
class Timings:
    """`stops` has when each stop input opened and how long its coil stayed on. `reads` are times."""

    stops: list[tuple[float, float]] = field(default_factory=list)
    reads: "array[float]" = field(default_factory=lambda: array("d"))


class TimingStation:
    def __init__(self, wiring: Wiring) -> None:
        self.timings = Timings()
        self._wiring, self._high, self._coils = wiring, set(wiring.closed), set[int]()
        self._random = random.Random()
        self._now, self._opens_at = time.monotonic(), float("inf")
        self._phase = self._random.random()
        self._script = self._operate()
        self._is_done = next(self._script)

    def serve(self, listener: socket.socket, has_ended: Callable[[], bool]) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(listener, selectors.EVENT_READ)
            try:
                while not has_ended():
                    for key, _ in selector.select(0.2):
                        if key.data is None:
                            connection, _ = listener.accept()
                            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                            selector.register(connection, selectors.EVENT_READ, (connection, TcpFraming()))
                        elif not self._take(*key.data):
                            selector.unregister(key.fileobj)
                            key.data[0].close()
            finally:
                for key in selector.get_map().values():
                    if key.data:
                        key.data[0].close()

    def _take(self, connection: socket.socket, framing: TcpFraming) -> bool:
        """Returns False once the controller has gone."""
        try:
            data, self._now = connection.recv(512), time.monotonic()
            for request in framing.requests(data, _EVERY_UNIT):
                connection.sendall(framing.reply(request, self._answer(request)))
        except (ConnectionError, Garbled):
            return False
        while self._is_done():
            self._is_done = next(self._script)
        return bool(data)

    def _answer(self, request: Request) -> Answer:
        wiring, addresses = self._wiring, range(request.address, request.address + request.quantity)
        words = []
        if not 0 < request.quantity <= (125 if request.function in (3, 4) else 2000):
            return Answer(None, modbus.ILLEGAL_VALUE, 0.0, False)
        if request.function == modbus.READ_DISCRETE_INPUTS:
            high = self._high | {at for coil, at in wiring.mirrors.items() if coil not in self._coils}
            if wiring.stop in addresses:
                self.timings.reads.append(self._now)
                high -= {wiring.stop} if self._now >= self._opens_at else set()
            words = [int(at in high) for at in addresses]
        elif request.function in (modbus.WRITE_COIL, modbus.WRITE_COILS):
            self._coils.difference_update(addresses)
            self._coils.update(at for at, on in zip(addresses, request.values, strict=True) if on)
        elif request.function == modbus.READ_COILS:
            words = [int(at in self._coils) for at in addresses]
        elif request.function not in modbus.WRITES:
            noise = self._random.getrandbits(1)
            words = [wiring.words.get(at, 0) + noise * (at in wiring.noisy) for at in addresses]
        return Answer(words, 0, 0.0, False)

    def _operate(self) -> Script:
        wiring = self._wiring
        self._high.add(wiring.stop)
        while True:
            self._opens_at = float("inf")
            self._high.discard(wiring.command)
            yield self._after(_PAUSE)
            self._high.add(wiring.command)
            is_late = self._after(_PATIENCE)
            yield lambda is_late=is_late: wiring.coil in self._coils or is_late()  # type: ignore[misc]
            if wiring.coil not in self._coils:
                yield from self._reset_and_start()
                continue
            self._opens_at = self._next_opening()
            yield lambda: wiring.coil not in self._coils
            if self._now >= self._opens_at:  # or else something else has stopped it
                self.timings.stops.append((self._opens_at, self._now - self._opens_at))

    def _next_opening(self) -> float:
        """Spreads the openings evenly over a period, by the clock alone and whatever the controller does.

        Where in the period an input opens is most of the time taken. Left to chance, it makes the median
        of 300 stops wander by 6 %.
        """
        self._phase = (self._phase + _GOLDEN_RATIO) % 1
        earliest = self._now + self._random.uniform(2 * _PAUSE, 4 * _PAUSE - _FRAME)
        return (math.ceil(earliest / _FRAME) + self._phase) * _FRAME

    def _reset_and_start(self) -> Script:
        self._high.discard(self._wiring.command)
        for button in self._wiring.buttons:
            for change in (self._high.add, self._high.discard):
                yield self._after(4 * _PAUSE)
                change(button)

    def _after(self, seconds: float) -> Callable[[], bool]:
        due = self._now + seconds
        return lambda: self._now >= due
