"""All that a page can do to the bench."""

from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from controller.panel.orders import Strict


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


class Wind(Strict, frozen=True):
    do: Literal["wind"]
    speed: float


class Inject(Strict, frozen=True):
    do: Literal["inject"]
    fault: str
    on: bool


class ClearHazards(Strict, frozen=True):
    do: Literal["clear_hazards"]


class ChangeMachine(Strict, frozen=True):
    do: Literal["change_machine"]
    name: str


Order = Annotated[
    Hold | Switch | Select | Load | Place | Wind | Inject | ClearHazards | ChangeMachine,
    Field(discriminator="do"),
]
ORDER: TypeAdapter[Order] = TypeAdapter(Order)
