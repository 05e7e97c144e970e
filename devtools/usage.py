"""Reads another process's memory and processor use from Linux."""

import ctypes
import os
from pathlib import Path
import time


def resident_megabytes(pid: int) -> float:
    """Return a process's resident memory."""
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_seconds(pid: int) -> float:
    """Return the processor time that all of a process's threads have used so far."""
    # The process's CPU clock counts nanoseconds, where /proc counts only hundredths of a second.
    clock = ctypes.c_int()
    ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock))
    return time.clock_gettime(clock.value)
