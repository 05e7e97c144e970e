"""An image or an animation at a matrix's size, and the look that plays it."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from math import inf

import numpy as np
from numpy.typing import NDArray

from .color import SRGB_TO_LINEAR, Light
from .shape import Grid, Indices


@dataclass(frozen=True)
class Animation:
    """Frames of sRGB bytes, row by row."""

    grid: Grid
    pixels: bytes = field(repr=False)
    seconds: tuple[float, ...] = (1,)
    """How long each frame stays."""

    @classmethod
    def black(cls) -> Animation:
        """Return one that lights nothing on any matrix."""
        return cls(Grid(1), bytes(3))

    @cached_property
    def is_dark(self) -> bool:
        """Return whether it lights nothing."""
        return not self.frames.any()

    @cached_property
    def frames(self) -> NDArray[np.uint8]:
        """Return the values by frame, pixel and channel."""
        return np.frombuffer(self.pixels, np.uint8).reshape(len(self.seconds), self.grid.size, 3)

    @cached_property
    def ends(self) -> list[float]:
        """Return when each frame is over."""
        return list(accumulate(self.seconds))


@dataclass(frozen=True)
class AnimationPattern:
    """Plays a film round and round, at its own pace."""

    animation: Animation
    grid: Grid
    start: float
    to_strip_channels: Callable[[Light], Light] = field(compare=False)
    """Fits red, green and blue to the strip's channels."""

    def draw(self, now: float) -> Light:
        """Return the frame of the moment."""
        return self._first if len(self.animation.seconds) == 1 else self._frame(self._place(now)[0])

    def next_frame_in(self, now: float) -> float:
        """Return how long the frame of the moment stays."""
        return inf if len(self.animation.seconds) == 1 else self._place(now)[1]

    def _place(self, now: float) -> tuple[int, float]:
        ends = self.animation.ends
        moment = max(now - self.start, 0) % ends[-1]
        number = bisect_right(ends, moment)
        return number, ends[number] - moment

    def _frame(self, number: int) -> Light:
        return self.to_strip_channels(
            SRGB_TO_LINEAR.take(self.animation.frames[number][self._sources].T)
        )

    @cached_property
    def _first(self) -> Light:
        return self._frame(0)

    @cached_property
    def _sources(self) -> slice | Indices:
        """Return each pixel's place in the film, which stretches if its segment is edited."""
        own, (width, height) = self.animation.grid, self.grid
        if own == self.grid:
            return slice(None)
        y, x = np.divmod(np.arange(self.grid.size), width)
        places: Indices = y * own.height // height * own.width + x * own.width // width
        return places
