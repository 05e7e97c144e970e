"""What the reader of each format returns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from PIL import Image

from .light import ToLight

type Frames = Iterator[tuple[Image.Image, float]]


@dataclass(frozen=True)
class Opened:
    """An image file that is within the limits, and of which nothing is decoded yet."""

    frames: Frames
    """Each whole frame and its milliseconds. The next frame may be drawn over the last."""
    to_light: ToLight
    count: int = 1
    plays: int = 0
    """How often it plays in all. At 0 it never ends."""
    orientation: int = 1
    """As Exif numbers them."""


def still(decode: Callable[[], Image.Image]) -> Frames:
    """Yield the one frame of an image that is no animation."""
    yield decode(), 0
