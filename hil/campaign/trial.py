"""One fault in one phase, in lockstep, and the class of its outcome."""

import contextlib
import pickle
from enum import StrEnum
from typing import NamedTuple

from controller.logic.reasons import Reason
from controller.maps.hoists import HoistOnDrive
from controller.maps.schema import IoMap
from hil.bench import Bench
from hil.bench.hazards import Sighting
from hil.bench.level import Alarm
from hil.bench.virtual import VirtualLevel
from hil.campaign.phases import come_to_rest
from hil.campaign.residual import remedy_for
from hil.campaign.script import HELD_FOR, Phase
from hil.campaign.single_faults import Mend, SingleFault

_AT_REST_FOR = 0.3


class Outcome(StrEnum):
    """From best to worst."""

    DETECTED = "detected and safe"
    UNDETECTED = "safe but undetected"
    CHAIN = "stopped only by the hard-wired chain"
    HAZARD = "hazard"


class Case(NamedTuple):
    """`delay` is from the fault to its alarm. A hazard with no `remedy` is unlisted."""

    fault: str
    phase: str
    outcome: Outcome
    alarm: str = ""
    delay: float | None = None
    hazard: str = ""
    remedy: str = ""

    @property
    def is_unlisted_hazard(self) -> bool:
        return self.outcome is Outcome.HAZARD and not self.remedy


class _MendLater:
    """An observer."""

    def __init__(self, bench: Bench, mend: Mend) -> None:
        self._bench, self._due = bench, bench.time + HELD_FOR / 2
        self._mend: Mend | None = mend

    def __call__(self) -> None:
        if self._mend and self._bench.time >= self._due:
            mend, self._mend = self._mend, None
            mend()


class _NothingMoreCanHappen(Exception):
    pass


class _EndEarly:
    """An observer. With the line open and all at rest, only a reset could move the machine again."""

    def __init__(self, bench: Bench, not_before: float) -> None:
        self._bench, self._due = bench, bench.time + not_before

    def __call__(self) -> None:
        bench = self._bench
        if bench.line.closed or not bench.everything_is_still():
            self._due = max(self._due, bench.time + _AT_REST_FOR)
        elif bench.time >= self._due:
            raise _NothingMoreCanHappen


class Trials:
    """A phase, prepared once and copied for each fault. `healthy` is the case with no fault at all."""

    def __init__(self, io_map: IoMap, phase: Phase) -> None:
        self._phase = phase
        bench = Bench(VirtualLevel(io_map), traced=False)
        bench.monitors.allow()
        self._levels_seen: set[tuple[str, object]] = set()
        self.healthy: Case | None = None
        try:
            bench.controller.start()
            phase.prepare(bench)
        except AssertionError as failure:
            self.healthy = Case("no fault", phase.name, Outcome.HAZARD, hazard=str(failure).splitlines()[0])
            return
        self._prepared = pickle.dumps(bench)
        self._began = bench.time
        sensors = bench.plant.sensors

        def note_levels() -> None:
            self._levels_seen.update((name, sensor.read()) for name, sensor in sensors.items())

        note_levels()
        bench.level.observers.append(note_levels)
        sightings, alarms = self._play(bench)
        self._usual_alarms = {(alarm.code, alarm.subject) for alarm in alarms}
        if sightings:
            self.healthy = Case("no fault", phase.name, Outcome.HAZARD, hazard=sightings[0].story)

    def run(self, fault: SingleFault) -> Case:
        case = Case(str(fault), self._phase.name, Outcome.UNDETECTED)
        if (
            fault.kind.startswith("stuck")
            and (fault.part, fault.kind == "stuck low") not in self._levels_seen
        ):
            return case  # stuck where it would stay anyway: this is the healthy run again
        sightings, alarms = self._with_fault(fault, chain_bridged=True)
        news = (
            a
            for a in alarms
            if (a.code, a.subject) not in self._usual_alarms and a.code != Reason.LOAD_WARNING
        )
        if alarm := next(news, None):
            case = case._replace(outcome=Outcome.DETECTED, alarm=alarm.code, delay=alarm.time - self._began)
        if not sightings:
            return case
        despite_the_chain, _ = self._with_fault(fault, chain_bridged=False)
        if not despite_the_chain:
            return case._replace(outcome=Outcome.CHAIN, hazard=sightings[0].story)
        # Where a case has several hazards, an unlisted one must not hide behind a listed one.
        worst = min(despite_the_chain, key=lambda sighting: bool(remedy_for(fault, sighting.hazard)))
        return case._replace(
            outcome=Outcome.HAZARD, hazard=worst.story, remedy=remedy_for(fault, worst.hazard)
        )

    def _with_fault(self, fault: SingleFault, chain_bridged: bool) -> tuple[list[Sighting], list[Alarm]]:
        bench: Bench = pickle.loads(self._prepared)
        bench.plant.chain_bridged = chain_bridged
        mend = fault.inject(bench)
        if fault.passes:
            bench.level.observers.append(_MendLater(bench, mend))
        if bench.line.closed:  # otherwise the phase has yet to reset the machine
            bench.level.observers.append(_EndEarly(bench, HELD_FOR if fault.passes else 0.0))
        return self._play(bench, fault.of)

    def _play(self, bench: Bench, faulty_axis: str = "") -> tuple[list[Sighting], list[Alarm]]:
        history = bench.level.messages.history
        earlier = len(history)
        hoists = [hoist for hoist in bench.io_map.axes_of(HoistOnDrive) if faulty_axis in ("", hoist.name)]
        with contextlib.suppress(_NothingMoreCanHappen):
            self._phase.play(bench)
            come_to_rest(bench, hoists)
        return bench.monitors.sightings, history[earlier:]
