"""The scan's end of its link to the service process. Nothing here that the scan calls can block."""

import logging
import pickle
import socket
import subprocess
import sys
import threading
import time
from collections import deque

from controller.hmi.link import Snapshot
from controller.logic.image import Requests
from controller.records.tape import Stretch
from controller.runtime.protocol import LARGEST_MESSAGE, Command, Note, ServiceOptions, merged

_MOST_WAITING = 1000
_MOST_COMMANDS_A_SCAN = 16
_MOST_SENT_A_SCAN = 4
_SHORTEST_PAUSE, _LONGEST_PAUSE, _HEALTHY_LIFE = 0.2, 10.0, 30.0
_TIME_TO_FINISH = 10.0
_NOTHING = Requests()


class ServiceLink:
    """Keeps a service process running. The sockets outlive each one, so what waits in them is not lost."""

    def __init__(self, options: ServiceOptions) -> None:
        self._options = pickle.dumps(options)
        self._longest_command_age = options.io_map.settings.jog_lease
        self._messages, self._their_messages = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._stops, self._their_stops = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._messages.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, LARGEST_MESSAGE)
        self._messages.setblocking(False)
        self._stops.setblocking(False)
        self._buffer = bytearray(LARGEST_MESSAGE)
        self._waiting: deque[Snapshot | Note | Stretch] = deque(maxlen=_MOST_WAITING)
        self._closing = threading.Event()
        self._process: subprocess.Popen[bytes] | None = None
        self._keeper = threading.Thread(target=self._keep_running, name="service keeper", daemon=True)
        self._keeper.start()

    def requests(self) -> tuple[Requests, tuple[int, ...]]:
        """What the HMI has asked since the last call, and the numbers of those commands."""
        commands = self._receive(self._stops) + self._receive(self._messages)
        if not commands:
            return _NOTHING, ()
        # A command that waited through a stall is no longer what anybody wants. A stop always is.
        oldest = time.monotonic() - self._longest_command_age
        commands = [command for command in commands if command.requests.stop or command.sent_at >= oldest]
        return merged([command.requests for command in commands]), tuple(
            command.number for command in commands
        )

    @property
    def is_behind(self) -> bool:
        return bool(self._waiting)

    def post(self, message: Snapshot | Note | Stretch) -> None:
        """Queues a message. When the queue is full its oldest gives way."""
        self._waiting.append(message)

    def post_if_room(self, stretch: Stretch) -> None:
        """The black box may lose scans, and must push no alarm out of the queue."""
        if len(self._waiting) < _MOST_WAITING // 2:
            self._waiting.append(stretch)

    def flush(self) -> None:
        for _ in range(min(len(self._waiting), _MOST_SENT_A_SCAN)):
            try:
                self._messages.send(pickle.dumps(self._waiting[0], pickle.HIGHEST_PROTOCOL))
            except BlockingIOError:
                return
            self._waiting.popleft()

    def close(self) -> None:
        """Lets the service process log what is left, and waits for it."""
        self._closing.set()
        give_up = time.monotonic() + _TIME_TO_FINISH
        while self._waiting and self._keeper.is_alive() and time.monotonic() < give_up:
            self.flush()
            time.sleep(0.002)
        self._messages.shutdown(socket.SHUT_WR)
        self._keeper.join(max(give_up - time.monotonic(), 0.0))
        if self._process:
            self._process.kill()
        self._keeper.join()
        for end in (self._messages, self._their_messages, self._stops, self._their_stops):
            end.close()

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
            outcome = self._run_service()
            if self._closing.is_set():
                return
            pause = _SHORTEST_PAUSE if time.monotonic() - started > _HEALTHY_LIFE else pause
            text = (
                f"The service process {outcome}. The machine stays under local control; it is started again."
            )
            self.post(Note(logging.WARNING, text))
            if self._closing.wait(pause):
                return
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _run_service(self) -> str:
        ends = (self._their_messages.fileno(), self._their_stops.fileno())
        # -P keeps a folder named "controller" in the working directory from being imported.
        command = [sys.executable, "-P", "-m", "controller.runtime.service", *map(str, (*ends, time.time()))]
        command.append("again" if self._process else "first")
        try:
            # In a session of its own, Ctrl-C does not end it before it has logged the shutdown.
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, pass_fds=ends, start_new_session=True
            )
        except OSError as error:
            print(f"The service process could not be started: {error}", file=sys.stderr)
            return f"could not be started ({error})"
        self._process.communicate(self._options)
        return f"ended with status {self._process.returncode}"
