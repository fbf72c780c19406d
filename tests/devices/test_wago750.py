"""The WAGO code against an emulated coupler, on a virtual clock."""

import pytest

from controller.devices.health import Traffic
from controller.devices.wago750 import WagoStation
from controller.maps.loader import build_map
from hil.bench import on_map
from hil.bench.virtual_bus import VirtualClient
from hil.emulators import wago750
from hil.emulators.modbus import Refusal
from hil.emulators.simulation import Simulation
from hil.scenarios import cases, steps


class Rig:
    def __init__(self, tables):
        tables["devices"]["station"] = {"kind": "wago750", "bus": "io", "watchdog": "200 ms"}
        self.io_map = build_map(tables, "test")
        self.simulation = Simulation(self.io_map)
        self.plant, self.link = self.simulation.plant, self.simulation.links["io"]
        self.coupler = self.simulation.stations["station"]
        self.start_controller()

    def start_controller(self):
        client, spec = VirtualClient(self.link, self.simulation.advance), self.io_map.devices["station"]
        self.station = WagoStation(self.io_map, spec, client, Traffic(), lambda: self.plant.time)

    def scan(self, *coils, times=1):
        for _ in range(times):
            self.simulation.advance(0.01)
            self.station.read()
            self.station.write(frozenset(coils))
            assert self.coupler.status == wago750.RUNNING or not any(self.plant.coils.values())
        return self.station.link()

    def power_cycle(self):
        for mains in (False, True):
            self.plant.mains = mains
            self.simulation.advance(0.004)


@pytest.fixture
def rig(shipped):
    return Rig(shipped("sheeter"))


def test_left_alone_the_coupler_keeps_its_outputs_for_ever(rig):
    rig.coupler.write(5, 0, [1])
    rig.simulation.advance(2)
    assert rig.plant.coils["line"]
    assert rig.coupler.read(1, 512, 1) == [1]
    assert rig.coupler.read(1, 0, 10) == rig.coupler.read(2, 0, 10)
    with pytest.raises(Refusal, match="02"):
        rig.coupler.read(3, 256, 1)


def test_in_its_alternative_mode_any_request_brings_it_back(rig):
    for register, value in ((0x1000, 1), (0x100A, 1), (0x1003, 1)):
        rig.coupler.write(6, register, [value])
    with pytest.raises(Refusal):
        rig.coupler.write(6, 0x1000, [5])
    rig.simulation.advance(0.2)
    assert rig.coupler.expired
    rig.coupler.write(5, 0, [1])
    assert rig.plant.coils["line"]


def test_reads_do_not_feed_the_armed_watchdog(rig):
    rig.coupler.write(6, 0x100A, [1])
    assert rig.scan("line", times=50).is_live(0.1)
    assert rig.plant.coils["line"]
    for _ in range(21):
        rig.simulation.advance(0.01)
        rig.link.exchange(1, 2, 0, 1)
    assert not rig.plant.coils["line"]
    assert rig.link.exchange(1, 2, 0, 1).refusal == 4


def test_refused_coils_do_not_feed_it(rig, monkeypatch):
    rig.scan("line")

    def refuse(address, values):
        raise Refusal(2)

    monkeypatch.setattr(rig.coupler, "_write_coils", refuse)
    rig.scan(times=21)
    assert not rig.plant.coils["line"]


@pytest.mark.parametrize("lapse", [Rig.power_cycle, lambda rig: rig.simulation.advance(0.3)])
def test_a_power_cycle_or_an_expiry_is_a_loss_at_once_and_the_watchdog_is_armed_again(rig, lapse):
    rig.scan("line")
    lapse(rig)
    assert rig.scan("line").age >= 0.1
    assert not rig.plant.coils["line"]
    assert rig.scan().is_live(0.1)
    assert rig.coupler.status == wago750.RUNNING


def test_no_coil_goes_to_a_coupler_that_came_back_between_the_read_and_the_write(rig):
    rig.scan("line")
    rig.link.cut = True
    rig.station.read()
    rig.link.cut = False
    rig.power_cycle()
    rig.station.write(frozenset({"line", "forward"}))
    assert not any(rig.plant.coils.values())


def test_a_new_controller_stops_the_watchdog_only_with_every_output_off(rig, monkeypatch):
    rig.scan("line")
    rig.start_controller()
    write = rig.coupler.write

    def watched(*request):
        write(*request)
        assert rig.coupler.status == wago750.RUNNING or not rig.plant.coils["line"]

    monkeypatch.setattr(rig.coupler, "write", watched)
    assert rig.scan().is_live(0.1)


def test_a_watchdog_that_does_not_start_gets_no_output(rig, monkeypatch):
    monkeypatch.setattr(rig.coupler, "_start", lambda: None)
    link = rig.scan("line", times=12)
    assert not link.heard
    assert link.problem == "its watchdog does not start"


@pytest.mark.hoistplc_level("virtual")
@on_map("travelift-60t")
@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_its_analog_outputs_go_to_nothing_with_its_controller(bench, ending):
    coupler, axis = bench.simulation.stations["station"], bench.io_map.axes["steering"]
    bench.operator.start()
    steps.move(bench, cases.forward(axis))
    flow = 40 / 17 * 60
    assert bench.plant.outputs["steering_valve"] == pytest.approx(0.12 + 0.88 * flow / 160, abs=1e-4)
    assert coupler.read(3, 512 + 5, 1) == [round(27648 * bench.plant.outputs["steering_valve"])]
    getattr(bench.controller, ending)()
    bench.expect(lambda: not any(bench.plant.outputs.values()), within="250 ms")
    bench.controller.start()
    bench.expect(lambda: not any(bench.plant.outputs.values()), lasting="300 ms")
