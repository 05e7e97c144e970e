"""Effects that fill the whole segment with colour."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ..color import Floats, Light
from .canvas import Canvas
from .tables import SHARES, STEPS, column, ease, glow, wheel

RAINBOW_SECONDS = 12
COLOR_LOOP_SECONDS = 60
BREATH_SECONDS = 6
WIPE_SECONDS = 4

_MIN_RAINBOW_STEPS = 1024
# A breath runs from one peak to the next. Breathing out takes this share, and so is the longer
# part.
_BREATH_OUT = 0.58
_BREATH = glow(
    1 - ease(SHARES / _BREATH_OUT) + ease((SHARES - _BREATH_OUT) / (1 - _BREATH_OUT)), least=0.25
)
# The colour changes where the breath is lowest.
_COLOR_CHANGE = 0.3
_BREATH_COLOR = ease((SHARES - (_BREATH_OUT - _COLOR_CHANGE / 2)) / np.float32(_COLOR_CHANGE))
# The share of a wipe's time in which its edge moves. For the rest of the time, nothing changes.
_WIPE_MOVING = 0.8


def _at_least_two_colors(colors: Light, shade: float) -> Light:
    """Return the colours, adding a dimmer shade to a single one so that motion is visible."""
    return colors if colors.shape[1] > 1 else np.hstack((colors, colors * shade))


def varying_wheel(canvas: Canvas) -> Light:
    """Return the palette as a loop. A single colour gets a dimmer shade, so that it varies."""
    return wheel(_at_least_two_colors(canvas.colors, shade=0.15))


def _prepare_rainbow(canvas: Canvas) -> tuple[Light, int]:
    """Return a table with two turns of the wheel, and the whole number of its steps per LED."""
    colors = varying_wheel(canvas)
    stride = ceil(_MIN_RAINBOW_STEPS / canvas.length)
    steps = stride * canvas.length
    table = np.tile(colors.take(np.arange(steps) * colors.shape[1] // steps, axis=1), 2)
    table.flags.writeable = False
    return table, stride


def rainbow(canvas: Canvas, seconds: float) -> Light:
    """Spread the palette over the segment, and let it drift. Each frame is a slice of a table."""
    table, stride = canvas.prepared(_prepare_rainbow)
    steps = stride * canvas.length
    first = int((canvas.phase - seconds / RAINBOW_SECONDS) % 1 * steps)
    return table[:, first : first + steps : stride]


def color_loop(canvas: Canvas, seconds: float) -> Light:
    """Cycle the whole segment through the palette."""
    return column(canvas.prepared(varying_wheel), canvas.phase + seconds / COLOR_LOOP_SECONDS)


def breathe(canvas: Canvas, seconds: float) -> Light:
    """Brighten and dim without going dark, each breath in the next colour."""
    # The phase stays near the peak of a breath, so that the effect begins bright.
    breaths = seconds / BREATH_SECONDS + (canvas.phase - 0.5) * 0.4
    breath, step = divmod(int(breaths * STEPS), STEPS)
    light: Light = canvas.color_at(breath + _BREATH_COLOR.item(step)) * _BREATH[step]
    return light


class _Wipes(NamedTuple):
    """The tables of `wipe`, which advances each LED by one colour. Numbers are in wheel steps."""

    wheel: Light
    steps_per_color: int
    lags: Floats
    """How long after the first LED the edge reaches each."""
    period: float
    phase: float


def _prepare_wipes(canvas: Canvas) -> _Wipes:
    colors = _at_least_two_colors(canvas.colors, shade=0.02)
    # The first wipe goes from the last colour to the first.
    table = wheel(np.roll(colors, 1, axis=1))
    steps_per_color = table.shape[1] // colors.shape[1]
    edge_leds = max(canvas.length / 8, 2)
    lags = np.arange(canvas.length, dtype=np.float32) * (steps_per_color / edge_leds)
    period = (lags.item(-1) + steps_per_color) / _WIPE_MOVING
    # The effect begins with the edge past the first LED, so that the first colour shows at once.
    return _Wipes(table, steps_per_color, lags, period, steps_per_color + canvas.phase * period / 5)


def wipe(canvas: Canvas, seconds: float) -> Light:
    """Draw each colour over the one before."""
    wipes = canvas.prepared(_prepare_wipes)
    done, edge = divmod(seconds / WIPE_SECONDS * wipes.period + wipes.phase, wipes.period)
    old_color = int(done) * wipes.steps_per_color % wipes.wheel.shape[1]
    advance = np.minimum(np.maximum(edge - wipes.lags, 0), wipes.steps_per_color)
    light: Light = wipes.wheel.take(advance.astype(np.intp) + old_color, axis=1, mode="wrap")
    return light
