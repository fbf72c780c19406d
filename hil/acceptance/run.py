"""This module runs the shipped scenarios on one map, through pytest, and gathers the results."""

import contextlib
import io
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import pytest

from controller.maps.problems import BadInput
from hil.bench.base import Measurement
from hil.bench.matrix import Cell
from hil.bench.titles import title_of, without_map
from hil.interruption import Interrupted
from hil.machines.registry import scenario_folders

_ROOT = Path(__file__).parents[1]


class Result(NamedTuple):
    """`outcome` is "passed", "failed" or "skipped". `plot` is what `Trace.outline` gave.

    `set_aside` names the map's own interlocks without which it was run again.
    """

    name: str
    outcome: str
    rules: list[str]
    message: str
    seconds: float
    measurements: list[Measurement]
    repeats: list[str]
    plot: list[Any]
    description: str = ""
    cells: Sequence[Cell] = ()
    set_aside: Sequence[str] = ()

    @property
    def title(self) -> str:
        return title_of(self.name, self.description)


@dataclass
class _Gatherer:
    """A pytest plugin."""

    map_name: str
    progress: Callable[[int, int], object]
    total: int = 0
    interruption: BaseException | None = None
    order: dict[str, int] = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._expect([item.nodeid for item in session.items])

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: Sequence[str]) -> None:
        self._expect(ids)

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.interruption = excinfo.value

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        is_first_setback = not report.passed and not self._has_failed(report.nodeid)
        if not is_first_setback and not (report.passed and report.when == "call"):
            return
        found = getattr(report, "hoistplc", {})
        self.results[report.nodeid] = Result(
            name=without_map(report.nodeid.partition("::")[2], self.map_name),
            outcome=report.outcome,
            rules=found.get("rules", []),
            message="" if report.passed else found.get("message") or report.longreprtext,
            seconds=report.duration,
            measurements=[Measurement(*values) for values in found.get("measurements", [])],
            repeats=found.get("repeats", []),
            plot=found.get("plot", []),
            description=found.get("description", ""),
            cells=[Cell(*values) for values in found.get("cells", [])],
            set_aside=found.get("set_aside", []),
        )
        self.progress(len(self.results), self.total)

    def _has_failed(self, test: str) -> bool:
        return test in self.results and self.results[test].outcome == "failed"

    def _expect(self, ids: Sequence[str]) -> None:
        self.order = {test: number for number, test in enumerate(ids)}
        self.total = len(ids)


def run_scenarios(
    map_path: Path,
    kind: str,
    options: Sequence[str],
    also: Sequence[Path],
    progress: Callable[[int, int], object],
) -> list[Result]:
    """`kind` is the map's kind of machine. `options` go to pytest. `also` are the user's own scenarios."""
    gatherer = _Gatherer(map_path.stem, progress)
    # Whatever folder this runs in, its pytest settings and plugins are not meant for these scenarios.
    environment = mock.patch.dict(os.environ, PYTEST_ADDOPTS="", PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    isolated = ["-c", os.devnull, f"--rootdir={_ROOT}", "-p", "no:cacheprovider", "--import-mode=importlib"]
    isolated += ["-p", "hil.bench.plugin", "-p", "xdist.plugin", "-p", "pytest_asyncio.plugin"]
    isolated += ["-o", "asyncio_default_fixture_loop_scope=function", "-o", "junit_suite_name=hoistplc"]
    # The last plugin would search every process for garbage as it ends, which takes long.
    isolated += ["--hoistplc-titles", "-p", "no:unraisableexception"]
    arguments = [*isolated, "--capture=sys", "--tb=short", "-q", f"--hoistplc-map={map_path}", *options]
    with environment, contextlib.redirect_stdout(io.StringIO()) as said:
        try:
            status = pytest.main(
                [*arguments, *map(str, [*scenario_folders(kind), *also])], plugins=[gatherer]
            )
        except KeyboardInterrupt as interruption:  # while pytest was starting, or clearing up
            status, gatherer.interruption = pytest.ExitCode.INTERRUPTED, interruption
    if status == pytest.ExitCode.NO_TESTS_COLLECTED:
        raise BadInput("no scenario of this map matches the selection")
    if isinstance(gatherer.interruption, pytest.exit.Exception):  # the rig itself has failed
        raise BadInput(gatherer.interruption.msg)
    results = [gatherer.results[t] for t in sorted(gatherer.results, key=lambda t: gatherer.order.get(t, 0))]
    if type(gatherer.interruption) is KeyboardInterrupt:
        raise Interrupted(results)
    if (
        status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        or len(gatherer.results) < gatherer.total
    ):
        raise BadInput(f"the scenarios could not be run:\n{said.getvalue().strip()}")
    return results
