"""Palettes, speeds and colours through scenes, presets and a light that is off."""

from contextlib import suppress
from itertools import permutations

from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.setup import async_setup_component
import pytest

from tests.integration.rig import BLUE, GREEN, RED, make_group

SET_EFFECT, SAVE = "pixel_strip.set_effect", "pixel_strip.save_preset"
CHIPS = ["hd107s", "sk6812_rgbw", "ws2805"]


class Tuned:
    """A strip's light, with its palette and speed."""

    def __init__(self, strip):
        self.strip = strip
        self.select, self.number = (strip.entity(x, strip.light) for x in ("select", "number"))

    @property
    def shown(self):
        state = self.strip.state
        effect = state().attributes.get("effect")
        return effect, state(self.select).state, float(state(self.number).state)

    async def choose(self, option, context=None):
        return await self.strip.do("select.select_option", self.select, context, option=option)

    async def set_speed(self, value, context=None):
        await self.strip.do("number.set_value", self.number, context, value=value)

    async def snapshot(self, *entities):
        data = {"scene_id": "saved", "snapshot_entities": list(entities)}
        await self.strip.hass.services.async_call("scene", "create", data, blocking=True)

    async def recall(self, context=None):
        return await self.strip.do("scene.turn_on", "scene.saved", context)


@pytest.fixture
def add_tuned(hass, add_strip):
    async def add(chip="hd107s"):
        for domain in ("homeassistant", "scene"):
            assert await async_setup_component(hass, domain, {})
        return Tuned(await add_strip(chip, 4))

    return add


@pytest.mark.parametrize("chip", CHIPS)
async def test_a_preset_keeps_the_colour_that_its_effect_shows(add_tuned, chip):
    def lit(frame):
        return [bool(value) for value in frame.light(1)[:3]]

    strip = (await add_tuned(chip)).strip
    for name, color in (("Red pulse", RED), ("Blue pulse", BLUE)):
        await strip.on(effect="breathe", rgb_color=color, brightness=255)
        await strip.do(SAVE, name=name)
    await strip.on(effect="fire", brightness=200)
    await strip.do(SAVE, name="Own colours")
    await strip.reload()
    assert lit(await strip.on(effect="Red pulse")) == [True, False, False]
    assert (strip.state().attributes["rgb_color"], strip.state().attributes["brightness"]) == (
        RED,
        200,
    )
    assert lit(await strip.do(SET_EFFECT, effect="Blue pulse")) == [False, False, True]
    assert lit(await strip.on(effect="Red pulse", rgb_color=GREEN)) == [False, True, False]
    await strip.on(effect="Own colours")
    assert strip.state().attributes["rgb_color"] == GREEN


@pytest.mark.parametrize(
    ("action", "data", "shown"),
    [
        ("light.turn_on", {}, ("comet", "ocean", 3)),
        ("light.turn_on", {"effect": "fire", "rgb_color": RED}, ("fire", "ocean", 3)),
        ("pixel_strip.sweep_on", {}, ("comet", "ocean", 3)),
        (SET_EFFECT, {"effect": "fire", "speed": 5}, ("fire", "ocean", 5)),
        ("light.turn_on", {"effect": "Slow"}, ("Slow", "ice", 0.5)),
    ],
)
async def test_what_is_set_while_off_holds_for_the_next_effect_only(add_tuned, action, data, shown):
    light = await add_tuned()
    await light.strip.do(SET_EFFECT, effect="rain", palette="ice", speed=0.5)
    await light.strip.do(SAVE, name="Slow")
    await light.strip.on(effect="comet")
    await light.strip.off()
    await light.choose("ocean")
    await light.set_speed(3)
    await light.strip.reload()
    await light.strip.do(action, **data)
    assert light.shown == shown
    await light.strip.on(effect="chase")
    assert light.shown == ("chase", "default", 1)


async def test_the_defaults_can_be_set_while_off_too(add_tuned):
    light = await add_tuned()
    await light.strip.do(SET_EFFECT, effect="fire", palette="ice", speed=4)
    await light.strip.on(effect="comet")
    await light.strip.off()
    await light.choose("default")
    await light.set_speed(1)
    await light.strip.on(effect="fire")
    assert light.shown == ("fire", "default", 1)


@pytest.mark.parametrize("order", permutations(range(3)))
@pytest.mark.parametrize("start", ["effect", "preset", "off", "plain"])
@pytest.mark.parametrize("as_preset", [False, True])
async def test_a_scene_tunes_its_own_effect_in_any_order(add_tuned, order, start, as_preset):
    light = await add_tuned()
    strip = light.strip
    await strip.do(SET_EFFECT, effect="fire", palette="ocean", speed=2)
    if as_preset:
        await strip.do(SAVE, name="Sea")
    await light.snapshot(*([light.select, light.number, strip.light][n] for n in order))
    await strip.do(SET_EFFECT, effect="fire", palette="lava", speed=5)
    await strip.do(SET_EFFECT, effect="rain", palette="mint", speed=7)
    if start == "preset":
        await strip.do(SAVE, name="Mint")
    elif start != "effect":
        await (strip.off() if start == "off" else strip.on(effect="off"))
    await light.recall()
    assert light.shown == ("Sea" if as_preset else "fire", "ocean", 2)
    await strip.on(effect="rain")
    assert light.shown == ("rain", "mint", 7)


async def test_a_script_tunes_the_effect_that_is_showing(add_tuned):
    light, script = await add_tuned(), Context()
    await light.strip.on(effect="comet")
    await light.choose("ocean", script)
    await light.strip.on(context=script, effect="fire")
    assert light.shown == ("fire", "default", 1)


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("color", [None, (255, 192, 203), (9, 8, 7, 200), (1, 2, 3, 40, 250)])
async def test_a_scene_of_the_light_alone_keeps_colour_and_palette(add_tuned, chip, color):
    light = await add_tuned(chip)
    strip = light.strip
    before = await strip.do("pixel_strip.sweep_on", **{"color": list(color)} if color else {})
    await strip.do(SET_EFFECT, effect="fire", palette="ocean")
    await light.snapshot(strip.light)
    await strip.on(rgb_color=BLUE)
    await light.recall()
    assert light.shown == ("fire", "ocean", 1)
    assert (await strip.on(effect="off")).pixels == before.pixels


async def test_the_options_are_fixed_and_custom_means_ones_last_colours(add_tuned):
    light = await add_tuned()
    options = light.strip.state(light.select).attributes["options"]
    await light.strip.do(SET_EFFECT, effect="breathe", palette="ocean")
    await light.choose("custom")
    assert light.shown == ("breathe", "ocean", 1)
    await light.strip.do(SET_EFFECT, effect="breathe", colors=[GREEN])
    assert light.strip.state(light.select).attributes["options"] == options
    await light.choose("lava")
    await light.strip.reload()
    red, green, _ = (await light.choose("custom")).pixels[0]
    assert (red, bool(green), light.shown) == (0, True, ("breathe", "custom", 1))


@pytest.mark.parametrize("order", permutations(range(3)))
async def test_a_scene_of_a_plain_colour_leaves_the_effects_their_tunings(add_tuned, order):
    light = await add_tuned()
    await light.strip.on(rgb_color=RED)
    await light.snapshot(*([light.select, light.number, light.strip.light][n] for n in order))
    await light.strip.do(SET_EFFECT, effect="fire", palette="ocean", speed=2)
    await light.recall()
    await light.strip.on(effect="fire")
    assert light.shown == ("fire", "ocean", 2)


@pytest.mark.parametrize("order", [1, -1])
async def test_a_scene_that_turns_off_tunes_the_next_effect_in_any_order(add_tuned, order):
    light = await add_tuned()
    await light.strip.do(SET_EFFECT, effect="comet", palette="lava")
    entities = dict([(light.select, "ocean"), (light.strip.light, "off")][::order])
    await light.strip.do("scene.apply", entities=entities)
    for effect, palette in (("fire", "ocean"), ("comet", "lava")):
        await light.strip.on(effect=effect)
        assert light.shown == (effect, palette, 1)


@pytest.mark.parametrize("pause", [0, 2])
async def test_a_scene_does_not_undo_the_steps_that_follow_it(add_tuned, clock, pause):
    light, script = await add_tuned(), Context()
    strip = light.strip
    await strip.on(rgb_color=BLUE)
    for number in (3, 2):
        await strip.after(clock, pause)
        await strip.do("scene.apply", context=script, entities={light.number: str(number)})
    await strip.on(context=script, rgb_color=RED)
    await strip.on(context=script, effect="breathe")
    assert (strip.state().attributes["rgb_color"], light.shown) == (RED, ("breathe", "default", 2))


async def test_a_scene_may_name_the_light_by_its_group(hass, add_tuned):
    light = await add_tuned()
    group = await make_group(hass, "room", [light.strip.light])
    await light.strip.on(effect="rain")
    entities = {light.select: "ocean", light.number: "2", group: {"state": "on", "effect": "fire"}}
    await light.strip.do("scene.apply", entities=entities)
    assert light.shown == ("fire", "ocean", 2)


@pytest.mark.parametrize("order", permutations(range(3)))
async def test_a_scene_may_hold_both_the_light_and_its_group(hass, add_tuned, order):
    light = await add_tuned()
    group = await make_group(hass, "room", [light.strip.light])
    await light.strip.on(effect="rain")
    entities = [
        (light.select, "ocean"),
        (group, {"state": "on", "brightness": 99}),
        (light.strip.light, {"state": "on", "effect": "fire"}),
    ]
    await light.strip.do("scene.apply", entities=dict(entities[n] for n in order))
    assert light.shown == ("fire", "ocean", 1)
    await light.strip.on(effect="rain")
    assert light.shown == ("rain", "default", 1)


@pytest.mark.parametrize("by_person", [False, True])
async def test_a_persons_scene_takes_a_light_over_that_already_matches(
    hass, add_strip, hass_admin_user, by_person
):
    assert await async_setup_component(hass, "scene", {})
    strip = await add_strip()
    await strip.do("pixel_strip.sweep_on", owner="stairs")
    context = Context(hass_admin_user.id if by_person else None)
    as_it_is = {"state": "on", **strip.state().attributes}
    await strip.do("scene.apply", entities={strip.light: as_it_is}, context=context)
    assert strip.state().attributes.get("owner") == (None if by_person else "stairs")


@pytest.mark.parametrize("obstacle", [None, "outage", "permission", "state"])
async def test_a_scene_that_does_not_reach_a_light_leaves_its_owner(
    hass, add_strip, hass_admin_user, hass_read_only_user, clock, obstacle
):
    assert await async_setup_component(hass, "scene", {})
    strip = await add_strip()
    await strip.do("pixel_strip.sweep_on", owner="stairs")
    wanted = {strip.light: "unavailable" if obstacle == "state" else "on"}
    data = {"scene_id": "evening", "entities": wanted}
    await hass.services.async_call("scene", "create", data, blocking=True)
    await strip.settle()
    user = hass_read_only_user if obstacle == "permission" else hass_admin_user
    if obstacle == "outage":
        strip.wire.fail()
        await strip.after(clock, 6)
        await strip.becomes("unavailable")
    with suppress(Unauthorized):
        await strip.do("scene.turn_on", "scene.evening", context=Context(user.id))
    if obstacle == "outage":
        strip.wire.heal()
        await strip.becomes("on", clock)
    assert strip.state().attributes.get("owner") == ("stairs" if obstacle else None)
