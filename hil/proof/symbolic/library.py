"""Python's built-in functions and the methods of its collections, on symbolic values."""

import ast
import bisect
import builtins
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from hil.proof.symbolic.amounts import NOT_NEGATIVE, Amount
from hil.proof.symbolic.circuit import CannotFollow
from hil.proof.symbolic.operators import operate, put
from hil.proof.symbolic.values import Bag, Table, Values

_NOTHING = object()
_SHORT = 4


class Library:
    """`functions` has what stands in for each built-in. Any other is called once for each plain argument."""

    def __init__(self, values: Values) -> None:
        self._v = v = values
        self.functions: dict[Any, Callable[..., Any]] = {
            abs: self._abs,
            all: lambda items: v.boolean(v.all_of(~cases | v.truth(i) for cases, i in v.members(items))),
            any: lambda items: v.boolean(v.any_of(cases & v.truth(i) for cases, i in v.members(items))),
            bisect.bisect: self._bisect,
            bool: lambda value: v.boolean(v.truth(value)),
            dict.fromkeys: self._fromkeys,
            enumerate: lambda items, start=0: v.across(v.sequences(items), lambda s: (*enumerate(s, start),)),
            float: partial(self._convert, float),
            frozenset: self._set,
            int: partial(self._convert, int),
            isinstance: lambda value, kind: v.each(value, lambda one: isinstance(one, kind)),
            len: lambda items: self._fold(ast.Add, Bag([(cases, 1) for cases, _ in v.members(items)])),
            math.copysign: self._copysign,
            max: partial(self._extreme, v.numbers.larger),
            min: partial(self._extreme, v.numbers.smaller),
            next: self._next,
            round: partial(self._convert, round),
            set: self._set,
            sorted: self._set,
            sum: partial(self._fold, ast.Add),
            tuple: self._tuple,
            zip: self._zip,
        }

    def method(self, owner: Any, name: str, *arguments: Any) -> Any:
        v = self._v
        match name, arguments:
            case "append" | "add", [item] if isinstance(owner, Bag):
                owner.items += [(v.path & cases, one) for cases, one in v.options(item)]
                return None
            case "extend" | "update", [items] if isinstance(owner, Bag):
                owner.items += [(v.path & cases, item) for cases, item in v.members(items)]
                return None
            case "isdisjoint", [other]:
                return v.boolean(~v.any_of(c & v.contains(other, item) for c, item in v.members(owner)))
            case "issuperset", [other]:
                return v.boolean(v.within(other, owner))
            case "difference", [other]:
                return operate(v, ast.Sub, Bag(v.members(owner)), other)
            case "join", [items]:  # wording decides nothing
                return v.select(v.truth(items), "…", "")
            case "keys", []:
                return Bag(v.members(owner))
            case "values", []:
                return Bag(list(owner.entries.values()))
            case "items", []:
                return Bag([(cases, (key, value)) for key, (cases, value) in owner.entries.items()])
            case "get", [key, *default]:
                return self.look_up(owner, key, default[0] if default else None)
            case "setdefault", [key, default]:
                put(v, owner, key, default, v.path & ~v.contains(owner, key))
                return self.look_up(owner, key)
        raise CannotFollow(f"the method {name}")

    def look_up(self, table: Table, key: Any, default: Any = _NOTHING) -> Any:
        v = self._v

        def find(plain: Any) -> Any:
            there, value = table.entries.get(plain, (v.never, None))
            if default is _NOTHING:
                v.raises("KeyError", ~there)
                return v.choice([(there, value)])
            return v.select(there, value, default)

        return v.across(v.plain(key), find)

    def _set(self, items: Any = ()) -> Bag:
        return Bag([(cases, item) for item, cases in self._v.distinct(items).items()])

    def _tuple(self, items: Any) -> Any:
        members = self._v.members(items)
        return self._v.choice(self._v.sequences(items)) if len(members) <= _SHORT else Bag(members)

    def _zip(self, one: Any, other: Any, strict: bool) -> Any:
        v = self._v

        def pair(left: Any, right: Any) -> Any:
            return v.attempt(lambda: (*builtins.zip(left, right, strict=strict),))

        return v.across(v.sequences(one), lambda left: v.across(v.sequences(other), partial(pair, left)))

    def _fromkeys(self, keys: Any, value: Any) -> Table:
        return Table({key: (cases, value) for key, cases in self._v.distinct(keys).items()})

    def _next(self, items: Any, default: Any) -> Any:
        found, left = [], self._v.always
        for cases, item in self._v.members(items):
            found.append((left & cases, item))
            left &= ~cases
        return self._v.choice([*found, (left, default)])

    def _fold(self, kind: type[ast.AST], items: Any) -> Any:
        v, total = self._v, 0
        for cases, item in v.members(items):
            with v.only(cases):
                total = v.select(cases, operate(v, kind, total, item), total)
        return total

    def _extreme(self, better: Callable[[Any, Any], Any], *arguments: Any) -> Any:
        v, best = self._v, _NOTHING
        for cases, item in v.members(arguments if len(arguments) > 1 else arguments[0]):
            with v.only(cases):
                now = v.each_pair(best, item, lambda a, b: b if a is _NOTHING else v.attempt(better, a, b))
            best = v.select(cases, now, best)
        return v.each(best, lambda one: v.attempt(max, ()) if one is _NOTHING else one)

    def _abs(self, value: Any) -> Any:
        numbers = self._v.numbers

        def of(one: Any) -> Any:
            if not isinstance(one, Amount):
                return self._v.attempt(abs, one)
            return numbers.larger(one, numbers.multiply(one, -1.0))

        return self._v.each(value, of)

    def _copysign(self, size: Any, sign: Any) -> Any:
        v, size = self._v, self._abs(size)

        def with_sign(one: Any) -> Any:
            positive = v.numbers.above(
                one if isinstance(one, Amount) else math.copysign(1, one), NOT_NEGATIVE
            )
            return v.select(positive, size, operate(v, ast.Mult, size, -1.0))

        return v.each(sign, with_sign)

    def _convert(self, kind: Callable[[Any], Any], value: Any) -> Any:
        def of(one: Any) -> Any:
            if not isinstance(one, Amount):
                return self._v.attempt(kind, one)
            return one if kind is float else self._v.numbers.whole(one)

        return self._v.each(value, of)

    def _bisect(self, ascending: list[float], value: Any) -> Any:
        v = self._v
        return self._fold(ast.Add, Bag([(v.truth(operate(v, ast.GtE, value, at)), 1) for at in ascending]))
