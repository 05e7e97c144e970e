"""An image or an animation at a matrix's size, and the look that plays it."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import override

import numpy as np
from numpy.typing import NDArray

from .color import SRGB_TO_LINEAR, Light
from .least_light import StaysLit, raised
from .shape import Grid, Indices


@dataclass(frozen=True)
class Animation:
    """An image or an animation, as frames of sRGB bytes that go row by row."""

    grid: Grid
    pixels: bytes = field(repr=False)
    seconds: tuple[float, ...] = (1,)
    """How long each frame is shown."""
    plays: int = 0
    """How often it plays before it rests on its last frame. At 0 it never ends."""

    @classmethod
    def black(cls) -> Animation:
        """Return an animation that is black on any matrix."""
        return cls(Grid(1), bytes(3))

    @cached_property
    def is_dark(self) -> bool:
        """Return whether every frame is black."""
        return not self.frames.any()

    @cached_property
    def frames(self) -> NDArray[np.uint8]:
        """Return the values by frame, pixel and channel."""
        return np.frombuffer(self.pixels, np.uint8).reshape(len(self.seconds), self.grid.size, 3)

    @cached_property
    def ends(self) -> list[float]:
        """Return when each frame ends, in seconds from the start."""
        return list(accumulate(self.seconds))


@dataclass(frozen=True)
class AnimationPattern(StaysLit):
    """A look that plays an animation with the animation's own timing."""

    animation: Animation
    grid: Grid
    start: float
    to_strip_channels: Callable[[Light], Light] = field(compare=False)
    """Fits red, green and blue to the strip's channels."""

    @property
    def is_dark(self) -> bool:
        """Return whether all frames are black."""
        return self.animation.is_dark

    def draw(self, now: float) -> Light:
        """Return the current frame."""
        return (
            self._first_frame
            if len(self.animation.seconds) == 1
            else self._frame(self._playhead(now)[0])
        )

    @override
    def draw_lit(self, now: float, steps: Light) -> Light:
        light = self.draw(now)
        return raised(light, light.max(axis=1, keepdims=True), steps)

    def next_frame_in(self, now: float) -> float:
        """Return the seconds until the current frame ends."""
        return inf if len(self.animation.seconds) == 1 else self._playhead(now)[1]

    def _playhead(self, now: float) -> tuple[int, float]:
        """Return the current frame's number, and the seconds until that frame ends."""
        ends = self.animation.ends
        played, moment = divmod(max(now - self.start, 0), ends[-1])
        if 0 < self.animation.plays <= played:
            return len(ends) - 1, inf
        number = bisect_right(ends, moment)
        return number, ends[number] - moment

    def _frame(self, number: int) -> Light:
        return self.to_strip_channels(
            SRGB_TO_LINEAR.take(self.animation.frames[number][self._source_pixels].T)
        )

    @cached_property
    def _first_frame(self) -> Light:
        return self._frame(0)

    @cached_property
    def _source_pixels(self) -> slice | Indices:
        """Return each pixel's index in a frame. Frames stretch if the segment is resized."""
        stored, (width, height) = self.animation.grid, self.grid
        if stored == self.grid:
            return slice(None)
        y, x = np.divmod(np.arange(self.grid.size), width)
        indices: Indices = y * stored.height // height * stored.width + x * stored.width // width
        return indices
