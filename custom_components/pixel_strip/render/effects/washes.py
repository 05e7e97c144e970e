"""Effects that fill the whole segment with colour."""

from math import ceil

import numpy as np

from ..color import Floats, Light
from .stage import Stage
from .tables import SHARES, STEPS, ease, glow, wheel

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
_BREATH_COLOR = ease((SHARES - _BREATH_OUT) / 0.3 + 0.5)
# The share of a wipe's time in which its edge moves. For the rest, the colour stands.
_WIPE_MOVING = 0.8
_WIPED_LEVEL = np.float32(0.02)


def _two_rainbows(stage: Stage) -> tuple[Light, int]:
    """Return the wheel twice over, with a whole number of steps to an LED, and that number."""
    stride = ceil(_LEAST_RAINBOW_STEPS / stage.length)
    steps = stride * stage.length
    turn = stage.wheel.take(np.arange(steps) * stage.wheel.shape[1] // steps, axis=1)
    table = np.tile(turn, 2)
    table.flags.writeable = False
    return table, stride


def rainbow(stage: Stage, seconds: float) -> Light:
    """Spread the palette over the segment, and let it drift. A frame is a mere slice."""
    table, stride = stage.prepared(_two_rainbows)
    steps = stride * stage.length
    first = int((stage.head_start - seconds / RAINBOW_SECONDS) % 1 * steps)
    return table[:, first : first + steps : stride]


def color_loop(stage: Stage, seconds: float) -> Light:
    """Take the whole segment through the palette."""
    return stage.color_at((stage.head_start + seconds / COLOR_LOOP_SECONDS) * stage.color_count)


def breathe(stage: Stage, seconds: float) -> Light:
    """Swell and sink without going dark, each breath in the next colour."""
    # The head start stays near the top of a breath, so that the effect begins bright.
    breaths = seconds / BREATH_SECONDS + (stage.head_start - 0.5) * 0.4
    breath, step = divmod(int(breaths * STEPS), STEPS)
    light: Light = stage.color_at(breath + _BREATH_COLOR.item(step)) * _BREATH[step]
    return light


def _wipe_plan(stage: Stage) -> tuple[Light, int, Floats, float]:
    """Return the wheel, its steps to a colour, each LED's lag in steps, and a wipe's travel."""
    colors = stage.colors
    if stage.color_count == 1:
        colors = np.hstack((colors, colors * _WIPED_LEVEL))
    table = wheel(np.roll(colors, 1, axis=1))
    stride = table.shape[1] // colors.shape[1]
    edge_leds = max(stage.length / 8, 2)
    lag = np.arange(stage.length, dtype=np.float32) * (stride / edge_leds)
    return table, stride, lag, (lag.item(-1) + stride) / _WIPE_MOVING


def wipe(stage: Stage, seconds: float) -> Light:
    """Draw each colour over the one before. A lone colour takes turns with its own faint glow."""
    table, stride, lag, travel = stage.prepared(_wipe_plan)
    # It begins with the edge on the segment, so that the first colour shows at once.
    lead = (stride + stage.head_start * max(lag.item(-1) / 3, stride / 8)) / travel
    wipes, progress = divmod(seconds / WIPE_SECONDS + lead, 1)
    old = int(wipes) * stride % table.shape[1]
    covered = np.minimum(np.maximum(progress * travel - lag, 0), stride)
    return table.take(covered.astype(np.intp) + old, axis=1, mode="wrap")
