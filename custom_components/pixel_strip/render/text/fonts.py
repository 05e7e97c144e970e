"""Typesets a line of text as a bitmap."""

from functools import lru_cache
from itertools import product
import re
from typing import NamedTuple
import unicodedata

import numpy as np
from numpy.typing import NDArray

from . import emoji, glyphs

type Ink = NDArray[np.bool_]
"""A bitmap by row and column, which is true where a pixel is lit."""

type _Dots = NDArray[np.uint8]
"""A bitmap of numbers, which are those of the emoji's palette or `_INK`."""

MIN_ROWS = 5
_ROWS = 8
_INK = len(emoji.PALETTE)
_PALETTE = np.pad(emoji.PALETTE, ((0, 1), (0, 0)))
# Under an accent, a capital keeps only these five of its seven rows.
_SHORT_CAPITAL = [0, 1, 3, 5, 6]
_MISSING_GLYPH = "\N{REPLACEMENT CHARACTER}"
_SUPERSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹", strict=True))

_SIGN = re.compile(f"(?:{emoji.SEQUENCE}) ?|.", re.DOTALL)
# Greek shows in capitals, so mu is the micro sign only outside a Greek word.
_MU_IN_A_WORD = re.compile("μ(?:(?<=[Ά-ώ].)|(?=[ά-ώ]))")
# In capitals, mW would read as MW, and a week as a watt. So a unit keeps these small letters.
_LETTER = "[A-Za-zÀ-ɏ'’]"  # noqa: RUF001
_UNIT_OR_LETTER = re.compile(
    f"(?=[mw])(?:(?<!{_LETTER})(m+(?=[A-ZΩ])|(?:w|m+(?:[gls]|bar|var|ol)?)(?!{_LETTER}))|.)"
)


class Line(NamedTuple):
    """A line of text as two bitmaps, by row and column."""

    ink: Ink
    """The pixels in the text's colour."""
    colors: NDArray[np.uint8]
    """The emoji's pixels by sRGB channel, which are black where there is none."""


def _parse_font(table: str) -> dict[str, list[str]]:
    lines = map(str.split, table.strip().splitlines())
    return {character: drawn for characters, *drawn in lines for character in characters}


_FONTS = {
    MIN_ROWS: _parse_font(glyphs.SMALL) | {" ": ["."]},
    _ROWS: _parse_font(glyphs.LARGE) | {" ": [".."]},
}
_ACCENTS = _parse_font(glyphs.ACCENTS)


def typeset_line(text: str, max_rows: int, width: int) -> Line:
    """Return the text in the largest font, of 5, 8 or 16 rows, that fits in `max_rows`.

    A smaller font is taken where only that fits `width`, so that the text need not scroll, unless
    it would change a letter.
    """
    text = _MU_IN_A_WORD.sub("\N{GREEK CAPITAL LETTER MU}", unicodedata.normalize("NFC", text))
    text = text or " "
    if max_rows < _ROWS:
        capitals = _UNIT_OR_LETTER.sub(lambda found: found[1] or found[0].upper(), text)
        return _line(_dots(capitals, MIN_ROWS, MIN_ROWS))
    dots = _dots(text, _ROWS, _ROWS)
    stands = dots.shape[1] <= width
    if not stands and not any(map(_changes_when_small, text)):
        has_emoji = ((dots > 0) & (dots < _INK)).any()
        small = _dots(text, MIN_ROWS, _ROWS if has_emoji else MIN_ROWS)
        if small.shape[1] <= width:
            return _line(small)
    line = _line(dots)
    if max_rows < 2 * _ROWS or (stands and 2 * dots.shape[1] > width):
        return line
    return Line(_doubled(line.ink), _PALETTE.take(dots.repeat(2, axis=1), axis=0).repeat(2, axis=0))


def _line(dots: _Dots) -> Line:
    return Line(dots == _INK, _PALETTE.take(dots, axis=0))


def _dots(text: str, font_rows: int, rows: int) -> _Dots:
    columns = b"".join([_columns(sign, font_rows, rows) for sign in _SIGN.findall(text)])
    return np.frombuffer(columns, np.uint8).reshape(-1, rows)[:-1].T.copy()


@lru_cache(maxsize=4096)
def _columns(sign: str, font_rows: int, rows: int) -> bytes:
    """Return a sign's dots and the gap after it, as bytes, which join much faster than arrays.

    The sign is a character, or a symbol's sequence with the space that may follow it.
    """
    symbol, space = sign[0] + sign[1:].rstrip(" "), sign[1:].endswith(" ")
    if (picture := emoji.picture(symbol, rows)) is not None:
        # Its colours set an emoji apart, so a narrow space will do, and more readings stand.
        return np.pad(picture, ((0, 0), (0, 1 + space))).T.tobytes()
    symbol = emoji.plain(symbol)
    ink = _glyphs((symbol if len(symbol) == 1 else _MISSING_GLYPH) + " " * space, font_rows)
    dots = np.zeros((rows, ink.shape[1]), np.uint8)
    top = (rows - font_rows) // 2
    dots[top : top + font_rows] = ink * _INK
    return dots.T.tobytes()


@lru_cache(maxsize=1024)
def _changes_when_small(character: str) -> bool:
    return any(
        part.islower() or unicodedata.combining(part) or part in glyphs.MERGED_WHEN_SMALL
        for part in unicodedata.normalize("NFKD", character)
    )


def _glyphs(characters: str, rows: int) -> Ink:
    return np.hstack([_glyph(character, rows) for character in characters])


def _glyph(character: str, rows: int) -> Ink:
    """Return a character's bitmap with the gap after it, or the font's nearest substitute."""
    if drawn := _FONTS[rows].get(character):
        return _bitmap(drawn, rows, gap=1)
    if character in _SUPERSCRIPTS:
        return np.roll(_glyph(_SUPERSCRIPTS[character], rows), rows // 2, axis=0)
    if unicodedata.category(character) in ("Cf", "Mn", "Me"):
        return np.zeros((rows, 0), np.bool_)
    base, mark = (parts := unicodedata.normalize("NFD", character))[0], parts[1:2]
    if mark and unicodedata.combining(mark):
        return _accented(base, mark) if rows == _ROWS else _glyphs(base.upper(), rows)
    return _glyphs(_substitute(character), rows)


def _substitute(character: str) -> str:
    # One step of decomposition at a time, since all steps at once make "m2" of a square metre.
    codes = unicodedata.decomposition(character).partition(">")[2].split()
    parts = "".join(chr(int(code, 16)) for code in codes)
    substitute = glyphs.SPELLED.get(character) or parts or character.upper()
    return _MISSING_GLYPH if substitute == character else substitute


def _bitmap(drawn: list[str], rows: int, gap: int = 0) -> Ink:
    ink = np.zeros((rows, len(drawn[0]) + gap), np.bool_)
    ink[: len(drawn), : len(drawn[0])] = [[dot == "#" for dot in row] for row in drawn]
    return ink


def _accented(base: str, mark: str) -> Ink:
    ink = _glyph(base, _ROWS)
    accent = _bitmap(_ACCENTS[mark], 2) if mark in _ACCENTS else None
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
