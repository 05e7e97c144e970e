"""The single file of versions 1 and 2. `tests/system` opens the releases' own files."""

from base64 import b64encode
import json
import zlib

import numpy as np
import pytest

from tests.integration.disk import (
    data_of,
    editing,
    full_disk,
    image_files,
    light_file,
    repairs,
    strip_file,
)
from tests.integration.rig import BLACK, BLUE, GREEN, RED

FIRE = {"effect": "fire", "speed": 2, "palette": "ocean", "picture": None}


def packed(data):
    return b64encode(zlib.compress(data)).decode()


def image_preset(color):
    image = {"size": [1, 1], "seconds": [1], "pixels": packed(bytes(color))}
    picture = image | {"fit": "cover", "source": None}
    return {"effect": "picture", "speed": 1, "palette": None, "picture": picture}


def old_file(strip, version=2, energy=1.5, **changes):
    light = {"is_on": True, "brightness": 255, "shade": RED, "effect": None, "effect_started": 0}
    light |= {"tunings": {}, "picture": None}
    data = {"lights": {strip.segment_id(strip.light): light}, "energy_kwh": energy}
    if version == 2:
        light |= {"presets": {"Fire": FIRE, "Green": image_preset(GREEN)}, "preset": None}
        data |= {"fades": {}, "switched_off": []}
    light |= changes
    return json.dumps({"version": version, "minor_version": 1, "key": "", "data": data})


async def open_file(strip, text):
    async with strip.unloaded():
        strip_file(strip).write_text(text)
    return strip.frames()[-1]


def presets_of(strip):
    return [name for name in strip.state().attributes["effect_list"] if name[0].isupper()]


async def test_version_2_opens_whole_and_its_images_get_files(hass, add_strip):
    strip = await add_strip(led_count=1)
    frame = await open_file(strip, old_file(strip, effect="picture", preset="Green"))
    assert frame.pixels == (await strip.reload()).pixels == [GREEN]
    assert (presets_of(strip), strip.sensor("energy").state) == (["Fire", "Green"], "1.5")
    assert "lights" not in data_of(strip_file(strip))
    assert (len(image_files(hass)), repairs(hass)) == (1, {})


async def test_version_1_gets_its_pastels_back_and_keeps_its_whites(add_strip):
    strip = await add_strip("hd105", 2)
    srgb = np.array([84, 0, 15, 255]) / 255  # pink, as core makes it RGBW
    pink, warm_white = ((srgb + 0.055) / 1.055) ** 2.4 * (srgb > 0), [1, 0.2, 0, 0.3]
    colors = packed(np.array([pink, warm_white], "<f4").T.tobytes())
    picture = {"mode": "pixels", "level": 0, "channels": 4, "colors": colors}
    frame = await open_file(strip, old_file(strip, 1, effect="picture", picture=picture))
    # Pink is (1, 0.527, 0.597) in linear light, of which the white LED makes 0.527.
    assert frame.light(1) == pytest.approx((0.473 / 0.527, 0, 0.07 / 0.527, 1), abs=0.01)
    assert frame.pixels[1] == (255, 51, 0, 76)
    assert (await strip.reload()).pixels == frame.pixels


@pytest.mark.parametrize(
    ("changes", "color"),
    [
        ({"effect_started": None}, BLACK),  # as a speed of NaN was stored
        ({"energy": None}, RED),
    ],
)
async def test_damage_in_an_old_file_costs_no_preset(hass, add_strip, changes, color):
    strip = await add_strip(led_count=1)
    assert (await open_file(strip, text := old_file(strip, **changes))).pixels == [color]
    await strip.reload()
    assert presets_of(strip) == ["Fire", "Green"]
    (copy,) = strip_file(strip).parent.glob("*.damaged")
    assert copy.read_text() == text
    assert list(repairs(hass)) == ["damaged_files"]


@pytest.mark.parametrize("data", [{}, {"lights": 5}, "light"])
@pytest.mark.parametrize("version", [1, 2])
async def test_an_old_file_of_another_shape_is_copied_aside(hass, add_strip, version, data):
    strip = await add_strip(led_count=1)
    data = {"lights": {strip.segment_id(strip.light): 5}} if data == "light" else data
    await open_file(strip, json.dumps({"version": version, "data": data}))
    assert (strip.state().state, list(repairs(hass))) == ("off", ["damaged_files"])


async def test_an_unreadable_preset_of_an_old_file_is_carried_along(hass, add_strip):
    strip = await add_strip(led_count=1)
    await open_file(strip, old_file(strip, presets={"Bad": FIRE | {"speed": None}, "Good": FIRE}))
    await strip.reload()
    assert presets_of(strip) == ["Good"]
    assert repairs(hass) == {"unreadable_presets": "- `Strip: Bad`"}


async def test_the_old_file_stays_until_all_lights_are_written(hass, add_strip):
    strip = await add_strip(led_count=1)
    await hass.config_entries.async_unload(strip.entry.entry_id)
    strip_file(strip).write_text(text := old_file(strip))
    folder = strip_file(strip).parent / "pixel_strip" / strip.entry.entry_id
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "images").write_text("in the way of the folder")
    await hass.config_entries.async_setup(strip.entry.entry_id)
    assert (presets_of(strip), list(repairs(hass))) == (["Fire", "Green"], ["cannot_write"])
    with full_disk():
        await strip.reload()
    async with strip.unloaded():
        assert strip_file(strip).read_text() == text
        (folder / "images").unlink()
    assert (presets_of(strip), repairs(hass)) == (["Fire", "Green"], {})


async def test_presets_from_before_and_during_a_downgrade_are_all_kept(add_strip):
    strip = await add_strip(led_count=1)
    await open_file(strip, old_file(strip))
    await open_file(strip, old_file(strip, presets={"Fire": FIRE, "GREEN": image_preset(BLUE)}))
    assert presets_of(strip) == ["Fire", "Green", "GREEN 2"]
    assert (await strip.on(effect="Green")).pixels == [GREEN]
    assert (await strip.on(effect="Green 2")).pixels == [BLUE]


async def test_a_preset_that_gets_a_number_is_still_the_one_that_shows(add_strip):
    strip = await add_strip(led_count=1)
    await open_file(strip, old_file(strip))
    presets = {"Green": image_preset(BLUE), "Fire": FIRE | {"speed": None}}
    text = old_file(strip, presets=presets, effect="picture", preset="Green")
    for _ in range(2):
        assert (await open_file(strip, text)).pixels == [BLUE]
    await strip.reload()
    assert presets_of(strip) == ["Fire", "Green", "Green 2"]
    assert repairs(strip.hass) == {"unreadable_presets": "- `Strip: Fire 2`"}


async def test_a_file_of_a_later_release_does_not_make_the_migration_repeat(hass, add_strip):
    strip = await add_strip(led_count=1)
    await open_file(strip, text := old_file(strip))
    async with strip.unloaded():
        strip_file(strip).write_text(text)
        with editing(light_file(strip, "presets")) as file:
            file["version"] += 1
    await strip.on(rgb_color=BLUE)
    assert (await strip.reload()).pixels == [BLUE]
    (copy,) = strip_file(strip).parent.glob("*.damaged")
    assert copy.read_text() == text


async def test_a_waiting_palette_opens_and_an_old_preset_takes_the_lights_colour(add_strip):
    strip = await add_strip(led_count=1)
    waiting = {"next": {"speed": 1, "palette": "mint", "shade": RED}}
    pulse = FIRE | {"effect": "breathe", "palette": None}
    await open_file(strip, old_file(strip, tunings=waiting, presets={"Pulse": pulse}))
    await strip.on(effect="comet")
    assert strip.state(strip.entity("select", strip.light)).state == "mint"
    await strip.on(rgb_color=GREEN)
    await strip.on(effect="Pulse")
    assert (strip.state().attributes["rgb_color"], repairs(strip.hass)) == (GREEN, {})
