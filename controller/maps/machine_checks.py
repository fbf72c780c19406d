"""Checks that a map's axes and settings describe a machine that can work.

Each comparison is written so that NaN, the stand-in for a value already reported, passes it.
"""

import itertools
from collections.abc import Iterator

from controller.maps.axes import Hoist, Rolls, Travel
from controller.maps.hardware import G120, Station
from controller.maps.problems import Problem
from controller.maps.schema import IoMap
from controller.maps.units import Dimension, show
from controller.maps.wiring_checks import not_among

SHORTEST_CYCLE = 0.0005


def check_cycle(io_map: IoMap) -> Iterator[Problem]:
    limits = [bus.timeout / 2 for bus in io_map.buses.values()]
    limits += [station.watchdog / 4 for station in io_map.devices_of(Station) if station.watchdog]
    cycle = io_map.settings.cycle
    if cycle < SHORTEST_CYCLE:
        yield Problem(
            "settings.cycle", f"expected at least {show(SHORTEST_CYCLE, 'ms')}, got {show(cycle, 'ms')}"
        )
    if broken := [limit for limit in limits if cycle > limit]:
        yield Problem(
            "settings.cycle",
            f"expected at most {show(min(broken), 'ms')} (half a bus's timeout, a quarter of a station's "
            f"watchdog), got {show(cycle, 'ms')}",
        )


def check_axis_kinds(io_map: IoMap) -> Iterator[Problem]:
    rolls, hoists = io_map.axes_of(Rolls), io_map.axes_of(Hoist)
    if io_map.machine.kind == "sheeter" and (len(rolls) != 1 or len(io_map.axes) != 1):
        yield Problem("axes", 'expected exactly one axis on a sheeter, of kind "rolls"')
    if io_map.machine.kind == "crane" and (rolls or len(hoists) != 1):
        yield Problem("axes", 'expected one axis of kind "hoist" on a crane, and the others of kind "travel"')


def check_drives(io_map: IoMap) -> Iterator[Problem]:
    drives = [drive.name for drive in io_map.devices_of(G120)]
    driven: dict[str, str] = {}
    for axis in io_map.axes_of(Travel):
        at = f"axes.{axis.name}.drive"
        if axis.drive and axis.drive not in drives:
            yield not_among(at, "a drive", axis.drive, drives)
        elif (owner := driven.setdefault(axis.drive, axis.name)) != axis.name and axis.drive:
            yield Problem(at, f"{axis.drive} is used twice: {owner} has it too")
    if len(driven) == len(io_map.axes_of(Travel)) and "" not in driven:
        for name in drives:
            if name not in driven:
                yield Problem(f"devices.{name}", "expected an axis that names this drive")


def check_speed_ranges(io_map: IoMap) -> Iterator[Problem]:
    ranges = io_map.speed_ranges
    if any(lighter >= heavier for lighter, heavier in itertools.pairwise(ranges.boundaries)):
        yield Problem("speed_ranges.boundaries", "expected ascending loads")
    if ranges.margin >= 1:
        yield Problem("speed_ranges.margin", "expected less than 100 %")


def check_travel(io_map: IoMap) -> Iterator[Problem]:
    count = len(io_map.speed_ranges.boundaries) + 1
    for axis in io_map.axes_of(Travel):
        at = f"axes.{axis.name}"
        if len(axis.speeds) != count:
            message = (
                f"expected {count}, one for each range of speed_ranges.boundaries, got {len(axis.speeds)}"
            )
            yield Problem(f"{at}.speeds", message)
        if any(faster < slower for faster, slower in itertools.pairwise([*axis.speeds, axis.creep])):
            yield Problem(
                f"{at}.speeds", "expected falling speeds, lightest load first, and none under `creep`"
            )
        drive = io_map.devices.get(axis.drive)
        if isinstance(drive, G120) and axis.speeds:
            reach = min(drive.maximum_speed, 2 * drive.reference_speed) * axis.metres_per_radian
            if max(axis.speeds) > reach:
                yield Problem(
                    f"{at}.speeds",
                    f"expected at most {show(reach, 'm/min')}, which {drive.name} reaches through this ratio "
                    f"and wheel, got {show(max(axis.speeds), 'm/min')}",
                )
        if axis.slow_limit and axis.slow_limit <= axis.end_limit:
            yield Problem(f"{at}.slow_limit", "expected more than `end_limit`: both count from the buffer")
        if 2 * (axis.slow_limit or axis.end_limit) >= axis.length:
            yield Problem(f"{at}.length", "expected room between the limit switches of the two ends")
        if "slow_limit" not in axis.model_fields_set and any(
            w.slow_limit in io_map.signals for w in axis.ways
        ):
            yield Problem(f"{at}.slow_limit", "is missing; expected where the wired slow-down switches open")


def check_hoists(io_map: IoMap) -> Iterator[Problem]:
    for axis in io_map.axes_of(Hoist):
        at, load = f"axes.{axis.name}", axis.load
        if axis.final_limit >= axis.headroom:
            yield Problem(f"{at}.final_limit", "expected less than `headroom`")
        if axis.efficiency > 1:
            yield Problem(f"{at}.efficiency", "expected at most 100 %")
        for lower, higher in (("warning", "overload"), ("release", "overload"), ("overload", "peak")):
            if getattr(load, lower) > getattr(load, higher):
                yield Problem(f"{at}.load.{lower}", f"expected no more than `{higher}`")
        signal = io_map.signals.get(load.signal)
        if signal and len(signal.range) == 2:
            top, peak = signal.range[1], load.rated * load.peak + load.hook_block
            if top.unit.dimension is not Dimension.MASS:
                yield Problem(f"signals.{signal.name}.range", f"expected {Dimension.MASS.expected}")
            elif top.value < peak:
                message = f"expected to reach the peak limit with the hook block, {show(peak, 'kg')}"
                yield Problem(f"signals.{signal.name}.range", message)
