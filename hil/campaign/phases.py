"""The phases of a working cycle. The operator in them follows a script, and notices nothing."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from controller.maps.axes import Axis, CraneAxis
from controller.maps.hoists import Hoist, HoistOnDrive
from controller.maps.roles import own_radios
from controller.maps.schema import IoMap
from controller.maps.travels import Travel
from hil.bench import Bench
from hil.scenarios import cases, limits, steps
from hil.scenarios.cases import Motion

Act = Callable[[Bench], object]

# Every phase keeps its commands held for this long, and a fault that passes is gone in half of it.
HELD_FOR = 1.6
# Longer than a hazard monitor allows a motion to outlast its command.
_AFTERMATH = 0.9
_STILL = 0.002


class Phase(NamedTuple):
    """The fault is injected between `prepare` and `play`. `uses` are the axes, and the radio, at work in it.

    With none named, every part is.
    """

    name: str
    prepare: Act
    play: Act
    uses: tuple[str, ...] = ()


def phases(io_map: IoMap) -> list[Phase]:
    found = [
        Phase("switching on", _nothing, _switch_on),
        Phase("standing ready", _stand_ready, _then(_nothing)),
    ]
    endings = {"emergency stop": _then(_holding("estop"), _releasing("estop"))}
    for signal, name in (("guard_ok", "guard"), ("presence_ok", "presence")):
        if signal in io_map.signals:
            endings[f"{name} opens"] = _then(_holding(name), _releasing(name))
    if "two_hand_left" in io_map.signals:
        endings |= {
            f"{hand} hand lifted": _then(_releasing(f"two_hand_{hand}")) for hand in ("left", "right")
        }
    if io_map.machine.kind == "crane":
        endings["controls released"] = _then(_neutral)
        endings["dead-man released"] = _then(_release_deadman, _grip)
        endings["reversed"] = _then(_reverse, _nothing)
    most = cases.together(io_map)
    groups = {"running": most}
    groups |= {f"{name} running": [a] for name, a in io_map.axes.items() if a not in most}
    for label, axes in groups.items():
        uses = tuple(axis.name for axis in axes)
        found += [Phase(f"{label}, {end}", partial(_run, axes), play, uses) for end, play in endings.items()]
    return found + list(_crane(io_map) if io_map.machine.kind == "crane" else _sheeter(io_map))


def come_to_rest(bench: Bench, hoists: list[HoistOnDrive]) -> None:
    """How every phase ends. Rolls run on without a hand, so they are watched for a fixed time."""
    bench.operator.let_go()
    bench.wait(0.2)
    if bench.io_map.machine.kind != "crane":
        bench.wait_for(bench.everything_is_still, 0.5)
        return
    bodies = bench.plant.axes.values()
    bench.wait_for(lambda: all(abs(body.speed) < _STILL for body in bodies), limits.rest(bench))
    # A hoist on a drive floats, and only then finds out about its brake.
    if hoists:
        parking = max(h.float_time + 2 * h.brake_time + h.proving_time for h in hoists)
        bench.wait_for(bench.everything_is_still, parking + _AFTERMATH)


def _sheeter(io_map: IoMap) -> Iterator[Phase]:
    feed = partial(_run, cases.together(io_map))
    yield Phase("starting the rolls", steps.switch_on, _command_then(steps.command_everything))
    yield Phase("feeding, stop", feed, _then(_holding("stop"), _releasing("stop")))
    yield Phase("feeding, pedal", feed, _then(_holding("pedal"), _releasing("pedal")))
    yield Phase("hitting the pedal", feed, _command_then(_holding("pedal"), _releasing("pedal")))


def _crane(io_map: IoMap) -> Iterator[Phase]:
    hoists = io_map.axes_of(Hoist)
    if io_map.speed_ranges.boundaries:
        yield Phase("travelling once a load is on", steps.switch_on, _travel_loaded, tuple(io_map.axes))
    for hoist in hoists:
        overload = hoist.load.rated * (hoist.load.overload + 2 * hoist.load.peak) / 3
        for name, mass, at_most in (
            ("the rated load", hoist.load.rated, 2.0),
            ("an overload", overload, 20.0),
        ):
            play = partial(_hold_until_stopped, cases.forward(hoist), at_most)
            yield Phase(f"{hoist.name} picks up {name}", partial(_sling, hoist, mass), play, (hoist.name,))
    for motion in cases.motions(io_map).values():
        name, play = (
            f"{motion.name} {motion.way.word} into its limit",
            partial(_hold_until_stopped, motion, 60.0),
        )
        yield Phase(name, partial(_approach, motion), play, (motion.name,))
    if "radio_selected" in io_map.signals:
        endings: dict[str, Act] = {"control released": _neutral, "dead-man released": _release_deadman}
        endings |= {"stop": _holding("radio_stop"), "link lost": _lose_radio}
        for name, end in endings.items():
            yield Phase(f"by radio, {name}", partial(_hoist_from, "radio"), _then(end), ("radio",))
    if "hmi_selected" in io_map.signals:
        lapse = _then(lambda bench: bench.hmi.fall_silent(), _nothing)
        yield Phase("by HMI, jog lapses", partial(_hoist_from, "hmi"), lapse, ("hmi",))
    for radio in own_radios(io_map):
        axes: list[Axis] = [axis for axis in io_map.axes_of(CraneAxis) if axis.radio == radio]
        yield Phase(
            f"{radio} radio, stop", partial(_run, axes), _then(_holding(f"{radio}_stop_ok")), (radio,)
        )


def _then(*acts: Act) -> Act:
    def play(bench: Bench) -> None:
        bench.wait(HELD_FOR)
        for act in acts:
            act(bench)
            bench.wait(_AFTERMATH)

    return play


def _command_then(command: Act, *acts: Act) -> Act:
    def play(bench: Bench) -> None:
        command(bench)
        _then(*acts)(bench)

    return play


def _holding(name: str) -> Act:
    return lambda bench: bench.operator.hold(name)


def _releasing(name: str) -> Act:
    return lambda bench: bench.operator.release(name)


def _nothing(bench: Bench) -> None:
    return None


def _grip(bench: Bench) -> None:
    bench.operator.grip()


def _release_deadman(bench: Bench) -> None:
    bench.operator.release_deadman()


def _neutral(bench: Bench) -> None:
    for axis in bench.io_map.axes:
        bench.operator.neutral(axis)


def _reverse(bench: Bench) -> None:
    for axis in bench.io_map.axes.values():
        if driven := bench.axis(axis.name).driven:
            steps.command(bench, Motion(axis, axis.ways[driven > 0]), fast=True)


def _lose_radio(bench: Bench) -> None:
    """A receiver drops every relay with its link."""
    bench.operator.let_go()
    bench.operator.switch_radio(on=False)


def _switch_on(bench: Bench) -> None:
    bench.operator.reset()
    if bench.io_map.machine.kind == "crane":
        bench.operator.press("start")
        bench.operator.grip()
    bench.wait(HELD_FOR)


def _stand_ready(bench: Bench) -> None:
    """The first hoist has its rated load, and the others as much as the crane's total leaves room for."""
    steps.switch_on(bench)
    if bench.io_map.machine.kind == "crane":
        first, *others = bench.io_map.axes_of(Hoist)
        steps.load_hoist(bench, first.load.rated)
        for hoist in others:
            steps.load_hoist(bench, min(hoist.load.rated, 0.04 * first.load.rated / len(others)), hoist)
        bench.operator.grip()
    bench.wait(0.3)


def _run(axes: list[Axis], bench: Bench) -> None:
    _stand_ready(bench)
    for axis in axes:
        steps.command(
            bench, cases.backward(axis) if isinstance(axis, Hoist) else cases.forward(axis), fast=True
        )
    bench.wait(1.5 + max((axis.ramp for axis in axes if isinstance(axis, HoistOnDrive)), default=0.0))
    bench.operator.release("start")


def _travel_loaded(bench: Bench) -> None:
    steps.load_hoist(bench, steps.first_hoist(bench).load.rated)
    travels = bench.io_map.axes_of(Travel)
    for axis in travels:
        steps.command(bench, cases.forward(axis), fast=True)
    bench.wait(HELD_FOR)
    bench.wait_for(
        bench.everything_is_still, max([0.0, *(2 * limits.ramp(bench, axis) - 3 for axis in travels)])
    )


def _sling(hoist: Hoist, mass: float, bench: Bench) -> None:
    bench.axis(hoist.name).rig(mass, slack=0.002)
    steps.switch_on(bench)


def _approach(motion: Motion, bench: Bench) -> None:
    """At full speed, shortly before the first switch."""
    axis, sign, body = motion.axis, motion.way.sign, bench.axis(motion.name)
    speed = cases.full_speed(bench.io_map, axis)
    if isinstance(axis, Travel):
        margin, before = axis.slow_limit or axis.end_limit, 0.3 * speed
        switch = axis.length - margin if sign > 0 else margin
    elif isinstance(axis, Hoist):
        switch, before = axis.lift * (sign > 0), 0.7 * HELD_FOR * speed
    run_up = speed * (bench.io_map.ramps_of(axis).normal / 2 + 0.5)
    steps.place(bench, axis, switch - sign * min(before + run_up, abs(switch - body.position)))
    if isinstance(axis, Hoist):
        steps.load_hoist(bench, axis.load.rated, axis)
    steps.switch_on(bench)
    steps.move(bench, motion, fast=True)
    bench.wait_for(lambda: sign * (switch - body.position) <= before, limits.ramp(bench, axis))


def _hold_until_stopped(motion: Motion, at_most: float, bench: Bench) -> None:
    steps.command(bench, motion, fast=True)
    bench.wait(HELD_FOR)
    bench.wait_for(lambda: not bench.axis(motion.name).driven or bench.monitors.sightings, at_most)


def _hoist_from(station: str, bench: Bench) -> None:
    bench.operator.select(station)
    _stand_ready(bench)
    steps.move(bench, cases.forward(steps.first_hoist(bench)))
