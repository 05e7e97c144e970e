"""Typesets a line of text as a bitmap."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple
import unicodedata

import numpy as np
from numpy.typing import NDArray

from . import glyphs

type Ink = NDArray[np.bool_]
"""A bitmap by row and column, which is true where a pixel is lit."""

MIN_ROWS = 5
_ROWS = 8
# Under an accent, a capital keeps only these five of its seven rows.
_SHORT_CAPITAL = [0, 1, 3, 5, 6]
_MISSING_GLYPH = "\N{WHITE SQUARE}"


def _parse_font(table: str, rows: int) -> dict[str, Ink]:
    font: dict[str, Ink] = {}
    for characters, *drawn in map(str.split, table.strip().splitlines()):
        ink = np.array([[dot == "#" for dot in row] for row in drawn])
        font |= dict.fromkeys(characters, np.pad(ink, ((0, rows - len(ink)), (0, 0))))
    return font | {" ": np.zeros((rows, 1 + (rows > MIN_ROWS)), np.bool_)}


_FONTS = {
    MIN_ROWS: _parse_font(glyphs.SMALL, MIN_ROWS),
    _ROWS: _parse_font(glyphs.LARGE, _ROWS),
}
_ACCENTS = _parse_font(glyphs.ACCENTS, 2)


class Line(NamedTuple):
    """A line of text as two bitmaps, by row and column."""

    ink: Ink
    """The pixels in the text's colour."""
    colors: NDArray[np.uint8]
    """The emoji's pixels by sRGB channel, which are black where there is none."""


def typeset_line(text: str, max_rows: int, width: int) -> Line:
    """Return the text in the font that suits a matrix of `max_rows` and `width`."""
    ink = typeset(text, max_rows, width)
    return Line(ink, np.zeros((*ink.shape, 3), np.uint8))


def typeset(text: str, max_rows: int, width: int = 0) -> Ink:
    """Return the text in the largest font, of 5, 8 or 16 rows, that fits in `max_rows`.

    If the text fits `width` at 8 rows but not at 16, it gets 8, so that it need not scroll.
    """
    rows = _ROWS if max_rows >= _ROWS else MIN_ROWS
    parts = [_glyph(character, rows) for character in unicodedata.normalize("NFC", text) or " "]
    ink = np.hstack(parts)[:, :-1]
    fits_only_small = ink.shape[1] <= width < 2 * ink.shape[1]
    return _doubled(ink) if max_rows >= 2 * _ROWS and not fits_only_small else ink


@lru_cache(maxsize=1024)
def _glyph(character: str, rows: int) -> Ink:
    """Return a character's bitmap with the gap after it, or the font's nearest substitute."""
    font = _FONTS[rows]
    if character in font:
        return np.pad(font[character], ((0, 0), (0, 1)))
    if unicodedata.category(character) in ("Cf", "Mn", "Me"):
        return np.zeros((rows, 0), np.bool_)
    base, mark = (parts := unicodedata.normalize("NFD", character))[0], parts[1:2]
    if mark and unicodedata.combining(mark):
        return _accented(base, mark) if rows == _ROWS else _glyph(base, rows)
    for substitute in (unicodedata.normalize("NFKC", character), character.upper()):
        if substitute != character:
            return np.hstack([_glyph(part, rows) for part in substitute])
    return _glyph(_MISSING_GLYPH, rows)


def _accented(base: str, mark: str) -> Ink:
    ink, accent = _glyph(base, _ROWS).copy(), _ACCENTS.get(mark)
    if base == "i" and accent is not None:
        ink = np.pad(ink, ((0, 0), (1, 1)))
        ink[:3] = False
    width = ink.shape[1] - 1
    if mark in glyphs.HOOKS:
        ink[-1, round(glyphs.HOOKS[mark] * (width - 1))] = True
    elif accent is not None and accent.shape[1] <= width:
        if ink[:2].any():
            ink[2:7], ink[:2] = ink[_SHORT_CAPITAL], False
        if (accent.shape[1], width) == (3, 4):
            accent = accent[:, [0, 1, 1, 2]]
        left = (width - accent.shape[1] + 1) // 2
        ink[:2, left : left + accent.shape[1]] = accent
    return ink


def _doubled(ink: Ink) -> Ink:
    """Return a bitmap at twice the size, smoothed by filling the corners between diagonal dots."""
    padded, (rows, columns) = np.pad(ink, 1), ink.shape

    def neighbor(down: int, right: int) -> Ink:
        return padded[1 + down : 1 + down + rows, 1 + right : 1 + right + columns]

    is_hole = neighbor(-1, 0) & neighbor(1, 0) & neighbor(0, -1) & neighbor(0, 1)
    doubled = ink.repeat(2, axis=0).repeat(2, axis=1)
    for down, right in product((-1, 1), repeat=2):
        is_step = neighbor(down, 0) & neighbor(0, right) & ~neighbor(down, right)
        doubled[max(down, 0) :: 2, max(right, 0) :: 2] |= is_step & ~is_hole
    return doubled
