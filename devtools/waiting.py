"""Waiting for another process."""

from collections.abc import Callable
import time


def until[T](condition: Callable[[], T | None], what: str, seconds: float = 30) -> T:
    """Return the first true result of `condition`. The limit only ends a wait that is hopeless."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds:g} s for {what}")
        time.sleep(0.02)
    return result
