"""This registry says where the bench's code for each kind of machine is."""

import importlib.util
from pathlib import Path

from controller.registry import Registry

# The acceptance report lists the rules in this order.
_SHIPPED = ("sheeter", "crane", "boat_hoist", "valve_station")
MACHINES = Registry("hoistplc.bench_machines", {kind: f"hil.machines.{kind}" for kind in _SHIPPED})
# A scenario that takes one of these fixtures runs on several kinds.
GROUPS = {"lifter": {"crane", "boat_hoist"}}
# `hoistplc bench` adds these to its own: the function, and the seconds for which it measures each machine.
BENCHMARKS = {"sway": ("hil.machines.crane.benchmarks:sway", 0)}
provided = MACHINES.provided


def scenario_folders(for_kind: str | None = None) -> list[Path]:
    """The scenarios for every machine come first, and then those of each kind.

    With `for_kind`, those of the other kinds are left out. They take time to load, and may not even import.
    """
    usable = MACHINES.usable(lambda kind: importlib.import_module(MACHINES.packages[kind]))
    wanted = (usable[kind] for kind in usable if for_kind in (None, kind))
    packages = ("hil", "hil.machines.common", *wanted)
    found = (importlib.util.find_spec(f"{package}.scenarios") for package in packages)
    return [Path(folder) for spec in found if spec for folder in spec.submodule_search_locations or ()]
