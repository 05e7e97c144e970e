"""The blueprints are imported as the frontend does it, and run."""

import asyncio
from datetime import datetime, timedelta
from pathlib import Path
import re
import time
from urllib.parse import unquote

from homeassistant.components import weather
from homeassistant.core import Context
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.pixel_strip.render.text import typeset_line
from tests.integration.rig import BLACK, BLUE, GREEN, RED

ROOT = Path(__file__).parents[2]
FOLDER = "blueprints/automation/pixel_strip"
TOP, BOTTOM = "binary_sensor.top", "binary_sensor.bottom"


@pytest.fixture
async def strip(add_strip):
    return await add_strip()


@pytest.fixture
async def use(hass, strip, hass_ws_client, monkeypatch):
    for domain in ("homeassistant", "automation"):
        assert await async_setup_component(hass, domain, {})
    client = await hass_ws_client(hass)
    # The automations wait, and the test goes on meanwhile.
    block = hass.async_block_till_done

    async def use(name, **inputs):
        path, text = f"pixel_strip/{name}.yaml", (ROOT / FOLDER / f"{name}.yaml").read_text()
        save = {"type": "blueprint/save", "domain": "automation", "path": path, "yaml": text}
        await client.send_json_auto_id(save)
        assert (await client.receive_json())["success"]
        blueprint = {"path": path, "input": {"light": strip.light, **inputs}}
        config = {"automation": [{"alias": name, "use_blueprint": blueprint}]}
        monkeypatch.setattr("homeassistant.config.load_yaml_config_file", lambda *_: config)
        await hass.services.async_call("automation", "reload", blocking=True)
        assert hass.states.get(f"automation.{name}").state == "on"
        monkeypatch.setattr(hass, "async_block_till_done", yield_to_loop)

    async def yield_to_loop(**_):
        for _ in range(40):
            await asyncio.sleep(0)

    yield use
    monkeypatch.setattr(hass, "async_block_till_done", block)
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)


def lit(frame):
    return [any(pixel) for pixel in frame.pixels]


@pytest.mark.parametrize(("entry", "near", "far"), [(BOTTOM, 0, -1), (TOP, -1, 0)])
async def test_stairs(hass, strip, use, clock, entry, near, far):
    async def see(sensor, seconds):
        hass.states.async_set(sensor, "on")
        frame = await strip.after(clock, seconds)
        hass.states.async_set(sensor, "off")
        return frame

    hass.states.async_set(TOP, "off")
    hass.states.async_set(BOTTOM, "off")
    await use("stairs", start_sensor=BOTTOM, end_sensor=TOP, travel=10, hold=30)
    half = lit(await see(entry, 5))
    assert (half[near], half[far]) == (True, False)

    # Someone else comes the other way, and stands for longer than the hold.
    await strip.after(clock, 20)
    assert all(lit(await see(TOP if entry == BOTTOM else BOTTOM, 100)))
    await strip.after(clock, 25)
    assert strip.state().state == "on"

    await strip.after(clock, 6)
    half = lit(await strip.after(clock, 5))
    assert (half[near], half[far]) == (False, True)
    # And another, while it goes out.
    assert all(lit(await see(entry, 11)))


async def test_stairs_go_out_if_a_sensor_fails_and_keep_to_a_condition(hass, strip, use, clock):
    hass.states.async_set(BOTTOM, "off")
    dark = [{"condition": "state", "entity_id": "sun.sun", "state": "below_horizon"}]
    await use("stairs", start_sensor=BOTTOM, end_sensor=TOP, only_if=dark)
    for sun, state in (("above_horizon", "off"), ("below_horizon", "on")):
        hass.states.async_set("sun.sun", sun)
        hass.states.async_set(BOTTOM, "off")
        hass.states.async_set(BOTTOM, "on")
        await strip.settle()
        assert strip.state().state == state
    hass.states.async_set(BOTTOM, "unavailable")
    await strip.after(clock, 21)
    assert strip.state().state == "off"


@pytest.mark.parametrize(
    ("empty", "full", "value", "leds"),
    [
        (15, 25, "18", 3),
        (15, 25, "-4.5", 0),
        (15, 25, "99", 10),
        (60, 0, "12", 8),
        (5, 5, "5", 10),
        (0, 1e4, "0.001", 0),
    ],
)
async def test_sensor_bar(hass, strip, use, empty, full, value, leds):
    await use("sensor_bar", sensor="sensor.level", empty=empty, full=full, background=list(BLUE))
    for state in (value, "unavailable"):
        hass.states.async_set("sensor.level", state)
        assert (await strip.settle()).pixels == [GREEN] * leds + [BLUE] * (10 - leds)


async def test_a_sensor_bar_can_wait_for_its_light(hass, strip, use):
    await use("sensor_bar", sensor="sensor.level", turn_on=False)
    hass.states.async_set("sensor.level", "20")
    await strip.settle()
    assert strip.state().state == "off"
    assert (await strip.on()).pixels == [GREEN] * 2 + [BLACK] * 8


@pytest.mark.parametrize("is_due", [True, False])
async def test_sunrise_alarm(hass, strip, use, clock, is_due):
    now = dt_util.now()
    days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
    near = {days[now.weekday()], days[now.weekday() - 6]}  # midnight may pass
    start = now + timedelta(minutes=5)
    await strip.on(brightness=3)
    await strip.off()
    await strip.do("select.select_option", strip.entity("select", strip.light), option="ocean")
    chosen = [day for day in days if (day in near) == is_due]
    await use("sunrise_alarm", start=f"{start:%H:%M:%S}", minutes=10, days=chosen)
    async_fire_time_changed(hass, start + timedelta(seconds=1))
    frame = await strip.settle()
    assert strip.state().state == ("on" if is_due else "off")
    if is_due:
        assert 0 < frame.light(1)[0] < 0.05
        assert (await strip.after(clock, 5 * 60)).light(10)[0] < 0.6
        assert (await strip.after(clock, 5 * 60)).light(10)[0] > 0.99


@pytest.fixture
async def walk(hass, strip, use):
    """Sets up stairs with a hold of 30 s, and returns a function that passes a sensor."""

    async def walk(sensor=BOTTOM):
        for state in ("on", "off"):
            hass.states.async_set(sensor, state)
            await strip.settle()
        return strip.state().state

    await use("stairs", start_sensor=BOTTOM, end_sensor=TOP, travel=1, hold=30)
    return walk


async def outage(strip, clock, during):
    strip.wire.fail()
    await strip.after(clock, 6)
    await strip.becomes("unavailable")
    await during()
    strip.wire.heal()
    while strip.state().state == "unavailable":
        await strip.after(clock, 0.5)
    return await strip.settle()


async def test_stairs_that_were_turned_off_light_for_the_next_person(strip, walk, clock):
    await walk()
    await strip.off()
    assert await walk(TOP) == "on"
    await strip.on(brightness=9)  # as adaptive lighting does
    await strip.after(clock, 31)
    assert strip.state().state == "off"


@pytest.mark.parametrize("when", ["before", "during"])
async def test_stairs_leave_a_persons_light_on(strip, walk, clock, hass_admin_user, when):
    if when == "during":
        await walk()
    await strip.on(context=Context(user_id=hass_admin_user.id) if when == "during" else None)
    await walk()
    await strip.after(clock, 100)
    assert strip.state().state == "on"


async def test_stairs_go_out_after_an_outage(strip, walk, clock):
    await walk()
    await outage(strip, clock, lambda: strip.after(clock, 100))
    assert strip.state().state == "off"


async def test_stairs_go_out_after_their_run_was_cut_off(hass, strip, walk, clock):
    await walk()
    for service in ("turn_off", "turn_on"):
        await hass.services.async_call("automation", service, {"entity_id": "all"}, blocking=True)
    await strip.reload()
    hass.bus.async_fire("automation_reloaded")
    await strip.after(clock, 29)
    assert strip.state().state == "on"
    await strip.after(clock, 2)
    assert strip.state().state == "off"


@pytest.mark.parametrize("manual", [None, "color", "picture", "off"])
async def test_a_sensor_bar_catches_up_but_keeps_a_manual_change(hass, strip, use, clock, manual):
    async def rise():
        hass.states.async_set("sensor.level", "50")
        await strip.settle()

    hass.states.async_set("sensor.level", "10")
    await use("sensor_bar", sensor="sensor.level")
    hass.states.async_set("sensor.level", "20")
    await strip.settle()
    if manual == "picture":
        await strip.do("pixel_strip.paint", colors=[RED])
    elif manual:
        await (strip.off() if manual == "off" else strip.on(rgb_color=RED))
    await outage(strip, clock, rise)
    expected = {None: [GREEN] * 5 + [BLACK] * 5, "off": [BLACK] * 10}
    assert (await strip.settle()).pixels == expected.get(manual, [RED] * 10)


@pytest.mark.parametrize(("value", "state"), [("50", "off"), ("60", "on")])
async def test_a_sensor_that_returns_turns_the_bar_on_only_for_news(hass, strip, use, value, state):
    await use("sensor_bar", sensor="sensor.level")
    for first in ("unknown", "50"):
        hass.states.async_set("sensor.level", first)
        await strip.settle()
    assert strip.state().attributes["bar_level"] == 50
    await strip.off()
    hass.states.async_set("sensor.level", "50", {"battery": 9})
    hass.states.async_remove("sensor.level")
    for report in ("50", "unavailable", value):
        hass.states.async_set("sensor.level", report)
        await strip.settle()
    assert strip.state().state == state


async def test_a_sensor_that_returns_brings_the_bar_back_over_a_colour(hass, strip, use):
    await use("sensor_bar", sensor="sensor.level")
    for value in ("50", "unavailable"):
        hass.states.async_set("sensor.level", value)
        await strip.settle()
    await strip.on(rgb_color=RED)
    hass.states.async_set("sensor.level", "70")
    assert (await strip.settle()).pixels == [GREEN] * 7 + [BLACK] * 3


async def test_stairs_light_for_someone_who_came_during_an_outage(hass, strip, walk, clock):
    async def come():
        hass.states.async_set(TOP, "on")

    await outage(strip, clock, come)
    assert strip.state().attributes["owner"] == "stairs backward"


async def test_a_reload_does_not_light_stairs_that_were_turned_off(hass, strip, walk):
    hass.states.async_set(TOP, "on")
    await strip.settle()
    await strip.off()
    await strip.reload()
    assert strip.state().state == "off"


async def test_a_persons_palette_takes_the_stairs_over(strip, walk, clock, hass_admin_user):
    await walk()
    person, select = Context(user_id=hass_admin_user.id), strip.entity("select", strip.light)
    await strip.do("select.select_option", select, person, option="ocean")
    await strip.after(clock, 100)
    assert strip.state().state == "on"


@pytest.mark.parametrize(
    ("ago", "down_for", "brightness", "speed"),
    [(5, 6, 0, 2), (5, 6, 9, 2), (5, 6, 200, 0), (5, 4, 0, 0), (25, 26, 0, 0)],
)
async def test_a_sunrise_that_was_missed_catches_up_once(
    hass, strip, use, clock, ago, down_for, brightness, speed
):
    async def backdate():
        since = (dt_util.now() - timedelta(minutes=down_for)).timestamp()
        hass.states.async_set(strip.light, "unavailable", force_update=True, timestamp=since)

    start = dt_util.now() - timedelta(minutes=ago)
    days = [f"{start:%a}".lower()]
    await strip.on(brightness=brightness)
    await use("sunrise_alarm", start=f"{start:%H:%M:%S}", minutes=20, days=days)
    await outage(strip, clock, backdate)
    assert (strip.state().attributes["effect"] == "sunrise") == bool(speed)
    if speed:
        number = strip.state(strip.entity("number", strip.light))
        assert float(number.state) == pytest.approx(speed, rel=0.05)
    await strip.off()
    await outage(strip, clock, backdate)
    assert strip.state().state == "off"


def test_the_docs_have_an_import_link_for_each():
    links = re.findall(
        r"blueprint_import/\?blueprint_url=(\S+)\)", (ROOT / "docs/actions.md").read_text()
    )
    linked = {ROOT / unquote(link).partition("/blob/main/")[2] for link in links}
    assert linked == set((ROOT / FOLDER).iterdir())


@pytest.fixture
async def display(hass, strip, use, clock, monkeypatch):
    """Uses the blueprint on a matrix that is on, and returns a function that reads the matrix."""
    zone = dt_util.get_default_time_zone()
    monkeypatch.setattr(dt_util, "now", lambda tz=zone: datetime.fromtimestamp(time.time(), tz))
    await strip.reconfigure(led_count=256)
    await strip.segment_form(strip.light, first_led=1, last_led=256, columns=32)

    async def display(**inputs):
        await use("display", **inputs)

        async def read(seconds=0):
            await strip.after(clock, seconds)
            await strip.settle()
            state = strip.entry.runtime_data.state(strip.segment_id(strip.light))
            return state.is_on and (
                state.shown_picture.text if state.shown_picture else state.effect
            )

        return read

    return display


@pytest.mark.parametrize(
    ("entity_id", "state", "attributes", "text"),
    [
        (
            "sensor.a",
            "21.50",
            {"device_class": "temperature", "unit_of_measurement": "°C"},
            "🌡️ 21.50°C",
        ),
        (
            "sensor.a",
            "1234.5678901",
            {"device_class": "power", "unit_of_measurement": "W"},
            "⚡ 1234.6 W",
        ),
        ("sensor.count", "3", {}, "count 3"),
        ("sensor.price", "0.2875", {"unit_of_measurement": 1}, "price 0.2875 1"),
        ("sensor.tiny", "0.00001234", {}, "tiny 0.00001234"),
        ("sensor.float", "21.299999", {}, "float 21.3"),
        ("sensor.never", "9999-12-31T23:59:59-12:00", {}, "never 9999-12-31T23:59:59-12:00"),
        ("input_text.phone", "0171.2345678", {}, "phone 0171.2345678"),
        (
            "event.door",
            "2020-01-02T20:04:00.123+00:00",
            {"device_class": "doorbell"},
            "🔔 door 2020-01-02 12:04",
        ),
        ("sensor.a", "unavailable", {}, "--"),
        (
            "sensor.bin",
            "2020-01-02T20:04:00+00:00",
            {"device_class": "timestamp"},
            "🕒 bin 2020-01-02 12:04",
        ),
        ("weather.home", "rainy", {"temperature": 7.5}, "🌧️ 7.5°"),
        ("weather.home", "sunny", {}, "☀️ home sunny"),
        ("climate.hall", "heat", {"current_temperature": 19}, "🌡️ 19°"),
        ("lock.front", "unlocked", {}, "🔓 front unlocked"),
        ("sensor.note", "{{ 1 }} [2]", {}, "note {{ 1 }} [2]"),
    ],
)
async def test_display_shows_an_entity(hass, strip, display, entity_id, state, attributes, text):
    hass.states.async_set(entity_id, state, attributes)
    read = await display(entities=[entity_id, "sensor.gone"], clock="none")
    await strip.on()
    assert await read() == text


def test_display_has_a_picture_for_each_weather_and_kind():
    text = (ROOT / FOLDER / "display.yaml").read_text()
    emoji = dict(re.findall(r"'([\w-]+)': '([^']+)'", text))
    assert {x for key, x in vars(weather).items() if key.startswith("ATTR_CONDITION_")} - set(
        emoji
    ) <= {"condition_class"}
    for sign in emoji.values():
        line = typeset_line(sign, 8, 32)
        assert (line.colors.any(), line.ink.any()) == (True, False), sign


async def test_display_turns_its_pages_only_while_the_light_shows_it(hass, strip, display, clock):
    hass.states.async_set("sensor.a", "1", {"device_class": "battery", "unit_of_measurement": "%"})
    read = await display(entities=["sensor.a"], seconds=20)
    assert await read() is False
    await strip.on(rgb_color=RED)
    assert re.fullmatch(r"\d\d:\d\d", await read())
    assert await read(21) == "🔋 1%"
    hass.states.async_set("sensor.a", "2", {"device_class": "battery", "unit_of_measurement": "%"})
    assert await read() == "🔋 2%"
    await strip.on(rgb_color=BLUE)
    assert await read() == "🔋 2%"
    assert BLUE in strip.frames()[-1].pixels
    assert re.fullmatch(r"\d\d:\d\d", await read(20))

    await strip.on(effect="fire")
    assert await read(21) == "fire"
    await strip.on(effect="off")
    assert await read() == "🔋 2%"

    async def change():
        hass.states.async_set("sensor.a", "unavailable")

    await outage(strip, clock, change)
    assert re.fullmatch(r"\d\d:\d\d", await read(21))
    await strip.off()
    assert await read(70) is False


async def test_display_with_only_a_clock(strip, display):
    read = await display(clock="12")
    await strip.on()
    assert re.fullmatch(r"1?\d:\d\d", await read(7))
