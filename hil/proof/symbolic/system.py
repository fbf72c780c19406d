"""A circuit that keeps a state from step to step, and runs of it."""

from collections.abc import Mapping

from hil.proof.symbolic.circuit import Cases, Circuit


class System:
    """`steps` has each state variable's next value. One on which nothing `watched` depends is left out."""

    def __init__(
        self,
        circuit: Circuit,
        steps: Mapping[Cases, Cases],
        first: Mapping[Cases, Cases],
        watched: list[Cases],
    ) -> None:
        self.circuit, self._all_steps = circuit, steps
        read = self.read_by(watched)
        self.steps = {variable: steps[variable] for variable in read if variable in steps}
        self.first = {variable: first[variable] for variable in self.steps}
        self.inputs = [variable for variable in read if variable not in steps]

    def read_by(self, watched: list[Cases]) -> list[Cases]:
        """The variables on which they depend, now or after any number of steps."""
        variables = {variable.literal: variable for variable in self.circuit.variables.values()}
        seen: dict[int, None] = {}
        while watched:
            nodes = self.circuit.cone(watched, seen)
            seen |= dict.fromkeys(nodes)
            watched = [self._all_steps[variables[n]] for n in nodes if variables.get(n) in self._all_steps]
        return [variable for node, variable in variables.items() if node in seen]

    def after(self, state: Mapping[Cases, Cases], inputs: Mapping[Cases, Cases]) -> dict[Cases, Cases]:
        """Of the variables in `state`. An input that is not given stands for itself."""
        later = self.circuit.substituted([self.steps[variable] for variable in state], {**state, **inputs})
        return dict(zip(state, later, strict=True))
