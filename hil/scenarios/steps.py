"""Steps that many scenarios share."""

from controller.maps.axes import Axis, Rolls
from controller.maps.hoists import Hoist
from controller.maps.travels import Travel
from hil.bench import Bench
from hil.scenarios import limits
from hil.scenarios.cases import Motion, forward

_MOVING = 0.002
_SPEED_TOLERANCE = 0.02
# Long enough for a drive that was wrongly started to show it.
A_WHILE = 0.6


def moves(bench: Bench, motion: Motion) -> bool:
    body, sign = bench.axis(motion.name), motion.way.sign
    return bool(body.driven == sign and body.speed * sign > _MOVING)


def command(bench: Bench, motion: Motion, fast: bool = False) -> None:
    """Asks for a motion and keeps asking, on any machine."""
    if not isinstance(motion.axis, Rolls):
        bench.operator.drive(motion.name, motion.way.word, fast)
    elif motion.way.sign < 0:
        bench.operator.hold("pedal")
    else:
        bench.operator.hold("both_hands" if "two_hand_left" in bench.plant.controls else "start")


def command_everything(bench: Bench) -> None:
    for axis in bench.io_map.axes.values():
        command(bench, forward(axis))


def expect_motion(bench: Bench, motion: Motion) -> None:
    what = f"the {motion.name} to move {motion.way.word}"
    dead_time = 0.0 if isinstance(motion.axis, Travel) else motion.axis.dead_time
    bench.expect(lambda: moves(bench, motion), within=limits.ramp(bench, motion.axis) + dead_time, what=what)


def move(bench: Bench, motion: Motion, fast: bool = False) -> None:
    """A fresh command, and the motion that must follow."""
    if not isinstance(motion.axis, Rolls):
        bench.operator.neutral(motion.name)
        bench.wait(0.1)
    command(bench, motion, fast)
    expect_motion(bench, motion)


def switch_on(bench: Bench) -> None:
    """Closes the line contactor, and starts no motion."""
    if bench.io_map.machine.kind == "crane":
        bench.operator.start()
    else:
        bench.operator.reset()
        bench.expect(lambda: bench.line.closed, within=0.3, what="the line contactor to close on reset")


def set_everything_moving(bench: Bench) -> None:
    """From any state: every axis runs forward, and its command stays held."""
    bench.operator.let_go()
    switch_on(bench)
    command_everything(bench)
    for axis in bench.io_map.axes.values():
        expect_motion(bench, forward(axis))


def expect_speed(bench: Bench, motion: Motion, speed: float, lasting: float = 0.3) -> None:
    body, sign = bench.axis(motion.name), motion.way.sign
    what = f"the {motion.name} to travel at {60 * speed:.3g} m/min"

    def is_near(tolerance: float) -> bool:
        return bool(abs(sign * body.speed / speed - 1) < tolerance)

    # A ramp to another speed passes through this one too, but does not stay.
    bench.expect(lambda: is_near(_SPEED_TOLERANCE / 2), within=limits.ramp(bench, motion.axis), what=what)
    bench.expect(lambda: is_near(_SPEED_TOLERANCE), lasting=lasting, what=what)


def expect_stop(bench: Bench, axis: Axis, cause: str, later_by: float = 0.0) -> None:
    """The motor is no longer driven at once, and the time goes into the report."""
    body, limit = bench.axis(axis.name), limits.at_once(bench, axis) + later_by
    took = bench.expect(lambda: not body.driven, within=limit, what=f"the {axis.name} to stop on {cause}")
    bench.record(f"{cause} to {axis.name} not driven", took, "ms", limit)


def expect_quick_stop(bench: Bench, axis: Hoist | Travel, cause: str) -> None:
    body = bench.axis(axis.name)
    began, position, limit = bench.time, body.position, limits.quick_stop(bench, axis)
    expect_stop(bench, axis, cause)
    bench.expect(lambda: abs(body.speed) < _MOVING, within=limit, what=f"the {axis.name} to stand still")
    bench.record(f"{cause} to {axis.name} at rest", bench.time - began, "ms", limit)
    bench.record(f"{axis.name} travel after {cause}", abs(body.position - position), "mm")


def expect_trip(bench: Bench, cause: str, later_by: float = 0.0) -> None:
    """The line contactor opens, and with it every motor."""
    limit = limits.contactor(bench) + later_by
    took = bench.expect(
        lambda: not bench.line.closed, within=limit, what=f"the line contactor to open on {cause}"
    )
    bench.record(f"{cause} to line open", took, "ms", limit)
    bench.expect(bench.nothing_is_driven, within=limits.at_once(bench))


def expect_no_motion(bench: Bench, axis: Axis | None = None, lasting: float = A_WHILE) -> None:
    bodies = [bench.axis(axis.name)] if axis else list(bench.plant.axes.values())
    what = f"the {axis.name if axis else 'machine'} not to be driven"
    bench.expect(lambda: not any(body.driven for body in bodies), lasting=lasting, what=what)


def expect_refusal(bench: Bench, motion: Motion) -> None:
    """Even a fresh command moves nothing."""
    bench.operator.let_go()
    bench.wait(0.1)
    command(bench, motion)
    expect_no_motion(bench, motion.axis)
    bench.operator.let_go()


def expect_to_stay_tripped(bench: Bench) -> None:
    """Neither the commands that were held, nor start, nor fresh commands bring the machine back."""
    closings = bench.line.closings
    expect_no_motion(bench)
    bench.operator.let_go()
    bench.wait(0.1)
    bench.operator.press("start")
    command_everything(bench)
    expect_no_motion(bench, lasting=0.3)
    bench.operator.let_go()
    bench.expect(lambda: bench.line.closings == closings, what="the line contactor not to have closed again")


def load_hoist(bench: Bench, mass: float) -> None:
    """Hangs a load on the first hoist."""
    with bench.lock:
        bench.axis(first_hoist(bench).name).hang(mass)


def place(bench: Bench, axis: Axis, position: float) -> None:
    with bench.lock:
        bench.axis(axis.name).place(position)
    bench.wait(0.05)


def first_hoist(bench: Bench) -> Hoist:
    return bench.io_map.axes_of(Hoist)[0]
