"""Effects of things that flow. They are made for a matrix, of which a strip is one row."""

from functools import cache
from math import ceil, cos, sin, tau
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..color import Floats, Light
from .canvas import Canvas
from .noise import random_shares
from .tables import STEPS, Steps, ease, glow, streak
from .washes import lively_wheel

# A power of two, as a bit mask costs far less than a remainder.
_DROPS = 256
_LAST_DROP = _DROPS - 1
# The faint glow of the first colour, over which drops and rings show.
_GLOW = 0.012

_RAIN_LAYERS = 3
_RAIN_SPACING = 22
_HEAD = STEPS // 4
_DROP = np.roll(streak(front=0.075, tail=0.42), _HEAD)
_STEP_BITS = STEPS.bit_length() - 1

_RING_SECONDS = 3.7
_RING_LAYERS = 4
_AGES = 256
_DISTANCES = 128
# A long strip is a row of ponds, whose banks lie elsewhere in each layer.
_POND_LEDS = 48
_POND_REACH = _POND_LEDS // 4


def _night(canvas: Canvas) -> Light:
    return canvas.colors[:, :1] * _GLOW


def _plasma_places(canvas: Canvas) -> tuple[Floats, ...]:
    """Return each pixel's place along the waves, in radians: a few fit on any matrix."""
    (x, y), (width, height) = canvas.grid.coordinates(), canvas.grid
    size = min(max(width / 12, 3), 20) if height == 1 else max(canvas.grid.size**0.5 / 7, 2)
    x, y = (x - (width - 1) / 2) / size, (y - (height - 1) / 2) / size
    return 0.9 * x, 0.8 * y, 0.7 * y - 0.45 * x, 0.31 * x, 1.1 * x, 1.1 * y


def plasma(canvas: Canvas, seconds: float) -> Light:
    """Let waves run through each other, and colour them by their height."""
    across, across_bend, slant, slant_bend, x, y = canvas.prepared(_plasma_places)
    moment = seconds * canvas.pace_factor + 100 * canvas.phase
    a, b, c, d, e = (moment * pace % tau for pace in (0.53, 0.37, 0.71, 0.23, 0.17))
    waves = np.sin(across + np.sin(across_bend + b) + a)
    waves += np.sin(slant + np.sin(slant_bend - d) - b)
    waves += np.sin(np.hypot(x - 2.75 * sin(d), y - 2.2 * cos(e)) - c)
    colors = canvas.prepared(lively_wheel)
    steps = (
        waves * (0.16 * canvas.pace_factor * STEPS) + moment / 23 % 1 * colors.shape[1]
    ).astype(np.intp)
    light: Light = colors.take(steps, axis=1, mode="wrap")
    return light


class _Lanes(NamedTuple):
    """Each lane goes through one list of drops, from its own place and at its own pace."""

    drops: Light
    first_step: NDArray[np.float64]
    steps_per_second: NDArray[np.float64]
    lags: Steps


def _lanes(canvas: Canvas) -> _Lanes:
    width, height = canvas.grid
    spacing = _RAIN_SPACING * max(height / 16, 1) * (1.5 if height == 1 else 1)
    lanes = np.zeros((_RAIN_LAYERS, 1) if height == 1 else (1, width))
    depths = np.arange(width) if height == 1 else np.arange(height)[:, np.newaxis]
    # Many drops are faint or missing, so that no rhythm shows.
    peaks = np.clip(2.1 * random_shares(f"drops {canvas.seed}", _DROPS) - 0.55, 0, 1)
    first_step = random_shares(f"lanes {canvas.seed}", lanes.size) * (_DROPS * STEPS)
    peaks[0], first_step[0] = 1, _HEAD
    drops_per_second = 0.25 + 0.25 * random_shares(f"fall {canvas.seed}", lanes.size)
    return _Lanes(
        canvas.colors_in_turn(_DROPS) * glow(peaks.astype(np.float32)),
        first_step.reshape(lanes.shape),
        drops_per_second.reshape(lanes.shape) * STEPS,
        (depths * (STEPS / spacing)).astype(np.intp),
    )


def rain(canvas: Canvas, seconds: float) -> Light:
    """Let drops fall down each column, or overtake each other along a strip."""
    lanes = canvas.prepared(_lanes)
    steps = (lanes.steps_per_second * seconds + lanes.first_step).astype(np.int64) - lanes.lags
    levels = _DROP.take(steps & STEPS - 1)
    # In place, as each thread keeps the most memory that a frame has ever taken.
    steps >>= _STEP_BITS
    steps &= _LAST_DROP
    light = lanes.drops.take(steps, axis=1)
    light *= levels
    del steps, levels
    flat = np.maximum.reduce(light, 1) if canvas.grid.height == 1 else light.reshape(len(light), -1)
    falling: Light = np.maximum(flat, canvas.prepared(_night))
    return falling


class _Ponds(NamedTuple):
    """The ponds of all layers in one row. A place is a pixel's x and y in one number."""

    levels: Floats
    """By a ring's age and a pixel's distance."""
    distances: NDArray[np.uint8]
    """By the difference between two places."""
    places: Steps
    """Of the pixels of one pond."""
    centers: Steps
    colors: Light
    first_steps: Steps
    """For each pond: how many ages into the list of drops it begins."""
    layer_length: int


@cache
def _ring_levels(thickness: float) -> Floats:
    """Return one full wave and a fainter one behind it, as they spread and die down."""
    age = np.linspace(0, 1, _AGES, dtype=np.float32)[:, np.newaxis]
    inwards = ((age - np.linspace(0, 1.15, _DISTANCES)) / thickness + 0.1).astype(np.float32)
    first = ease(inwards / 0.2) * ease((0.5 - inwards) / 0.25)
    second = ease((inwards - 0.5) / 0.2) * ease((1 - inwards) / 0.25)
    return glow((first + 0.4 * second) * ease(age / 0.1) * ease((1 - age) / 0.55))


def _ponds(canvas: Canvas) -> _Ponds:
    (width, height), seed = canvas.grid, canvas.seed
    across, down = random_shares(f"rings {seed}", 2 * _DROPS).reshape(2, -1)
    if height == 1 and width > _POND_LEDS:
        layer_length = ceil(width / _POND_LEDS) * _POND_LEDS + _POND_LEDS // _RING_LAYERS
        width, across, reach = _POND_LEDS, 0.25 + across / 2, _POND_REACH
    else:
        layer_length, reach = width * height, max(round(0.45 * max(width, height)), 5)
    count = _RING_LAYERS * layer_length // (width * height)
    first = (random_shares(f"ponds {seed}", count) * _DROPS).astype(np.intp) * _AGES
    # By the golden ratio, so that neither neighbours nor layers keep time with each other.
    first += ((canvas.phase + 0.618 * np.arange(count)) % 1 * _AGES).astype(np.intp)

    apart = np.hypot(*np.mgrid[-height:height, -width:width]) * (_DISTANCES / 1.15 / reach)
    y, x = np.indices((height, width)).reshape(2, -1)
    return _Ponds(
        levels=_ring_levels(max(6 / reach, 0.5)),
        distances=np.minimum(apart, _DISTANCES - 1).astype(np.uint8),
        places=(y + height) * 2 * width + x + width,
        centers=(down * height).astype(np.intp) * 2 * width + (across * width).astype(np.intp),
        colors=canvas.colors_in_turn(_DROPS),
        first_steps=first[:, np.newaxis],
        layer_length=layer_length,
    )


def ripple(canvas: Canvas, seconds: float) -> Light:
    """Let rings spread from where drops fall, each in the next colour."""
    ponds = canvas.prepared(_ponds)
    drop, age = np.divmod(ponds.first_steps + int(seconds / _RING_SECONDS * _AGES), _AGES)
    drop &= _LAST_DROP
    distances = ponds.distances.take(ponds.places - ponds.centers.take(drop))
    rings = ponds.colors.take(drop, axis=1) * ponds.levels.take(age * _DISTANCES + distances)
    layers = rings.reshape(-1, _RING_LAYERS, ponds.layer_length)[..., : canvas.grid.size]
    light: Light = np.maximum.reduce(layers, 1)
    np.maximum(light, canvas.prepared(_night), out=light)
    return light
