"""This measures how soon the controller answers a stop input, and how steadily it scans, under load."""

import socket
import time
from collections.abc import Callable, Iterator

from controller.maps.checks.machine_checks import SHORTEST_CYCLE
from controller.maps.problems import BadInput
from controller.runtime.scan.priority import raise_priority
from hil.benchmarks.figures import Figure, in_ms, percentile
from hil.benchmarks.loaded import Loaded, run_loaded
from hil.benchmarks.station import COPYING, Timings, TimingStation

_PATIENCE = 15
# Each machine with its period, and the limit of its median over the bare loop's.
_REACTIONS = (("sheeter", SHORTEST_CYCLE, 1.25), ("sheeter", 0.002, 1.25), ("crane-150t", 0.005, 1.2))


def reaction(seconds: float) -> Iterator[Figure]:
    for name, cycle, limit in _REACTIONS:
        yield from reaction_of(name, cycle, limit, seconds)


def reaction_of(name: str, cycle: float, limit: float, seconds: float) -> Iterator[Figure]:
    run, what = run_loaded(name, cycle, seconds), f"{name} at {1000 * cycle:g} ms"
    ours, bare = ([took for at, took in each.stops if run.began <= at < run.ended] for each in run[2:4])
    if not ours or not bare:
        raise BadInput(f"{name} was never stopped in {seconds:g} s: give it more --seconds")
    yield from in_ms(f"{what}: stop input to stop command", ours, bare, p50=limit, p99=2)
    yield from _missed(what, run, cycle)
    yield from _load(run)


def fast_cycle(seconds: float) -> Iterator[Figure]:
    run = run_loaded("sheeter", 0.001, seconds)
    yield from _missed("sheeter at 1 ms", run, 0.001)
    yield from _load(run)


def lateness(seconds: float) -> Iterator[Figure]:
    run = run_loaded("crane-150t", 0.005, seconds, copies=False)
    late = [late for at, late in zip(*run.watch[:2], strict=True) if run.began <= at < run.ended]
    yield from in_ms(
        "crane-150t at 5 ms: wake-up lateness", late, run.bare_lateness, p50=None, p99=2, p100=None
    )
    collections = [
        (took, in_a_scan) for at, took, in_a_scan in run.watch.collections if run.began <= at < run.ended
    ]
    yield Figure(
        "garbage collections in a scan", sum(in_a_scan for _, in_a_scan in collections), "", at_most=0
    )
    longest = max((took for took, _ in collections), default=0.0)
    yield Figure(f"the longest of all {len(collections)} collections", 1000 * longest, "ms")
    yield from _load(run)


def serve_to_another(port: int, seconds: float, say: Callable[[str], None]) -> Iterator[Figure]:
    """Times any controller that copies discrete input 0 to coil 0."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise BadInput(f"--serve: port {port} cannot be had: {error.strerror}") from None
    with listener:
        say(f"tcp://127.0.0.1:{listener.getsockname()[1]}")
        station = TimingStation(COPYING)
        stops, reads = station.timings.stops, station.timings.reads

        def has_ended() -> bool:
            if stops:
                return time.monotonic() > stops[0][0] + seconds
            return bool(reads) and time.monotonic() > reads[0] + _PATIENCE

        raise_priority()
        station.serve(listener, has_ended)
    if not stops:
        raise BadInput(
            f"--serve: the controller read input 0 for {_PATIENCE} s, but coil 0 did not follow it"
        )
    took = [each for _, each in stops]
    for percent in (50, 99):
        yield Figure(
            f"stop input to stop command, p{percent} of {len(took)}", 1000 * percentile(took, percent), "ms"
        )


def _missed(what: str, run: Loaded, cycle: float) -> Iterator[Figure]:
    def missed(timings: Timings) -> float:
        reads = sum(run.began <= at < run.ended for at in timings.reads)
        return max(100 * (1 - reads * cycle / (run.ended - run.began)), 0.0)

    yield Figure(f"{what}: scans missed", missed(run.ours), "%", at_most=1)
    yield Figure("the bare loop: scans missed", missed(run.bare), "%")


def _load(run: Loaded) -> Iterator[Figure]:
    yield Figure("read meanwhile by five OPC UA clients", run.values_a_second, "values/s")
    yield Figure("polled meanwhile by two Modbus screens", run.requests_a_second, "requests/s")
