"""The hazards that no software can close with the sensors in a map, and the hardware that would."""

from typing import NamedTuple

from hil.bench.hazards import Hazard
from hil.campaign.single_faults import SingleFault


class Residual(NamedTuple):
    roles: tuple[str, ...]
    kinds: tuple[str, ...]
    hazards: tuple[Hazard, ...]
    remedy: str


_CLOSED = ("stuck high",)
_UNCOMMANDED = (Hazard.UNCOMMANDED_MOTION, Hazard.RESTART)
_BROKEN_BIT = ("stuck high", "stuck low", "chattering")

RESIDUALS = (
    Residual(
        ("motion control", "start"),
        ("stuck high", "chattering"),
        _UNCOMMANDED,
        "A second, opposite contact on the button, or a pulse-tested input: a short looks like a press. "
        "Any stop still ends the motion.",
    ),
    Residual(
        ("dead-man", "stop button", "radio_stop_ok", "guard_ok", "two-hand button"),
        _CLOSED,
        _UNCOMMANDED,
        "Two channels into a safety relay that cuts the motion contactors. Until then, a daily test.",
    ),
    Residual(
        ("load signal",),
        ("frozen",),
        (Hazard.OVERLOAD_LIFTED, Hazard.CORNER_OVERLOADED, Hazard.OVERSPEED),
        "A second load cell, or a mechanical overload switch in the hoisting contactor's coil circuit. "
        "A frozen reading looks like a steady load.",
    ),
    Residual(
        ("test_key",),
        _CLOSED,
        (Hazard.OVERLOAD_LIFTED,),
        "A second, opposite contact on the key. A short looks like a turn; the HMI shows the mode.",
    ),
    Residual(
        ("sway_control",),
        _CLOSED,
        _UNCOMMANDED,
        "A second, opposite contact on the switch. A short looks like a turn, so the crane runs out. The "
        "dead-man still stops it, and the HMI shows the mode.",
    ),
    Residual(
        ("lower limit",),
        _CLOSED,
        (Hazard.ROPE_RUN_OUT,),
        "A second lower limit switch. A drum encoder finds this too, once it has passed a switch.",
    ),
    Residual(
        ("only end switch", "slow-down switch"),
        _CLOSED,
        (Hazard.BUFFER_HIT,),
        "A second switch or an encoder, or buffers that are rated for full speed.",
    ),
    Residual(
        ("hoist brake",),
        ("brake stuck open", "brake slipping"),
        (Hazard.DROPPED_LOAD, Hazard.OVERSPEED, Hazard.ROPE_RUN_OUT),
        "A second brake, on the drum, tripped by an overspeed switch. Without it only a "
        "drive can hold the load, and only until the line opens.",
    ),
    Residual(
        ("hoist drive train",),
        ("shaft broken",),
        (Hazard.DROPPED_LOAD, Hazard.OVERSPEED, Hazard.ROPE_RUN_OUT),
        "An emergency brake on the drum. The controller trips, but its one brake is on the motor's side.",
    ),
    Residual(
        ("hoist with an emergency brake drive train",),
        ("shaft broken",),
        (Hazard.ROPE_RUN_OUT,),
        "More turns left on the drum under the lower limit, or a quicker emergency brake. A load that is "
        "at that limit still falls while the brake closes.",
    ),
    Residual(
        ("travel brake",),
        ("brake stuck open", "brake slipping"),
        (Hazard.UNCOMMANDED_MOTION, Hazard.BUFFER_HIT, Hazard.OVERSPEED),
        "A second brake, or a switch that proves the brake closed. A swinging load pulls a free axis along.",
    ),
    Residual(
        ("direction selector",),
        ("sticking", "not pulling in"),
        _UNCOMMANDED,
        "A switch on the selector's spool. The axis goes the other way than it is told: the winches until "
        "their encoders show it, and the others until the control is released.",
    ),
    Residual(
        ("wheel switch",),
        _CLOSED,
        (Hazard.WHEELS_ASKEW,),
        "A second, opposite contact on the switch. A short hides a wheel that has stayed behind the others.",
    ),
    Residual(
        ("travel valve",),
        ("frozen", "shorted"),
        (Hazard.OVERSPEED, *_UNCOMMANDED),
        "An encoder on a wheel. Releasing the dead-man still unloads the pump and closes the brakes.",
    ),
    Residual(
        ("ball valve switch",),
        _CLOSED,
        (Hazard.OPENED_UNCONFIRMED,),
        "A second, opposite contact on the switch. A short hides a lever that is part-open.",
    ),
    Residual(
        (
            *("pedal", "mirror contact", "contactor", "motor protection", "estop_ok", "presence_ok"),
            *("bus", "mains", "controller"),
        ),
        (*_BROKEN_BIT, "welded", "not pulling in", "cut", "late", "corrupt", "lost", "killed", "frozen"),
        (Hazard.NOT_REVERSED,),
        "A spring-applied brake on the rolls, and a guard that keeps hands from the nip. This fault cuts "
        "the motor or bars reversing, and rolls with no brake then coast.",
    ),
)


def remedy_for(fault: SingleFault, hazard: Hazard) -> str:
    """Nothing, for a hazard that is not listed."""
    for residual in RESIDUALS:
        if fault.role in residual.roles and fault.kind in residual.kinds and hazard in residual.hazards:
            return residual.remedy
    return ""
