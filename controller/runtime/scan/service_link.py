"""This is the scan's end of its link to the service process. Nothing here that the scan calls can block."""

import errno
import logging
import os
import pickle
import select
import socket
import sys
import threading
import time
from collections import deque

from controller.core.image import Requests
from controller.core.logic import Logic
from controller.core.reasons import Notice, Reason
from controller.hmi.link import Snapshot
from controller.hmi.memo import new_memo_file
from controller.records.recorder import Batch, Recorder
from controller.runtime.protocol import LARGEST_MESSAGE, Command, Note, ServiceOptions, merged
from controller.runtime.scan.children import Child

_MOST_WAITING = 1000
_MOST_COMMANDS_A_SCAN = 16
_MOST_SENT_A_SCAN = 4
_SHORTEST_PAUSE, _LONGEST_PAUSE, _HEALTHY_LIFE = 0.2, 10.0, 30.0
_TIME_TO_FINISH = 10.0
_REPLACED_SHOWN, _FAILURE_SHOWN = 600.0, 10.0
_NOTHING = Requests()


class ServiceLink:
    """The link keeps a service process running. The sockets outlive each one, so nothing in them is lost."""

    def __init__(self, options: ServiceOptions) -> None:
        self._longest_command_age = options.io_map.settings.jog_lease
        self._messages, self._their_messages = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._stops, self._their_stops = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._messages.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, LARGEST_MESSAGE)
        self._messages.setblocking(False)
        self._stops.setblocking(False)
        # One look at both costs a scan far less than two reads that find nothing.
        self._incoming = select.poll()
        for end in (self._stops, self._messages):
            self._incoming.register(end, select.POLLIN)
        self._buffer = bytearray(LARGEST_MESSAGE)
        self._waiting: deque[Snapshot | Note | Batch] = deque(maxlen=_MOST_WAITING)
        self._closing = threading.Event()
        self._memo = new_memo_file()
        ends = (self._their_messages.fileno(), self._their_stops.fileno(), self._memo)
        self._child = Child("controller.runtime.service.service_process", pickle.dumps(options), ends)
        # Each with the time until which it stands.
        self._replaced: tuple[Notice, float] | None = None
        self._failure: tuple[Notice, float] | None = None
        self._thread = threading.Thread(target=self._keep_running, name="service link", daemon=True)
        self._thread.start()

    def requests(self) -> tuple[Requests, tuple[int, ...]]:
        """Returns what the HMI has asked since the last call, and the numbers of those commands."""
        if not self._incoming.poll(0):
            return _NOTHING, ()
        commands = self._receive(self._stops) + self._receive(self._messages)
        # A command that waited through a stall is no longer what anybody wants. A stop always is.
        oldest = time.monotonic() - self._longest_command_age
        commands = [command for command in commands if command.requests.stop or command.sent_at >= oldest]
        return merged([each.requests for each in commands]), tuple(each.number for each in commands)

    @property
    def alarms(self) -> tuple[Notice, ...]:
        """Returns what the service process cannot say of itself."""
        raised = filter(None, (self._replaced, self._failure))
        return tuple(alarm for alarm, until in raised if time.monotonic() < until)

    @property
    def is_behind(self) -> bool:
        return bool(self._waiting)

    def post(self, message: Snapshot | Note | Batch) -> None:
        """Queues a message. When the queue is full its oldest gives way."""
        self._waiting.append(message)

    def post_scans(self, recorder: Recorder, logic: Logic) -> None:
        """The black box may lose scans, and must push no alarm out of the queue."""
        try:
            batch = recorder.cut(logic)
        except Exception as error:  # noqa: BLE001 - an alarm: the records are no reason to stop the machine
            self._fail(error)
            return
        if len(self._waiting) < _MOST_WAITING // 2:
            self._waiting.append(batch)

    def flush(self) -> None:
        """A message that the kernel has no memory for waits. One that can never be sent is dropped."""
        for _ in range(min(len(self._waiting), _MOST_SENT_A_SCAN)):
            try:
                if len(data := pickle.dumps(self._waiting[0], pickle.HIGHEST_PROTOCOL)) > LARGEST_MESSAGE:
                    raise OSError(errno.EMSGSIZE, os.strerror(errno.EMSGSIZE))
                self._messages.send(data)
            except BlockingIOError:
                return
            except Exception as error:  # noqa: BLE001 - an alarm: the records are no reason to stop the machine
                self._fail(error)
                if isinstance(error, OSError) and error.errno in (errno.ENOBUFS, errno.ENOMEM):
                    return
            self._waiting.popleft()

    def close(self) -> None:
        """Lets the service process log what is left, and waits for it."""
        self._closing.set()
        give_up = time.monotonic() + _TIME_TO_FINISH
        while self._waiting and self._thread.is_alive() and time.monotonic() < give_up:
            self.flush()
            time.sleep(0.002)
        self._messages.shutdown(socket.SHUT_WR)
        self._thread.join(max(give_up - time.monotonic(), 0.0))
        self._child.kill()
        self._thread.join()
        for end in (self._messages, self._their_messages, self._stops, self._their_stops):
            end.close()
        os.close(self._memo)

    def _fail(self, error: Exception) -> None:
        """The first cause stands until none has come for a while, so that the log is not flooded."""
        now, cause = time.monotonic(), getattr(error, "strerror", None) or f"{error!r:.200}"
        alarm = Notice(Reason.RECORDS_NOT_WRITTEN, "scan", f"the scan cannot pass them on: {cause}")
        standing = self._failure[0] if self._failure and now < self._failure[1] else alarm
        self._failure = standing, now + _FAILURE_SHOWN

    def _receive(self, channel: socket.socket) -> list[Command]:
        commands: list[Command] = []
        while len(commands) < _MOST_COMMANDS_A_SCAN:
            try:
                size = channel.recv_into(self._buffer)
            except BlockingIOError:
                break
            commands.append(pickle.loads(self._buffer[:size]))
        return commands

    def _keep_running(self) -> None:
        pause = _SHORTEST_PAUSE
        while True:
            started = time.monotonic()
            ending = self._child.run(time.time(), "again" if self._child.process else "first")
            if self._closing.is_set():
                return
            pause = _SHORTEST_PAUSE if ending.hung or time.monotonic() - started > _HEALTHY_LIFE else pause
            alarm = Notice(Reason.SERVICE_REPLACED, detail=ending.text)
            self._replaced = alarm, time.monotonic() + _REPLACED_SHOWN
            text = f"The service process {ending.text}. The machine stays under local control"
            self.post(Note(logging.WARNING, f"{text}; it is started again."))
            if not ending.has_run:  # there is no log without it
                print(f"{text}.", file=sys.stderr)
            if self._closing.wait(pause):
                return
            pause = min(2 * pause, _LONGEST_PAUSE)
