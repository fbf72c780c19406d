"""This measures the memory of both processes, while the machine goes through one fault after another."""

import asyncio
import contextlib
import logging
import math
import random
import re
import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from controller.hmi.client import HmiClient, HmiError, connect
from hil.bench import Bench
from hil.bench.levels.wire import WireLevel
from hil.bench.places import open_bench, read_machine
from hil.benchmarks.figures import Figure
from hil.benchmarks.processes import Part
from hil.campaign.single_faults import single_faults
from hil.scenarios import cases, steps

# In MB a minute. The slope is judged over ten minutes or more, since a shorter one is mostly noise.
_MOST_SLOPE, _SHORTEST_JUDGED = 0.05, 10.0
# For how many seconds each screen keeps its session.
_STAYS, _READ_EVERY = (math.inf, math.inf, 15.0), 2.0
_SESSIONS, _LOST, _CHANGES = "HMI sessions", "HMI sessions that were lost", "changes that they were told of"


class Sample(NamedTuple):
    """The sizes are in MB."""

    minute: float
    scan: float
    service: float


def memory(seconds: float) -> Iterator[Figure]:
    draw, samples = random.Random(0), list[Sample]()
    with open_bench(read_machine("crane-150t"), "wire", with_hmi=True) as bench:
        assert isinstance(bench.level, WireLevel)
        assert bench.level.process
        bench.monitors.allow()
        bench.hmi.connect()
        faults = [fault for fault in single_faults(bench.io_map) if _is_survived(fault.role, fault.kind)]
        with contextlib.closing(Part(hmi_screens, bench.level.opcua_url)) as screens:
            scan, began, moved, told = bench.level.process.pid, time.monotonic(), 0, 0
            children = _children(scan)
            while time.monotonic() < began + seconds or len(samples) < 4:
                moved += _work(bench, draw)
                mend = draw.choice(faults).inject(bench)
                bench.wait(1.5)
                mend()
                assert _children(scan) == children, "the service process was replaced"
                minute = (time.monotonic() - began) / 60
                samples.append(Sample(minute, _resident(scan), sum(map(_resident, children))))
                if int(minute) > told:
                    told = int(minute)
                    yield Figure(f"minute {told}: scan process", samples[-1].scan, "MB")
                    yield Figure(f"minute {told}: service process", samples[-1].service, "MB")
            yield from (Figure(what, count, "") for what, count in screens.result().items())
    yield Figure(f"single faults injected, {moved} of them in motion", len(samples), "")
    yield from figures_of(samples)


def figures_of(samples: Sequence[Sample]) -> Iterator[Figure]:
    yield Figure("crane-150t: scan process, at most", max(each.scan for each in samples), "MB", at_most=80)
    both = max(each.scan + each.service for each in samples)
    yield Figure("crane-150t: both processes, at most", both, "MB", at_most=250)
    minutes, *sizes = zip(*samples[len(samples) // 2 :], strict=True)
    limit = _MOST_SLOPE if minutes[-1] - minutes[0] >= _SHORTEST_JUDGED else None
    for what, size in zip(("scan process", "service process"), sizes, strict=True):
        slope = statistics.linear_regression(minutes, size).slope
        yield Figure(f"{what}: growth in the second half", slope, "MB a minute", at_most=limit)


def hmi_screens(link: Connection, url: str) -> Counter[str]:
    """Some clients stay, and one comes and goes. All watch and read everything. Gives what they have done."""
    # It logs each request that a busy computer has made late. Those sessions are counted instead.
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)
    counts = Counter({_SESSIONS: 0, _LOST: 0, _CHANGES: 0})

    async def use(hmi: HmiClient, until: float) -> None:
        names = await hmi.names()
        await hmi.watch(names, lambda name, value: counts.update([_CHANGES]))
        await hmi.watch_alarms(lambda alarm: None)
        trends = [name for name, kept in (await hmi.read_many(names, "Historizing")).items() if kept.value]
        await hmi.history(trends[counts[_SESSIONS] % len(trends)], datetime.now(UTC) - timedelta(minutes=1))
        while time.monotonic() < until and not link.poll():
            await asyncio.gather(hmi.read_many(names), asyncio.sleep(_READ_EVERY))

    async def screen(stay: float) -> None:
        while not link.poll():
            counts[_SESSIONS] += 1
            try:
                async with connect(url) as hmi:
                    await use(hmi, time.monotonic() + stay)
            except HmiError:
                counts[_LOST] += 1
                await asyncio.sleep(_READ_EVERY)

    async def serve() -> None:
        await asyncio.gather(*map(screen, _STAYS))

    link.send(None)
    asyncio.run(serve())
    return counts


def _is_survived(role: str, kind: str) -> bool:
    """The same processes must live on, and the hooks stay where they can be used."""
    return role != "controller" and "brake" not in kind and "shaft" not in kind


def _work(bench: Bench, draw: random.Random) -> bool:
    bench.operator.let_go()
    bench.wait(1.5)
    bench.operator.reset()
    bench.operator.press("start")
    bench.wait(0.5)
    steps.command(bench, draw.choice(list(cases.motions(bench.io_map).values())))
    bench.wait(1.5)
    return not bench.nothing_is_driven()


def _resident(pid: int) -> float:
    found = re.search(r"VmRSS:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0.0


def _children(pid: int) -> list[int]:
    def parent_of(process: Path) -> int:
        try:
            return int((process / "stat").read_text().rpartition(")")[2].split()[1])
        except (FileNotFoundError, ProcessLookupError):  # it has ended meanwhile
            return 0

    return [int(process.name) for process in Path("/proc").glob("[0-9]*") if parent_of(process) == pid]
