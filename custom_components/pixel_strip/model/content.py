"""What a light can show in a picture's place on a matrix."""

from dataclasses import dataclass

from ..render.animations import Animation
from ..render.color import Color
from ..render.images import Fit
from ..render.pictures import Picture

MAX_TEXT_LENGTH = 1000

type Shade = Color | int
"""A colour, or a white in kelvin."""


@dataclass(frozen=True)
class Text:
    """One line."""

    text: str
    color: Shade
    background: Color
    speed: float

    @property
    def is_dark(self) -> bool:
        """Return whether it lights nothing."""
        has_ink = self.text and (isinstance(self.color, int) or any(self.color))
        return not (has_ink or any(self.background))


@dataclass(frozen=True)
class Image:
    """A file's film, or the newest that an entity has given."""

    animation: Animation
    fit: Fit
    source: str | None = None
    """The entity whose picture it follows."""

    @property
    def is_dark(self) -> bool:
        """Return whether it lights nothing, and never will."""
        return self.animation.is_dark and not self.source


type Content = Picture | Text | Image
