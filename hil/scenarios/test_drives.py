"""Drives that fault, fall silent or do not follow."""

from hil.bench import for_each, shows
from hil.bench.level import MESSAGES
from hil.scenarios import cases, limits, steps

MOTOR_OVERCURRENT = 7801


def expect_the_other_axes_to_work(crane, axis):
    crane.operator.let_go()
    crane.operator.start()
    steps.expect_refusal(crane, cases.forward(axis))
    for other in crane.io_map.axes.values():
        if other is not axis:
            steps.move(crane, cases.backward(other))
    crane.operator.let_go()


@shows("C10")
@for_each(axis=cases.travels)
def test_a_drive_fault_trips_and_only_a_reset_acknowledges_it(crane, axis):
    steps.set_everything_moving(crane)
    with crane.faults.drive_fault(axis.drive, MOTOR_OVERCURRENT):
        drive = crane.simulation.drives[axis.drive]
        acknowledgements = drive.acknowledgements
        steps.expect_trip(crane, "a drive fault", later_by=limits.telegrams(crane, axis, each=3))
    if crane.level.has(MESSAGES):
        crane.expect(lambda: "F07801, " in crane.controller.why, within="100 ms")
    steps.expect_to_stay_tripped(crane)
    assert (drive.fault_number, drive.acknowledgements) == (MOTOR_OVERCURRENT, acknowledgements)
    steps.set_everything_moving(crane)
    assert drive.acknowledgements == acknowledgements + 1


@shows("C10")
@for_each(axis=cases.travels)
def test_with_a_drive_that_stays_faulted_the_load_can_still_be_landed(crane, axis):
    steps.set_everything_moving(crane)
    with crane.faults.drive_fault(axis.drive, MOTOR_OVERCURRENT):
        crane.expect(lambda: not crane.line.closed, within="1 s")
        expect_the_other_axes_to_work(crane, axis)
    steps.expect_refusal(crane, cases.forward(axis))
    crane.operator.reset()
    steps.move(crane, cases.forward(axis))


@shows("C10")
@for_each(axis=cases.travels)
def test_a_silent_drive_trips_and_the_others_keep_their_watchdogs_fed(crane, axis):
    drive = cases.drive_of(crane.io_map, axis)
    steps.set_everything_moving(crane)
    with crane.faults.mute(axis.drive):
        steps.expect_trip(crane, "a silent drive", later_by=drive.watchdog)
        for name, other in crane.simulation.drives.items():
            assert name == axis.drive or other.fault_number == 0
        expect_the_other_axes_to_work(crane, axis)
    crane.wait("500 ms")
    crane.operator.reset()
    steps.move(crane, cases.forward(axis))


@shows("C10")
@for_each(axis=cases.travels)
def test_a_drive_that_does_not_start_trips(crane, axis):
    crane.operator.start()
    crane.faults.drive_ignores_setpoint(axis.drive)
    steps.command(crane, cases.forward(axis))
    steps.expect_trip(
        crane, "a drive that does not start", cases.drive_of(crane.io_map, axis).follow_time + 0.1
    )


@shows("C10")
@for_each(axis=cases.travels)
def test_a_drive_that_keeps_its_speed_against_its_setpoint_trips(crane, axis):
    crane.operator.start()
    steps.move(crane, cases.forward(axis))
    steps.expect_speed(crane, cases.forward(axis), axis.creep)
    crane.faults.drive_ignores_setpoint(axis.drive)
    steps.command(crane, cases.backward(axis))
    steps.expect_trip(crane, "a drive that runs on", cases.drive_of(crane.io_map, axis).follow_time + 0.1)
    crane.expect(crane.everything_is_still, within="2 s")
