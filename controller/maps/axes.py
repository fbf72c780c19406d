"""The map's tables for axes, and the signal names that follow from them."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Tag

from controller.maps.fields import (
    ByKind,
    Delay,
    Duration,
    Entry,
    Factor,
    Length,
    Mass,
    MassOrNone,
    Name,
    Power,
    Section,
    ShaftSpeed,
    Share,
    Speed,
    Torque,
    key,
)


class Way(NamedTuple):
    """One direction of an axis, with the names of its signals. An empty name is one it cannot have."""

    sign: int
    word: str
    control: str = ""
    end_limit: str = ""
    slow_limit: str = ""
    contactor: str = ""


def mirror_of(contactor: str) -> str:
    return f"{contactor}_open"


class _Axis(Entry):
    motor_power: Power = key("The rated power of the motor, or of all motors together")
    motor_speed: ShaftSpeed = key("The motor's rated speed")
    ratio: Factor = key("The gear ratio: motor turns for one turn of the drum, wheel or roll")

    @property
    def protections(self) -> tuple[str, ...]:
        """The inputs that say this motor's thermal relay and breaker are healthy."""
        return (f"{self.name}_thermal_ok", f"{self.name}_breaker_ok")


class Rolls(_Axis):
    """A pair of rolls on reversing contactors, with a reversing pedal."""

    kind: Literal["rolls"] = key("The kind of axis")
    diameter: Length = key("The diameter of a roll")
    forward: Name = key("The contactor that feeds", "forward")
    reverse: Name = key("The contactor that backs out", "reverse")
    dead_time: Duration = key("The pause between one contactor opening and the other closing (G7)", "50 ms")
    pedal_disagreement: Duration = key("How long the pedal's two contacts may disagree (S5)", "100 ms")
    longest_reverse: Duration = key("How long one press of the pedal reverses (S6)", "3 s")

    @property
    def ways(self) -> tuple[Way, Way]:
        return Way(1, "forward", contactor=self.forward), Way(-1, "reverse", contactor=self.reverse)

    @property
    def protections(self) -> tuple[str, ...]:
        return ("thermal_ok", "breaker_ok")

    @property
    def metres_per_radian(self) -> float:
        return self.diameter / 2 / self.ratio


class Limiter(Section):
    """A hoist's load limiter (C6). Percentages are of the rated load."""

    signal: Name = key("The register that weighs the load, hook block included", "load")
    rated: Mass = key("The rated load: everything under the hook block")
    hook_block: MassOrNone = key("The mass of the hook block, which the signal includes")
    tare: MassOrNone = key("Taken off the displayed load, and nothing else", "0 kg")
    warning: Share = key("From here the overload lamp is lit", "90 %")
    overload: Share = key("Above this for `overload_delay`: no hoisting and no travel", "110 %")
    overload_delay: Delay = key("Lets the bounce of a pick-up pass", "250 ms")
    peak: Share = key("Above this the overload acts at once", "125 %")
    release: Share = key("Under this the overload ends", "100 %")


class Hoist(_Axis):
    """A one-speed hoist on reversing contactors. Heights count from the lower limit switch."""

    kind: Literal["hoist"] = key("The kind of axis")
    up: Name = key("The contactor that raises", "raise")
    down: Name = key("The contactor that lowers", "lower")
    dead_time: Duration = key("The pause between one contactor opening and the other closing (C3)", "300 ms")
    drum: Length = key("The drum's diameter")
    reeving: Factor = key("The rope's speed at the drum over the hook's speed")
    efficiency: Share = key("The efficiency of gearbox, drum and sheaves together")
    brake_torque: Torque = key("The brake's torque at the motor shaft")
    lift: Length = key("The height from the lower limit switch to the upper one")
    final_limit: Length = key("How far above the upper limit switch the final one opens")
    headroom: Length = key("How far above the upper limit switch the hook block meets the trolley")
    load: Limiter = key("A table for the load limiter")

    @property
    def ways(self) -> tuple[Way, Way]:
        return (
            Way(1, "up", f"{self.name}_up", f"{self.name}_upper_ok", contactor=self.up),
            Way(-1, "down", f"{self.name}_down", f"{self.name}_lower_ok", contactor=self.down),
        )

    @property
    def final_limit_signal(self) -> str:
        return f"{self.name}_final_ok"

    @property
    def metres_per_radian(self) -> float:
        return self.drum / 2 / self.ratio / self.reeving


class Travel(_Axis):
    """A trolley or a bridge on a drive, which also works its brake. Forward is a positive setpoint."""

    kind: Literal["travel"] = key("The kind of axis")
    drive: Name = key("The name of the device that drives it")
    wheel: Length = key("The diameter of a driven wheel")
    creep: Speed = key("The speed of a control's first step, and past a slow-down switch")
    speeds: list[Speed] = key("A list of the second step's speed in each load range, lightest first")
    length: Length = key("The travel from buffer to buffer")
    end_limit: Length = key("How far before each buffer the end switch opens")
    slow_limit: Length | None = key("How far before each buffer the slow-down switch opens, if any", None)

    @property
    def ways(self) -> tuple[Way, Way]:
        def way(sign: int, word: str) -> Way:
            stem = f"{self.name}_{word}"
            return Way(sign, word, stem, f"{stem}_end_ok", f"{stem}_slow_ok")

        return way(1, "fwd"), way(-1, "rev")

    @property
    def fast_control(self) -> str:
        return f"{self.name}_fast"

    @property
    def metres_per_radian(self) -> float:
        return self.wheel / 2 / self.ratio


Axis = Annotated[
    Annotated[Rolls, Tag("rolls")] | Annotated[Hoist, Tag("hoist")] | Annotated[Travel, Tag("travel")], ByKind
]
