"""Keeps a fade from being brighter on its way than at its brighter end.

A look and its level multiply. So if one rises while the other falls, their product peaks between.
"""

from collections.abc import Callable

import numpy as np

from .color import Floats, from_lightness, to_lightness
from .fades import Share, Visibility
from .looks import Look

# Less than this share too bright is rounding, and is left alone.
_TOLERANCE = 1e-3
_TINY = 1e-30

type Moment = tuple[Visibility, list[Share]]
"""A layer's visibility and its looks' weights at one time."""


def capped(now: Moment, ends: list[Moment], draw: Callable[[Look], Floats]) -> Visibility:
    """Return the visibility of `now`, lowered for each pixel that is brighter than at both ends."""
    drawn: dict[int, Floats] = {}

    def peak(shares: list[Share]) -> Floats:
        for _, look in shares:
            if id(look) not in drawn:
                drawn[id(look)] = to_lightness(np.maximum.reduce(draw(look)))
        return from_lightness(np.asarray(sum(weight * drawn[id(x)] for weight, x in shares)))

    def brightness(visibility: Visibility, shares: list[Share]) -> Floats:
        level = from_lightness(np.asarray(visibility.lightness / (visibility.opacity + _TINY)))
        return np.asarray(visibility.opacity * to_lightness(level * peak(shares)))

    visibility, shares = now
    opacity = visibility.opacity
    ceiling = np.maximum(*(brightness(*end) for end in ends))
    if (brightness(*now) <= ceiling * (1 + _TOLERANCE)).all():
        return visibility
    allowed = from_lightness(np.minimum(ceiling / (opacity + _TINY), 1))
    # A pixel whose looks are all black gives no light at any level, so it keeps its own.
    level = np.minimum((allowed + _TINY) / (peak(shares) + _TINY), 1)
    lightness = np.minimum(visibility.lightness, opacity * to_lightness(level), dtype=np.float32)
    return Visibility(opacity, lightness.item() if lightness.size == 1 else lightness)
