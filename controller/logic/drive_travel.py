"""A trolley or a bridge on a drive (C2 to C4, C8, C10)."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from controller.logic.approach import Approach
from controller.logic.blocks import OnDelay
from controller.logic.chart import Chart, Step
from controller.logic.control_stations import Lever
from controller.logic.drive_watch import DriveWatch
from controller.logic.hold_to_run import HoldToRun
from controller.logic.image import DriveDemand, DriveFeedback, DriveMode, InputBit, Inputs, circuit
from controller.logic.program import Turn
from controller.logic.reasons import Notice
from controller.logic.status import AxisStatus
from controller.maps.hardware import G120
from controller.maps.schema import IoMap
from controller.maps.travels import Travel

_ACKNOWLEDGING_TIME = 1.0
# Of creep speed. Slower than this, the axis is being nudged by its load and not travelling.
_DRIFT = 0.25


class TravelFacts(NamedTuple):
    available: bool
    command: bool
    must_stop: bool
    at_rest: bool
    reset_fault: bool
    acknowledged: bool


DRIVE_TRAVEL = Chart(
    TravelFacts,
    "blocked acknowledging idle running stopping quick_stopping",
    Step("running stopping", "quick_stopping", when="must_stop"),
    Step("blocked quick_stopping", "acknowledging", when="reset_fault"),
    Step("acknowledging", "blocked", when="acknowledged"),
    Step("blocked quick_stopping", "idle", when="available at_rest"),
    Step("idle", "blocked", unless="available"),
    Step("quick_stopping", "blocked", when="at_rest"),
    Step("idle stopping", "running", when="command"),
    Step("running", "stopping", unless="command"),
    Step("stopping", "idle", when="at_rest"),
)
_DEMANDS = {
    "blocked": DriveDemand(DriveMode.QUICK_STOP),
    "acknowledging": DriveDemand(DriveMode.QUICK_STOP, acknowledge=True),
    "idle": DriveDemand(DriveMode.RAMP_STOP),
    "stopping": DriveDemand(DriveMode.RAMP_STOP),
    "quick_stopping": DriveDemand(DriveMode.QUICK_STOP),
}


@dataclass(slots=True)
class DriveTravel:
    name: str
    drive: str
    metres_per_radian: float
    creep: float
    speeds: tuple[float, ...]
    slow_ok: tuple[InputBit, ...]
    approaches: tuple[Approach, ...]
    supply: frozenset[InputBit]
    control: HoldToRun
    drive_watch: DriveWatch
    acknowledging: OnDelay = field(default_factory=lambda: OnDelay(_ACKNOWLEDGING_TIME))
    state: str = DRIVE_TRAVEL.initial
    demand: DriveDemand = _DEMANDS["blocked"]
    speed: float | None = None
    hindrance: Notice | None = None

    @classmethod
    def of(cls, io_map: IoMap, axis: Travel) -> Self:
        drive = next(drive for drive in io_map.devices_of(G120) if drive.name == axis.drive)
        return cls(
            axis.name,
            axis.drive,
            axis.metres_per_radian,
            axis.creep,
            tuple(axis.speeds),
            tuple(circuit(io_map, way.slow_limit) for way in axis.ways),
            tuple(Approach.of(axis, way, axis.slow_limit) for way in axis.ways if axis.slow_limit),
            frozenset(circuit(io_map, name) for name in axis.protections),
            HoldToRun.of(axis),
            DriveWatch.of(axis.name, drive),
        )

    def watch(self, inputs: Inputs, lever: Lever, causes: list[Notice]) -> None:
        self.control.watch(inputs, lever, causes)
        for approach in self.approaches:
            approach.watch(inputs, self.speed or 0.0, causes)
        supplied = self.supply <= inputs.high
        self.drive_watch.watch(inputs.drives[self.drive], self.demand.speed, supplied, inputs.elapsed, causes)

    def move(
        self,
        turn: Turn,
        lever: Lever,
        operator_block: Notice | None,
        hoist_block: Notice | None,
        speed_range: int | None,
    ) -> None:
        inputs, control = turn.inputs, self.control
        feedback = inputs.drives[self.drive]
        live = feedback.link.is_live(self.drive_watch.silence_limit)
        self.speed = feedback.speed * self.metres_per_radian if live else None

        unavailable = turn.halt or turn.latches.get(self.name) or self.drive_watch.down
        block = unavailable or hoist_block
        against_plus = block or control.plus.limit(inputs)
        against_minus = block or control.minus.limit(inputs)
        self.hindrance = against_plus or against_minus
        way = control.direction(
            lever,
            against_plus or operator_block or control.plus.capped_to_nothing(),
            against_minus or operator_block or control.minus.capped_to_nothing(),
        )
        heads_for_a_limit = (against_plus and self._heads(1)) or (against_minus and self._heads(-1))
        waited = self.acknowledging.update(self.state == "acknowledging", inputs.elapsed)
        facts = TravelFacts(
            available=not unavailable,
            command=way != 0,
            must_stop=bool(block or operator_block or heads_for_a_limit),
            at_rest=not live or self._has_stopped(feedback),
            reset_fault=turn.was_reset and live and feedback.faulted,
            acknowledged=waited or not feedback.faulted,
        )
        self.state = DRIVE_TRAVEL.next(self.state, facts)
        if self.state == "running":
            speed = self._speed(way, lever.fast, speed_range, inputs)
            self.demand = DriveDemand(DriveMode.RUN, way * speed / self.metres_per_radian)
        elif self.state == "quick_stopping" and self.drive_watch.runs_away:
            self.demand = DriveDemand(DriveMode.QUICK_STOP, cut_torque=True)
        else:
            self.demand = _DEMANDS[self.state]
        turn.drives[self.drive] = self.demand

    def status(self) -> AxisStatus:
        refusal = self.control.refusal
        why, shares = refusal or self.hindrance, self.control.speed_shares
        return AxisStatus(self.name, self.state, self.speed, why, refusal is not None, shares)

    def _heads(self, way: int) -> bool:
        return way * self.demand.speed > 0 or way * (self.speed or 0.0) > _DRIFT * self.creep

    def _has_stopped(self, feedback: DriveFeedback) -> bool:
        """Only a status that was read after the stop word says anything about the stop."""
        return feedback.told is self.demand.mode and not feedback.energised

    def _speed(self, way: int, fast: bool, speed_range: int | None, inputs: Inputs) -> float:
        speed = self.creep
        if fast and speed_range is not None and self.slow_ok[way < 0] in inputs.high:
            speed = self.speeds[speed_range]
        return min(speed, self.control.speed_shares[way < 0] * self.speeds[0])
