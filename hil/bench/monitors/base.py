"""Every hazard monitor is built on these classes."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, TypeVar

from controller.maps.axes import Axis
from controller.maps.schema import IoMap
from hil.bench.monitors.hazards import Hazard, Sighting
from hil.bench.monitors.intent import Intent
from hil.plant.plant import Plant

A = TypeVar("A", bound=Axis)


class MonitorContext:
    """The monitors see the plant and the operator through this, and never the controller.

    `sightings` holds each hazard on each axis, with the time when it began and its greatest size.
    """

    intent_class: ClassVar[type[Intent]] = Intent

    def __init__(self, io_map: IoMap, plant: Plant, slack: float) -> None:
        self.io_map, self.plant, self.slack = io_map, plant, slack
        self.intent = self.intent_class(io_map, plant)
        self.sightings: list[Sighting] = []
        self.unexpected: list[Sighting] = []
        self._allowed: set[Hazard] = set()

    def allow(self, *hazards: Hazard) -> None:
        """From now on these are recorded, and do not fail the scenario. With none named, all."""
        self._allowed.update(hazards or Hazard)

    def report(self, hazard: Hazard, axis: str, detail: str, size: float) -> None:
        for number, seen in enumerate(self.sightings):
            if seen.hazard is hazard and seen.axis == axis:
                if size > seen.size:
                    self.sightings[number] = seen._replace(detail=detail, size=size)
                return
        sighting = Sighting(hazard, axis, self.plant.time, detail, size)
        self.sightings.append(sighting)
        if hazard not in self._allowed:
            self.unexpected.append(sighting)


class AxisMonitor(ABC, Generic[A]):
    """A monitor watches one axis. The bench calls it after every tick."""

    def __init__(self, axis: A, context: MonitorContext) -> None:
        self._axis, self._context, self._plant, self._intent = axis, context, context.plant, context.intent
        self._body: Any = context.plant.axes[axis.name]

    @abstractmethod
    def __call__(self) -> None: ...

    def _report(self, hazard: Hazard, detail: str, size: float = 0.0) -> None:
        self._context.report(hazard, self._axis.name, detail, size)
