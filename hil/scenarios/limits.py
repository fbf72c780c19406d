"""The times that the rules allow, worked out from the map and the plant's figures."""

from controller.maps.axes import Axis
from controller.maps.hardware import G120
from controller.maps.hoists import Hoist
from controller.maps.travels import Travel
from hil.bench import Bench
from hil.emulators import modbus
from hil.plant.constants import STEP
from hil.scenarios.cases import drive_of

# Magnetising, a brake's release, and a few rounds of the bus.
TO_START = 1.5
# A brake's closing time, and a drive's wait for it.
_TO_SETTLE = 0.6


def scan(bench: Bench) -> float:
    """From an input to its output: one scan to see it, and one because the bench looks once a scan."""
    reply = max(link.reply_time for link in bench.simulation.links.values() if not link.serial)
    return 2 * max(bench.io_map.settings.cycle, 4 * reply) + 4 * reply + STEP


def contactor(bench: Bench) -> float:
    """From an input to an open contactor."""
    return scan(bench) + bench.simulation.figures.plant.contactor_opening


def telegrams(bench: Bench, axis: Travel, each: int) -> float:
    """The telegram in flight, and then so many for every drive on the line."""
    bus = drive_of(bench.io_map, axis).bus
    link = bench.simulation.links[bus]
    one = sum(link.wire_times(modbus.READ_HOLDING_REGISTERS, 2)) + link.reply_time
    return one * (1 + each * len(bench.io_map.devices_of(G120, bus)))


def at_once(bench: Bench, axis: Axis | None = None) -> float:
    """From an input to a motor that is no longer driven. With no axis named, the slowest."""
    if axis is None:
        return max(at_once(bench, each) for each in bench.io_map.axes.values())
    return scan(bench) + telegrams(bench, axis, each=1) if isinstance(axis, Travel) else contactor(bench)


def quick_stop(bench: Bench, axis: Axis) -> float:
    """From an input to standstill, for an axis with a brake."""
    ramp = drive_of(bench.io_map, axis).quick_stop_ramp if isinstance(axis, Travel) else 0.0
    return at_once(bench, axis) + ramp + (_TO_SETTLE if isinstance(axis, Hoist) else 0.05)


def ramp(bench: Bench, axis: Axis) -> float:
    """Time enough to reach any speed from rest, or rest from any speed."""
    return TO_START + (drive_of(bench.io_map, axis).ramp if isinstance(axis, Travel) else 0.0)


def watchdogs(bench: Bench) -> float:
    """From the controller's last word to motors that are no longer driven."""
    return max(device.watchdog or 0.0 for device in bench.io_map.devices.values()) + contactor(bench)
