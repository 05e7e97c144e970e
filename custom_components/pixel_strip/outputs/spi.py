"""A strip on this machine's SPI port."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial
import os
import time
from types import ModuleType
from typing import Any, override

from . import spi_host
from .base import Output, OutputError, Sender, Signal
from .worker import Worker

# How much longer than its time on the wire a call may take before the bus counts as hung.
TIMEOUT_SECONDS = 3
CLOSE_SECONDS = 0.5


class SpiOutput(Output):
    """Writes through the `spidev` package, on a thread of its own."""

    def __init__(
        self, path: str, signal: Signal, load_spidev: Callable[[], Awaitable[ModuleType]]
    ) -> None:
        super().__init__()
        self.busy_seconds = signal.frame_seconds
        self._path = path
        self._signal = signal
        self._load_spidev = load_spidev
        self._timeout = TIMEOUT_SECONDS + 2 * signal.frame_seconds
        self._worker: Worker | None = None
        self._closed: asyncio.Future[None] | None = None
        self._bus: Any = None
        self._is_written = True
        self._failure: Exception | None = None

    async def probe(self) -> None:
        """Check the device without setting its clock, which all of its users share."""
        try:
            await self._attach()
        finally:
            await self.close()

    @override
    async def open(self) -> None:
        await self._attach()
        await self._run(self._configure_bus)

    @override
    async def send(self, frame: bytes) -> None:
        self._post(frame)

    @override
    def prepare(self, frames: Sequence[bytes]) -> list[Sender]:
        return [partial(self._post_if_room, frame) for frame in frames]

    @override
    async def wait_for_room(self) -> None:
        # Most frames are written long before the next is due, and then need no wake-up here.
        if not self._is_written:
            await self._run(self._raise_failure)

    flush = wait_for_room

    @override
    async def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            self._closed = worker.run(self._close_bus)
            worker.stop()
            await asyncio.wait([self._closed], timeout=CLOSE_SECONDS)

    def _post(self, frame: bytes) -> None:
        assert self._worker
        self._is_written = False
        self._worker.post(partial(self._write, frame))

    def _post_if_room(self, frame: bytes) -> bool:
        if has_room := self._is_written:
            self._post(frame)
        return has_room

    async def _attach(self) -> None:
        if self._closed and not self._closed.done():
            raise self._hung_error()
        spidev = await self._load_spidev()
        self._bus = spidev.SpiDev()
        self._is_written, self._failure = True, None
        self._worker = Worker(f"pixel_strip {self._path}")
        await self._run(self._open_bus)

    async def _run(self, job: Callable[[], None]) -> None:
        assert self._worker
        done = self._worker.run(job)
        # A timer is cheaper than `asyncio.timeout`, which matters at 240 frames a second.
        watchdog = done.get_loop().call_later(self._timeout, self._on_timeout, done)
        try:
            await done
        except FileNotFoundError as error:
            raise OutputError("no_spi_device", f"{self._path!r} does not exist") from error
        except PermissionError as error:
            raise OutputError("no_permission", f"no permission for {self._path!r}") from error
        except (OSError, SystemError) as error:  # spidev raises the latter for a short write
            raise OutputError("spi_failed", f"{self._path!r} failed: {error}") from error
        finally:
            watchdog.cancel()

    def _on_timeout(self, done: asyncio.Future[None]) -> None:
        if not done.done():
            done.set_exception(self._hung_error())

    def _hung_error(self) -> OutputError:
        return OutputError("spi_failed", f"{self._path!r} does not answer")

    def _open_bus(self) -> None:
        device = spi_host.resolve(self._path)
        self._bus.open_path(device.path)
        if not self._signal.may_pause:
            spi_host.require_unbroken_frames(device, self._signal)

    def _configure_bus(self) -> None:
        self._bus.mode = 0
        self._bus.max_speed_hz = self._signal.clock_hz

    def _write(self, frame: bytes) -> None:
        try:
            (self._bus.writebytes2 if self._signal.may_pause else self._write_unbroken)(frame)
        except Exception as error:  # noqa: BLE001 - it is raised on the event loop
            self._failure = error
        else:
            self._is_written = True

    def _raise_failure(self) -> None:
        if self._failure:
            raise self._failure

    def _write_unbroken(self, frame: bytes) -> None:
        # `writebytes2` silently splits a frame at the buffer size that it read once per process.
        if os.write(self._bus.fileno(), frame) != len(frame):
            raise OSError("short write")
        if self._signal.gap_us:
            time.sleep(self._signal.gap_us / 1e6)

    def _close_bus(self) -> None:
        with suppress(OSError):
            self._bus.close()
