"""A crane's controls and its dead-man."""

from controller.maps.travels import Travel
from hil.bench import for_each, shows
from hil.scenarios import cases, limits, steps

# A rule of thumb for hoist brakes: the hook slides no more than a hundredth of a minute's lift.
BRAKING_TIME = 0.6


@shows("C2")
@for_each(motion=cases.motions)
def test_a_motion_lasts_while_it_is_held_and_moves_nothing_else(crane, motion):
    body = crane.axis(motion.name)
    others = [other for other in crane.plant.axes.values() if other is not body]
    crane.operator.start()
    steps.move(crane, motion)
    crane.expect(lambda: steps.moves(crane, motion) and not any(o.driven for o in others), lasting="1 s")
    crane.operator.neutral(motion.name)
    steps.expect_stop(crane, motion.axis, "release")
    crane.expect(crane.everything_is_still, within=limits.ramp(crane, motion.axis), lasting="300 ms")


@shows("C2")
@for_each(axis=cases.travels)
def test_releasing_the_control_stops_a_drive_on_its_normal_ramp(crane, axis):
    body, drive = crane.axis(axis.name), cases.drive_of(crane.io_map, axis)
    on_the_ramp = drive.ramp * top_speed(crane, axis) / (drive.maximum_speed * axis.metres_per_radian)
    crane.operator.start()
    steps.move(crane, cases.forward(axis), fast=True)
    steps.expect_speed(crane, cases.forward(axis), top_speed(crane, axis))
    began = body.position
    crane.operator.neutral(axis.name)
    took = crane.expect(lambda: body.speed < 0.002, within=limits.ramp(crane, axis))
    assert took > 0.8 * on_the_ramp, "it stopped faster than its ramp"
    crane.record(
        f"release to {axis.name} at rest", took, "ms", on_the_ramp + limits.at_once(crane, axis) + 0.05
    )
    crane.record(f"{axis.name} travel after release", body.position - began, "mm")


def top_speed(crane, axis):
    return axis.speeds[0] if axis.fast_control in crane.plant.controls else axis.creep


@shows("C2", "G2")
@for_each(motion=cases.motions)
def test_releasing_the_dead_man_stops_quickly_and_gripping_it_resumes_nothing(crane, motion):
    crane.operator.start()
    steps.move(crane, motion, fast=True)
    if isinstance(motion.axis, Travel):
        steps.expect_speed(crane, motion, top_speed(crane, motion.axis))
    else:
        crane.wait("500 ms")
    crane.operator.release_deadman()
    steps.expect_quick_stop(crane, motion.axis, "dead-man release")
    crane.operator.grip()
    steps.expect_no_motion(crane, lasting=1.0)
    steps.move(crane, motion)


@shows("C2")
@for_each(hoist=cases.hoists)
def test_the_brake_stops_and_holds_the_rated_load(crane, hoist):
    body = crane.axis(hoist.name)
    steps.load_hoist(crane, hoist.load.rated)
    crane.operator.start()
    steps.move(crane, cases.backward(hoist))
    crane.wait("1 s")
    with crane.lock:
        crane.operator.release_deadman()
        began = body.position
    crane.expect(crane.everything_is_still, within="3 s", lasting="1 s")
    advice = "Check the brake's torque, and that it is switched on the DC side and not on the AC side."
    crane.record(
        "rated load's fall after dead-man release",
        began - body.position,
        "mm",
        BRAKING_TIME * body.rated_speed,
        advice,
    )


@shows("C3", "G2")
@for_each(motion=cases.motions)
def test_opposite_controls_together_stop_the_axis(crane, motion):
    crane.operator.start()
    steps.move(crane, motion)
    with crane.operator.holding(motion.back.way.control):
        steps.expect_stop(crane, motion.axis, "both directions")
        steps.expect_no_motion(crane)
    steps.expect_no_motion(crane)


@shows("C3")
@for_each(axis=cases.travels)
def test_a_drive_reverses_by_ramping_through_zero(crane, axis):
    body, drive = crane.axis(axis.name), cases.drive_of(crane.io_map, axis)
    crane.operator.start()
    steps.move(crane, cases.forward(axis))
    steps.expect_speed(crane, cases.forward(axis), axis.creep)
    steps.command(crane, cases.backward(axis))
    took = crane.expect(
        lambda: body.speed < -0.9 * axis.creep or not body.powered, within=limits.ramp(crane, axis)
    )
    assert body.powered, "the drive was switched off on the way"
    assert took > 0.8 * drive.ramp * 1.9 * axis.creep / (drive.maximum_speed * axis.metres_per_radian)
