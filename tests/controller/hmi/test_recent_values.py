"""The history of analog values keeps the latest, and its memory does not grow."""

import tracemalloc
from datetime import UTC, datetime

import pytest
from asyncua import ua

from controller.hmi.limits import HISTORIES_RESERVED, VALUES_KEPT
from controller.hmi.server.history import History
from controller.hmi.server.recent_values import RecentValues


@pytest.mark.parametrize("is_reserved", [True, False])
@pytest.mark.parametrize("count", [0, 3, VALUES_KEPT - 1, VALUES_KEPT, VALUES_KEPT + 1, 2 * VALUES_KEPT + 7])
def test_the_latest_come_back_as_they_were_added(is_reserved, count):
    failed, values = ua.StatusCodes.BadSensorFailure, RecentValues(is_reserved)
    added = [(1.8e9 - n / 7, *((n / 3, 0) if n % 5 != 1 else (None, failed))) for n in range(count)]
    for record in added:
        values.add(*record)
    assert list(values) == added[-VALUES_KEPT:]


@pytest.fixture
def allocated():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()


def test_a_history_takes_no_more_memory_as_it_fills(allocated):
    history, node = History(None), ua.NodeId("Load", 2)
    history.keep_values_of(node)
    before = allocated()
    for number in range(2 * VALUES_KEPT):
        history.add_value(node, datetime.now(UTC), number / 2, 0)
    assert allocated() - before < VALUES_KEPT, "that is less than a byte for each value"


def test_thousands_of_analog_signals_do_not_each_reserve_a_history(allocated):
    history = History(None)
    for number in range(20 * HISTORIES_RESERVED):
        history.keep_values_of(ua.NodeId(number, 2))
    assert allocated() < 20e6
