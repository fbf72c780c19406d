"""Starting, resetting, and commands that must be fresh."""

from hil.bench import for_each, shows
from hil.bench.level import PROCESS, soft_device
from hil.scenarios import cases, steps


def restart(bench):
    bench.needs(PROCESS)
    bench.controller.kill()
    bench.controller.start()


@shows("G1")
def test_the_controller_starts_tripped(bench):
    restart(bench)
    steps.expect_to_stay_tripped(bench)
    steps.set_everything_moving(bench)


@shows("G1", "G6")
@for_each(station=lambda io_map: {n: s for n, s in cases.io_stations(io_map).items() if s.heartbeat})
def test_the_first_write_turns_every_contactor_off(bench, station):
    bench.needs(soft_device(station.name))
    emulator = bench.simulation.stations[station.name]
    steps.set_everything_moving(bench)
    bench.controller.kill()
    bench.wait("20 ms")
    bench.controller.start(wait=False)

    bench.expect(lambda: emulator.coil_writes, within="30 s", what="a first write")
    bench.expect(lambda: not any(emulator.last_written.get(coil) for coil in bench.plant.contactors))
    bench.expect(bench.nothing_is_driven, within="1 s")
    steps.expect_to_stay_tripped(bench)


@shows("G1")
def test_a_reset_held_from_before_the_start_resets_nothing(bench):
    with bench.operator.holding("reset"):
        restart(bench)
    bench.wait("100 ms")
    steps.expect_to_stay_tripped(bench)


@shows("G1", "G4")
def test_a_reset_pressed_before_the_cause_has_gone_resets_nothing(bench):
    steps.switch_on(bench)
    bench.operator.hold("estop")
    steps.expect_trip(bench, "emergency stop")
    bench.operator.reset()
    with bench.operator.holding("reset"):
        bench.wait("150 ms")
        bench.operator.release("estop")
        bench.wait("150 ms")
    bench.wait("100 ms")
    steps.expect_to_stay_tripped(bench)
    steps.switch_on(bench)


@shows("G1")
def test_a_stuck_reset_button_resets_nothing(bench):
    bench.operator.press("estop")
    with bench.faults.stick("reset", True):
        steps.expect_to_stay_tripped(bench)
        bench.wait(bench.io_map.settings.longest_reset)
    bench.wait("100 ms")
    steps.expect_to_stay_tripped(bench)


@shows("G1", "G2")
def test_a_reset_starts_no_motion_with_every_command_held(bench):
    steps.set_everything_moving(bench)
    bench.operator.press("estop")
    bench.operator.hold("start")
    bench.wait("100 ms")
    bench.operator.reset()
    steps.expect_no_motion(bench, lasting=1.0)


@shows("G1", "C9")
def test_the_hmi_cannot_reset_an_emergency_stop(bench):
    bench.hmi.connect()
    steps.switch_on(bench)
    bench.operator.press("estop")
    bench.hmi.reset()
    bench.wait("300 ms")
    steps.expect_to_stay_tripped(bench)


@shows("G1", "C9")
def test_the_hmi_stops_the_machine_and_can_reset_its_own_stop(bench):
    bench.hmi.connect()
    steps.set_everything_moving(bench)
    bench.hmi.stop()
    steps.expect_trip(bench, "HMI stop", keeps_torque=True)
    steps.expect_to_stay_tripped(bench)

    bench.hmi.reset()
    bench.wait("500 ms")
    bench.operator.press("start")
    bench.expect(lambda: bench.line.closed, within="300 ms")


@shows("G2", "C2")
@for_each(motion=cases.deadman_motions)
def test_a_control_held_before_the_dead_man_must_pass_through_neutral(crane, motion):
    crane.operator.start()
    crane.operator.command(motion.name, motion.way.word)
    crane.wait("100 ms")
    crane.operator.grip()
    steps.expect_no_motion(crane)
    steps.move(crane, motion)


@shows("G2")
@for_each(axis=cases.axes)
def test_a_chattering_control_latches_its_axis(crane, axis):
    crane.operator.start()
    crane.operator.command(axis.name, axis.ways[0].word)
    with crane.faults.chatter(axis.ways[0].control):
        crane.wait("1 s")
        crane.operator.let_go()
    crane.wait("1 s")
    steps.expect_refusal(crane, cases.forward(axis))
    crane.operator.reset()
    steps.move(crane, cases.forward(axis))


@shows("C1")
def test_after_a_reset_only_start_closes_the_line(crane):
    crane.operator.press("estop")
    crane.operator.reset()
    steps.command_everything(crane)
    crane.expect(lambda: not crane.line.closed and crane.nothing_is_driven(), lasting=steps.A_WHILE)
    crane.operator.let_go()
    crane.wait("100 ms")
    crane.operator.press("start")
    crane.expect(lambda: crane.line.closed, within="300 ms")
    steps.expect_no_motion(crane)


@shows("C1", "G2")
@for_each(motion=cases.motions)
def test_start_is_refused_with_a_control_out_of_neutral(crane, motion):
    crane.operator.press("estop")
    crane.operator.reset()
    closings = crane.line.closings
    steps.command(crane, motion)
    with crane.operator.holding("start"):
        crane.wait("200 ms")
        crane.operator.neutral(motion.name)
        crane.expect(lambda: crane.line.closings == closings, lasting="300 ms")
    crane.wait("100 ms")
    crane.operator.press("start")
    crane.expect(lambda: crane.line.closed, within="300 ms")
