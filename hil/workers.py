"""Worker processes that end with the command, however that ends.

The standard pools share one queue, and wait for ever on a worker that was killed while it held it.
"""

import ctypes
import multiprocessing
import os
import signal
import traceback
from collections.abc import Callable, Iterable, Iterator
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, Literal, Self, TypeVar

from controller.maps.problems import BadInput
from hil import compiled
from hil.interruption import ENDINGS

T = TypeVar("T")
R = TypeVar("R")

_PR_SET_PDEATHSIG = 1


class Workers:
    """Those that are spawned can have the `compiled_plant`, where there is one."""

    def __init__(self, most: int, method: Literal["fork", "spawn"], compiled_plant: bool = False) -> None:
        self._most, self._method, self._compiled_plant = most, method, compiled_plant
        self._processes: dict[Connection, BaseProcess] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes.values():
            process.kill()
        for pipe, process in self._processes.items():
            process.join()
            pipe.close()

    def each(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Every task with its result, as they are done."""
        busy: dict[Connection, T] = {}
        try:
            for task in tasks:
                if len(busy) == self._most:
                    yield self._finished(busy)
                pipe = next((pipe for pipe in self._processes if pipe not in busy), None) or self._start()
                pipe.send((work, task))
                busy[pipe] = task
            while busy:
                yield self._finished(busy)
        except (EOFError, ConnectionError):
            raise BadInput("a worker was killed, perhaps for want of memory; try fewer --jobs") from None

    def _finished(self, busy: dict[Connection, T]) -> tuple[T, Any]:
        pipe: Any = wait([*busy])[0]
        result, error = pipe.recv()
        if error:
            raise error
        return busy.pop(pipe), result

    def _start(self) -> Connection:
        context: Any = multiprocessing.get_context(self._method)
        ours, theirs = context.Pipe()
        if self._method == "spawn":
            resource_tracker.ensure_running()  # starting it would let the signals through again
        # A worker inherits this mask and keeps it: the signals are for the command, which ends its workers.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, ENDINGS)
        try:
            process = context.Process(target=_serve, args=(theirs, os.getpid(), self._compiled_plant))
            process.start()
            self._processes[ours] = process
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
        return ours  # type: ignore[no-any-return]


def _serve(pipe: Connection, parent: int, compiled_plant: bool) -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if compiled_plant:
        compiled.use()
    while os.getppid() == parent:
        try:
            pipe.send(_outcome(*pipe.recv()))
        except (EOFError, ConnectionError):  # the command has been killed
            return


def _outcome(work: Callable[[Any], Any], task: Any) -> tuple[Any, Exception | None]:
    try:
        return work(task), None
    except Exception as error:  # noqa: BLE001 - the command raises it
        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        return None, error
