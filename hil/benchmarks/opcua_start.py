"""This times the start of the OPC UA server, for a small map and for the same with thousands of signals."""

import contextlib
import queue
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import tomlkit

from controller.maps.files import read_toml
from controller.maps.loader import find_map, load_map
from controller.maps.problems import BadInput
from controller.runtime.scan.children import Activity
from hil.bench.levels.controller_process import ControllerProcess, Event
from hil.benchmarks import processes
from hil.benchmarks.figures import Figure

_MAP, _MORE_SIGNALS, _FIRST_FREE_INPUT = "crane-5t", (0, 1950, 3900), 1000
_TIME_TO_START = 300.0
_BARE_SERVER = """
import asyncio, logging, time, asyncua

logging.disable(logging.WARNING)  # that it has no certificate

async def serve():
    server = asyncua.Server()
    await server.init()
    server.set_endpoint("opc.tcp://127.0.0.1:0")
    await server.start()
    print(time.time(), time.process_time(), flush=True)
    await asyncio.Event().wait()

asyncio.run(serve())
"""


class Start(NamedTuple):
    """These are the seconds from the launch of a server's process until it listens."""

    wall: float
    processor: float


def opcua_start(seconds: float) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory(prefix="hoistplc-") as folder:
        paths = [enlarged_map(Path(folder), more) for more in _MORE_SIGNALS]
        signals = [len(load_map(path).signals) for path in paths]
        rounds, end = list[tuple[Start, ...]](), time.monotonic() + seconds * len(paths)
        while not rounds or time.monotonic() < end:
            rounds.append((_bare_start(), *map(timed_start, paths)))
    bare, *ours = (Start(*map(statistics.median, zip(*each))) for each in zip(*rounds))  # noqa: B905
    yield Figure("starts of each server", len(rounds), "")
    for count, start in zip(signals, ours, strict=True):
        limit = 1.0 if start is ours[0] else None
        yield Figure(f"{count} signals, until it listens", start.wall, "s", bare.wall)
        yield Figure(f"{count} signals, processor time", start.processor, "s", bare.processor, limit)
    half, whole = (1000 * (ours[n].processor - ours[0].processor) / _MORE_SIGNALS[n] for n in (1, 2))
    yield Figure(f"for each of {_MORE_SIGNALS[2]} more signals, beside half as many", whole, "ms", half, 1.25)


def enlarged_map(folder: Path, more: int) -> Path:
    tables, path = read_toml(find_map(_MAP)), folder / f"{more}-more.toml"
    for number in range(more):
        tables["signals"][f"spare_{number}"] = {"address": f"di {_FIRST_FREE_INPUT + number}", "spare": True}
    path.write_text(tomlkit.dumps(tables))
    return path


def timed_start(path: Path) -> Start:
    """The state folder is new, so the time includes the making of a certificate."""
    events: dict[str, Event] = {}
    result: queue.Queue[Start] = queue.Queue()

    def on_event(event: Event) -> None:
        events[event["event"]] = event
        if event["event"] == "opcua":
            began, ended = (datetime.fromisoformat(each["time"]) for each in (events["started"], event))
            worked = Activity.of(events["started"]["service_pid"]).worked
            result.put(Start((ended - began).total_seconds(), worked))

    with (
        tempfile.TemporaryDirectory(prefix="hoistplc-") as folder,
        contextlib.closing(processes.Part(processes.plant, str(path))) as plant,
    ):
        options = ["--opcua=opc.tcp://127.0.0.1:0", f"--state-dir={folder}"]
        controller = ControllerProcess(path, plant.ready, options, on_event)
        try:
            return result.get(timeout=_TIME_TO_START)
        except queue.Empty:
            raise BadInput("\n".join(["the controller did not start:", *controller.last_words])) from None
        finally:
            controller.terminate()
            controller.wait_for_last_words()


def _bare_start() -> Start:
    began, command = time.time(), [sys.executable, "-P", "-c", _BARE_SERVER]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
        assert server.stdout
        try:
            ended, worked = map(float, server.stdout.readline().split())
        finally:
            server.kill()
    return Start(ended - began, worked)
