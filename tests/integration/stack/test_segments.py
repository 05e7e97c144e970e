"""Segments as lights and as layers."""

from itertools import permutations

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE, error, make_group, shown


async def test_a_new_strip_is_one_light_that_works_at_once(add_strip):
    strip = await add_strip(led_count=4)
    assert (strip.light, strip.state().state) == ("light.strip", "off")
    assert (await strip.on()).pixels == [WHITE] * 4
    assert (await strip.off()).pixels == [BLACK] * 4


@pytest.mark.parametrize("order", list(permutations(range(3))))
async def test_shorter_then_newer_lies_on_top_in_any_order_of_commands(add_strip, order):
    strip = await add_strip(led_count=6)
    older, newer = await strip.add_segment("Old", 2, 4), await strip.add_segment("New", 3, 5)
    commands = [(strip.light, RED), (older, GREEN), (newer, BLUE)]
    for light, color in (commands[index] for index in order):
        frame = await strip.on(light, rgb_color=color)
    assert frame.pixels == [RED, GREEN, BLUE, BLUE, BLUE, RED]
    assert (await strip.reload()).pixels == frame.pixels
    assert (await strip.off(newer)).pixels == [RED, GREEN, GREEN, GREEN, RED, RED]


async def test_black_hides_what_lies_beneath(add_strip):
    strip = await add_strip(led_count=3)
    await strip.on(rgb_color=RED)
    gap = await strip.add_segment("Gap", 2, 2)
    assert (await strip.on(gap, rgb_color=BLACK)).pixels == [RED, BLACK, RED]


@pytest.mark.parametrize("effect", ["off", "rainbow"])
async def test_nested_groups_change_in_one_frame(hass, add_strip, effect):
    strip = await add_strip(led_count=5)
    parts = [await strip.add_segment(f"Part {led}", led, led) for led in range(1, 5)]
    await strip.on(effect=effect)
    groups = {
        "inner": parts[:2],
        "middle": ["light.inner", parts[2]],
        "outer": ["light.middle", parts[3]],
    }
    for name, members in groups.items():
        await make_group(hass, name, members)
    await strip.on(parts, rgb_color=BLUE)

    await strip.on("light.outer", rgb_color=RED)
    assert all(frame.pixels[:4] in ([BLUE] * 4, [RED] * 4) for frame in strip.frames())
    assert strip.frames()[-1].pixels[:4] == [RED] * 4


async def test_a_scene_is_one_frame(hass, add_strip):
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "scene", {})
    strip = await add_strip(led_count=3)
    parts = [await strip.add_segment(f"Part {led}", led, led) for led in (1, 2, 3)]
    colors = [RED, GREEN, BLUE]
    scene = {
        light: {"state": "on", "rgb_color": color}
        for light, color in zip(parts, colors, strict=True)
    }
    await strip.do("scene.apply", entities=scene)
    assert [frame.pixels for frame in strip.frames()] == [colors]


async def test_editing_a_segment_leaves_the_others_alone(hass, add_strip):
    strip = await add_strip(led_count=6)
    left, right = await strip.add_segment("Left", 1, 2), await strip.add_segment("Right", 5, 6)
    registry = er.async_get(hass)
    devices, hall = dr.async_get(hass), ar.async_get(hass).async_create("Hall")
    devices.async_update_device(registry.async_get(left).device_id, area_id=hall.id)
    await strip.on(left, rgb_color=RED)
    await strip.on(right, rgb_color=BLUE)
    before = registry.async_get(left)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)

    await strip.segment_form(right, name="Desk", first_led=4)
    assert (await strip.settle()).pixels == [RED, RED, BLACK, BLUE, BLUE, BLUE]
    assert strip.state(right).name == "Desk"
    await strip.add_segment("More", 3, 3)
    assert (await strip.remove_segment(right)).pixels == [RED, RED] + [BLACK] * 4

    assert all(frame.pixels[:2] == [RED, RED] for frame in strip.frames())
    assert registry.async_get(left) == before
    assert devices.async_get(before.device_id).area_id == hall.id
    assert left not in {event.data["entity_id"] for event in changes}
    assert (strip.state(right), registry.async_get(right)) == (None, None)


async def test_each_segment_is_a_device_under_the_strip(hass, add_strip):
    strip = await add_strip()
    shelf = await strip.add_segment("Shelf", 3, 7)
    devices = dr.async_get(hass)
    device = devices.async_get(er.async_get(hass).async_get(shelf).device_id)
    assert (device.name, device.model) == ("Shelf", "LED 3\N{EN DASH}7")
    assert devices.async_get(device.via_device_id).model == "10 \N{MULTIPLICATION SIGN} HD107S"
    await strip.remove_segment(shelf)
    assert devices.async_get(device.id) is None


async def test_a_disabled_light_goes_dark(hass, add_strip):
    strip = await add_strip(led_count=2)
    await strip.on(rgb_color=RED)
    er.async_get(hass).async_update_entity(strip.light, disabled_by=er.RegistryEntryDisabler.USER)
    assert (await strip.settle()).pixels == [BLACK] * 2


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ({"first_led": 0}, "first_led_range"),
        ({"first_led": 1.5}, "first_led_range"),
        ({"last_led": 11}, "last_led_range"),
        ({"last_led": float("inf")}, "last_led_range"),
        ({"first_led": 6, "last_led": 5}, "backwards_range"),
        ({"name": "  "}, "invalid_name"),
        ({"name": "x" * 101}, "invalid_name"),
    ],
)
async def test_a_bad_segment_is_named_and_the_form_keeps_it(add_strip, typed, key):
    strip = await add_strip(led_count=10)
    typed = {"name": "Shelf"} | typed
    form = await strip.segment_form(**typed)
    assert error(form) == key
    assert typed.items() <= shown(form).items()
    assert len(strip.entry.subentries) == 1


async def test_a_name_is_kept_on_one_line(add_strip):
    strip = await add_strip()
    assert strip.state(await strip.add_segment("  TV \n wall ", 1, 2)).name == "TV wall"


async def test_a_strip_takes_256_segments_and_no_more(add_strip):
    strip = await add_strip(led_count=255)
    for led in range(1, 256):
        await strip.segment_form(name=f"LED {led}", first_led=led, last_led=led)
    assert (await strip.segment_form(name="More"))["reason"] == "too_many_segments"
    await strip.settle()
    await strip.on("all", rgb_color=RED)
    assert [frame.pixels for frame in strip.frames()] == [[RED] * 255]


@pytest.mark.parametrize("given_to", ["sensor", "light"])
async def test_a_new_segment_joins_the_room_and_an_old_one_stays_out(hass, add_strip, given_to):
    strip = await add_strip(led_count=3)
    older = await strip.add_segment("Older", 3, 3)
    den = ar.async_get(hass).async_create("Den")
    entity_id = strip.light if given_to == "light" else strip.sensor("power").entity_id
    device_id = er.async_get(hass).async_get(entity_id).device_id
    dr.async_get(hass).async_update_device(device_id, area_id=den.id)
    await strip.on([older, await strip.add_segment("Nook", 1, 1)])
    await strip.reload()
    await hass.services.async_call("light", "turn_off", {"area_id": den.id}, blocking=True)
    assert (await strip.settle()).pixels == [BLACK, BLACK, WHITE]
