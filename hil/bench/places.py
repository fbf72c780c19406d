"""Opens a bench for a map, at a level."""

import contextlib
import functools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from controller.maps.loader import find_map, load_map
from controller.maps.schema import IoMap
from hil.bench.bench import Bench
from hil.bench.level import Level
from hil.bench.virtual import VirtualLevel
from hil.plant.figures import find_problems

LEVELS = ("virtual", "wire")


class Machine(NamedTuple):
    """A map, and the file that the controller's process is to read."""

    io_map: IoMap
    path: Path


def read_machine(name_or_path: str | Path) -> Machine:
    path = find_map(name_or_path).resolve()
    return _read(path, path.stat().st_mtime_ns)


@functools.cache
def _read(path: Path, modified: int) -> Machine:
    return Machine(load_map(path, [find_problems]), path)


@contextlib.contextmanager
def open_bench(machine: Machine, level_name: str = "virtual") -> Iterator[Bench]:
    """A fresh plant, and a controller that has just started and reached its devices."""
    level: Level
    if level_name == "virtual":
        level = VirtualLevel(machine.io_map)
    else:
        from hil.bench.wire import WireLevel

        level = WireLevel(machine.io_map, machine.path)
    with contextlib.closing(level):
        bench = Bench(level)
        bench.controller.start()
        yield bench
