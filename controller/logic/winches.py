"""Four winches that lift one hull: which of them move, what stops them, and levelling (T3, T4)."""

from dataclasses import dataclass
from typing import Self

from controller.logic.hook import Hook
from controller.logic.hull_load import HullLoad
from controller.logic.image import InputBit, Inputs, contact
from controller.logic.oil_circuit import OilCircuit
from controller.logic.program import Turn
from controller.logic.reasons import Notice, Reason
from controller.maps.hydraulics import CORNERS, TRIM, Winches
from controller.maps.role import RADIO
from controller.maps.roles import local_station
from controller.maps.schema import IoMap

Choice = tuple[int, ...]

_ALL: Choice = tuple(range(len(CORNERS)))
# One winch, one end or one side. A diagonal would only twist the hull's load onto two slings.
_TRIMMABLE = {(0,), (1,), (2,), (3,), (0, 1), (2, 3), (0, 2), (1, 3)}
_TRIM_PASSES = frozenset({Reason.OUT_OF_LEVEL})
_KEY_PASSES = _TRIM_PASSES | {Reason.WINCH_LAGS, Reason.WINCH_RUNS_AWAY, Reason.NO_PRESSURE}
# The most that levelling adds or takes: of the speed, and at least this much of creep.
_CORRECTION, _CORRECTION_AT_CREEP = 0.25, 0.5


@dataclass(slots=True)
class WinchSet:
    """`chosen` are the winches that the trim switches name, and `moving` those that have the oil.

    `blind` says that the present motion began under the key, past a latch: the encoders are not believed.
    """

    spec: Winches
    hooks: tuple[Hook, ...]
    load: HullLoad
    trim_switches: dict[str, tuple[InputBit, ...]]
    chosen: Choice = _ALL
    moving: Choice = ()
    blind: bool = False
    has_trimmed: bool = False
    spread: float = 0.0

    @classmethod
    def of(cls, io_map: IoMap, axis: Winches) -> Self:
        names = (TRIM, *(corner.trim for corner in CORNERS))
        switches = {
            station: tuple(contact(io_map, prefix + name) for name in names)
            for station, prefix in ((local_station(io_map), ""), ("radio", RADIO))
        }
        hooks = tuple(Hook.of(io_map, axis, corner) for corner in CORNERS)
        return cls(axis, hooks, HullLoad.of(io_map, axis), switches)

    @property
    def key_works(self) -> bool:
        return all(hook.limits.key_works for hook in self.hooks)

    @property
    def past_final(self) -> Notice | None:
        return next((hook.limits.for_others for hook in self.hooks if hook.limits.for_others), None)

    def watch(self, inputs: Inputs, station: str, causes: list[Notice]) -> None:
        spec, switches = self.spec, self.trim_switches.get(station)
        self.chosen = _ALL
        if switches and switches[0] in inputs.high:
            named = tuple(number for number in _ALL if switches[1 + number] in inputs.high)
            self.chosen = named if named in _TRIMMABLE else ()

        for number, hook in enumerate(self.hooks):
            fault = hook.watch(inputs, causes)
            if fault and not (self.blind and number in self.moving):
                causes.append(Notice(fault, spec.name, hook.corner.name))
        self.load.watch(self.hooks, inputs.elapsed, causes)

        drifts = [self.hooks[number].drift for number in (self.moving if self.has_trimmed else _ALL)]
        self.spread = max(drifts) - min(drifts)
        if self.spread >= spec.level_limit:
            causes.append(Notice(Reason.OUT_OF_LEVEL, spec.name))
        elif self.spread > spec.level_tolerance:
            causes.append(Notice(Reason.LEVEL_WARNING, spec.name))

    def lose_sight(self) -> None:
        for hook in self.hooks:
            hook.position.forget()

    def against(self, turn: Turn) -> tuple[Notice | None, Notice | None]:
        """What forbids raising the chosen winches, and what forbids lowering them."""
        name, chosen, load = self.spec.name, self.chosen, self.load
        if not chosen or (self.moving and self.moving != chosen):
            return (Notice(Reason.TRIM_CHOICE),) * 2
        latch = turn.latch(name, frozenset() if chosen == _ALL else _TRIM_PASSES)
        raising = latch or self.past_final or load.overload or load.unknown
        # A latch that comes under a key already turned still stops the motion.
        passes = self.key_works and (self.blind or not self.moving)
        lowering = turn.latch(name, _KEY_PASSES) if passes else latch
        for number in chosen:
            hook = self.hooks[number]
            up, down = hook.limits.against(turn, hook.ends)
            raising, lowering = raising or up, lowering or down
        if chosen == _ALL:
            return raising, lowering
        return raising or self._against_trim(1), lowering or self._against_trim(-1) or self._left_behind()

    def fastest(self, turn: Turn) -> float:
        """Nothing where only creep is allowed."""
        if self.chosen != _ALL or self.load.unknown or self.spec.name in turn.latches:
            return 0.0
        return min(hook.limits.fastest(0, turn, None) for hook in self.hooks)

    def feed(self, turn: Turn, oil: OilCircuit) -> None:
        claim = oil.claim if oil.serves(self.spec.name) else None
        for hook in self.hooks:
            hook.told = 0.0
        if claim is None:
            if self.has_trimmed:
                self._keep_trim()
            self.moving, self.blind, self.has_trimmed = (), False, False
            return
        if not self.moving:
            self.moving = self.chosen
            self.blind = claim.way < 0 and self.key_works and turn.latch(self.spec.name) is not None
        hooks = [self.hooks[number] for number in self.moving]
        if oil.lifts_brakes:
            turn.coils.update(hook.brake for hook in hooks)
        if oil.speed:
            if self.moving != _ALL and not self.has_trimmed:
                self.has_trimmed = True
                self._keep_trim()
            for hook, speed in zip(hooks, self._levelled(hooks, claim.way, oil.speed), strict=True):
                hook.told = claim.way * speed
                turn.levels[hook.valve] = claim.branch.valve_signal(speed)

    def figures(self) -> dict[str, float | None]:
        ahead, to_port = self.load.centre_of_gravity(self.hooks)
        mean = sum(hook.height for hook in self.hooks) / len(self.hooks)
        found = {"ahead": ahead, "to_port": to_port, "out_of_level": self.spread}
        for hook in self.hooks:
            found[f"{hook.corner.name} load"] = hook.limits.net
            found[f"{hook.corner.name} level"] = hook.height - mean
        return found

    def position(self) -> float | None:
        """The hooks' mean height, once one of them has passed a switch."""
        mean = sum(hook.height for hook in self.hooks) / len(self.hooks)
        known = (h.position.value - h.height + mean for h in self.hooks if h.position.value is not None)
        return next(known, None)

    def _levelled(self, hooks: list[Hook], way: int, speed: float) -> list[float]:
        spec = self.spec
        if self.blind or not spec.levelling:
            return [speed] * len(hooks)
        mean = sum(hook.drift for hook in hooks) / len(hooks)
        most = max(_CORRECTION * speed, _CORRECTION_AT_CREEP * min(speed, spec.creep))
        return [speed + min(max(way * (mean - h.drift) / spec.levelling_time, -most), most) for h in hooks]

    def _keep_trim(self) -> None:
        """The hull's present attitude is the one to hold from now on."""
        for hook in self.hooks:
            hook.drift = 0.0

    def _against_trim(self, way: int) -> Notice | None:
        heights = [way * hook.height for hook in self.hooks]
        furthest = max(heights[number] for number in self.chosen)
        hindmost = min(heights[number] for number in _ALL if number not in self.chosen)
        return Notice(Reason.TRIM_LIMIT) if furthest - hindmost >= self.spec.trim_limit else None

    def _left_behind(self) -> Notice | None:
        """Lowering a winch relieves it and the one diagonally opposite, and puts more on the other two."""
        for number, hook in enumerate(self.hooks):
            limits, is_opposite = hook.limits, self.chosen == (_ALL[-1] - number,)
            if number not in self.chosen and limits.for_others:
                return limits.for_others
            if number not in self.chosen and limits.limiter.overloaded and not is_opposite:
                return Notice(Reason.TRIM_OVERLOADS, limits.name)
        return None
