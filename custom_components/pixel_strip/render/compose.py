"""Compose a stack of layers into the strip's picture."""

from collections.abc import Callable, Iterable
from functools import lru_cache
import logging
from math import inf, isfinite

import numpy as np
from numpy.typing import NDArray

from .color import Light
from .layers import Layer
from .see_through import SeeThroughCaps, see_through_ends
from .shape import Shape

type Stack = tuple[Layer, ...]
"""A strip's layers, from the bottom up."""

# Drawing a look has a fixed cost, which is about the cost of drawing this many LEDs.
_LOOK_OVERHEAD = 200
# A layer that has failed may work again later, for example once its fade has ended.
_RETRY_SECONDS = 0.25

_LOGGER = logging.getLogger(__name__)


def compose(
    stack: Stack,
    channels: int,
    led_count: int,
    now: float,
    iterate: Callable[[Iterable[Layer]], Iterable[Layer]] = iter,
) -> Light:
    """Return the light of every LED. A layer that fails is left out, and the others still show.

    With `iterate`, a thread can pause between the layers.
    """
    strip, caps = np.zeros((channels, led_count), np.float32), SeeThroughCaps(stack, now)
    for layer in iterate(stack):
        try:
            layer.paint(strip, now)
            if caps:
                caps.apply(layer, strip)
        except Exception as error:  # noqa: BLE001
            _log_once(layer.shape.start, layer.shape.stop, type(error).__name__)
    # A single NaN would spread to the whole strip through the current limit and the meter.
    if not isfinite(np.add.reduce(strip, axis=None)):
        strip[~np.isfinite(strip)] = 0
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
    return min([_next_frame_in(layer, now) for layer in stack], default=inf)


def render_cost(stack: Stack, now: float) -> int:
    """Estimate the work of composing, as a number of LEDs drawn."""
    once = sum([len(layer.looks(now)) * (layer.shape.length + _LOOK_OVERHEAD) for layer in stack])
    return once * (1 + len(set(see_through_ends(stack, now).values())))


def _next_frame_in(layer: Layer, now: float) -> float:
    try:
        return layer.next_frame_in(now)
    except Exception as error:  # noqa: BLE001
        _log_once(layer.shape.start, layer.shape.stop, type(error).__name__)
        return _RETRY_SECONDS


@lru_cache(maxsize=512)
def _log_once(start: int, stop: int, _error_type: str) -> None:
    """Log the exception that is being handled. The cache keeps it from repeating for each frame."""
    _LOGGER.exception("The light on LEDs %d to %d cannot be drawn", start + 1, stop)  # noqa: LOG004
