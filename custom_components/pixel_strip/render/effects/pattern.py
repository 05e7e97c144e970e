"""The look that runs an effect."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf

import numpy as np

from ..color import Light, from_srgb
from ..fades import MIN_FRAMES
from ..shape import Grid
from .canvas import Canvas
from .catalog import EFFECTS, Effect


@dataclass(frozen=True)
class EffectPattern:
    """A look that runs an effect on one segment."""

    name: str
    grid: Grid
    light_color: tuple[float, ...]
    """The light's own colour, as linear light with a value for each of the strip's channels."""
    palette: tuple[tuple[float, ...], ...] | None
    """The user's colours, in the same form. They replace the effect's and the light's own."""
    speed: float
    start: float
    seed: int
    source: object = field(default=None, compare=False)
    """The state that this look was made from, for the code that stores it."""

    @cached_property
    def _effect(self) -> Effect:
        return EFFECTS[self.name]

    @cached_property
    def _canvas(self) -> Canvas:
        channels = len(self.light_color)
        effect = self._effect
        if self.palette or not effect.palette:
            colors = np.array(self.palette or [self.light_color], np.float32).T.copy()
        else:
            own = from_srgb((channels > 3 and effect.rgbw_palette) or effect.palette)
            colors = np.pad(own, ((0, channels - len(own)), (0, 0)))
        return Canvas(self.grid, colors, self.seed)

    @cached_property
    def is_dark(self) -> bool:
        """Return whether all of the effect's colours are black."""
        return not self._canvas.colors.any()

    def draw(self, now: float) -> Light:
        """Return the light at full brightness."""
        effect = self._effect
        seconds = min((now - self.start) * self.speed, effect.duration)
        draw = effect.draw_matrix if effect.draw_matrix and self.grid.height > 1 else effect.draw
        return self.grid.across(draw(self._canvas, seconds))

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait. A finite effect is paced like a fade."""
        if self._effect.duration == inf:
            return 0
        seconds = self._effect.duration / self.speed
        left = self.start + seconds - now
        return min(seconds / MIN_FRAMES, left) if left > 0 else inf
