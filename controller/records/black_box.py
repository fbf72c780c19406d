"""The black box keeps the last minute of scans, and makes a recording after each trigger. It does no I/O."""

import zlib
from dataclasses import dataclass, field

from controller.records.recorder import Batch

BEFORE, AFTER = 60.0, 2.0


@dataclass(slots=True)
class PendingRecording:
    """It is not written yet. `scan` is the trigger's number, and `time` its moment on the wall clock.

    The `frames` of its batches are compressed.
    """

    trigger: str
    scan: int
    time: float
    batches: list[Batch]
    after: float = 0.0


@dataclass(slots=True)
class BlackBox:
    """`kept` begins with a state of the logic, and has no gap. A recording with no batches was missed."""

    kept: list[Batch] = field(default_factory=list)
    pending: list[PendingRecording] = field(default_factory=list)

    def take(self, batch: Batch, now: float) -> list[PendingRecording]:
        """Returns the recordings that this batch finishes."""
        # A minute of a large crane takes 7 MB otherwise, and several may be waiting to be written.
        batch, finished = batch._replace(frames=zlib.compress(batch.frames, level=1)), []
        if self.kept and batch.first != self.kept[-1].first + self.kept[-1].scans:
            finished, self.kept = self.finish(), []
        if batch.state:
            self._forget_the_oldest()
        if self.kept or batch.state:
            self.kept.append(batch)
        for recording in self.pending:
            recording.batches.append(batch)
            recording.after += batch.duration
        for scan, trigger in batch.triggers:
            # A contact that bounces is one press, and one recording.
            if all(recording.trigger != trigger for recording in self.pending):
                new = PendingRecording(trigger, scan, now, list(self.kept))
                (self.pending if self.kept else finished).append(new)
        finished += [recording for recording in self.pending if recording.after >= AFTER]
        self.pending = [recording for recording in self.pending if recording.after < AFTER]
        return finished

    def finish(self, trigger: str = "", now: float = 0.0) -> list[PendingRecording]:
        """No more batches will come. A `trigger` is put on the last scan."""
        recordings, self.pending = self.pending, []
        if trigger and self.kept and not recordings:
            last = self.kept[-1]
            recordings.append(PendingRecording(trigger, last.first + last.scans - 1, now, list(self.kept)))
        return recordings

    def _forget_the_oldest(self) -> None:
        span = 0.0
        for index in reversed(range(len(self.kept))):
            span += self.kept[index].duration
            if span >= BEFORE and self.kept[index].state:
                del self.kept[:index]
                return
