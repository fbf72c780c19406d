"""The OPC UA variables of a map: their node ids, and where each one's value is in a snapshot."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from asyncua import ua

from controller.hmi.link import Snapshot
from controller.logic.image import Analog, Reading
from controller.maps.addresses import Table
from controller.maps.axes import Hoist
from controller.maps.hardware import Signal, Station
from controller.maps.schema import IoMap
from controller.messages.words import sentence

NAMESPACE = "urn:hoistplc"
_TEXT, _BIT, _NUMBER, _COUNT = (
    ua.VariantType.String,
    ua.VariantType.Boolean,
    ua.VariantType.Double,
    ua.VariantType.UInt64,
)


class Variable(NamedTuple):
    """`read` gives the value, and whether it is good."""

    name: str
    kind: ua.VariantType
    read: Callable[[Snapshot], tuple[object, bool]]


def variables(io_map: IoMap) -> Iterator[Variable]:
    language = io_map.machine.language
    yield Variable("Machine.State", _TEXT, lambda s: (s.status.state, True))
    yield Variable("Machine.Why", _TEXT, lambda s: (sentence(s.status.why, language), True))
    yield Variable("Scan.Count", _COUNT, lambda s: (s.scan.scans, True))
    yield Variable("Scan.Overruns", _COUNT, lambda s: (s.scan.overruns, True))
    yield Variable("Scan.LongestTime", _NUMBER, lambda s: (s.scan.longest_time * 1000, True))
    for station in io_map.devices_of(Station):
        for signal in io_map.signals_of(station):
            yield _signal(signal, station.name, io_map.buses[station.bus].timeout)
    for name, axis in io_map.axes.items():
        yield from _axis(name, isinstance(axis, Hoist), language)
    for name in io_map.buses:
        yield from _bus(name)


def _signal(signal: Signal, station: str, timeout: float) -> Variable:
    def read(snapshot: Snapshot) -> tuple[object, bool]:
        live = snapshot.inputs.stations[station].is_live(timeout)
        if signal.address.table.holds_bits:
            is_coil = signal.address.table is Table.COIL
            return signal.name in (snapshot.outputs.coils if is_coil else snapshot.inputs.high), live
        value, valid = snapshot.inputs.analogs.get(Analog(signal.name), Reading(0.0, False))
        return signal.range[1].unit.from_si(value), live and valid

    return Variable(f"Signals.{signal.name}", _BIT if signal.address.table.holds_bits else _NUMBER, read)


def _axis(name: str, weighs: bool, language: str) -> Iterator[Variable]:
    def field(key: str, kind: ua.VariantType, show: Callable[..., object]) -> Variable:
        def read(snapshot: Snapshot) -> tuple[object, bool]:
            value = getattr(next(axis for axis in snapshot.status.axes if axis.name == name), key.lower())
            return show(value), value is not None or kind is _TEXT

        return Variable(f"Axes.{name}.{key}", kind, read)

    yield field("State", _TEXT, str)
    yield field("Why", _TEXT, lambda why: sentence(why, language))
    yield field("Speed", _NUMBER, lambda speed: 60 * (speed or 0.0))
    if weighs:
        yield field("Load", _NUMBER, lambda load: load or 0.0)


def _bus(name: str) -> Iterator[Variable]:
    yield Variable(f"Buses.{name}.Connected", _BIT, lambda s: (s.buses[name].connected, True))
    yield Variable(f"Buses.{name}.Failures", _COUNT, lambda s: (s.buses[name].failures, True))
