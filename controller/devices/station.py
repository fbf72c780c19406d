"""A Modbus TCP I/O station with a heartbeat, such as an S7-1200 running MB_SERVER."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from controller.devices.health import Traffic
from controller.devices.signals import AnalogOutputWire, AnalogWire, BitWire
from controller.fieldbus.blocks import INPUT_READS, MOST_COILS_WRITTEN, MOST_WORDS_WRITTEN, coalesce
from controller.fieldbus.modbus import Client, Function, LinkError, NoReply, Request
from controller.logic.image import NO_LEVELS, Analog, Coil, InputBit, Levels, Link, Reading
from controller.maps.addresses import Table
from controller.maps.hardware import HeartbeatStation, Signal, Wago750
from controller.maps.schema import IoMap

# Of the station's watchdog time. With the longest allowed scan, a beat still comes within half of it.
_BEAT_SHARE = 0.1
_SHORTEST_WAIT = 0.002


@dataclass(slots=True)
class _ReadBlock:
    request: Request
    bits: list[BitWire] = field(default_factory=list)
    analogs: list[AnalogWire] = field(default_factory=list)
    words: list[int] = field(default_factory=list)


@dataclass(slots=True)
class _Failure:
    since: float
    problem: str


class ModbusStation:
    """`high` and `analogs` are the last whole image read. `link` says how far they can be trusted."""

    def __init__(
        self,
        io_map: IoMap,
        station: HeartbeatStation | Wago750,
        client: Client,
        traffic: Traffic,
        clock: Callable[[], float],
    ):
        bus, signals = io_map.buses[station.bus], io_map.signals_of(station)
        self.name = station.name
        self.high: frozenset[InputBit] = frozenset()
        self.analogs: dict[Analog, Reading] = {}
        self.confirmed: frozenset[Coil] | None = None
        self._client, self._traffic, self._clock, self._unit = client, traffic, clock, station.unit
        self._timeout, self._reply_timeout = bus.timeout, bus.reply_timeout
        self._blocks = _read_blocks(station, signals)
        self._coils = {s.address.offset: Coil(s.name) for s in signals if s.address.table is Table.COIL}
        # A write never spans a gap: the coils in it may be another program's.
        self._coil_runs = coalesce(self._coils, gap=0, longest=MOST_COILS_WRITTEN)
        self._levels = {s.address.offset: AnalogOutputWire.of(s) for s in signals if s.output}
        self._level_runs = coalesce(self._levels, gap=0, longest=MOST_WORDS_WRITTEN)
        self._heartbeat = station.heartbeat
        self._beat_period = _BEAT_SHARE * (station.watchdog or bus.timeout)
        self._beat, self._next_beat = 0, 0.0
        self._heard = self._read_timed_out = False
        self._read_failure: _Failure | None = None
        self._write_failure: _Failure | None = None
        self._wanted: tuple[frozenset[Coil], Levels] | None = None
        self._writes: list[Request] = []

    def read(self) -> None:
        started = self._clock()
        try:
            self._before_reading()
            replies = [self._transact(block.request) for block in self._blocks]
        except LinkError as error:
            self._read_timed_out = isinstance(error, NoReply)
            self._read_failure = _Failure(
                self._read_failure.since if self._read_failure else started, str(error)
            )
            return
        self._heard, self._read_timed_out, self._read_failure = True, False, None
        self._traffic.round_time = self._clock() - started
        bits_changed = False
        for block, words in zip(self._blocks, replies, strict=True):
            if words != block.words:
                block.words = words
                bits_changed |= bool(block.bits)
                if block.analogs:
                    self.analogs = self.analogs | {wire.name: wire.read(words) for wire in block.analogs}
        if bits_changed:
            self.high = frozenset(
                wire.name
                for block in self._blocks
                for wire in block.bits
                if block.words[wire.index] != wire.inverted
            )

    def link(self) -> Link:
        """A station that cannot be written is as lost as one that cannot be read."""
        if failure := self._oldest_failure():
            return Link(self._heard, self._clock() - failure.since, failure.problem)
        return Link(self._heard)

    def write(
        self,
        coils: frozenset[Coil],
        good_until: float = math.inf,
        insist: bool = False,
        levels: Levels = NO_LEVELS,
    ) -> None:
        """Writes every output in every scan, then the heartbeat. Only confirmed coils feed the watchdog.

        Held up past `good_until` while it waits for a reply, it writes no more (G6).
        """
        if (coils, levels) != self._wanted:
            self._wanted = coils, levels
            self._writes = self._output_writes(coils, levels)
        elif self._read_timed_out and not insist:
            return  # nothing new to say, and a second time-out would hold the scan up
        started = self._clock()
        try:
            self._before_writing(coils)
            for request in self._writes:
                if self._clock() >= good_until:
                    self.confirmed = None
                    return
                self._transact(request)
            self.confirmed = coils
            if started >= self._next_beat and self._clock() < good_until:
                self._feed()
                self._next_beat = started + self._beat_period
        except LinkError as error:
            self.confirmed = None
            self._write_failure = _Failure(
                self._write_failure.since if self._write_failure else started, str(error)
            )
        else:
            self._write_failure = None

    def _before_reading(self) -> None:
        """For a station whose watchdog the controller has to look after."""

    def _before_writing(self, coils: frozenset[Coil]) -> None:
        """The same. Either may raise `LinkError`."""

    def _feed(self) -> None:
        if self._heartbeat:
            self._beat = self._beat % 0x7FFF + 1
            self._transact(
                Request(self._unit, Function.WRITE_REGISTER, self._heartbeat.offset, 1, (self._beat,))
            )

    def _output_writes(self, coils: frozenset[Coil], levels: Levels) -> list[Request]:
        """The words go first, so that no contactor ever closes on a valve's old signal."""
        writes = []
        for run in self._level_runs:
            counts = tuple(self._levels[offset].counts(levels) for offset in run)
            writes.append(Request(self._unit, Function.WRITE_REGISTERS, run.start, len(run), counts))
        return writes + [self._coil_write(run, coils) for run in self._coil_runs]

    def _coil_write(self, run: range, coils: frozenset[Coil]) -> Request:
        values = tuple(int(self._coils[offset] in coils) for offset in run)
        return Request(self._unit, Function.WRITE_COILS, run.start, len(run), values)

    def _oldest_failure(self) -> _Failure | None:
        read, write = self._read_failure, self._write_failure
        return write if not read or (write and write.since < read.since) else read

    def _transact(self, request: Request) -> list[int]:
        timeout = self._reply_timeout
        if failure := self._oldest_failure():
            # The last wait ends when the bus's time-out does, so that the trip comes on time.
            left = failure.since + self._timeout - self._clock()
            timeout = max(left, _SHORTEST_WAIT) if 0 < left < timeout else timeout
        self._traffic.requests += 1
        try:
            return self._client.transact(request, timeout)
        except LinkError:
            self._traffic.failures += 1
            raise


def _read_blocks(station: HeartbeatStation | Wago750, signals: list[Signal]) -> list[_ReadBlock]:
    blocks = []
    for table, (function, longest) in INPUT_READS.items():
        wired = {s.address.offset: s for s in signals if s.address.table is table and not s.output}
        for run in coalesce(wired, station.read_gap, longest):
            block = _ReadBlock(Request(station.unit, function, run.start, len(run)))
            for index, offset in enumerate(run):
                if (signal := wired.get(offset)) and table.holds_bits:
                    block.bits.append(BitWire(InputBit(signal.name), index, signal.invert))
                elif signal:
                    block.analogs.append(AnalogWire.of(signal, index))
            blocks.append(block)
    # The stops are bits. Read last, they are the freshest when the logic sees them.
    return sorted(blocks, key=lambda block: bool(block.bits))
