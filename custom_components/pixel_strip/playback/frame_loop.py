"""The frame loop: decides when an open output gets which frame."""

import asyncio
from collections.abc import Callable
from functools import partial
from math import inf
from time import perf_counter
from typing import NoReturn

from homeassistant.core import HomeAssistant, callback

from ..model.settings import Settings
from ..outputs import Output, OutputError
from ..render.compose import Stack
from .beat import async_get_beat
from .observer import PlayerObserver
from .pacing import Pacer
from .pipeline import Frame
from .reel import Reel
from .renderer import Renderer, Shot, Statistics


class FrameLoop:
    """Renders when something changes or moves. The newest picture wins, and nothing queues."""

    def __init__(
        self,
        hass: HomeAssistant,
        settings: Settings,
        output: Output,
        observer: PlayerObserver | None,
    ) -> None:
        self.statistics = Statistics()
        self._loop = hass.loop
        self._output = output
        self._observer = observer
        self._renderer = Renderer(hass, settings, output, self.statistics)
        self._chip_resend_seconds = settings.chip.resend_seconds
        self._max_fps = settings.options.max_fps
        self._pacer = Pacer(self._max_fps)
        self._reel = Reel(async_get_beat(hass), output, self._on_sent, self._wake)
        self._stack: Stack = ()
        self._commanded = self._streamed = False
        self._resend_at = -inf
        self._lost: OutputError | None = None
        self._sleeper: asyncio.Future[None] | None = None
        output.on_lost = self._on_lost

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

    async def run(self, on_first_frame: Callable[[], None]) -> NoReturn:
        """Feed an output that has just been opened, until it fails."""
        output = self._output
        pacer = self._pacer = Pacer(min(self._max_fps, output.max_fps))
        self._commanded, self._lost = True, None
        render_at = -inf
        frame: Frame | None = None
        while True:
            await output.wait_for_room()
            now, is_first, is_flowing = self._loop.time(), frame is None, False
            if frame is None or self._has_news() or now >= render_at:
                previous, commanded, streamed = frame, self._commanded, self._streamed
                _, frame, wait = await self._next_shot(now)
                changed = previous is None or frame.data != previous.data
                if streamed:
                    render_at = pacer.streamed(now, wait)
                else:
                    render_at = pacer.next_frame(now, wait, commanded=commanded, changed=changed)
                is_flowing = wait <= pacer.period and not commanded
                if commanded or changed:
                    self._resend_at = now
            if now >= self._resend_at:
                await self._send(frame, await_room=not (is_flowing or pacer.is_streaming(now)))
            if is_first:
                await output.flush()
            if self._observer:
                self._observer.on_frame(frame, moving=render_at != inf or pacer.is_streaming(now))
            if is_first:
                on_first_frame()
            if has_played := is_flowing and await self._load_reel(now):
                frame = await self._play_reel(frame)
            await self._sleep(min(render_at, self._resend_at), has_slept=has_played)

    async def leave(self, last: Stack) -> None:
        """Put a last picture on the strip, once `run` has been cancelled."""
        await self._output.wait_for_room()
        shot = await self._renderer.render(last, self._loop.time())
        await self._send(shot.frame, await_room=False)
        await self._output.flush()

    def close(self) -> None:
        """Free what only frames need."""
        self._reel.shots.clear()
        self._renderer.close()

    def _has_news(self) -> bool:
        return self._commanded or self._streamed

    async def _next_shot(self, now: float) -> Shot:
        if self._has_news():
            self._reel.shots.clear()
        self._commanded = self._streamed = False
        shot = self._reel.take(now, max(self._pacer.period, self._output.busy_seconds))
        return shot or await self._renderer.render(self._stack, now)

    async def _load_reel(self, now: float) -> bool:
        """Render ahead while the wire is busy. Return whether the reel can take over."""
        shots, pacer = self._reel.shots, self._pacer
        if self._has_news() or pacer.is_streaming(now):
            return False
        if (busy := self._output.busy_seconds) > pacer.period:
            # Such a wire keeps to no beat, so only the moment of the very next frame is known.
            shots += await self._renderer.render_ahead(self._stack, now + busy, period=None)
        elif not shots:
            shots += await self._renderer.render_ahead(self._stack, pacer.earliest, pacer.period)
        return len(shots) > 1 and not (self._has_news() or self._lost)

    async def _play_reel(self, shown: Frame) -> Frame:
        """Wait for the reel's end or for a command, and return the frame that the strip has."""
        reel, pacer = self._reel, self._pacer
        self._sleeper = self._loop.create_future()
        observer = self._observer
        tell = partial(observer.on_frame, moving=True) if observer and observer.is_watched else None
        reel.play(shown, pacer.period, self._resend_at, tell)
        try:
            await self._sleeper
        finally:
            reel.stop()
        if not reel.last:
            return shown
        pacer.played(reel.last.moment, changed=reel.last.frame.data != shown.data)
        return reel.last.frame

    async def _send(self, frame: Frame, *, await_room: bool) -> None:
        started = perf_counter()
        await self._output.send(frame.data)
        if await_room:  # so that a failure is known before anyone is told of the frame
            await self._output.wait_for_room()
        self._on_sent()
        self.statistics.send_seconds += perf_counter() - started

    def _on_sent(self) -> float:
        self.statistics.frames_sent += 1
        seconds = min(self._output.resend_seconds, self._chip_resend_seconds)
        self._resend_at = self._loop.time() + seconds
        return self._resend_at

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
