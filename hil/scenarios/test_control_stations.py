"""The pendant, the radio and the HMI."""

from hil.bench import for_each, shows
from hil.bench.level import EXACT_TIME
from hil.scenarios import cases, limits, steps

RADIO, HMI = cases.wired("radio_selected"), cases.wired("hmi_selected")


def motions_by_station(io_map):
    return {
        f"{station}-{name}": (station, motion)
        for station in cases.other_control_stations(io_map)
        for name, motion in cases.motions(io_map).items()
        if station == "hmi" or f"radio_{motion.way.control}" in io_map.signals
    }


def hoist_from(crane, station):
    motion = cases.forward(steps.first_hoist(crane))
    crane.operator.select(station)
    crane.operator.start()
    steps.move(crane, motion)
    return motion


@shows("C9", "C2")
@for_each(case=motions_by_station)
def test_each_station_commands_each_motion_under_its_dead_man(crane, case):
    station, motion = case
    crane.operator.select(station)
    crane.operator.start()
    steps.move(crane, motion)
    crane.expect(lambda: steps.moves(crane, motion), lasting="600 ms")
    crane.operator.release_deadman()
    steps.expect_stop(crane, motion.axis, f"dead-man release ({station})")
    crane.operator.grip()
    steps.expect_no_motion(crane)


@shows("C9")
@for_each(selected=cases.control_stations)
def test_a_station_that_is_not_selected_commands_nothing(crane, selected):
    others = [station for station in cases.control_stations(crane.io_map) if station != selected]
    hoist = steps.first_hoist(crane)
    if "hmi" in others:
        crane.hmi.connect()
    if "radio" in others:
        crane.operator.switch_radio(on=True)
    crane.operator.select(selected)
    crane.operator.start()
    crane.operator.grip()
    crane.operator.hold("deadman", *(["radio_deadman"] if "radio" in others else []))
    for station in others:
        control = ("radio_" if station == "radio" else "") + hoist.ways[0].control
        if station == "hmi":
            crane.hmi.jog(hoist.name, 1)
        elif control in crane.plant.controls:
            crane.operator.hold(control)
    steps.expect_no_motion(crane)


@shows("C9")
@for_each(both=cases.wired("radio_selected", "hmi_selected"))
def test_two_stations_selected_means_none(crane, both):
    motion = hoist_from(crane, "radio")
    crane.faults.stick("hmi_selected", True)
    steps.expect_stop(crane, motion.axis, "two stations")
    steps.expect_refusal(crane, motion)
    crane.operator.hold("deadman", motion.way.control)
    steps.expect_no_motion(crane)


@shows("C9", "G2")
@for_each(station=cases.other_control_stations)
def test_a_change_of_station_stops_all_motion_with_both_stations_commanding(crane, station):
    hoist = steps.first_hoist(crane)
    crane.hmi.connect() if station == "hmi" else crane.operator.switch_radio(on=True)
    steps.set_everything_moving(crane)
    if station == "hmi":
        crane.hmi.jog(hoist.name, 1)
    else:
        crane.operator.hold("radio_deadman", f"radio_{hoist.ways[0].control}")
    crane.wait("300 ms")
    with crane.operator.holding(f"{station}_selected"):
        crane.expect(crane.nothing_is_driven, within=limits.at_once(crane), lasting=steps.A_WHILE)
    steps.expect_no_motion(crane)


@shows("C9", "G4")
@for_each(
    selected=cases.control_stations, radio=RADIO, stop=cases.either(estop="estop", radio_stop="radio_stop")
)
def test_every_stations_stop_works_whichever_is_selected(crane, selected, radio, stop):
    crane.operator.switch_radio(on=True)
    hoist_from(crane, selected)
    with crane.operator.holding(stop):
        steps.expect_trip(crane, stop)
    steps.expect_to_stay_tripped(crane)


@shows("C9")
@for_each(radio=RADIO)
def test_a_radio_that_is_not_selected_may_come_and_go(crane, radio):
    motion = hoist_from(crane, "pendant")
    crane.operator.switch_radio(on=True)
    crane.operator.switch_radio(on=False)
    crane.expect(lambda: steps.moves(crane, motion), lasting=2 * crane.io_map.settings.radio_timeout)


@shows("C9")
@for_each(radio=RADIO)
def test_losing_the_selected_radio_stops_at_once_and_then_trips(crane, radio):
    motion = hoist_from(crane, "radio")
    crane.operator.switch_radio(on=False)
    steps.expect_stop(crane, motion.axis, "radio loss")
    steps.expect_trip(crane, "radio loss", later_by=crane.io_map.settings.radio_timeout)
    crane.operator.switch_radio(on=True)
    steps.expect_to_stay_tripped(crane)


@shows("C9", "G2")
@for_each(radio=RADIO)
def test_a_gap_in_the_radio_link_does_not_trip_and_resumes_nothing(crane, radio):
    motion = hoist_from(crane, "radio")
    buttons = ("radio_deadman", f"radio_{motion.way.control}")
    # A receiver drops every relay with its link, and may close those of held buttons a moment after it.
    dropped = [crane.faults.stick(name, False) for name in ("radio_link_ok", *buttons)]
    crane.wait(crane.io_map.settings.radio_timeout / 3)
    dropped[0].mend()
    if crane.level.has(EXACT_TIME):
        crane.wait("30 ms")
    for fault in dropped[1:]:
        fault.mend()
    crane.expect(lambda: crane.line.closed and crane.nothing_is_driven(), lasting="1 s")
    steps.move(crane, motion)


@shows("C9", "G1")
@for_each(buttons=cases.wired("radio_reset", "radio_start"))
def test_the_radio_resets_and_starts_only_while_it_is_selected(crane, buttons):
    crane.operator.press("estop")
    crane.operator.switch_radio(on=True)
    for station, closed in (("pendant", False), ("radio", True)):
        crane.operator.select(station)
        crane.operator.press("radio_reset")
        crane.operator.press("radio_start")
        crane.expect(lambda closed=closed: crane.line.closed == closed, within="300 ms", lasting="200 ms")


@shows("C9")
@for_each(hmi=HMI)
def test_an_hmi_jog_lapses_when_it_is_not_renewed(crane, hmi):
    motion = hoist_from(crane, "hmi")
    crane.wait("500 ms")
    crane.hmi.fall_silent()
    steps.expect_stop(crane, motion.axis, "the last renewal", later_by=crane.io_map.settings.jog_lease)
    steps.expect_no_motion(crane)
