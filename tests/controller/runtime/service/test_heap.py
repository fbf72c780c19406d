"""The service process gives freed memory back, and collects its garbage once it has started."""

import asyncio
import gc
import platform
import subprocess
import sys
from unittest import mock

import pytest

from controller.maps.loader import load_map
from controller.runtime.service.service_process import _take_commands

# Each piece is of the size of a batch of scans. The last one stays, and pins the top of the heap.
_AFTER_A_BUSY_MOMENT = """
from controller.runtime.service.heap import trim_heap

def pages():
    return int(open("/proc/self/statm").read().split()[1])

before = pages()
pieces = [b"x" * (6000 + n % 2) for n in range(5000)]
busy = pages()
del pieces[:-1]
freed = pages()
trim_heap()
print(*((each - before) / (busy - before) for each in (freed, pages())))
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is asked to trim")
def test_memory_that_was_freed_in_the_middle_of_the_heap_is_given_back():
    untrimmed, trimmed = map(
        float, subprocess.check_output([sys.executable, "-c", _AFTER_A_BUSY_MOMENT]).split()
    )
    assert trimmed < 0.1 < 0.9 < untrimmed


async def test_garbage_is_collected_without_an_opc_ua_server_too(tmp_path):
    options, asked = mock.Mock(io_map=load_map("sheeter"), state_dir=tmp_path, opcua=None), asyncio.Queue()

    async def next_snapshot():
        asked.put_nowait(gc.isenabled())
        await asyncio.Event().wait()

    gc.disable()
    service = asyncio.create_task(_take_commands(options, mock.Mock(next_snapshot=next_snapshot), None))
    try:
        assert await asked.get()
    finally:
        gc.enable()
        service.cancel()
        await asyncio.wait([service])
