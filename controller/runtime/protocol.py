"""What the scan process and the service process send each other, pickled, over private socket pairs."""

from pathlib import Path
from typing import NamedTuple

from controller.logic.image import Requests
from controller.maps.schema import IoMap
from controller.maps.urls import Url

LARGEST_MESSAGE = 1 << 20


class ServiceOptions(NamedTuple):
    """All that the service process is started with."""

    io_map: IoMap
    map_path: Path
    opcua: Url | None
    state_dir: Path
    as_json: bool
    metrics: Url | None = None
    map_text: str = ""


class Command(NamedTuple):
    """`sent_at` is on the monotonic clock, which both processes share."""

    number: int
    sent_at: float
    requests: Requests


class Note(NamedTuple):
    """A line for the log, from the scan process."""

    level: int
    text: str
