"""The content that a light can show: a picture or, on a matrix, a text or an image."""

from dataclasses import dataclass

from ..render.animations import Animation
from ..render.color import Color
from ..render.images import Fit
from ..render.pictures import Picture
from ..render.shape import Shape
from ..render.text import MIN_ROWS, typeset_line
from .errors import validation_error

MAX_TEXT_LENGTH = 1000

type Shade = Color | int
"""A colour, or a white in kelvin."""


@dataclass(frozen=True)
class Text:
    """One line of text for a matrix."""

    text: str
    color: Shade | None
    """`None` stands for the light's colour."""
    background: Color
    speed: float
    icon: Animation | None = None

    @property
    def is_dark(self) -> bool:
        """Return whether the text, its background and its icon light no LED."""
        is_black = isinstance(self.color, tuple) and not any(self.color)
        if (self.text and not is_black) or any(self.background):
            return False
        has_emoji = typeset_line(self.text, MIN_ROWS, 0).colors.any()
        return not has_emoji and (not self.icon or self.icon.is_dark)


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


def animation_of(content: Content | None) -> Animation | None:
    """Return an image's animation, or a text's icon."""
    if isinstance(content, Image):
        return content.animation
    return content.icon if isinstance(content, Text) else None


def read_text(value: object) -> str:
    """Return what a user or a template gave as one line of text."""
    raw_text = "" if value is None else str(value).strip()
    if len(raw_text) > MAX_TEXT_LENGTH:
        raise validation_error("text_too_long", count=len(raw_text), most=MAX_TEXT_LENGTH)
    # Replace any lone half of a surrogate pair, because it could not be stored.
    return " ".join(raw_text.encode(errors="replace").decode().split())


def require_matrix(shape: Shape, entity_id: str, *, for_text: bool = False) -> None:
    """Refuse a segment that is no matrix, or that is too low for a text."""
    if not shape.wiring:
        raise validation_error("not_a_matrix", light=entity_id)
    if for_text and (rows := shape.grid.height) < MIN_ROWS:
        raise validation_error("too_few_rows", light=entity_id, rows=rows, least=MIN_ROWS)
