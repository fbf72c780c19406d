"""Finds runs of a system that lead somewhere, with inputs as plain as they can be."""

from collections.abc import Mapping
from typing import NamedTuple

from hil.proof.symbolic.circuit import Cases, Solver
from hil.proof.symbolic.system import System

# Each variable's value, as `always` or `never`.
Assignment = dict[Cases, Cases]


class Step(NamedTuple):
    state: Assignment
    inputs: Assignment


class Runs:
    """All runs from one state. Inputs begin false, and change as seldom as the solver can make them."""

    def __init__(self, system: System, first: Mapping[Cases, Cases], watched: list[Cases]) -> None:
        self._system, self._circuit, self._solver = system, system.circuit, Solver(system.circuit)
        read = system.read_by(watched)
        self._inputs = [variable for variable in read if variable not in system.steps]
        self._steps = [self._step(0, {v: first[v] for v in read if v in system.steps})]

    def shortest(self, goal: Cases, longest: int) -> list[Step] | None:
        """The goal is met by the last step's state and inputs."""
        return next(filter(None, (self.of_length(goal, length) for length in range(1, longest + 1))), None)

    def of_length(self, goal: Cases, length: int) -> list[Step] | None:
        while len(self._steps) < length:
            self._steps.append(self._step(len(self._steps), self._system.after(*self._steps[-1])))
        steps, solver, circuit = self._steps[:length], self._solver, self._circuit
        (met,) = circuit.substituted([goal], steps[-1].state | steps[-1].inputs)
        if not solver.finds([met]):
            return None
        before = [dict.fromkeys(self._inputs, circuit.never), *(step.inputs for step in steps)]
        same = [
            new.agrees(old[v]) for old, s in zip(before, steps, strict=False) for v, new in s.inputs.items()
        ]
        solver.load([value for step in steps for value in step.state.values()])
        changed = []
        while not solver.finds([met, *same]):
            changed.append(solver.to_blame(same)[-1])
            same.remove(changed[-1])
        for needless in changed:
            if solver.finds([met, *same, needless]):
                same.append(needless)
        solver.finds([met, *same])
        return [
            Step(*({v: circuit.when(solver.holds(c)) for v, c in part.items()} for part in s)) for s in steps
        ]

    def _step(self, number: int, state: Assignment) -> Step:
        return Step(state, {v: self._circuit.variable(f"{v.literal} in step {number}") for v in self._inputs})
