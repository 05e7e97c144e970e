"""The twinkle, aurora and sunrise effects."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..color import Floats, Light
from .canvas import Canvas
from .noise import Noise, random_shares
from .tables import GLOWS, SHARES, STEPS, ease, glow, look_up, ramp

SUNRISE_SECONDS = 1800

_TWINKLE_SECONDS = (3, 6)
_TWINKLES = 251
_BACKGROUND_LEVEL = 0.008
# A twinkle lights up faster than it fades.
_TWINKLE_PEAK = 0.25
_TWINKLE = glow(ease(SHARES / _TWINKLE_PEAK) * ease((0.9 - SHARES) / (0.9 - _TWINKLE_PEAK)))

_CURTAIN_LEVELS = glow(ease(SHARES), least=0.18)
_LIGHTNESS_BY_DEPTH = (0.45 + 0.55 * ease(SHARES / 0.6)) * ease((1 - SHARES) / 0.36)

_SUNRISE_START_LIGHTNESS = 0.1
# The share of a sunrise by which the last LED is behind the first.
_SUNRISE_LAG = 0.15


class _Stars(NamedTuple):
    """The tables of `twinkle`. All LEDs play one list of twinkles, at their own offset and pace."""

    twinkles: Light
    first_step: NDArray[np.float64]
    steps_per_second: NDArray[np.float64]
    background: Light


def _prepare_stars(canvas: Canvas) -> _Stars:
    count = canvas.grid.size
    # Most twinkles are faint and some are full, which gives the sky depth.
    peaks = np.minimum(0.2 + 1.6 * random_shares(f"peaks {canvas.seed}", _TWINKLES) ** 3, 1)
    first_step = random_shares(f"stars {canvas.seed}", count) * (_TWINKLES * STEPS)
    # One star begins at its brightest, so that even a single LED lights up at once.
    peaks[0] = 1
    first_step[int(canvas.phase * count)] = _TWINKLE_PEAK * STEPS
    colors = canvas.colors_in_turn(_TWINKLES)
    shortest, longest = _TWINKLE_SECONDS
    seconds = shortest + (longest - shortest) * random_shares(f"pace {canvas.seed}", count)
    background = canvas.colors[:, :1] * _BACKGROUND_LEVEL
    return _Stars(colors * glow(peaks.astype(np.float32)), first_step, STEPS / seconds, background)


def twinkle(canvas: Canvas, seconds: float) -> Light:
    """Draw single LEDs that light up and fade over a faint glow."""
    stars = canvas.prepared(_prepare_stars)
    steps = (stars.steps_per_second * seconds + stars.first_step).astype(np.int64)
    number, step = np.divmod(steps, STEPS)
    light: Light = stars.twinkles.take(number % _TWINKLES, axis=1) * _TWINKLE.take(step)
    return np.maximum(light, stars.background)


class _AuroraNoise(NamedTuple):
    """The noise layers of an aurora, which drift against each other."""

    sheets: Noise
    folds: Noise
    rays: Noise
    hues: Noise
    fringes: Noise


def _prepare_aurora(canvas: Canvas) -> _AuroraNoise:
    seed, length, pace_factor = canvas.seed, canvas.length, canvas.pace_factor
    width = min(max(length / 2.5, 10), 120)
    return _AuroraNoise(
        sheets=Noise.drifting(f"sheets {seed}", length, width=width, rate=0.071),
        folds=Noise.drifting(f"folds {seed}", length, width=width * 0.61, rate=-0.053),
        rays=Noise.drifting(f"rays {seed}", length, width=max(width / 5, 5), rate=0.13),
        hues=Noise.drifting(
            f"hues {seed}", length, width=width * 1.7 / pace_factor, rate=-0.031 * pace_factor
        ),
        fringes=Noise.drifting(
            f"fringes {seed}", length, width=width / pace_factor, rate=0.023 * pace_factor
        ),
    )


def aurora(canvas: Canvas, seconds: float) -> Light:
    """Draw curtains of light that drift through each other, in slowly changing colours."""
    noise = canvas.prepared(_prepare_aurora)
    curtains = noise.sheets.at(seconds) + noise.folds.at(seconds)
    lightness = curtains * (0.5 + 0.17 * noise.rays.at(seconds, bend=curtains))
    # The sum of two noises is seldom near its extremes, so stretch it to cover the whole palette.
    hue: Floats = noise.hues.at(seconds) + noise.fringes.at(seconds)
    hue = (hue - 0.3) * 0.7
    return look_up(canvas.ramp, hue) * look_up(_CURTAIN_LEVELS, lightness)


def _depths(canvas: Canvas) -> Floats:
    """Return a column with the middle of each row, from 0 at the top to 1 at the bottom."""
    rows = canvas.grid.height
    return (np.arange(rows, dtype=np.float32)[:, np.newaxis] + 0.5) / rows


def hanging_aurora(canvas: Canvas, seconds: float) -> Light:
    """Draw an aurora that hangs from a matrix's top. Its bright lower edge has the last colours."""
    noise = canvas.prepared(_prepare_aurora)
    sheets, folds = noise.sheets.at(seconds), noise.folds.at(3 * seconds)
    rays = noise.rays.at(2 * seconds, bend=sheets + folds)
    depth = canvas.prepared(_depths) / (0.42 + 0.3 * sheets + 0.28 * folds)
    lightness = look_up(_LIGHTNESS_BY_DEPTH, depth * 0.8) * (0.62 + 0.45 * rays)
    hue = depth * 0.85 + (noise.hues.at(seconds) - 0.55) * 0.5
    light = look_up(canvas.ramp, hue) * look_up(GLOWS, lightness)
    return light.reshape(len(light), -1)


def _prepare_sunrise(canvas: Canvas) -> Light:
    """Return a table of the sunrise's light, from the first glow to full day."""
    # The palette gives only the hues, so that a dark colour in it cannot dim the sunrise.
    peaks = canvas.colors.max(axis=0)
    hues = canvas.colors[:, peaks > 0] / peaks[peaks > 0] if peaks.any() else canvas.colors
    return ramp(hues) * glow(SHARES, least=_SUNRISE_START_LIGHTNESS)


def sunrise(canvas: Canvas, seconds: float) -> Light:
    """Brighten from a faint glow through the palette to full light. The first LED leads."""
    progress = seconds / SUNRISE_SECONDS * (1 + _SUNRISE_LAG)
    return look_up(canvas.prepared(_prepare_sunrise), progress - _SUNRISE_LAG * canvas.position)
