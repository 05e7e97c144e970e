"""The previews of the segment form and of the card, and what the card saves."""

import asyncio

from homeassistant.config_entries import SOURCE_USER
import pytest

from custom_components.pixel_strip.const import DOMAIN
from custom_components.pixel_strip.flows import fields, preview
from tests.integration.rig import BLACK, RED, until
from tests.integration.stack.test_shapes import WIRINGS, walk


def color_letters(frame):
    """Return a letter for each LED's colour."""
    names = {(0, 0, 0): ".", (1, 0, 0): "r", (0, 1, 0): "g", (0, 0, 1): "b", (0, 1, 1): "c"}
    return "".join(names.get(tuple(map(bool, pixel)), "w") for pixel in frame.pixels)


class Browser:
    def __init__(self, client, strip):
        self.client, self.strip = client, strip

    async def send(self, kind, **fields):
        await self.client.send_json_auto_id({"type": kind, **fields})
        return await self.client.receive_json()

    async def edit(self, command, **fields):
        return await self.send(f"{DOMAIN}/edit/{command}", entity_id=self.strip.light, **fields)

    async def open_form(self):
        flows, handler = self.strip.hass.config_entries.subentries, self.strip.entry.entry_id
        self.form = await flows.async_init((handler, "segment"), context={"source": SOURCE_USER})

    async def start(self, **typed):
        flow = {"flow_id": self.form["flow_id"], "flow_type": "config_subentries_flow"}
        return await self.send(f"{self.form['preview']}/start_preview", **flow, user_input=typed)

    async def type(self, **typed):
        """Return what the form shows below its fields."""
        self.subscription = (await self.start(**typed))["id"]
        return (await self.client.receive_json())["event"]


@pytest.fixture
async def strip(add_strip):
    return await add_strip(led_count=12)


@pytest.fixture
async def browser(hass, hass_ws_client, strip):
    browser = Browser(await hass_ws_client(hass), strip)
    await browser.open_form()
    return browser


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"first_led": 3, "last_led": 7, "reverse": True}, "..gbbbr....."),
        ({"first_led": 12.0, "last_led": "12", "name": None}, "...........g"),
        ({"first_led": 1, "last_led": 6, "layout": {"skip": "1, 4"}}, ".gb.br......"),
        ({"first_led": 1, "last_led": 10, "layout": {"leds_per_pixel": 2}}, "ggccbbccrr.."),
    ],
)
async def test_the_form_shows_its_range_dimly(browser, strip, typed, expected):
    assert "error" not in await browser.type(**typed)
    frame = await strip.settle()
    assert color_letters(frame) == expected
    assert max(max(frame.light(led)) for led in range(1, 13)) < 0.2
    assert strip.state().state == "off"


@pytest.mark.parametrize("chip", ["ws2812b", "sk6812_rgbw", "ws2805", "hd108", "ws2801"])
async def test_every_led_of_a_range_glows_on_any_chip(hass, hass_ws_client, add_strip, chip):
    strip = await add_strip(chip, 60)
    browser = Browser(await hass_ws_client(hass), strip)
    await browser.open_form()
    await browser.type(first_led=1, last_led=60)
    assert all(any(pixel) for pixel in (await browser.strip.settle()).pixels)


async def test_only_the_right_wiring_shows_an_upright_f(hass, hass_ws_client, add_strip):
    strip = await add_strip(led_count=30)
    browser = Browser(await hass_ws_client(hass), strip)
    await browser.open_form()
    real, draw_matrix = WIRINGS[5], []
    for wiring in WIRINGS:
        matrix = dict(zip(("start_corner", "serpentine", "vertical"), wiring, strict=True))
        event = await browser.type(first_led=1, last_led=30, matrix=matrix | {"columns": 6})
        assert event["state"] == "6 \N{MULTIPLICATION SIGN} 5"
        panel = dict(
            zip(walk(6, 5, *real), color_letters(await browser.strip.settle()), strict=True)
        )
        rows = ["".join(panel[x, y] for x in range(6)) for y in range(5)]
        draw_matrix += [wiring] * (rows == ["gwwwwb", "wbbbbb", "wwwbbb", "wbbbbb", "wbbbbb"])
    assert draw_matrix == [real]


async def test_typing_on_does_not_blink(browser, strip, clock):
    await strip.on(rgb_color=RED)
    await browser.type(first_led=1, last_led=4)
    await strip.settle()
    strip.wire.mark()
    await browser.send("unsubscribe_events", subscription=browser.subscription)
    await browser.type(first_led=1, last_led=5)
    await strip.after(clock, 1)
    assert {color_letters(frame)[1] for frame in strip.frames()} == {"b"}
    assert color_letters(strip.frames()[-1]) == "gbbbrrrrrrrr"


@pytest.mark.parametrize("ending", ["unsubscribe", "close", "disconnect", "reload"])
async def test_a_preview_ends(hass, browser, strip, clock, ending):
    await browser.type(first_led=1, last_led=4)
    match ending:
        case "unsubscribe":
            await browser.send("unsubscribe_events", subscription=browser.subscription)
        case "close":
            hass.config_entries.subentries.async_abort(browser.form["flow_id"])
        case "disconnect":
            await browser.client.close()
        case "reload":
            await strip.reload()
    await until(lambda: clock.jump(0.1) or strip.frames()[-1].pixels == [BLACK] * 12)


@pytest.mark.parametrize("asker", ["form", "card"])
async def test_one_who_leaves_while_the_texts_load_lights_nothing(
    browser, strip, monkeypatch, asker
):
    has_left, get_texts = asyncio.Event(), preview.async_get_texts

    async def get_texts_late(hass):
        await has_left.wait()
        return await get_texts(hass)

    monkeypatch.setattr(preview, "async_get_texts", get_texts_late)
    typed = {"first_led": 1, "last_led": 4}
    flow = {"flow_id": browser.form["flow_id"], "flow_type": "config_subentries_flow"}
    requests = {
        "form": {"type": f"{DOMAIN}/start_preview", **flow, "user_input": typed},
        "card": {
            "type": f"{DOMAIN}/edit/preview",
            "entity_id": strip.light,
            "segment": {"name": "New", **typed},
        },
    }
    await browser.client.send_json_auto_id(request := requests[asker])
    assert (await browser.send("unsubscribe_events", subscription=request["id"]))["success"]
    has_left.set()
    assert (await browser.edit("list"))["id"] == request["id"] + 2
    assert (await strip.settle()).pixels == [BLACK] * 12


async def test_what_cannot_be_shown_is_explained(hass, browser, strip):
    assert "first and the last" in (await browser.type(first_led=3))["error"]
    assert "from 1 to 12" in (await browser.type(first_led=3, last_led=13))["error"]
    typed = {"first_led": 3, "last_led": 9, "layout": {"skip": "{x}"}}
    assert (await browser.type(**typed))["error"].startswith("'{x}' is no LED")
    await hass.config_entries.async_unload(strip.entry.entry_id)
    assert "unavailable" in (await browser.type(first_led=3, last_led=9))["error"]
    hass.config_entries.subentries.async_abort(browser.form["flow_id"])
    assert (await browser.start(first_led=3, last_led=9))["error"]["code"] == "not_found"


async def test_only_an_administrator_may(browser, strip, hass_admin_user):
    hass_admin_user.groups = []
    draft = {"name": "New", "first_led": 1, "last_led": 2}
    answers = [
        await browser.start(first_led=1, last_led=2),
        await browser.edit("list"),
        await browser.edit("preview", segment=draft),
        await browser.edit("save", segments=[draft], deleted=[]),
    ]
    assert [answer["error"]["code"] for answer in answers] == ["unauthorized"] * 4


async def test_the_card_moves_splits_and_deletes_and_keeps_other_fields(browser, strip):
    shelf = await strip.add_segment("Shelf", 1, 8, skip="2, 7", reverse=True, sweep="inward")
    await strip.add_segment("Old", 9, 10)
    await strip.on(shelf, rgb_color=RED)
    _, first, old = (await browser.edit("list"))["result"]
    second = {"like": first["id"], "name": " Upper  shelf", "first_led": 5, "last_led": 9}
    first["last_led"] = 4

    started = await browser.edit("preview", segment=second)
    assert color_letters(await strip.settle()) == "r.rrgb.br..."
    await browser.send("unsubscribe_events", subscription=started["id"])
    saved = await browser.edit("save", segments=[first, second], deleted=[old["id"], "gone"])
    assert saved["result"] == {}
    fields = ("first_led", "last_led", "skip", "reverse", "sweep")
    _, *parts = strip.entry.subentries.values()
    assert [(part.title, *map(part.data.get, fields)) for part in parts] == [
        ("Shelf", 1, 4, "2", True, "inward"),
        ("Upper shelf", 5, 9, "7", True, "inward"),
    ]
    await strip.settle()
    assert strip.state(shelf).state == "on"
    assert strip.state("light.upper_shelf").state == "off"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"name": " "}, "Enter a name"),
        ({"last_led": 13}, "from 1 to 12"),
        ({"first_led": 5}, "comes after the last"),
        ({"id": "gone"}, "deleted meanwhile"),
    ],
)
async def test_the_card_saves_all_or_nothing_in_the_forms_words(browser, strip, change, words):
    good = {"name": "New", "first_led": 1, "last_led": 2}
    before = dict(strip.entry.subentries)
    result = (await browser.edit("save", segments=[good, good | change], deleted=[*before]))[
        "result"
    ]
    assert words in result["error"]
    assert result["index"] == 1
    assert strip.entry.subentries == before
    if "name" not in change:
        validation_error = await browser.edit("preview", segment=good | change)
        assert validation_error["error"]["message"] == result["error"]


async def test_the_card_keeps_to_the_most_segments(browser, monkeypatch):
    monkeypatch.setattr(fields, "MAX_SEGMENTS", 1)
    new = {"name": "New", "first_led": 1, "last_led": 2}
    assert (
        "at most 1" in (await browser.edit("save", segments=[new], deleted=[]))["result"]["error"]
    )
    assert not (await browser.send(f"{DOMAIN}/edit/list", entity_id="light.gone"))["success"]
