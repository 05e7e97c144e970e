"""Converts linear light to the bytes that a chain of LED chips expects."""

from .dimming import Codes
from .encoder import Encoder
from .one_wire import OneWire
from .rounding import VisibleLeds
from .table import CHANNEL_LETTERS, CHIPS, WLED_CHIPS, Chip

__all__ = [
    "CHANNEL_LETTERS",
    "CHIPS",
    "WLED_CHIPS",
    "Chip",
    "Codes",
    "Encoder",
    "OneWire",
    "VisibleLeds",
]
