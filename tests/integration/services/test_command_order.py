"""A second command, or a reload, while the first still waits for its image."""

import asyncio
from contextlib import asynccontextmanager

import pytest

from tests.integration.rig import BLACK, BLUE, GREEN, RED, until
from tests.integration.sources import add_source


@pytest.fixture
async def panel(add_strip):
    strip = await add_strip(led_count=1)
    await strip.segment_form(strip.light, columns=1)
    await strip.on(rgb_color=GREEN)
    return strip


@pytest.fixture
def slow_image(hass, panel):
    """Shows a red image, whose source answers at the end of the block."""

    @asynccontextmanager
    async def slow_image(**data):
        photo, asked, may_answer = await add_source(hass, "image", "art", RED), [], asyncio.Event()

        async def slowly(real=photo.picture):
            asked.append(True)
            await may_answer.wait()
            return await real()

        photo.picture = slowly
        data |= {"entity_id": panel.light, "source": "image.art"}
        call = hass.services.async_call("pixel_strip", "show_image", data, blocking=True)
        task = asyncio.create_task(call)
        await until(lambda: asked)
        yield
        may_answer.set()
        await task
        await panel.settle()

    return slow_image


@pytest.mark.parametrize(
    ("action", "data", "state", "effect", "brightness"),
    [
        ("light.turn_off", {}, "off", None, None),
        ("pixel_strip.sweep_off", {}, "off", None, None),
        ("light.turn_on", {"brightness": 9}, "on", "picture", 9),
        ("light.turn_on", {}, "on", "picture", 51),
        ("light.turn_on", {"rgb_color": BLUE}, "on", "off", 51),
        ("light.turn_on", {"rgb_color": GREEN, "brightness": 9}, "on", "off", 9),
        ("pixel_strip.set_effect", {"effect": "fire"}, "on", "fire", 51),
    ],
)
@pytest.mark.parametrize("reload", [False, True])
async def test_the_result_is_as_if_the_image_had_come_first(
    panel, slow_image, action, data, state, effect, brightness, reload
):
    async with slow_image(brightness_pct=20):
        await panel.do(action, **data)
        if reload:
            await panel.reload()
    attributes = panel.state().attributes
    assert panel.state().state == state
    assert (attributes["effect"], attributes["brightness"]) == (effect, brightness)


@pytest.mark.parametrize(("later", "color"), [("alert", BLUE), ("all off", BLACK), ("dim", RED)])
async def test_a_slow_alert_gives_way_to_a_later_one(panel, slow_image, later, color):
    async with slow_image(duration=60):
        if later == "alert":
            await panel.do("pixel_strip.alert", color=BLUE, style="solid")
        elif later == "all off":
            await panel.do("switch.turn_off", panel.entity("switch"))
        else:
            await panel.on(brightness=9)
    assert panel.frames()[-1].pixels == [color]


async def test_a_long_list_of_colours_does_not_undo_a_later_turn_off(hass, add_strip):
    strip = await add_strip(led_count=300)
    data = {"entity_id": strip.light, "colors": [RED] * 300}
    paint = hass.async_create_task(hass.services.async_call("pixel_strip", "paint", data, True))
    await strip.off()
    await paint
    assert strip.state().state == "off"
    assert (await strip.on()).pixels == [RED] * 300


@pytest.mark.parametrize("members", [set, frozenset, tuple, lambda ids: [{}, None, *ids]])
@pytest.mark.parametrize("other", [5, {"a": 1}, [[1]], "no id", object()])
async def test_other_makes_groups_may_hold_anything(hass, panel, members, other):
    hass.states.async_set("light.room", "on", {"entity_id": members([panel.light, "light.odd"])})
    hass.states.async_set("light.odd", "on", {"entity_id": other, "group_entities": other})
    frame = await panel.do("pixel_strip.alert", "light.room", color=BLUE, style="solid")
    assert frame.pixels == [BLUE]
