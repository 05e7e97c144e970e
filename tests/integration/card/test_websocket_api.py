"""What the card is sent, over a real WebSocket."""

import asyncio
from base64 import b64decode
from contextlib import suppress
import shutil

from homeassistant.auth.permissions import PermissionLookup
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import CLIENT_ID, MockGroup, MockUser

from custom_components.pixel_strip import card as serving
from custom_components.pixel_strip.card import preview
from custom_components.pixel_strip.const import DOMAIN
from custom_components.pixel_strip.coordinator import SIGNAL_FRAME
from tests.integration.rig import BLACK, BLUE, GREEN, RED, TIMEOUT, WHITE, Strip, until
from tests.support.streams import ddp, free_udp_port, send


class Card:
    """The card's end of a subscription."""

    def __init__(self, client):
        self.client = client
        self.fields = {}
        self.events = []
        self.receipts_due = []
        self.confirms = True
        self._results = {}
        self._last_id = 0
        self.reader = asyncio.create_task(self._read())

    @property
    def cells(self):
        colors = b64decode(self.fields.get("colors", ""))
        return [tuple(colors[start : start + 3]) for start in range(0, len(colors), 3)]

    @property
    def lights(self):
        return [segment["entity_id"] for segment in self.fields.get("segments", ())]

    async def command(self, kind, **fields):
        sent = await self._send(kind, **fields)
        return await until(lambda: self._results.get(sent))

    async def shows(self, cells):
        with suppress(AssertionError):
            await until(lambda: self.fields.get("status") == "live" and self.cells == cells)
        assert (self.fields["status"], self.cells) == ("live", cells)

    async def says(self, status):
        await until(lambda: self.fields.get("status") == status)

    async def drain(self, clock):
        """Wait until every event that the server has pending has arrived."""
        clock.jump(0.1)
        await self.command("ping")
        await self.command("ping")

    async def confirm(self):
        while self.receipts_due:
            await self._send(f"{DOMAIN}/confirm", subscription=self.receipts_due.pop())

    async def _send(self, kind, **fields):
        sent = self._last_id = self._last_id + 1
        await self.client.send_json({"id": sent, "type": kind, **fields})
        return sent

    async def _read(self):
        async for text in self.client:
            message = text.json()
            if message["type"] != "event":
                self._results[message["id"]] = message
                continue
            self.events.append(event := message["event"])
            if "confirm" in event:
                self.receipts_due.append(event.pop("confirm"))
            self.fields |= event
            if self.confirms:
                await self.confirm()


@pytest.fixture
async def watch(hass, hass_ws_client, hass_access_token):
    """Subscribes as the administrator or as another user, and waits for the first event."""
    cards = []

    async def subscribe(light, user=None):
        token = hass_access_token
        if user:
            refresh_token = await hass.auth.async_create_refresh_token(user, CLIENT_ID)
            token = hass.auth.async_create_access_token(refresh_token)
        cards.append(card := Card(await hass_ws_client(hass, token)))
        assert (await card.command(f"{DOMAIN}/watch", entity_id=light))["success"]
        await until(lambda: card.events)
        return card

    yield subscribe
    for each in cards:
        await each.client.close()
        await asyncio.wait_for(each.reader, TIMEOUT)


@pytest.fixture
def renders(monkeypatch):
    """A list that grows by one each time that a frame is turned into colours."""
    calls, real = [], preview._for_screen
    monkeypatch.setattr(preview, "_for_screen", lambda *light: calls.append(light) or real(*light))
    return calls


def group_for(hass, **grants):
    policy = {"entities": {kind: {key: {"read": True} for key in grants[kind]} for kind in grants}}
    group = MockGroup().add_to_hass(hass)
    group.policy = policy
    return group


def user_for(hass, **grants):
    user = MockUser(groups=[group_for(hass, **grants)]).add_to_hass(hass)
    user.perm_lookup = PermissionLookup(er.async_get(hass), dr.async_get(hass))
    return user


async def add_virtual(hass, led_count):
    strip = await Strip.add(hass, "virtual", chip="hd107s", led_count=led_count)
    await strip.set_options(default_transition=0)
    return strip


async def test_the_first_event_has_the_picture_and_the_stack(add_strip, watch):
    strip = await add_strip(led_count=6)
    top = await strip.add_segment("Top", 3, 3)
    middle = await strip.add_segment("Middle", 2, 4)
    await strip.on(middle, rgb_color=(255, 128, 0))
    await strip.on(top, rgb_color=BLUE)

    card = await watch(top)

    assert card.cells == [BLACK, (255, 128, 0), BLUE, (255, 128, 0), BLACK, BLACK]
    assert card.events[0] | {"colors": ""} == {
        "status": "live",
        "panels": [],
        "colors": "",
        "led_count": 6,
        "partial": False,
        "segments": [
            {"entity_id": strip.light, "first_led": 1, "last_led": 6},
            {"entity_id": middle, "first_led": 2, "last_led": 4},
            {"entity_id": top, "first_led": 3, "last_led": 3},
        ],
    }


async def test_a_new_picture_brings_only_colours(add_strip, watch):
    strip = await add_strip(led_count=2)
    card = await watch(strip.light)
    await strip.on(rgb_color=GREEN)
    await card.shows([GREEN] * 2)
    assert list(card.events[-1]) == ["colors"]


@pytest.mark.parametrize("chip", ["hd108", "hd107s", "ws2812b", "gs8208"])
async def test_the_dimmest_light_is_plain_to_see(add_strip, watch, chip):
    strip = await add_strip(chip, 1)
    await strip.on(rgb_color=BLUE, brightness=1)
    ((red, green, blue),) = (await watch(strip.light)).cells
    assert (red, green) == (0, 0)
    assert 100 <= blue <= 110


async def test_the_current_limit_shows(add_strip, watch):
    strip = await add_strip(led_count=10, channel_ma=20, max_current_ma=50)
    await strip.on(rgb_color=RED)
    # A quarter of the light has a lightness of 57 %.
    assert (await watch(strip.light)).cells[0] == (pytest.approx(255 * 0.742, abs=1), 0, 0)


@pytest.mark.parametrize(("green_percent", "seen"), [(50, WHITE), (0, (255, 0, 255))])
async def test_white_balance_does_not_tint_the_card(add_strip, watch, green_percent, seen):
    strip = await add_strip("hd108", 1, green_percent=green_percent, blue_percent=80)
    await strip.on(rgb_color=WHITE)
    assert (await watch(strip.light)).cells == [seen]


async def test_the_white_led_has_its_own_temperature(add_strip, watch):
    strip = await add_strip("sk6812_rgbw", 1, white_kelvin=2700)
    await strip.on(rgbw_color=(0, 0, 0, 255))
    card = await watch(strip.light)
    assert card.cells == [(255, 167, 87)]

    await strip.on(rgbw_color=(255, 255, 255, 255))
    await until(lambda: card.cells != [(255, 167, 87)])
    ((red, green, blue),) = card.cells
    assert 255 == red > green > blue > 180


@pytest.mark.parametrize(
    ("led_count", "led", "cell"),
    [(301, 301, 299), (20_000, 1, 0), (20_000, 10_033, 150), (20_000, 20_000, 299)],
)
async def test_thinning_keeps_a_lone_led(hass, watch, led_count, led, cell):
    strip = await add_virtual(hass, led_count)
    await strip.on(await strip.add_segment("Lone", led, led), rgb_color=RED)
    await (await watch(strip.light)).shows([BLACK] * cell + [RED] + [BLACK] * (299 - cell))


async def test_at_most_20_events_a_second_and_the_last_picture(hass, add_strip, watch):
    strip = await add_strip(led_count=3)
    started = hass.loop.time()
    card = await watch(strip.light)
    await strip.on(effect="rainbow")
    await until(lambda: len(card.events) > 25)
    await strip.on(rgb_color=RED, effect="off")
    await strip.on(rgb_color=BLUE)
    await card.shows([BLUE] * 3)
    assert len(card.events) <= 1 + 20 * (hass.loop.time() - started)


async def test_nothing_queues_for_a_client_that_lags(add_strip, watch, clock):
    strip = await add_strip(led_count=3)
    card = await watch(strip.light)
    card.confirms = False
    # A receipt for nothing earns no credit.
    assert (await card.command(f"{DOMAIN}/confirm", subscription=1))["success"]
    for green in range(30):
        await strip.on(rgb_color=(255, 8 * green, 0))
        await card.drain(clock)
    await strip.on(rgb_color=BLUE)
    await card.drain(clock)
    assert len(card.events) == 20

    await card.confirm()
    await card.shows([BLUE] * 3)
    assert len(card.events) == 21


async def test_watchers_share_the_work(add_strip, watch, renders):
    strip = await add_strip(led_count=3)
    cards = [await watch(strip.light) for _ in range(3)]
    await strip.on(rgb_color=RED)
    for each in cards:
        await each.shows([RED] * 3)
    assert len(renders) == 2


@pytest.mark.parametrize("ending", ["unsubscribe", "close"])
async def test_nothing_is_left_when_nobody_watches(hass, add_strip, watch, clock, renders, ending):
    strip = await add_strip()
    await strip.on(effect="rainbow")
    assert not renders
    card = await watch(strip.light)
    listeners = hass.data["dispatcher"][SIGNAL_FRAME.format(strip.entry.entry_id)]
    assert listeners

    if ending == "close":
        await card.client.close()
    else:
        await card.command("unsubscribe_events", subscription=1)
        assert (await card.command(f"{DOMAIN}/confirm", subscription=1))["success"]
    await until(lambda: not listeners)
    renders.clear()
    await strip.add_segment("New", 1, 2)
    await strip.after(clock, 0.1)
    assert not renders


async def test_it_survives_a_reload_with_another_length(add_strip, watch):
    strip = await add_strip(led_count=3)
    card = await watch(strip.light)
    await strip.reconfigure(led_count=5)
    await strip.on(rgb_color=RED)
    await card.shows([RED] * 5)
    assert card.fields["led_count"] == 5


async def test_it_follows_the_segments(hass, add_strip, watch):
    strip = await add_strip()
    card = await watch(strip.light)

    light = await strip.add_segment("Desk", 1, 2)
    await until(lambda: card.lights == [strip.light, light])
    await strip.segment_form(light, last_led=4)
    await until(lambda: card.fields["segments"][1]["last_led"] == 4)
    er.async_get(hass).async_update_entity(light, new_entity_id="light.renamed")
    await until(lambda: card.lights == [strip.light, "light.renamed"])
    await strip.remove_segment("light.renamed")
    await until(lambda: card.lights == [strip.light])


async def test_a_failed_output_is_unavailable(add_strip, watch, bus):
    strip = await add_strip(led_count=1)
    card = await watch(strip.light)
    bus.fail()
    await strip.on(rgb_color=RED)
    await card.says("unavailable")
    assert card.cells == [BLACK]
    bus.heal()
    await card.shows([RED])


async def test_a_disabled_strip_is_unavailable(hass, add_strip, watch):
    strip = await add_strip()
    card = await watch(strip.light)
    await hass.config_entries.async_set_disabled_by(strip.entry.entry_id, ConfigEntryDisabler.USER)
    await card.says("unavailable")
    assert (await watch(strip.light)).events == [{"status": "unavailable"}]
    await hass.config_entries.async_set_disabled_by(strip.entry.entry_id, None)
    await card.says("live")


async def test_a_deleted_strip_is_missing_until_another_has_its_light(hass, add_strip, watch):
    strip = await add_strip(led_count=1)
    card = await watch(strip.light)
    await hass.config_entries.async_remove(strip.entry.entry_id)
    await card.says("missing")

    await (await add_strip(led_count=2)).on(rgb_color=RED)
    await card.shows([RED] * 2)


async def test_a_deleted_segment_is_missing(add_strip, watch):
    strip = await add_strip()
    light = await strip.add_segment("Desk", 1, 2)
    card = await watch(light)
    await strip.remove_segment(light)
    await card.says("missing")


async def test_any_other_entity_is_missing(hass, add_strip, watch):
    strip = await add_strip()
    foreign = er.async_get(hass).async_get_or_create("light", "other", "1")
    for entity_id in ("light.nowhere", foreign.entity_id, strip.sensor("power").entity_id):
        assert (await watch(entity_id)).events == [{"status": "missing"}]


async def test_bad_commands_are_refused(add_strip, watch):
    card = await watch((await add_strip()).light)
    for kind, fields in (("watch", {}), ("watch", {"entity_id": "x"}), ("confirm", {})):
        reply = await card.command(f"{DOMAIN}/{kind}", **fields)
        assert reply["error"]["code"] == "invalid_format"


async def test_a_forbidden_light_tells_nothing(hass, add_strip, watch, clock):
    strip = await add_strip()
    user = user_for(hass, entity_ids=["light.other"])
    card = await watch(strip.light, user)
    await strip.on(rgb_color=RED)
    await card.drain(clock)
    assert card.events == (await watch("light.nowhere", user)).events == [{"status": "forbidden"}]


async def test_a_forbidden_segment_has_no_name_and_no_colour(hass, watch, clock):
    strip = await add_virtual(hass, 600)
    await strip.on(rgb_color=BLUE)
    card = await watch(strip.light, user_for(hass, entity_ids=[strip.light]))
    secret = await strip.add_segment("Secret", 4, 7)
    await strip.on(secret, rgb_color=RED)
    await card.drain(clock)

    # Each cell has two LEDs, so the segment touches three.
    assert card.cells == [BLUE] + [BLACK] * 3 + [BLUE] * 296
    assert card.fields["partial"]
    assert "secret" not in str(card.events).lower()
    assert not any(any(b64decode(event.get("colors", ""))[::3]) for event in card.events)


async def test_a_forbidden_segment_does_not_show_through(hass, add_strip, watch):
    strip = await add_strip(led_count=3)
    mine = await strip.add_segment("Mine", 1, 2)
    await strip.on(rgb_color=RED)
    card = await watch(mine, user_for(hass, entity_ids=[mine]))
    assert (card.lights, card.cells) == ([mine], [BLACK] * 3)


async def test_permissions_are_followed_while_watching(hass, add_strip, watch):
    strip = await add_strip()
    area = ar.async_get(hass).async_create("Hall")
    user = user_for(hass, area_ids=[area.id])
    card = await watch(strip.light, user)
    await card.says("forbidden")

    device_id = er.async_get(hass).async_get(strip.light).device_id
    dr.async_get(hass).async_update_device(device_id, area_id=area.id)
    await card.says("live")

    await hass.auth.async_update_user(user, group_ids=[group_for(hass, area_ids=["attic"]).id])
    await card.says("forbidden")


async def test_the_frontend_loads_the_card(hass, hass_client_no_auth):
    assert await async_setup_component(hass, "frontend", {})
    assert await async_setup_component(hass, DOMAIN, {})
    (url,) = (url for url in hass.data["frontend_extra_module_url"].urls if DOMAIN in url)
    client = await hass_client_no_auth()

    assert await (await client.get(url)).text() == (serving.MODULES / "main.js").read_text()


def test_a_change_to_any_module_changes_the_address(tmp_path, monkeypatch):
    monkeypatch.setattr(serving, "MODULES", shutil.copytree(serving.MODULES, tmp_path / "frontend"))
    before = serving._fingerprint()
    (serving.MODULES / "leds.js").write_text("// newer")
    assert serving._fingerprint() != before


@pytest.mark.parametrize(("chip", "options"), [("hd105", {"white_kelvin": 6600}), ("ws2805", {})])
async def test_pink_is_pink_and_a_white_has_its_temperature(add_strip, watch, chip, options):
    strip = await add_strip(chip, 1, **options)
    for command, seen in (
        ({"color_name": "pink"}, (255, 192, 203)),
        ({"color_temp_kelvin": 4000}, (255, 206, 166)),
    ):
        await strip.on(**command)
        assert (await watch(strip.light)).cells[0] == pytest.approx(seen, abs=10)


async def test_an_input_is_the_top_bar_and_gaps_are_told(add_strip, watch, loopback):
    strip, port = await add_strip(led_count=4), free_udp_port()
    stream = await strip.add_input(port=port, skip="2-3", timeout=100)
    dot = await strip.add_segment("Dot", 2, 2)
    card = await watch(stream)
    assert card.lights == [strip.light, dot, stream]
    assert card.fields["segments"][-1]["skip"] == [[2, 3]]
    send(ddp([RED, GREEN]), port)
    await card.shows([RED, BLACK, BLACK, GREEN])


async def test_what_a_hidden_segment_skips_is_not_hidden(hass, add_strip, watch):
    strip = await add_strip(led_count=4)
    await strip.add_segment("Secret", 1, 4, skip="2-3")
    await strip.on(rgb_color=RED)
    card = await watch(strip.light, user_for(hass, entity_ids=[strip.light]))
    await card.shows([BLACK, RED, RED, BLACK])


async def test_a_matrix_is_sent_upright_and_without_what_is_hidden(hass, add_strip, watch):
    strip = await add_strip(led_count=5)
    panel = await strip.add_segment("Panel", 1, 4, columns=2, start_corner="bottom_right")
    await strip.add_segment("Again", 1, 4, columns=2, start_corner="bottom_right", reverse=True)
    await strip.do("pixel_strip.paint", panel, colors=[RED, GREEN, BLUE, WHITE], mode="pixels")
    card = await watch(panel)
    assert card.fields["panels"] == [{"entity_id": panel, "columns": 2, "rows": 2}]
    assert b64decode(card.fields["panel_colors"]) == bytes([*RED, *GREEN, *BLUE, *WHITE])

    await strip.add_segment("Secret", 1, 1)
    card = await watch(panel, user_for(hass, entity_ids=[strip.light, panel, "light.again"]))
    assert b64decode(card.fields["panel_colors"]) == bytes([*RED, *GREEN, *BLUE, *BLACK])
