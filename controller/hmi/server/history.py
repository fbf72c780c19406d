"""HistoryRead takes events and `Machine.State` from the journal, and recent analog values from memory."""

import asyncio
import math
import struct
from collections.abc import Awaitable, Callable
from datetime import UTC, datetime
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from asyncua import ua

from controller.hmi import limits
from controller.hmi.link import Journal
from controller.hmi.model.nodes import WORD
from controller.hmi.server.events import Event, Where
from controller.hmi.server.recent_values import RecentValues
from controller.maps.problems import BadInput
from controller.records.journal import EVENT, Entry

_Status = ua.StatusCodes
# The time of the next record, and how many records of that very time have been given.
_POINT = struct.Struct(">dH")
_SHARED_WORK = 20


class _Record(NamedTuple):
    time: float
    content: Any
    status: int = 0


# It takes the earlier time, the later time, whether to read backwards, and the most records to give.
_Source = Callable[[float | None, float | None, bool, int], Awaitable[list[_Record]]]


class History:
    """A continuation point says where to go on, so it outlasts its session and a restart."""

    def __init__(self, journal: Journal) -> None:
        self._journal, self._turn = journal, asyncio.Lock()
        self._values: dict[ua.NodeId, RecentValues] = {}
        self._sources: dict[ua.NodeId, _Source] = {}
        self._events: dict[ua.NodeId, Callable[[Entry], Event | None]] = {}

    def keep_values_of(self, node: ua.NodeId) -> None:
        self._values[node] = RecentValues(is_reserved=len(self._values) < limits.HISTORIES_RESERVED)
        self._sources[node] = partial(self._from_memory, node)

    def take_from_journal(self, node: ua.NodeId, kind: str, states: tuple[str, ...]) -> None:
        """With `states`, the node has the numbers of the journal's words."""

        def value(entry: Entry) -> ua.Variant:
            return ua.Variant(states.index(entry.text), WORD) if states else ua.Variant(entry.text)

        self._sources[node] = partial(self._from_journal, kind, value)

    def offer_events(self, notifier: ua.NodeId, event_of: Callable[[Entry], Event | None]) -> None:
        self._events[notifier] = event_of

    def add_value(self, node: ua.NodeId, moment: datetime, value: float | None, status: int) -> None:
        self._values[node].add(moment.timestamp(), value, status)

    async def read(self, details: Any, asked: ua.HistoryReadValueId) -> ua.HistoryReadResult:
        node, is_raw = asked.NodeId, isinstance(details, ua.ReadRawModifiedDetails)
        try:
            if is_raw and not details.IsReadModified and node in self._sources:
                return await _read_values(self._sources[node], details, asked)
            if isinstance(details, ua.ReadEventDetails) and node in self._events:
                return await self._read_events(details, asked)
            status = _Status.BadHistoryOperationUnsupported
        except ua.UaStatusCodeError as refusal:
            status = refusal.code
        except (BadInput, OSError):  # the journal cannot be read, which has its alarm (R1)
            status = _Status.BadDataUnavailable
        return ua.HistoryReadResult(ua.StatusCode(status))

    async def _read_events(self, details: Any, asked: ua.HistoryReadValueId) -> ua.HistoryReadResult:
        """A filter can leave a page short, or empty. Its continuation point leads on."""
        where, event_of = Where(details.Filter.WhereClause), self._events[asked.NodeId]
        if not where.is_usable():
            raise ua.UaStatusCodeError(_Status.BadEventFilterInvalid)
        page = _Page(details, asked)
        count = limits.HISTORY_PAGE if where.elements else page.size
        records = await page.fetch(partial(self._from_journal, EVENT, lambda entry: entry), count)
        found: list[ua.HistoryEventFieldList] = []
        used = 0
        while used < min(len(records), count) and len(found) < page.size:
            event, used = event_of(records[used].content), used + 1
            if event and where.eval(event):
                found.append(ua.HistoryEventFieldList(event.to_event_fields(details.Filter.SelectClauses)))
            if not used % _SHARED_WORK:
                await asyncio.sleep(0)
        return page.result(ua.HistoryEvent(found), len(found), records, used)

    async def _from_memory(
        self, node: ua.NodeId, low: float | None, high: float | None, backwards: bool, most: int
    ) -> list[_Record]:
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        found = sorted((each for each in self._values[node] if low <= each[0] <= high), key=itemgetter(0))
        return [_Record(*each) for each in (found[::-1] if backwards else found)[:most]]

    async def _from_journal(self, kind: str, content: Callable[[Entry], Any], *span: Any) -> list[_Record]:
        async with self._turn:  # so that a slow disk takes only one of the threads that commands need
            entries = await asyncio.to_thread(self._journal.read, kind, *span)
        return [_Record(entry.time, content(entry)) for entry in entries]


class _Page:
    """This is what one request asks of one node."""

    def __init__(self, details: Any, asked: ua.HistoryReadValueId) -> None:
        times = (details.StartTime, details.EndTime)
        start, end = (t.timestamp() if t and t > ua.get_win_epoch() else None for t in times)
        self.backwards = start is None or (end is not None and start > end)
        self.low, self.high = (end, start) if start and self.backwards else (start, end)
        self.size = min(details.NumValuesPerNode or limits.HISTORY_PAGE, limits.HISTORY_PAGE)
        # With one end open, the count is the other end.
        self._ends_at_size = self.size == details.NumValuesPerNode and not (start and end)
        self.is_first, self._from, self._given = not asked.ContinuationPoint, None, 0
        if not self.is_first:
            if len(asked.ContinuationPoint) != _POINT.size:
                raise ua.UaStatusCodeError(_Status.BadContinuationPointInvalid)
            self._from, self._given = _POINT.unpack(asked.ContinuationPoint)

    async def fetch(self, source: _Source, count: int) -> list[_Record]:
        """Gives one more than `count`, if there is one."""
        low, high = self.low, self.high
        if not self.is_first:
            low, high = (low, self._from) if self.backwards else (self._from, high)
        return (await source(low, high, self.backwards, self._given + count + 1))[self._given :]

    def result(self, data: Any, size: int, records: list[_Record], used: int) -> ua.HistoryReadResult:
        result = ua.HistoryReadResult(HistoryData=data)
        if used < len(records) and not (self._ends_at_size and size == self.size):
            time = records[used].time
            given = sum(each.time == time for each in records[:used]) + self._given * (time == self._from)
            result.ContinuationPoint = _POINT.pack(time, given)
        elif not size:
            result.StatusCode = ua.StatusCode(_Status.GoodNoData)
        return result


async def _read_values(source: _Source, details: Any, asked: ua.HistoryReadValueId) -> ua.HistoryReadResult:
    page = _Page(details, asked)
    if details.ReturnBounds:
        # The span is widened to the values on either side of it.
        for record in await source(None, page.low, True, 1) if page.low else ():
            page.low = record.time
        for record in await source(page.high, None, False, 1) if page.high else ():
            page.high = record.time
    records = await page.fetch(source, page.size)
    values = [_data_value(record) for record in records[: page.size]]
    return page.result(ua.HistoryData(values), len(values), records, len(values))


def _data_value(record: _Record) -> ua.DataValue:
    value = record.content if isinstance(record.content, ua.Variant) else ua.Variant(record.content)
    moment = datetime.fromtimestamp(record.time, UTC)
    return ua.DataValue(value, ua.StatusCode(record.status), SourceTimestamp=moment)
