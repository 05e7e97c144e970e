"""What another process uses, as Linux reports it."""

import ctypes
import os
from pathlib import Path
import time


def resident_megabytes(pid: int) -> float:
    """Return the memory that it holds."""
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_seconds(pid: int) -> float:
    """Return the processor time of all its threads so far."""
    # Its own clock counts nanoseconds, where /proc counts hundredths of a second.
    clock = ctypes.c_int()
    ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock))
    return time.clock_gettime(clock.value)
