"""A PI loop from a flow to a valve's position (V2)."""

from dataclasses import dataclass

from controller.maps.valves import FlowLoop

# Of the stroke. The actuator is far slower than the loop, and what it cannot follow would be windup.
_LONGEST_LEAD = 0.02


@dataclass(slots=True)
class FlowController:
    """In velocity form: it only ever adds to the position, so taking over from manual moves nothing.

    Flows are shares of the meter's range, and positions shares of the stroke.
    """

    spec: FlowLoop
    count: float
    setpoint: float = 0.0
    last_error: float = 0.0
    rests: bool = True

    def track(self, flow: float) -> None:
        self.setpoint, self.last_error, self.rests = flow, 0.0, True

    def step(self, target: float, position: float, flow: float, elapsed: float) -> float:
        """The next target. At rest it is the position itself."""
        spec, error = self.spec, self.setpoint - flow
        change, self.last_error = error - self.last_error, error
        tolerance = max(spec.tolerance * self.setpoint, 2 * self.count)
        self.rests = abs(error) <= (tolerance if self.rests else tolerance / 2)
        if self.rests:
            return position
        target += spec.gain * (change + error * elapsed / spec.integral_time)
        return min(max(target, position - _LONGEST_LEAD), position + _LONGEST_LEAD)
