"""The All lights switch."""

from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er

from tests.integration.rig import BLACK, BLUE, RED, WHITE

ON, OFF = "switch.turn_on", "switch.turn_off"


async def test_off_darkens_everything_and_on_brings_it_back(add_strip):
    strip = await add_strip(led_count=3)
    switch = strip.entity("switch")
    lit, unlit = [await strip.add_segment(f"Part {led}", led, led) for led in (1, 2)]
    assert strip.state(switch).state == "off"
    await strip.on(lit, rgb_color=RED)
    assert strip.state(switch).state == "on"
    await strip.do("pixel_strip.alert", unlit, duration=60, style="solid")
    await strip.on(rgb_color=BLUE)
    await strip.off(transition=1000)
    await strip.do(OFF, switch)
    assert [frame.pixels for frame in strip.frames()] == [[BLACK] * 3]
    await strip.do(OFF, switch)
    await strip.reload()
    assert (await strip.do(ON, switch)).pixels == [RED, BLACK, BLACK]
    assert [strip.state(x).state for x in (switch, lit, unlit)] == ["on", "on", "off"]

    await strip.do(ON, switch)
    assert strip.state().state == "off", "it is on already"
    await strip.off(lit)
    assert strip.state(switch).state == "off"
    assert (await strip.do(ON, switch)).pixels == [BLUE] * 3


async def test_lights_that_are_gone_or_disabled_are_passed_over(hass, add_strip):
    strip = await add_strip(led_count=3)
    switch, part = strip.entity("switch"), await strip.add_segment("Part", 1, 1)
    await strip.add_segment("Longer", 1, 2)
    await strip.on(part)
    await strip.remove_segment(part)
    assert strip.state(switch).state == "off"
    await strip.on()
    await strip.do(OFF, switch)
    er.async_get(hass).async_update_entity(strip.light, disabled_by=er.RegistryEntryDisabler.USER)
    await strip.settle()
    assert (await strip.do(ON, switch)).pixels == [WHITE, WHITE, BLACK]


async def test_the_caller_is_credited_both_ways(hass, add_strip):
    strip = await add_strip()
    switch = strip.entity("switch")
    for action, called, other in (
        (ON, switch, strip.light),
        ("light.turn_off", strip.light, switch),
    ):
        context = Context()
        await hass.services.async_call(*action.split("."), {"entity_id": called}, True, context)
        assert strip.state(other).context is context
