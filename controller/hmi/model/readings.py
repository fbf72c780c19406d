"""This module says what a variable is, and how good a value from a snapshot is."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from asyncua import ua

from controller.core.status import AxisStatus
from controller.hmi.link import Snapshot
from controller.hmi.model.nodes import BIT, WORD, Scale
from controller.maps.axes import Axis
from controller.maps.hardware import Station
from controller.maps.schema import IoMap
from controller.maps.units import unit_of

GOOD: int = ua.StatusCodes.Good
STALE: int = ua.StatusCodes.UncertainNoCommunicationLastUsableValue
NOT_YET: int = ua.StatusCodes.BadWaitingForInitialData
SENSOR_FAILED: int = ua.StatusCodes.BadSensorFailure
SILENT: int = ua.StatusCodes.BadNoCommunication

METRES, MILLIMETRES, KILOGRAMS, MILLISECONDS = Scale("m"), Scale("mm"), Scale("kg"), Scale("ms")
# Most maps need no others, and loading pint for these would take a tenth of the server's start.
USUAL_FACTORS = {"m": 1.0, "m/min": 60.0}

Quality = Callable[[Snapshot], int]


def always_good(snapshot: Snapshot) -> int:
    return GOOD


class Variable(NamedTuple):
    """`read` gives None for a value that is not known, which then has the status `unknown`.

    `states` names the numbers of a state. `journalled` is the kind of entry that holds its history.
    """

    name: str
    kind: ua.VariantType
    description: str
    read: Callable[[Snapshot], Any]
    scale: Scale | None = None
    quality: Quality = always_good
    unknown: int = SILENT
    is_array: bool = False
    has_history: bool = False
    states: tuple[str, ...] = ()
    journalled: str = ""

    def sample(self, snapshot: Snapshot) -> tuple[Any, int]:
        status = self.quality(snapshot)
        if status == NOT_YET:
            return None, status
        value = self.read(snapshot)
        return value, self.unknown if value is None else status


class Constant(NamedTuple):
    """This is a fact from the map. A list makes an array."""

    name: str
    kind: ua.VariantType
    description: str
    value: Any
    scale: Scale | None = None

    @property
    def is_array(self) -> bool:
        return isinstance(self.value, list)


class ServerVariable(NamedTuple):
    """The server sets this one itself, and not from a snapshot."""

    name: str
    kind: ua.VariantType
    description: str
    scale: None = None
    is_array: bool = False


Entry = Variable | Constant | ServerVariable
Entries = Iterator[Variable | Constant]

SILENCE = 0.5
RUNNING = ServerVariable("Scan.Running", BIT, f"False once the scan has been silent for {SILENCE} s")
# A counter for panels starts again here, so that it also fits a signed word.
COUNTS_TO = 0x8000


def with_number(text: Variable, states: str) -> Entries:
    """Gives a state as text and as a number. Add a new state to the end of `states`, so that numbers stay."""
    names = tuple(states.split())
    numbers = {name: number for number, name in enumerate(names)}
    yield text
    if names:
        yield text._replace(
            name=f"{text.name}Number",
            kind=WORD,
            description=", ".join(f"{number} {name}" for name, number in numbers.items()),
            read=lambda snapshot: numbers.get(text.read(snapshot)),
            states=names,
        )


def read_from(io_map: IoMap, signals: Iterable[str]) -> Quality:
    """Returns the quality of whatever follows from these signals: that of the worst of their stations."""
    names = set(signals)
    timeouts = [
        (station.name, io_map.buses[station.bus].timeout)
        for station in io_map.devices_of(Station)
        if any(signal.name in names for signal in io_map.signals_of(station))
    ]

    def quality(snapshot: Snapshot) -> int:
        status = GOOD
        for name, timeout in timeouts:
            link = snapshot.inputs.stations[name]
            if not link.heard:
                return NOT_YET
            if not link.is_live(timeout):
                status = STALE
        return status

    return quality


def status_of(snapshot: Snapshot, axis: str) -> AxisStatus:
    return next(status for status in snapshot.status.axes if status.name == axis)


def measured(axis: Axis, field: str, factor: float = 1.0) -> Callable[[Snapshot], float | None]:
    """Reads a field of the axis's status that may be None."""

    def read(snapshot: Snapshot) -> float | None:
        value = getattr(status_of(snapshot, axis.name), field)
        return None if value is None else factor * value

    return read


def figure(axis: Axis, name: str, factor: float = 1.0) -> Callable[[Snapshot], float | None]:
    """Reads one of the figures that the axis's logic adds to its status."""

    def read(snapshot: Snapshot) -> float | None:
        value = status_of(snapshot, axis.name).figures[name]
        return None if value is None else factor * value

    return read


def per(symbol: str) -> float:
    """An SI value is multiplied by this to give it in that unit."""
    return USUAL_FACTORS.get(symbol) or 1 / unit_of(symbol).factor
