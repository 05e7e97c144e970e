"""Brightness and colour, from the action to the wire."""

from itertools import pairwise

import pytest

from tests.integration.rig import BLACK, WHITE
from tests.support import wire


async def sweep(strip):
    return [await strip.on(rgb_color=WHITE, brightness=level) for level in range(1, 256)]


@pytest.mark.parametrize("chip", wire.ORDERS)
async def test_each_channel_of_each_chip(add_strip, chip):
    strip = await add_strip(chip, 3)
    channels = wire.channels(chip)
    mode = "rgbww"[:channels]
    assert strip.state().attributes["supported_color_modes"] == ["color_temp", mode]
    for lit in range(channels):
        share = tuple(int(channel == lit) for channel in range(channels))
        # Home Assistant lists the cold white first.
        color = {f"{mode}_color": [255 * part for part in (*share[:3], *share[:2:-1])]}
        assert (await strip.on(brightness=255, **color)).light(3) == share
        assert (await strip.on(brightness=1)).pixels[2][lit] > 0


async def test_all_255_steps_differ_on_the_field(add_strip):
    frames = await sweep(await add_strip("sk9822", 1))
    light = [frame.light(1)[0] for frame in frames]
    assert light[0] == pytest.approx(1 / 2635)
    assert all(a < b for a, b in pairwise(light))
    assert [frame.fields for frame in frames[:8]] == [[1]] * 8
    assert {frame.fields[0] for frame in frames} == set(range(1, 32))
    # CIE 1976: a lightness of 50.2 is 18.6 % of the light.
    assert light[127] == pytest.approx(0.1858, abs=0.0005)


async def test_hd108_rises_under_every_published_gain_law(add_strip):
    frames = await sweep(await add_strip("hd108", 1))
    for law in wire.HD108_GAIN_LAWS.values():
        light = [frame.pixels[0][0] * law(frame.fields[0]) for frame in frames]
        assert all(a < b for a, b in pairwise([0, *light]))
    assert any(frame.pixels[0][0] % 257 for frame in frames), "only 8 bits are in use"


@pytest.mark.parametrize("brightness", [255, 64, 26, 13])
async def test_dim_orange_stays_orange(add_strip, brightness):
    strip = await add_strip()
    red, green, blue = (await strip.on(rgb_color=(255, 128, 0), brightness=brightness)).light(1)
    assert (green / red, blue) == (pytest.approx(0.216, abs=0.015), 0)


@pytest.mark.parametrize("chip", ["hd107s", "hd108", "ws2812b", "gs8208"])
async def test_the_darkest_color_is_lit_and_black_is_not(add_strip, chip):
    strip = await add_strip(chip, 1, blue_percent=5)
    lowest = 3 if chip == "ws2812b" else 1
    assert (await strip.on(rgb_color=(0, 0, 1), brightness=1)).pixels == [(0, 0, lowest)]
    assert (await strip.on(rgb_color=BLACK)).pixels == [BLACK]


async def test_an_effect_at_the_lowest_brightness_is_lit(add_strip):
    strip = await add_strip("ws2812b", 30)
    assert (await strip.on(effect="rainbow", brightness=1)).lights().any()


async def test_linear_dimming_and_pwm_only(add_strip):
    strip = await add_strip("apa102", 1, dimming_curve="linear")
    assert (await strip.on(brightness=51)).light(1)[0] == pytest.approx(0.2, abs=0.0005)
    frame = await strip.set_options(dimming="pwm_only")
    assert (frame.fields, frame.pixels) == ([31], [(51, 51, 51)])


async def test_white_balance(add_strip):
    strip = await add_strip("sk6812", 1, green_percent=80, blue_percent=40)
    assert (await strip.on()).pixels == [(255, 204, 102)]


async def test_color_temperature_on_rgb(add_strip):
    strip = await add_strip("hd108", 1)
    # A black body at 2700 K is about (255, 167, 87) in sRGB.
    assert (await strip.on(color_temp_kelvin=2700)).light(1) == pytest.approx(
        (1, 0.386, 0.095), abs=0.01
    )
    assert strip.state().attributes["color_mode"] == "color_temp"


async def test_color_temperature_uses_the_white_led_as_far_as_it_can(add_strip):
    strip = await add_strip("hd105", 1, white_kelvin=3000)
    assert (await strip.on(color_temp_kelvin=3000)).pixels == [(0, 0, 0, 255)]
    red, green, blue, white = (await strip.on(color_temp_kelvin=6500)).pixels[0]
    assert (red, white) == (0, 255)
    assert blue > green > 0
    red, _, blue, white = (await strip.on(color_temp_kelvin=2200)).pixels[0]
    assert red > white > blue == 0


@pytest.mark.parametrize(("asked", "reported"), [(0, 1500), (1000, 1500), (20_000, 9000)])
async def test_kelvin_is_clamped(add_strip, asked, reported):
    strip = await add_strip("sk6812_rgbw", 1)
    frame = await strip.on(color_temp_kelvin=asked)
    assert strip.state().attributes["color_temp_kelvin"] == reported
    assert frame.pixels == (await strip.on(color_temp_kelvin=reported)).pixels


async def test_the_color_order_places_white(add_strip):
    strip = await add_strip("hd105", 1, color_order=" WRGB")
    await strip.on(rgbw_color=(0, 0, 0, 255))
    transfer = strip.wire.transfers()[-1]
    assert wire.read_pulses("hd105", transfer.data, transfer.hz) == b"\xff\0\0\0"
