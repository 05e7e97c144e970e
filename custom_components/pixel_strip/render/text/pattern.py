"""The look that shows text on a matrix."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from ..color import Floats, Light
from ..looks import Look
from ..shape import Grid
from .fonts import Ink, typeset

# The scrolling rate at speed 1, in font heights. That is about two letters a second in any font.
HEIGHTS_PER_SECOND = 1.5
PAUSE_SECONDS = 1


@dataclass(frozen=True)
class TextPattern:
    """A look that shows text, which stands still if it fits and scrolls if it does not.

    Each round of scrolling begins with a pause, so that the first word can be read.
    """

    text: str
    grid: Grid
    color: Look
    background: Look
    speed: float
    start: float

    @property
    def is_dark(self) -> bool:
        """Return whether neither the text nor its background gives light."""
        return self.background.is_dark and (self.color.is_dark or not self.text)

    def draw(self, now: float) -> Light:
        """Return the light. A pixel that a stroke is passing is partly lit."""
        bitmap, width = self._layout[0], self.grid.width
        left, fraction = divmod(self._position(now)[0], 1)
        window = bitmap[:, int(left) : int(left) + width + 1]
        coverage: Floats = np.zeros((self.grid.height, width), np.float32)
        top = (self.grid.height - len(bitmap)) // 2
        coverage[top : top + len(bitmap)] = (
            window[:, :-1] * (1 - fraction) + window[:, 1:] * fraction
        )
        coverage = coverage.ravel()
        return self.color.draw(now) * coverage + self.background.draw(now) * (1 - coverage)

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        return self._position(now)[1]

    def _position(self, now: float) -> tuple[float, float]:
        """Return how many pixels the text has scrolled, and how long it stays there."""
        bitmap, round_length = self._layout
        if not round_length:
            return 0, inf
        pixels_per_second = HEIGHTS_PER_SECOND * len(bitmap) * self.speed
        seconds_moving = (
            max(now - self.start, 0) % (PAUSE_SECONDS + round_length / pixels_per_second)
            - PAUSE_SECONDS
        )
        return (
            (min(seconds_moving * pixels_per_second, round_length), 0)
            if seconds_moving > 0
            else (0, -seconds_moving)
        )

    @cached_property
    def _layout(self) -> tuple[Ink, int]:
        """Return the bitmap that scrolls past the matrix, and the pixels in one round."""
        width, height = self.grid
        ink = typeset(self.text, height, width)[:height]
        if (spare := width - ink.shape[1]) >= 0:
            return np.pad(ink, ((0, 0), (spare // 2, spare - spare // 2 + 1))), 0
        one_round = np.pad(ink, ((0, 0), (0, max(width // 2, len(ink)))))
        return np.hstack((one_round, ink[:, : width + 1])), one_round.shape[1]
