"""Sets of cases as a circuit of AND and NOT gates, and a SAT solver that answers questions about it."""

import random
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from pysat.solvers import Glucose4

_SAMPLES = 2048
_ALL_SAMPLES = (1 << _SAMPLES) - 1


class CannotFollow(Exception):
    """The source does something that has no symbolic meaning here."""


class Cases:
    """The cases in which something holds. `samples` has a bit for each of some random ones."""

    __slots__ = ("circuit", "literal", "opposite", "samples")
    opposite: "Cases"

    def __init__(self, circuit: "Circuit", literal: int, samples: int) -> None:
        self.circuit, self.literal, self.samples = circuit, literal, samples

    def __invert__(self) -> "Cases":
        return self.opposite

    def __and__(self, other: "Cases") -> "Cases":
        return self.circuit.both(self, other)

    def __or__(self, other: "Cases") -> "Cases":
        return self.circuit.both(self.opposite, other.opposite).opposite

    def agrees(self, other: "Cases") -> "Cases":
        return (self & other) | (~self & ~other)


class Circuit:
    """`path` holds the cases in which the present line runs, and `errors` those in which a line raised."""

    def __init__(self) -> None:
        self.gates: dict[int, tuple[Cases, Cases]] = {}
        self.variables: dict[str, Cases] = {}
        self._made: dict[tuple[int, int], Cases] = {}
        self._random, self._count = random.Random(0), 0
        self.always = self.path = self._new(_ALL_SAMPLES)
        self.never = ~self.always
        self.line = ""
        self.errors: dict[str, Cases] = {}
        self._solver = Solver(self)
        self._is_possible: dict[Cases, bool] = {self.never: False}

    def variable(self, name: str) -> Cases:
        if name not in self.variables:
            self.variables[name] = self._new(self._random.getrandbits(_SAMPLES))
        return self.variables[name]

    def both(self, one: Cases, other: Cases) -> Cases:
        if one is other or other is self.always or one is self.never:
            return one
        if one is self.always or other is self.never:
            return other
        if one is other.opposite:
            return self.never
        key = (one.literal, other.literal) if one.literal < other.literal else (other.literal, one.literal)
        if key not in self._made:
            self._made[key] = gate = self._new(one.samples & other.samples)
            self.gates[gate.literal] = one, other
        return self._made[key]

    def codes(self, bits: list[Cases], count: int) -> list[Cases]:
        """The cases in which the bits spell each number under `count`. The last takes the spare ones too."""
        codes = [
            self.all_of(bit if number >> place & 1 else ~bit for place, bit in enumerate(bits))
            for number in range(count - 1)
        ]
        return [*codes, ~self.any_of(codes)]

    def when(self, fact: object) -> Cases:
        return self.always if fact else self.never

    def any_of(self, sets: Iterable[Cases]) -> Cases:
        found = self.never
        for cases in sets:
            found |= cases
        return found

    def all_of(self, sets: Iterable[Cases]) -> Cases:
        return ~self.any_of(~cases for cases in sets)

    def can_be(self, cases: Cases) -> bool:
        """Whether any of them lies on the present path."""
        cases &= self.path
        if not cases.samples and cases not in self._is_possible:
            self._is_possible[cases] = self._solver.finds([cases])
        return bool(cases.samples) or self._is_possible[cases]

    @contextmanager
    def only(self, cases: Cases) -> Iterator[None]:
        before, self.path = self.path, self.path & cases
        try:
            yield
        finally:
            self.path = before

    def raises(self, error: str, cases: Cases) -> None:
        where = f"{error} in {self.line}"
        self.errors[where] = self.errors.get(where, self.never) | (self.path & cases)

    def cone(self, roots: Iterable[Cases], known: Mapping[int, object] = {}) -> list[int]:
        """The gates and variables that they are built from, each after its own inputs."""
        found: set[int] = set()
        waiting = [abs(root.literal) for root in roots]
        while waiting:
            if (node := waiting.pop()) not in found and node not in known:
                found.add(node)
                waiting += [abs(each.literal) for each in self.gates.get(node, ())]
        return sorted(found)

    def substituted(self, roots: list[Cases], given: Mapping[Cases, Cases]) -> list[Cases]:
        """With other cases in the place of some variables."""
        new = {variable.literal: given.get(variable, variable) for variable in self.variables.values()}
        new[self.always.literal] = self.always

        def of(cases: Cases) -> Cases:
            return new[cases.literal] if cases.literal > 0 else new[-cases.literal].opposite

        for node in self.cone(roots, new):
            one, other = self.gates[node]
            new[node] = self.both(of(one), of(other))
        return [of(root) for root in roots]

    def evaluated(self, roots: list[Cases], given: Mapping[Cases, Cases]) -> dict[Cases, bool]:
        """A variable that is not given is false."""
        values = self.substituted(roots, {**dict.fromkeys(self.variables.values(), self.never), **given})
        return {root: value is self.always for root, value in zip(roots, values, strict=True)}

    def _new(self, samples: int) -> Cases:
        self._count += 1
        cases, opposite = Cases(self, self._count, samples), Cases(self, -self._count, samples ^ _ALL_SAMPLES)
        cases.opposite, opposite.opposite = opposite, cases
        return cases


class Solver:
    """Holds only the gates that it has been asked about, since each answer costs it a pass over them all."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._sat = circuit, Glucose4()
        self._numbers: dict[int, int] = {}
        self._answer: list[int] = []
        self.require([circuit.always])

    def require(self, any_of: Iterable[Cases]) -> None:
        self._sat.add_clause(self._literals([*any_of]))

    def finds(self, all_of: list[Cases]) -> bool:
        self._answer = []
        return bool(self._sat.solve(self._literals(all_of)))

    def holds(self, cases: Cases) -> bool:
        """In the case that was last found. A variable that it was never asked about is false."""
        self._answer = self._answer or self._sat.get_model()
        number = self._numbers.get(abs(cases.literal), len(self._answer) + 1)
        return (number <= len(self._answer) and self._answer[number - 1] > 0) == (cases.literal > 0)

    def to_blame(self, among: list[Cases]) -> list[Cases]:
        """Those of the last question's demands without which a case might have been found."""
        core = set(self._sat.get_core() or ())
        return [cases for cases in among if self._literal(cases) in core]

    def load(self, roots: list[Cases]) -> None:
        for node in self._circuit.cone(roots, self._numbers):
            self._numbers[node] = gate = len(self._numbers) + 1
            if node in self._circuit.gates:
                one, other = map(self._literal, self._circuit.gates[node])
                for clause in ([-gate, one], [-gate, other], [gate, -one, -other]):
                    self._sat.add_clause(clause)

    def _literals(self, roots: list[Cases]) -> list[int]:
        self.load(roots)
        return [*map(self._literal, roots)]

    def _literal(self, cases: Cases) -> int:
        return self._numbers[cases.literal] if cases.literal > 0 else -self._numbers[-cases.literal]
