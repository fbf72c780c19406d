"""These are all the hazard monitors of one machine."""

from collections.abc import Callable, Iterable, Iterator

from controller.maps.axes import Axis, LeverAxis
from controller.maps.schema import IoMap
from hil.bench.monitors.base import MonitorContext
from hil.bench.monitors.commands import CommandMonitor
from hil.bench.monitors.general import ContactorMonitor, JoystickMonitor
from hil.machines.registry import provided
from hil.plant.plant import Plant

Monitor = Callable[[], None]


class Monitors(MonitorContext):
    """A kind of machine with hazards of its own gives a subclass as `MONITORS`, in its part `monitors`."""

    def __init__(self, io_map: IoMap, plant: Plant, slack: float) -> None:
        super().__init__(io_map, plant, slack)
        self._monitors: list[Monitor] = []
        for axis in io_map.axes.values():
            self._monitors.append(CommandMonitor(axis, self))
            if axis.opposing_contactors:
                self._monitors.append(ContactorMonitor(axis, self))
            self._monitors += self.for_axis(axis)

    def __call__(self) -> None:
        for monitor in self._monitors:
            monitor()

    def add(self, monitor: Monitor) -> None:
        self._monitors = [*self._monitors, monitor]

    def for_axis(self, axis: Axis) -> Iterable[Monitor]:
        """Gives the kind's own monitors that always watch this axis."""
        return ()

    def for_axis_after_failure(self, axis: Axis) -> Iterable[Monitor]:
        """Gives those that judge how it goes on after a failure that the machine's sensors could show."""
        return ()

    def after_failure(self) -> Iterator[Monitor]:
        for axis in self.io_map.axes.values():
            if isinstance(axis, LeverAxis) and axis.joystick in self.plant.levels:
                yield JoystickMonitor(axis, self)
            yield from self.for_axis_after_failure(axis)

    def watch_aftermath(self) -> None:
        """Adds the monitors for the time after a failure. Only the fault campaign uses them."""
        self._monitors = [*self._monitors, *self.after_failure()]


def monitors_for(io_map: IoMap, plant: Plant, slack: float) -> Monitors:
    return provided(io_map.machine.kind, "monitors", "MONITORS", Monitors)(io_map, plant, slack)
