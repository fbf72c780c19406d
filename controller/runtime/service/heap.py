"""This module gives freed memory back to the system.

glibc keeps what is freed in the middle of its heap. The process would stay as large as at its busiest
moment so far, such as a run of trips whose recordings wait to be written, and so would seem to leak.
"""

import ctypes
import time

_PERIOD = 5.0
# Other C libraries lack it.
_malloc_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)


def trim_heap() -> None:
    if _malloc_trim:
        _malloc_trim(ctypes.c_size_t(0))


def keep_heap_trimmed() -> None:
    while True:
        time.sleep(_PERIOD)
        trim_heap()
