"""Runs the campaign on every core, and sums it up by fault."""

import functools
import math
import multiprocessing
import random
import signal
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from controller.maps.problems import BadInput, quoted
from hil.bench.places import Machine, read_machine
from hil.campaign.phases import phases
from hil.campaign.single_faults import SingleFault, single_faults
from hil.campaign.trial import Case, Outcome, Trials

_FAULTS_A_TASK = 25
_MOST_CASES = 4000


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

    @property
    def unlisted(self) -> list[Case]:
        return [case for case in self.cases if case.is_unlisted_hazard]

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
    jobs: int,
    progress: Callable[[int, int], object] = lambda done, total: None,
    sample: int | None = None,
    seed: int = 0,
    exhaustive: bool = False,
    matching: str = "",
) -> Campaign:
    """On a big machine a part that is idle in a phase is left out there: it has been tried standing ready."""
    cycle, faults = phases(machine.io_map), single_faults(machine.io_map)
    names = [phase.name for phase in cycle]
    pairs = [(number, fault) for number in range(len(cycle)) for fault in faults]
    possible = len(pairs)
    if possible > _MOST_CASES and not exhaustive:
        pairs = [(n, fault) for n, fault in pairs if not cycle[n].uses or fault.of in ("", *cycle[n].uses)]
    pairs = [(number, fault) for number, fault in pairs if matching in str(fault)]
    if not pairs:
        raise BadInput(f"no fault of this map has {quoted(matching)} in its name")
    chosen = pairs
    if sample is not None and sample < len(pairs):
        # Preparing a phase costs as much as several cases, so a sample keeps to a few phases.
        draw = random.Random(seed)
        some = draw.sample(
            range(len(names)), min(len(names), math.ceil(sample / min(_FAULTS_A_TASK, len(faults))))
        )
        drawn_from = [pair for pair in pairs if pair[0] in some]
        chosen = sorted(draw.sample(drawn_from, min(sample, len(drawn_from))), key=pairs.index)
    tasks = []
    for number in range(len(names)):
        in_phase = [fault for phase, fault in chosen if phase == number]
        for first in range(0, len(in_phase), _FAULTS_A_TASK):
            tasks.append((machine.path, number, in_phase[first : first + _FAULTS_A_TASK]))

    cases: list[Case] = []
    done = 0
    # Ctrl-C is for the parent, which ends the pool.
    with multiprocessing.get_context("spawn").Pool(
        jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)
    ) as pool:
        for task, found in zip(tasks, pool.imap(_run_task, tasks), strict=True):
            cases += found
            done += len(task[2])
            progress(done, len(chosen))
    return Campaign(names, possible, list(dict.fromkeys(cases)))


def _run_task(task: tuple[Path, int, list[SingleFault]]) -> list[Case]:
    path, phase, faults = task
    trials = _trials(path, phase)
    # A phase that is unsafe with no fault at all says nothing about any fault.
    return [trials.healthy] if trials.healthy else [trials.run(fault) for fault in faults]


@functools.lru_cache(maxsize=2)
def _trials(path: Path, phase: int) -> Trials:
    io_map = read_machine(path).io_map
    return Trials(io_map, phases(io_map)[phase])


def _severity(case: Case) -> int:
    return list(Outcome).index(case.outcome) + case.is_unlisted_hazard
