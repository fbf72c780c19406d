"""Counts the states that lie in none of some cubes."""

from collections import Counter
from functools import cache

from hil.proof.symbolic.induction import Cube

_Cubes = frozenset[frozenset[int]]


def count_outside(cubes: list[Cube], variables: int) -> int:
    literals = frozenset(frozenset(bit.literal for bit in cube) for cube in cubes)
    found = _count(literals) << variables - len(_variables(literals))
    _count.cache_clear()
    return found


def _variables(cubes: _Cubes) -> set[int]:
    return {abs(literal) for cube in cubes for literal in cube}


@cache
def _count(cubes: _Cubes) -> int:
    """Over the variables that the cubes name."""
    if not cubes or frozenset() in cubes:
        return int(not cubes)
    joined, size = frozenset([next(iter(cubes))]), 0
    while len(joined) > size:
        size, shared = len(joined), _variables(joined)
        joined = frozenset(cube for cube in cubes if not shared.isdisjoint(map(abs, cube)))
    if joined != cubes:
        return _count(joined) * _count(cubes - joined)
    ((commonest, _),) = Counter(abs(literal) for cube in cubes for literal in cube).most_common(1)
    total = 0
    for literal in (commonest, -commonest):
        left = frozenset(cube - {literal} for cube in cubes if -literal not in cube)
        total += _count(left) << len(shared) - 1 - len(_variables(left))
    return total
