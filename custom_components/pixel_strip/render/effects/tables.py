"""Look-up tables of colours and levels.

On a short segment, a frame's cost depends on the number of NumPy calls, so effects look their
curves up instead of computing them.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..color import Floats, Light, from_lightness, gradient

type Steps = NDArray[np.intp]
"""Indices into a table."""

STEPS = 2048
SHARES = np.linspace(0, 1, STEPS, dtype=np.float32)
"""How far along a table each of its steps lies."""


def look_up(table: Floats, shares: Floats) -> Floats:
    """Read a table at shares of its length. Shares outside 0 to 1 get its first or last entry."""
    steps: Steps = (shares * table.shape[-1]).astype(np.intp)
    return table.take(steps, axis=-1, mode="clip")


def column(loop: Light, turns: float) -> Light:
    """Return the column of a looped table at a position, where one turn is the whole table."""
    step = int(turns * loop.shape[1]) % loop.shape[1]
    return loop[:, step : step + 1]


def glow(lightness: Floats, least: float = 0) -> Floats:
    """Convert lightness to linear light, after rescaling it to run from `least` to 1."""
    return np.minimum(from_lightness(least + (1 - least) * lightness), 1)


GLOWS = glow(SHARES)


def ease(shares: Floats) -> Floats:
    """Return the smoothstep of the shares: 0 to 1 with a soft start and end, clamped outside."""
    within = np.clip(shares, 0, 1)
    return within * within * (3 - 2 * within)


def streak(front: float, tail: float) -> Floats:
    """Return an LED's level over one cycle, from the moment that a moving spot's head is on it.

    `front` and `tail` are the shares of the cycle that the LED takes to light up and to fade.
    """
    fading = np.maximum(1 - SHARES / tail, 0) ** 1.5
    return glow(np.maximum(fading, ease((SHARES - 1) / front + 1)))


def ramp(colors: Light) -> Light:
    """Return a blend from the first colour to the last."""
    return _shared_blend(colors.tobytes(), len(colors), is_loop=False)


def wheel(colors: Light) -> Light:
    """Return a closed loop through the colours, each of which falls exactly on a step."""
    return _shared_blend(colors.tobytes(), len(colors), is_loop=True)


@lru_cache(maxsize=32)
def _shared_blend(palette: bytes, channels: int, *, is_loop: bool) -> Light:
    colors = np.frombuffer(palette, np.float32).reshape(channels, -1)
    if is_loop:
        steps = STEPS - STEPS % colors.shape[1]
        table = gradient(np.hstack((colors, colors[:, :1])), steps + 1)[:, :-1].copy()
    else:
        table = gradient(colors, STEPS)
    table.flags.writeable = False
    return table
