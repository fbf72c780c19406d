"""`hoistplc run` as a process, against the plant on real sockets and a pty, with the chain bridged out."""

import contextlib
import gc
import signal
import time

import pytest

from controller.maps.loader import build_map
from controller.maps.urls import parse_url
from hil.emulators.server import PlantServer
from hil.emulators.simulation import Simulation

OFF3 = 0x047A
# SIGUSR1 makes the next scan of the logic do this.
SABOTAGE = """
import signal, time
from controller.logic.machine import Logic
def broken(*_):
    {}
signal.signal(signal.SIGUSR1, lambda *_: setattr(Logic, "scan", broken))
"""


class Site:
    """A plant, its controller and an operator."""

    def __init__(self, server, launch):
        self.server, self.launch = server, launch
        self.plant, self.links = server.simulation.plant, server.simulation.links
        self.station = server.simulation.stations["station"]
        self.drives = list(server.simulation.drives.values())
        self.plant.chain_bridged = True
        self.controller = None

    def start_controller(self, prelude=""):
        self.controller = self.launch(prelude)
        for bus in self.links:
            self.controller.says(f"Bus {bus} is connected")

    def until(self, condition):
        __tracebackhide__ = True
        self.controller.until(lambda: self.server.check() or condition())

    def work(self, **controls):
        """Returns once the controller has read them."""
        with self.server.lock:
            self.plant.controls.update(controls)
        self.let_it_scan(4)

    def let_it_scan(self, scans):
        writes = self.station.coil_writes
        self.until(lambda: self.station.coil_writes >= writes + scans)

    def set_in_motion(self):
        self.work(reset=True)
        self.work(reset=False)
        self.let_it_scan(10)
        self.work(start=True)
        self.work(start=False)
        self.until(lambda: self.plant.contactors["line"].closed)
        if self.drives:
            self.let_it_scan(10)
            self.work(deadman=True, hoist_up=True, trolley_fwd=True, bridge_rev=True)
        self.until(self.everything_moves)

    def everything_moves(self):
        return all(axis.driven and abs(axis.speed) > 0.01 for axis in self.plant.axes.values())

    def is_dead(self):
        closed = any(contactor.closed for contactor in self.plant.contactors.values())
        return not closed and not any(axis.powered for axis in self.plant.axes.values())

    @contextlib.contextmanager
    def always(self, condition):
        """Judged at every tick of the plant."""
        broken = []

        def judge():
            if not condition():
                broken.append(self.plant.time)

        self.server.on_tick.append(judge)
        yield
        self.server.on_tick.remove(judge)
        assert not broken, self.controller.out


@pytest.fixture
def site_of(patient, map_file, run_controller):
    with contextlib.ExitStack() as stack:

        def site(name, **listen):
            tables = patient(name)
            simulation = Simulation(build_map(tables, "test"))
            urls = {bus: parse_url(url) for bus, url in listen.items()}
            gc.freeze()  # a full collection would hold the plant up
            stack.callback(gc.unfreeze)
            server = stack.enter_context(PlantServer(simulation, urls, free_ports=True).start())
            path = map_file(tables)
            return Site(server, lambda prelude: run_controller(path, server.urls, prelude=prelude))

        yield site


def moving(site, prelude=""):
    site.start_controller(prelude)
    site.set_in_motion()
    return site


@pytest.mark.parametrize(
    ("name", "listen", "number"),
    [
        ("sheeter", {}, signal.SIGINT),
        ("crane-5t", {"drives": "tcp://127.0.0.1:0"}, signal.SIGTERM),
    ],
    ids=["sheeter SIGINT", "crane behind a Modbus TCP gateway SIGTERM"],
)
def test_told_to_end_it_stops_the_machine_itself_and_exits_with_0(site_of, name, listen, number):
    site = moving(site_of(name, **listen))
    assert site.controller.end(number) == 0
    assert not any(site.station.last_written.values())
    assert all(drive.control_word == OFF3 for drive in site.drives)
    site.until(site.is_dead)
    assert "Every output is off" in site.controller.out
    assert site.controller.err == ""


def test_an_exception_in_the_logic_stops_the_machine_and_exits_with_3(site_of):
    site = moving(site_of("crane-5t", drives="rtu+tcp://127.0.0.1:0"), SABOTAGE.format("1 / 0"))
    assert site.controller.end(signal.SIGUSR1) == 3
    assert not any(site.station.last_written.values())
    assert [drive.control_word for drive in site.drives] == [OFF3, OFF3]
    site.until(site.is_dead)
    assert "Traceback" in site.controller.err
    assert "ZeroDivisionError" in site.controller.err
    assert "ZeroDivisionError" in site.controller.out


def test_killed_it_leaves_a_machine_that_stops_and_a_new_controller_restarts_nothing(site_of):
    site = moving(site_of("crane-5t"))
    site.controller.end(signal.SIGKILL)
    site.until(site.is_dead)
    site.plant.controls.update(reset=True, start=True)
    with site.always(site.is_dead):
        site.start_controller()
        site.work(reset=False)
        site.let_it_scan(30)


def test_frozen_it_leaves_a_machine_that_stops_and_trips_when_it_wakes(site_of):
    site = moving(site_of("crane-5t"))
    site.controller.signal(signal.SIGSTOP)
    site.until(site.is_dead)
    with site.always(site.is_dead):
        site.controller.signal(signal.SIGCONT)
        site.controller.says("[G6.1]")
        site.until(lambda: all(drive.control_word == OFF3 for drive in site.drives))
        site.let_it_scan(30)


def test_when_the_scan_hangs_its_worker_sends_a_stop_and_falls_silent(site_of):
    site = moving(site_of("crane-5t"), SABOTAGE.format("time.sleep(100)"))
    site.controller.signal(signal.SIGUSR1)
    site.until(lambda: all(drive.control_word == OFF3 for drive in site.drives))
    site.until(lambda: all(drive.fault_number == 1910 for drive in site.drives))
    assert site.is_dead()


def test_a_link_cut_with_buttons_held_stops_the_machine_and_its_return_starts_nothing(site_of):
    site = moving(site_of("crane-5t"))
    site.links["io"].cut = True
    site.until(lambda: site.is_dead() and all(drive.control_word == OFF3 for drive in site.drives))
    with site.always(site.is_dead):
        site.links["io"].cut = False
        site.until(lambda: not site.station.expired)
        site.let_it_scan(30)
    assert 'The I/O station "station" was lost' in site.controller.out


def test_it_starts_with_every_device_absent_and_finds_a_bad_line_again_and_again(site_of):
    site = site_of("crane-5t")
    line = site.links["drives"]
    for bus in site.links:
        site.server.unplug(bus)
    site.controller = site.launch("")
    site.controller.says("Connection refused")
    site.server.replug("io")
    site.controller.says("does not answer", times=2)
    site.let_it_scan(20)
    line.echo, line.noise, line.split = True, b"\x01\x06\xff", 0.0005
    site.server.replug("drives")
    site.controller.says("Bus drives is connected")
    site.set_in_motion()

    site.server.unplug("drives")
    site.until(site.is_dead)
    with site.always(site.is_dead):
        line.echo = False
        site.server.replug("drives")
        site.until(lambda: all(drive.control_word == OFF3 for drive in site.drives))
        site.let_it_scan(10)
    assert site.controller.out.count("\n") < 50, "the log chatters"
    assert "[G6.1]" not in site.controller.out


def test_one_late_reply_on_either_bus_stops_nothing(site_of):
    site = moving(site_of("crane-5t"))
    with site.always(site.everything_moves):
        for link in site.links.values():
            link.late_once = 0.35
        time.sleep(1)
        site.let_it_scan(5)
    assert [link.late_once for link in site.links.values()] == [0, 0]
