"""All parts of the plant share this time step and these constants."""

import math
from typing import Final

STEP: Final = 0.002
GRAVITY: Final = 9.81


def steps_in(seconds: float) -> int:
    """Returns a delay in whole steps. Counting steps keeps rounding errors out of the timing."""
    return round(seconds / STEP)


def share_of_a_step(time_constant: float) -> float:
    """Returns the share of its remaining error that a first-order lag removes in one step."""
    return 1 - math.exp(-STEP / time_constant)
