"""Finds the emoji in a text, and their pictures."""

from unicodedata import east_asian_width

import numpy as np
from numpy.typing import NDArray

from .emoji_art import BANDS, COLORS

PALETTE = np.array([(0, 0, 0), *COLORS.values()], np.uint8)
"""The sRGB colour of each number in a picture."""

_NUMBERS = {letter: number for number, letter in enumerate((".", *COLORS))}
_SYMBOL = "[\u2190-\u2bff\U0001f000-\U0001faff]"
_VARIANTS = "\ufe0e\ufe0f\U0001f3fb\U0001f3fc\U0001f3fd\U0001f3fe\U0001f3ff"
_WITHOUT_VARIANTS = str.maketrans("", "", _VARIANTS)
_PART = f"{_SYMBOL}[{_VARIANTS}\U000e0020-\U000e007f]*"

SEQUENCE = f"[\U0001f1e6-\U0001f1ff]{{2}}|{_PART}(?:\u200d{_PART})*"
"""A pattern for what reads as one symbol: a flag, or joined symbols with their tones and tags."""


def _parse_bands() -> dict[str, dict[int, list[str]]]:
    """Return each picture's rows by their number, under the emoji that share it."""
    pictures = {}
    for band in BANDS:
        lines = [line.split() for line in band.strip().splitlines() if "-" not in line]
        for names, *rows in zip(*lines, strict=True):
            pictures[names] = {8: rows[:8], 5: rows[8:]}
    return pictures


_PICTURES = _parse_bands()
_BY_EMOJI = {name: sizes for names, sizes in _PICTURES.items() for name in names}

# A symbol that is not wide needs the selector to be written as an emoji.
EMOJI = tuple(
    name + "\ufe0f" * (east_asian_width(name) != "W") for name, *_ in map(list, _PICTURES)
)
"""One emoji for each picture, in the order of the docs."""


def plain(sequence: str) -> str:
    """Return a sequence without skin tones and variation selectors, unless that is all it has."""
    return sequence.translate(_WITHOUT_VARIANTS) or sequence


def picture(sequence: str, rows: int) -> NDArray[np.uint8] | None:
    """Return an emoji in 5 or 8 rows as numbers of the palette, or None if we have no picture."""
    if (sizes := _BY_EMOJI.get(plain(sequence))) is None:
        return None
    return np.array([[_NUMBERS[dot] for dot in row] for row in sizes[rows]], np.uint8)
