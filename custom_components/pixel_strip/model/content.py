"""The content that a light can show: a picture or, on a matrix, a text or an image."""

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
    """One line of text for a matrix."""

    text: str
    color: Shade
    background: Color
    speed: float

    @property
    def is_dark(self) -> bool:
        """Return whether the text and its background light no LED."""
        has_ink = self.text and (isinstance(self.color, int) or any(self.color))
        return not (has_ink or any(self.background))


@dataclass(frozen=True)
class Image:
    """An image for a matrix: a file's animation, or the latest picture of an entity."""

    animation: Animation
    fit: Fit
    source: str | None = None
    """The id of the entity whose picture the image follows, if any."""

    @property
    def is_dark(self) -> bool:
        """Return whether the image lights no LED, and follows no entity that could change that."""
        return self.animation.is_dark and not self.source


type Content = Picture | Text | Image
