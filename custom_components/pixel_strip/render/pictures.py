"""Still pictures: gradients, repeats, single pixels and level bars."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from math import ceil

import numpy as np

from .color import Light, gradient, mix, with_channels
from .looks import Still


class PictureMode(StrEnum):
    """How a picture lays its colours along a segment."""

    GRADIENT = "gradient"
    REPEAT = "repeat"
    PIXELS = "pixels"
    LEVEL = "level"


@dataclass(frozen=True, eq=False)
class Picture:
    """A recipe rather than pixels, so that it follows a segment that changes its length."""

    mode: PictureMode
    colors: Light
    """For a level: the bar's colour, then the background."""
    level: float = 0
    """The bar's share of the length."""

    @classmethod
    def bar(cls, level: float, color: Light, background: Light) -> Picture:
        """Return a bar over a share of the length, whose last LED is partly lit."""
        return cls(PictureMode.LEVEL, np.hstack((color, background)), level)

    @property
    def is_dark(self) -> bool:
        """Return whether it lights nothing."""
        if self.mode is PictureMode.LEVEL and self.level in (0, 1):
            return not self.colors[:, 0 if self.level else 1].any()
        return not self.colors.any()

    def draw(self, channels: int, length: int) -> Light:
        """Return the light of each LED."""
        colors = with_channels(self.colors, channels)
        match self.mode:
            case PictureMode.GRADIENT:
                return gradient(colors, length)
            case PictureMode.REPEAT:
                return np.tile(colors, ceil(length / colors.shape[1]))[:, :length]
            case PictureMode.PIXELS:
                return np.pad(colors[:, :length], ((0, 0), (0, max(length - colors.shape[1], 0))))
            case PictureMode.LEVEL:
                covered = np.clip(self.level * length - np.arange(length), 0, 1).astype(np.float32)
                return mix(((covered, colors[:, :1]), (1 - covered, colors[:, 1:])))

    def laid_over(self, base: Light, start: int, length: int) -> Picture:
        """Return the picture that has this one from LED index `start` on, and `base` elsewhere."""
        channels = len(base)
        is_pixels = self.mode is PictureMode.PIXELS
        stop = min(start + self.colors.shape[1], length) if is_pixels else length
        pixels = np.broadcast_to(base, (channels, length)).copy()
        pixels[:, start:stop] = self.draw(channels, stop - start)
        return Picture(PictureMode.PIXELS, pixels)


@dataclass(frozen=True)
class PicturePattern(Still):
    """A picture on one segment."""

    picture: Picture
    channels: int
    length: int

    @cached_property
    def _light(self) -> Light:
        return self.picture.draw(self.channels, self.length)

    def draw(self, now: float) -> Light:
        """Return the light, which is worked out once."""
        return self._light

    @property
    def is_bar(self) -> bool:
        """Return whether it shows a level."""
        return self.picture.mode is PictureMode.LEVEL

    def emptied(self) -> PicturePattern:
        """Return this bar at the level 0."""
        return replace(self, picture=replace(self.picture, level=0))

    def towards(self, other: PicturePattern, onward: float) -> PicturePattern:
        """Return this bar as it has travelled a share of the way to another."""
        old, new = self.picture, other.picture
        ends = (with_channels(picture.colors, self.channels) for picture in (old, new))
        colors = mix(zip((1 - onward, onward), ends, strict=True))
        level = old.level + (new.level - old.level) * onward
        return replace(self, picture=Picture(PictureMode.LEVEL, colors, level))
