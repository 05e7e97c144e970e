"""Random commands, scenes, edits and failures, checked against a model built from the states."""

import asyncio
from contextlib import suppress
from functools import wraps
import os
import threading
from unittest.mock import patch

from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component
from homeassistant.util.color import color_temperature_to_rgb
from hypothesis import HealthCheck, settings, strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)
import numpy as np
import pytest

from custom_components.pixel_strip.backup import async_post_backup, async_pre_backup
from custom_components.pixel_strip.render.effects import EFFECTS
from custom_components.pixel_strip.services import pictures
from tests.integration.disk import repairs, stored_files
from tests.integration.render.test_images import animation
from tests.integration.rig import until

LED_COUNT = 12
MATRIX = {"columns": 2, "leds_per_pixel": 1, "mirror": False}
SUPPLY = "input_boolean.supply"
LONGER_THAN_ANY_FADE = 7000

which = st.integers(0, 5)
colors = st.tuples(*[st.sampled_from([0, 1, 128, 255])] * 3)
transitions = st.sampled_from([0, 0.01, 1, 20, 6553])
ranges = st.tuples(*[st.integers(1, LED_COUNT)] * 2).map(sorted)
directions = st.sampled_from(["forward", "backward", "outward", "inward"])
shapes = st.fixed_dictionaries(
    {
        "mirror": st.booleans(),
        "leds_per_pixel": st.sampled_from([1, 1, 2]),
        "columns": st.sampled_from([0, 0, 1, 2]),
        "sweep": st.just("none") | directions,
    }
)
commands = st.one_of(
    st.fixed_dictionaries({}, optional={"rgb_color": colors, "brightness": st.integers(0, 255)}),
    st.fixed_dictionaries({"color_temp_kelvin": st.integers(0, 12_000)}),
    st.fixed_dictionaries({"effect": st.sampled_from(["off", *EFFECTS])}),
    st.fixed_dictionaries({"flash": st.just("long")}),
)


def linear(color):
    srgb = np.round(color) / 255
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def share(brightness):
    lightness = brightness / 2.55
    return ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3


def resources(loop):
    """Return what the integration could leave behind."""
    tasks = [
        repr(task)
        for task in asyncio.all_tasks(loop)
        if "custom_components/pixel_strip" in repr(task)
    ]
    timers = [
        repr(t)
        for t in loop._scheduled
        if not t.cancelled()
        and any(
            ours in repr(t) for ours in ("Player", "Beat", "Meter", "SpiOutput", "SaveScheduler")
        )
    ]
    threads = [thread.name for thread in threading.enumerate() if "pixel_strip" in thread.name]
    return tasks, timers, threads, len(os.listdir("/proc/self/fd"))  # noqa: PTH208


def on_the_loop(method):
    """Hypothesis runs in a thread, and Home Assistant on the event loop."""

    @wraps(method)
    def run(self, **arguments):
        asyncio.run_coroutine_threadsafe(method(self, **arguments), self.hass.loop).result()

    return run


class RandomUse(RuleBasedStateMachine):
    def __init__(self, hass, add_strip, bus, clock):
        super().__init__()
        self.hass, self.add_strip, self.bus, self.clock = hass, add_strip, bus, clock
        self.strip = None
        self.painted = {}
        self.presets = {}
        self.scene = None
        self.seen, self.commanded = {}, set()
        self.is_off_by_hand = False

    def lights(self, *picks):
        lights = [self.strip.light_of(segment_id) for segment_id in self.strip.entry.subentries]
        return [lights[pick % len(lights)] for pick in picks] if lights else []

    async def call(self, action, picks, data):
        """Call an action and do not wait for its frame, so that what follows can race it."""
        lights = [
            light for light in self.lights(*picks) if self.strip.state(light).state != "unavailable"
        ]
        self.commanded |= {*lights}
        await self.hass.services.async_call(
            *action.split("."), {"entity_id": lights, **data}, blocking=True
        )
        return lights

    @initialize(limit=st.sampled_from([0, 0, 30, 200]), has_supply=st.booleans())
    @on_the_loop
    async def begin(self, limit, has_supply):
        self.before = resources(self.hass.loop)
        self.limit = limit or np.inf
        self.bus.unplug()
        self.bus.plug()
        await self.switch_supply("turn_on")
        supply = {"supply": SUPPLY, "supply_delay": 1, "supply_hold": 2} if has_supply else {}
        self.strip = await self.add_strip(led_count=LED_COUNT, max_current_ma=limit, **supply)

    async def switch_supply(self, service):
        await self.hass.services.async_call("input_boolean", service, {"entity_id": SUPPLY}, True)

    @invariant()
    @on_the_loop
    async def what_always_holds(self):
        if self.strip:
            self.check_step()

    def check_step(self):
        """No light switches another, no preset is lost, and a supply stays off by hand."""
        for light in self.lights(*range(30)):
            if (state := self.strip.state(light)).state == "unavailable":
                continue
            key, attributes = self.strip.segment_id(light), state.attributes
            now = state.state, *map(attributes.get, ("brightness", "rgb_color", "effect"))
            before = self.seen.get(key, ("off", None, None, None))
            assert light in self.commanded or now == before
            self.is_off_by_hand &= (before[0], now[0]) != ("off", "on")
            self.seen[key] = now
            self.commanded.discard(light)
            assert self.preset_names(light) == {*"AB"} & {*attributes["effect_list"]}
        assert not (self.is_off_by_hand and self.strip.state(SUPPLY).state == "on")
        assert not repairs(self.hass)

    def preset_names(self, light):
        return {name for key, name in self.presets if key == self.strip.segment_id(light)}

    @rule(on=st.booleans(), then_dim=st.booleans())
    @on_the_loop
    async def use_the_supply(self, on, then_dim):
        if then_dim:
            await self.call("light.turn_on", [0], {"rgb_color": (255, 0, 0)})
        await self.strip.settle()
        self.check_step()
        is_lit = "on" in [self.strip.state(light).state for light in self.lights(*range(30))]
        was_on = self.strip.state(SUPPLY).state == "on"
        self.is_off_by_hand = not on and (self.is_off_by_hand or (was_on and is_lit))
        await self.switch_supply("turn_on" if on else "turn_off")
        if then_dim:
            await self.call("light.turn_on", [0], {"brightness": 99})
            await self.strip.settle()

    @rule(pick=which, tuning_first=st.booleans())
    @on_the_loop
    async def take_scene(self, pick, tuning_first):
        for light in self.lights(pick):
            if (state := self.strip.state(light)).state != "unavailable":
                entities = [light, *(self.strip.entity(x, light) for x in ("select", "number"))]
                data = {
                    "scene_id": "a",
                    "snapshot_entities": entities[:: -1 if tuning_first else 1],
                }
                await self.hass.services.async_call("scene", "create", data, blocking=True)
                self.scene = self.strip.segment_id(light), state

    @rule()
    @on_the_loop
    async def recall_scene(self):
        key, saved = self.scene or (None, None)
        if (
            not (light := self.strip.light_of(key))
            or self.strip.state(light).state == "unavailable"
        ):
            return
        if (effect := saved.attributes["effect"]) in ("A", "B") and (
            key,
            effect,
        ) not in self.presets:
            return
        self.commanded.add(light)
        await self.hass.services.async_call("scene", "turn_on", {"entity_id": "scene.a"}, True)
        state = self.strip.state(light)
        assert state.state == saved.state
        for name in ("brightness", "rgb_color", "color_temp_kelvin"):
            assert state.attributes[name] == saved.attributes[name]
        # A preset may have been saved anew, and the scene's speed then makes it a plain effect.
        assert effect in ("A", "B", state.attributes["effect"])

    @rule(pick=which, color=colors, later=st.sampled_from(["off", "dim", "color"]))
    @on_the_loop
    async def command_inside_a_wait(self, pick, color, later):
        """A long list of colours is read in a thread, and here every list counts as long."""
        with patch.object(pictures, "MAX_COLORS_ON_LOOP", 0):
            paint = self.call("pixel_strip.paint", [pick], {"colors": [color]})
            painting = self.hass.async_create_task(paint)
            data = {"dim": {"brightness": 7}, "color": {"rgb_color": (1, 2, 3)}}.get(later, {})
            await self.call(f"light.turn_{'on' if data else 'off'}", [pick], data)
            for light in await painting:
                if later != "color":
                    self.painted[light] = color
                if (state := self.strip.state(light)).state != "unavailable":
                    assert state.state == ("on" if data else "off")
                    assert state.attributes.items() >= data.items()

    @rule(pick=which, option=st.sampled_from(["default", "ocean", "custom"]))
    @on_the_loop
    async def choose_palette(self, pick, option):
        for light in self.lights(pick):
            self.commanded.add(light)
            data = {"entity_id": self.strip.entity("select", light), "option": option}
            await self.hass.services.async_call("select", "select_option", data, blocking=True)

    @rule(picks=st.lists(which, min_size=1, max_size=3), data=commands, transition=transitions)
    @on_the_loop
    async def turn_on(self, picks, data, transition):
        await self.call("light.turn_on", picks, {**data, "transition": transition})

    @rule(pick=which, transition=transitions)
    @on_the_loop
    async def toggle(self, pick, transition):
        await self.call("light.toggle", [pick], {"transition": transition})

    @rule(pick=which, color=colors, as_level=st.booleans(), transition=transitions)
    @on_the_loop
    async def picture(self, pick, color, as_level, transition):
        action, data = (
            ("show_level", {"level": 100, "color": color})
            if as_level
            else ("paint", {"colors": [color]})
        )
        for light in await self.call(
            f"pixel_strip.{action}", [pick], {**data, "transition": transition}
        ):
            self.painted[light] = color

    @rule(
        pick=which,
        effect=st.sampled_from(list(EFFECTS)),
        palette=st.lists(colors, min_size=1, max_size=3),
    )
    @on_the_loop
    async def set_effect(self, pick, effect, palette):
        await self.call(
            "pixel_strip.set_effect", [pick], {"effect": effect, "colors": palette, "speed": 3}
        )

    @rule(pick=which, way=directions, color=st.none() | colors, transition=transitions)
    @on_the_loop
    async def sweep(self, pick, way, color, transition):
        data = {"direction": way, "transition": transition} | ({"color": color} if color else {})
        await self.call(f"pixel_strip.sweep_{'on' if color else 'off'}", [pick], data)

    @rule(on=st.booleans())
    @on_the_loop
    async def switch(self, on):
        switch = self.strip.entity("switch")
        if self.strip.state(switch).state == "unavailable":
            return
        self.commanded |= {*self.lights(*range(30))}
        await self.hass.services.async_call(
            "switch", "turn_on" if on else "turn_off", {"entity_id": switch}, blocking=True
        )
        lights = [self.strip.state(light).state for light in self.lights(*range(30))]
        assert ("on" in lights) == (on and bool(lights))

    @rule(pick=which, name=st.sampled_from("AB"), use=st.sampled_from(["save", "recall", "delete"]))
    @on_the_loop
    async def preset(self, pick, name, use):
        for light in self.lights(pick):
            attributes = self.strip.state(light).attributes
            key, effect = (self.strip.segment_id(light), name), attributes.get("effect")
            if use == "save" and effect not in (None, "off"):
                self.presets[key] = self.picture_of(light)
                await self.call("pixel_strip.save_preset", [pick], {"name": name})
            elif use == "recall" and key in self.presets:
                await self.call("light.turn_on", [pick], {"effect": name, "transition": 20})
            elif use == "delete" and key in self.presets and effect:
                await self.call("pixel_strip.delete_preset", [pick], {"name": name})
                color = self.presets.pop(key)
                if effect == name:
                    self.painted[light] = color

    @rule(pick=which, speed=st.sampled_from([0.01, 1, 100]))
    @on_the_loop
    async def set_speed(self, pick, speed):
        for light in self.lights(pick):
            self.commanded.add(light)
            data = {"entity_id": self.strip.entity("number", light), "value": speed}
            await self.hass.services.async_call("number", "set_value", data, blocking=True)

    @rule(pick=which, style=st.sampled_from(["pulse", "blink", "solid"]))
    @on_the_loop
    async def alert(self, pick, style):
        await self.call("pixel_strip.alert", [pick], {"color": "white", "style": style})

    @rule(
        pick=which,
        words=st.sampled_from(["", "1", "☀️ A text that scrolls"]),
        way=st.sampled_from([{}, {"repeat": 1}, {"repeat": 10}, {"duration": 9}, {"duration": 0}]),
        has_icon=st.booleans(),
        times=st.sampled_from([1, 12]),
    )
    @on_the_loop
    async def show_text(self, pick, words, way, has_icon, times):
        """Make a segment a matrix for it. Only a text that stays may change the light."""
        for light in self.lights(pick):
            await self.strip.segment_form(light, first_led=1, last_led=LED_COUNT, **MATRIX)
            was_commanded, refusals = light in self.commanded, set()
            data = {"text": words, **way} | ({"icon": "icon.gif"} if has_icon else {})
            for _ in range(times):
                try:
                    if await self.call("pixel_strip.show_text", [pick], data) and not way:
                        self.painted[light] = None
                except ServiceValidationError as error:
                    refusals.add(error.translation_key)
            assert refusals <= ({"too_many_messages"} if "repeat" in way else set())
            if way and not was_commanded:
                self.commanded.discard(light)

    @rule(pick=which)
    @on_the_loop
    async def notify(self, pick):
        for entity_id in self.hass.states.async_entity_ids("notify")[pick % 2 :][:1]:
            data = {"entity_id": entity_id, "message": "Hi"}
            with suppress(ServiceValidationError):  # too low for a text, or ten are waiting
                await self.hass.services.async_call("notify", "send_message", data, blocking=True)

    @rule(pick=st.none() | which, leds=ranges, shape=shapes)
    @on_the_loop
    async def add_or_edit_segment(self, pick, leds, shape):
        light = next(iter(self.lights(pick)), None) if pick is not None else None
        await self.strip.segment_form(
            light, name="Part", first_led=leds[0], last_led=leds[1], **shape
        )

    @rule(pick=which)
    @on_the_loop
    async def remove_segment(self, pick):
        for light in self.lights(pick):
            await self.strip.remove_segment(light)

    @rule()
    @on_the_loop
    async def reload(self):
        await self.hass.config_entries.async_reload(self.strip.entry.entry_id)

    @rule(begins=st.booleans())
    @on_the_loop
    async def backup(self, begins):
        await (async_pre_backup if begins else async_post_backup)(self.hass)

    @rule(pick=which)
    @on_the_loop
    async def transition_that_is_no_number(self, pick):
        with suppress(ServiceValidationError):
            assert not await self.call("light.toggle", [pick], {"transition": "nan"})

    @rule(failing=st.booleans())
    @on_the_loop
    async def bus_fails(self, failing):
        self.bus.fail(failing)

    @rule(seconds=st.sampled_from([0.3, 4, 3000]))
    @on_the_loop
    async def wait(self, seconds):
        await self.strip.after(self.clock, seconds)

    @on_the_loop
    async def teardown(self):
        if not self.strip:
            return
        try:
            self.bus.heal()
            await self.switch_supply("turn_on")
            for seconds in (2, LONGER_THAN_ANY_FADE, 2, LONGER_THAN_ANY_FADE):
                await self.strip.after(self.clock, seconds)
            while not self.strip.entry.runtime_data.available:
                await self.strip.after(self.clock, 1)
            self.check_picture((await self.strip.settle()).lights())
            assert all(
                20 * frame.lights().sum() <= self.limit + 1e-9 for frame in self.strip.frames()
            )
            assert "Error(" not in (self.strip.statistics.last_error or "")
            self.check_picture((await self.strip.reload()).lights())
            self.check_presets()
        finally:
            await self.hass.config_entries.async_remove(self.strip.entry.entry_id)
            await self.hass.async_block_till_done()
        self.clock.jump(100)  # the supply's last hold
        await until(lambda: resources(self.hass.loop) == self.before)
        assert not stored_files(self.hass)

    def check_presets(self):
        assert not repairs(self.hass)
        for key in self.strip.entry.subentries:
            effects = self.strip.state(self.strip.light_of(key)).attributes["effect_list"]
            assert {"A", "B"} & set(effects) == {name for x, name in self.presets if x == key}

    def check_picture(self, shown):
        expected = np.zeros((LED_COUNT, 3))
        segments = self.strip.entry.subentries.values()
        for segment in sorted(segments, key=lambda s: s.data["first_led"] - s.data["last_led"]):
            state = self.strip.state(self.strip.light_of(segment.subentry_id))
            assert state.state in ("on", "off")
            if state.state == "on":
                expected[segment.data["first_led"] - 1 : segment.data["last_led"]] = self.light_of(
                    state
                )
        is_any_on = any(self.strip.state(x).state == "on" for x in self.lights(*range(30)))
        assert (self.strip.state(self.strip.entity("switch")).state == "on") == is_any_on
        known = ~np.isnan(expected[:, 0])
        is_limited = 20 * shown.sum() > 0.9 * self.limit
        shown, expected = shown[known], expected[known]
        assert (shown.any(axis=1) == expected.any(axis=1)).all()
        if is_limited and expected.any():
            expected *= min(shown.max() / expected.max(), 1)
        step = np.maximum(np.ceil(expected.max(axis=1, keepdims=True) * 31), 1) / 7905
        assert (np.abs(shown - expected) <= step * (2 if is_limited else 1.01)).all()

    def picture_of(self, light):
        """Return the colour of the picture that a light shows, by itself or as a preset."""
        effect = self.strip.state(light).attributes["effect"]
        if effect == "picture":
            return self.painted[light]
        return self.presets.get((self.strip.segment_id(light), effect))

    def light_of(self, state):
        """Return the light that a state stands for, or NaN for an effect, which moves."""
        attributes = state.attributes
        if attributes["effect"] != "off":
            if not (color := self.picture_of(state.entity_id)):
                return np.nan
        elif attributes["color_mode"] == "color_temp":
            color = color_temperature_to_rgb(attributes["color_temp_kelvin"])
        else:
            color = attributes["rgb_color"]
        return linear(color) * share(attributes["brightness"])


@pytest.mark.parametrize("examples", [60, pytest.param(1500, marks=pytest.mark.soak)])
async def test_the_strip_shows_what_the_states_say(hass, add_strip, bus, clock, examples, tmp_path):
    hass.config.media_dirs = {"local": str(tmp_path)}
    (tmp_path / "icon.gif").write_bytes(animation("GIF", [50, 50], loop=0))
    hass.loop.set_debug(False)  # it takes a stack trace for each callback, and half of the time
    config = {"input_boolean": {"supply": {}}}
    for domain in ("homeassistant", "scene", "input_boolean"):
        assert await async_setup_component(hass, domain, config)
    seeded = settings(
        max_examples=examples,
        stateful_step_count=30,
        suppress_health_check=list(HealthCheck),
    )
    await asyncio.to_thread(
        run_state_machine_as_test, lambda: RandomUse(hass, add_strip, bus, clock), settings=seeded
    )
