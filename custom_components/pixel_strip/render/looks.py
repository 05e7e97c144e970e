"""What a layer shows."""

from dataclasses import dataclass
from math import inf
from typing import Protocol

from .color import Light


class Pattern(Protocol):
    """Light that varies along a segment or over time: an effect, a picture or an alert."""

    def draw(self, now: float) -> Light:
        """Return the light at full brightness. The caller does not write to it."""

    def patience(self, now: float) -> float:
        """Return the longest that the next frame may wait: 0 in motion, infinity at rest."""


@dataclass(frozen=True, slots=True, eq=False)
class Look:
    """A plain colour, or a pattern seen through one."""

    tint: Light
    """One column that holds the colour, the brightness and the white balance."""
    pattern: Pattern | None = None
    least: float = 0
    """The level below which a fade to this look may not go."""

    def draw(self, now: float) -> Light:
        """Return the light."""
        return self.tint if self.pattern is None else self.pattern.draw(now) * self.tint

    def patience(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        return inf if self.pattern is None else self.pattern.patience(now)
