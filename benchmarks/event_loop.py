"""Measures how long frames keep the event loop from other work."""

import asyncio
from math import inf
from tempfile import TemporaryDirectory
from time import perf_counter, thread_time

from homeassistant.core import HomeAssistant
import numpy as np

from custom_components.pixel_strip.model.content import Text
from custom_components.pixel_strip.model.light_state import LightState
from custom_components.pixel_strip.playback.player import Player
from custom_components.pixel_strip.render.effects import EFFECTS
from custom_components.pixel_strip.render.images import Fit, read_animation
from custom_components.pixel_strip.render.shape import Grid, Shape, Wiring
from custom_components.pixel_strip.render.text import icon_grid

from .scenes import LONG_TEXT, animated_icon, running, showing, side_by_side, strip

SECONDS_PER_EFFECT = 0.25
TIMER_SECONDS = 0.001

MATRIX = Shape(0, 4096, wiring=Wiring(64))
LAYOUTS = {
    "an idle strip": (1, []),
    "100 LEDs, 18 segments": (100, side_by_side(100, 18)),
    "1,900 LEDs, 1 segment": (1900, side_by_side(1900, 1)),
    "1,000 LEDs, 8 segments": (1000, side_by_side(1000, 8)),
    "a matrix of 64 by 64": (MATRIX.length, [MATRIX]),
    "20,000 LEDs, 1 segment": (20_000, side_by_side(20_000, 1)),
    "20,000 LEDs, 256 segments": (20_000, side_by_side(20_000, 256)),
    "20,000 LEDs, 256 over each other": (20_000, [Shape(0, 20_000)] * 256),
}


def _texts(grid: Grid) -> list[LightState]:
    """Return as many scrolling texts with an animated icon as there are effects."""
    icon = read_animation(animated_icon(), icon_grid(grid), Fit.CONTAIN)
    texts = (Text(f"{LONG_TEXT}{n}", None, (0, 0, 0), 1, icon) for n in range(len(EFFECTS)))
    return [LightState().painted(text) for text in texts]


async def _measure(
    hass: HomeAssistant, led_count: int, shapes: list[Shape], states: list[LightState]
) -> str:
    """Fade through the states, and measure how much that delays a repeating timer."""
    settings = strip(led_count)
    player = Player(hass, settings)
    player.start()
    blocked, delays = [], []
    stack = running(settings, shapes, None)
    for state in states:
        now = hass.loop.time()
        targets = showing(settings, shapes, state)
        stack = tuple(
            layer.settled(inf).changed_to(target.look, now, SECONDS_PER_EFFECT / 2)
            for layer, target in zip(stack, targets, strict=True)
        )
        player.show(stack)
        rendered = player.statistics.frames_rendered
        end = perf_counter() + SECONDS_PER_EFFECT
        while (before := perf_counter()) < end or (
            shapes and player.statistics.frames_rendered < rendered + 2
        ):
            busy = thread_time()
            await asyncio.sleep(TIMER_SECONDS)
            blocked.append(thread_time() - busy)
            delays.append(perf_counter() - before - TIMER_SECONDS)
    await player.async_stop(())
    percentile_99, at_most = 1000 * np.percentile(delays, (99, 100))
    return (
        f"held at most {1000 * max(blocked):.1f} ms; a timer is late by "
        f"{percentile_99:.1f} ms (99th percentile), {at_most:.1f} ms at most"
    )


async def _measure_all() -> None:
    with TemporaryDirectory() as folder:
        hass = HomeAssistant(folder)
        effects = [LightState(is_on=True, effect=effect) for effect in EFFECTS]
        for name, layout in LAYOUTS.items():
            print(f"  {name:34}{await _measure(hass, *layout, effects)}")
        result = await _measure(hass, MATRIX.length, [MATRIX], _texts(MATRIX.grid))
        print(f"  {'64 by 64, text with an icon':34}{result}")


def event_loop() -> None:
    """Print the figures for small strips, which render on the loop, and for large ones."""
    print("\nThe event loop, while fading through every effect")
    asyncio.run(_measure_all())
