"""The effects, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from ..color import Color, Light, from_srgb, with_channels
from ..fades import LEAST_FRAMES
from .stage import WHEEL_STEPS, Stage


@dataclass(frozen=True)
class Effect:
    """A function of place and time, and its palette."""

    draw: Callable[[Stage, float], Light]
    palette: tuple[Color, ...] | None = None
    """`None` for an effect that takes the light's colour."""
    duration: float = inf
    """After this many seconds, an effect that has an end holds its last picture."""


def rainbow(stage: Stage, seconds: float) -> Light:
    """Let the palette drift along the segment."""
    steps = (stage.position + (1 - seconds / 10 % 1)) * WHEEL_STEPS
    return stage.wheel.take(steps.astype(np.intp), axis=1, mode="wrap")


EFFECTS = {
    "rainbow": Effect(rainbow, ((255, 0, 0), (0, 255, 0), (0, 0, 255))),
}


@dataclass(frozen=True)
class EffectPattern:
    """An effect as it runs on one segment."""

    name: str
    length: int
    light_color: tuple[float, ...]
    """The light's own colour, as linear light with a value for each of the strip's channels."""
    palette: tuple[Color, ...] | None
    """The user's palette, which takes the place of the effect's and of the light's colour."""
    speed: float
    start: float
    seed: int

    @cached_property
    def _effect(self) -> Effect:
        return EFFECTS[self.name]

    @cached_property
    def _stage(self) -> Stage:
        if palette := self.palette or self._effect.palette:
            colors = with_channels(from_srgb(palette), len(self.light_color))
        else:
            colors = np.array(self.light_color, np.float32)[:, np.newaxis]
        return Stage(self.length, colors, self.seed)

    def draw(self, now: float) -> Light:
        """Return the light at full brightness."""
        effect = self._effect
        return effect.draw(self._stage, min((now - self.start) * self.speed, effect.duration))

    def patience(self, now: float) -> float:
        """Return the longest that the next frame may wait. One that has an end is like a fade."""
        if self._effect.duration == inf:
            return 0
        seconds = self._effect.duration / self.speed
        left = self.start + seconds - now
        return min(seconds / LEAST_FRAMES, left) if left > 0 else inf
