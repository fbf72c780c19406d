"""The demo's live view in a terminal: what the plant is doing, and what the controller says."""

from rich.console import Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from controller.maps.units import show
from hil.bench import Bench
from hil.bench.places import Machine, open_bench

_REFRESH = 0.2


def show_live(machine: Machine) -> None:
    """Until Ctrl-C."""
    with open_bench(machine, "wire") as bench, Live(auto_refresh=False) as live:
        while True:
            live.update(view(bench), refresh=True)
            bench.wait(_REFRESH)


def view(bench: Bench) -> Group:
    axes = Table("axis", "position", "speed", "motor", box=None)
    with bench.lock:
        for name, axis in bench.plant.axes.items():
            axes.add_row(
                name, f"{axis.position:.2f} m", show(axis.speed, "m/min"), "on" if axis.powered else "off"
            )
        coils = ", ".join(name for name, is_on in bench.plant.coils.items() if is_on) or "none"
    heading = Text(f"{bench.io_map.machine.name}: {bench.controller.state}", style="bold")
    return Group(heading, axes, Text(f"Coils on: {coils}"), Text(bench.controller.why))
