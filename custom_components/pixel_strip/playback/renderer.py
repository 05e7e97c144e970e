"""Where and when frames are rendered: on the event loop, ahead of their time, or in a thread."""

import asyncio
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..model.settings import Settings
from ..outputs import Output
from ..outputs.worker import Worker
from ..render.compose import Stack, next_frame_in, render_cost
from .pipeline import Frame, Pipeline

# The most work, counted in LEDs, that is done on the event loop. Below it, a hop to another
# thread costs more than the frame.
MAX_COST_ON_LOOP = 4000
# The meter sees only the last frame of each run.
LONGEST_RUN_SECONDS = 0.6
MAX_SECONDS_A_TURN = 0.002

_TURN: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_render_turn")


class Shot(NamedTuple):
    """A frame, the moment that it is for, and the longest that the next may wait."""

    moment: float
    frame: Frame
    next_frame_in: float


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


class Renderer:
    """Gives the frame for a moment, and how long the next may wait."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, output: Output, statistics: Statistics
    ) -> None:
        self._output = output
        self._loop = hass.loop
        self._pipeline = Pipeline(settings)
        self._frame_seconds = 0.0
        self._led_count = settings.led_count
        self._statistics = statistics
        self._turn = hass.data.setdefault(_TURN, asyncio.Lock())
        self._worker: Worker | None = None

    def close(self) -> None:
        """End the thread, until a frame needs it again."""
        if self._worker:
            self._worker.stop()
            self._worker = None

    async def render(self, stack: Stack, now: float) -> Shot:
        """Return the frame for a moment."""
        started = perf_counter()
        render = partial(self._pipeline.render, stack, now, as_values=self._output.takes_values)
        if self._fits_the_loop(stack, now):
            frame = render()
        else:
            # Each thread keeps the most memory that it has used, and a pool would take turns.
            self._worker = self._worker or Worker(f"{DOMAIN} renderer")
            frame = await self._worker.run(partial(render, in_thread=True))
        self._count(1, perf_counter() - started)
        return Shot(now, frame, next_frame_in(stack, now))

    async def render_ahead(self, stack: Stack, first: float, period: float | None) -> list[Shot]:
        """Return the next frames of a picture in motion, as far as there is time before the first.

        Without a period, or for a big picture, that is one at most.
        """
        # One strip in each turn of the event loop, so that other work gets in between. That
        # includes the thread that puts the last frame on the wire.
        async with self._turn:
            await asyncio.sleep(0)
            if period is not None and self._fits_the_loop(stack, first):
                return self._render_run(stack, first, period)
        is_in_time = self._frame_seconds < self._time_to_spare(first)
        return [await self.render(stack, first)] if is_in_time else []

    def _render_run(self, stack: Stack, first: float, period: float) -> list[Shot]:
        # The first frame may be a little late, which costs less than a run that is cut short.
        seconds = min(self._time_to_spare(first + period / 2), MAX_SECONDS_A_TURN)
        if self._frame_seconds > seconds:
            return []
        started, shots = perf_counter(), []
        # The first frame after a sleep costs several times as much as each that follows at once.
        # So the runs of all strips end at the same beat.
        most = self._output.most_ahead
        for number in range(most - round(first / period) % most):
            moment = first + number * period
            frame = self._pipeline.render(stack, moment, as_values=self._output.takes_values)
            shots.append(Shot(moment, frame, wait := next_frame_in(stack, moment)))
            is_last = wait > period or moment - first > LONGEST_RUN_SECONDS
            if is_last or (perf_counter() - started) * (number + 2) / (number + 1) > seconds:
                break
        self._count(len(shots), perf_counter() - started)
        return shots

    def _time_to_spare(self, moment: float) -> float:
        """Return half of what is left, as other strips may be waiting for their turn."""
        return (moment - self._loop.time()) / 2

    def _fits_the_loop(self, stack: Stack, now: float) -> bool:
        return self._led_count + render_cost(stack, now) <= MAX_COST_ON_LOOP

    def _count(self, frames: int, seconds: float) -> None:
        statistics, self._frame_seconds = self._statistics, seconds / frames
        statistics.frames_rendered += frames
        statistics.render_seconds += seconds
        statistics.longest_render_seconds = max(statistics.longest_render_seconds, seconds)
