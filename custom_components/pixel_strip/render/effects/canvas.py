"""The canvas that an effect draws on."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ..color import Floats, Light
from ..shape import Grid
from .noise import random_shares
from .tables import column, ramp, wheel


class Canvas:
    """A segment's grid and palette, with a cache for what effects need in every frame."""

    def __init__(self, grid: Grid, colors: Light, seed: int) -> None:
        """Take the palette with a column for each colour, and the segment's random seed."""
        self.grid = grid
        self.length = grid.width
        self.colors = colors
        self.color_count: int = colors.shape[1]
        self.seed = seed
        self.phase = random_shares(f"head start {seed}", 1).item()
        """From 0 to 1: how far into its motion an effect begins on this segment."""
        self.pace_factor: float = min(5 / self.color_count, 1) ** 0.5
        """Slows effects down for a palette so large that its colours would otherwise flash by."""
        self._prepared: dict[Callable[[Canvas], Any], Any] = {}

    @cached_property
    def position(self) -> Floats:
        """Return the middle of each LED, from 0 at the start of the segment to 1 at its end."""
        return (np.arange(self.length, dtype=np.float32) + np.float32(0.5)) / self.length

    @cached_property
    def wheel(self) -> Light:
        """Return the palette as a closed loop."""
        return wheel(self.colors)

    @cached_property
    def ramp(self) -> Light:
        """Return the palette as a blend from its first colour to its last."""
        return ramp(self.colors)

    def color_at(self, place: float) -> Light:
        """Return one column from the wheel: the first colour at 0, the second at 1, and so on."""
        return column(self.wheel, place / self.color_count)

    def colors_in_turn(self, count: int) -> Light:
        """Return `count` columns that repeat the palette's colours in order."""
        return self.colors.take(np.arange(count), axis=1, mode="wrap")

    def prepared[T](self, prepare: Callable[[Canvas], T]) -> T:
        """Return `prepare(self)`, worked out once. Threads that race get equal results."""
        if prepare not in self._prepared:
            self._prepared[prepare] = prepare(self)
        result: T = self._prepared[prepare]
        return result
