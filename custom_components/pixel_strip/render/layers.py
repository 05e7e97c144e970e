"""Layers: a look on a stretch of the strip."""

from dataclasses import dataclass
from math import inf

import numpy as np

from .color import Light, mix
from .fades import Fade, Share, condense
from .looks import Look


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of the strip, as a slice, and the way that patterns run along it."""

    start: int
    stop: int
    reverse: bool = False
    mirror: bool = False

    @property
    def length(self) -> int:
        """Return the number of LEDs."""
        return self.stop - self.start

    @property
    def pattern_length(self) -> int:
        """Return the number of LEDs that a pattern draws. A mirror repeats them."""
        return (self.length + 1) // 2 if self.mirror else self.length

    def orient(self, light: Light) -> Light:
        """Lay a pattern's light along the span."""
        if self.reverse:
            light = light[:, ::-1]
        if self.mirror and light.shape[1] > 1:
            # An odd span has one middle LED, which the two halves share.
            light = np.concatenate((light, light[:, self.length // 2 - 1 :: -1]), axis=1)
        return light


@dataclass(frozen=True, slots=True)
class Layer:
    """A look, or `None` for transparent, and the fade that leads to it."""

    span: Span
    look: Look | None = None
    fade: Fade | None = None
    until: float = inf

    def faded_to(self, look: Look | None, now: float, seconds: float) -> Layer:
        """Return the layer that goes from what this one shows now to another look."""
        end = now + seconds
        fade = Fade(condense(self.shares(now)), now, end) if end > now else None
        return Layer(self.span, look, fade)

    def running_fade(self, now: float) -> Fade | None:
        """Return the fade, while the layer is still on its way to its look."""
        return self.fade if self.fade and now < self.fade.end else None

    def shares(self, now: float) -> list[Share]:
        """Return the looks that show, with their weights."""
        if fade := self.running_fade(now):
            return fade.shares(self.look, now)
        return [(1, self.look if now < self.until else None)]

    def paint(self, strip: Light, now: float) -> None:
        """Paint over what the lower layers have left on the strip."""
        span = self.span
        if fade := self.running_fade(now):
            beneath = strip[:, span.start : span.stop]
            parts = (
                (weight, span.orient(look.draw(now)) if look else beneath)
                for weight, look in fade.shares(self.look, now)
            )
            beneath[:] = mix(parts, self.look.least if self.look else 0)
        elif self.look and now < self.until:
            strip[:, span.start : span.stop] = span.orient(self.look.draw(now))

    def patience(self, now: float) -> float:
        """Return the longest that the next frame may wait: 0 in motion, infinity at rest."""
        if fade := self.running_fade(now):
            showing = (look.patience(now) for _, look in self.shares(now) if look)
            return min((fade.patience(now), *showing))
        if self.look and now < self.until:
            return min(self.look.patience(now), self.until - now)
        return inf
