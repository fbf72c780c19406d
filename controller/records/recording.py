"""A recording's file is gzip over lines of JSON: its head, and then what changed in each scan."""

import dataclasses
import functools
import gzip
import io
import json
import pickle
import zlib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from controller.core.image import Frame, Inputs, Outputs, Requests
from controller.core.logic import Logic
from controller.maps.files import read_bytes, refusal
from controller.maps.schema import IoMap
from controller.records.black_box import PendingRecording
from controller.records.changes import changed, changes
from controller.records.names import names_of

FORMAT = 2
_READABLE = (1, FORMAT)
LARGEST_FILE, LARGEST_UNPACKED, MOST_SCANS = 50_000_000, 200_000_000, 200_000

_KIND = "hoistplc recording"
_BLANK = Frame(Inputs(0.0, frozenset(), {}, {}, {}), Requests(), Outputs(frozenset(), {}))
_AS_GZIP = 16 + zlib.MAX_WBITS
_LATEST_TIME = 2.5e11  # what a date can hold


class Head(BaseModel, frozen=True, strict=True):
    """`scan` is the trigger's place among the scans. `state` is how the logic differed from a new one."""

    kind: str = _KIND
    format: int = FORMAT
    version: str
    trigger: str
    scan: int = Field(ge=0)
    time: float = Field(ge=0, le=_LATEST_TIME)
    cycle: float = Field(gt=0)
    map: str
    state: dict[str, Any]


class Recording(NamedTuple):
    head: Head
    frames: list[Frame]


def encode(recording: PendingRecording, io_map: IoMap, map_text: str) -> bytes:
    first, new = recording.batches[0], Logic.of(io_map)
    assert first.state
    head = Head(
        version=metadata.version("hoistplc"),
        trigger=recording.trigger,
        scan=recording.scan - first.first,
        time=recording.time,
        cycle=io_map.settings.cycle,
        map=map_text,
        state=changes(new, dataclasses.replace(pickle.loads(first.state), gate=new.gate)),
    )
    # Each batch is packed at once. The lines of a whole recording would take megabytes.
    packer, last = zlib.compressobj(level=5, wbits=_AS_GZIP), _BLANK
    data = bytearray(packer.compress(f"{json.dumps(dict(head))}\n".encode()))
    for batch in recording.batches:
        lines = []
        for frame in pickle.loads(zlib.decompress(batch.frames)):
            lines.append(json.dumps(changes(last, frame), separators=(",", ":")))
            last = frame
        data += packer.compress("\n".join([*lines, ""]).encode())
    return bytes(data + packer.flush())


def read_recording(path: Path) -> Recording:
    lines = _lines(path)
    head, frame = _head(path, next(lines, b"")), _BLANK
    names = names_of(head.format)
    frames: list[Frame] = []
    unknown: list[str] = []
    for number, line in enumerate(lines, 2):
        if len(frames) == MOST_SCANS:
            raise refusal(path, f"has more than the limit of {MOST_SCANS} scans")
        try:
            frame = changed(frame, json.loads(line), names, unknown)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise refusal(path, f"is damaged: line {number} cannot be read ({error!r:.100})") from None
        if unknown or not _is_a_scan(frame):
            raise refusal(path, f"is damaged: line {number} is not a scan")
        frames.append(frame)
    if head.scan >= len(frames):
        raise refusal(path, "is damaged: it ends before its trigger")
    return Recording(head, frames)


@functools.cache
def _frames() -> TypeAdapter[Frame]:
    return TypeAdapter(Frame)


def _is_a_scan(frame: Frame) -> bool:
    try:
        is_well_typed = bool(_frames().validate_python(frame, strict=True) == frame)
        return is_well_typed and 0 <= frame.inputs.elapsed < _LATEST_TIME
    except (ValidationError, AttributeError):
        return False


def _lines(path: Path) -> Iterator[bytes]:
    """A file that someone has unpacked is read too."""
    data = read_bytes(path, LARGEST_FILE)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(LARGEST_UNPACKED + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise refusal(path, f"is damaged or cut short: {error}") from None
    if len(data) > LARGEST_UNPACKED:
        raise refusal(path, f"unpacks to more than the limit of {LARGEST_UNPACKED // 1_000_000} MB")
    return (line for line in io.BytesIO(data) if line.strip())


def _head(path: Path, line: bytes) -> Head:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or fields.get("kind") != _KIND:
        raise refusal(path, "is not a recording; those are in blackbox/ of the state folder")
    if fields.get("format") not in _READABLE:
        found = f"has format {fields.get('format')!r:.20}, from hoistplc {fields.get('version')!s:.20}"
        raise refusal(path, f"{found}, and this one reads formats up to {FORMAT}; use a newer hoistplc")
    try:
        return Head.model_validate(fields)
    except ValidationError as error:
        first = error.errors()[0]
        raise refusal(path, f"is damaged: {first['loc'][0]}: {first['msg']}") from None
