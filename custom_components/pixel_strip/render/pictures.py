"""Still pictures: gradients, repeats, single pixels and level bars."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from math import ceil
from typing import override

import numpy as np

from .color import Light, gradient, mix, with_channels
from .least_light import StaysLit, raised
from .looks import Still
from .shape import Grid


class PictureMode(StrEnum):
    """How a picture lays its colours along a segment."""

    GRADIENT = "gradient"
    REPEAT = "repeat"
    PIXELS = "pixels"
    LEVEL = "level"


@dataclass(frozen=True, eq=False)
class Picture:
    """A still picture, kept as a mode and colours so that it adapts when a segment is resized."""

    mode: PictureMode
    colors: Light
    """One column for each colour. A level bar has the bar's colour, then the background."""
    level: float = 0
    """The bar's share of the length."""

    @classmethod
    def bar(cls, level: float, color: Light, background: Light) -> Picture:
        """Return a bar over a share of the length, whose last LED is partly lit."""
        return cls(PictureMode.LEVEL, np.hstack((color, background)), level)

    @property
    def is_dark(self) -> bool:
        """Return whether the whole picture is black."""
        if self.mode is PictureMode.LEVEL and self.level in (0, 1):
            return not self.colors[:, 0 if self.level else 1].any()
        return not self.colors.any()

    def draw(self, channels: int, grid: Grid) -> Light:
        """Return the light of each pixel. On a matrix, single pixels go row by row."""
        colors, width = with_channels(self.colors, channels), grid.width
        match self.mode:
            case PictureMode.PIXELS:
                missing = max(grid.size - colors.shape[1], 0)
                return np.pad(colors[:, : grid.size], ((0, 0), (0, missing)))
            case PictureMode.GRADIENT:
                row = gradient(colors, width)
            case PictureMode.REPEAT:
                row = np.tile(colors, ceil(width / colors.shape[1]))[:, :width]
            case PictureMode.LEVEL:
                covered = np.clip(self.level * width - np.arange(width), 0, 1).astype(np.float32)
                row = mix(((covered, colors[:, :1]), (1 - covered, colors[:, 1:])))
        return grid.across(row)

    def laid_over(self, base: Light, start: int, grid: Grid) -> Picture:
        """Return a picture that shows this one from pixel `start` on, and `base` elsewhere."""
        channels = len(base)
        pixels = np.broadcast_to(base, (channels, grid.size)).copy()
        if self.mode is PictureMode.PIXELS:
            part = pixels[:, start : start + self.colors.shape[1]]
            part[:] = self.draw(channels, Grid(part.shape[1]))
        else:
            rows = pixels.reshape(channels, grid.height, grid.width)
            rows[:, :, start:] = self.draw(channels, Grid(grid.width - start))[:, np.newaxis]
        return Picture(PictureMode.PIXELS, pixels)


@dataclass(frozen=True)
class PicturePattern(Still, StaysLit):
    """A look that shows a picture on one segment."""

    picture: Picture
    channels: int
    grid: Grid

    @cached_property
    def _light(self) -> Light:
        return self.picture.draw(self.channels, self.grid)

    @cached_property
    def is_dark(self) -> bool:
        """Return whether the picture lights nothing."""
        return self.picture.is_dark

    def draw(self, now: float) -> Light:
        """Return the light, which is worked out once."""
        return self._light

    @override
    def draw_lit(self, now: float, steps: Light) -> Light:
        return raised(self._light, self._brightest, steps)

    @cached_property
    def _brightest(self) -> Light:
        return np.asarray(self._light.max(axis=1, keepdims=True))

    @property
    def is_bar(self) -> bool:
        """Return whether the picture is a level bar."""
        return self.picture.mode is PictureMode.LEVEL

    def emptied(self) -> PicturePattern:
        """Return this bar at the level 0."""
        return replace(self, picture=replace(self.picture, level=0))

    def towards(self, other: PicturePattern, fraction: float) -> PicturePattern:
        """Return the bar that is a fraction of the way from this bar to another."""
        old, new = self.picture, other.picture
        ends = (with_channels(picture.colors, self.channels) for picture in (old, new))
        colors = mix(zip((1 - fraction, fraction), ends, strict=True))
        level = old.level + (new.level - old.level) * fraction
        return replace(self, picture=Picture(PictureMode.LEVEL, colors, level))
