"""The frame loop: keeps an output open and showing a stack of layers."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from math import inf
from time import perf_counter
from typing import Protocol

from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN, LOGGER
from ..model.settings import Settings
from ..outputs import OutputError
from ..render.compose import Stack
from .beat import async_get_beat
from .connect import create_output
from .pacing import Pacer
from .pipeline import Frame
from .reel import Reel, Shot
from .renderer import Renderer, Statistics
from .supply import Supply

FIRST_RETRY_SECONDS = 0.25
LAST_RETRY_SECONDS = 3


class Audience(Protocol):
    """Who hears from a player."""

    @property
    def is_watched(self) -> bool:
        """Return whether every frame of a motion is wanted, and not just a few a second."""

    def on_frame(self, frame: Frame, *, moving: bool) -> None:
        """Take the picture that the strip now has."""

    def on_status(self, error: OutputError | None) -> None:
        """Learn that the output has failed, has failed in another way, or works."""

    def on_advice(self, settings: Sequence[str]) -> None:
        """Learn which of the device's own settings would spoil the picture."""

    def on_power(self, dark_at: float) -> None:
        """Learn that all light since that moment has waited for the supply. Show it anew."""


class Player:
    """Renders when something changes or moves. The newest picture wins, and nothing queues."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, audience: Audience | None = None
    ) -> None:
        self.statistics = Statistics()
        self._renderer = Renderer(hass, settings, self.statistics)
        self.error: OutputError | None = None
        self.working = False
        self._hass = hass
        self._loop = hass.loop
        self._audience = audience
        self._output = create_output(hass, settings)
        self._output.on_lost = self._on_lost
        if audience:
            self._output.on_advice = audience.on_advice
        self._chip_resend_seconds = settings.chip.resend_seconds
        self._max_fps = settings.options.max_fps
        self._pacer = Pacer(self._max_fps)
        self._reel = Reel(async_get_beat(hass), self._send_at_once, self._wake)
        options = settings.options
        self._supply = Supply(hass, options, self._on_power) if options.supply else None
        self._dark_at = self._loop.time()
        self._awaits_power = False
        self._stack: Stack = ()
        self._commanded = self._streamed = False
        self._lost: OutputError | None = None
        self._sleeper: asyncio.Future[None] | None = None
        self._task: asyncio.Task[None] | None = None
        self._tried = asyncio.Event()
        self._stopping = asyncio.Lock()

    @property
    def output_details(self) -> dict[str, object]:
        """Return what the output has to say for the diagnostics."""
        return self._output.details()

    @callback
    def show(self, stack: Stack) -> None:
        """Show another stack from the next frame on."""
        self._stack = stack
        self._commanded = True
        self._wake()

    @callback
    def show_streamed(self, stack: Stack) -> None:
        """Show a live input's next picture, at the sender's pace rather than ours."""
        self._stack = stack
        self._streamed = True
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
                        await self._output.wait_for_room()
                        shot = await self._renderer.render(last, self._loop.time())
                        await self._send(shot.frame, await_room=False)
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
        output = self._output
        self._renderer.as_values = output.takes_values
        pacer = self._pacer = Pacer(min(self._max_fps, output.max_fps))
        self._commanded = True
        render_at = resend_at = -inf
        frame: Frame | None = None
        while True:
            await output.wait_for_room()
            now, stack, is_flowing = self._loop.time(), self._stack, False
            if frame is None or self._commanded or self._streamed or now >= render_at:
                previous, commanded, streamed = frame, self._commanded, self._streamed
                self._commanded = self._streamed = False
                if commanded or streamed:
                    self._reel.shots.clear()
                _, frame, wait = await self._frame(stack, now, previous, commanded=commanded)
                changed = previous is None or frame.data != previous.data
                if streamed:
                    render_at = pacer.streamed(now, wait)
                else:
                    render_at = pacer.next_frame(now, wait, commanded=commanded, changed=changed)
                is_flowing = wait <= pacer.period and pacer.is_on_time and not commanded
                if commanded or changed:
                    resend_at = now
            if now >= resend_at:
                await self._send(frame, await_room=not (is_flowing or pacer.is_streaming(now)))
                resend_at = self._loop.time() + self._resend_seconds()
            if not self.working:
                await output.flush()
            if self._audience:
                self._audience.on_frame(frame, moving=render_at != inf or pacer.is_streaming(now))
            if not self.working:
                self._set_status(None)
            if has_played := is_flowing and self._load_reel(stack, frame, now):
                frame = await self._play_reel(frame)
                if self._reel.sent:
                    resend_at = self._loop.time() + self._resend_seconds()
            await self._sleep(min(render_at, resend_at), has_slept=has_played)

    async def _frame(
        self, stack: Stack, now: float, previous: Frame | None, *, commanded: bool
    ) -> Shot:
        shot = self._reel.take(now, self._pacer.period) or await self._renderer.render(stack, now)
        if self._supply and not self._has_power(shot, previous, commanded=commanded):
            return await self._renderer.render((), now)
        return shot

    def _load_reel(self, stack: Stack, shown: Frame, now: float) -> bool:
        """Return whether the next few frames can be left to the reel."""
        if self._commanded or self._streamed or self._lost or self._pacer.is_streaming(now):
            return False
        # The supply must hear of the first light, which the reel would not tell it.
        if self._supply and not shown.milliamps:
            return False
        shots, pacer = self._reel.shots, self._pacer
        if not shots:
            shots += self._renderer.render_ahead(stack, pacer.earliest, pacer.period)
        return bool(shots)

    async def _play_reel(self, shown: Frame) -> Frame:
        """Wait for the reel's end or for a command, and return the frame that the strip has."""
        reel, pacer = self._reel, self._pacer
        self._sleeper = self._loop.create_future()
        audience = self._audience
        tell = partial(audience.on_frame, moving=True) if audience and audience.is_watched else None
        reel.play(shown, pacer.period, tell)
        try:
            await self._sleeper
        finally:
            reel.stop()
        if not reel.last:
            return shown
        pacer.played(reel.last.moment, changed=reel.sent > 0)
        return reel.last.frame

    def _resend_seconds(self) -> float:
        return min(self._output.resend_seconds, self._chip_resend_seconds)

    def _send_at_once(self, data: bytes) -> bool:
        is_sent = self._output.send_at_once(data)
        self.statistics.frames_sent += is_sent
        return is_sent

    def _has_power(self, shot: Shot, previous: Frame | None, *, commanded: bool) -> bool:
        """Keep the supply informed, and return whether the frame may go out."""
        assert self._supply
        was_lit = previous and previous.milliamps
        if not shot.frame.milliamps:
            if shot.patience == inf:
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

    async def _send(self, frame: Frame, *, await_room: bool) -> None:
        started = perf_counter()
        await self._output.send(frame.data)
        if await_room:  # so that a failure is known before anyone is told of the frame
            await self._output.wait_for_room()
        self.statistics.frames_sent += 1
        self.statistics.send_seconds += perf_counter() - started

    async def _sleep(self, until: float, *, has_slept: bool) -> None:
        """Sleep until then or until a command, but never into the pacer's rest.

        Even a loop that is behind must sleep once for each frame, or it would starve all else.
        """
        while not self._lost and not (has_slept and self._loop.time() >= self._due(until)):
            self._sleeper, has_slept = self._loop.create_future(), True
            timer = self._loop.call_at(self._due(until), self._wake)
            try:
                await self._sleeper
            finally:
                timer.cancel()
        if self._lost:
            raise self._lost

    def _due(self, until: float) -> float:
        if self._streamed:
            return self._pacer.earliest_streamed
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
