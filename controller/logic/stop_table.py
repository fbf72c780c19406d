"""The gate's table: the input levels under which each output is forbidden."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from controller.logic.image import Analog, InputBit
from controller.maps.axes import Axis, Rolls, Way, mirror_of
from controller.maps.hoists import Hoist
from controller.maps.roles import RADIO
from controller.maps.schema import IoMap
from controller.maps.travels import Travel

# A coil with 0, or a drive with the sign of its setpoint.
Output = tuple[str, int]


class Stop(NamedTuple):
    """Forbids an output while every `low` input is low and every `high` input is high."""

    low: frozenset[InputBit]
    high: frozenset[InputBit]


class TooHeavy(NamedTuple):
    signal: Analog
    above: float
    when_invalid: bool


def stop_table(io_map: IoMap) -> dict[Output, list[Stop]]:
    trips = [*_trips(io_map)]
    table = {("line", 0): trips}
    for axis in io_map.axes.values():
        for way in axis.ways:
            table[_output(axis, way)] = [*trips, *_motion_stops(io_map, axis, way)]
    return table


def load_stops(io_map: IoMap) -> dict[Output, list[TooHeavy]]:
    """C6 and C7. The lasting overload needs a timer, so the gate knows only the peak."""
    table: dict[Output, list[TooHeavy]] = {}
    for hoist in io_map.axes_of(Hoist):
        load = hoist.load
        # A count more than the limiter's own threshold, so that rounding never sets the two at odds.
        peak = load.rated * load.peak + load.hook_block + 2 * io_map.signals[load.signal].resolution
        table.setdefault(_output(hoist, hoist.ways[0]), []).append(TooHeavy(Analog(load.signal), peak, True))
        for travel in io_map.axes_of(Travel):
            for way in travel.ways:
                table.setdefault(_output(travel, way), []).append(TooHeavy(Analog(load.signal), peak, False))
    return table


def _trips(io_map: IoMap) -> Iterator[Stop]:
    yield from _needs(io_map, "estop_ok", "presence_ok")  # G4, G11
    yield _stop(low=["radio_stop_ok"], high=["radio_link_ok"])  # C9
    for hoist in io_map.axes_of(Hoist):
        yield _stop(low=[hoist.final_limit_signal, "bypass_key"])  # C5


def _motion_stops(io_map: IoMap, axis: Axis, way: Way) -> Iterator[Stop]:
    yield from _needs(io_map, *axis.protections)  # G8
    yield from _needs(io_map, *(mirror_of(other.contactor) for other in axis.ways if other != way))  # G7
    if isinstance(axis, Rolls) and way.sign < 0:
        yield from (_stop(low=["pedal_no"]), _stop(high=["pedal_nc"]))  # S4, S5
        return
    yield from _needs(io_map, "guard_ok", "two_hand_left", "two_hand_right")  # G11
    if isinstance(axis, Rolls):
        yield from (_stop(low=["stop_ok"]), _stop(low=["pedal_nc"]), _stop(high=["pedal_no"]))  # S1, S2
        return
    yield _stop(low=["deadman", "radio_selected"])  # C2
    yield _stop(low=[way.control, "radio_selected", "hmi_selected"])
    for needed in ("radio_link_ok", "radio_deadman", RADIO + way.control):  # C9
        yield _stop(low=[needed], high=["radio_selected"])
    yield _stop(high=["radio_selected", "hmi_selected"])
    if isinstance(axis, Hoist) and way.sign < 0:
        yield _stop(low=[way.end_limit, "bypass_key"])  # C4, C5
    else:
        yield from _needs(
            io_map, way.end_limit, *(hoist.final_limit_signal for hoist in io_map.axes_of(Hoist))
        )


def _needs(io_map: IoMap, *names: str) -> Iterator[Stop]:
    return (_stop(low=[name]) for name in names if name in io_map.signals)


def _stop(low: Iterable[str] = (), high: Iterable[str] = ()) -> Stop:
    return Stop(frozenset(map(InputBit, low)), frozenset(map(InputBit, high)))


def _output(axis: Axis, way: Way) -> Output:
    return (axis.drive, way.sign) if isinstance(axis, Travel) else (way.contactor, 0)
