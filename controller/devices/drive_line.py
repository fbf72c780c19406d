"""The drives on one bus, and the order in which they are spoken to. It does no I/O and keeps no clock."""

from collections.abc import Mapping
from typing import Protocol

from controller.devices.g120 import G120Drive
from controller.devices.health import Traffic
from controller.devices.simocode import SimocodeStarter
from controller.fieldbus.modbus import LinkError, Request
from controller.logic.image import DriveDemand, DriveFeedback, DriveMode
from controller.maps.hardware import G120, Bus, Drive, Simocode
from controller.maps.hoists import HoistOnDrive
from controller.maps.schema import IoMap

# Of the line's shortest watchdog time. A round that has lasted this long has no room for extra visits.
_ROOM_FOR_EXTRA_VISITS = 0.25


class LineDevice(Protocol):
    """What a line needs of a drive or a starter."""

    name: str
    failing: bool
    stop_is_urgent: bool

    @property
    def wants_extra_visits(self) -> bool: ...
    @property
    def has_stopped_on_order(self) -> bool: ...
    def demand(self, demand: DriveDemand) -> None: ...
    def abandon(self) -> None: ...
    def feedback(self, now: float) -> DriveFeedback: ...
    def stop_word(self) -> Request: ...
    def begin_visit(self) -> None: ...
    def next_request(self) -> Request | None: ...
    def succeeded(self, request: Request, values: list[int], now: float) -> None: ...
    def failed(self, request: Request, problem: str, now: float) -> None: ...


def _device_for(io_map: IoMap, drive: Drive, now: float) -> LineDevice:
    axis = io_map.axis_of(drive)
    if isinstance(drive, Simocode):
        return SimocodeStarter(drive, axis.motor_speed, now)
    assert isinstance(drive, G120)
    return G120Drive(drive, now, hoists=isinstance(axis, HoistOnDrive))


class DriveLine:
    """Stop words go first. Then the drives are visited in turn, and a failure ends a visit.

    A running hoist is ramped by the logic, so it is also visited between any two of the others.
    """

    def __init__(self, io_map: IoMap, bus: Bus, traffic: Traffic, now: float) -> None:
        drives = io_map.devices_of(Drive, bus.name)
        self._drives = [_device_for(io_map, drive, now) for drive in drives]
        self._room = _ROOM_FOR_EXTRA_VISITS * min(drive.watchdog for drive in drives)
        self._traffic = traffic
        self._stale_after = bus.timeout
        self._demanded_at: float | None = None
        self._abandoned: set[str] = set()
        self._stale = False
        self._round: list[LineDevice] = []
        self._round_began = now
        self._rounds = 0
        self._asked: LineDevice | None = None

    def demand(self, demands: Mapping[str, DriveDemand], decided_at: float) -> None:
        self._demanded_at, self._stale = decided_at, False
        for drive in self._drives:
            demand = demands[drive.name]
            if demand.mode is not DriveMode.RUN:
                self._abandoned.discard(drive.name)
            if drive.name not in self._abandoned:
                drive.demand(demand)

    def feedback(self, now: float) -> dict[str, DriveFeedback]:
        return {drive.name: drive.feedback(now) for drive in self._drives}

    def has_stopped(self) -> bool:
        """Whether every drive has confirmed a stop word."""
        return all(drive.has_stopped_on_order for drive in self._drives)

    def next_request(self, now: float) -> Request | None:
        """What to send now. None while there is no live scan to speak for."""
        if self._demanded_at is None:
            return None
        if now - self._demanded_at >= self._stale_after and not self._stale:
            self._stale, self._round = True, []
            for drive in self._drives:
                drive.abandon()
                self._abandoned.add(drive.name)
        if urgent := [drive for drive in self._drives if drive.stop_is_urgent]:
            self._asked = min(urgent, key=lambda drive: drive.failing)
            return self._asked.stop_word()
        while not self._stale:
            if not self._round:
                self._begin_round(now)
            self._asked = self._round[0]
            if request := self._asked.next_request():
                return request
            visited = self._round.pop(0)
            if self._round:
                self._add_extra_visits(visited, now)
                self._round[0].begin_visit()
        return None

    def complete(self, request: Request, outcome: list[int] | LinkError, now: float) -> None:
        assert self._asked is not None
        self._traffic.requests += 1
        if isinstance(outcome, LinkError):
            self._traffic.failures += 1
            self._asked.failed(request, str(outcome), now)
        else:
            self._asked.succeeded(request, outcome, now)

    def _add_extra_visits(self, visited: LineDevice, now: float) -> None:
        between_others = not visited.wants_extra_visits and not self._round[0].wants_extra_visits
        if between_others and now - self._round_began < self._room:
            self._round[:0] = [drive for drive in self._drives if drive.wants_extra_visits]

    def _begin_round(self, now: float) -> None:
        """Each silent drive costs a time-out, so a round has room for one: the others' watchdogs run on."""
        self._traffic.round_time, self._round_began = now - self._round_began, now
        self._rounds += 1
        silent = [drive for drive in self._drives if drive.failing]
        self._round = [drive for drive in self._drives if not drive.failing]
        if silent:
            self._round.append(silent[self._rounds % len(silent)])
        self._round[0].begin_visit()
