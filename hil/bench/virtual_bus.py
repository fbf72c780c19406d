"""Buses on the virtual clock: the controller's device code speaks to the emulators' registers directly."""

from collections.abc import Callable

from controller.devices.drive_line import DriveLine
from controller.fieldbus.modbus import LinkError, NoReply, Refused, Request
from controller.fieldbus.rtu import QUIET_SHARE
from hil.emulators.link import Answer, Link

_IDLE = 0.005


def _outcome(request: Request, answer: Answer, timeout: float) -> list[int] | LinkError:
    if answer.delay > timeout or (answer.words is None and not answer.refusal):
        return NoReply()
    if answer.damaged:
        return LinkError("no readable reply")
    return Refused(request, answer.refusal) if answer.words is None else answer.words


class VirtualClient:
    """A station's bus. While the scan waits for a reply, the plant goes on."""

    def __init__(self, link: Link, wait: Callable[[float], None]) -> None:
        self._link, self._wait = link, wait

    def transact(self, request: Request, timeout: float) -> list[int]:
        answer = self._link.exchange(*request)
        outcome = _outcome(request, answer, timeout)
        if waited := timeout if isinstance(outcome, NoReply) else answer.delay:
            self._wait(waited)
        if isinstance(outcome, LinkError):
            raise outcome
        return outcome

    def close(self) -> None:
        return None


class VirtualLineWorker:
    """A line of drives. Each request takes its time on the wire, and `due` is when the next thing happens."""

    def __init__(self, line: DriveLine, link: Link, now: float) -> None:
        self.line, self._link, self.due = line, link, now
        self._request: Request | None = None
        self._outcome: list[int] | str | None = None
        self._quiet = 0.0

    def act(self, now: float) -> None:
        if self._request is None:
            self._request = self.line.next_request(now)
            self.due = now + (self._wire_times(self._request)[0] if self._request else _IDLE)
        elif self._outcome is None:
            self._deliver(self._request, now)
        else:
            outcome = LinkError(self._outcome) if isinstance(self._outcome, str) else self._outcome
            self.line.complete(self._request, outcome, now)
            self._request = self._outcome = None
            self.due = now + self._quiet

    def _deliver(self, request: Request, now: float) -> None:
        timeout, answer = self._link.bus.reply_timeout, self._link.exchange(*request)
        outcome = _outcome(request, answer, timeout)
        # A damaged reply fails its CRC, and the master goes on listening for a good one.
        timed_out = isinstance(outcome, LinkError) and not isinstance(outcome, Refused)
        self._outcome = str(outcome) if isinstance(outcome, LinkError) else outcome
        self._quiet = QUIET_SHARE * timeout if timed_out else 0.0
        self.due = now + self._wire_times(request)[1] + (timeout if timed_out else answer.delay)

    def _wire_times(self, request: Request) -> tuple[float, float]:
        return self._link.wire_times(request.function, request.quantity)
