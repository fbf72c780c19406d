"""This module runs the campaign on every core, and sums it up by fault."""

import contextlib
import functools
import gc
import pickle
import random
from collections import Counter
from collections.abc import Callable, Generator, Iterable
from pathlib import Path
from typing import NamedTuple, Self

from hil.bench.places import Machine, read_machine
from hil.campaign.phases import phases
from hil.campaign.plan import Plan
from hil.campaign.script import Phase
from hil.campaign.single_faults import SingleFault
from hil.campaign.trial import NO_FAULT, Case, Outcome, Prepared, Trials, prepare
from hil.interruption import Interrupted
from hil.workers import Workers


class FaultSummary(NamedTuple):
    """One fault over all phases: one of its worst cases, and the longest wait for an alarm."""

    fault: str
    counts: Counter[Outcome]
    worst: Case
    alarms: list[str]
    delay: float | None


class Campaign(NamedTuple):
    """`possible` is the number of cases in the whole campaign, of which a sample has only some."""

    phases: list[str]
    possible: int
    cases: list[Case]

    @classmethod
    def of(cls, plan: Plan, cases: Iterable[Case]) -> Self:
        """Puts the cases in the plan's order."""
        order = {(plan.phases[number], str(fault)): at for at, (number, fault) in enumerate(plan.pairs)}
        return cls(plan.phases, plan.possible, sorted(cases, key=lambda c: order.get((c.phase, c.fault), -1)))

    @property
    def unlisted(self) -> list[Case]:
        return [case for case in self.cases if case.is_unlisted_hazard]

    @property
    def is_unsafe_without_faults(self) -> bool:
        return any(case.fault == NO_FAULT for case in self.cases)

    @property
    def counts(self) -> dict[Outcome, int]:
        counts = Counter(case.outcome for case in self.cases)
        return {outcome: counts[outcome] for outcome in Outcome}

    def hazards_by_remedy(self) -> dict[str, list[FaultSummary]]:
        """The unlisted ones come first, under an empty remedy."""
        hazards = [case for case in self.cases if case.outcome is Outcome.HAZARD]
        return {
            remedy: self._replace(cases=[case for case in hazards if case.remedy == remedy]).by_fault()
            for remedy in sorted({case.remedy for case in hazards})
        }

    def by_fault(self) -> list[FaultSummary]:
        """The worst first."""
        groups: dict[str, list[Case]] = {}
        for case in self.cases:
            groups.setdefault(case.fault, []).append(case)
        summaries = [
            FaultSummary(
                fault,
                Counter(case.outcome for case in cases),
                max(cases, key=_severity),
                sorted({case.alarm for case in cases if case.alarm}),
                max((case.delay for case in cases if case.delay is not None), default=None),
            )
            for fault, cases in groups.items()
        ]
        return sorted(summaries, key=lambda summary: -max(_severity(summary.worst), 1))


def run_campaign(
    machine: Machine,
    plan: Plan,
    jobs: int,
    progress: Callable[[int, int], object] = lambda done, total: None,
    plain: bool = False,
) -> Campaign:
    """`plain` is the slow reference. It has the plant in Python, and its cases share nothing."""
    cases: list[Case] = []
    try:
        with contextlib.closing(run_cases(machine, plan, jobs, plain)) as found:
            for case in found:
                cases.append(case)
                progress(len(cases), len(plan.pairs))
    except KeyboardInterrupt:
        raise Interrupted(Campaign.of(plan, cases)) from None
    return Campaign.of(plan, cases)


def run_cases(machine: Machine, plan: Plan, jobs: int, plain: bool = False) -> Generator[Case, None, None]:
    """Yields the cases as they come, a fault at a time. Closing it ends every worker."""
    by_fault: dict[SingleFault, list[int]] = {}
    # A fault is followed up from the first phase that fits, and the first two have no load in motion.
    for number, fault in sorted(plan.pairs, key=lambda pair: pair[0] < 2):
        by_fault.setdefault(fault, []).append(number)
    numbers, safe = sorted({number for number, _ in plan.pairs}), {}
    with Workers(jobs, "spawn", compiled_plant=not plain) as workers:
        prepared = dict(workers.each(functools.partial(_prepare, machine.path, plain), numbers))
        for number, (unsafe, packed) in prepared.items():
            if unsafe:  # a phase that is unsafe with no fault at all says nothing about any fault
                yield unsafe
            else:
                safe[number] = packed
        tasks = [
            (fault, fault in plan.followed_up, {n: safe[n] for n in its if n in safe})
            for fault, its in by_fault.items()
        ]
        random.Random(0).shuffle(tasks)  # quick and slow faults are mixed, so that the time left can be told
        for _, cases in workers.each(functools.partial(_try, machine.path, plain), tasks):
            yield from cases


def _prepare(path: Path, plain: bool, number: int) -> tuple[Case | None, bytes]:
    """A phase travels packed, so that each worker unpacks it only once."""
    prepared = prepare(read_machine(path).io_map, _phases(path)[number], plain)
    return prepared.unsafe, pickle.dumps(prepared)


def _try(path: Path, plain: bool, task: tuple[SingleFault, bool, dict[int, bytes]]) -> list[Case]:
    fault, follows_up, packed = task
    trials = Trials(fault, follows_up, plain)
    return [trials.run(_phases(path)[number], _unpacked(each)) for number, each in packed.items()]


@functools.cache
def _unpacked(packed: bytes) -> Prepared:
    prepared: Prepared = pickle.loads(packed)
    gc.collect()
    gc.freeze()  # what is here by now stays, and need not be searched for garbage again
    return prepared


@functools.cache
def _phases(path: Path) -> list[Phase]:
    return phases(read_machine(path).io_map)


def _severity(case: Case) -> int:
    return list(Outcome).index(case.outcome) + case.is_unlisted_hazard
