"""The bench joins one machine, its controller, an operator and the hazard monitors.

A kind of machine gives its own subclasses as `OPERATOR`, `FAULTS` and `HMI`, in its part `actions`.
"""

from typing import Any

from controller.maps.problems import did_you_mean
from hil.bench.base import BaseBench
from hil.bench.faults import Faults
from hil.bench.levels.level import Level
from hil.bench.operator import Operator
from hil.bench.remote import Controller, Hmi
from hil.machines.registry import provided


class Bench(BaseBench):
    """The plant's axes are attributes of the bench: `bench.hoist`, `bench.rolls`.

    The hard-wired chain is bridged out, so that the controller has to stop the machine by itself.
    """

    def __init__(self, level: Level, traced: bool = True) -> None:
        super().__init__(level)
        kind = self.io_map.machine.kind
        self.hmi: Hmi = provided(kind, "actions", "HMI", Hmi)(self)
        self.operator: Operator = provided(kind, "actions", "OPERATOR", Operator)(self, self.hmi)
        self.faults: Faults = provided(kind, "actions", "FAULTS", Faults)(self)
        self.controller = Controller(self)
        with self.lock:
            level.observers = [self.hmi, self.monitors, *([self.trace] if traced else [])]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        axes = self.__dict__["plant"].axes if "plant" in self.__dict__ else {}
        if name not in axes:
            raise AttributeError(f'the bench has no "{name}"{did_you_mean(name, [*axes, *self.__dict__])}')
        return axes[name]
