"""What every axis is: a motor, a brake and an inertia on one shaft."""

from abc import ABC, abstractmethod

from hil.plant.brake import Brake
from hil.plant.constants import STEP
from hil.plant.motors import Motor
from hil.plant.switchgear import Protection


class Axis(ABC):
    """Position and speed are those of the hook, the carriage or the roll's surface."""

    __slots__ = (
        *("brake", "inertia", "metres_per_radian", "motor"),
        *("position", "protections", "shaft_speed", "speed"),
    )

    def __init__(self, motor: Motor, brake: Brake | None, inertia: float, metres_per_radian: float) -> None:
        self.motor, self.brake = motor, brake
        self.inertia, self.metres_per_radian = inertia, metres_per_radian
        self.position = self.speed = self.shaft_speed = 0.0
        self.protections: dict[str, Protection] = {}

    @property
    def powered(self) -> bool:
        return self.motor.powered

    @property
    def driven(self) -> int:
        """Which way the motor is being fed: -1, 0 or +1."""
        return self.motor.driven

    def place(self, position: float) -> None:
        """Puts the axis there, at rest."""
        self.position = position
        self.speed = self.shaft_speed = 0.0

    @abstractmethod
    def step(self) -> None:
        """Moves on by one step."""

    def _turn(self, force: float, drag: float, mass: float) -> None:
        """One step of the shaft, under a force, a dry friction and an added mass at the moving end."""
        motor, brake, lever, speed = self.motor, self.brake, self.metres_per_radian, self.shaft_speed
        torque, friction, inertia = force * lever, drag * lever, self.inertia + mass * lever * lever
        if motor.powered:
            torque += motor.pull(speed)
            inertia += motor.slope * STEP  # an implicit step, so that a steep torque curve cannot ring
        if brake is not None:
            friction += brake.step(motor.releases_brake)
        # Friction takes away momentum, but never more than there is: that is sticking.
        momentum = speed * inertia / STEP + torque
        if momentum > friction:
            speed = (momentum - friction) * STEP / inertia
        elif momentum < -friction:
            speed = (momentum + friction) * STEP / inertia
        else:
            speed = 0.0
        self.shaft_speed = speed
        self.speed = speed = speed * lever
        self.position += speed * STEP
