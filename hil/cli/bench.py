"""`hoistplc bench`."""

import json
import pkgutil
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from controller.cli.common import FAILED, JsonOption, check_among, tell
from controller.maps.problems import BadInput
from hil.machines.registry import BENCHMARKS

if TYPE_CHECKING:
    from hil.benchmarks.figures import Figure

# Each benchmark's function, and how many seconds it measures each machine for.
_BENCHMARKS = {
    "reaction": ("hil.benchmarks.reaction:reaction", 120),
    "cycle": ("hil.benchmarks.reaction:fast_cycle", 60),
    "lateness": ("hil.benchmarks.reaction:lateness", 600),
    "stop-word": ("hil.benchmarks.stop_word:stop_word", 60),
    "scan": ("hil.benchmarks.computing:scan", 20),
    "memory": ("hil.benchmarks.memory:memory", 1800),
    "lockstep": ("hil.benchmarks.lockstep:lockstep", 5),
    "opcua-start": ("hil.benchmarks.opcua_start:opcua_start", 30),
    **BENCHMARKS,
}


def bench(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help=f"{', '.join(_BENCHMARKS)}. Default: all, in an hour."),
    ] = None,
    seconds: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=7200, help="Measure each machine for so long instead."),
    ] = None,
    serve: Annotated[
        int | None,
        typer.Option(
            metavar="PORT", min=0, max=65535, help="With reaction: time another controller instead."
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Measure speed and memory, each beside its baseline. Status 1 where a target is missed."""
    from hil.benchmarks.figures import hardware

    if name is not None:
        check_among("NAME", name, _BENCHMARKS, "a benchmark")
    if serve is not None and name != "reaction":
        raise BadInput("--serve: only `hoistplc bench reaction` has a station to serve")
    if not as_json:
        print(hardware(), flush=True)
    results: dict[str, list[Figure]] = {}
    for each in [name] if name else _BENCHMARKS:
        duration = seconds or _BENCHMARKS[each][1]
        how_long = f"for {duration} s a machine" if _BENCHMARKS[each][1] else "a fixed set of moves"
        tell(f"{each}: measuring {how_long}")
        for figure in _measured(each, duration, serve):
            results.setdefault(each, []).append(figure)
            if not as_json:
                print(_in_words(figure), flush=True)
    is_met = all(figure.is_met for figures in results.values() for figure in figures)
    if as_json:
        data = {n: [f._asdict() | {"met": f.is_met} for f in figures] for n, figures in results.items()}
        print(json.dumps({"ok": is_met, "hardware": hardware(), "benchmarks": data}, indent=2))
    raise typer.Exit(0 if is_met else FAILED)


def _measured(name: str, seconds: float, port: int | None) -> Iterator["Figure"]:
    from hil.bench.levels.wire import ControllerDied
    from hil.benchmarks.reaction import serve_to_another

    try:
        if port is None:
            yield from pkgutil.resolve_name(_BENCHMARKS[name][0])(seconds)
        else:
            yield from serve_to_another(port, seconds, lambda url: tell(f"Copy input 0 to coil 0 at {url}"))
    except (AssertionError, ControllerDied) as failure:
        tell(f"{name} could not be measured. Is the computer too busy?\n{failure}")
        raise typer.Exit(FAILED) from None


def _in_words(figure: "Figure") -> str:
    def shown(value: float) -> str:
        return f"{value:.{'0f' if value >= 100 else '3g'}} {figure.unit}"

    text, verdict = f"{figure.measure}: {shown(figure.value).strip()}", ""
    if figure.baseline is not None:
        digits = 2 if figure.judged >= 0.1 else 3
        text += f", {figure.judged:.{digits}f} x the baseline's {shown(figure.baseline)}"
    for word, limit in (("at most", figure.at_most), ("at least", figure.at_least)):
        if limit is not None:
            text, verdict = f"{text} ({word} {limit:g})", "met" if figure.is_met else "MISSED"
    return f"{verdict:>7}  {text}"
