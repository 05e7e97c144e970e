"""What an effect draws on."""

from functools import cached_property

import numpy as np

from ..color import Floats, Light, gradient

WHEEL_STEPS = 2048


class Stage:
    """One segment and one palette, with what effects would otherwise work out for each frame."""

    def __init__(self, length: int, colors: Light, seed: int) -> None:
        """Take the palette, one column a colour, and a seed that sets this segment apart."""
        self.length = length
        self.colors = colors
        self.seed = seed

    @cached_property
    def position(self) -> Floats:
        """Return the middle of each LED, from 0 at the start of the segment to 1 at its end."""
        return (np.arange(self.length, dtype=np.float32) + np.float32(0.5)) / self.length

    @cached_property
    def wheel(self) -> Light:
        """Return the palette as a closed loop of `WHEEL_STEPS` colours."""
        closed = np.hstack((self.colors, self.colors[:, :1]))
        return gradient(closed, WHEEL_STEPS + 1)[:, :-1].copy()
