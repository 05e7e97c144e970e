"""The frame loop: keeps an output open and showing a stack of layers."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import inf
from time import perf_counter
from typing import Protocol

from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN, LOGGER
from ..model.settings import Settings
from ..outputs import OutputError
from ..render.compose import Stack, effort, patience
from .connect import create_output
from .pacing import Pacer
from .pipeline import Frame, Pipeline
from .supply import Supply

FIRST_RETRY_SECONDS = 0.25
LAST_RETRY_SECONDS = 3
# The most work, counted in LEDs, that is done on the event loop. Below it, a hop to another
# thread costs more than the frame.
MOST_EFFORT_ON_LOOP = 4000


class Audience(Protocol):
    """Who hears from a player."""

    def on_frame(self, frame: Frame, *, moving: bool) -> None:
        """Take the picture that the strip now has."""

    def on_status(self, error: OutputError | None) -> None:
        """Learn that the output has failed, has failed in another way, or works."""

    def on_advice(self, settings: Sequence[str]) -> None:
        """Learn which of the device's own settings would spoil the picture."""

    def on_power(self, dark_at: float) -> None:
        """Learn that all light since that moment has waited for the supply. Show it anew."""


@dataclass
class Statistics:
    """Figures for the diagnostics."""

    frames_rendered: int = 0
    frames_sent: int = 0
    render_seconds: float = 0
    longest_render_seconds: float = 0
    send_seconds: float = 0
    failures: int = 0
    last_error: str | None = None


class Player:
    """Renders when something changes or moves. The newest picture wins, and nothing queues."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, audience: Audience | None = None
    ) -> None:
        self._pipeline = Pipeline(settings)
        self.statistics = Statistics()
        self.error: OutputError | None = None
        self.working = False
        self._hass = hass
        self._loop = hass.loop
        self._audience = audience
        self._led_count = settings.led_count
        self._output = create_output(hass, settings)
        self._output.on_lost = self._on_lost
        if audience:
            self._output.on_advice = audience.on_advice
        self._resend_seconds = min(self._output.resend_seconds, settings.chip.resend_seconds)
        self._pacer = Pacer(min(settings.options.max_fps, self._output.max_fps))
        options = settings.options
        self._supply = Supply(hass, options, self._on_power) if options.supply else None
        self._dark_at = self._loop.time()
        self._awaits_power = False
        self._stack: Stack = ()
        self._commanded = False
        self._lost: OutputError | None = None
        self._sleeper: asyncio.Future[None] | None = None
        self._task: asyncio.Task[None] | None = None
        self._tried = asyncio.Event()
        self._stopping = asyncio.Lock()

    @callback
    def show(self, stack: Stack) -> None:
        """Show another stack from the next frame on."""
        self._stack = stack
        self._commanded = True
        self._wake()

    @callback
    def start(self) -> None:
        """Open the output, and keep trying until `async_stop`."""
        self._tried.clear()
        if self._supply:
            self._supply.start()
        self._task = self._hass.async_create_background_task(self._run(), f"{DOMAIN} frames")

    async def async_first_try(self) -> None:
        """Wait until the first frame is out, or the output has failed."""
        await self._tried.wait()

    async def async_stop(self, last: Stack, *, give_back: bool = False) -> None:
        """Leave a last picture on the strip, and close the output."""
        async with self._stopping:
            if not self._task:
                return
            self._task.cancel()
            if self._supply:
                self._supply.stop()
            await asyncio.wait([self._task])
            self._task = None
            self._tried.set()
            try:
                if self.working:
                    with suppress(OutputError):
                        await self._send(await self._render(last, self._loop.time()))
                        await self._output.flush()
                        if give_back:
                            await self._output.give_back()
            finally:
                self.working = False
                await self._output.close()

    async def _run(self) -> None:
        delay = FIRST_RETRY_SECONDS
        while True:
            started = self._loop.time()
            self._lost = None
            try:
                await self._output.open()
                await self._stream()
            except OutputError as error:
                # Only a connection that lasted earns a quick retry: two owners may be fighting.
                if self.working and self._loop.time() - started > LAST_RETRY_SECONDS:
                    delay, started = FIRST_RETRY_SECONDS, self._loop.time()
                self._set_status(error)
            except Exception as error:  # noqa: BLE001
                # A loop that died would leave lights that take commands and show nothing.
                if not self.error:
                    LOGGER.exception("Unexpected error in the frame loop")
                self._set_status(OutputError("unknown", repr(error)))
            await self._output.close()
            await asyncio.sleep(started + delay - self._loop.time())
            delay = min(2 * delay, LAST_RETRY_SECONDS)

    async def _stream(self) -> None:
        self._commanded = True
        render_at = resend_at = -inf
        frame: Frame | None = None
        while True:
            now = self._loop.time()
            if frame is None or self._commanded or now >= render_at:
                stack, commanded, self._commanded = self._stack, self._commanded, False
                previous, frame = frame, await self._render(stack, now)
                wait = patience(stack, now)
                if not self._has_power(frame, previous, commanded=commanded, moving=wait != inf):
                    frame, wait = await self._render((), now), inf
                changed = previous is None or frame.data != previous.data
                render_at = self._pacer.next_frame(now, wait, commanded=commanded, changed=changed)
                if commanded or changed:
                    resend_at = now
            if now >= resend_at:
                await self._send(frame)
                resend_at = self._loop.time() + self._resend_seconds
            if not self.working:
                await self._output.flush()
            if self._audience:
                self._audience.on_frame(frame, moving=render_at != inf)
            if not self.working:
                self._set_status(None)
            await self._sleep(min(render_at, resend_at))

    def _has_power(
        self, frame: Frame, previous: Frame | None, *, commanded: bool, moving: bool
    ) -> bool:
        """Keep the supply informed, and return whether the frame may go out."""
        if not self._supply:
            return True
        was_lit = previous and previous.milliamps
        if not frame.milliamps:
            if not moving:
                self._dark_at, self._awaits_power = self._loop.time(), False
                self._supply.rest()
        elif commanded or not was_lit:
            self._awaits_power = not self._supply.want() and not was_lit
            return not self._awaits_power
        return True

    def _on_power(self) -> None:
        if self._awaits_power and self._audience:
            self._audience.on_power(self._dark_at)
        else:
            self.show(self._stack)

    async def _render(self, stack: Stack, now: float) -> Frame:
        started = perf_counter()
        if self._led_count + effort(stack, now) <= MOST_EFFORT_ON_LOOP:
            frame = self._pipeline.render(stack, now)
        else:
            render = partial(self._pipeline.render, stack, now, in_thread=True)
            frame = await self._hass.async_add_executor_job(render)
        seconds = perf_counter() - started
        statistics = self.statistics
        statistics.frames_rendered += 1
        statistics.render_seconds += seconds
        statistics.longest_render_seconds = max(statistics.longest_render_seconds, seconds)
        return frame

    async def _send(self, frame: Frame) -> None:
        started = perf_counter()
        await self._output.send(frame.data)
        self.statistics.frames_sent += 1
        self.statistics.send_seconds += perf_counter() - started

    async def _sleep(self, until: float) -> None:
        """Sleep until then or until a command, but never into the pacer's rest."""
        while not self._lost:
            self._sleeper = self._loop.create_future()
            timer = self._loop.call_at(self._due(until), self._wake)
            try:
                await self._sleeper
            finally:
                timer.cancel()
            if self._loop.time() >= self._due(until):
                break
        if self._lost:
            raise self._lost

    def _due(self, until: float) -> float:
        earliest = self._pacer.earliest
        return earliest if self._commanded else max(earliest, until)

    def _wake(self) -> None:
        if self._sleeper and not self._sleeper.done():
            self._sleeper.set_result(None)

    def _on_lost(self, error: OutputError) -> None:
        self._lost = error
        self._wake()

    def _set_status(self, error: OutputError | None) -> None:
        is_news = not (error and self.error and error.key == self.error.key)
        if error:
            self.statistics.failures += self.error is None
            self.statistics.last_error = str(error)
        self.error = error
        self.working = error is None
        self._tried.set()
        if is_news and self._audience:
            self._audience.on_status(error)
