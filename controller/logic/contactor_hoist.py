"""A one-speed hoist on reversing contactors, with its final limit and bypass key (C3 to C7)."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from controller.logic.blocks import Edge
from controller.logic.chart import Chart, Step
from controller.logic.contactors import Interlock
from controller.logic.control_stations import Lever
from controller.logic.hold_to_run import HoldToRun
from controller.logic.image import Coil, InputBit, Inputs
from controller.logic.load import LoadLimiter
from controller.logic.program import Turn
from controller.logic.reasons import Notice, Reason
from controller.logic.status import AxisStatus
from controller.maps.hoists import Hoist
from controller.maps.schema import IoMap

BYPASS_KEY = InputBit("bypass_key")


class HoistFacts(NamedTuple):
    up: bool
    down: bool
    raise_free: bool
    lower_free: bool


CONTACTOR_HOIST = Chart(
    HoistFacts,
    "stopped raising lowering",
    Step("stopped", "raising", when="up raise_free"),
    Step("stopped", "lowering", when="down lower_free"),
    Step("raising", "stopped", unless="up"),
    Step("lowering", "stopped", unless="down"),
)


@dataclass(slots=True)
class ContactorHoist:
    """`for_others` is what this hoist has against the motions of the other axes."""

    name: str
    speed: float
    up: Interlock
    down: Interlock
    control: HoldToRun
    limiter: LoadLimiter
    final_ok: InputBit
    final_opened: Edge = field(default_factory=Edge)
    lower_opened: Edge = field(default_factory=Edge)
    key_works: bool = False
    key_spent: bool = False
    state: str = CONTACTOR_HOIST.initial
    for_others: Notice | None = None
    hindrance: Notice | None = None

    @classmethod
    def of(cls, io_map: IoMap, axis: Hoist) -> Self:
        return cls(
            axis.name,
            axis.motor_speed * axis.metres_per_radian,
            *Interlock.pair(axis),
            HoldToRun.of(axis),
            LoadLimiter.of(io_map, axis),
            InputBit(axis.final_limit_signal),
        )

    def watch(self, inputs: Inputs, lever: Lever, coils: frozenset[Coil], causes: list[Notice]) -> None:
        key, past_final = BYPASS_KEY in inputs.high, self.final_ok not in inputs.high
        # The limit trips when it opens even under the key, so a key left in defeats nothing.
        if self.final_opened.update(past_final) or (past_final and not key):
            causes.append(Notice(Reason.FINAL_LIMIT, self.name))
        self.for_others = None
        if past_final and key:
            self.for_others = Notice(Reason.ONLY_LOWERING, self.name)
            causes.append(self.for_others)

        # Likewise the lower limit stops the hook when it opens. The key must then be turned anew.
        reached_bottom = self.lower_opened.update(self.control.minus.end_ok not in inputs.high)
        self.key_spent = key and (self.key_spent or reached_bottom)
        self.key_works = key and not self.key_spent

        self.up.watch(inputs, coils, causes)
        self.down.watch(inputs, coils, causes)
        self.control.watch(inputs, lever, causes)
        self.limiter.watch(inputs, causes)
        if self.limiter.overloaded and not self.for_others:
            self.for_others = Notice(Reason.OVERLOAD, self.name)

    def move(self, turn: Turn, lever: Lever, operator_block: Notice | None) -> None:
        inputs, latch, control = turn.inputs, turn.latches.get(self.name), self.control
        against_up = latch or self.for_others or control.plus.limit(inputs)
        if not against_up and self.limiter.net is None:
            against_up = Notice(Reason.LOAD_SIGNAL, self.name)
        against_down = latch or control.minus.limit(inputs)
        if self.key_works and against_down and against_down.reason in (Reason.END_LIMIT, Reason.BOTH_LIMITS):
            against_down = None
        # One speed cannot be lessened, so any cap on it stops the motion. The key still lands a load.
        if not against_up and control.plus.speed_share < 1:
            against_up = Notice(Reason.SPEED_LIMITED, self.name)
        if not against_down and control.minus.speed_share < 1 and not self.key_works:
            against_down = Notice(Reason.SPEED_LIMITED, self.name)

        halt = turn.halt
        self.hindrance = halt or against_up or against_down
        way = control.direction(
            lever, halt or against_up or operator_block, halt or against_down or operator_block
        )
        facts = HoistFacts(way > 0, way < 0, self.up.may_close, self.down.may_close)
        self.state = CONTACTOR_HOIST.next(self.state, facts)
        if self.state == "raising":
            turn.coils.add(self.up.coil)
        elif self.state == "lowering":
            turn.coils.add(self.down.coil)

    def status(self) -> AxisStatus:
        speed = {"raising": self.speed, "lowering": -self.speed}.get(self.state, 0.0)
        refusal, net = self.control.refusal, self.limiter.net
        load = None if net is None else net - self.limiter.tare
        why, shares = refusal or self.hindrance, self.control.speed_shares
        return AxisStatus(self.name, self.state, speed, why, refusal is not None, shares, load)
