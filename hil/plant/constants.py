"""What every body of the plant shares."""

STEP = 0.002
GRAVITY = 9.81


def steps_in(seconds: float) -> int:
    """A delay in whole steps. Counting steps keeps rounding errors out of the timing."""
    return round(seconds / STEP)
