"""The pytest plugin: the fixtures `bench`, `crane` and `sheeter`, for each map and each case in it."""

import contextlib
import inspect
import itertools
import warnings
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from hil.bench.bench import Bench
    from hil.bench.places import Machine

_FIXTURES = ("bench", "crane", "sheeter")
_MACHINE = "hoistplc_machine"
_MOST_TRIES = 4
_MARKERS = (
    "hoistplc_shows(*rules): the rules that a scenario shows",
    "hoistplc_each(**cases): run for every case that a function finds in the map",
    "hoistplc_map(*maps): run on these maps",
    "hoistplc_level(level): run at this level, whatever the command line says",
)
BENCH = pytest.StashKey["Bench"]()
_OPEN = pytest.StashKey[contextlib.ExitStack]()


class HostStall(UserWarning):
    """A scenario was run again because the computer, not the controller, had spoilt it."""


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("hoistplc")
    group.addoption("--hoistplc-map", action="append", metavar="MAP", help="a map to run the scenarios on")
    group.addoption("--hoistplc-level", choices=("virtual", "wire"), default="virtual", help="where they run")
    parser.addini("hoistplc_maps", "the maps to run the scenarios on; default: the shipped ones", "args")


def pytest_configure(config: pytest.Config) -> None:
    for marker in _MARKERS:
        config.addinivalue_line("markers", marker)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if _MACHINE not in metafunc.fixturenames:
        return
    finders = {
        name: f
        for mark in metafunc.definition.iter_markers("hoistplc_each")
        for name, f in mark.kwargs.items()
    }
    kinds = {name for name in metafunc.fixturenames if name in _FIXTURES[1:]}
    rows = []
    for machine in _machines(metafunc):
        if kinds <= {machine.io_map.machine.kind}:
            for cases in itertools.product(*(find(machine.io_map).items() for find in finders.values())):
                label = "-".join([machine.path.stem, *(name for name, _ in cases)])
                rows.append(pytest.param(machine, *(value for _, value in cases), id=label))
    metafunc.parametrize(
        [_MACHINE, *finders], rows or [pytest.param(None, *[None] * len(finders), id="no-case")]
    )


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """A shipped scenario for something that the map does not have is left out. A user's own is skipped."""
    shipped = Path(__file__).parent.parent / "scenarios"
    without_case = [
        i for i in items if hasattr(i, "callspec") and i.callspec.params.get(_MACHINE, ...) is None
    ]
    for item in without_case:
        item.add_marker(pytest.mark.skip(reason="no map of this run has what the scenario is about"))
    left_out = {item for item in without_case if shipped in item.path.parents}
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture
def bench(request: pytest.FixtureRequest, hoistplc_machine: "Machine") -> Iterator["Bench"]:
    """A fresh plant, with a controller that has just started."""
    with contextlib.ExitStack() as stack:
        request.node.stash[_OPEN] = stack
        yield _open(request.node, hoistplc_machine)


@pytest.fixture
def crane(bench: "Bench") -> "Bench":
    """The bench, for the maps that are cranes."""
    return bench


@pytest.fixture
def sheeter(bench: "Bench") -> "Bench":
    """The bench, for the maps that are sheeters."""
    return bench


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem: pytest.Function) -> Generator[None, Any, Any]:
    __tracebackhide__ = True
    if BENCH not in pyfuncitem.stash:
        return (yield)
    from hil.bench.level import Lacking

    try:
        try:
            result = yield
        except AssertionError as failure:
            result = _run_again_after_stalls(pyfuncitem, failure)
        pyfuncitem.stash[BENCH].step()  # a hazard in the last moments counts too
    except Lacking as lacking:
        pytest.skip(str(lacking))
    return result


def _run_again_after_stalls(item: pytest.Function, failure: AssertionError) -> bool:
    """On a wall clock a busy computer trips the controller, rightly. That says nothing about the scenario."""
    __tracebackhide__ = True
    names = inspect.signature(item.function).parameters
    # Another fixture may have set the old bench up, and cannot be run again from here.
    is_plain = all(name in _FIXTURES or name in item.callspec.params for name in names)
    can_repeat = is_plain and not inspect.iscoroutinefunction(inspect.unwrap(item.function))
    for attempt in range(1, _MOST_TRIES + 1):
        stall = item.stash[BENCH].level.host_stall()
        if stall and (attempt == _MOST_TRIES or not can_repeat):
            failure.add_note(f"Mind that {stall}.")
        if not stall or attempt == _MOST_TRIES or not can_repeat:
            break
        warnings.warn(HostStall(f"{item.name} was run again: {stall}"), stacklevel=1)
        item.stash[_OPEN].close()
        machine: Any = item.callspec.params[_MACHINE]
        fresh = _open(item, machine)
        try:
            item.obj(**{name: fresh if name in _FIXTURES else item.funcargs[name] for name in names})
        except AssertionError as again:
            failure = again
        else:
            return True
    raise failure


def _open(item: pytest.Item, machine: "Machine") -> "Bench":
    from hil.bench.places import open_bench

    mark = item.get_closest_marker("hoistplc_level")
    level = mark.args[0] if mark else item.config.getoption("--hoistplc-level")
    item.stash[BENCH] = item.stash[_OPEN].enter_context(open_bench(machine, level))
    return item.stash[BENCH]


def _machines(metafunc: pytest.Metafunc) -> list["Machine"]:
    from controller.maps.loader import shipped_maps
    from controller.maps.problems import BadInput
    from hil.bench.places import read_machine

    config = metafunc.config
    if mark := metafunc.definition.get_closest_marker("hoistplc_map"):
        names, folder = mark.args, metafunc.definition.path.parent
    elif config.getoption("--hoistplc-map"):
        names, folder = config.getoption("--hoistplc-map"), config.invocation_params.dir
    else:
        names, folder = config.getini("hoistplc_maps") or tuple(shipped_maps()), config.rootpath
    try:
        return [read_machine(folder / name if (folder / name).is_file() else name) for name in names]
    except BadInput as error:
        message = str(error)
    pytest.fail(message, pytrace=False)
