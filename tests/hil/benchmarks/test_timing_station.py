"""The timing station measures a controller whose reaction is known, on a simulated clock."""

import itertools
import struct
from types import SimpleNamespace

import pytest

from hil.benchmarks import station
from hil.benchmarks.figures import percentile
from hil.emulators.framing import TcpFraming


@pytest.mark.parametrize("period", [0.0005, 0.002, 0.005])
def test_a_hundred_stops_give_half_the_period_and_the_time_to_answer(period, monkeypatch):
    clock, replies, framing, to_answer = SimpleNamespace(now=7.0), [], TcpFraming(), period / 4
    monkeypatch.setattr(station, "time", SimpleNamespace(monotonic=lambda: clock.now))
    timer = station.TimingStation(station.COPYING)

    def ask(at, function, number):
        clock.now, frame = at, struct.pack(">HHHBBHH", 1, 0, 6, 1, function, 0, number)
        timer._take(SimpleNamespace(recv=lambda _: frame, sendall=replies.append), framing)
        return replies.pop()[-1]

    for due in itertools.count(clock.now, period):
        ask(due + to_answer, 5, 0xFF00 * ask(due, 2, 1))
        if len(timer.timings.stops) == 100:
            break
    took = [each for _, each in timer.timings.stops]
    # Left to chance, about one run in ten would come this close.
    for percent in range(10, 100, 10):
        expected = to_answer + period * percent / 100
        assert percentile(took, percent) == pytest.approx(expected, abs=0.04 * period)
