"""A whole machine, put together from its map."""

from collections.abc import Iterable
from typing import ClassVar

from controller.maps.addresses import Table
from controller.maps.axes import Rolls, mirror_of
from controller.maps.hoists import Hoist
from controller.maps.schema import IoMap
from controller.maps.travels import Travel
from hil.plant.axis import Axis
from hil.plant.constants import STEP
from hil.plant.figures import DirectOnLineFigures, TravelFigures, rated_torque, read_figures
from hil.plant.hoist import HoistAxis
from hil.plant.motors import DirectOnLine, Inverter
from hil.plant.panel import INTERLOCK, Bypassed, CoilCircuit, DriveFeeder, Interlock, Panel, ReversingFeeder
from hil.plant.rolls import RollsAxis
from hil.plant.sensors import LimitSwitch, Sensor, Worked
from hil.plant.switchgear import Contactor, Protection, ThermalRelay
from hil.plant.travel import TravelAxis, carriage_inertia

__all__ = ["STEP", "Plant"]

# A guard is not in this chain: with the guard open the pedal must still reverse the rolls.
_STOP_CHAIN = ("estop_ok", "presence_ok")
_OPEN_WITHOUT_A_RADIO = ("radio_link_ok", "radio_stop_ok")
_THERMAL_STEPS = 50


class Plant:
    """The mechanics and the panel. Write `controls` and `coils`, call `step`, and `sense` the result."""

    STEP: ClassVar[float] = STEP

    def __init__(self, io_map: IoMap) -> None:
        figures = read_figures(io_map)
        self.time, self.steps = 0.0, 0
        self.mains, self.chain_bridged = True, False
        self.coils = {name: False for name, s in io_map.signals.items() if s.address.table is Table.COIL}
        self.controls: dict[str, bool] = {}
        self.spare_registers: dict[str, float] = {}
        self.contactors = {
            name: Contactor(figures.plant.contactor_closing, figures.plant.contactor_opening)
            for name in io_map.contactors
        }
        self.sensors: dict[str, Sensor] = {mirror_of(name): c for name, c in self.contactors.items()}
        self.inverters: dict[str, Inverter] = {}
        self._panel = Panel(self.coils, self.contactors["line"])
        self._thermal_relays: list[tuple[ThermalRelay, Axis]] = []

        built: dict[str, Axis] = {}
        hoists = []
        for rolls in io_map.axes_of(Rolls):
            motor = _direct_on_line(rolls, figures.rolls[rolls.name])
            built[rolls.name] = RollsAxis(rolls, figures.rolls[rolls.name], motor)
        for hoist in io_map.axes_of(Hoist):
            motor = _direct_on_line(hoist, figures.hoists[hoist.name])
            built[hoist.name] = body = HoistAxis(hoist, figures.hoists[hoist.name], motor)
            hoists.append((body, hoist.load.rated))
            self._fit_hoist_sensors(hoist, body)
        for travel in io_map.axes_of(Travel):
            built[travel.name] = self._build_travel(travel, figures.travels[travel.name], *hoists[0])
        self.axes = {name: built[name] for name in io_map.axes}
        self._bodies = tuple(built.values())
        for axis in io_map.axes.values():
            self._wire_motor(io_map, axis)
        self._wire_controls(io_map)
        self._wire_line(io_map)

    @property
    def chain_interventions(self) -> list[tuple[float, str]]:
        """When the chain took away a coil that the station was putting out, and which contact did."""
        return self._panel.interventions

    def sense(self, name: str) -> bool | float:
        """The true value of an input."""
        return self.sensors[name].read()

    def step(self) -> None:
        self._panel.step(self.time, self.mains, self.chain_bridged)
        for body in self._bodies:
            body.step()
        self.steps = steps = self.steps + 1
        self.time = steps * STEP
        if not steps % _THERMAL_STEPS:
            for relay, axis in self._thermal_relays:
                relay.carry(axis.motor.heating / _THERMAL_STEPS, _THERMAL_STEPS * STEP)
                axis.motor.heating = 0.0

    def _fit_hoist_sensors(self, hoist: Hoist, body: HoistAxis) -> None:
        up, down = hoist.ways
        self.sensors[up.end_limit] = LimitSwitch(body, 1, hoist.lift)
        self.sensors[down.end_limit] = LimitSwitch(body, -1, 0.0)
        self.sensors[hoist.final_limit_signal] = LimitSwitch(body, 1, hoist.lift + hoist.final_limit)
        self.sensors[hoist.load.signal] = body

    def _build_travel(self, travel: Travel, figures: TravelFigures, hoist: HoistAxis, rated: float) -> Axis:
        torque = rated_torque(travel)
        inverter = Inverter(torque, figures.torque_limit * torque, carriage_inertia(travel, figures, rated))
        self.inverters[travel.drive] = inverter
        body = TravelAxis(travel, figures, inverter, hoist, rated)
        for way in travel.ways:
            for name, margin in ((way.end_limit, travel.end_limit), (way.slow_limit, travel.slow_limit)):
                if margin is not None:
                    at = travel.length - margin if way.sign > 0 else margin
                    self.sensors[name] = LimitSwitch(body, way.sign, at)
        return body

    def _wire_motor(self, io_map: IoMap, axis: Rolls | Hoist | Travel) -> None:
        body = self.axes[axis.name]
        thermal, breaker = ThermalRelay(), Protection()
        thermal_name = axis.protections[0]
        for name, protection in zip(axis.protections, (thermal, breaker), strict=True):
            if name in io_map.signals:
                body.protections[name] = self.sensors[name] = protection
        if thermal_name in io_map.signals:
            self._thermal_relays.append((thermal, body))
        if isinstance(body.motor, Inverter):
            self._panel.feeders.append(DriveFeeder(body.motor, breaker, thermal))
        elif isinstance(body.motor, DirectOnLine):
            forward, backward = (self.contactors[way.contactor] for way in axis.ways)
            self._panel.feeders.append(ReversingFeeder(body.motor, breaker, forward, backward))
            for way, opposite in zip(axis.ways, (backward, forward), strict=True):
                contacts: list[tuple[str, Sensor]] = [
                    (thermal_name, thermal),
                    (INTERLOCK, Interlock(opposite)),
                ]
                if isinstance(axis, Hoist) and way.sign > 0:
                    # No key bridges this one, so the key can only lead down.
                    contacts.append((axis.final_limit_signal, self.sensors[axis.final_limit_signal]))
                self._add_circuit(way.contactor, contacts)

    def _wire_controls(self, io_map: IoMap) -> None:
        for name, signal in io_map.signals.items():
            if name in self.coils or name in self.sensors:
                continue
            if signal.address.table is Table.DISCRETE_INPUT:
                normally_closed = name.endswith("_ok") or name == "pedal_nc"
                self.controls[name] = normally_closed and name not in _OPEN_WITHOUT_A_RADIO
                self.sensors[name] = Worked(self.controls, name)
            else:
                self.spare_registers[name] = signal.range[0].value
                self.sensors[name] = Worked(self.spare_registers, name)

    def _wire_line(self, io_map: IoMap) -> None:
        contacts = [(name, self.sensors[name]) for name in _STOP_CHAIN if name in self.sensors]
        key = self.sensors.get("bypass_key")
        for hoist in io_map.axes_of(Hoist):
            limit = self.sensors[hoist.final_limit_signal]
            contacts.append((hoist.final_limit_signal, Bypassed(limit, key) if key else limit))
        self._add_circuit("line", contacts)

    def _add_circuit(self, coil: str, contacts: Iterable[tuple[str, Sensor]]) -> None:
        self._panel.circuits.append(CoilCircuit(coil, self.contactors[coil], contacts))


def _direct_on_line(axis: Rolls | Hoist, figures: DirectOnLineFigures) -> DirectOnLine:
    return DirectOnLine(rated_torque(axis), axis.motor_speed, figures)
