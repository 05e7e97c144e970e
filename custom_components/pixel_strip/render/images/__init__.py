"""From an image file to a film. All of this blocks, and belongs in a thread."""

from .limits import MOST_BYTES, ImageError
from .reading import read_animation
from .scaling import Fit

__all__ = ["MOST_BYTES", "Fit", "ImageError", "read_animation"]
