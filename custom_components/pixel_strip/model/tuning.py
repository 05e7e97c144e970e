"""The speed and palette of an effect."""

from dataclasses import dataclass

from ..render.color import Color
from ..render.palettes import PALETTES
from .content import Shade

# The two options of the palette select that are no built-in palette.
PALETTE_DEFAULT = "default"
PALETTE_CUSTOM = "custom"

type Palette = tuple[Color, ...] | str
"""A tuple of colours, or the name of a built-in palette."""


@dataclass(frozen=True)
class Tuning:
    """The speed and palette last given to an effect. We keep them, as a scene cannot."""

    speed: float = 1
    palette: Palette | None = None
    shade: Shade | None = None
    """The light's colour when the palette was given. Any other colour disables the palette."""

    @property
    def colors(self) -> tuple[Color, ...] | None:
        """Return the palette's colours."""
        return PALETTES[self.palette] if isinstance(self.palette, str) else self.palette


@dataclass(frozen=True)
class TuningChange:
    """A speed, a palette or both that someone has chosen. `None` is what they have left alone."""

    speed: float | None = None
    palette: Palette | None = None
    """It may also be `PALETTE_DEFAULT`, or until it is applied, `PALETTE_CUSTOM`."""

    def __bool__(self) -> bool:
        return bool(self.speed or self.palette)

    def then(self, later: TuningChange) -> TuningChange:
        """Return this change with a later one laid over it."""
        return TuningChange(later.speed or self.speed, later.palette or self.palette)

    def applied_to(self, tuning: Tuning) -> Tuning:
        """Return a tuning with this change made."""
        palette = None if self.palette == PALETTE_DEFAULT else self.palette or tuning.palette
        return Tuning(self.speed or tuning.speed, palette, tuning.shade)
