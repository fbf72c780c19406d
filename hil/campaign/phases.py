"""The phases of a working cycle."""

from collections.abc import Iterator
from functools import partial

from controller.maps.axes import LeverAxis
from controller.maps.hoists import HoistOnDrive
from controller.maps.schema import IoMap
from hil.bench import Bench
from hil.campaign import assisted_phases, crane_phases, fluid_phases
from hil.campaign.script import (
    AFTERMATH,
    Act,
    Phase,
    command_then,
    grip,
    hoist_from,
    holding,
    lose_radio,
    neutral,
    nothing,
    release_deadman,
    releasing,
    reverse,
    run,
    stand_ready,
    switch_on,
    then,
)
from hil.scenarios import cases, limits, steps

_STILL = 0.002


def phases(io_map: IoMap) -> list[Phase]:
    found = [
        Phase("switching on", nothing, switch_on),
        Phase("standing ready", stand_ready, then(nothing)),
    ]
    endings = {"emergency stop": then(holding("estop"), releasing("estop"))}
    for signal, name in (("guard_ok", "guard"), ("presence_ok", "presence")):
        if signal in io_map.signals:
            endings[f"{name} opens"] = then(holding(name), releasing(name))
    if "two_hand_left" in io_map.signals:
        endings |= {f"{hand} hand lifted": then(releasing(f"two_hand_{hand}")) for hand in ("left", "right")}
    if io_map.machine.kind != "sheeter":
        endings["controls released"] = then(neutral)
        if "deadman" in io_map.signals:
            endings["dead-man released"] = then(release_deadman, grip)
        endings["reversed"] = then(reverse, nothing)
    most = cases.together(io_map)
    groups = {"running": most}
    groups |= {f"{name} running": [a] for name, a in io_map.axes.items() if a not in most}
    for label, axes in groups.items():
        uses = tuple(axis.name for axis in axes)
        found += [Phase(f"{label}, {end}", partial(run, axes), play, uses) for end, play in endings.items()]
    of_its_kind = {
        "sheeter": _sheeter,
        "crane": crane_phases.phases,
        "boat_hoist": fluid_phases.boat_hoist,
        "valve_station": fluid_phases.valve_station,
    }
    return [
        *found,
        *of_its_kind[io_map.machine.kind](io_map),
        *_stations(io_map),
        *assisted_phases.phases(io_map),
    ]


def come_to_rest(bench: Bench, hoists: list[HoistOnDrive]) -> None:
    """How every phase ends. Rolls run on without a hand, so they are watched for a fixed time."""
    bench.operator.let_go()
    bench.wait(0.2)
    if not bench.io_map.axes_of(LeverAxis):
        bench.wait_for(bench.everything_is_still, 0.5)
        return
    bodies = bench.plant.axes.values()
    bench.wait_for(lambda: all(abs(body.speed) < _STILL for body in bodies), limits.rest(bench))
    # A hoist on a drive floats, and only then finds out about its brake.
    if hoists:
        parking = max(h.float_time + 2 * h.brake_time + h.proving_time for h in hoists)
        bench.wait_for(bench.everything_is_still, parking + AFTERMATH)


def _sheeter(io_map: IoMap) -> Iterator[Phase]:
    feed = partial(run, cases.together(io_map))
    yield Phase("starting the rolls", steps.switch_on, command_then(steps.command_everything))
    yield Phase("feeding, stop", feed, then(holding("stop"), releasing("stop")))
    yield Phase("feeding, pedal", feed, then(holding("pedal"), releasing("pedal")))
    yield Phase("hitting the pedal", feed, command_then(holding("pedal"), releasing("pedal")))


def _stations(io_map: IoMap) -> Iterator[Phase]:
    if "radio_selected" in io_map.signals:
        endings: dict[str, Act] = {"control released": neutral, "dead-man released": release_deadman}
        endings |= {"stop": holding("radio_stop"), "link lost": lose_radio}
        for name, end in endings.items():
            yield Phase(f"by radio, {name}", partial(hoist_from, "radio"), then(end), ("radio",))
    if "hmi_selected" in io_map.signals:
        lapse = then(lambda bench: bench.hmi.fall_silent(), nothing)
        yield Phase("by HMI, jog lapses", partial(hoist_from, "hmi"), lapse, ("hmi",))
