"""Effects that burn."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ..color import Floats, Light
from .noise import Noise
from .stage import Stage
from .tables import SHARES, Steps, ease, glow, look_up

_CANDLE_LEDS = 14
_CANDLE_LEVELS = glow((1 - SHARES) ** 1.5, least=0.45)
_FIRE_LEVELS = glow(ease(SHARES * 0.9 + 0.15), least=0.12)


class _Candles(NamedTuple):
    """A row of candles, each with its own noise."""

    draft: Noise
    flicker: Noise
    sway: Noise
    tint: Noise
    nearest: Steps
    """For each LED, the candle at or before it."""
    onward: Floats
    """For each LED, how much of its light comes from the next candle."""


def _candles(stage: Stage) -> _Candles:
    gaps = round(stage.length / _CANDLE_LEDS)
    places = np.linspace(0, gaps, stage.length, dtype=np.float32)
    count = gaps + 2
    return _Candles(
        draft=Noise.scattered(f"draft {stage.seed}", count, rate=0.19),
        flicker=Noise.scattered(f"flicker {stage.seed}", count, rate=3.7),
        sway=Noise.scattered(f"sway {stage.seed}", count, rate=0.83),
        # Slower with more colours, or they would flash by.
        tint=Noise.scattered(f"tint {stage.seed}", count, rate=0.31 / stage.color_count),
        nearest=places.astype(np.intp),
        onward=ease(places % 1),
    )


def candle(stage: Stage, seconds: float) -> Light:
    """Burn a row of candles, which are calm until a draught catches one."""
    row = stage.prepared(_candles)
    draft = row.draft.at(seconds)
    dip = (row.flicker.at(seconds) * draft + row.sway.at(seconds)) * draft
    flames = look_up(stage.ramp, row.tint.at(seconds)) * look_up(_CANDLE_LEVELS, dip * 0.5)
    before = flames.take(row.nearest, axis=1)
    return before + (flames.take(row.nearest + 1, axis=1) - before) * row.onward


def _hearth(stage: Stage) -> tuple[Light, Noise, Noise, Noise, Noise]:
    """Return the light at each heat, and noise for the embers, two sets of flames, and licks."""
    seed, length = stage.seed, stage.length
    return (
        stage.ramp * _FIRE_LEVELS,
        Noise.drifting(f"embers {seed}", length, width=37, rate=-0.07),
        Noise.drifting(f"flames {seed}", length, width=13, rate=0.61),
        Noise.drifting(f"eddies {seed}", length, width=9.7, rate=-0.43),
        Noise.drifting(f"licks {seed}", length, width=5.3, rate=1.9),
    )


def fire(stage: Stage, seconds: float) -> Light:
    """Let flames play over a bed of embers. The palette runs from the coolest to the hottest."""
    table, embers, flames, eddies, licks = stage.prepared(_hearth)
    fuel = embers.at(seconds) + flames.at(seconds) + eddies.at(seconds)
    return look_up(table, fuel * (0.28 + 0.16 * licks.at(seconds)))
