"""Effects that burn."""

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


def _candles(canvas: Canvas) -> _Candles:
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
    """Burn a row of candles, which are calm until a draught catches one."""
    row = canvas.prepared(_candles)
    draft = row.draft.at(seconds)
    dips = (row.flicker.at(seconds) * draft + row.sway.at(seconds)) * draft * 0.5
    levels = np.interp(canvas.position, row.places, look_up(_CANDLE_DIPS, dips))
    return look_up(canvas.ramp, row.tint.at(seconds)) * levels.astype(np.float32)


class _Hearth(NamedTuple):
    """Layers of heat, from the broad and slow to the fine and quick."""

    light_by_heat: Light
    embers: Noise
    eddies: Noise
    flames: Noise
    licks: Noise


def _hearth(canvas: Canvas) -> _Hearth:
    seed, length = canvas.seed, canvas.length
    return _Hearth(
        light_by_heat=ramp(canvas.colors) * _FIRE_LEVELS,
        embers=Noise.drifting(f"embers {seed}", length, width=31, rate=0.17),
        eddies=Noise.drifting(f"eddies {seed}", length, width=17, rate=-0.53),
        flames=Noise.drifting(f"flames {seed}", length, width=11.3, rate=0.41),
        licks=Noise.drifting(f"licks {seed}", length, width=14.9, rate=-1.7),
    )


def fire(canvas: Canvas, seconds: float) -> Light:
    """Let flames play over a bed of embers. The palette runs from the coolest to the hottest."""
    hearth = canvas.prepared(_hearth)
    embers = hearth.embers.at(seconds)
    eddies = hearth.eddies.at(seconds, bend=embers)
    flames = hearth.flames.at(seconds, bend=eddies)
    licks = hearth.licks.at(seconds, bend=flames)
    return look_up(hearth.light_by_heat, (embers + eddies + flames) * (0.27 + 0.15 * licks))


class _Blaze(NamedTuple):
    """Tongues of flame, which the eddies that rise through them bend and tear."""

    light_by_heat: Light
    heights: Floats
    sway: Noise
    tongues: Noise
    left_licks: Noise
    right_licks: Noise


def _blaze(canvas: Canvas) -> _Blaze:
    seed, rows = canvas.seed, canvas.grid.height
    x, y = (place / max(rows / 8, 1) ** 0.55 for place in canvas.grid.coordinates())
    return _Blaze(
        light_by_heat=ramp(canvas.colors) * glow(ease(SHARES * 1.5)),
        heights=np.linspace(1 - 1 / rows, 0, rows, dtype=np.float32).repeat(canvas.length),
        sway=Noise.over(f"sway {seed}", y / 9 + x / 23, rate=0.9),
        tongues=Noise.over(f"tongues {seed}", x / 4.5 + y / 40, rate=0.23),
        left_licks=Noise.over(f"left {seed}", y / 6 - x / 7, rate=1.7),
        right_licks=Noise.over(f"right {seed}", y / 7.3 + x / 6, rate=1.3),
    )


def rising_fire(canvas: Canvas, seconds: float) -> Light:
    """Let flames rise from the bottom row of a matrix."""
    blaze = canvas.prepared(_blaze)
    tongues = blaze.tongues.at(seconds, bend=blaze.sway.at(seconds))
    licks = blaze.left_licks.at(seconds, bend=tongues) + blaze.right_licks.at(seconds, bend=tongues)
    reach = 0.3 + 0.45 * tongues + (0.2 * licks + 0.1) * licks
    return look_up(blaze.light_by_heat, (1 - blaze.heights / reach) * (0.75 + 0.16 * licks))
