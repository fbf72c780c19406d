"""A channel is a byte stream that reopens itself in the background, so that no caller waits."""

import select
import threading
import time
from concurrent.futures import Future

from controller.fieldbus.modbus import LinkError, NotConnected
from controller.fieldbus.streams import Stream, open_stream
from controller.maps.urls import Url

_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.05, 1.0


class Channel:
    """One thread uses a channel. `openings` counts the connections made."""

    def __init__(self, url: Url) -> None:
        self.url = url
        self.openings = 0
        self._stream: Stream | None = None
        self._problem = "not connected yet"
        self._pause = _SHORTEST_PAUSE
        self._next_try = 0.0
        self._opening: Future[Stream] | None = self._open_in_background()

    def connect(self) -> Stream:
        """Returns the open stream, or raises `LinkError` at once."""
        if self._opening and self._opening.done():
            opening, self._opening = self._opening, None
            try:
                self._stream = opening.result()
                self.openings += 1
            except OSError as error:
                self.drop(error)
        if self._stream:
            return self._stream
        if not self._opening and time.monotonic() >= self._next_try:
            self._opening = self._open_in_background()
        raise NotConnected(self._problem, is_opening=self._opening is not None)

    def send(self, data: bytes) -> None:
        try:
            (self._stream or self.connect()).send(data)
        except OSError as error:
            raise self.drop(error) from error

    def receive(self, deadline: float) -> bytes:
        """Returns what has arrived. It waits until the deadline, and then returns nothing."""
        stream = self._stream or self.connect()
        try:
            readable, _, _ = select.select([stream], [], [], max(0.0, deadline - time.monotonic()))
            return stream.receive() if readable else b""
        except OSError as error:
            raise self.drop(error) from error

    def has_served(self) -> None:
        """The device has answered, so the next failure is retried quickly."""
        self._pause = _SHORTEST_PAUSE

    def drop(self, reason: OSError | LinkError) -> LinkError:
        """Closes the stream, to be opened again after a pause."""
        if self._stream:
            self._stream.close()
        self._stream = None
        self._problem = f"{self.url}: {getattr(reason, 'strerror', None) or reason}"
        self._next_try = time.monotonic() + self._pause
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        return LinkError(self._problem)

    def close(self) -> None:
        self.drop(LinkError("closed"))
        self._next_try = float("inf")
        if self._opening:
            self._opening.add_done_callback(_close_if_opened)
            self._opening = None

    def _open_in_background(self) -> Future[Stream]:
        opening: Future[Stream] = Future()

        def attempt() -> None:
            try:
                opening.set_result(open_stream(self.url))
            except Exception as error:  # noqa: BLE001 - raised again by connect()
                opening.set_exception(error)

        threading.Thread(target=attempt, name=f"open {self.url}", daemon=True).start()
        return opening


def _close_if_opened(opening: Future[Stream]) -> None:
    if not opening.exception():
        opening.result().close()
