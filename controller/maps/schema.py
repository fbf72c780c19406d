"""A whole I/O map."""

from typing import Annotated, Any, Literal, TypeVar

from controller.maps.axes import Axis
from controller.maps.fields import ByName, Delay, Duration, Mass, Section, Share, key
from controller.maps.hardware import Bus, Device, Signal, Station
from controller.maps.hmi import Hmi

FORMAT = 1
T = TypeVar("T")


class Machine(Section):
    """What the machine is."""

    name: str = key("The machine's name, for the log and the HMI", min_length=1, max_length=80)
    kind: Literal["crane", "sheeter"] = key('Which rules apply: "crane" or "sheeter"')
    description: str = key("One line about it", "", max_length=200)
    language: Literal["en", "es"] = key("The language of alarms and refusals: English or Spanish", "en")


class Settings(Section):
    """Times that hold for the whole machine."""

    cycle: Duration = key("The scan period", "10 ms")
    mirror_time: Duration = key("How long a mirror contact may lag its coil (G7)", "200 ms")
    longest_reset: Duration = key("A reset button held longer than this counts as stuck (G1)", "5 s")
    two_hand_window: Duration = key("The time within which both hands must press (G11)", "500 ms")
    radio_timeout: Duration = key("How long the selected radio may be lost before it trips (C9)", "500 ms")
    jog_lease: Duration = key("How long an HMI jog lasts after its last renewal (C9)", "300 ms")


class SpeedRanges(Section):
    """Travel speed by net load (C8)."""

    boundaries: list[Mass] = key("The loads at which the next slower range begins, ascending", [])
    slower_after: Delay = key("How long the load must be at or over a boundary", "150 ms")
    faster_after: Delay = key("How long it must be `margin` under one", "1 s")
    margin: Share = key("How far under a boundary the faster range returns", "3 %")


class IoMap(Section):
    """One machine: its wiring, its mechanics and its settings."""

    format: Literal[1] = key("The map format, which is 1")
    machine: Machine = key("A [machine] table with its name and kind")
    settings: Settings = key("Times for the whole machine", {})
    buses: Annotated[dict[str, Bus], ByName] = key("A [buses.NAME] table for each bus")
    devices: Annotated[dict[str, Device], ByName] = key("A [devices.NAME] table for each device")
    signals: Annotated[dict[str, Signal], ByName] = key("A [signals] table with every wire")
    axes: Annotated[dict[str, Axis], ByName] = key("An [axes.NAME] table for each axis")
    speed_ranges: SpeedRanges = key("Travel speed by load", {})
    hmi: Hmi = key("What OPC UA clients may do", {})
    plant: dict[str, Any] = key("The simulator's own figures. The controller never reads them", {})

    def axes_of(self, kind: type[T]) -> list[T]:
        return [axis for axis in self.axes.values() if isinstance(axis, kind)]

    def devices_of(self, kind: type[T], bus: str | None = None) -> list[T]:
        on_bus = (device for device in self.devices.values() if bus in (None, device.bus))
        return [device for device in on_bus if isinstance(device, kind)]

    def signals_of(self, station: Station) -> list[Signal]:
        is_default = len(self.devices_of(Station)) == 1
        return [s for s in self.signals.values() if s.device == station.name or (is_default and not s.device)]

    @property
    def contactors(self) -> list[str]:
        """Every contactor's coil, `line` first."""
        return ["line", *(way.contactor for axis in self.axes.values() for way in axis.ways if way.contactor)]

    @property
    def hold_up_limit(self) -> float:
        """How long the scan may be held up (G6): the shortest time-out of any bus."""
        return min(bus.timeout for bus in self.buses.values())
