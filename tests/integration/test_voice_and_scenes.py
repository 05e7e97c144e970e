"""Home Assistant's own intents and scenes."""

from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from tests.integration.rig import BLACK, BLUE, RED


@pytest.fixture(autouse=True)
async def core(hass):
    assert await async_setup_component(hass, "homeassistant", {})


async def test_voice(hass, add_strip):
    assert await async_setup_component(hass, "conversation", {})
    strip = await add_strip(led_count=2)
    shelf = await strip.add_segment("Shelf", 1, 1)

    async def say(sentence):
        result = await conversation.async_converse(hass, sentence, None, Context(), "en")
        assert result.response.response_type.value == "action_done", result.response.speech
        return await strip.settle()

    assert (await say("set shelf to red")).pixels == [RED, BLACK]
    red, green, blue = (await say("set shelf temperature to warm white")).light(1)
    assert red > green > blue > 0
    assert strip.state(shelf).attributes["color_temp_kelvin"] == 2700
    assert 0 < (await say("set shelf brightness to 1%")).light(1)[0] < 0.002
    assert (await say("turn off shelf")).pixels == [BLACK] * 2

    await say("set shelf to red")
    assert (await say("turn off strip all lights")).pixels == [BLACK] * 2
    assert (await say("turn on strip all lights")).lights().any(axis=1).tolist() == [True, False]

    # As docs/lights.md advises.
    registry = er.async_get(hass)
    registry.async_update_entity(strip.light, name="Background")
    registry.async_update_entity(strip.entity("switch"), aliases=["strip"])
    await hass.async_block_till_done()
    assert (await say("turn off the strip")).pixels == [BLACK] * 2


async def test_a_snapshot_scene_brings_everything_back(hass, add_strip):
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    strip = await add_strip("hd108", 8)
    lights = [await strip.add_segment(f"Part {led}", led, led + 1) for led in (1, 3, 5, 7)]
    warm, moving, _dark, painted = lights
    await strip.on(warm, color_temp_kelvin=2700, brightness=90)
    await strip.do(
        "pixel_strip.set_effect", moving, effect="rainbow", speed=0.01, colors=[RED, BLUE]
    )
    before = await strip.do("pixel_strip.paint", painted, colors=["teal", "gold"])
    states = [(strip.state(light).state, strip.state(light).attributes) for light in lights]
    snapshot = {"scene_id": "before", "snapshot_entities": lights}
    await hass.services.async_call("scene", "create", snapshot, blocking=True)

    await strip.on(lights, effect="fire", rgb_color=BLUE, brightness=200)
    after = await strip.do("scene.turn_on", "scene.before")
    assert [(strip.state(light).state, strip.state(light).attributes) for light in lights] == states
    assert after.lights() == pytest.approx(before.lights(), abs=0.05)
    assert after.pixels[:2] + after.pixels[4:] == before.pixels[:2] + before.pixels[4:]
