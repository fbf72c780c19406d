"""What the map expects of a G120's parameters, and which differences are unsafe to run on."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from controller.logic.reasons import Effect, Reason
from controller.maps.hardware import G120

MAXIMUM_SPEED, RAMP_UP, RAMP_DOWN, QUICK_STOP_RAMP = 1082, 1120, 1121, 1135
BRAKE_CONTROL, REFERENCE_SPEED, WATCHDOG = 1215, 2000, 2040
NUMBERS = (REFERENCE_SPEED, WATCHDOG, MAXIMUM_SPEED, QUICK_STOP_RAMP, BRAKE_CONTROL, RAMP_UP, RAMP_DOWN)

_RPM = math.tau / 60
_NO_BRAKE, _SEQUENCED, _SEQUENCED_THROUGH_BICO = 0, 1, 3
# One count of the plain registers, which round or cut.
_RESOLUTIONS = {"rpm": 1.0, "s": 0.01, "ms": 1.0, "": 0.5}
# Of the map's figure: how long a motor may run on without its controller, and how far it may take to stop.
_LONGEST_WATCHDOG, _LONGEST_STOP = 1.5, 1.2


class Setting(NamedTuple):
    """A parameter with the value that the map calls for, in the drive's own unit."""

    number: int
    value: float
    unit: str
    meaning: str

    def shown(self, value: float) -> str:
        return f"{round(value, 3):.7g} {self.unit}".strip()

    def agrees_with(self, value: float) -> bool:
        if self.number == BRAKE_CONTROL and self.value == _SEQUENCED and value == _SEQUENCED_THROUGH_BICO:
            return True
        return abs(value - self.value) < 0.999 * _RESOLUTIONS[self.unit]


class Difference(NamedTuple):
    setting: Setting
    found: float
    reason: Reason

    @property
    def blocks(self) -> bool:
        return self.reason.effect is Effect.BLOCK

    def __str__(self) -> str:
        """What the drive has, and what it should have. It is in no language, since it goes into alarms."""
        setting = self.setting
        return f"p{setting.number} = {setting.shown(self.found)} -> {setting.shown(setting.value)}"


def settings_of(drive: G120, hoists: bool) -> dict[int, Setting]:
    brake = "no brake control: the controller works the brakes" if hoists else "the drive works the brake"
    settings = (
        Setting(WATCHDOG, 1000 * drive.watchdog, "ms", "fieldbus watchdog"),
        Setting(REFERENCE_SPEED, drive.reference_speed / _RPM, "rpm", "reference speed"),
        Setting(MAXIMUM_SPEED, drive.maximum_speed / _RPM, "rpm", "maximum speed"),
        Setting(RAMP_UP, drive.ramp, "s", "ramp-up time"),
        Setting(RAMP_DOWN, drive.ramp, "s", "ramp-down time"),
        Setting(QUICK_STOP_RAMP, drive.quick_stop_ramp, "s", "OFF3 ramp time"),
        Setting(BRAKE_CONTROL, _NO_BRAKE if hoists else _SEQUENCED, "", brake),
    )
    return {setting.number: setting for setting in settings}


def differences(settings: Mapping[int, Setting], found: Mapping[int, float]) -> list[Difference]:
    """Among the parameters that were read."""
    shares = {n: found.get(n, s.value) / s.value for n, s in settings.items() if s.value}
    return [
        Difference(setting, found[number], _judge(number, shares))
        for number, setting in settings.items()
        if number in found and not setting.agrees_with(found[number])
    ]


def _judge(number: int, shares: Mapping[int, float]) -> Reason:
    """`shares` are the drive's values over the map's. Written so that one which is not a number blocks."""
    if number == REFERENCE_SPEED:
        return Reason.DRIVE_REFERENCE_SPEED
    if number == BRAKE_CONTROL:
        return Reason.DRIVE_BRAKE_CONTROL
    if number == WATCHDOG:
        return Reason.DRIVE_DIFFERS if 0 < shares[number] <= _LONGEST_WATCHDOG else Reason.DRIVE_WATCHDOG
    # A ramp's time runs to p1082, so a lower p1082 flattens every ramp.
    stops = [ramp for ramp in (RAMP_DOWN, QUICK_STOP_RAMP) if number in (ramp, MAXIMUM_SPEED)]
    stops_in_time = all(shares[ramp] <= _LONGEST_STOP * shares[MAXIMUM_SPEED] for ramp in stops)
    return Reason.DRIVE_DIFFERS if stops_in_time else Reason.DRIVE_STOPS_LATE
