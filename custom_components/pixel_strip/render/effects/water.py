"""Effects of things that flow. They are made for a matrix, of which a strip is one row."""

from math import ceil, cos, sin, tau
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..color import Floats, Light
from .noise import random_shares
from .stage import Stage
from .tables import GLOWS, SHARES, STEPS, ease, glow, look_up, streak
from .washes import lively_wheel

_DICE = 251
# The faint glow of the first colour, over which drops and rings show.
_GLOW = 0.012

_RAIN_LAYERS = 3
_RAIN_SPACING = 22
_DROP = streak(front=0.075, tail=0.42)

_RING_SECONDS = 3.7
_RING_LAYERS = 4
# A long strip is a row of ponds, whose banks lie elsewhere in each layer.
_POND_LEDS = 48
# From a ring's front inwards: one full wave, and a fainter one behind it.
_WAVES = ease(SHARES / 0.2) * ease((0.5 - SHARES) / 0.25) + 0.4 * ease((SHARES - 0.5) / 0.2) * ease(
    (1 - SHARES) / 0.25
)
_RING_LIFE = ease(SHARES / 0.1) * ease((1 - SHARES) / 0.55)


def _plasma_places(stage: Stage) -> tuple[Floats, Floats]:
    """Return x and y from the middle, in radians: a few waves fit on any matrix."""
    (x, y), (width, height) = stage.grid.coordinates(), stage.grid
    size = min(max(width / 12, 3), 20) if height == 1 else max(stage.grid.size**0.5 / 7, 2)
    return (x - (width - 1) / 2) / size, (y - (height - 1) / 2) / size


def plasma(stage: Stage, seconds: float) -> Light:
    """Let waves run through each other, and colour them by their height."""
    x, y = stage.prepared(_plasma_places)
    moment = seconds * stage.calm + 100 * stage.head_start
    a, b, c, d, e = (moment * pace % tau for pace in (0.53, 0.37, 0.71, 0.23, 0.17))
    waves = np.sin(x * 0.9 + np.sin(y * 0.8 + b) + a)
    waves += np.sin(y * 0.7 - x * 0.45 + np.sin(x * 0.31 - d) - b)
    waves += np.sin(np.hypot(x - 2.5 * sin(d), y - 2 * cos(e)) * 1.1 - c)
    colors = stage.prepared(lively_wheel)
    turns = waves * (0.16 * stage.calm) + moment / 23 % 1
    light: Light = colors.take((turns * colors.shape[1]).astype(np.intp), axis=1, mode="wrap")
    return light


class _Lanes(NamedTuple):
    """Each lane goes through one list of drops, from its own place and at its own pace."""

    drops: Light
    first_step: NDArray[np.float64]
    steps_per_second: NDArray[np.float64]
    lags: NDArray[np.intp]


def _lanes(stage: Stage) -> _Lanes:
    width, height = stage.grid
    count, depth = (_RAIN_LAYERS, width) if height == 1 else (width, height)
    spacing = _RAIN_SPACING * max(height / 16, 1) * (1.5 if height == 1 else 1)
    # Many drops are faint or missing, so that no rhythm shows.
    peaks = np.clip(2.1 * random_shares(f"drops {stage.seed}", _DICE) - 0.55, 0, 1)
    first_step = random_shares(f"lanes {stage.seed}", count) * (_DICE * STEPS)
    peaks[0], first_step[0] = 1, 0
    colors = stage.colors.take(np.arange(_DICE), axis=1, mode="wrap")
    drops_per_second = 0.25 + 0.25 * random_shares(f"fall {stage.seed}", count)
    lags = (np.arange(depth) * (STEPS / spacing)).astype(np.intp)[:, np.newaxis]
    return _Lanes(
        colors * glow(peaks.astype(np.float32)), first_step, drops_per_second * STEPS, lags
    )


def rain(stage: Stage, seconds: float) -> Light:
    """Let drops fall down each column, or overtake each other along a strip."""
    lanes = stage.prepared(_lanes)
    steps = (lanes.steps_per_second * seconds + lanes.first_step).astype(np.int64) - lanes.lags
    # A drop's front lies at the end of the table, and so before its head.
    drop = (steps + STEPS // 4) // STEPS
    light = lanes.drops.take(drop % _DICE, axis=1) * _DROP.take(steps % STEPS)
    light = np.maximum.reduce(light.T.swapaxes(1, 2)) if stage.grid.height == 1 else light
    falling: Light = np.maximum(light.reshape(len(light), -1), stage.colors[:, :1] * _GLOW)
    return falling


class _Ponds(NamedTuple):
    """Where the pixels of one pond lie, and where its next drops fall."""

    x: Floats
    y: Floats
    drops_x: Floats
    drops_y: Floats
    reach: float
    first_drops: NDArray[np.float64]
    """By layer and pond."""


def _ponds(stage: Stage) -> _Ponds:
    (width, height), seed = stage.grid, stage.seed
    across, down = random_shares(f"rings {seed}", 2 * _DICE).astype(np.float32).reshape(2, -1)
    if height == 1 and width > _POND_LEDS:
        count, x = ceil(width / _POND_LEDS) + 1, np.arange(_POND_LEDS, dtype=np.float32)
        y, across, reach = x[:1], (across + np.float32(0.5)) * (_POND_LEDS // 2), _POND_LEDS / 4
    else:
        count, (x, y) = 1, stage.grid.coordinates()
        across, reach = across * (width - 1), max(0.45 * max(width, height), 5)
    first = random_shares(f"ponds {seed}", _RING_LAYERS * count).reshape(-1, count) * _DICE
    # A pond's layers take turns.
    turns = first[0] % 1 + np.arange(_RING_LAYERS)[:, np.newaxis] / _RING_LAYERS
    return _Ponds(x, y, across, down * (height - 1), reach, first // 1 + turns)


def ripple(stage: Stage, seconds: float) -> Light:
    """Let rings spread from where drops fall, each in the next colour."""
    ponds, size = stage.prepared(_ponds), stage.grid.size
    thickness = max(0.5 * ponds.reach, 6)
    light = np.repeat(stage.colors[:, :1] * _GLOW, size, axis=1)
    for layer, first_drops in enumerate(ponds.first_drops):
        drop, age = np.divmod((first_drops + seconds / _RING_SECONDS)[:, np.newaxis], 1)
        drop, age = drop.astype(np.int64), age.astype(np.float32)
        dice = drop % _DICE
        distance = np.hypot(ponds.x - ponds.drops_x[dice], ponds.y - ponds.drops_y[dice])
        wave = look_up(_WAVES, (age * ponds.reach - distance) / thickness + 0.1)
        level = look_up(GLOWS, wave * look_up(_RING_LIFE, age))
        rings = (stage.colors[:, (drop + layer) % stage.color_count] * level).reshape(
            len(light), -1
        )
        shift = layer * _POND_LEDS // _RING_LAYERS if len(first_drops) > 1 else 0
        np.maximum(light, rings[:, shift : shift + size], out=light)
    return light
