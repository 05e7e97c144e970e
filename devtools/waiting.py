"""Polls for a condition that another process brings about."""

from collections.abc import Callable
import time


def until[T](condition: Callable[[], T | None], what: str, seconds: float = 30) -> T:
    """Return the first true result of `condition`, or raise `TimeoutError` after `seconds`."""
    start = time.monotonic()
    while not (result := condition()):
        if (waited := time.monotonic() - start) > seconds:
            raise TimeoutError(f"Waited {seconds:g} s for {what}")
        # Poll less often as the wait goes on, to leave the processor to the other process.
        time.sleep(min(0.01 + waited / 20, 0.1))
    return result
