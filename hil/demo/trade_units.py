"""Between the plant's SI and the units that the page shows."""

from functools import cache

from controller.maps.units import Unit, parse_measure


@cache
def _unit(symbol: str) -> Unit:
    return parse_measure(f"1 {symbol}").unit


def express(value: float, symbol: str) -> float:
    return _unit(symbol).from_si(value)


def in_si(number: float, symbol: str) -> float:
    return number * _unit(symbol).factor + _unit(symbol).offset
