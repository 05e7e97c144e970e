"""A dedicated thread for blocking calls, including those that may never return."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any


class Worker:
    """Runs blocking calls in order.

    An executor's threads are joined at exit, so one hung bus would keep the process from
    stopping. This thread is a daemon.
    """

    def __init__(self, name: str) -> None:
        self._loop = asyncio.get_running_loop()
        self._jobs: SimpleQueue[tuple[asyncio.Future[Any] | None, Callable[[], Any]] | None] = (
            SimpleQueue()
        )
        Thread(target=self._work, name=name, daemon=True).start()

    def run[T](self, job: Callable[[], T]) -> asyncio.Future[T]:
        """Queue a call. It runs even if its future is cancelled."""
        future: asyncio.Future[T] = self._loop.create_future()
        self._jobs.put((future, job))
        return future

    def post(self, job: Callable[[], None]) -> None:
        """Queue a call whose end need not wake the event loop. It must handle its own errors."""
        self._jobs.put((None, job))

    def stop(self) -> None:
        """End the thread once the queued calls have run."""
        self._jobs.put(None)

    def _work(self) -> None:
        for future, job in iter(self._jobs.get, None):
            if not future:
                job()
                continue
            try:
                settle, outcome = future.set_result, job()
            except Exception as error:  # noqa: BLE001
                settle, outcome = future.set_exception, error
            with suppress(RuntimeError):  # the loop has closed while the call hung
                self._loop.call_soon_threadsafe(_settle_if_wanted, future, settle, outcome)


def _settle_if_wanted(
    future: asyncio.Future[Any], settle: Callable[[Any], None], outcome: Any
) -> None:
    if not future.done():
        settle(outcome)
