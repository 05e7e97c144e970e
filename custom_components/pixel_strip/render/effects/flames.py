"""Effects that burn."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..color import Light
from .noise import Noise
from .stage import Stage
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


def _candles(stage: Stage) -> _Candles:
    seed, calm = stage.seed, stage.calm
    count = max(round(stage.length / _CANDLE_LEDS), 1)
    return _Candles(
        places=(np.arange(count) + 0.5) / count,
        draft=Noise.scattered(f"draft {seed}", count, rate=0.19),
        flicker=Noise.scattered(f"flicker {seed}", count, rate=3.7),
        sway=Noise.scattered(f"sway {seed}", count, rate=0.83),
        tint=Noise.drifting(f"tint {seed}", stage.length, width=70 / calm, rate=0.05 * calm),
    )


def candle(stage: Stage, seconds: float) -> Light:
    """Burn a row of candles, which are calm until a draught catches one."""
    row = stage.prepared(_candles)
    draft = row.draft.at(seconds)
    dips = (row.flicker.at(seconds) * draft + row.sway.at(seconds)) * draft * 0.5
    levels = np.interp(stage.position, row.places, look_up(_CANDLE_DIPS, dips))
    return look_up(stage.ramp, row.tint.at(seconds)) * levels.astype(np.float32)


class _Hearth(NamedTuple):
    """Layers of heat, from the broad and slow to the fine and quick."""

    light_by_heat: Light
    embers: Noise
    eddies: Noise
    flames: Noise
    licks: Noise


def _hearth(stage: Stage) -> _Hearth:
    seed, length = stage.seed, stage.length
    return _Hearth(
        light_by_heat=ramp(stage.colors) * _FIRE_LEVELS,
        embers=Noise.drifting(f"embers {seed}", length, width=31, rate=0.17),
        eddies=Noise.drifting(f"eddies {seed}", length, width=17, rate=-0.53),
        flames=Noise.drifting(f"flames {seed}", length, width=11.3, rate=0.41),
        licks=Noise.drifting(f"licks {seed}", length, width=14.9, rate=-1.7),
    )


def fire(stage: Stage, seconds: float) -> Light:
    """Let flames play over a bed of embers. The palette runs from the coolest to the hottest."""
    hearth = stage.prepared(_hearth)
    embers = hearth.embers.at(seconds)
    eddies = hearth.eddies.at(seconds, bend=embers)
    flames = hearth.flames.at(seconds, bend=eddies)
    licks = hearth.licks.at(seconds, bend=flames)
    return look_up(hearth.light_by_heat, (embers + eddies + flames) * (0.27 + 0.15 * licks))
