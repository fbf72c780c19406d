"""Keeps the last minute of scans, and gives up a clip of them after each trigger. It does no I/O."""

from dataclasses import dataclass, field

from controller.records.tape import Stretch

BEFORE, AFTER = 60.0, 2.0


@dataclass(slots=True)
class Clip:
    """`scan` is the trigger's number, and `time` its moment on the wall clock."""

    trigger: str
    scan: int
    time: float
    stretches: list[Stretch]
    after: float = 0.0


@dataclass(slots=True)
class BlackBox:
    """`kept` begins with a state of the logic, and has no gap. A clip with no stretches was missed."""

    kept: list[Stretch] = field(default_factory=list)
    open_clips: list[Clip] = field(default_factory=list)

    def take(self, stretch: Stretch, now: float) -> list[Clip]:
        """Gives the clips that are finished."""
        finished = []
        if self.kept and stretch.first != self.kept[-1].first + self.kept[-1].scans:
            finished, self.kept = self.finish(), []
        if stretch.state:
            self._forget_the_oldest()
        if self.kept or stretch.state:
            self.kept.append(stretch)
        for clip in self.open_clips:
            clip.stretches.append(stretch)
            clip.after += stretch.duration
        for scan, trigger in stretch.triggers:
            # A contact that bounces is one press, and one recording.
            if all(clip.trigger != trigger for clip in self.open_clips):
                (self.open_clips if self.kept else finished).append(Clip(trigger, scan, now, list(self.kept)))
        finished += [clip for clip in self.open_clips if clip.after >= AFTER]
        self.open_clips = [clip for clip in self.open_clips if clip.after < AFTER]
        return finished

    def finish(self, trigger: str = "", now: float = 0.0) -> list[Clip]:
        """No more will come. A `trigger` is put on the last scan."""
        clips, self.open_clips = self.open_clips, []
        if trigger and self.kept and not clips:
            last = self.kept[-1]
            clips.append(Clip(trigger, last.first + last.scans - 1, now, list(self.kept)))
        return clips

    def _forget_the_oldest(self) -> None:
        span = 0.0
        for index in reversed(range(len(self.kept))):
            span += self.kept[index].duration
            if span >= BEFORE and self.kept[index].state:
                del self.kept[:index]
                return
