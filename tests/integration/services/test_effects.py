"""Effects, through the light's and our own actions."""

import json

from homeassistant.exceptions import ServiceValidationError
import numpy as np
import pytest

from tests.integration.rig import BLUE, RED

NAMES = [
    "rainbow",
    "color_loop",
    "breathe",
    "candle",
    "fire",
    "twinkle",
    "comet",
    "chase",
    "scanner",
    "wipe",
    "aurora",
    "sunrise",
    "plasma",
    "rain",
    "ripple",
]
# So slow that the real time that a test takes moves nothing.
STILL = 0.01


async def test_every_effect_lights_and_moves(add_strip, clock):
    strip = await add_strip(led_count=30)
    assert strip.state().attributes["effect_list"] == ["off", *NAMES]
    for name in NAMES:
        await strip.on(effect=name)
        frames = [await strip.after(clock, 100.7) for _ in range(4)]
        assert len({tuple(frame.pixels) for frame in frames}) > 1, name
        assert strip.state().attributes["effect"] == name


@pytest.mark.parametrize(
    ("command", "effect"),
    [
        ({"effect": "off"}, "off"),
        ({"effect": False}, "off"),
        ({"rgb_color": BLUE}, "off"),
        ({"color_temp_kelvin": 3000}, "off"),
        ({"brightness": 100}, "comet"),
        ({"rgb_color": BLUE, "effect": "comet"}, "comet"),
        *(({"effect": name}, "off") for name in ("Solid", "None", "no_effect", "effect_stop", "")),
        *(
            ({"effect": name}, "color_loop")
            for name in (" Color Loop", "Colorloop", "effect_colourloop")
        ),
    ],
)
async def test_what_ends_an_effect(add_strip, clock, command, effect):
    strip = await add_strip(led_count=30)
    await strip.on(effect="comet")
    frame = await strip.on(**command)
    assert strip.state().attributes["effect"] == effect
    assert ((await strip.after(clock, 1.3)).pixels == frame.pixels) == (effect == "off")


@pytest.mark.parametrize(
    ("effect", "key"), [("disco", "unknown_effect"), ("picture", "no_picture")]
)
async def test_an_effect_that_is_not_there_changes_nothing(add_strip, effect, key):
    strip = await add_strip()
    with pytest.raises(ServiceValidationError) as validation_error:
        await strip.on(effect=effect, brightness=10)
    assert (validation_error.value.translation_key, strip.state().state) == (key, "off")


async def test_an_effect_takes_the_lights_color_and_brightness(add_strip, clock):
    strip = await add_strip(led_count=30)
    await strip.on(effect="chase", rgb_color=BLUE, brightness=128)
    red, green, blue = (await strip.after(clock, 2)).lights().max(axis=0)
    assert red == green == 0
    assert 0.1 < blue <= 0.187


@pytest.mark.parametrize("length", [1, 2, 7, 8])
async def test_reverse_and_mirror(add_strip, length):
    strip = await add_strip("hd108", length)
    half = (length + 1) // 2
    await strip.segment_form(strip.light, last_led=half)
    plain = (await strip.do("pixel_strip.set_effect", effect="rainbow", speed=STILL)).lights()[
        :half
    ]

    await strip.segment_form(strip.light, reverse=True)
    assert (await strip.settle()).lights()[:half] == pytest.approx(plain[::-1], abs=0.05)
    for reverse, start in ((False, plain), (True, plain[::-1])):
        await strip.segment_form(strip.light, last_led=length, reverse=reverse, mirror=True)
        light = (await strip.settle()).lights()
        assert light[:half] == pytest.approx(start, abs=0.05)
        assert light.tolist() == light[::-1].tolist()


async def test_ten_minutes_write_no_state_and_no_attribute_holds_pixels(add_strip, clock):
    strip = await add_strip(led_count=100)
    await strip.do("pixel_strip.paint", colors=["red", "blue"] * 50, mode="pixels")
    await strip.on(effect="fire")
    reported = strip.state().last_reported
    for _ in range(60):
        await strip.after(clock, 10)
        strip.wire.mark()
    assert strip.state().last_reported == reported
    assert len(json.dumps(strip.state().attributes)) < 700


async def test_speed_scales_time_and_a_new_speed_does_not_jump(add_strip, clock):
    strip = await add_strip("hd108", 12)
    await strip.do("pixel_strip.set_effect", effect="rainbow", speed=STILL)
    slow = (await strip.after(clock, 300)).lights()
    faster = await strip.do("pixel_strip.set_effect", effect="rainbow", speed=str(2 * STILL))
    assert faster.lights() == pytest.approx(slow, abs=0.05)
    await strip.off()
    assert (await strip.on()).lights() != pytest.approx(slow, abs=0.05)
    assert (await strip.after(clock, 150)).lights() == pytest.approx(slow, abs=0.05)


async def test_a_palette_holds_until_the_light_gets_another_color(add_strip, clock):
    strip = await add_strip(led_count=30)

    async def lit_channels():
        return np.flatnonzero((await strip.after(clock, 2)).lights().max(axis=0)).tolist()

    await strip.on(rgb_color=RED)
    await strip.do("pixel_strip.set_effect", effect="chase", colors="Lime")
    assert await lit_channels() == [1]
    await strip.on(rgb_color=BLUE)
    await strip.on(rgb_color=RED, effect="chase")  # as a snapshot scene does
    assert await lit_channels() == [1]
    await strip.on(rgb_color=BLUE, effect="chase")
    assert await lit_channels() == [2]
    assert (await strip.do("pixel_strip.set_effect", effect="off")).pixels == [BLUE] * 30


async def test_sunrise_ends_at_rest_and_is_not_resumed(add_strip, clock):
    strip = await add_strip()
    dawn = (await strip.on(effect="sunrise")).lights().sum()
    noon = (await strip.after(clock, 1800)).lights().sum()
    assert 0 < dawn < noon / 50
    rendered = strip.statistics.frames_rendered
    await strip.after(clock, 100)
    assert strip.statistics.frames_rendered == rendered

    assert (await strip.do("pixel_strip.set_effect", effect="sunrise")).lights().sum() < noon / 50
    await strip.off()
    await strip.on()
    assert strip.state().attributes["effect"] == "off"
