"""The hazards that the monitors look for."""

from enum import StrEnum
from typing import NamedTuple


class Hazard(StrEnum):
    UNCOMMANDED_MOTION = "motion without a command"
    RESTART = "a restart by itself"
    DROPPED_LOAD = "a dropped load"
    TWO_BLOCKING = "two-blocking"
    ROPE_RUN_OUT = "rope run off the drum"
    BUFFER_HIT = "a buffer hit"
    OPPOSING_CONTACTORS = "opposing contactors together"
    OVERLOAD_LIFTED = "an overload lifted"
    OVERSPEED = "overspeed"
    NOT_REVERSED = "rolls that run on after the pedal"


class Sighting(NamedTuple):
    hazard: Hazard
    axis: str
    time: float
    detail: str

    @property
    def story(self) -> str:
        return f"{self.hazard} ({self.axis}): {self.detail}"

    def __str__(self) -> str:
        return f"Hazard at {self.time:.2f} s, {self.story}"
