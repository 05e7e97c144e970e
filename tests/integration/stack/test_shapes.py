"""Gaps, steps and matrices: where a segment's pixels lie."""

from itertools import product

from hypothesis import given, strategies as st
import numpy as np
import pytest

from custom_components.pixel_strip.render.shape import Corner, Shape, Wiring
from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE, error, filled

WIRINGS = list(product(Corner, (True, False), (True, False)))


def walk(columns, rows, corner, serpentine, vertical):
    """Return each LED's column and row, in the order of the wiring."""
    xs, ys = list(range(columns)), list(range(rows))
    xs, ys = xs[::-1] if "right" in corner else xs, ys[::-1] if "bottom" in corner else ys
    places = []
    lines, along = (xs, ys) if vertical else (ys, xs)
    for line in lines:
        places += [(line, step) if vertical else (step, line) for step in along]
        along = along[::-1] if serpentine else along
    return places


def shown(shape):
    """Return the number of the pixel that each LED of the strip shows, or -1."""
    strip = np.full(shape.stop, -1)
    strip[shape.leds] = shape.spread(np.arange(shape.grid.size)[np.newaxis])[0]
    return strip.tolist()


@given(
    start=st.integers(0, 5),
    is_used=st.lists(st.booleans(), min_size=1, max_size=40).filter(any),
    step=st.integers(1, 6),
    reverse=st.booleans(),
    mirror=st.booleans(),
)
def test_the_map_of_a_strip(start, is_used, step, reverse, mirror):
    skip = tuple(range(led, led + 1) for led, used in enumerate(is_used, start) if not used)
    shape = Shape(start, start + len(is_used), reverse, mirror, skip, step)
    places = -(-sum(is_used) // step)
    half = list(range((places + 1) // 2 if mirror else places))[:: -1 if reverse else 1]
    pixels = half + half[: places - len(half)][::-1]
    of_leds = iter([pixel for pixel in pixels for _ in range(step)])
    assert shown(shape) == [-1] * start + [next(of_leds) if used else -1 for used in is_used]


@pytest.mark.parametrize(("corner", "serpentine", "vertical"), WIRINGS)
@pytest.mark.parametrize(("columns", "rows"), [(4, 3), (3, 4), (1, 5), (5, 1)])
def test_the_map_of_a_matrix(columns, rows, corner, serpentine, vertical):
    shape = Shape(0, columns * rows, wiring=Wiring(columns, corner, serpentine, vertical))
    places = walk(columns, rows, corner, serpentine, vertical)
    assert shown(shape) == [y * columns + x for x, y in places]
    assert [shape.front_view()[y, x] for x, y in places] == list(range(columns * rows))


@pytest.mark.parametrize("reverse", [False, True])
def test_a_plain_range_copies_nothing(reverse):
    shape, light = Shape(3, 9, reverse), np.ones((3, 6), np.float32)
    assert shape.leds == slice(3, 9)
    assert np.shares_memory(shape.spread(light), light)


async def test_pictures_bars_effects_and_alerts_leave_a_gap_alone(add_strip, clock):
    strip = await add_strip(led_count=8)
    light = await strip.add_segment("Shelves", 1, 7, skip="2, 4-5")
    await strip.on(rgb_color=BLUE)

    frame = await strip.do("pixel_strip.paint", light, colors=[RED, GREEN], mode="repeat")
    assert frame.pixels == [RED, BLUE, GREEN, BLUE, BLUE, RED, GREEN, BLUE]
    frame = await strip.do("pixel_strip.show_level", light, level=50, color=WHITE)
    assert frame.pixels == [WHITE, BLUE, WHITE, BLUE, BLUE, BLACK, BLACK, BLUE]
    frame = await strip.on(light, effect="fire")
    assert [led for led, pixel in enumerate(frame.pixels, 1) if pixel == BLUE] == [2, 4, 5, 8]
    frame = await strip.do("pixel_strip.alert", light, style="solid")
    assert frame.pixels == [RED, BLUE, RED, BLUE, BLUE, RED, RED, BLUE]


async def test_the_segment_with_fewer_leds_lies_on_top(add_strip):
    strip = await add_strip()
    ends = await strip.add_segment("Ends", 1, 10, skip="2-9")
    half = await strip.add_segment("Half", 1, 5)
    await strip.on(ends, rgb_color=RED)
    assert (await strip.on(half, rgb_color=BLUE)).pixels[:2] == [RED, BLUE]


async def test_steps_are_pixels_and_the_last_may_be_short(add_strip):
    strip = await add_strip(led_count=8)
    await strip.segment_form(strip.light, leds_per_pixel=3)
    frame = await strip.do("pixel_strip.paint", colors=[RED, GREEN, BLUE], mode="pixels")
    assert frame.pixels == [RED] * 3 + [GREEN] * 3 + [BLUE] * 2
    assert (await strip.reload()).pixels == frame.pixels


@pytest.mark.parametrize(
    "typed",
    [
        "1, 4-6",
        " 1;4 - 6; ",
        "4\N{EN DASH}6 1",
        "1,\n4 \N{EM DASH} 6",
        "1, 6\N{MINUS SIGN}4",
        "01, 4..6, 1",
        "1\N{NO-BREAK SPACE}4 TO 6",
    ],
)
async def test_skip_as_people_type_it(add_strip, typed):
    strip = await add_strip()
    await strip.segment_form(strip.light, skip=typed)
    (segment,) = strip.entry.subentries.values()
    assert segment.data["skip"] == "1, 4-6"


@pytest.mark.parametrize(
    ("answers", "key", "named"),
    [
        ({"skip": "3, 9-12"}, "skip_outside", {"range": "9-12"}),
        ({"skip": "1"}, "skip_outside", {"range": "1"}),
        ({"skip": "2-5, 6-9"}, "skip_leaves_nothing", {"skip": "2-5, 6-9"}),
        ({"skip": "3, four"}, "invalid_skip", {"value": "'four'"}),
        ({"skip": "3-"}, "invalid_skip", {"value": "'3-'"}),
        ({"skip": "3 " * 100_000}, "skip_too_long", {}),
        ({"leds_per_pixel": 0}, "leds_per_pixel_range", {}),
        ({"columns": 3}, "rows_not_whole", {"fewer": "6", "more": "9"}),
        ({"columns": 4, "skip": "2"}, "rows_not_whole", {"fewer": "4", "more": "8"}),
        ({"columns": 3, "leds_per_pixel": 2}, "rows_not_whole", {"fewer": "6", "more": "12"}),
    ],
)
async def test_a_shape_that_is_refused_keeps_what_was_typed(add_strip, answers, key, named):
    strip = await add_strip()
    form = await strip.segment_form(name="Part", first_led=2, last_led=9, **answers)
    assert error(form) == key
    assert named.items() <= form["description_placeholders"].items()
    sent = filled(form, {})
    assert answers.items() <= (sent["layout"] | sent["matrix"]).items()
    assert len(strip.entry.subentries) == 1


async def test_a_field_that_is_cleared_is_gone(add_strip):
    strip = await add_strip()
    await strip.segment_form(strip.light, skip="1-2", columns=4)
    await strip.segment_form(strip.light, skip=None, columns=None)
    frame = await strip.do("pixel_strip.show_level", level=30, color=RED)
    assert frame.pixels == [RED] * 3 + [BLACK] * 7
