"""Keep a strip's output open, and its frame loop running."""

import asyncio
from contextlib import suppress
from functools import partial

from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN, LOGGER
from ..model.settings import Settings
from ..outputs import OutputError
from ..render.compose import Stack
from .connect import create_output
from .frame_loop import FrameLoop
from .observer import PlayerObserver

FIRST_RETRY_SECONDS = 0.25
MAX_RETRY_SECONDS = 3


class Player:
    """Shows stacks of layers on a strip, and tries again for as long as its output fails."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, observer: PlayerObserver | None = None
    ) -> None:
        self.error: OutputError | None = None
        self.working = False
        self._hass = hass
        self._observer = observer
        self._output = create_output(hass, settings)
        if observer:
            self._output.on_advice = observer.on_advice
        self._frames = frames = FrameLoop(hass, settings, self._output, observer)
        self.statistics = frames.statistics
        self.show, self.show_streamed = frames.show, frames.show_streamed
        self._task: asyncio.Task[None] | None = None
        self._first_try_done = asyncio.Event()
        self._stop_lock = asyncio.Lock()

    @property
    def output_details(self) -> dict[str, object]:
        """Return the output's details for the diagnostics."""
        return self._output.details()

    @callback
    def start(self) -> None:
        """Open the output, and keep trying until `async_stop`."""
        self._first_try_done.clear()
        self._task = self._hass.async_create_background_task(self._run(), f"{DOMAIN} frames")

    async def async_wait_for_first_try(self) -> None:
        """Wait until the first frame is out, or the output has failed."""
        await self._first_try_done.wait()

    async def async_stop(self, last_stack: Stack, *, release: bool = False) -> None:
        """Leave a last picture on the strip, and close the output."""
        async with self._stop_lock:
            if not self._task:
                return
            self._task.cancel()
            await asyncio.wait([self._task])
            self._task = None
            self._first_try_done.set()
            try:
                if self.working:
                    with suppress(OutputError):
                        await self._frames.leave(last_stack)
                        if release:
                            await self._output.release()
            finally:
                self.working = False
                self._frames.close()
                await self._output.close()

    async def _run(self) -> None:
        loop, delay = self._hass.loop, FIRST_RETRY_SECONDS
        while True:
            started = loop.time()
            try:
                await self._output.open()
                await self._frames.run(partial(self._set_status, None))
            except OutputError as error:
                # Retry quickly only after a connection that lasted. Short ones may mean that two
                # clients are taking the output from each other.
                if self.working and loop.time() - started > MAX_RETRY_SECONDS:
                    delay, started = FIRST_RETRY_SECONDS, loop.time()
                self._set_status(error)
            except Exception as error:  # noqa: BLE001
                # Keep running, or the lights would accept commands and show nothing.
                if not self.error:
                    LOGGER.exception("Unexpected error in the frame loop")
                self._set_status(OutputError("unknown", repr(error)))
            await self._output.close()
            await asyncio.sleep(started + delay - loop.time())
            delay = min(2 * delay, MAX_RETRY_SECONDS)

    def _set_status(self, error: OutputError | None) -> None:
        should_notify = not (error and self.error and error.key == self.error.key)
        if error:
            self.statistics.failures += self.error is None
            self.statistics.last_error = str(error)
        self.error = error
        self.working = error is None
        self._first_try_done.set()
        if should_notify and self._observer:
            self._observer.on_status(error)
