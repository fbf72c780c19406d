"""The heartbeat feeds a station's watchdog. Read back, it shows old replies and a second master (G5)."""

import math

_HIGHEST = 0x7FFF
_REMEMBERED = 1000
_READINGS_TO_FOLLOW = 3
# Two foreign values within this time show a second master, which counts as gone after as long without one.
_FOREIGN_TIME = 1.0
_FEW_BEATS = 32


class Heartbeat:
    """`follows` is true for good once the station has been seen to give the beats back."""

    def __init__(self) -> None:
        self.follows = False
        self._beat = self._followed = 0
        # Two lists, because each scan searches the beats, and a station may leave all of them unanswered.
        self._unanswered: list[int] = []
        self._sent_at: list[float] = []
        self._answered: int | None = None
        self._last_read: int | None = None
        self._last_unknown: int | None = None
        self._foreign_at = self._contested_at = -math.inf

    @property
    def unanswered_since(self) -> float | None:
        """Returns when the oldest beat that has not come back was sent."""
        return self._sent_at[0] if self._sent_at else None

    def is_disputed(self, now: float) -> bool:
        """A foreign value was read lately. The beats then go out more often, so that its writer sees them."""
        return now - self._foreign_at < _FOREIGN_TIME

    def has_second_master(self, now: float) -> bool:
        return now - self._contested_at < _FOREIGN_TIME

    def next(self, now: float) -> int:
        # The first comes from the clock, so that two controllers do not count alike.
        self._beat = (self._beat or round(now * 1e6) * 7919) % _HIGHEST + 1
        self._unanswered.append(self._beat)
        self._sent_at.append(now)
        if len(self._unanswered) > _REMEMBERED:
            # The oldest may have reached the station before it was lost, and the newest may yet.
            del self._unanswered[_REMEMBERED // 2], self._sent_at[_REMEMBERED // 2]
        return self._beat

    def take(self, value: int, now: float) -> float | None:
        """Takes a value that was read back. For a new beat of ours, gives the time at which it was sent."""
        last, self._last_read = self._last_read, value
        if value == self._answered:
            return None
        if not value or value not in self._unanswered:  # no beat is 0
            is_foreign = self._is_foreign(value)
            self._followed, self._last_unknown = 0, value
            if is_foreign:
                if self.is_disputed(now):
                    self._contested_at = now
                self._foreign_at = now
            return None
        if value == last:  # sooner or later a beat equals a frozen value
            return None
        place = self._unanswered.index(value)
        self._answered, sent_at = value, self._sent_at[place]
        del self._unanswered[: place + 1], self._sent_at[: place + 1]
        self._followed += 1
        self.follows |= self._followed >= _READINGS_TO_FOLLOW
        return sent_at

    def _is_foreign(self, value: int) -> bool:
        """0 is what a station starts with. One that does not give the beats back may show anything, so there
        only a value that counts up by itself, as another controller's does, is foreign."""
        if self.follows or not value:
            return bool(value)
        counts_up = self._last_unknown is not None and 0 < value - self._last_unknown <= _FEW_BEATS
        return counts_up and abs(value - self._beat) > _FEW_BEATS
