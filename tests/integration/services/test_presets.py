"""Presets, and the palette and speed entities."""

from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component
import numpy as np
import pytest

from custom_components.pixel_strip.render.palettes import PALETTES
from tests.integration.rig import BLACK, BLUE, GREEN, RED

SAVE, DELETE = "pixel_strip.save_preset", "pixel_strip.delete_preset"
PAINT, SET_EFFECT = "pixel_strip.paint", "pixel_strip.set_effect"


def lit_channels(frame):
    return np.flatnonzero(frame.lights().max(axis=0)).tolist()


def tuning(strip):
    select, number = (strip.state(strip.entity(x, strip.light)) for x in ("select", "number"))
    return select.state, float(number.state)


async def test_each_scene_keeps_its_own_picture_or_palette(hass, add_strip):
    for domain in ("homeassistant", "scene"):
        assert await async_setup_component(hass, domain, {})
    strip = await add_strip(led_count=30)  # so that two of the chase's spots always show
    looks = {
        "a": (PAINT, {"colors": [RED]}, [0]),
        "b": (PAINT, {"colors": [BLUE]}, [2]),
        "c": (SET_EFFECT, {"effect": "chase", "colors": [GREEN], "speed": 2}, [1]),
        "d": (SET_EFFECT, {"effect": "chase", "colors": [RED, BLUE]}, [0, 2]),
    }
    for name, (action, data, _) in looks.items():
        await strip.do(action, **data)
        await strip.do(SAVE, name=f"Look {name}")
        snapshot = {"scene_id": name, "snapshot_entities": [strip.light]}
        await hass.services.async_call("scene", "create", snapshot, blocking=True)
    await strip.on(rgb_color=GREEN)
    await strip.reload()
    for name, (*_, channels) in looks.items():
        assert lit_channels(await strip.do("scene.turn_on", f"scene.{name}")) == channels
        assert strip.state().attributes["effect"] == f"Look {name}"
    await strip.on(effect=" LOOK  C", rgb_color=BLUE)
    assert (lit_channels(await strip.reload()), tuning(strip)) == ([1], ("custom", 2))
    assert lit_channels(await strip.on(effect="picture")) == [2], "the last one painted"


async def test_saving_and_deleting_change_no_light(add_strip):
    strip = await add_strip(led_count=2)
    await strip.do(PAINT, colors=[RED])
    await strip.do(SAVE, name="Été 🌞")
    await strip.do(PAINT, colors=[BLUE], mode="pixels")
    assert strip.state().attributes["effect"] == "picture"
    assert (await strip.on(effect="ÉTÉ 🌞")).pixels == [RED, RED]
    assert (await strip.do(DELETE, name="été 🌞")).pixels == [RED, RED]
    assert (
        strip.state().attributes["effect_list"][-1]
        == strip.state().attributes["effect"]
        == "picture"
    )

    await strip.do(SET_EFFECT, effect="fire", palette="ocean", speed=3)
    await strip.off()
    assert (await strip.do(SAVE, name=2024)).pixels == [BLACK] * 2
    await strip.do(DELETE, name="2024")
    assert (strip.state().state, tuning(strip)) == ("off", ("ocean", 3))


async def test_set_effect_takes_a_preset_and_can_vary_it(add_strip):
    strip = await add_strip()
    await strip.do(SET_EFFECT, effect="fire", palette="ice", speed=3)
    await strip.do(SAVE, name="Frost")
    await strip.on(effect="off")
    await strip.do(SET_EFFECT, effect="frost")
    assert (strip.state().attributes["effect"], tuning(strip)) == ("Frost", ("ice", 3))
    await strip.do(SET_EFFECT, effect="frost", speed=5)
    assert (strip.state().attributes["effect"], tuning(strip)) == ("fire", ("ice", 5))


async def test_fifty_presets_and_one_of_the_same_name_replaces(add_strip):
    strip = await add_strip(led_count=1)
    await strip.do(PAINT, colors=[RED])
    for number in range(50):
        await strip.do(SAVE, name=f"No {number}")
    with pytest.raises(ServiceValidationError, match="already has 50"):
        await strip.do(SAVE, name="More")
    await strip.do(PAINT, colors=[BLUE])
    await strip.do(SAVE, name="NO 7")
    assert [(await strip.on(effect=f"no {n}")).pixels for n in (6, 7)] == [[RED], [BLUE]]
    assert "No 7" not in strip.state().attributes["effect_list"]


@pytest.mark.parametrize(
    ("action", "name", "key"),
    [
        *(
            (SAVE, name, "preset_name_taken")
            for name in ("Fire", "Color Loop", "solid", "Picture", "OFF")
        ),
        *((SAVE, name, "invalid_preset_name") for name in (" ", "x" * 101, None, ["a"], "a\0")),
        (SAVE, "Fine", "nothing_to_save"),
        (DELETE, "Gone", "unknown_preset"),
    ],
)
async def test_a_mistake_is_named_and_saves_nothing(add_strip, action, name, key):
    strip = await add_strip()
    plain = await strip.add_segment("Plain", 1, 2)
    await strip.on(effect="fire")
    with pytest.raises(ServiceValidationError) as validation_error:
        await strip.do(action, [strip.light, plain], name=name)
    assert (validation_error.value.translation_key, strip.state().attributes["effect"]) == (
        key,
        "fire",
    )


async def test_the_entities_follow_and_change_the_running_effect(add_strip, clock):
    strip = await add_strip("hd108", 12)
    select, number = strip.entity("select", strip.light), strip.entity("number", strip.light)
    await strip.do(SET_EFFECT, effect="sunrise", palette="lava", speed=2)
    assert tuning(strip) == ("lava", 2)
    before = (await strip.after(clock, 450)).lights()
    slower = await strip.do("number.set_value", number, value=0.5)
    assert slower.lights() == pytest.approx(before, abs=0.005)
    red, _, blue = (await strip.do("select.select_option", select, option="ocean")).light(1)
    assert (red < blue, tuning(strip)) == (True, ("ocean", 0.5))
    await strip.do("select.select_option", select, option="default")
    await strip.on(effect="comet")
    assert tuning(strip) == ("default", 1)
    assert strip.state(select).attributes["options"] == ["default", *PALETTES, "custom"]


async def test_what_is_set_with_no_effect_waits_for_the_next(add_strip):
    strip = await add_strip()
    await strip.do("select.select_option", strip.entity("select", strip.light), option="forest")
    await strip.do("number.set_value", strip.entity("number", strip.light), value=4)
    await strip.reload()
    assert (strip.state().state, tuning(strip)) == ("off", ("forest", 4))
    frame = await strip.on(effect="rainbow", rgb_color=RED)
    assert all(green > red for red, green, _ in frame.pixels)
    assert tuning(strip) == ("forest", 4)
    await strip.on(effect="fire")
    assert tuning(strip) == ("default", 1)


def test_the_palettes_that_are_promised():
    assert len(PALETTES) >= 16
    assert set(PALETTES) >= {"ocean", "forest", "lava", "sunset", "christmas", "halloween"}
