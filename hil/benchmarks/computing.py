"""This measures how much computing a scan takes."""

import contextlib
import itertools
import math
import re
import socket
import time
from collections.abc import Iterator

from pymodbus.client import ModbusTcpClient

from controller.core.image import Requests
from controller.fieldbus.modbus import Client, Request
from controller.maps.files import read_toml
from controller.maps.loader import build_map, find_map, load_map
from controller.maps.role import RADIO
from controller.maps.schema import IoMap
from controller.runtime.scan.scanner import Scanner
from hil.bench.levels.virtual import VirtualLevel
from hil.benchmarks import processes
from hil.benchmarks.figures import Figure, in_ms, percentile
from hil.benchmarks.lockstep import RUN, moving
from hil.emulators.link import Link

_TIMES, _ROOM, _AT_A_TIME = 10, 100, 50
_NAMES = ("drive", "second_drive", "up", "down", "forward", "reverse")


def scan(seconds: float) -> Iterator[Figure]:
    """The three take turns, so that a busy moment of the computer falls on all alike."""
    with contextlib.closing(processes.Part(processes.modbus_server)) as server:
        client = ModbusTcpClient("127.0.0.1", port=server.ready)
        with client:
            assert client.socket
            client.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            one, many = _scan_times(load_map("crane-150t")), _scan_times(_multiplied("crane-150t", _TIMES))
            round_trips, ones, manys = [], [], []
            end = time.monotonic() + seconds
            while time.monotonic() < end:
                for _ in range(_AT_A_TIME):
                    began = time.perf_counter()
                    client.read_holding_registers(0, count=16)
                    round_trips.append(time.perf_counter() - began)
                ones += [next(one) for _ in range(_AT_A_TIME)]
                manys += [next(many) for _ in range(_AT_A_TIME)]
    yield from in_ms("crane-150t: decode, logic and encode", ones, round_trips, p50=2, p99=None)
    measure = f"the same with {_TIMES} times the axes, p50 of {len(manys)}"
    yield Figure(measure, 1000 * percentile(manys, 50), "ms", 1000 * percentile(ones, 50), _TIMES)
    yield _with_own_interlocks(seconds / 4)


def _with_own_interlocks(seconds: float) -> Figure:
    """A crane with interlocks of its own is set against one of the same size that has none."""
    cranes = _scan_times(load_map("crane-10t")), _scan_times(load_map("crane-5t"))
    times: tuple[list[float], list[float]] = [], []
    end = time.monotonic() + seconds
    while not times[0] or time.monotonic() < end:
        for crane, took in zip(cranes, times, strict=True):
            took.extend(itertools.islice(crane, _AT_A_TIME))
    own, plain = (1000 * percentile(took, 50) for took in times)
    return Figure(f"crane-10t beside crane-5t, p50 of {len(times[0])}", own, "ms", plain, 1.2)


class _TimedLevel(VirtualLevel):
    """`took` is the last scan's time, from the station's words to its words, without the time on the bus."""

    took = 0.0

    def scan(self, scanner: Scanner, requests: Requests) -> None:
        self.took = -time.perf_counter()
        super().scan(scanner, requests)
        self.took += time.perf_counter()

    def client(self, link: Link) -> Client:
        client = super().client(link)
        transact = client.transact

        def untimed(request: Request, timeout: float) -> list[int]:
            self.took += time.perf_counter()
            words = transact(request, timeout)
            self.took -= time.perf_counter()
            return words

        client.transact = untimed  # type: ignore[method-assign]
        return client


def _scan_times(io_map: IoMap) -> Iterator[float]:
    while True:
        bench = moving(level := _TimedLevel(io_map))
        until = bench.time + RUN
        while bench.time < until:
            bench.step()
            yield level.took


def _multiplied(name: str, times: int) -> IoMap:
    """Each copy of the axes has its own signals on the one station, and its own lines of drives."""
    tables, io_map = read_toml(find_map(name)), load_map(name)
    wired = {role.name for axis in io_map.axes.values() for role in axis.roles()} & io_map.signals.keys()
    wired |= {coil + suffix for coil in io_map.contactors[1:] for suffix in ("", "_open")}
    axes, plant = dict(tables["axes"]), dict(tables["plant"]["axes"])
    drives = {name: tables["devices"][name] for axis in io_map.axes.values() for name in axis.drives}
    del tables["interlocks"], tables["plant"]["main_breaker"]
    # On this S7 `ir N` is `di 16N` to `di 16N + 15`, so the words must lie behind the bits of every copy.
    for entry in tables["signals"].values():
        if entry["address"].startswith("ir "):
            entry["address"] = _moved(entry["address"], math.ceil(_ROOM * times / 16))
    for copy in range(1, times):
        mark = f"c{copy}_"
        for signal in sorted(wired):
            entry = tables["signals"][signal]
            new_name = re.sub(f"^({RADIO})?", rf"\1{mark}", signal)
            tables["signals"][new_name] = entry | {"address": _moved(entry["address"], _ROOM * copy)}
        for axis, entry in axes.items():
            tables["axes"][mark + axis] = new = entry | {
                key: mark + entry[key] for key in _NAMES if key in entry
            }
            tables["plant"]["axes"][mark + axis] = plant[axis]
            if "load" in entry:
                new["load"] = entry["load"] | {"signal": mark + entry["load"]["signal"]}
            for assisted in (tables["assistance"]["travels"], tables["assistance"]["hoists"]):
                if axis in assisted:
                    assisted[mark + axis] = assisted[axis]
        for drive, entry in drives.items():
            tables["devices"][mark + drive] = entry | {"bus": mark + entry["bus"]}
            url = f"rtu:///dev/{mark}{entry['bus']}"
            tables["buses"][mark + entry["bus"]] = tables["buses"][entry["bus"]] | {"url": url}
    return build_map(tables, name)


def _moved(address: str, by: int) -> str:
    table, offset = address.split()
    return f"{table} {int(offset) + by}"
