"""Coalesces addresses into as few requests as a device allows."""

from collections.abc import Iterable


def coalesce(offsets: Iterable[int], gap: int, longest: int) -> list[range]:
    """Runs that cover every offset, each spanning at most `gap` unused addresses in a row."""
    runs: list[range] = []
    for offset in sorted(set(offsets)):
        if runs and offset - runs[-1].stop <= gap and offset - runs[-1].start < longest:
            runs[-1] = range(runs[-1].start, offset + 1)
        else:
            runs.append(range(offset, offset + 1))
    return runs
