"""The host's clock, finely read."""

import ctypes
import sys
import time

_WINDOWS_EPOCH_TICKS = 116_444_736_000_000_000


def now_s() -> float:
    if sys.platform == "win32":  # There `time.time` moves in steps of 16 ms, before Python 3.13.
        ticks = ctypes.c_int64()
        ctypes.windll.kernel32.GetSystemTimePreciseAsFileTime(ctypes.byref(ticks))
        return (ticks.value - _WINDOWS_EPOCH_TICKS) * 1e-7
    return time.time()


def steady_s() -> float:
    """A clock that is never set."""
    return time.perf_counter()


def steady_to_host_s() -> float:
    """What to add to `steady_s`. The largest of three, as being interrupted makes a reading too small."""
    return max(now_s() - steady_s() for _ in range(3))
