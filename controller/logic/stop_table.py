"""The gate's table: the input levels under which each output is forbidden."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from controller.logic.image import Analog, InputBit
from controller.maps.axes import Axis, CraneAxis, OnContactors, Way, mirror_of
from controller.maps.hoists import Hoist, HoistOnDrive
from controller.maps.roles import RADIO, own_radios
from controller.maps.schema import IoMap
from controller.maps.travels import Travel

# A coil with 0, or a drive with the way that it is to go.
Output = tuple[str, int]


class Stop(NamedTuple):
    """Forbids an output while every `low` input is low and every `high` input is high."""

    low: frozenset[InputBit]
    high: frozenset[InputBit]


class TooHeavy(NamedTuple):
    signal: Analog
    above: float
    in_proof_load_mode: float
    when_invalid: bool


def stop_table(io_map: IoMap) -> dict[Output, list[Stop]]:
    at_once, other_trips = [*_trips_that_drop_line(io_map)], [*_other_trips(io_map)]
    table = {("line", 0): at_once + ([] if io_map.axes_of(HoistOnDrive) else other_trips)}
    for axis in io_map.axes.values():
        supplied = [*at_once, *_needs(io_map, *axis.protections)]  # G8
        for way in axis.ways:
            for output in _outputs(axis, way):
                table[output] = [*supplied, *other_trips, *_motion_stops(io_map, axis, way)]
        if isinstance(axis, HoistOnDrive):
            table |= {(name, 0): supplied for name in (axis.drive, *axis.contactors)}
        if isinstance(axis, OnContactors) and axis.windings:
            table |= {(name, 0): [*supplied, *other_trips] for name in axis.windings}
        for pair in axis.opposing_contactors:
            for own, other in (pair, reversed(pair)):
                table[own, 0].append(_stop(low=[mirror_of(other)]))  # G7
    return table


def load_stops(io_map: IoMap) -> dict[Output, list[TooHeavy]]:
    """C6 and C7. The lasting overload needs a timer, so the gate knows only the peak."""
    table: dict[Output, list[TooHeavy]] = {}
    for hoist in io_map.axes_of(Hoist):
        load = hoist.load
        # More counts than the limiter's own threshold has, so that rounding never sets the two at odds.
        peak, margin = load.rated * load.peak, 2 * io_map.signals[load.signal].resolution
        limits = [rating * (peak + margin) + load.hook_block for rating in (1.0, io_map.proof_load.moving)]
        for axis in io_map.axes.values():
            for way in axis.ways[: 1 if isinstance(axis, Hoist) else 2]:
                for output in _outputs(axis, way):
                    too_heavy = TooHeavy(Analog(load.signal), limits[0], limits[1], axis is hoist)
                    table.setdefault(output, []).append(too_heavy)
    return table


def _trips_that_drop_line(io_map: IoMap) -> Iterator[Stop]:
    yield _stop(low=["estop_ok"])  # G4
    for hoist in io_map.axes_of(Hoist):
        yield _stop(low=[hoist.final_limit_signal, "bypass_key"])  # C5


def _other_trips(io_map: IoMap) -> Iterator[Stop]:
    yield from _needs(io_map, "presence_ok")  # G11
    for radio in ("radio", *own_radios(io_map)):
        yield _stop(low=[f"{radio}_stop_ok"], high=[f"{radio}_link_ok"])  # C9


def _motion_stops(io_map: IoMap, axis: Axis, way: Way) -> Iterator[Stop]:
    if not isinstance(axis, CraneAxis) and way.sign < 0:
        yield from (_stop(low=["pedal_no"]), _stop(high=["pedal_nc"]))  # S4, S5
        return
    yield from _needs(io_map, "guard_ok", "two_hand_left", "two_hand_right")  # G11
    if not isinstance(axis, CraneAxis):
        yield from (_stop(low=["stop_ok"]), _stop(low=["pedal_nc"]), _stop(high=["pedal_no"]))  # S1, S2
        return
    yield from _operator_stops(axis, way)
    lowers = isinstance(axis, Hoist) and way.sign < 0
    yield _stop(low=[way.end_limit, "bypass_key"] if lowers else [way.end_limit])  # C4, C5
    if not lowers:
        yield from _needs(io_map, *(hoist.final_limit_signal for hoist in io_map.axes_of(Hoist)))  # C5
    if isinstance(axis, Hoist) and not lowers:
        yield from _needs(io_map, *axis.rope_switches)  # H4
    if isinstance(axis, Travel):
        yield from _needs(io_map, "parking_released")  # H7


def _operator_stops(axis: CraneAxis, way: Way) -> Iterator[Stop]:
    """C2 and C9."""
    if axis.radio:
        yield _stop(low=[f"{axis.radio}_link_ok"])
    else:
        yield _stop(low=["deadman", "radio_selected"])
        yield from (
            _stop(low=[needed], high=["radio_selected"]) for needed in ("radio_link_ok", "radio_deadman")
        )
        yield _stop(high=["radio_selected", "hmi_selected"])
    if isinstance(axis, HoistOnDrive):
        return  # its setpoint outlasts its control, for as long as the normal ramp takes
    if axis.radio:
        yield _stop(low=[way.control])
    else:
        yield _stop(low=[way.control, "radio_selected", "hmi_selected"])
        yield _stop(low=[RADIO + way.control], high=["radio_selected"])


def _needs(io_map: IoMap, *names: str) -> Iterator[Stop]:
    return (_stop(low=[name]) for name in names if name in io_map.signals)


def _stop(low: Iterable[str] = (), high: Iterable[str] = ()) -> Stop:
    return Stop(frozenset(map(InputBit, low)), frozenset(map(InputBit, high)))


def _outputs(axis: Axis, way: Way) -> list[Output]:
    return [(drive, way.sign) for drive in axis.drives] or [(way.contactor, 0)]
