"""All that a page can do to the bench."""

from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from controller.panel.orders import Strict

HEAVIEST = 2.0  # of the rated load


class Hold(Strict, frozen=True):
    """Everything that this page holds now. It lapses unless it is repeated."""

    do: Literal["hold"]
    held: list[str]


class Switch(Strict, frozen=True):
    do: Literal["switch"]
    name: str
    on: bool


class Select(Strict, frozen=True):
    do: Literal["select"]
    station: str


class Load(Strict, frozen=True):
    do: Literal["load"]
    axis: str
    mass: float
    in_air: bool


class Place(Strict, frozen=True):
    """Near the negative end, in the middle, or near the positive end."""

    do: Literal["place"]
    axis: str
    end: Literal[-1, 0, 1]


class Confirm(Strict, frozen=True):
    """Takes each assisted axis whose position is not confirmed past a switch, and back."""

    do: Literal["confirm"]


class Steady(Strict, frozen=True):
    do: Literal["steady"]


class Wind(Strict, frozen=True):
    do: Literal["wind"]
    speed: float


class Boat(Strict, frozen=True):
    """`fore` is the fore slings' share of it, and `waves` their height from trough to crest."""

    do: Literal["boat"]
    mass: float
    fore: float
    on: Literal["water", "blocks", "air"]
    waves: float = 0.0


class PutBlocks(Strict, frozen=True):
    do: Literal["put_blocks"]


class Turn(Strict, frozen=True):
    do: Literal["turn"]
    ball_valve: str
    to: float


class Cage(Strict, frozen=True):
    do: Literal["cage"]
    cage: Literal["linear", "equal_percentage", "quick_opening"]


class Medium(Strict, frozen=True):
    """In bar or in degC."""

    do: Literal["medium"]
    name: Literal["pressure", "temperature"]
    value: float


class Setpoint(Strict, frozen=True):
    """What the page's panel is sending to the controller."""

    do: Literal["setpoint"]
    of: Literal["Mode", "Position", "Flow"]
    value: float | str


class Inject(Strict, frozen=True):
    do: Literal["inject"]
    fault: str
    on: bool


class ClearHazards(Strict, frozen=True):
    do: Literal["clear_hazards"]


class ChangeMachine(Strict, frozen=True):
    do: Literal["change_machine"]
    name: str


_OfOneKind = Boat | PutBlocks | Turn | Cage | Medium | Setpoint | Confirm | Steady
Order = Annotated[
    Hold | Switch | Select | Load | Place | Wind | Inject | ClearHazards | ChangeMachine | _OfOneKind,
    Field(discriminator="do"),
]
ORDER: TypeAdapter[Order] = TypeAdapter(Order)
