"""Which of the pendant, the radio and the HMI commands a crane, and what it asks for (C9)."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from controller.logic.blocks import Edge, OnDelay
from controller.logic.image import NEVER, InputBit, Inputs, Jog, Requests, contact
from controller.logic.reasons import Notice, Reason
from controller.maps.axes import Axis
from controller.maps.roles import RADIO, motion_controls
from controller.maps.schema import IoMap

_DEADMAN, _START = InputBit("deadman"), InputBit("start")
_RADIO_SELECTED, _HMI_SELECTED = InputBit("radio_selected"), InputBit("hmi_selected")
_RADIO_LINK, _RADIO_STOP_OK = InputBit("radio_link_ok"), InputBit("radio_stop_ok")
_RADIO_DEADMAN, _RADIO_START = InputBit("radio_deadman"), InputBit("radio_start")
_RADIO_RESET = InputBit("radio_reset")
# A receiver may close its link relay before those of buttons held all along, which would look fresh.
_RADIO_SETTLING = 0.1


class Lever(NamedTuple):
    """The controls of one axis."""

    plus: bool = False
    minus: bool = False
    fast: bool = False


NEUTRAL = Lever()


class _Buttons(NamedTuple):
    plus: InputBit
    minus: InputBit
    fast: InputBit = NEVER

    @classmethod
    def of(cls, io_map: IoMap, axis: Axis, prefix: str) -> Self:
        return cls(*(contact(io_map, prefix + control) for control in motion_controls(axis)))


@dataclass(slots=True)
class _Lease:
    lapse: OnDelay
    lever: Lever = NEUTRAL

    def renew(self, jog: Jog) -> None:
        self.lever = Lever(jog.direction > 0, jog.direction < 0, jog.fast) if jog.direction else NEUTRAL
        self.lapse.restart()

    def age(self, elapsed: float) -> None:
        if self.lapse.update(self.lever != NEUTRAL, elapsed):
            self.lever = NEUTRAL


@dataclass(slots=True)
class ControlStations:
    """`block` is what the selector or the radio link has against any command."""

    buttons: dict[str, dict[str, _Buttons]]
    leases: dict[str, _Lease]
    radio_lost: OnDelay
    radio_settled: OnDelay = field(default_factory=lambda: OnDelay(_RADIO_SETTLING))
    panel_start: Edge = field(default_factory=Edge)
    radio_start: Edge = field(default_factory=Edge)
    selected: str = "pendant"
    levers: dict[str, Lever] = field(default_factory=dict)
    deadman: bool = False
    start_held: bool = False
    start_pressed: bool = False
    block: Notice | None = None

    @classmethod
    def of(cls, io_map: IoMap) -> Self:
        buttons = {
            station: {name: _Buttons.of(io_map, axis, prefix) for name, axis in io_map.axes.items()}
            for station, prefix in (("pendant", ""), ("radio", RADIO))
        }
        leases = {name: _Lease(OnDelay(io_map.settings.jog_lease)) for name in io_map.axes}
        levers = dict.fromkeys(io_map.axes, NEUTRAL)
        return cls(buttons, leases, OnDelay(io_map.settings.radio_timeout), levers=levers)

    def watch(self, inputs: Inputs, requests: Requests, causes: list[Notice]) -> None:
        high = inputs.high
        self._select(inputs, causes)
        on_radio = self.selected == "radio"
        self.deadman = (_RADIO_DEADMAN if on_radio else _DEADMAN) in high

        # The panel's start button works whichever station is selected: an HMI has none.
        radio_usable = on_radio and not self.block
        self.start_held = _START in high or (radio_usable and _RADIO_START in high)
        self.start_pressed = self.panel_start.update(_START in high)
        self.start_pressed |= (
            self.radio_start.update(_RADIO_START in high or not radio_usable) and radio_usable
        )

        for jog in requests.jogs:
            self.leases[jog.axis].renew(jog)
        for lease in self.leases.values():
            lease.age(inputs.elapsed)
        if buttons := self.buttons.get(self.selected):
            for axis, (plus, minus, fast) in buttons.items():
                self.levers[axis] = Lever(plus in high, minus in high, fast in high)
        else:
            for axis, lease in self.leases.items():
                self.levers[axis] = lease.lever if self.selected == "hmi" else NEUTRAL

    def radio_reset(self, inputs: Inputs) -> bool | None:
        return _RADIO_RESET in inputs.high if self.selected == "radio" and not self.block else None

    def asked_elsewhere(self, axis: str, high: frozenset[InputBit]) -> bool:
        """Whether a station that is not selected is asking for this axis."""
        if self.selected != "hmi" and self.leases[axis].lever != NEUTRAL:
            return True
        others = (buttons[axis] for station, buttons in self.buttons.items() if station != self.selected)
        return any(not high.isdisjoint(buttons) for buttons in others)

    def _select(self, inputs: Inputs, causes: list[Notice]) -> None:
        high = inputs.high
        radio, hmi, linked = _RADIO_SELECTED in high, _HMI_SELECTED in high, _RADIO_LINK in high
        selected = "none" if radio and hmi else "radio" if radio else "hmi" if hmi else "pendant"
        changed, self.selected = selected != self.selected, selected
        settled = self.radio_settled.update(linked, inputs.elapsed)

        self.block = None
        if selected == "none":
            self.block = Notice(Reason.TWO_STATIONS)
            causes.append(self.block)
        elif changed:
            self.block = Notice(Reason.STATION_CHANGED)
        elif radio and not settled:
            self.block = Notice(Reason.RADIO_SILENT)
        if self.radio_lost.update(radio and not linked, inputs.elapsed):
            causes.append(Notice(Reason.RADIO_LOST))
        if linked and _RADIO_STOP_OK not in high:
            causes.append(Notice(Reason.RADIO_STOP))
