"""Compose a stack of layers into the strip's picture."""

from collections.abc import Iterable
from math import inf

import numpy as np
from numpy.typing import NDArray

from .color import Light
from .layers import Layer
from .shape import Shape

type Stack = tuple[Layer, ...]
"""A strip's layers, from the bottom up."""

# Drawing a look has a fixed cost, which is about the cost of drawing this many LEDs.
_LOOK_OVERHEAD = 200


def compose(stack: Iterable[Layer], channels: int, led_count: int, now: float) -> Light:
    """Return the light of every LED."""
    strip = np.zeros((channels, led_count), np.float32)
    for layer in stack:
        layer.paint(strip, now)
    return strip


def lasting_shapes(stack: Stack) -> list[Shape]:
    """Return the shapes of the layers that still show once all fades and alerts have ended."""
    return [layer.shape for layer in stack if layer.level and layer.until == inf]


def leds_on_top(shapes: list[Shape], led_count: int) -> list[NDArray[np.intp]]:
    """Return each shape's LEDs that no later shape covers. Fully covered shapes are left out."""
    owners = np.full(led_count, -1)
    for number, shape in enumerate(shapes):
        owners[shape.leds] = number
    leds = np.argsort(owners, kind="stable")
    groups = np.split(leds, np.flatnonzero(np.diff(owners[leds])) + 1)
    return [group for group in groups if owners[group[0]] >= 0]


def next_frame_in(stack: Stack, now: float) -> float:
    """Return the longest that the next frame may wait: 0 in motion, infinity at rest."""
    return min([layer.next_frame_in(now) for layer in stack], default=inf)


def render_cost(stack: Stack, now: float) -> int:
    """Estimate the work of composing, as a number of LEDs drawn."""
    return sum([len(layer.looks(now)) * (layer.shape.length + _LOOK_OVERHEAD) for layer in stack])
