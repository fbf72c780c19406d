"""This measures how fast the bench runs in lockstep."""

import time
from collections.abc import Iterator

from controller.maps.loader import load_map
from hil import compiled
from hil.bench import Bench
from hil.bench.levels.virtual import VirtualLevel
from hil.benchmarks.figures import Figure
from hil.scenarios import steps
from hil.workers import Workers

RUN = 10.0  # before any axis is at its end
_TARGETS = {"crane-5t": 60, "crane-150t": 25}


def lockstep(seconds: float) -> Iterator[Figure]:
    """Only the compiled plant has a target, so an installation without it misses that."""
    for plain in (False, True):
        with Workers(1, "spawn", compiled_plant=not plain) as worker:
            for (name, _), (speed, how) in worker.each(_speed, [(name, seconds) for name in _TARGETS]):
                measure = f"{name} in lockstep, all axes moving" + (", in plain Python" if plain else how)
                yield Figure(measure, speed, "x real time", at_least=None if plain else _TARGETS[name])


def _speed(task: tuple[str, float]) -> tuple[float, str]:
    name, seconds = task
    io_map, simulated, spent = load_map(name), 0.0, 0.0
    while spent < seconds:
        bench = moving(VirtualLevel(io_map))
        began, since = time.perf_counter(), bench.time
        bench.wait(RUN)
        simulated, spent = simulated + bench.time - since, spent + time.perf_counter() - began
    return simulated / spent, "" if compiled.is_in_use() else ", with no compiled plant"


def moving(level: VirtualLevel) -> Bench:
    bench = Bench(level)
    bench.controller.start()
    steps.set_everything_moving(bench)
    return bench
