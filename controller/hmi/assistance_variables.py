"""The variables of a crane's assistance: sway control, the protected zones and the stored positions."""

from collections.abc import Iterator

from controller.hmi.nodes import BIT, NUMBER, TEXT, Scale
from controller.hmi.readings import Constant, Variable, read_from
from controller.maps.schema import IoMap

_METRES = Scale("m")


def assistance_variables(io_map: IoMap) -> Iterator[Variable | Constant]:
    tables = io_map.assistance
    if tables.axes:
        yield Constant("Assistance.Axes", TEXT, "The axes that are assisted", tables.axes)
    if tables.shaped:
        yield Variable(
            "Assistance.SwayControl",
            BIT,
            "The next move will be shaped",
            lambda s: s.status.sway_control,
            quality=read_from(io_map, io_map.signals),
        )
    for name, zone in tables.zones.items():
        stem = f"Assistance.Zones.{name}"
        yield Constant(f"{stem}.Top", NUMBER, "The hook height above which it is crossed", zone.top, _METRES)
        for axis, sides in zone.within.items():
            yield Constant(f"{stem}.Sides.{axis}", NUMBER, "Its sides, the lower first", [*sides], _METRES)
    for name, position in tables.positions.items():
        for axis, place in position.at.items():
            yield Constant(f"Assistance.Positions.{name}.{axis}", NUMBER, "Where it lies", place, _METRES)
