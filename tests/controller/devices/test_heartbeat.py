"""The heartbeat that is read back: old replies, a second master, and stations that give nothing back."""

import math

import pytest

from controller.core.image import Requests
from controller.design.scan import scan
from controller.devices.heartbeat import Heartbeat
from controller.fieldbus.modbus import Refused
from controller.maps.loader import build_map
from hil.bench import on_map
from hil.bench.levels.virtual import VirtualLevel
from hil.bench.levels.virtual_bus import VirtualStationWorker
from hil.scenarios import steps
from tests.controller.devices.test_station import Rig

pytestmark = pytest.mark.hoistplc_level("virtual")
EACH_KIND = ("sheeter", "valve-station", "travelift-60t", "crane-2t")


def run(rig, seconds, cycle=0.01, blinking=False):
    """The links that the logic would see."""
    links = []
    for _ in range(round(seconds / cycle)):
        rig.now += cycle
        rig.simulation.advance(cycle)
        rig.station.read()
        links.append(rig.station.link())
        rig.station.write(frozenset({"fault_lamp"} if blinking and rig.emulator.coil_writes % 2 else ()))
    return links


def is_sound(link):
    return link.is_live(0.1) and not link.second_master


@on_map("sheeter")
def test_replies_that_are_still_frozen_outlast_a_reset_a_reconnection_and_a_restart(bench):
    def try_to_start():
        bench.level.hmi("reset")
        for button in ("reset", "start"):
            bench.operator.press(button)
        bench.expect(lambda: not bench.plant.coils["line"], lasting="1 s")
        assert bench.controller.state == "tripped"

    steps.set_everything_moving(bench)
    with bench.faults.replies_frozen("station"):
        bench.expect(lambda: not bench.plant.coils["line"], within="130 ms")
        assert "replies are old" in bench.controller.why
        try_to_start()
        with bench.faults.cut("io"):
            bench.wait("300 ms")
        try_to_start()
        bench.controller.kill()
        bench.controller.start(wait=False)
        try_to_start()
        assert bench.controller.shows_alarm("G5.2")
    steps.set_everything_moving(bench)
    assert not bench.controller.alarms


class SecondController:
    """It scans on the bench's clock, so long after each scan of the first. It leaves the drives alone."""

    def __init__(self, bench, later_by):
        level = VirtualLevel(bench.io_map)
        level.simulation, level.clock = bench.simulation, bench.level.clock
        level.start_controller()
        self.scanner, self.due = level.scanner, level.clock() + later_by
        bench.level._workers += [self, *(w for w in level._workers if isinstance(w, VirtualStationWorker))]

    def act(self, now):
        self.due += 0.01
        self.scanner.scan(Requests())


@on_map(*EACH_KIND)
@pytest.mark.parametrize("later_by", [0.002, pytest.param(0.017, marks=pytest.mark.slow), 0.027])
def test_two_controllers_on_one_station_both_trip_and_say_why(bench, later_by):
    bench.operator.start()
    second = SecondController(bench, later_by)
    bench.wait("200 ms")
    assert bench.controller.first_out == "G5.3"
    bench.level.hmi("reset")
    for button in ("reset", "start"):
        bench.operator.press(button)
    bench.expect(lambda: not bench.plant.coils["line"], lasting="300 ms")
    assert "G5.3" in [alarm.reason for alarm in second.scanner.logic.status().alarms]

    second.due = math.inf
    bench.wait("1.5 s")
    assert bench.controller.state == "tripped"
    bench.operator.start()


def test_a_foreign_value_trips_when_it_is_read_twice(shipped):
    rig = Rig(shipped("sheeter"))
    run(rig, 0.2)

    def overwrite_once(request, timeout):
        if request.function == 3:
            rig.emulator.write(6, 0, [40_000])
            rig.before = lambda *_: None

    for is_second in (False, True):
        rig.before = overwrite_once
        assert run(rig, 0.1, cycle=0.02)[-1].second_master == is_second


@pytest.mark.parametrize("gives", ["zero", "one more", "its inverse", "a refusal", "silence"])
def test_a_station_that_does_not_give_the_beat_back_keeps_working_with_a_warning(shipped, gives):
    rig = Rig(shipped("sheeter"))
    read = rig.emulator.read

    def answer(function, address, count):
        words = read(function, address, count)
        changed = {"zero": 0, "one more": words[0] + 1}.get(gives, words[0] ^ 0xFFFF)
        return [changed] if function == 3 else words

    def fail(request, timeout):
        if request.function == 3 and gives == "a refusal":
            raise Refused(request, 2)
        if request.function == 3 and gives == "silence":
            rig.stay_silent(request, timeout)

    rig.emulator.read, rig.before = answer, fail
    links = run(rig, 1.5)
    assert all(map(is_sound, links))
    assert links[-1].unchecked
    assert not rig.emulator.expired


@pytest.mark.parametrize(("scans_behind", "is_accepted"), [(0, True), (5, True), (12, False)])
def test_a_gateway_may_lag_by_less_than_the_time_out(shipped, scans_behind, is_accepted):
    rig = Rig(shipped("sheeter"))
    read, history = rig.emulator.read, [[0]] * scans_behind

    def answer(function, address, count):
        if function == 2:
            history.append(read(3, 0, 1))
        return history[-1 - scans_behind] if function == 3 else read(function, address, count)

    rig.emulator.read = answer
    links = run(rig, 1.5)
    assert all(map(is_sound, links)) == is_accepted
    assert not any(link.unchecked or link.second_master for link in links)


def test_a_read_back_that_begins_to_fail_is_a_loss(shipped):
    rig = Rig(shipped("sheeter"))
    run(rig, 0.2)
    rig.before = lambda request, timeout: request.function == 3 and rig.stay_silent(request, timeout)
    assert not run(rig, 0.06)[-1].is_live(0.1)


@pytest.mark.parametrize("blinking", [False, True])
@pytest.mark.parametrize("cycle", [0.01, 0.03, 0.05])
def test_frozen_replies_are_noticed_at_any_scan_period(shipped, cycle, blinking):
    rig = Rig(shipped("sheeter"))
    assert all(map(is_sound, run(rig, 0.6, cycle, blinking)))
    rig.simulation.links["io"].frozen.add(1)
    assert not is_sound(run(rig, 0.1 + 3 * cycle, cycle, blinking)[-1])


def test_the_shortest_scans_read_the_heartbeat_less_often_and_still_find_a_second_master(shipped):
    rig = Rig(shipped("sheeter"))
    assert all(map(is_sound, run(rig, 0.21, 0.0005)))
    assert 100 <= rig.asked.count((3, 0, 1)) <= 115, "once in 2 ms, of 420 scans"
    for foreign in (9000, 9001):
        rig.emulator.write(6, 0, [foreign])
        link = run(rig, 0.003, 0.0005)[-1]
    assert link.second_master


@pytest.mark.parametrize(("cycle", "requests"), [(0.01, 3), (0.03, 3), (0.05, 4)])
def test_check_counts_the_requests_of_the_busiest_scan(shipped, cycle, requests):
    tables = shipped("sheeter")
    tables["settings"]["cycle"] = f"{cycle} s"
    rig, counts = Rig(tables), []
    for _ in range(30):
        rig.asked.clear()
        run(rig, cycle, cycle, blinking=True)
        counts.append(len(rig.asked))
    assert max(counts) == scan(build_map(tables, "test")).requests == requests
    assert not rig.emulator.expired


def test_a_frozen_value_is_not_taken_for_new_when_the_count_comes_round_to_it():
    heartbeat = Heartbeat()
    for _ in range(3):
        frozen = heartbeat.next(0.0)
        assert heartbeat.take(frozen, 0.0) == 0.0
    for beat in range(1, 0x8010):
        if abs(heartbeat.next(float(beat)) - frozen) < 3:
            assert heartbeat.take(frozen, float(beat)) is None
    assert heartbeat.unanswered_since == 1.0
