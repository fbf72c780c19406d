"""Python's operators, on symbolic values."""

import ast
import operator
from collections.abc import Callable
from typing import Any

from hil.proof.symbolic.amounts import Amount
from hil.proof.symbolic.circuit import CannotFollow
from hil.proof.symbolic.values import Bag, Subset, Table, Values

_PLAIN: dict[type[ast.AST], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
}


def operate(v: Values, kind: type[ast.AST], one: Any, other: Any) -> Any:
    if kind in (ast.Eq, ast.NotEq, ast.In, ast.NotIn):
        cases = v.equal(one, other) if kind in (ast.Eq, ast.NotEq) else v.contains(other, one)
        return v.boolean(cases if kind in (ast.Eq, ast.In) else ~cases)
    if kind not in _PLAIN:
        raise CannotFollow(f"the operator {kind.__name__}")

    def on_options(left: Any, right: Any) -> Any:
        if kind not in (ast.Is, ast.IsNot):
            if all(isinstance(side, Amount | float | int) for side in (left, right)):
                if isinstance(left, Amount) or isinstance(right, Amount):
                    return _on_amounts(v, kind, left, right)
            elif any(isinstance(side, Bag | Subset | Table) for side in (left, right)):
                return _on_collections(v, kind, left, right)
        return v.attempt(_PLAIN[kind], left, right)

    return v.each_pair(one, other, on_options)


def _on_amounts(v: Values, kind: type[ast.AST], left: Any, right: Any) -> Any:
    numbers = v.numbers
    match kind:
        case ast.Add:
            return numbers.add(left, right)
        case ast.Sub:
            return numbers.add(left, numbers.multiply(right, -1.0))
        case ast.Mult:
            return numbers.multiply(left, right)
        case ast.Div:
            return v.attempt(numbers.divide, left, right)
        case ast.Gt | ast.GtE:
            return v.boolean(numbers.exceeds(left, right, kind is ast.Gt))
        case ast.Lt | ast.LtE:
            return v.boolean(numbers.exceeds(right, left, kind is ast.Lt))
    raise CannotFollow(f"{kind.__name__} on a number that is not known")


def _on_collections(v: Values, kind: type[ast.AST], left: Any, right: Any) -> Any:
    match kind:
        case ast.BitOr if isinstance(left, Table):
            table = Table(dict(left.entries))
            for key, (cases, value) in right.entries.items():
                put(v, table, key, value, cases)
            return table
        case ast.Add | ast.BitOr:
            return Bag(v.members(left) + v.members(right))
        case ast.BitAnd:
            return Bag([(cases & v.contains(right, item), item) for cases, item in v.members(left)])
        case ast.Sub:
            return Bag([(cases & ~v.contains(right, item), item) for cases, item in v.members(left)])
        case ast.Mult:
            return Bag(v.members(left) * right)
        case ast.LtE:
            return v.boolean(v.within(left, right))
    raise CannotFollow(f"{kind.__name__} on a collection")


def put(v: Values, table: Table, key: Any, value: Any, cases: Any) -> None:
    for inner, plain in v.plain(key):
        there, before = table.entries.get(plain, (v.never, value))
        table.entries[plain] = there | (cases & inner), v.select(cases & inner, value, before)
