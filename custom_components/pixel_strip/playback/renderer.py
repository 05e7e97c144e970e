"""Where and when frames are rendered: on the event loop, ahead of their time, or in a thread."""

from dataclasses import dataclass
from functools import partial
from time import perf_counter

from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..model.settings import Settings
from ..render.compose import Stack, effort, patience
from .pipeline import Pipeline
from .reel import Shot

# The most work, counted in LEDs, that is done on the event loop. Below it, a hop to another
# thread costs more than the frame.
MOST_EFFORT_ON_LOOP = 4000
# Between two frames the processor's caches go cold, and the first frame after that costs several
# times as much as each that follows at once. So all strips render ahead at the same beat.
MOST_AHEAD = 16
# The meter sees only the last frame of each run.
LONGEST_RUN_SECONDS = 0.3
MOST_SECONDS_AHEAD = 0.0035


@dataclass
class _Budget:
    """What all strips together have spent on rendering, in one turn of the event loop."""

    spent: float = 0


_BUDGET: HassKey[_Budget] = HassKey(f"{DOMAIN}_render_budget")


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

    def __init__(self, hass: HomeAssistant, settings: Settings, statistics: Statistics) -> None:
        self.as_values = False
        """Whether the output takes a one-wire chip's plain values."""
        self._hass = hass
        self._pipeline = Pipeline(settings)
        self._frame_seconds = 0.0
        self._led_count = settings.led_count
        self._statistics = statistics
        self._budget = hass.data.setdefault(_BUDGET, _Budget())

    async def render(self, stack: Stack, now: float) -> Shot:
        """Return the frame for now."""
        started = perf_counter()
        render = partial(self._pipeline.render, stack, now, as_values=self.as_values)
        if self._fits_the_loop(stack, now):
            frame = render()
            self._spend(perf_counter() - started)
        else:
            frame = await self._hass.async_add_executor_job(partial(render, in_thread=True))
        self._count(1, perf_counter() - started)
        return Shot(now, frame, patience(stack, now))

    def render_ahead(self, stack: Stack, first: float, period: float) -> list[Shot]:
        """Return the next few frames of a picture in motion, as far as there is time."""
        if self._is_short_of_time() or not self._fits_the_loop(stack, first):
            return []
        budget, started, shots = self._budget, perf_counter(), []
        for number in range(MOST_AHEAD - round(first / period) % MOST_AHEAD):
            moment = first + number * period
            frame = self._pipeline.render(stack, moment, as_values=self.as_values)
            shots.append(Shot(moment, frame, wait := patience(stack, moment)))
            is_last = wait > period or moment - first > LONGEST_RUN_SECONDS
            with_another = (perf_counter() - started) * (number + 2) / (number + 1)
            if is_last or budget.spent + with_another > MOST_SECONDS_AHEAD:
                break
        self._spend(seconds := perf_counter() - started)
        self._count(len(shots), seconds)
        return shots

    def _is_short_of_time(self) -> bool:
        return self._budget.spent + self._frame_seconds > MOST_SECONDS_AHEAD

    def _spend(self, seconds: float) -> None:
        if not self._budget.spent:
            self._hass.loop.call_soon(setattr, self._budget, "spent", 0)
        self._budget.spent += seconds

    def _fits_the_loop(self, stack: Stack, now: float) -> bool:
        return self._led_count + effort(stack, now) <= MOST_EFFORT_ON_LOOP

    def _count(self, frames: int, seconds: float) -> None:
        statistics, self._frame_seconds = self._statistics, seconds / frames
        statistics.frames_rendered += frames
        statistics.render_seconds += seconds
        statistics.longest_render_seconds = max(statistics.longest_render_seconds, seconds)
