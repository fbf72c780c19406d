"""An overhead crane: its control stations, its hoist and its travel axes (C1 to C10)."""

from dataclasses import dataclass, field
from typing import Self

from controller.logic.contactor_hoist import BYPASS_KEY, ContactorHoist
from controller.logic.control_stations import NEUTRAL, ControlStations
from controller.logic.drive_travel import DriveTravel
from controller.logic.image import Coil, InputBit, Inputs, Requests
from controller.logic.load import SpeedRanges
from controller.logic.program import Turn
from controller.logic.reasons import Notice, Reason
from controller.logic.status import Status
from controller.maps.hoists import Hoist
from controller.maps.schema import IoMap
from controller.maps.travels import Travel

_HORN, _READY_LAMP, _OVERLOAD_LAMP = Coil("horn"), Coil("ready_lamp"), Coil("overload_lamp")
_NO_DEADMAN = Notice(Reason.DEADMAN_RELEASED)


@dataclass(slots=True)
class Crane:
    stations: ControlStations
    hoist: ContactorHoist
    travels: tuple[DriveTravel, ...]
    ranges: SpeedRanges
    high: frozenset[InputBit] = field(default=frozenset(), compare=False)

    @classmethod
    def of(cls, io_map: IoMap) -> Self:
        (hoist,) = io_map.axes_of(Hoist)
        return cls(
            ControlStations.of(io_map),
            ContactorHoist.of(io_map, hoist),
            tuple(DriveTravel.of(io_map, axis) for axis in io_map.axes_of(Travel)),
            SpeedRanges.of(io_map, hoist),
        )

    def watch(self, inputs: Inputs, requests: Requests, coils: frozenset[Coil], causes: list[Notice]) -> None:
        self.high = inputs.high
        self.stations.watch(inputs, requests, causes)
        self.hoist.watch(inputs, self.stations.levers[self.hoist.name], coils, causes)
        self.ranges.update(self.hoist.limiter.net, inputs.elapsed)
        for travel in self.travels:
            travel.watch(inputs, self.stations.levers[travel.name], causes)
        if BYPASS_KEY in inputs.high:
            causes.append(Notice(Reason.BYPASS_KEY))
        for limit in requests.speed_limits:
            controls = (self.hoist.control, *(travel.control for travel in self.travels))
            control = next(control for control in controls if control.axis == limit.axis)
            (control.plus if limit.direction > 0 else control.minus).speed_share = limit.share

    def remote_reset(self, inputs: Inputs) -> bool | None:
        return self.stations.radio_reset(inputs)

    def wants_line(self) -> bool:
        return self.stations.start_pressed and not self.why_not_started()

    def why_not_started(self) -> Notice | None:
        out_of_neutral = (axis for axis, lever in self.stations.levers.items() if lever != NEUTRAL)
        if axis := next(out_of_neutral, None):
            return Notice(Reason.NOT_NEUTRAL, axis)
        return self.stations.block

    def move(self, turn: Turn) -> None:
        stations, hoist = self.stations, self.hoist
        operator_block = turn.safeguard or stations.block or (None if stations.deadman else _NO_DEADMAN)
        hoist.move(turn, stations.levers[hoist.name], operator_block)
        for travel in self.travels:
            travel.move(
                turn, stations.levers[travel.name], operator_block, hoist.for_others, self.ranges.index
            )

        limiter = hoist.limiter
        if limiter.warning or limiter.overloaded:
            turn.coils.add(_OVERLOAD_LAMP)
        if not turn.halt:
            turn.coils.add(_READY_LAMP)
            if stations.start_held or (limiter.overloaded and stations.levers[hoist.name].plus):
                turn.coils.add(_HORN)

    def describe(self, status: Status) -> Status:
        axes = [self.hoist.status(), *(travel.status() for travel in self.travels)]
        for number, axis in enumerate(axes):
            idle = self.stations.levers[axis.name] == NEUTRAL
            if idle and self.stations.asked_elsewhere(axis.name, self.high):
                why = Notice(Reason.NOT_SELECTED, axis.name, self.stations.selected)
                axes[number] = axis._replace(why=self.stations.block or why, refused=True)
        return status._replace(
            axes=tuple(axes), control_station=self.stations.selected, speed_range=self.ranges.index
        )
