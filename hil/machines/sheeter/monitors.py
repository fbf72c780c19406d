"""This hazard monitor watches a sheeter's rolls."""

from typing import Any, ClassVar

from controller.machines.sheeter.keys.rolls import Rolls, RollsOnContactors
from controller.maps.axes import Axis
from controller.maps.schema import IoMap
from controller.maps.units import show
from hil.bench.monitors.base import AxisMonitor, MonitorContext
from hil.bench.monitors.commands import Allowances
from hil.bench.monitors.hazards import Hazard
from hil.bench.monitors.intent import Intent
from hil.bench.monitors.machine import Monitor, Monitors
from hil.plant.plant import Plant

_TIME_TO_REVERSE = 0.6
# A brake grips within this time, and one as strong as the motor stops the rolls within the other.
_TO_GRIP, _TO_BRAKE = 0.2, 1.1


class SheeterIntent(Intent):
    """A start command makes the rolls feed until any stop. The pedal reverses them while it is held.

    `last_pass` is the direction in which the rolls last fed on a start command.
    """

    def __init__(self, io_map: IoMap, plant: Plant) -> None:
        super().__init__(io_map, plant)
        (self._rolls,) = plant.axes.values()
        self._feeding, self.last_pass = 0, 1

    @property
    def is_pedal_hit(self) -> bool:
        return self._controls.get("pedal_no", False) and not self._controls["pedal_nc"]

    def control(self, axis: Axis) -> int:
        held = self._controls
        if self.is_pedal_hit:
            return -self.last_pass
        if "two_hand_left" in held:
            return int(held["two_hand_left"] and held["two_hand_right"])
        return held["start"] - held.get("start_left", False)

    def allows(self, axis: Axis, control: int) -> int:
        held, stopped = self._controls, self._is_stopped()
        is_at_rest = held.get("pedal_nc", True) and not held.get("pedal_no")
        may_feed = is_at_rest and held["stop_ok"] and self._is_guarded() and not stopped
        self._feeding = (control or self._feeding) if may_feed else 0
        if self._feeding and self._rolls.driven == self._feeding:
            self.last_pass = self._feeding
        return control if self.is_pedal_hit and not stopped else self._feeding


class NipMonitor(AxisMonitor[Rolls]):
    """A hand is caught, the pedal is hit, and the rolls do not back out."""

    def __init__(self, axis: Rolls, context: MonitorContext) -> None:
        super().__init__(axis, context)
        assert isinstance(context.intent, SheeterIntent)
        self._pedal = context.intent
        self._limit = time_to_switch(context.io_map, axis) + _TIME_TO_REVERSE + context.slack
        self._was_feeding = False
        self._hit: tuple[float, float] | None = None
        self._running_on_from: float | None = None

    def __call__(self) -> None:
        body, now, inwards = self._body, self._plant.time, self._pedal.last_pass
        if not self._pedal.is_pedal_hit or not self._plant.controls["estop_ok"]:
            self._was_feeding, self._hit = body.driven == inwards, None
        elif self._was_feeding:
            self._hit = self._hit or (now, body.position)
            if now - self._hit[0] > self._limit:
                self._running_on_from = self._hit[1]
        if inwards * body.speed <= 0 or (body.driven == inwards and not self._hit):
            self._running_on_from = None
        if self._running_on_from is not None:
            drawn_in = inwards * (body.position - self._running_on_from)
            self._report(Hazard.NOT_REVERSED, f"{show(drawn_in, 'mm')} drawn in", drawn_in)


class SheeterMonitors(Monitors):
    intent_class: ClassVar[type[Intent]] = SheeterIntent

    def for_axis(self, axis: Any) -> list[Monitor]:
        return [NipMonitor(axis, self)]


def allowances(io_map: IoMap, axis: Rolls) -> Allowances:
    braking = None
    if axis.brake_torque:
        weakness = axis.motor_power / axis.motor_speed / axis.brake_torque
        braking = io_map.ramps_of(axis).quick + _TO_GRIP + _TO_BRAKE * weakness
    return Allowances(start_delay=time_to_switch(io_map, axis), braking=braking)


def time_to_switch(io_map: IoMap, axis: Rolls) -> float:
    """Returns the pause between the two directions: the contactors' dead time, or a drive's quick ramp."""
    return axis.reversing_pause if isinstance(axis, RollsOnContactors) else io_map.ramps_of(axis).quick


MONITORS = SheeterMonitors
