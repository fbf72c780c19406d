"""These parts of a benchmark each need a process of their own."""

import asyncio
import contextlib
import gc
import logging
import multiprocessing
import signal
import socket
import sys
import time
from array import array
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any
from unittest import mock

from controller.maps.problems import BadInput
from controller.runtime.scan.priority import raise_priority
from hil.benchmarks.station import Timings, TimingStation, Wiring

# At the shortest period the real-time parts leave the others little of a busy computer.
_PATIENCE = 180.0
_CLIENTS, _READ_EVERY = 5, 0.1
_SCREENS, _BLOCK = 2, 125


class Part:
    """Runs `work(link, *arguments)`. It sends once it is ready, ends when told to, and gives a result."""

    def __init__(self, work: Callable[..., Any], *arguments: Any) -> None:
        context = multiprocessing.get_context("spawn")
        self._link, theirs = context.Pipe()
        self._name = work.__name__
        self._process = context.Process(target=_run, args=(work, theirs, arguments), daemon=True)
        self._process.start()
        theirs.close()
        self.ready = self._receive()

    def result(self) -> Any:
        with contextlib.suppress(BrokenPipeError):  # it has failed, which is found next
            self._link.send(None)
        return self._receive()

    def close(self) -> None:
        self._process.kill()
        self._process.join()

    def _receive(self) -> Any:
        try:
            if self._link.poll(_PATIENCE):
                return self._link.recv()
        except (EOFError, ConnectionError):
            raise BadInput(f"the benchmark's {self._name} has failed") from None
        raise BadInput(f"the benchmark's {self._name} does not answer")


def _run(work: Callable[..., Any], link: Connection, arguments: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    link.send(work(link, *arguments))


def _told_to_end(link: Connection) -> Callable[[], bool]:
    """It looks seldom, since looking takes longer than some of what is timed."""
    due = 0.0

    def has_ended() -> bool:
        nonlocal due
        if time.monotonic() < due:
            return False
        due = time.monotonic() + 0.25
        return link.poll()

    return has_ended


def _like_a_scan() -> None:
    gc.disable()
    raise_priority()


def station(link: Connection, wiring: Wiring) -> Timings:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        link.send(listener.getsockname()[1])
        _like_a_scan()
        (timer := TimingStation(wiring)).serve(listener, _told_to_end(link))
    return timer.timings


def bare_loop(link: Connection, period: float, port: int | None = None) -> "array[float]":
    """Sleeps to absolute deadlines, and gives how late it woke. With a port it copies input 0 to coil 0."""
    from pymodbus.client import ModbusTcpClient

    client = ModbusTcpClient("127.0.0.1", port=port) if port else None
    if client and client.connect() and client.socket:  # type: ignore[no-untyped-call]
        client.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    link.send(None)
    _like_a_scan()
    has_ended, lateness, due = _told_to_end(link), array("d"), time.monotonic()
    while not has_ended():
        time.sleep(max(due - time.monotonic(), 0.0))
        lateness.append(late := time.monotonic() - due)
        due += (int(late / period) + 1) * period
        if client:
            client.write_coil(0, client.read_discrete_inputs(0, count=1).bits[0])
    return lateness


def plant(link: Connection, map_name: str) -> None:
    from controller.maps.loader import load_map
    from hil.emulators.server import PlantServer
    from hil.emulators.simulation import Simulation

    with PlantServer(Simulation(load_map(map_name)), free_ports=True) as server:
        link.send(server.urls)
        has_ended = _told_to_end(link)
        server.on_tick.append(lambda: server.stop() if has_ended() else None)
        raise_priority()
        server.serve_forever()


def hmi_clients(link: Connection, url: str) -> float:
    """Each subscribes to every variable and alarm, and reads them all too. Gives the values read a second."""
    from controller.hmi.client import HmiClient, HmiError, connect

    # It warns when a subscription's first values overtake the answer that made it.
    logging.getLogger("asyncua").setLevel(logging.ERROR)
    values = 0

    async def keep_reading(hmi: HmiClient, names: list[str]) -> None:
        nonlocal values
        while not link.poll():
            await asyncio.gather(hmi.read_many(names), asyncio.sleep(_READ_EVERY))
            values += len(names)

    async def serve() -> float:
        async with contextlib.AsyncExitStack() as stack:
            clients = [await stack.enter_async_context(connect(url)) for _ in range(_CLIENTS)]
            names = await clients[0].names()
            for hmi in clients:
                await hmi.watch(names, lambda name, value: None)
                await hmi.watch_alarms(lambda alarm: None)
            link.send(None)
            began = time.monotonic()
            await asyncio.gather(*(keep_reading(hmi, names) for hmi in clients))
            return values / (time.monotonic() - began)

    try:
        # These clients are only a load. A server that they keep busy is not to be given up as dead.
        with mock.patch("controller.hmi.client._PROBE", _PATIENCE):
            return asyncio.run(serve())
    except HmiError as error:
        sys.exit(f"{error} Is the computer too busy?")


def modbus_screens(link: Connection, port: int, addresses: list[int]) -> float:
    """Each screen polls every register, in blocks. Gives the requests answered a second."""
    from pymodbus.client import ModbusTcpClient

    blocks: list[int] = []
    for address in sorted(addresses):
        if not blocks or address + 1 >= blocks[-1] + _BLOCK:
            blocks.append(address)
    screens = [ModbusTcpClient("127.0.0.1", port=port, timeout=_PATIENCE) for _ in range(_SCREENS)]
    link.send(None)
    began, answered = time.monotonic(), 0
    while not link.poll(_READ_EVERY):
        for screen in screens:
            answered += sum(
                not screen.read_input_registers(first, count=_BLOCK).isError() for first in blocks
            )
    return answered / (time.monotonic() - began)


def modbus_server(link: Connection) -> None:
    from pymodbus.server import ModbusTcpServer
    from pymodbus.simulator import DataType, SimData, SimDevice

    async def serve() -> None:
        device = SimDevice(1, [SimData(0, count=16, datatype=DataType.REGISTERS)])
        server = ModbusTcpServer(device, address=("127.0.0.1", 0))
        await server.serve_forever(background=True)
        link.send(server.transport.sockets[0].getsockname()[1])  # type: ignore[attr-defined]
        await asyncio.to_thread(link.poll, None)

    asyncio.run(serve())
