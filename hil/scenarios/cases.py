"""The cases that a map declares: its axes, directions, switches, load boundaries and stations."""

from collections.abc import Callable
from typing import NamedTuple

from controller.maps.axes import Axis, Way
from controller.maps.hardware import G120, Station
from controller.maps.hoists import Hoist
from controller.maps.schema import IoMap
from controller.maps.travels import Travel


class Motion(NamedTuple):
    axis: Axis
    way: Way

    @property
    def name(self) -> str:
        return self.axis.name

    @property
    def back(self) -> "Motion":
        return Motion(self.axis, self.axis.ways[self.way.sign > 0])


def forward(axis: Axis) -> Motion:
    return Motion(axis, axis.ways[0])


def backward(axis: Axis) -> Motion:
    return Motion(axis, axis.ways[1])


def axes(io_map: IoMap) -> dict[str, Axis]:
    return io_map.axes


def hoists(io_map: IoMap) -> dict[str, Hoist]:
    return {axis.name: axis for axis in io_map.axes_of(Hoist)}


def travels(io_map: IoMap) -> dict[str, Travel]:
    return {axis.name: axis for axis in io_map.axes_of(Travel)}


def motions(io_map: IoMap) -> dict[str, Motion]:
    return {
        f"{name}_{way.word}": Motion(axis, way) for name, axis in io_map.axes.items() for way in axis.ways
    }


def travel_motions(io_map: IoMap) -> dict[str, Motion]:
    return {name: motion for name, motion in motions(io_map).items() if isinstance(motion.axis, Travel)}


def contactor_motions(io_map: IoMap) -> dict[str, Motion]:
    return {motion.way.contactor: motion for motion in motions(io_map).values() if motion.way.contactor}


def protections(io_map: IoMap) -> dict[str, tuple[Axis, str]]:
    return {
        name: (axis, name)
        for axis in io_map.axes.values()
        for name in axis.protections
        if name in io_map.signals
    }


def io_stations(io_map: IoMap) -> dict[str, Station]:
    return {station.name: station for station in io_map.devices_of(Station)}


def drive_of(io_map: IoMap, axis: Travel) -> G120:
    return next(drive for drive in io_map.devices_of(G120) if drive.name == axis.drive)


def control_stations(io_map: IoMap) -> dict[str, str]:
    wired = (name for name in ("radio", "hmi") if f"{name}_selected" in io_map.signals)
    return {name: name for name in ("pendant", *wired)}


def other_control_stations(io_map: IoMap) -> dict[str, str]:
    return {name: name for name in control_stations(io_map) if name != "pendant"}


def boundaries(io_map: IoMap) -> dict[str, int]:
    """Each load boundary's index, which is also that of the faster range below it."""
    return {f"{load:.0f}kg": index for index, load in enumerate(io_map.speed_ranges.boundaries)}


def wired(*signals: str) -> Callable[[IoMap], dict[str, str]]:
    """One case where the map has all these signals, and none where it has not."""
    return lambda io_map: {signals[0]: signals[0]} if set(signals) <= io_map.signals.keys() else {}


def either(**cases: object) -> Callable[[IoMap], dict[str, object]]:
    """The same cases for every map."""
    return lambda io_map: cases
