"""The pendant, the radio and the HMI."""

from controller.maps.axes import CraneAxis
from controller.maps.roles import local_station
from hil.bench import for_each, shows
from hil.bench.level import EXACT_TIME
from hil.scenarios import cases, limits, steps

RADIO, HMI = cases.wired("radio_selected"), cases.wired("hmi_selected")


def motions_by_station(io_map):
    return {
        f"{station}-{name}": (station, motion)
        for station in cases.other_control_stations(io_map)
        for name, motion in cases.deadman_motions(io_map).items()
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
    if selected != local_station(crane.io_map) and hoist.joystick in crane.plant.levels:
        crane.plant.levels[hoist.joystick] = 1.0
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

    def are_stopped():
        return not any(crane.axis(a.name).driven for a in crane.io_map.axes.values() if cases.has_deadman(a))

    with crane.operator.holding(f"{station}_selected"):
        crane.expect(are_stopped, within=limits.at_once(crane), lasting=steps.A_WHILE)
    crane.expect(are_stopped, lasting=steps.A_WHILE)


@shows("C9", "G4")
@for_each(
    selected=cases.control_stations, radio=RADIO, stop=cases.either(estop="estop", radio_stop="radio_stop")
)
def test_every_stations_stop_works_whichever_is_selected(crane, selected, radio, stop):
    crane.operator.switch_radio(on=True)
    hoist_from(crane, selected)
    with crane.operator.holding(stop):
        steps.expect_trip(crane, stop, keeps_torque=stop != "estop")
    steps.expect_to_stay_tripped(crane)


@shows("C9")
@for_each(radio=RADIO)
def test_a_radio_that_is_not_selected_may_come_and_go(crane, radio):
    motion = hoist_from(crane, local_station(crane.io_map))
    crane.operator.switch_radio(on=True)
    crane.operator.switch_radio(on=False)
    crane.expect(lambda: steps.moves(crane, motion), lasting=2 * crane.io_map.settings.radio_timeout)


@shows("C9")
@for_each(radio=RADIO)
def test_losing_the_selected_radio_stops_at_once_and_then_trips(crane, radio):
    motion = hoist_from(crane, "radio")
    crane.operator.switch_radio(on=False)
    steps.expect_stop(crane, motion.axis, "radio loss")
    steps.expect_trip(crane, "radio loss", crane.io_map.settings.radio_timeout, keeps_torque=True)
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
    crane.expect(lambda: crane.line.closed and crane.nothing_is_driven(), within="100 ms", lasting="1 s")
    steps.move(crane, motion)


@shows("C9", "G1")
@for_each(buttons=cases.wired("radio_reset", "radio_start"))
def test_the_radio_resets_and_starts_only_while_it_is_selected(crane, buttons):
    crane.operator.press("estop")
    crane.operator.switch_radio(on=True)
    for station, closed in ((local_station(crane.io_map), False), ("radio", True)):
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
    steps.expect_stop(
        crane,
        motion.axis,
        "the last renewal",
        crane.io_map.settings.jog_lease + limits.release(crane, motion.axis),
    )
    steps.expect_no_motion(crane)


def joystick_axes(io_map):
    return {axis.name: axis for axis in io_map.axes_of(CraneAxis) if axis.joystick in io_map.signals}


def axes_with_their_own_radio(io_map):
    return {axis.name: axis for axis in io_map.axes_of(CraneAxis) if axis.radio}


@shows("C2", "C8")
@for_each(axis=joystick_axes)
def test_a_joystick_sets_the_speed_and_commands_nothing_without_its_contact(crane, axis):
    crane.operator.start()
    crane.operator.grip()
    crane.plant.levels[axis.joystick] = 1.0
    steps.expect_no_motion(crane)
    crane.plant.levels[axis.joystick] = 0.0
    with crane.faults.stick(axis.ways[0].control, True):
        steps.expect_no_motion(crane)
    steps.move(crane, cases.forward(axis))
    crane.plant.levels[axis.joystick] = 0.28
    steps.expect_speed(
        crane, cases.forward(axis), axis.creep_speed + 0.2 * (axis.top_speed - axis.creep_speed)
    )


@shows("C9", "G2")
@for_each(axis=joystick_axes, failure=cases.either(broken_wire="open_circuit", short="short_circuit"))
def test_a_joystick_whose_wire_fails_stops_its_axis(crane, axis, failure):
    crane.operator.start()
    steps.move(crane, cases.forward(axis))
    with getattr(crane.faults, failure)(axis.joystick):
        steps.expect_stop(crane, axis, "a failed joystick")
        steps.expect_no_motion(crane)
    steps.expect_no_motion(crane)


@shows("C9", "G2")
@for_each(axis=axes_with_their_own_radio)
def test_an_axis_stops_when_its_own_radio_is_lost_and_the_crane_goes_on(crane, axis):
    motion = hoist_from(crane, local_station(crane.io_map))
    steps.move(crane, cases.forward(axis))
    with crane.operator.holding(f"{axis.radio}_link_ok"):
        steps.expect_stop(crane, axis, "the loss of its radio")
        crane.expect(lambda: steps.moves(crane, motion), lasting="1 s")
    steps.expect_no_motion(crane, axis)
    crane.operator.hold(f"{axis.radio}_stop_ok")
    steps.expect_trip(crane, "the second radio's stop", keeps_torque=True)
