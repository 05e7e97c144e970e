"""Text that stands, and text that scrolls."""

from dataclasses import replace
from itertools import pairwise
from math import inf

from hypothesis import given, strategies as st
import numpy as np
import pytest

from custom_components.pixel_strip.render.animations import Animation, AnimationPattern
from custom_components.pixel_strip.render.looks import Plain
from custom_components.pixel_strip.render.shape import Grid
from custom_components.pixel_strip.render.text import TextPattern, icon_grid


def pattern(text, width=32, height=8, speed=1, start=0, *, icon=False, rounds=0):
    grid, green = Grid(width, height), Animation(Grid(1), bytes((0, 255, 0)))
    icon = AnimationPattern(green, icon_grid(grid), 0, np.asarray) if icon else None
    red, black = Plain((1, 0, 0)), Plain((0, 0, 0))
    return TextPattern(text, grid, red, black, speed, start, np.asarray, icon, rounds)


@pytest.mark.parametrize(
    ("text", "width", "is_large", "stands"),
    [
        ("7", 16, True, True),
        ("21°", 16, False, True),
        ("21°", 32, True, True),
        ("21 km", 16, True, False),
    ],
)
def test_a_tall_matrix_takes_the_smaller_font_where_that_lets_text_stand(
    text, width, is_large, stands
):
    sign = pattern(text, width, 16)
    lit_rows = sign.draw(0)[0].reshape(16, width).any(axis=1).sum()
    assert (lit_rows > 8, sign.next_frame_in(0) == inf) == (is_large, stands)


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
    text=st.text(max_size=30) | st.just("☀️ 21°"),
    icon=st.booleans(),
    width=st.integers(1, 70),
    height=st.integers(1, 40),
    now=st.floats(-9, 1e9),
)
def test_any_text_fills_any_matrix(text, icon, width, height, now):
    light = pattern(text, width, height, icon=icon).draw(now)
    assert (light.shape, light.dtype) == ((3, width * height), np.float32)
    assert 0 <= light.min() <= light.max() <= 1


@given(now=st.floats(0, 1e5), speed=st.sampled_from([0.5, 1, 7]), icon=st.booleans())
def test_a_longer_text_goes_on_where_the_last_is(now, speed, icon):
    old = pattern("Long enough to scroll", icon=icon)
    new = pattern(old.text + " and more", speed=speed, icon=icon)
    new = replace(new, start=new.start_in_place_of(old, now))
    # The two differ only once the old one's end has come in from the right.
    if now % (1 + old._band.round_length / 12) < 5:
        assert new.draw(now) == pytest.approx(old.draw(now), abs=1e-3)
    assert new.start <= (1e-3 if icon else now)


@pytest.mark.parametrize("rounds", [1, 3])
def test_the_last_round_shows_the_end_and_not_the_start_again(rounds):
    banner = pattern("| a long enough text", rounds=rounds)
    assert banner.draw(banner.seconds - 0.2).any()
    assert not banner.draw(banner.seconds - 0.2)[0].reshape(8, 32)[:, 4:].any()
    assert (
        sum(np.array_equal(banner.draw(t), banner.draw(0)) for t in np.arange(0.5, banner.seconds))
        == rounds
    )


def test_the_large_font_is_not_squeezed_beside_an_icon():
    red = pattern("21 km", 16, 16, icon=True).draw(0)[0].reshape(16, 16)
    assert red.any(axis=1).sum() == 7
