"""Text on a matrix."""

from .fonts import LEAST_ROWS
from .pattern import TextPattern

__all__ = ["LEAST_ROWS", "TextPattern"]
