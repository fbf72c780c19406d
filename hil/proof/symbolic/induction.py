"""Proves that no run of any length reaches a bad case, by property directed reachability (IC3).

It looks for a set of states that holds the first one and no bad one, and that no step leaves. Frame N holds
every state that N steps can reach, and is narrowed by cutting cubes out until two frames are the same.
"""

from hil.proof.symbolic.circuit import Cases, Solver
from hil.proof.symbolic.system import System

# All states in which some variables have given values.
Cube = tuple[Cases, ...]


class Induction:
    """`excluded` are the cubes that are known to be out of reach. They carry over to the next proof."""

    def __init__(self, system: System) -> None:
        self._system, self._circuit = system, system.circuit
        self._next = system.steps | {~variable: ~step for variable, step in system.steps.items()}
        self._first = {bit if value is system.circuit.always else ~bit for bit, value in system.first.items()}
        self.excluded: list[Cube] = []
        self._switches = 0

    def proves(self, bad: Cases) -> bool:
        self._read = self._system.read_by([bad])
        self._sat, self._lifter = Solver(self._circuit), Solver(self._circuit)
        self._sat.load([bad, *(self._next[bit] for bit in self._read if bit in self._next)])
        for cube in self.excluded:
            self._sat.require(~bit for bit in cube)
        self._frames: list[tuple[Cases, list[Cube]]] = [(self._circuit.all_of(self._first), [])]
        if self._sat.finds([*self._frame(0), bad]):
            return False
        while True:
            self._frames.append((self._switch(), []))
            if self._has_closed():
                return True
            while self._sat.finds([*self._frame(last := len(self._frames) - 1), bad]):
                if not self._cut_out(self._widened([bad]), last):
                    return False

    def _frame(self, number: int) -> list[Cases]:
        return [switch for switch, _ in self._frames[number:]]

    def _switch(self) -> Cases:
        self._switches += 1
        return self._circuit.variable(f"switch {self._switches}")

    def _cut_out(self, cube: Cube, frame: int) -> bool:
        """False if a run does reach it."""
        while not self._first.issuperset(cube) and frame:
            if (needed := self._out_of_reach(cube, frame)) is not None:
                needed = self._shortened(needed, frame)
                while frame < len(self._frames) - 1 and self._out_of_reach(needed, frame + 1) is not None:
                    frame += 1
                self._exclude(needed, frame)
                return True
            if not self._cut_out(self._widened([self._next[bit] for bit in cube]), frame - 1):
                break
        return False

    def _out_of_reach(self, cube: Cube, frame: int) -> Cube | None:
        """The part of the cube that no step from the rest of the frame before can enter, if that is so."""
        later = [self._next[bit] for bit in cube]
        switch = self._switch()
        self._sat.require([~switch, *(~bit for bit in cube)])
        if self._sat.finds([*self._frame(frame - 1), switch, *later]):
            self._sat.holds(switch)
            needed = None
        else:
            blamed = self._sat.to_blame(later)
            needed = tuple(bit for bit in cube if self._next[bit] in blamed)
            if self._first.issuperset(needed):
                needed += (next(bit for bit in cube if bit not in self._first),)
        self._sat.require([~switch])
        return needed

    def _shortened(self, cube: Cube, frame: int) -> Cube:
        for bit in cube:
            rest = tuple(other for other in cube if other is not bit)
            if bit in cube and not self._first.issuperset(rest):
                cube = self._out_of_reach(rest, frame) or cube
        return cube

    def _widened(self, outcome: list[Cases]) -> Cube:
        """The state just found, without the variables that do not matter to the outcome."""
        found = [bit if self._sat.holds(bit) else ~bit for bit in self._read]
        state = [bit for bit in found if bit in self._next]
        inputs = [bit for bit in found if bit not in self._next]
        self._lifter.require([~(switch := self._switch()), *(~each for each in outcome)])
        self._lifter.finds([switch, *inputs, *state])
        cube = tuple(self._lifter.to_blame(state))
        self._lifter.require([~switch])
        return cube

    def _exclude(self, cube: Cube, frame: int) -> None:
        for _, cubes in self._frames[: frame + 1]:
            cubes[:] = [other for other in cubes if not set(cube) <= set(other)]
        switch, cubes = self._frames[frame]
        cubes.append(cube)
        self._sat.require([~switch, *(~bit for bit in cube)])

    def _has_closed(self) -> bool:
        for frame in range(1, len(self._frames) - 1):
            cubes = self._frames[frame][1]
            for cube in list(cubes):
                if cube in cubes and not self._sat.finds([*self._frame(frame), *map(self._next.get, cube)]):  # type: ignore[list-item]
                    self._exclude(cube, frame + 1)
            if not cubes:
                self.excluded += [cube for _, later in self._frames[frame:] for cube in later]
                return True
        return False
