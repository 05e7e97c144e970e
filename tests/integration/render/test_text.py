"""The fonts, and scrolling."""

from itertools import pairwise
from math import inf
from string import ascii_letters, digits, punctuation

from hypothesis import given, strategies as st
import numpy as np
import pytest

from custom_components.pixel_strip.render.looks import Plain
from custom_components.pixel_strip.render.shape import Grid
from custom_components.pixel_strip.render.text import TextPattern
from custom_components.pixel_strip.render.text.fonts import typeset

ACCENTED = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿāăąćčďēėęěğģīįķĺľļńņňőřśşšșťțūůűųŵŷźżž"
OTHERS = "ßæøœðþđłħı°€£µ²ΑΩβώςДЖяїґђ"
every_font = pytest.mark.parametrize("rows", [5, 8, 16])


def drawn(text, rows=8):
    return tuple("".join(".#"[dot] for dot in row) for row in typeset(text, rows).tolist())


def pattern(text, width=32, height=8, speed=1):
    return TextPattern(text, Grid(width, height), Plain((1, 0, 0)), Plain((0, 0, 0)), speed, 0)


@every_font
def test_europe_is_covered(rows):
    box = drawn("漢", rows)
    assert set(box[0]) == {"#"}
    for character in ascii_letters + digits + punctuation + ACCENTED + ACCENTED.upper() + OTHERS:
        assert drawn(character, rows) != box, character
        assert "#" in "".join(drawn(character, rows))


@pytest.mark.parametrize("rows", [8, 16])
@pytest.mark.parametrize(
    "letters", [ascii_letters + digits + ACCENTED, ascii_letters + ACCENTED.upper()]
)
def test_no_two_letters_look_alike(rows, letters):
    seen = {}
    for letter in letters:
        assert seen.setdefault(drawn(letter, rows), letter) == letter


def test_what_a_font_lacks_shows_as_the_nearest_that_it_has():
    assert drawn("Küche", 5) == drawn("KUCHE", 5)
    assert drawn("ạ") == drawn("a")
    assert drawn("u\N{COMBINING DIAERESIS}") == drawn("ü")
    assert drawn("℃…") == drawn("°C...")
    assert drawn("♥\N{VARIATION SELECTOR-16}") == drawn("♥")
    assert drawn("한") == drawn("漢")


@pytest.mark.parametrize(("room", "rows"), [(5, 5), (7, 5), (8, 8), (15, 8), (16, 16), (64, 16)])
def test_the_largest_font_that_fits(room, rows):
    assert len(drawn("A", room)) == rows


@pytest.mark.parametrize(
    ("text", "width", "is_large", "stands"),
    [
        ("7", 16, True, True),
        ("21°", 16, False, True),
        ("21°", 32, True, True),
        ("21 °C", 16, True, False),
    ],
)
def test_a_tall_matrix_takes_the_smaller_font_where_that_lets_text_stand(
    text, width, is_large, stands
):
    sign = pattern(text, width, 16)
    lit_rows = sign.draw(0)[0].reshape(16, width).any(axis=1).sum()
    assert (lit_rows > 8, sign.next_frame_in(0) == inf) == (is_large, stands)


@every_font
def test_a_clock_does_not_shift(rows):
    assert len({len(drawn(digit, rows)[0]) for digit in digits}) == 1


def test_text_that_fits_stands_crisp_in_the_middle():
    clock = pattern("20:28", 31, 10)
    red = clock.draw(123.456)[0].reshape(10, 31)
    assert set(red.ravel()) == {0, 1}
    columns = np.flatnonzero(red.any(axis=0))
    assert columns[0] == 30 - columns[-1] > 0
    assert not red[0].any()
    assert clock.next_frame_in(0) == inf


@pytest.mark.parametrize("fps", [24, 60, 144])
def test_scrolling_is_smooth_at_any_rate(fps):
    banner = pattern("." + " |" + " ." * 30)
    assert banner.next_frame_in(0.25) == 0.75
    tops = [banner.draw(1.01 + n / fps)[0, :32] for n in range(fps // 4)]
    places = [top @ np.arange(32) for top in tops]
    assert [top.sum() for top in tops] == pytest.approx([1] * len(tops))
    assert [a - b for a, b in pairwise(places)] == pytest.approx(
        [12 / fps] * (len(tops) - 1), abs=1e-4
    )


def test_a_round_ends_where_the_next_begins():
    banner = pattern("Long enough to scroll", speed=2)
    frames = np.array([banner.draw(n / 120) for n in range(1800)])
    assert 0.19 < np.abs(np.diff(frames, axis=0)).max() < 0.21
    assert sum(np.array_equal(frame, frames[0]) for frame in frames) > 2 * 120


@given(
    text=st.text(max_size=30),
    width=st.integers(1, 70),
    height=st.integers(1, 40),
    now=st.floats(-9, 1e9),
)
def test_any_text_fills_any_matrix(text, width, height, now):
    light = pattern(text, width, height).draw(now)
    assert (light.shape, light.dtype) == ((3, width * height), np.float32)
    assert 0 <= light.min() <= light.max() <= 1
