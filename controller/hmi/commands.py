"""The methods of `Commands`. Each answers with the outcome in the scan that took it."""

import time
from functools import partial

from asyncua import ua

from controller.hmi.access import Caller
from controller.hmi.actions import Action, Actions, Argument
from controller.hmi.audit import Audit
from controller.hmi.axis_variables import can_be_jogged
from controller.hmi.leases import Leases
from controller.hmi.link import ScanLink, ScanNotAnswering, Snapshot
from controller.hmi.nodes import BIT, NUMBER, TEXT
from controller.hmi.phrases import Phrase
from controller.hmi.readings import GOOD, read_from, status_of
from controller.logic.image import Jog, Requests, Setpoint
from controller.logic.reasons import Effect, Notice, Reason
from controller.logic.status import Status
from controller.maps.assistance import SWAY_CONTROL
from controller.maps.schema import IoMap
from controller.maps.valves import GlobeValve
from controller.messages.words import sentence

_FIRST_STEP = 0.5
_MODES = ("manual", "automatic")
OUTCOME = (
    Argument("Accepted", BIT, "The command has taken effect"),
    Argument("Reason", TEXT, "Why not, and what to do; empty when accepted"),
)


class Commands:
    def __init__(self, io_map: IoMap, scan: ScanLink, actions: Actions, audit: Audit) -> None:
        self._axes, self._language = io_map.axes, io_map.machine.language
        self._scan, self._audit = scan, audit
        self._leases: Leases[Caller] = Leases(io_map.settings.jog_lease)
        self._quality = read_from(io_map, io_map.signals)
        self._logged: dict[str, tuple[str, str]] = {}
        jog_arguments = (
            Argument("Axis", TEXT, "The axis's name", choices=io_map.axes),
            Argument("Speed", NUMBER, "-1 to 1: 0 lets go, up to 0.5 is the first step", (-1.0, 1.0)),
        )
        for action, description in (
            (Action("Commands.Stop", self._stop), "Trips the machine, whichever station is selected"),
            (Action("Commands.Reset", self._reset), "Clears the alarms that may be reset from afar"),
            (Action("Commands.Jog", self._jog, jog_arguments), "Moves an axis for as long as it is renewed"),
        ):
            actions.add_method(action, description, OUTCOME)
        if io_map.axes_of(GlobeValve):
            self._add_setpoints(3600 * io_map.signals["flow"].range[1].value, actions)
        if io_map.assistance.shaped:
            on = Argument("On", BIT, "True needs the switch at the crane to be on")
            action = Action("Commands.SetSwayControl", self._set_sway_control, (on,))
            actions.add_method(action, "Switches sway control off, or back on", OUTCOME)

    def _add_setpoints(self, highest_flow: float, actions: Actions) -> None:
        for argument, description in (
            (
                Argument("Mode", TEXT, "manual or automatic", choices=_MODES),
                "Changes the mode, and moves nothing",
            ),
            (
                Argument("Position", NUMBER, "In % of the stroke", (0.0, 100.0)),
                "Sends the valve there, in manual",
            ),
            (Argument("Flow", NUMBER, "In m^3/h", (0.0, highest_flow)), "Sets the flow, in automatic"),
        ):
            action = Action(f"Commands.Set{argument.name}", partial(self._set, argument.name), (argument,))
            actions.add_method(action, description, OUTCOME)

    async def _set(self, what: str, caller: Caller, _: ua.NodeId, value: str | float) -> list[ua.Variant]:
        if isinstance(value, str):
            setpoint = Setpoint("mode", _MODES.index(value))
        else:
            setpoint = Setpoint("flow", value / 3600) if what == "Flow" else Setpoint("position", value / 100)
        try:
            status = (await self._scan.ask(Requests(setpoints=(setpoint,)))).status
        except ScanNotAnswering:
            refusal = Phrase.NO_ANSWER.said(self._language)
        else:
            (valve,) = status.axes
            against = status.why if status.state != "ready" else valve.why if valve.refused else None
            refusal = sentence(against, self._language)
        return self._answer(caller, f"Set{what} {value}", refusal)

    async def _set_sway_control(self, caller: Caller, _: ua.NodeId, on: bool) -> list[ua.Variant]:
        try:
            refusal = self._against_sway_control(await self._scan.ask(Requests(sway_control=on)), on)
        except ScanNotAnswering:
            refusal = Phrase.NO_ANSWER.said(self._language)
        return self._answer(caller, f"SetSwayControl {'on' if on else 'off'}", refusal)

    def _against_sway_control(self, snapshot: Snapshot, on: bool) -> str:
        """With a station lost the logic takes no such request."""
        if self._quality(snapshot) != GOOD:
            return sentence(snapshot.status.why, self._language) or Phrase.NO_ANSWER.said(self._language)
        if on and SWAY_CONTROL not in snapshot.inputs.high:
            return Phrase.SWAY_SWITCH_OFF.said(self._language)
        return ""

    async def let_go(self, caller: Caller) -> None:
        """The session has ended."""
        now = time.monotonic()
        axes = [axis for axis in self._axes if self._leases.give_back(caller, axis, now)]
        if axes:
            refusal = ""
            try:
                await self._scan.ask(Requests(jogs=tuple(Jog(axis, 0) for axis in axes)))
            except ScanNotAnswering:
                refusal = "The scan does not answer; the lease lapses by itself."
            command = f"let go of {', '.join(axes)}, as the session has ended"
            self._audit.command(caller.user, caller.address, command, refusal)

    async def _stop(self, caller: Caller, _: ua.NodeId) -> list[ua.Variant]:
        refusal = ""
        try:
            await self._scan.stop()
        except ScanNotAnswering:
            refusal = Phrase.NO_ANSWER.said(self._language)
        return self._answer(caller, "Stop", refusal)

    async def _reset(self, caller: Caller, _: ua.NodeId) -> list[ua.Variant]:
        try:
            refusal = self._left_by_reset((await self._scan.ask(Requests(reset=True))).status)
        except ScanNotAnswering:
            refusal = Phrase.NO_ANSWER.said(self._language)
        return self._answer(caller, "Reset", refusal)

    def _left_by_reset(self, status: Status) -> str:
        left = [alarm for alarm in status.alarms if alarm.reason.needs_reset]
        if local := next((alarm for alarm in left if alarm.reason.effect is Effect.LOCAL_TRIP), None):
            return Phrase.RESET_AT_MACHINE.said(self._language, sentence(local, self._language))
        if not left:
            return ""
        # Trips stand or fall together, and `why` is the one whose cause is still there.
        alarm = status.why if status.first_out else left[0]
        return Phrase.STILL_STANDS.said(self._language, sentence(alarm, self._language))

    async def _jog(self, caller: Caller, _: ua.NodeId, axis: str, speed: float) -> list[ua.Variant]:
        jog, now = Jog(axis, (speed > 0) - (speed < 0), abs(speed) > _FIRST_STEP), time.monotonic()
        if not can_be_jogged(self._axes[axis]):
            return self._answer(caller, f"Jog {axis}", Phrase.NO_JOG.said(self._language, axis))
        if not jog.direction:
            is_held = self._leases.give_back(caller, axis, now)
            return outcome(await self._send(jog) if is_held else "")

        command = f"Jog {axis} {self._axes[axis].ways[jog.direction < 0].word}"
        if not self._leases.holds(caller, axis, now) and self._leases.holder(now) in (None, caller):
            self._logged.pop(axis, None)
        if not self._leases.renew(caller, axis, now):
            holder = self._leases.holder(now)
            if holder and holder is not caller:
                return self._answer(caller, command, Phrase.LEASE_HELD.said(self._language, holder.user))
            return self._answer(caller, command, sentence(Notice(Reason.NOT_FRESH, axis), self._language))
        refusal = await self._send(jog)
        if self._logged.get(axis) == (command, refusal):
            return outcome(refusal)
        self._logged[axis] = command, refusal
        return self._answer(caller, command, refusal)

    async def _send(self, jog: Jog) -> str:
        try:
            snapshot = await self._scan.ask(Requests(jogs=(jog,)))
        except ScanNotAnswering:
            return Phrase.NO_ANSWER.said(self._language)
        return sentence(_against_jog(snapshot, jog.axis), self._language) if jog.direction else ""

    def _answer(self, caller: Caller, command: str, refusal: str) -> list[ua.Variant]:
        self._audit.command(caller.user, caller.address, command, refusal)
        return outcome(refusal)


def _against_jog(snapshot: Snapshot, name: str) -> Notice | None:
    status, axis = snapshot.status, status_of(snapshot, name)
    if status.state != "ready":
        return status.why
    if status.control_station != "hmi":
        return Notice(Reason.NOT_SELECTED, name, status.control_station)
    return axis.why if axis.refused else None


def outcome(refusal: str) -> list[ua.Variant]:
    return [ua.Variant(not refusal, BIT), ua.Variant(refusal, TEXT)]
