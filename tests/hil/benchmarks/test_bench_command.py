"""That the benchmarks measure what they say. Their targets are never judged here."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pymodbus.client import ModbusTcpClient

from controller.maps.addresses import Table
from hil.benchmarks.computing import _TIMES, _multiplied
from hil.benchmarks.figures import Figure, percentile
from hil.benchmarks.memory import Sample, figures_of


def test_a_figure_is_judged_against_its_baseline():
    assert Figure("", 2.5, "ms", baseline=2.0, at_most=1.25).is_met
    assert not Figure("", 2.6, "ms", baseline=2.0, at_most=1.25).is_met
    assert [Figure("", value, "", at_least=40).is_met for value in (39.9, 40)] == [False, True]
    assert [percentile(range(200, 0, -1), percent) for percent in (50, 99, 100)] == [101, 199, 200]


def test_no_input_bit_of_the_enlarged_crane_lies_in_an_input_word():
    addresses = [signal.address for signal in _multiplied("crane-150t", _TIMES).signals.values()]
    words = {at.offset for at in addresses if at.table is Table.INPUT_REGISTER}
    assert words.isdisjoint(at.offset // 16 for at in addresses if at.table is Table.DISCRETE_INPUT)


def test_the_served_station_times_another_controller(spawn):
    bench = spawn("bench", "reaction", "--serve=0", "--seconds=1", "--json")
    port = int(bench.until(lambda: re.search(r"tcp://127.0.0.1:(\d+)", bench.err))[1])
    with ModbusTcpClient("127.0.0.1", port=port, retries=0) as client:
        client.write_coil(0, True)
        while client.read_discrete_inputs(0).bits[0]:
            time.sleep(0.001)
        time.sleep(0.3)
        client.write_coil(0, False)
    assert bench.end() == 0
    p50, _ = json.loads(bench.out)["benchmarks"]["reaction"]
    assert p50["value"] >= 300, "it has waited that long before it answered"


def test_a_controller_that_never_follows_is_told_so(hoistplc, monkeypatch, reserve_port, eventually):
    monkeypatch.setattr("hil.benchmarks.reaction._PATIENCE", 0)
    monkeypatch.setattr("hil.benchmarks.reaction.raise_priority", lambda: None)
    with ModbusTcpClient("127.0.0.1", port=(port := reserve_port())) as client, ThreadPoolExecutor() as pool:
        reading = pool.submit(lambda: eventually(client.connect) and client.read_discrete_inputs(0))
        status, _, error = hoistplc("bench", "reaction", f"--serve={port}")
    assert (status, "coil 0 did not follow" in error, reading.result().bits[0]) == (2, True, True)


@pytest.mark.parametrize(
    "name",
    [
        "lockstep",
        *(
            pytest.param(n, marks=pytest.mark.slow)
            for n in ["reaction", "cycle", "lateness", "stop-word", "scan", "memory", "opcua-start"]
        ),
    ],
)
def test_the_status_says_whether_every_target_is_met(name, hoistplc):
    status, out, error = hoistplc("bench", name, f"--seconds={1 if name == 'lockstep' else 4}", "--json")
    assert out, error
    data = json.loads(out)
    figures = data["benchmarks"][name]
    assert any(figure["at_most"] is not None or figure["at_least"] for figure in figures)
    assert status == (0 if all(figure["met"] for figure in figures) else 1)
    assert "cores" in data["hardware"]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [(["reactoin"], 'did you mean "reaction"'), (["scan", "--serve=0"], "--serve")],
)
def test_bad_options_are_refused(arguments, complaint, hoistplc):
    status, _, error = hoistplc("bench", *arguments)
    assert (status, complaint in error) == (2, True)


@pytest.mark.parametrize(("slope", "is_met"), [(0.0, True), (0.35, False)])
def test_memory_is_judged_by_its_slope_once_it_has_settled(slope, is_met):
    samples = [Sample(minute, 58, 140 + min(minute, 5) + slope * minute) for minute in range(30)]
    *_, scan, service = figures_of(samples)
    assert (scan.value, service.value, service.is_met) == (0, pytest.approx(slope), is_met)
