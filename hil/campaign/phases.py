"""The phases of a working cycle. The operator in them follows a script, and notices nothing."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from controller.maps.hoists import Hoist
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


class Phase(NamedTuple):
    """The fault is injected between `prepare` and `play`."""

    name: str
    prepare: Act
    play: Act


def phases(io_map: IoMap) -> list[Phase]:
    found = [
        Phase("switching on", _nothing, _switch_on),
        Phase("standing ready", _stand_ready, _then(_nothing)),
        Phase("running, emergency stop", _run_everything, _then(_holding("estop"), _releasing("estop"))),
    ]
    for signal, name in (("guard_ok", "guard"), ("presence_ok", "presence")):
        if signal in io_map.signals:
            found.append(
                Phase(f"running, {name} opens", _run_everything, _then(_holding(name), _releasing(name)))
            )
    if "two_hand_left" in io_map.signals:
        found += [
            Phase(f"running, {hand} hand lifted", _run_everything, _then(_releasing(f"two_hand_{hand}")))
            for hand in ("left", "right")
        ]
    return found + list(_crane(io_map) if io_map.machine.kind == "crane" else _sheeter(io_map))


def come_to_rest(bench: Bench) -> None:
    """How every phase ends. Rolls run on without a hand, so they are watched for a fixed time."""
    bench.operator.let_go()
    bench.wait(0.2)
    longest = max(limits.ramp(bench, axis) for axis in bench.io_map.axes.values())
    bench.wait_for(bench.everything_is_still, longest if bench.io_map.machine.kind == "crane" else 0.5)


def _sheeter(io_map: IoMap) -> Iterator[Phase]:
    yield Phase("starting the rolls", steps.switch_on, _command_then(steps.command_everything))
    yield Phase("feeding, stop", _run_everything, _then(_holding("stop"), _releasing("stop")))
    yield Phase("feeding, pedal", _run_everything, _then(_holding("pedal"), _releasing("pedal")))
    yield Phase("hitting the pedal", _run_everything, _command_then(_holding("pedal"), _releasing("pedal")))


def _crane(io_map: IoMap) -> Iterator[Phase]:
    yield Phase("running, controls released", _run_everything, _then(_neutral))
    yield Phase("running, dead-man released", _run_everything, _then(_release_deadman, _grip))
    yield Phase("running, every axis reversed", _run_everything, _then(_reverse, _nothing))
    yield Phase("travelling once a load is on", steps.switch_on, _travel_loaded)
    for hoist in io_map.axes_of(Hoist):
        overload = hoist.load.rated * (hoist.load.overload + 2 * hoist.load.peak) / 3
        for name, mass in (("the rated load", hoist.load.rated), ("an overload", overload)):
            play = partial(_hold_until_stopped, cases.forward(hoist), 4.5 if mass == overload else 0.5)
            yield Phase(f"{hoist.name} picks up {name}", partial(_sling, hoist, mass), play)
    for motion in cases.motions(io_map).values():
        play = partial(_hold_until_stopped, motion, 60.0)
        yield Phase(f"{motion.name} {motion.way.word} into its limit", partial(_approach, motion), play)
    if "radio_selected" in io_map.signals:
        by_radio = partial(_hoist_from, "radio")
        yield Phase("by radio, control released", by_radio, _then(_neutral))
        yield Phase("by radio, dead-man released", by_radio, _then(_release_deadman))
        yield Phase("by radio, stop", by_radio, _then(_holding("radio_stop")))
        yield Phase("by radio, link lost", by_radio, _then(_lose_radio))
    if "hmi_selected" in io_map.signals:
        yield Phase(
            "by HMI, jog lapses", partial(_hoist_from, "hmi"), _then(lambda b: b.hmi.fall_silent(), _nothing)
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
        steps.command(bench, cases.backward(axis), fast=True)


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
    steps.switch_on(bench)
    if bench.io_map.machine.kind == "crane":
        steps.load_hoist(bench, steps.first_hoist(bench).load.rated)
        bench.operator.grip()
    bench.wait(0.3)


def _run_everything(bench: Bench) -> None:
    _stand_ready(bench)
    for axis in bench.io_map.axes.values():
        steps.command(
            bench, cases.backward(axis) if isinstance(axis, Hoist) else cases.forward(axis), fast=True
        )
    bench.wait(1.5)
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
    bench.axis(hoist.name).rig(mass, slack=0.01)
    steps.switch_on(bench)


def _approach(motion: Motion, bench: Bench) -> None:
    axis, sign = motion.axis, motion.way.sign
    if isinstance(axis, Travel):
        run_up = axis.speeds[0] * (cases.drive_of(bench.io_map, axis).ramp / 2 + 0.3)
        distance = min((axis.slow_limit or axis.end_limit) + run_up, axis.length / 2)
        steps.place(bench, axis, axis.length - distance if sign > 0 else distance)
    elif isinstance(axis, Hoist):
        distance = 2 * HELD_FOR * bench.axis(axis.name).rated_speed * 0.6
        steps.place(bench, axis, axis.lift - distance if sign > 0 else distance)
        steps.load_hoist(bench, axis.load.rated)
    steps.switch_on(bench)
    steps.move(bench, motion, fast=True)


def _hold_until_stopped(motion: Motion, at_most: float, bench: Bench) -> None:
    steps.command(bench, motion, fast=True)
    bench.wait(HELD_FOR)
    bench.wait_for(lambda: not bench.axis(motion.name).driven or bench.monitors.sightings, at_most)


def _hoist_from(station: str, bench: Bench) -> None:
    bench.operator.select(station)
    _stand_ready(bench)
    steps.move(bench, cases.forward(steps.first_hoist(bench)))
