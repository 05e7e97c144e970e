"""The current limit, and the power and energy sensors."""

from functools import partial

from homeassistant.const import EVENT_STATE_CHANGED
from hypothesis import given, settings, strategies as st
import numpy as np
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.pixel_strip.chips import CHIPS, Encoder, VisibleLeds
from custom_components.pixel_strip.render.power import quantize_within
from tests.integration.rig import BLACK, RED, WHITE
from tests.support import wire
from tests.support.bus import Transfer


def milliamps(frame):
    return round(20 * frame.lights().sum(), 6)  # a frame may be exactly at its limit


@settings(max_examples=300)
@given(
    chip=st.sampled_from(["hd107s", "hd108", "ws2812b", "hd105", "gs8208", "fw1906", "ucs8904"]),
    measured=st.booleans(),
    lowest_code=st.sampled_from([1, 3, 32]),
    dithered=st.booleans(),
    seed=st.integers(0, 1000),
    distinct=st.sampled_from([1, 2, 60]),
    limit=st.floats(1e-4, 200),
)
def test_the_limit_holds_after_rounding(chip, seed, distinct, limit, **options):
    random, channels = np.random.default_rng(seed), CHIPS[chip].channels
    light = np.tile(random.random((channels, distinct), np.float32) ** 4, 60 // distinct)
    encoder = Encoder(CHIPS[chip], 60, CHIPS[chip].order, **options)
    quantize = partial(
        encoder.quantize, visible_leds=[*map(VisibleLeds, np.arange(60).reshape(-1, 5))]
    )
    codes, load = quantize_within(light, quantize, encoder, limit)
    transfer = Transfer(0, CHIPS[chip].clock_khz * 1000, 0, encoder.pack(codes))
    (frame,) = wire.decode(chip, [transfer])
    # By the worse of the two responses: WS2812B's measured one draws less, and HD108's more.
    shown = frame.measured_lights() if chip == "hd108" else frame.lights()
    drawn = shown.max(axis=1).sum() if chip == "gs8208" else shown.sum()
    assert load <= limit
    assert load == pytest.approx(drawn, rel=1e-5)


async def test_all_white_is_held_back_and_a_lone_led_is_not(add_strip):
    strip = await add_strip(led_count=144, max_current_ma=2000)
    assert (await strip.on(await strip.add_segment("One", 1, 1))).light(1) == (1, 1, 1)
    assert 1980 < milliamps(await strip.on()) <= 2000
    red, green, blue = (await strip.on(rgb_color=(255, 128, 0))).light(2)
    assert (green / red, blue) == (pytest.approx(0.216, abs=0.005), 0)


async def test_a_picture_exactly_at_the_limit_is_not_dimmed(add_strip):
    strip = await add_strip(led_count=7, max_current_ma=420)
    assert (await strip.on()).lights().min() == 1


@pytest.mark.parametrize("chip", ["hd107s", "ws2812b"])
async def test_fades_effects_alerts_and_the_first_frame_keep_to_it(add_strip, clock, chip):
    strip = await add_strip(chip, 144, max_current_ma=2000)
    frames = []
    for action, data in [
        ("light.turn_on", {"transition": 3}),
        ("light.turn_on", {"effect": "rainbow", "transition": 1}),
        ("pixel_strip.alert", {"color": "white"}),
    ]:
        await strip.do(action, **data)
        for _ in range(15):
            clock.jump(0.21)
            await strip.settle()
        await strip.reload()
        frames += strip.frames()
    assert 1950 < max(map(milliamps, frames)) <= 2000


@pytest.mark.parametrize("measured", [False, True])
async def test_a_fade_into_the_limit_never_dips(measured):
    encoder = Encoder(CHIPS["ws2812b"], 144, "grb", measured=measured, lowest_code=3)
    ramp = (np.full((3, 144), level, np.float32) for level in np.linspace(0.01, 1, 2000))
    loads = [quantize_within(light, encoder.quantize, encoder, 100)[1] for light in ramp]
    assert loads == sorted(loads)


async def test_the_limit_leaves_a_dim_light_lit_while_it_can(add_strip):
    strip = await add_strip("ws2811", 100, max_current_ma=500)
    dim = await strip.add_segment("Dim", 1, 1)
    await strip.on(dim, rgb_color=RED, brightness=1)
    assert (await strip.on()).pixels[0] == (1, 0, 0)
    assert (await strip.set_options(max_current_ma=1)).pixels == [BLACK] * 100


async def test_60_white_leds_for_an_hour(add_strip, clock):
    strip = await add_strip(led_count=60)
    await strip.on(rgb_color=WHITE)
    await strip.after(clock, 3600)
    assert (strip.sensor("power").state, strip.sensor("energy").state) == ("18.0", "0.018")
    energy = strip.sensor("energy").attributes
    assert (energy["device_class"], energy["state_class"]) == ("energy", "total_increasing")

    await strip.off()
    await strip.reload()
    await strip.after(clock, 3600)
    assert (strip.sensor("power").state, strip.sensor("energy").state) == ("0.0", "0.018")


@pytest.mark.parametrize(
    ("chip", "options", "watts"),
    [("hd105", {}, 1.44), ("gs8208", {}, 2.1), ("hd107s", {"channel_ma": 10, "volts": 24}, 7.2)],
)
async def test_power_follows_the_chip_and_the_options(add_strip, clock, chip, options, watts):
    strip = await add_strip(chip, 10, **options)
    await strip.on()
    await strip.after(clock, 1)
    assert float(strip.sensor("power").state) == watts


async def test_no_energy_is_counted_while_the_output_is_down(add_strip, bus, clock):
    strip = await add_strip(led_count=60)
    bus.fail()
    await strip.on()
    await strip.after(clock, 3600)
    bus.heal()
    await strip.becomes("on")
    assert (strip.sensor("energy").state, strip.sensor("power").state) == ("0.0", "18.0")


async def test_while_something_moves_the_sensors_wait_10_seconds(hass, add_strip, clock):
    strip = await add_strip(led_count=60)
    await strip.on(transition=6000)
    await strip.after(clock, 3000)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    for _ in range(55):
        await strip.after(clock, 1)
    assert 4 <= sum(event.data["entity_id"].endswith("power") for event in changes) <= 6


@pytest.mark.parametrize("dithering", ["off", "along_strip"])
async def test_a_measured_ws2812b_fills_the_limit_of_a_linear_one(add_strip, clock, dithering):
    strip = await add_strip("ws2812b", 100, max_current_ma=1000, dithering=dithering)
    frame = await strip.on(rgb_color=(255, 128, 0))
    assert (990 if dithering == "along_strip" else 970) < milliamps(frame) <= 1000
    red, green, _ = frame.measured_lights().mean(axis=0)
    assert green / red == pytest.approx(0.216, abs=0.01)
    await strip.after(clock, 1)
    watts = 5 * 0.02 * frame.measured_lights().sum()
    assert float(strip.sensor("power").state) == pytest.approx(watts, abs=0.01)


@pytest.mark.parametrize("response", ["linear", "measured"])
async def test_an_hd108_keeps_to_the_limit_of_a_measured_one(add_strip, response):
    strip = await add_strip("hd108", 100, max_current_ma=1000, response=response)
    assert 990 < 17 * (await strip.on()).measured_lights().sum() <= 1000


async def test_both_whites_count(add_strip, clock):
    strip = await add_strip("fw1906", 10)
    await strip.on(rgbww_color=[255] * 5)
    await strip.after(clock, 1)
    assert float(strip.sensor("power").state) == pytest.approx(10 * 5 * 0.018 * 24)
