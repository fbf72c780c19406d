"""A plan says which fault is tried in which phase."""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

from controller.maps.axes import mirror_of
from controller.maps.problems import BadInput, did_you_mean, quoted
from controller.maps.schema import IoMap
from hil.campaign.phases import phases
from hil.campaign.script import Phase
from hil.campaign.single_faults import SingleFault, faults_of, single_faults

Pair = tuple[int, SingleFault]

_MOST_CASES = 2000
_SAMPLED_IN_A_PHASE, _SAMPLED_FOR_A_FOLLOW_UP = 25, 10
# They do the same wherever the machine is.
_ANYWHERE = ("reset", "start", "selector", "line_open", "estop_ok")
_LIKE_A_CUT = ("late", "corrupt")


class Plan(NamedTuple):
    """A pair is a phase's number and a fault. `possible` counts every pair that there is."""

    phases: list[str]
    possible: int
    pairs: list[Pair]
    followed_up: frozenset[SingleFault]


def plan_campaign(
    io_map: IoMap,
    sample: int | None = None,
    seed: int = 0,
    exhaustive: bool = False,
    matching: str = "",
    in_phase: str = "",
    only: Sequence[str] = (),
) -> Plan:
    """`only` names signals, devices, buses or axes."""
    cycle, faults = phases(io_map), single_faults(io_map)
    pairs = [(number, fault) for number in range(len(cycle)) for fault in faults]
    possible = len(pairs)
    if possible > _MOST_CASES and not exhaustive:
        sensitive = faults_of(io_map).sensitive_to_chatter
        pairs = [(number, fault) for number, fault in pairs if _bears_on(fault, cycle[number], sensitive)]
    if only:
        chosen = {fault for name in only for fault in _faults_of(name, io_map, faults)}
        pairs = [(number, fault) for number, fault in pairs if fault in chosen]
    pairs = [(number, fault) for number, fault in pairs if matching in str(fault)]
    if not pairs:
        whose = " or ".join(only) or "this map"
        raise BadInput(f"no fault of {whose} has {quoted(matching)} in its name")
    tried, pairs = pairs, [(number, fault) for number, fault in pairs if in_phase in cycle[number].name]
    if not pairs:
        names = "; ".join(dict.fromkeys(cycle[number].name for number, _ in tried))
        raise BadInput(
            f"no phase in which these faults are tried has {quoted(in_phase)} in its name: {names}"
        )
    followed_up = pairs
    if sample is not None and sample < len(pairs):
        # Preparing a phase costs as much as several cases, so a sample keeps to a few phases.
        draw, numbers = random.Random(seed), sorted({number for number, _ in pairs})
        some = draw.sample(numbers, min(len(numbers), math.ceil(sample / _SAMPLED_IN_A_PHASE)))
        drawn_from = [pair for pair in pairs if pair[0] in some]
        drawn = draw.sample(drawn_from, min(sample, len(drawn_from)))
        pairs, followed_up = sorted(drawn, key=pairs.index), drawn[::_SAMPLED_FOR_A_FOLLOW_UP]
    return Plan(
        [phase.name for phase in cycle], possible, pairs, frozenset(fault for _, fault in followed_up)
    )


def _faults_of(name: str, io_map: IoMap, faults: list[SingleFault]) -> list[SingleFault]:
    """An axis has those of its signals, contactors and drives too. A contactor has those of its mirror."""
    parts = {name, mirror_of(name)}
    if axis := io_map.axes.get(name):
        parts |= {role.name for role in axis.roles()} | {fault.part for fault in faults if fault.of == name}
    if found := [fault for fault in faults if fault.part in parts]:
        return found
    if name in io_map.signals:
        raise BadInput(f"--only: the campaign puts no fault into the output {quoted(name)}")
    known = [*io_map.axes, *dict.fromkeys(fault.part for fault in faults)]
    hint = did_you_mean(name, known) or f". The axes are {', '.join(io_map.axes)}, and -k takes any text"
    raise BadInput(f"--only: expected a signal, device or axis of this map, got {quoted(name)}{hint}")


def _bears_on(fault: SingleFault, phase: Phase, sensitive_to_chatter: tuple[str, ...]) -> bool:
    """What is left out has been tried while switching on and standing ready."""
    if not phase.uses:
        return True
    if fault.of and fault.of not in phase.uses:
        return False
    if phase.lead_in:
        return True
    if fault.kind == "chattering":
        return fault.of in sensitive_to_chatter or fault.role.endswith(("limit", "switch"))
    return not (fault.role in _ANYWHERE or fault.part in _ANYWHERE or fault.kind in _LIKE_A_CUT)
