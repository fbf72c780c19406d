"""Where a signal lives on a Modbus device."""

import re
from enum import Enum
from typing import NamedTuple

from controller.maps.problems import BadInput, did_you_mean, quoted


class Table(Enum):
    """The four Modbus tables, by their spelling in a map."""

    DISCRETE_INPUT = "di"
    COIL = "coil"
    INPUT_REGISTER = "ir"
    HOLDING_REGISTER = "hr"

    @property
    def holds_bits(self) -> bool:
        return self in (Table.DISCRETE_INPUT, Table.COIL)


class Address(NamedTuple):
    """A table and a wire address, counted from 0."""

    table: Table
    offset: int

    def __str__(self) -> str:
        return f"{self.table.value} {self.offset}"


_TABLES = {table.value: table for table in Table} | {
    table.name.lower().replace("_", " "): table for table in Table
}
_ALSO_CALLED = {"do": "coil", "dq": "coil", "output": "coil", "input": "di", "ai": "ir"}


def parse_address(text: object) -> Address:
    """The address in a text such as "di 3" or "holding register 0"."""
    expected = f'expected an address such as "di 3", "coil 0", "ir 0" or "hr 0", got {quoted(text)}'
    match = re.fullmatch(r"([a-z ]+?) ?([0-9]{1,9})", " ".join(str(text)[:80].lower().split()))
    if not match:
        raise BadInput(expected)
    if match[1] not in _TABLES:
        meant = f"{_ALSO_CALLED.get(match[1], match[1])} {match[2]}"
        raise BadInput(expected + did_you_mean(meant, (f"{name} {match[2]}" for name in _TABLES)))
    if int(match[2]) > 0xFFFF:
        raise BadInput(f"expected a wire address from 0 to 65535, got {quoted(text)}")
    return Address(_TABLES[match[1]], int(match[2]))
