"""Converts an image file to an animation. All of this blocks, so call it in a thread."""

from .limits import MAX_BYTES, ImageError
from .reading import read_animation
from .scaling import Fit

__all__ = ["MAX_BYTES", "Fit", "ImageError", "read_animation"]
