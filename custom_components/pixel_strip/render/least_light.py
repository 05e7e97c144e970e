"""Keeps a dimmed text or picture from being rounded to black.

`steps` is how many of the chip's least steps a channel's full light gives at the layer's level.
"""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from .color import Light


class StaysLit(ABC):
    """A look that knows which of its pixels have to show at any brightness."""

    @abstractmethod
    def draw_lit(self, now: float, steps: Light) -> Light:
        """Return the light of `draw`, with those pixels raised to at least one step."""


def raised(
    light: Light, weakest: Light, steps: Light, where: NDArray[np.bool_] | bool = True
) -> Light:
    """Return the light, made brighter by as much as `weakest` needs to reach one step."""
    reached = np.maximum.reduce(weakest * steps)
    is_too_dim = (reached > 0) & (reached < 1) & where
    return light / np.where(is_too_dim, reached, np.float32(1)) if is_too_dim.any() else light
