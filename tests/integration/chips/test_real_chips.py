"""The response, the lowest code and dithering, on chips as they were measured."""

from itertools import pairwise

from hypothesis import given, settings, strategies as st
import numpy as np
import pytest

from benchmarks.light import delta_uv, lightness
from custom_components.pixel_strip.chips import CHIPS, Encoder
from tests.integration.rig import BLACK, BLUE, RED, WHITE

ALONG = {"dithering": "along_strip"}
# Brightness 1 is a lightness of 0.39, which is this share of the light.
DIMMEST = 1 / 2303


def average(frame):
    """Return the strip's mean light. A WS2812B is taken to be from a V5 batch."""
    lights = frame.measured_lights(dark_up_to=2) if frame.chip == "ws2812b" else frame.lights()
    return lights.mean(axis=0)


@pytest.mark.parametrize("response", ["linear", "measured"])
async def test_a_v5_ws2812b_is_lit_at_every_brightness(add_strip, response):
    strip = await add_strip("ws2812b", 1, response=response)
    for brightness in range(1, 60):
        (codes,) = (await strip.on(color_temp_kelvin=2700, brightness=brightness)).pixels
        assert codes[0] >= 3
        assert not {1, 2} & set(codes)


@pytest.mark.parametrize(("chip", "error"), [("ws2812b", 0.003), ("hd108", 2e-5)])
async def test_the_measured_response_gives_the_light_asked_for(add_strip, chip, error):
    strip = await add_strip(chip, 1, response="measured", dimming_curve="linear")
    for brightness in (1, 6, 54, 121, 128, 200, 255):
        light = (await strip.on(rgb_color=WHITE, brightness=brightness)).measured_lights()
        assert light.ravel() == pytest.approx([brightness / 255] * 3, abs=error)


@pytest.mark.parametrize(("chip", "response"), [("ws2812b", "measured"), ("hd108", "linear")])
async def test_the_response_of_a_new_strip_and_of_a_new_chip(add_strip, chip, response):
    strip = await add_strip("sk6812", 1, lowest_code=9)
    strip.wire = None
    await strip.reconfigure(chip=chip)
    options = strip.entry.runtime_data.settings.options
    assert (options.response, options.lowest_code) == (response, 3 if chip == "ws2812b" else 1)


async def test_a_stored_ws2812b_stays_linear_and_skips_the_dark_codes(hass, add_strip):
    strip = await add_strip("ws2812b", 1)
    hass.config_entries.async_update_entry(strip.entry, options={"default_transition": 0})
    await strip.settle()
    await strip.reconfigure(name="Renamed")
    assert (await strip.on(brightness=128)).pixels == [(47, 47, 47)]
    assert (await strip.on(brightness=10)).pixels == [(3, 3, 3)]


@pytest.mark.parametrize("chip", ["sk6812", "ws2812b", "ws2801", "gs8208", "hd107s"])
async def test_60_dithered_leds_have_every_step(add_strip, chip):
    strip = await add_strip(chip, 60, **ALONG)
    levels = [average(await strip.on(brightness=step))[0] for step in range(1, 256)]
    assert levels[0] == pytest.approx(DIMMEST, rel=0.07)
    assert levels[-1] == 1
    assert all(0 < b - a < 1 for a, b in pairwise(lightness(np.array([0, *levels]))))


@pytest.mark.parametrize("chip", ["sk6812", "ws2812b"])
async def test_a_dithered_warm_white_stays_warm_white(add_strip, chip):
    strip = await add_strip(chip, 60, **ALONG)
    wanted = average(await strip.on(color_temp_kelvin=2700))
    for percent in (1, 2, 3, 5, 8, 13, 30):
        assert delta_uv(average(await strip.on(brightness_pct=percent)), wanted) < 0.01


@settings(max_examples=150)
@given(
    chip=st.sampled_from(["sk6812", "ws2812b", "gs8208", "hd107s"]),
    lowest=st.sampled_from([1, 2, 3, 32]),
    count=st.integers(1, 400),
    start=st.floats(0, 0.9),
    level=st.floats(0, 0.03),
)
def test_any_stretch_averages_and_no_code_is_too_low(chip, lowest, count, start, level):
    encoder = Encoder(CHIPS[chip], count, "rgb", measured=True, lowest_code=lowest, dithered=True)
    codes = encoder.quantize(np.full((3, count), level, np.float32))
    assert not ((codes.pwm > 0) & (codes.pwm < lowest)).any()
    shown = encoder.shown(codes)[0]
    stretch = shown[int(start * count) :][:40]
    step = max(np.ptp(shown), encoder.light_of(lowest), encoder.light_of(60) - encoder.light_of(59))
    assert abs(stretch.sum() - level * len(stretch)) <= 3.5 * step


@pytest.mark.parametrize(("chip", "lowest"), [("ws2812b", 3), ("sk6812", 1), ("hd107s", 1)])
def test_in_a_fade_each_led_moves_one_way(chip, lowest):
    encoder = Encoder(CHIPS[chip], 30, "rgb", measured=True, lowest_code=lowest, dithered=True)
    ramp = (np.full((3, 30), x**3, np.float32) for x in np.linspace(0, 1, 4000))
    shown = np.array([encoder.shown(encoder.quantize(light))[0] for light in ramp])
    assert np.diff(shown, axis=0).min() >= 0
    assert (shown[0].max(), shown[-1].min()) == (0, 1)


@pytest.mark.parametrize("limit", [0, 100])
async def test_no_lit_segment_is_dark_however_little_of_it_shows(add_strip, limit):
    strip = await add_strip("ws2812b", 60, max_current_ma=limit, **ALONG)
    singles = [await strip.add_segment(f"LED {led}", led, led) for led in range(1, 9)]
    await strip.on(await strip.add_segment("Cover", 1, 58))
    await strip.on(singles, rgb_color=(0, 0, 1), brightness=1)
    pixels = (await strip.on(rgb_color=RED, brightness=1)).pixels
    assert pixels[:8] == [(0, 0, 3)] * 8
    assert sorted(pixels[58:]) == [BLACK, (3, 0, 0)]
    assert (await strip.on(rgb_color=BLACK)).pixels[58:] == [BLACK] * 2


async def test_a_dim_picture_of_one_led_is_lit_and_still(add_strip, clock):
    strip = await add_strip("sk6812", 60, **ALONG)
    await strip.do("pixel_strip.paint", colors=[BLUE], mode="pixels", first_led=5)
    assert (await strip.on(brightness=1)).pixels == [BLACK] * 4 + [(0, 0, 1)] + [BLACK] * 55
    await strip.after(clock, 20)
    assert len({tuple(frame.pixels) for frame in strip.frames()}) == 1


@pytest.mark.parametrize("chip", ["ws2816", "ucs8903", "ucs8904"])
async def test_16_bit_chips_get_16_bits(add_strip, chip):
    strip = await add_strip(chip, 1)
    codes = [max((await strip.on(brightness=step)).pixels[0]) for step in (1, 2, 3)]
    assert codes == [round(65535 * DIMMEST * step) for step in (1, 2, 3)]
