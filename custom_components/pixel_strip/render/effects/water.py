"""The plasma, rain and ripple effects. They treat a strip as a matrix with one row."""

from functools import cache
from math import ceil, cos, sin, tau
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..color import Floats, Light
from .canvas import Canvas
from .noise import random_shares
from .tables import STEPS, Steps, ease, glow, streak
from .washes import varying_wheel

# The number of drops is a power of two, because a bit mask costs far less than a remainder.
_DROPS = 256
_DROP_MASK = _DROPS - 1
# The faint glow of the first colour, over which drops and rings show.
_BACKGROUND_LEVEL = 0.012

_RAIN_LAYERS = 3
_RAIN_SPACING = 22
_DROP_HEAD_STEP = STEPS // 4
_DROP_LEVELS = np.roll(streak(front=0.075, tail=0.42), _DROP_HEAD_STEP)
_STEP_BITS = STEPS.bit_length() - 1

_RING_SECONDS = 3.7
_RING_LAYERS = 4
_AGES = 256
_DISTANCES = 128
# A long strip is split into tiles with one ring each. Each layer has its tile borders elsewhere.
_TILE_LEDS = 48
_TILE_RING_RADIUS = _TILE_LEDS // 4


def _background(canvas: Canvas) -> Light:
    return canvas.colors[:, :1] * _BACKGROUND_LEVEL


def _plasma_phases(canvas: Canvas) -> tuple[Floats, ...]:
    """Return each pixel's phase in each wave, in radians, scaled so that a few waves fit."""
    (x, y), (width, height) = canvas.grid.coordinates(), canvas.grid
    size = min(max(width / 12, 3), 20) if height == 1 else max(canvas.grid.size**0.5 / 7, 2)
    x, y = (x - (width - 1) / 2) / size, (y - (height - 1) / 2) / size
    return 0.9 * x, 0.8 * y, 0.7 * y - 0.45 * x, 0.31 * x, 1.1 * x, 1.1 * y


def plasma(canvas: Canvas, seconds: float) -> Light:
    """Draw waves that run through each other, coloured by their height."""
    across, across_bend, slant, slant_bend, x, y = canvas.prepared(_plasma_phases)
    moment = seconds * canvas.pace_factor + 100 * canvas.phase
    a, b, c, d, e = (moment * pace % tau for pace in (0.53, 0.37, 0.71, 0.23, 0.17))
    waves = np.sin(across + np.sin(across_bend + b) + a)
    waves += np.sin(slant + np.sin(slant_bend - d) - b)
    waves += np.sin(np.hypot(x - 2.75 * sin(d), y - 2.2 * cos(e)) - c)
    colors = canvas.prepared(varying_wheel)
    steps = (
        waves * (0.16 * canvas.pace_factor * STEPS) + moment / 23 % 1 * colors.shape[1]
    ).astype(np.intp)
    light: Light = colors.take(steps, axis=1, mode="wrap")
    return light


class _Lanes(NamedTuple):
    """The tables of `rain`. All lanes play one list of drops, at their own offset and pace."""

    drops: Light
    first_step: NDArray[np.float64]
    steps_per_second: NDArray[np.float64]
    lags: Steps


def _prepare_rain(canvas: Canvas) -> _Lanes:
    width, height = canvas.grid
    spacing = _RAIN_SPACING * max(height / 16, 1) * (1.5 if height == 1 else 1)
    lanes = np.zeros((_RAIN_LAYERS, 1) if height == 1 else (1, width))
    depths = np.arange(width) if height == 1 else np.arange(height)[:, np.newaxis]
    # Many drops are faint or missing, so that no rhythm shows.
    peaks = np.clip(2.1 * random_shares(f"drops {canvas.seed}", _DROPS) - 0.55, 0, 1)
    first_step = random_shares(f"lanes {canvas.seed}", lanes.size) * (_DROPS * STEPS)
    peaks[0], first_step[0] = 1, _DROP_HEAD_STEP
    drops_per_second = 0.25 + 0.25 * random_shares(f"fall {canvas.seed}", lanes.size)
    return _Lanes(
        canvas.colors_in_turn(_DROPS) * glow(peaks.astype(np.float32)),
        first_step.reshape(lanes.shape),
        drops_per_second.reshape(lanes.shape) * STEPS,
        (depths * (STEPS / spacing)).astype(np.intp),
    )


def rain(canvas: Canvas, seconds: float) -> Light:
    """Draw drops that fall down each column, or overtake each other along a strip."""
    lanes = canvas.prepared(_prepare_rain)
    steps = (lanes.steps_per_second * seconds + lanes.first_step).astype(np.int64) - lanes.lags
    levels = _DROP_LEVELS.take(steps & STEPS - 1)
    # Work in place, because each thread holds on to the most memory that a frame has ever taken.
    steps >>= _STEP_BITS
    steps &= _DROP_MASK
    light = lanes.drops.take(steps, axis=1)
    light *= levels
    del steps, levels
    flat = np.maximum.reduce(light, 1) if canvas.grid.height == 1 else light.reshape(len(light), -1)
    falling: Light = np.maximum(flat, canvas.prepared(_background))
    return falling


class _Ripples(NamedTuple):
    """The tables of `ripple`. Each layer is made of tiles, which show one ring at a time.

    The tiles of all layers lie in one row. A position is a pixel's x and y in one number.
    """

    levels: Floats
    """The light level, by a ring's age and a pixel's distance from its centre."""
    distances: NDArray[np.uint8]
    """The distance between two positions, by their difference."""
    positions: Steps
    """The position of each pixel of one tile."""
    centers: Steps
    colors: Light
    first_steps: Steps
    """Where each tile begins in the list of drops, in steps of a ring's age."""
    layer_length: int


@cache
def _ring_levels(thickness: float) -> Floats:
    """Return a ring's levels by age and distance: a full wave, and a fainter one behind it."""
    age = np.linspace(0, 1, _AGES, dtype=np.float32)[:, np.newaxis]
    inwards = ((age - np.linspace(0, 1.15, _DISTANCES)) / thickness + 0.1).astype(np.float32)
    first = ease(inwards / 0.2) * ease((0.5 - inwards) / 0.25)
    second = ease((inwards - 0.5) / 0.2) * ease((1 - inwards) / 0.25)
    return glow((first + 0.4 * second) * ease(age / 0.1) * ease((1 - age) / 0.55))


def _prepare_ripples(canvas: Canvas) -> _Ripples:
    (width, height), seed = canvas.grid, canvas.seed
    across, down = random_shares(f"rings {seed}", 2 * _DROPS).reshape(2, -1)
    if height == 1 and width > _TILE_LEDS:
        layer_length = ceil(width / _TILE_LEDS) * _TILE_LEDS + _TILE_LEDS // _RING_LAYERS
        width, across, radius = _TILE_LEDS, 0.25 + across / 2, _TILE_RING_RADIUS
    else:
        layer_length, radius = width * height, max(round(0.45 * max(width, height)), 5)
    count = _RING_LAYERS * layer_length // (width * height)
    first = (random_shares(f"ponds {seed}", count) * _DROPS).astype(np.intp) * _AGES
    # Offsets in steps of the golden ratio keep neighbouring tiles and layers out of step.
    first += ((canvas.phase + 0.618 * np.arange(count)) % 1 * _AGES).astype(np.intp)

    apart = np.hypot(*np.mgrid[-height:height, -width:width]) * (_DISTANCES / 1.15 / radius)
    y, x = np.indices((height, width)).reshape(2, -1)
    return _Ripples(
        levels=_ring_levels(max(6 / radius, 0.5)),
        distances=np.minimum(apart, _DISTANCES - 1).astype(np.uint8),
        positions=(y + height) * 2 * width + x + width,
        centers=(down * height).astype(np.intp) * 2 * width + (across * width).astype(np.intp),
        colors=canvas.colors_in_turn(_DROPS),
        first_steps=first[:, np.newaxis],
        layer_length=layer_length,
    )


def ripple(canvas: Canvas, seconds: float) -> Light:
    """Draw rings that spread from random points, each in the next colour."""
    ripples = canvas.prepared(_prepare_ripples)
    drop, age = np.divmod(ripples.first_steps + int(seconds / _RING_SECONDS * _AGES), _AGES)
    drop &= _DROP_MASK
    distances = ripples.distances.take(ripples.positions - ripples.centers.take(drop))
    rings = ripples.colors.take(drop, axis=1) * ripples.levels.take(age * _DISTANCES + distances)
    layers = rings.reshape(-1, _RING_LAYERS, ripples.layer_length)[..., : canvas.grid.size]
    light: Light = np.maximum.reduce(layers, 1)
    np.maximum(light, canvas.prepared(_background), out=light)
    return light
