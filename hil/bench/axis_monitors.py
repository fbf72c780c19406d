"""Hazard monitors for what an axis does to itself and its load."""

import bisect

from controller.maps.axes import Rolls
from controller.maps.hardware import G120
from controller.maps.hoists import Hoist
from controller.maps.schema import IoMap
from controller.maps.travels import Travel
from controller.maps.units import show
from hil.bench.command_monitor import Report
from hil.bench.hazards import Hazard
from hil.bench.intent import Intent
from hil.plant.hoist import HoistAxis
from hil.plant.motors import DirectOnLine
from hil.plant.plant import Plant
from hil.plant.travel import TravelAxis

_OVERSPEED = 1.15
# A lowering hoist gains speed between its motor's release and its brake's grip.
_OVERSPEED_TIME = 0.4
# Limits in seconds at the hoist's rated speed, so that they scale with the hoist.
_LONGEST_FALL, _LONGEST_OVERLOAD_LIFT, _ROPE_RESERVE = 1.0, 1.5, 3.0
# A load this near a threshold may fairly be taken for either side of it.
_WEIGHING_ERROR = 1.02
_TIME_TO_REVERSE = 0.6


class ContactorMonitor:
    def __init__(self, axis: Rolls | Hoist, plant: Plant, report: Report) -> None:
        self._name, self._report = axis.name, report
        self._pair = " and ".join(way.contactor for way in axis.ways)
        self._plus, self._minus = (plant.contactors[way.contactor] for way in axis.ways)
        motor = plant.axes[axis.name].motor
        assert isinstance(motor, DirectOnLine)
        self._motor = motor

    def __call__(self) -> None:
        if self._motor.was_shorted or (self._plus.closed and self._minus.closed):
            self._report(Hazard.OPPOSING_CONTACTORS, self._name, f"{self._pair} were closed together")


class NipMonitor:
    """A hand is caught, the pedal is hit, and the rolls do not back out."""

    def __init__(self, axis: Rolls, plant: Plant, intent: Intent, slack: float, report: Report) -> None:
        self._axis, self._plant, self._intent, self._report = axis, plant, intent, report
        self._body = plant.axes[axis.name]
        self._limit = axis.dead_time + _TIME_TO_REVERSE + slack
        self._was_feeding = False
        self._hit: tuple[float, float] | None = None

    def __call__(self) -> None:
        body, now = self._body, self._plant.time
        if self._intent.control(self._axis) >= 0 or not self._plant.controls["estop_ok"]:
            self._was_feeding, self._hit = body.driven > 0, None
        elif self._was_feeding:
            self._hit = self._hit or (now, body.position)
            if now - self._hit[0] > self._limit and body.speed > 0:
                detail = f"{show(body.position - self._hit[1], 'mm')} drawn in, and they still turn inwards"
                self._report(Hazard.NOT_REVERSED, self._axis.name, detail)


class HoistMonitor:
    def __init__(self, axis: Hoist, plant: Plant, slack: float, report: Report) -> None:
        body = plant.axes[axis.name]
        assert isinstance(body, HoistAxis)
        self._axis, self._body, self._plant, self._report, self._slack = axis, body, plant, report, slack
        self._too_heavy = axis.load.rated * axis.load.overload * _WEIGHING_ERROR
        self._last_time = self._unpowered_at = self._too_fast_for = self._fallen = self._lifted = 0.0

    def __call__(self) -> None:
        body, now = self._body, self._plant.time
        elapsed, self._last_time = now - self._last_time, now
        if body.powered:
            self._unpowered_at, self._fallen = now, 0.0
        speed, rated, name = body.speed, body.rated_speed, self._axis.name
        self._too_fast_for = self._too_fast_for + elapsed if abs(speed) > _OVERSPEED * rated else 0.0
        if not body.airborne:
            self._lifted = 0.0
        if not speed:
            return
        if self._too_fast_for > _OVERSPEED_TIME:
            detail = f"{show(abs(speed), 'm/min')} against a rated {show(rated, 'm/min')}"
            self._report(
                Hazard.OVERSPEED, name, detail + ("" if body.powered else f"; {self._brake_story(now)}")
            )
        if speed < 0 and not body.powered:
            self._fallen -= speed * elapsed
            if self._fallen > _LONGEST_FALL * rated:
                self._report(
                    Hazard.DROPPED_LOAD, name, f"it fell {show(self._fallen, 'mm')}; {self._brake_story(now)}"
                )
        if body.airborne and body.load_mass > self._too_heavy:
            self._lifted = max(self._lifted + speed * elapsed, 0.0)
            if self._lifted > rated * (self._axis.load.overload_delay + _LONGEST_OVERLOAD_LIFT + self._slack):
                detail = f"{show(body.load_mass, 'kg')} was raised by {show(self._lifted, 'mm')}"
                self._report(Hazard.OVERLOAD_LIFTED, name, detail)
        if body.two_blocked:
            self._report(
                Hazard.TWO_BLOCKING, name, "the hook block met the trolley; see `final_limit` and `headroom`"
            )
        if speed < 0 and body.position < -_ROPE_RESERVE * rated:
            self._report(
                Hazard.ROPE_RUN_OUT, name, f"the hook is {show(-body.position, 'mm')} under its lower limit"
            )

    def _brake_story(self, now: float) -> str:
        assert self._body.brake
        if self._body.brake.closed and self._body.brake.closed_after < _OVERSPEED_TIME:
            return "its brake is closed and does not hold"
        since = self._body.brake.closed_after if self._body.brake.closed else now - self._unpowered_at
        return (
            f"its brake had not closed {show(since, 'ms')} after the motor was switched off: "
            "it is stuck, or is switched on the AC side and not on the DC side"
        )


class TravelMonitor:
    def __init__(self, io_map: IoMap, axis: Travel, plant: Plant, slack: float, report: Report) -> None:
        body = plant.axes[axis.name]
        assert isinstance(body, TravelAxis)
        self._axis, self._body, self._plant, self._report = axis, body, plant, report
        self._hoists = [hoist for hoist in plant.axes.values() if isinstance(hoist, HoistAxis)]
        self._boundaries = [load * _WEIGHING_ERROR for load in io_map.speed_ranges.boundaries]
        ramp = next(drive.ramp for drive in io_map.devices_of(G120) if drive.name == axis.drive)
        self._time_to_slow = ramp + io_map.speed_ranges.slower_after + _OVERSPEED_TIME + slack
        self._within_speed_at = self._speed_at_end_switch = 0.0

    def __call__(self) -> None:
        body, axis, now = self._body, self._axis, self._plant.time
        speed = abs(body.speed)
        if speed <= axis.speeds[-1]:
            self._within_speed_at = now
        else:
            load = sum(hoist.load_mass for hoist in self._hoists if hoist.airborne)
            allowed = axis.speeds[bisect.bisect_right(self._boundaries, load)]
            if speed <= _OVERSPEED * allowed:
                self._within_speed_at = now
            elif now - self._within_speed_at > self._time_to_slow:
                detail = (
                    f"{show(speed, 'm/min')} with {show(load, 'kg')}, which allows {show(allowed, 'm/min')}"
                )
                self._report(Hazard.OVERSPEED, axis.name, detail)
        if axis.end_limit < body.position < axis.length - axis.end_limit:
            self._speed_at_end_switch = speed
        elif body.buffer_impact:
            self._report(
                Hazard.BUFFER_HIT, axis.name, f"at {show(body.buffer_impact, 'm/min')}; {self._why_so_far()}"
            )

    def _why_so_far(self) -> str:
        axis, passed = self._axis, f"it passed its end switch at {show(self._speed_at_end_switch, 'm/min')}"
        if axis.slow_limit and self._speed_at_end_switch > _OVERSPEED * axis.creep:
            cause = "the slow-down switch (`slow_limit`) is too near the end, or did not act"
            return f"{passed}, not at creep: {cause}"
        return f"{passed}: that switch (`end_limit`) is too near the buffer, or did not act"
