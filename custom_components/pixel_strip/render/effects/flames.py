"""The candle and fire effects."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..color import Floats, Light
from .canvas import Canvas
from .noise import Noise
from .tables import SHARES, ease, glow, look_up, ramp

_CANDLE_LEDS = 14
_CANDLE_DIPS = glow((1 - SHARES) ** 1.3, least=0.45)
_FIRE_LEVELS = glow(ease(SHARES * 1.05 + 0.1), least=0.12)


class _Candles(NamedTuple):
    """A row of candles. Each flickers by itself, and lights the LEDs around it."""

    places: NDArray[np.float64]
    draft: Noise
    flicker: Noise
    sway: Noise
    tint: Noise


def _prepare_candles(canvas: Canvas) -> _Candles:
    seed, pace_factor = canvas.seed, canvas.pace_factor
    count = max(round(canvas.length / _CANDLE_LEDS), 1)
    return _Candles(
        places=(np.arange(count) + 0.5) / count,
        draft=Noise.scattered(f"draft {seed}", count, rate=0.19),
        flicker=Noise.scattered(f"flicker {seed}", count, rate=3.7),
        sway=Noise.scattered(f"sway {seed}", count, rate=0.83),
        tint=Noise.drifting(
            f"tint {seed}", canvas.length, width=70 / pace_factor, rate=0.05 * pace_factor
        ),
    )


def candle(canvas: Canvas, seconds: float) -> Light:
    """Draw a row of candles, which are calm until a draught catches one."""
    candles = canvas.prepared(_prepare_candles)
    draft = candles.draft.at(seconds)
    dips = (candles.flicker.at(seconds) * draft + candles.sway.at(seconds)) * draft * 0.5
    levels = np.interp(canvas.position, candles.places, look_up(_CANDLE_DIPS, dips))
    return look_up(canvas.ramp, candles.tint.at(seconds)) * levels.astype(np.float32)


class _FireNoise(NamedTuple):
    """The noise layers of a fire on a strip, from the broad and slow to the fine and quick."""

    light_by_heat: Light
    embers: Noise
    eddies: Noise
    flames: Noise
    licks: Noise


def _prepare_fire(canvas: Canvas) -> _FireNoise:
    seed, length = canvas.seed, canvas.length
    return _FireNoise(
        light_by_heat=ramp(canvas.colors) * _FIRE_LEVELS,
        embers=Noise.drifting(f"embers {seed}", length, width=31, rate=0.17),
        eddies=Noise.drifting(f"eddies {seed}", length, width=17, rate=-0.53),
        flames=Noise.drifting(f"flames {seed}", length, width=11.3, rate=0.41),
        licks=Noise.drifting(f"licks {seed}", length, width=14.9, rate=-1.7),
    )


def fire(canvas: Canvas, seconds: float) -> Light:
    """Draw flames over a bed of embers. The palette runs from the coolest to the hottest."""
    noise = canvas.prepared(_prepare_fire)
    embers = noise.embers.at(seconds)
    eddies = noise.eddies.at(seconds, bend=embers)
    flames = noise.flames.at(seconds, bend=eddies)
    licks = noise.licks.at(seconds, bend=flames)
    return look_up(noise.light_by_heat, (embers + eddies + flames) * (0.27 + 0.15 * licks))


class _RisingFireNoise(NamedTuple):
    """The noise layers of a fire on a matrix: tongues of flame, and the eddies that bend them."""

    light_by_heat: Light
    heights: Floats
    sway: Noise
    tongues: Noise
    left_licks: Noise
    right_licks: Noise


def _prepare_rising_fire(canvas: Canvas) -> _RisingFireNoise:
    seed, rows = canvas.seed, canvas.grid.height
    x, y = (place / max(rows / 8, 1) ** 0.55 for place in canvas.grid.coordinates())
    return _RisingFireNoise(
        light_by_heat=ramp(canvas.colors) * glow(ease(SHARES * 1.5)),
        heights=np.linspace(1 - 1 / rows, 0, rows, dtype=np.float32).repeat(canvas.length),
        sway=Noise.over(f"sway {seed}", y / 9 + x / 23, rate=0.9),
        tongues=Noise.over(f"tongues {seed}", x / 4.5 + y / 40, rate=0.23),
        left_licks=Noise.over(f"left {seed}", y / 6 - x / 7, rate=1.7),
        right_licks=Noise.over(f"right {seed}", y / 7.3 + x / 6, rate=1.3),
    )


def rising_fire(canvas: Canvas, seconds: float) -> Light:
    """Draw flames that rise from the bottom row of a matrix."""
    noise = canvas.prepared(_prepare_rising_fire)
    tongues = noise.tongues.at(seconds, bend=noise.sway.at(seconds))
    licks = noise.left_licks.at(seconds, bend=tongues) + noise.right_licks.at(seconds, bend=tongues)
    flame_height = 0.3 + 0.45 * tongues + (0.2 * licks + 0.1) * licks
    return look_up(noise.light_by_heat, (1 - noise.heights / flame_height) * (0.75 + 0.16 * licks))
