"""What a strip remembers through a reload or a stop."""

from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE, EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CoreState
import numpy as np
import pytest

from tests.integration.disk import data_of, editing, light_file, repairs
from tests.integration.rig import BLACK, BLUE, RED


@pytest.mark.parametrize("chip", ["hd107s", "hd108", "ws2812b"])
async def test_a_reload_shows_nothing_but_dim_blue(add_strip, chip):
    strip = await add_strip(chip, default_transition=2)
    before = await strip.on(rgb_color=BLUE, brightness=30, transition=0)
    await strip.reload()
    await strip.set_options(max_fps=30)
    assert len(strip.frames()) > 2
    assert all((f.pixels, f.fields) == (before.pixels, before.fields) for f in strip.frames())


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"rgb_color": (10, 200, 30)}),
        ("light.turn_on", {"color_temp_kelvin": 2700}),
        ("pixel_strip.paint", {"colors": ["teal", "gold"]}),
        ("pixel_strip.paint", {"colors": ["teal"], "mode": "pixels", "first_led": 3}),
        ("pixel_strip.show_level", {"level": 35}),
    ],
)
async def test_everything_survives_off_and_a_reload(add_strip, action, data):
    strip = await add_strip("hd108")
    await strip.on(brightness=77)
    before, attributes = await strip.do(action, **data), strip.state().attributes
    await strip.off()
    assert (await strip.reload()).pixels == [BLACK] * 10
    assert (await strip.on()).pixels == before.pixels
    assert strip.state().attributes == attributes


async def test_an_effect_carries_on_where_it_was(add_strip, clock):
    strip = await add_strip("hd108")
    await strip.do("pixel_strip.set_effect", effect="rainbow", speed=0.01, colors=[RED, BLUE])
    before = (await strip.after(clock, 333)).lights()
    assert (await strip.reload()).lights() == pytest.approx(before, abs=0.05)


async def test_slowing_an_old_effect_is_stored_whole(add_strip, clock):
    strip = await add_strip()
    await strip.do("pixel_strip.set_effect", effect="fire", speed=100)
    await strip.after(clock, 30 * 86_400)
    await strip.do("pixel_strip.set_effect", effect="fire", speed=0.01)
    await strip.reload()
    assert strip.state().attributes["effect"] == "fire"


async def test_stopping_finishes_a_short_fade_and_saves(hass, add_strip):
    strip = await add_strip(led_count=1)
    await strip.on(rgb_color=RED, transition=9)
    hass.set_state(CoreState.stopping)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await hass.async_block_till_done()
    assert strip.frames()[-1].pixels == [RED]
    await strip.do("pixel_strip.set_effect", effect="fire")
    await strip.do("pixel_strip.save_preset", name="Late")
    hass.set_state(CoreState.final_write)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
    await hass.async_block_till_done()
    hass.set_state(CoreState.running)
    assert data_of(light_file(strip, "state"))["is_on"]
    assert list(data_of(light_file(strip, "presets"))) == ["Late"]
    assert not repairs(hass)


@pytest.mark.parametrize(
    ("before", "action", "data"),
    [
        (None, "light.turn_on", {"rgb_color": RED}),
        ({"brightness": 255}, "light.turn_off", {}),
        (
            {"color_temp_kelvin": 2000, "brightness": 3},
            "light.turn_on",
            {"color_temp_kelvin": 6500, "brightness": 255},
        ),
        ({"rgb_color": RED}, "light.turn_on", {"rgb_color": BLUE}),
        ({"effect": "sunrise"}, "pixel_strip.paint", {"palette": "ocean"}),
        ({"rgb_color": RED}, "pixel_strip.show_level", {"level": 70}),
    ],
)
async def test_a_long_fade_carries_on_through_a_reload(add_strip, clock, before, action, data):
    strip = await add_strip("hd108")
    if before:
        await strip.on(**before)
    await strip.do(action, transition=6000, **data)
    shown = (await strip.after(clock, 1500)).lights()
    strip.wire.mark()
    await strip.reload()
    await strip.set_options(max_fps=30)
    assert all(frame.lights() == pytest.approx(shown, abs=0.004) for frame in strip.frames())
    later, end = [(await strip.after(clock, seconds)).lights() for seconds in (2500, 2001)]
    assert min(np.abs(later - shown).max(), np.abs(later - end).max()) > 0.01
    assert (await strip.do(action, transition=0, **data)).lights() == pytest.approx(end)


async def test_a_fade_with_little_left_ends_and_does_not_step_back(add_strip, clock):
    strip = await add_strip(led_count=1)
    await strip.on(rgb_color=RED, transition=20)
    await strip.after(clock, 11)
    await strip.reload()
    light = [frame.light(1)[0] for frame in strip.frames()]
    assert light == sorted(light)
    assert light[-1] == 1


@pytest.mark.parametrize(("shift", "least", "most"), [(1e6, 0, 0.01), (-1e6, 1, 1)])
async def test_a_fade_when_the_clock_has_moved(add_strip, clock, shift, least, most):
    strip = await add_strip(led_count=1)
    await strip.on(transition=1000)
    async with strip.unloaded():
        with editing(light_file(strip, "state")) as file:
            file["data"]["fades"]["level"]["start"] += shift
            file["data"]["fades"]["level"]["end"] += shift
    assert least <= strip.frames()[-1].light(1)[0] <= most
    assert (await strip.after(clock, 1000)).light(1)[0] == 1
