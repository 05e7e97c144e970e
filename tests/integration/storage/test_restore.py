"""What a strip remembers, and what it does with a memory that is damaged."""

from base64 import b64encode
import copy
import zlib

from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE, EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CoreState
from homeassistant.helpers.storage import Store
import numpy as np
import pytest

from tests.integration.rig import BLACK, BLUE, RED, our_log

FIRE_PRESET = {"effect": "fire", "speed": 1, "palette": None, "picture": None}


def key(strip):
    return f"pixel_strip.{strip.entry.entry_id}"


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


async def test_steady_changes_reach_the_disk_with_few_writes(add_strip, clock, hass_storage):
    strip = await add_strip()
    writes = Store._async_write_data.call_args_list
    before = len(writes)
    for second in range(1, 61):
        await strip.on(brightness=second)
        await strip.after(clock, 1)
        if second > 15:
            (saved,) = hass_storage[key(strip)]["data"]["lights"].values()
            assert saved["brightness"] >= second - 15
    assert sum(call.args[0].key == key(strip) for call in writes[before:]) <= 7


async def test_stopping_finishes_a_short_fade_and_saves(hass, add_strip, hass_storage):
    strip = await add_strip(led_count=1)
    await strip.on(rgb_color=RED, transition=9)
    hass.set_state(CoreState.stopping)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await hass.async_block_till_done()
    hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
    await hass.async_block_till_done()
    hass.set_state(CoreState.running)
    assert strip.frames()[-1].pixels == [RED]
    assert [light["is_on"] for light in hass_storage[key(strip)]["data"]["lights"].values()] == [
        True
    ]


async def reload_with(strip, hass_storage, damage):
    await strip.hass.config_entries.async_unload(strip.entry.entry_id)
    hass_storage[key(strip)] = copy.deepcopy(hass_storage[key(strip)])
    damage(hass_storage[key(strip)])
    await strip.hass.config_entries.async_setup(strip.entry.entry_id)
    return await strip.settle()


@pytest.mark.parametrize(
    "damage",
    [
        {"data": []},
        {"data": {"lights": 5}},
        {"data": {"lights": 5}, "version": 1},
        {"version": 0},
        {"version": 99},
    ],
)
async def test_a_damaged_file_starts_off_with_one_warning(add_strip, hass_storage, caplog, damage):
    strip = await add_strip(led_count=1)
    await strip.on()
    assert (await reload_with(strip, hass_storage, lambda file: file.update(damage))).pixels == [
        BLACK
    ]
    await strip.reload()
    assert strip.state().state == "off"
    assert [record.levelname for record in our_log(caplog)] == ["WARNING"]


@pytest.mark.parametrize(
    ("light", "picture"),
    [
        ({"brightness": 0}, {}),
        ({"brightness": float("inf")}, {}),
        ({"shade": [1, 2]}, {}),
        ({"shade": "red"}, {}),
        ({"effect": "disco"}, {}),
        ({"effect_started": float("-inf")}, {}),
        ({"picture": None}, {}),
        ({"tunings": {"fire": {"speed": 0}}}, {}),
        ({"preset": "Gone"}, {}),
        ({"preset": "A", "presets": {"A": FIRE_PRESET}}, {}),
        ({"presets": {"A": FIRE_PRESET | {"palette": "plaid"}}}, {}),
        ({"presets": {"A": FIRE_PRESET | {"effect": "picture"}}}, {}),
        ({}, {"colors": "AAAA"}),
        ({}, {"colors": "eJwDAAAAAAE="}),  # none
        ({}, {"colors": "eJxjYGBwYACDBnsAA4sBAA=="}),  # brighter than full
        ({}, {"channels": 4}),
        ({}, {"mode": "level"}),
    ],
)
async def test_a_damaged_light_spares_the_others(add_strip, hass_storage, caplog, light, picture):
    strip = await add_strip(led_count=2)
    top = await strip.add_segment("Top", 1, 1)
    await strip.on(rgb_color=BLUE)
    await strip.do("pixel_strip.paint", top, colors=[RED])

    def damage(file):
        stored = file["data"]["lights"][strip.segment_id(top)]
        stored["picture"].update(picture)
        stored.update(light)

    assert (await reload_with(strip, hass_storage, damage)).pixels == [BLUE, BLUE]
    assert [record.levelname for record in our_log(caplog)] == ["WARNING"]


async def test_version_1_gets_its_pastels_back_and_keeps_its_whites(add_strip, hass_storage):
    strip = await add_strip("hd105", 2)
    await strip.do("pixel_strip.paint", colors=[RED], mode="pixels")
    srgb = np.array([84, 0, 15, 255]) / 255  # pink, as core makes it RGBW
    pink, warm_white = ((srgb + 0.055) / 1.055) ** 2.4 * (srgb > 0), [1, 0.2, 0, 0.3]
    colors = np.array([pink, warm_white], "<f4").T.tobytes()

    def as_version_1(file):
        file["version"] = 1
        (light,) = file["data"]["lights"].values()
        del file["data"]["fades"], file["data"]["switched_off"], light["presets"], light["preset"]
        light["picture"]["colors"] = b64encode(zlib.compress(colors)).decode()

    frame = await reload_with(strip, hass_storage, as_version_1)
    # Pink is (1, 0.527, 0.597) in linear light, of which the white LED makes 0.527.
    assert frame.light(1) == pytest.approx((0.473 / 0.527, 0, 0.07 / 0.527, 1), abs=0.01)
    assert frame.pixels[1] == (255, 51, 0, 76)
    assert (await strip.reload()).pixels == frame.pixels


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
async def test_a_fade_when_the_clock_has_moved(add_strip, clock, hass_storage, shift, least, most):
    strip = await add_strip(led_count=1)
    await strip.on(transition=1000)

    def move(file):
        (fades,) = file["data"]["fades"].values()
        fades["level"]["start"] += shift
        fades["level"]["end"] += shift

    assert least <= (await reload_with(strip, hass_storage, move)).light(1)[0] <= most
    assert (await strip.after(clock, 1000)).light(1)[0] == 1


@pytest.mark.parametrize("damage", [{"end": 0}, {"origin": [2, 0]}, {"origin": None}])
async def test_a_damaged_fade_leaves_its_light_at_the_target(add_strip, hass_storage, damage):
    strip = await add_strip(led_count=1)
    await strip.on(rgb_color=RED, transition=1000)

    def harm(file):
        (fades,) = file["data"]["fades"].values()
        fades["level"].update(damage)

    assert (await reload_with(strip, hass_storage, harm)).pixels == [RED]
