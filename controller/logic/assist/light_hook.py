"""How much faster than full speed a hoist may go with its present load (A8)."""

from dataclasses import dataclass, field
from typing import Self

from controller.logic.assist.shaper import GRAVITY
from controller.logic.blocks import OnDelay
from controller.logic.image import Analog, Reading
from controller.maps.hoists import HoistOnDrive

# Above its rated speed a motor's torque falls as the speed rises. The load may take this share of it.
_FOR_THE_LOAD = 0.5
_AT_FULL_SPEED, _WEIGHING_TIME = 0.97, 0.5


@dataclass(slots=True)
class LightHook:
    """The load is weighed twice, by its pin and by the torque at full speed, and the heavier counts."""

    most: float
    torque_signal: Analog
    usable_torque: float
    torque_per_kg: float
    hook_block: float
    steady: OnDelay = field(default_factory=lambda: OnDelay(_WEIGHING_TIME))
    factor: float = 1.0

    @classmethod
    def of(cls, axis: HoistOnDrive, most: float) -> Self:
        usable = _FOR_THE_LOAD * axis.motor_power * axis.metres_per_radian / axis.speed
        per_kg = GRAVITY * axis.metres_per_radian / axis.efficiency
        return cls(most, Analog(axis.torque_signal), usable, per_kg, axis.load.hook_block)

    def watch(self, load: float | None, torque: Reading, share_of_speed: float, elapsed: float) -> None:
        was_weighed = self.steady.done
        is_weighed = self.steady.update(share_of_speed >= _AT_FULL_SPEED and torque.valid, elapsed)
        if load is None or not is_weighed:
            self.steady.done, self.factor = False, 1.0
            return
        if not was_weighed:
            self.factor = self._allowed(abs(torque.value))
        self.factor = min(self.factor, self._allowed((load + self.hook_block) * self.torque_per_kg))

    def _allowed(self, torque: float) -> float:
        return max(self.usable_torque / max(torque, self.usable_torque / self.most), 1.0)
