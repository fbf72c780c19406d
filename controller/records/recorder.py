"""The recorder collects scans for the black box. The service process keeps, encodes and writes them."""

import dataclasses
import pickle
from typing import NamedTuple

from controller.core.image import Frame
from controller.core.kind import logic_of
from controller.core.logic import Logic
from controller.core.reasons import Notice, Reason
from controller.maps.schema import IoMap

CRASH = "crash"

_BATCH_TIME, _STATE_EVERY = 0.05, 2.0
# Pickling more at once would outlast the pause between two scans of the shortest period.
_MOST_SCANS = 25
# A controller that was frozen for an hour must still show the minute before.
_LONGEST_COUNTED = 0.1


class Batch(NamedTuple):
    """A batch holds pickled scans, from the number `first` on. `state` is the logic's before that scan.

    Each trigger is a scan's number with a trip's code, the name of a control, or `CRASH`.
    """

    first: int
    scans: int
    duration: float
    state: bytes | None
    frames: bytes
    triggers: tuple[tuple[int, str], ...]


def _state_of(logic: Logic) -> bytes:
    """The gate is left out, since it is large and has no state."""
    return pickle.dumps(dataclasses.replace(logic, gate=None), pickle.HIGHEST_PROTOCOL)  # type: ignore[arg-type]


class Recorder:
    def __init__(self, io_map: IoMap, logic: Logic) -> None:
        self._press = logic_of(io_map).recorded_press
        self._frames: list[Frame] = []
        self._triggers: list[tuple[int, str]] = []
        self._state: bytes | None = _state_of(logic)
        self._first = 0
        self._duration = self._since_state = 0.0
        self._was_tripped = self._was_pressed = True

    @property
    def is_due(self) -> bool:
        return self._duration >= _BATCH_TIME or len(self._frames) >= _MOST_SCANS

    def add(self, frame: Frame, trip: Notice | None) -> None:
        number, pressed = self._first + len(self._frames), self._press.contact in frame.inputs.high
        if frame.outputs is None:
            self._triggers.append((number, CRASH))
        elif trip and not self._was_tripped and trip.reason is not Reason.STARTED:
            self._triggers.append((number, str(trip.reason)))
        elif pressed and not self._was_pressed:
            self._triggers.append((number, self._press.trigger))
        self._was_tripped, self._was_pressed = trip is not None, pressed
        self._frames.append(frame)
        self._duration += min(frame.inputs.elapsed, _LONGEST_COUNTED)

    def cut(self, logic: Logic) -> Batch:
        """This is called between two scans, so that no output waits for it."""
        frames, count = self._frames, len(self._frames)
        batch = Batch(self._first, count, self._duration, self._state, b"", tuple(self._triggers))
        self._since_state += self._duration
        self._first, self._frames, self._triggers = self._first + count, [], []
        self._duration, self._state = 0.0, None
        if self._since_state >= _STATE_EVERY:
            self._since_state, self._state = 0.0, _state_of(logic)
        # Last, so that scans which cannot be pickled do not pile up.
        return batch._replace(frames=pickle.dumps(frames, pickle.HIGHEST_PROTOCOL))
