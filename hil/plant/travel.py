"""A trolley or a bridge between its buffers, with the load swinging under it."""

from math import cos, sin, sqrt

from controller.maps.travels import Travel
from hil.plant.axis import Axis
from hil.plant.brake import Brake
from hil.plant.constants import GRAVITY, STEP
from hil.plant.figures import TravelFigures, rated_torque, typical_inertia
from hil.plant.hoist import HoistAxis
from hil.plant.motors import Motor

_BUFFER_FREQUENCY = 20.0  # rad/s, of the empty carriage on its buffer
_BUFFER_DAMPING = 0.3
_STILL_SWING = 2e-5  # rad, and rad/s


def carriage_inertia(axis: Travel, figures: TravelFigures, rated_load: float) -> float:
    """The motor and the empty carriage together, at the motor shaft."""
    return (figures.inertia or typical_inertia(axis)) + _mass(figures, rated_load) * axis.metres_per_radian**2


def _mass(figures: TravelFigures, rated_load: float) -> float:
    return figures.mass or 0.4 * rated_load


class TravelAxis(Axis):
    """The position counts from the reverse buffer. It passes 0 or `length` as a buffer is compressed."""

    __slots__ = (
        *("_angle", "_angle_rate", "_asleep", "_buffer_damper", "_buffer_spring", "_drag_per_kg"),
        *("_hoist", "_mass", "_swing_damping", "_touching", "buffer_impact", "length"),
    )

    def __init__(
        self, axis: Travel, figures: TravelFigures, motor: Motor, hoist: HoistAxis, rated_load: float
    ) -> None:
        brake_torque = figures.brake_torque or 2 * rated_torque(axis)
        brake = Brake(brake_torque, figures.brake_release, figures.brake_delay, figures.brake_rise)
        super().__init__(motor, brake, carriage_inertia(axis, figures, rated_load), axis.metres_per_radian)
        self.length = axis.length
        self.buffer_impact = 0.0
        self._hoist = hoist
        self._mass = _mass(figures, rated_load)
        self._drag_per_kg = figures.rolling_resistance * GRAVITY
        self._swing_damping = 2 * figures.swing_damping * sqrt(GRAVITY)
        moving_mass = self.inertia / axis.metres_per_radian**2
        self._buffer_spring = moving_mass * _BUFFER_FREQUENCY**2
        self._buffer_damper = 2 * _BUFFER_DAMPING * moving_mass * _BUFFER_FREQUENCY
        self.place(axis.length / 2)

    @property
    def on_buffer(self) -> bool:
        return not 0.0 < self.position < self.length

    @property
    def swing(self) -> float:
        """How far the load is ahead of the carriage."""
        return self._hoist.pendulum_length * sin(self._angle)

    def place(self, position: float) -> None:
        super().place(position)
        self._angle = self._angle_rate = 0.0
        self._touching, self._asleep = self.on_buffer, False

    def step(self) -> None:
        brake = self.brake
        assert brake is not None
        if self._asleep and not self.motor.powered and not brake.slipping:
            return
        hoist, angle, rate, before = self._hoist, self._angle, self._angle_rate, self.speed
        mass, length = hoist.swinging_mass, hoist.pendulum_length
        sine, cosine = sin(angle), cos(angle)
        force = mass * sine * (GRAVITY * cosine + length * rate * rate)
        if 0.0 < self.position < self.length:
            self._touching = False
        else:
            force += self._buffer_force()
        self._turn(force, (self._mass + mass) * self._drag_per_kg, mass * sine * sine)

        if hoist.airborne or not hoist.load_mass:
            # Hoisting shortens the rope and so speeds the swing up.
            drag = self._swing_damping * sqrt(length) - 2.0 * hoist.speed
            rate -= ((GRAVITY * sine + drag * rate) * STEP + (self.speed - before) * cosine) / length
            angle += rate * STEP
        else:
            angle = rate = 0.0
        self._asleep = not self.speed and abs(angle) + abs(rate) < _STILL_SWING and brake.closed
        self._angle, self._angle_rate = angle, rate

    def _buffer_force(self) -> float:
        if not self._touching:
            self._touching, self.buffer_impact = True, max(self.buffer_impact, abs(self.speed))
        damping = self._buffer_damper * self.speed
        if self.position <= 0.0:
            return max(-self._buffer_spring * self.position - damping, 0.0)
        return min(self._buffer_spring * (self.length - self.position) - damping, 0.0)
