"""Text on a matrix."""

from .fonts import MIN_ROWS, typeset_line
from .pattern import PAUSE_SECONDS, TextPattern, icon_grid

__all__ = ["MIN_ROWS", "PAUSE_SECONDS", "TextPattern", "icon_grid", "typeset_line"]
