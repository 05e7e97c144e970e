"""Text on a matrix."""

from .fonts import MIN_ROWS
from .pattern import TextPattern

__all__ = ["MIN_ROWS", "TextPattern"]
