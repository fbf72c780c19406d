"""The latest values of one variable are packed into a ring of bytes."""

import struct
from collections.abc import Iterator

from controller.hmi import limits

# The time, the value, the status, and whether there is a value. As objects they take seven times the room.
_RECORD = struct.Struct("=ddI?")


class RecentValues:
    """One that `is_reserved` takes all its memory at once. Any other takes it as it fills."""

    def __init__(self, is_reserved: bool) -> None:
        self._ring = bytearray(limits.VALUES_KEPT * _RECORD.size if is_reserved else 0)
        self._added = 0

    def add(self, time: float, value: float | None, status: int) -> None:
        at = self._added % limits.VALUES_KEPT * _RECORD.size
        record = _RECORD.pack(time, 0.0 if value is None else value, status, value is not None)
        self._ring[at : at + _RECORD.size] = record
        self._added += 1

    def __iter__(self) -> Iterator[tuple[float, float | None, int]]:
        """Gives each time, value and status, in the order in which they were added."""
        at = self._added % limits.VALUES_KEPT * _RECORD.size
        older = self._ring[at:] if self._added >= limits.VALUES_KEPT else b""
        for time, value, status, has_value in _RECORD.iter_unpack(older + self._ring[:at]):
            yield time, value if has_value else None, status
