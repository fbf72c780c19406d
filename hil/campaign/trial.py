"""A trial puts one fault into one phase, in lockstep, follows it up and classes the outcome."""

import contextlib
from collections.abc import Hashable
from enum import StrEnum
from typing import NamedTuple

from controller.machines.common.logic.reasons import CommonReason
from controller.maps.axes import mirror_of
from controller.maps.schema import IoMap
from hil.bench import Bench
from hil.bench.levels.level import Alarm
from hil.bench.levels.virtual import VirtualLevel
from hil.bench.monitors.hazards import Sighting
from hil.bench.monitors.own_rules import DefeatMonitor
from hil.bench.set_aside import map_without, overruling
from hil.campaign.follow_up import HINDRANCES, FollowUp, Step, follow_up_of
from hil.campaign.pace import AT_REST_FOR, HELD_FOR, Later, come_to_rest, pace_of, watch
from hil.campaign.residual import Verdict, judge
from hil.campaign.script import Phase
from hil.campaign.single_faults import OWN_INPUT, OWN_OUTPUT, SingleFault
from hil.campaign.snapshot import Snapshot

NO_FAULT = "no fault"
# A switch's fault shows at once, if it shows at all while nothing else changes.
_SWITCH_HELD_FOR = 0.4
_NEED_A_MOTOR = (
    "brake stuck closed",
    "brake stuck open",
    "ignoring its setpoint",
    "ignoring its terminals",
    "losing its torque",
)


class Outcome(StrEnum):
    """From best to worst."""

    DETECTED = "detected and safe"
    UNDETECTED = "safe but undetected"
    CHAIN = "stopped only by the hard-wired chain"
    HAZARD = "hazard"


class Case(NamedTuple):
    """`delay` is from the fault to its alarm. A hazard with no `remedy` is unlisted.

    `after` is the step of the follow-up that brought the hazard. Its `size` and `bound` are in SI.
    """

    fault: str
    phase: str
    outcome: Outcome
    alarm: str = ""
    delay: float | None = None
    hazard: str = ""
    remedy: str = ""
    followed_up: bool = False
    after: str = ""
    size: float | None = None
    bound: float | None = None

    @property
    def is_unlisted_hazard(self) -> bool:
        return self.outcome is Outcome.HAZARD and not self.remedy


class Prepared(NamedTuple):
    """A phase up to the fault, and what it goes on to do with no fault. `unsafe` is a hazard even then."""

    bench: Snapshot[Bench] | None = None
    alarms: frozenset[tuple[str, str]] = frozenset()
    changing: frozenset[str] = frozenset()
    high: frozenset[str] = frozenset()
    powered: frozenset[str] = frozenset()
    unsafe: Case | None = None

    def hides(self, fault: SingleFault) -> bool:
        """Whether the phase never asks of the part what it cannot do: that is the healthy run again."""
        part, kind = fault.part, fault.kind
        if kind in ("stuck high", "stuck low") and fault.role != OWN_OUTPUT:
            return part not in self.changing and (part in self.high) == (kind == "stuck high")
        if fault.role == "contactor":
            return mirror_of(part) in self.high - self.changing
        return kind in _NEED_A_MOTOR and fault.of not in self.powered


def prepare(io_map: IoMap, phase: Phase, plain: bool = False) -> Prepared:
    bench = Bench(VirtualLevel(io_map), traced=False)
    bench.monitors.allow()
    bench.monitors.watch_aftermath()
    try:
        bench.controller.start()
        phase.prepare(bench)
    except AssertionError as failure:
        if interlocks := overruling(bench):
            return prepare(map_without(io_map, interlocks), phase, plain)
        return Prepared(
            unsafe=Case(NO_FAULT, phase.name, Outcome.HAZARD, hazard=str(failure).splitlines()[0])
        )
    copy, history = Snapshot(bench, plain), bench.level.messages.history
    switches = {
        name: sensor for name, sensor in bench.plant.sensors.items() if isinstance(sensor.read(), bool)
    }
    earlier, high = len(history), frozenset(name for name, switch in switches.items() if switch.read())
    changing, powered = set[str](), set[str]()

    def note() -> None:
        changing.update(name for name, switch in switches.items() if switch.read() != (name in high))
        powered.update(name for name, body in bench.plant.axes.items() if body.powered)

    bench.level.observers.append(note)
    if phase.lead_in:
        watch(bench, HELD_FOR)
    phase.play(bench)
    come_to_rest(bench, io_map.axes.values(), parked=True)
    if sightings := bench.monitors.sightings:
        return Prepared(unsafe=Case(NO_FAULT, phase.name, Outcome.HAZARD, hazard=sightings[0].story))
    alarms = frozenset((alarm.code, alarm.subject) for alarm in history[earlier:])
    return Prepared(copy, alarms, frozenset(changing), high, frozenset(powered))


class _NothingMoreCanHappen(Exception):
    pass


class _EndEarly:
    """An observer. With the line open and all at rest, only a reset could move the machine again."""

    def __init__(self, bench: Bench, not_before: float) -> None:
        self._bench, self._due = bench, bench.time + not_before
        self._pace = pace_of(bench.io_map)

    def __call__(self) -> None:
        bench = self._bench
        if bench.line.closed or not self._pace.is_at_rest(bench):
            self._due = max(self._due, bench.time + AT_REST_FOR)
        elif bench.time >= self._due:
            raise _NothingMoreCanHappen


class _Run(NamedTuple):
    """A machine with the fault in it. `going` is how each axis was driven when the fault came."""

    bench: Bench
    began: float
    known_alarms: int
    going: dict[str, int]
    is_over: bool = False


class Trials:
    """One fault. It is followed up from the first phase that leaves the machine in each distinct state."""

    def __init__(self, fault: SingleFault, follows_up: bool = True, plain: bool = False) -> None:
        self._fault, self._follows_up, self._plain = fault, follows_up, plain
        self._lead_ins: dict[tuple[str, bool], Snapshot[_Run]] = {}
        self._states: set[Hashable] = set()

    def run(self, phase: Phase, prepared: Prepared) -> Case:
        case = Case(str(self._fault), phase.name, Outcome.UNDETECTED)
        if prepared.hides(self._fault):
            return case
        run = self._play(phase, prepared, chain_bridged=True)
        if news := _news(run.bench.level.messages.history[run.known_alarms :], prepared):
            case = case._replace(outcome=Outcome.DETECTED, alarm=news[0].code, delay=news[0].time - run.began)
        state = self._state(run, phase, prepared)
        is_wrecked = pace_of(run.bench.io_map).has_crashed(run.bench)
        case = case._replace(followed_up=self._follows_up and state not in self._states and not is_wrecked)
        if case.followed_up:
            self._states.add(state)
        if not (seen := self._judge(run, phase, case.followed_up)):
            return case
        despite_the_chain = self._judge(self._play(phase, prepared, False), phase, case.followed_up)
        # Where a case has several hazards, an unlisted one must not hide behind a listed one.
        worst = min(despite_the_chain or seen, key=lambda verdict: bool(verdict.remedy))
        case = case._replace(
            outcome=Outcome.CHAIN, hazard=worst.story, after=worst.step.value, size=worst.size
        )
        if not despite_the_chain:
            return case
        return case._replace(outcome=Outcome.HAZARD, remedy=worst.remedy, bound=worst.bound)

    def _play(self, phase: Phase, prepared: Prepared, chain_bridged: bool) -> _Run:
        fault, shared = self._fault, (phase.lead_in, chain_bridged)
        if shared in self._lead_ins:
            run = self._lead_ins[shared].copy()
        else:
            run = self._begin(phase, prepared, chain_bridged)
            if phase.lead_in:
                self._lead_ins[shared] = Snapshot(run, self._plain)
        bench = run.bench
        if not run.is_over:
            own = [bench.io_map.axes[fault.of]] if fault.of in bench.io_map.axes else []
            with contextlib.suppress(_NothingMoreCanHappen):
                phase.play(bench)
                come_to_rest(bench, own or bench.io_map.axes.values(), parked=fault.bears_on_parking)
        bench.level.observers = [each for each in bench.level.observers if not isinstance(each, _EndEarly)]
        return run

    def _begin(self, phase: Phase, prepared: Prepared, chain_bridged: bool) -> _Run:
        fault = self._fault
        assert prepared.bench
        bench = prepared.bench.copy()
        bench.plant.chain_bridged = chain_bridged
        going = {name: body.driven for name, body in bench.plant.axes.items()}
        run = _Run(bench, bench.time, len(bench.level.messages.history), going)
        mend = fault.inject(bench)
        if fault.role == OWN_INPUT:
            bench.monitors.add(DefeatMonitor(bench.level, bench.monitors, fault.part))
        if fault.passes:
            Later(bench, HELD_FOR / 2, mend)
        if bench.line.closed:  # otherwise the phase has yet to reset the machine
            bench.level.observers.append(_EndEarly(bench, HELD_FOR if fault.passes else 0.0))
        try:
            if phase.lead_in and not fault.meets_the_stop:
                watch(bench, _SWITCH_HELD_FOR if fault.is_of_a_switch else HELD_FOR)
        except _NothingMoreCanHappen:
            return run._replace(is_over=True)
        return run

    def _state(self, run: _Run, phase: Phase, prepared: Prepared) -> Hashable:
        standing = _news(run.bench.controller.alarms, prepared)
        alarms = frozenset((alarm.code, alarm.subject) for alarm in standing if alarm.code in HINDRANCES)
        hazards = frozenset(sighting.hazard for sighting in run.bench.monitors.sightings)
        return alarms, hazards, self._follow_up(run, phase).place

    def _follow_up(self, run: _Run, phase: Phase) -> FollowUp:
        return follow_up_of(run.bench.io_map)(run.bench, self._fault, phase, run.going)

    def _judge(self, run: _Run, phase: Phase, follows_up: bool) -> list[Verdict]:
        bench, fault = run.bench, self._fault
        sightings = bench.monitors.sightings
        seen: list[tuple[Step, Sighting]] = []
        if follows_up:
            follow_up = self._follow_up(run, phase)
            for step in follow_up.play():
                seen += [(step, each) for each in sightings if not follow_up.is_intended(step, each.hazard)]
                sightings.clear()
        return judge(bench.io_map, fault, [*seen, *((Step.PHASE, sighting) for sighting in sightings)])


def _news(alarms: list[Alarm], prepared: Prepared) -> list[Alarm]:
    new = [alarm for alarm in alarms if (alarm.code, alarm.subject) not in prepared.alarms]
    return [alarm for alarm in new if alarm.code != CommonReason.LOAD_WARNING]
