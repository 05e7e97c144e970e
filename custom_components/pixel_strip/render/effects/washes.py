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

_LEAST_RAINBOW_STEPS = 1024
# From the top of one breath to the next. Breathing out takes longer than breathing in.
_BREATH_OUT = 0.58
_BREATH = glow(
    1 - ease(SHARES / _BREATH_OUT) + ease((SHARES - _BREATH_OUT) / (1 - _BREATH_OUT)), least=0.25
)
# The colour changes where the breath is lowest.
_COLOR_CHANGE = 0.3
_BREATH_COLOR = ease((SHARES - (_BREATH_OUT - _COLOR_CHANGE / 2)) / np.float32(_COLOR_CHANGE))
# The share of a wipe's time in which its edge moves. For the rest, the colour stands.
_WIPE_MOVING = 0.8


def _two_or_more(colors: Light, shade: float) -> Light:
    """Pair a lone colour with a dimmer shade of itself, or nothing would be seen to move."""
    return colors if colors.shape[1] > 1 else np.hstack((colors, colors * shade))


def lively_wheel(canvas: Canvas) -> Light:
    """Return the palette as a loop, which also for one colour is not the same all round."""
    return wheel(_two_or_more(canvas.colors, shade=0.15))


def _two_rainbows(canvas: Canvas) -> tuple[Light, int]:
    """Return the wheel twice over, with a whole number of steps to an LED, and that number."""
    colors = lively_wheel(canvas)
    stride = ceil(_LEAST_RAINBOW_STEPS / canvas.length)
    steps = stride * canvas.length
    table = np.tile(colors.take(np.arange(steps) * colors.shape[1] // steps, axis=1), 2)
    table.flags.writeable = False
    return table, stride


def rainbow(canvas: Canvas, seconds: float) -> Light:
    """Spread the palette over the segment, and let it drift. A frame is a mere slice."""
    table, stride = canvas.prepared(_two_rainbows)
    steps = stride * canvas.length
    first = int((canvas.phase - seconds / RAINBOW_SECONDS) % 1 * steps)
    return table[:, first : first + steps : stride]


def color_loop(canvas: Canvas, seconds: float) -> Light:
    """Take the whole segment through the palette."""
    return column(canvas.prepared(lively_wheel), canvas.phase + seconds / COLOR_LOOP_SECONDS)


def breathe(canvas: Canvas, seconds: float) -> Light:
    """Swell and sink without going dark, each breath in the next colour."""
    # The head start stays near the top of a breath, so that the effect begins bright.
    breaths = seconds / BREATH_SECONDS + (canvas.phase - 0.5) * 0.4
    breath, step = divmod(int(breaths * STEPS), STEPS)
    light: Light = canvas.color_at(breath + _BREATH_COLOR.item(step)) * _BREATH[step]
    return light


class _Wipes(NamedTuple):
    """A wipe turns each LED on by one colour of a wheel. All numbers are steps of that wheel."""

    wheel: Light
    one_color: int
    lags: Floats
    """How long after the first LED the edge reaches each."""
    period: float
    phase: float


def _wipes(canvas: Canvas) -> _Wipes:
    colors = _two_or_more(canvas.colors, shade=0.02)
    # The first wipe goes from the last colour to the first.
    table = wheel(np.roll(colors, 1, axis=1))
    one_color = table.shape[1] // colors.shape[1]
    edge_leds = max(canvas.length / 8, 2)
    lags = np.arange(canvas.length, dtype=np.float32) * (one_color / edge_leds)
    period = (lags.item(-1) + one_color) / _WIPE_MOVING
    # It begins with the edge past the first LED, so that the first colour shows at once.
    return _Wipes(table, one_color, lags, period, one_color + canvas.phase * period / 5)


def wipe(canvas: Canvas, seconds: float) -> Light:
    """Draw each colour over the one before."""
    wipes = canvas.prepared(_wipes)
    done, edge = divmod(seconds / WIPE_SECONDS * wipes.period + wipes.phase, wipes.period)
    old_color = int(done) * wipes.one_color % wipes.wheel.shape[1]
    onward = np.minimum(np.maximum(edge - wipes.lags, 0), wipes.one_color)
    light: Light = wipes.wheel.take(onward.astype(np.intp) + old_color, axis=1, mode="wrap")
    return light
