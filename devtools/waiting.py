"""Waiting for another process."""

from collections.abc import Callable
import time


def until[T](condition: Callable[[], T | None], what: str, seconds: float = 30) -> T:
    """Return the first true result of `condition`. The limit only ends a wait that is hopeless."""
    start = time.monotonic()
    while not (result := condition()):
        if (waited := time.monotonic() - start) > seconds:
            raise TimeoutError(f"Waited {seconds:g} s for {what}")
        # Asking often during a long wait would take the processor from what is waited for.
        time.sleep(min(0.01 + waited / 20, 0.1))
    return result
