"""Finds a drive that faults, falls silent or does not follow its setpoint (C10)."""

import math
from dataclasses import dataclass
from typing import Self

from controller.logic.blocks import OnDelay
from controller.logic.image import DriveFeedback
from controller.logic.reasons import Notice, Reason
from controller.maps.hardware import G120

# Of the drive's highest speed: more than a motor's slip, well under a creep speed.
_TOLERANCE = 0.05
# Of the normal ramp's rate: a drive that closes in on its setpoint this fast is following.
_LEAST_PROGRESS = 0.25


@dataclass(slots=True)
class DriveWatch:
    """The machine trips when the drive goes down. While it stays down, `down` blocks only its axis."""

    axis: str
    silence_limit: float
    tolerance: float
    progress: float
    stalled: OnDelay
    least_error: float = math.inf
    setpoint: float = 0.0
    down: Notice | None = None
    was_up: bool = False
    runs_away: bool = False

    @classmethod
    def of(cls, axis: str, drive: G120) -> Self:
        tolerance = _TOLERANCE * drive.maximum_speed
        progress = min(tolerance, _LEAST_PROGRESS * drive.maximum_speed * drive.follow_time / drive.ramp)
        return cls(axis, drive.watchdog, tolerance, progress, OnDelay(drive.follow_time))

    def watch(
        self, feedback: DriveFeedback, setpoint: float, supplied: bool, elapsed: float, causes: list[Notice]
    ) -> None:
        """A drive whose breaker is open is expected to go down. That latches its axis (G8) and no more."""
        link, trip = feedback.link, None
        if not link.is_live(self.silence_limit):
            self.down = Notice(Reason.DRIVE_ABSENT, self.axis, link.problem)
            trip = Notice(Reason.DRIVE_SILENT, self.axis, link.problem)
        elif feedback.faulted:
            self.down = Notice(Reason.DRIVE_STILL_FAULTED, self.axis, str(feedback.fault_number))
            trip = Notice(Reason.DRIVE_FAULT, self.axis, str(feedback.fault_number))
        else:
            self.down = None
        # A drive that is not answering is judged as silent. One that ignores its setpoint gets no ramp.
        lags = self._lags(feedback.speed, setpoint, 0.0 if link.problem else elapsed)
        self.runs_away = feedback.energised and (lags or self.runs_away)
        if lags:
            trip = Notice(Reason.DRIVE_NOT_FOLLOWING, self.axis)
        if trip and self.was_up and supplied:
            causes.append(trip)
        if self.down and (link.heard or link.age >= self.silence_limit):
            causes.append(self.down)
        self.was_up = not self.down

    def _lags(self, speed: float, setpoint: float, elapsed: float) -> bool:
        error = abs(setpoint - speed)
        if self.down or error <= self.tolerance:
            self.least_error = math.inf
            self.stalled.restart()
            return False
        if error <= self.least_error - self.progress and setpoint == self.setpoint:
            self.least_error = error
            self.stalled.restart()
        elif setpoint != self.setpoint:
            self.least_error, self.setpoint = error, setpoint
        return self.stalled.update(True, elapsed)
