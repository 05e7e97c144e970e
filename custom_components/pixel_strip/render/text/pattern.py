"""Text as a look: it stands if it fits, and scrolls if not."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from ..color import Floats, Light
from ..looks import Look
from ..shape import Grid
from .fonts import Ink, typeset

# At the speed 1, in the font's own heights. That is about two letters a second in any font.
HEIGHTS_PER_SECOND = 1.5
PAUSE_SECONDS = 1


@dataclass(frozen=True)
class TextPattern:
    """Each round of scrolling begins with a pause, in which its first word can be read."""

    text: str
    grid: Grid
    color: Look
    background: Look
    speed: float
    start: float

    def draw(self, now: float) -> Light:
        """Return the light. A pixel that a stroke is passing is partly lit."""
        band, width = self._layout[0], self.grid.width
        left, part = divmod(self._position(now)[0], 1)
        window = band[:, int(left) : int(left) + width + 1]
        cover: Floats = np.zeros((self.grid.height, width), np.float32)
        top = (self.grid.height - len(band)) // 2
        cover[top : top + len(band)] = window[:, :-1] * (1 - part) + window[:, 1:] * part
        cover = cover.ravel()
        return self.color.draw(now) * cover + self.background.draw(now) * (1 - cover)

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        return self._position(now)[1]

    def _position(self, now: float) -> tuple[float, float]:
        """Return how far it has scrolled, and for how long it stays there."""
        band, way = self._layout
        if not way:
            return 0, inf
        pace = HEIGHTS_PER_SECOND * len(band) * self.speed
        moving = max(now - self.start, 0) % (PAUSE_SECONDS + way / pace) - PAUSE_SECONDS
        return (min(moving * pace, way), 0) if moving > 0 else (0, -moving)

    @cached_property
    def _layout(self) -> tuple[Ink, int]:
        """Return the band that the matrix is a window on, and the length of one round."""
        width, height = self.grid
        ink = typeset(self.text, height, width)[:height]
        if (spare := width - ink.shape[1]) >= 0:
            return np.pad(ink, ((0, 0), (spare // 2, spare - spare // 2 + 1))), 0
        one_round = np.pad(ink, ((0, 0), (0, max(width // 2, len(ink)))))
        return np.hstack((one_round, ink[:, : width + 1])), one_round.shape[1]
