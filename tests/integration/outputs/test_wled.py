"""The WLED output, against a stand-in whose packets `python-led-ddp` reads."""

import asyncio
import json
import logging
import socket

from aiohttp import ThreadedResolver, web
from ddp import ID, Packet
from ddp.protocol.pixel_config import DataType, PixelFormat
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
import pytest

from custom_components.pixel_strip.outputs import wled as wled_output, wled_api
from devtools.server import free_port
from tests.integration.rig import (
    BLACK,
    RED,
    Strip,
    answer,
    choose,
    error,
    look_and_answer,
    open_form,
    our_log,
    shown,
    until,
)
from tests.support.wire import Frame

pytestmark = pytest.mark.usefixtures("loopback")
STARTS_DARK = {"on": False, "ps": 0}
OFF = {"on": False, "tt": 0, "live": False, "udpn": {"nn": True}}


class Wled:
    """The pages and the DDP port of WLED 16."""

    def __init__(self, ddp):
        leds = {"count": 600, "lc": 1, "maxpwr": 0}
        self.live = {
            "en": True,
            "mso": False,
            "maxbri": True,
            "no-gc": True,
            "offset": 0,
            "dmx": {"addr": 1},
        }
        self.pages = {
            "info": {
                "ver": "16.0.1",
                "name": "Porch",
                "mac": "020000000001",
                "uptime": 50,
                "leds": leds,
            },
            "state": {"on": True, "bri": 128, "lor": 0},
            "cfg": {"if": {"live": self.live}, "hw": {"led": {"maxpwr": 0}}, "def": STARTS_DARK},
        }
        self.posts = []
        self.requests = 0
        self.config_reads = 0
        self.busy = lambda _request: False
        self.is_up = True
        self._ddp = ddp
        self._packets = []

    async def serve(self, request):
        self.requests += 1
        if not self.is_up:
            request.transport.abort()
        if self.busy(request):
            return web.json_response({"error": 3}, status=503)
        if request.method == "POST":
            self.posts.append(post := await request.json())
            self.pages["info"]["live"] = post["live"]
            self.pages["state"]["on"] = post.get("on", self.pages["state"]["on"])
        self.config_reads += request.match_info["page"] == "cfg"
        page = self.pages[request.match_info["page"]]
        return page() if callable(page) else web.json_response(page)

    def packets(self):
        while True:
            try:
                self._packets.append(Packet.from_bytes(self._ddp.recv(2000)))
            except BlockingIOError:
                return self._packets

    def mark(self):
        self.packets().clear()

    def frames(self):
        frames, buffer = [], bytearray()
        for packet in self.packets():
            header = packet.header
            assert header.length == len(packet.data) <= 1440
            assert (header.packet_type.version, header.id) == (1, ID.DEFAULT)
            assert header.pixel_config.data_size is PixelFormat.PIXEL_8_BITS
            size = {DataType.RGB: 3, DataType.RGBW: 4}[header.pixel_config.data_type]
            assert header.offset % size == header.length % size == 0
            buffer[header.offset :] = packet.data
            if header.packet_type.push:
                frames.append(Frame("wled", 0, list(zip(*[iter(buffer)] * size, strict=True))))
        return frames


class WledStrip(Strip):
    def frames(self):
        return self.wire.frames()

    async def settle(self):
        await until(no_poll_is_running)
        return await super().settle()


def polling_tasks():
    return [task for task in asyncio.all_tasks() if task.get_name() == "pixel_strip 127.0.0.1"]


def no_poll_is_running():
    """Return whether the clock may jump. A request that is on its way would time out."""
    awaited = (task.get_coro().cr_await for task in polling_tasks())
    return all(getattr(each, "__qualname__", None) == "Event.wait" for each in awaited)


@pytest.fixture
async def wled(aiohttp_server, monkeypatch):
    with socket.socket(type=socket.SOCK_DGRAM) as ddp:
        ddp.bind(("127.0.0.1", 0))
        ddp.setblocking(False)
        monkeypatch.setattr(wled_api, "_BUSY_PAUSES", (0, 0, 0))
        monkeypatch.setattr(wled_output, "DDP_PORT", ddp.getsockname()[1])
        device, app = Wled(ddp), web.Application()
        app.router.add_route("*", "/json/{page}", device.serve)
        device.host = f"127.0.0.1:{(await aiohttp_server(app)).port}"
        yield device


async def find(hass, host):
    return await answer(hass, await open_form(hass, "wled"), host=host)


async def add(hass, wled, **answers):
    strip = await WledStrip.finish(
        hass, await answer(hass, await find(hass, wled.host), **answers), wled
    )
    await strip.set_options(default_transition=0)
    return strip


async def poll(wled, clock, times=1):
    """Skip to the next poll and wait for its end, so many times."""
    for _ in range(times):
        assert polling_tasks()
        await until(no_poll_is_running)
        before = wled.requests
        clock.jump(4)
        await until(lambda before=before: wled.requests > before)
        await until(no_poll_is_running)


@pytest.mark.parametrize(
    ("capabilities", "red"), [(1, RED), (3, (255, 0, 0, 0)), (7, (255, 0, 0, 0))]
)
async def test_length_and_white_come_from_the_device(hass, wled, capabilities, red):
    wled.pages["info"]["leds"]["lc"] = capabilities
    form = await find(hass, f" HTTP://{wled.host}/#Colors")
    assert shown(form) == {"name": "Porch", "led_count": 600}
    strip = await WledStrip.finish(hass, await answer(hass, form), wled)
    assert (await strip.on(rgb_color=RED, transition=0)).pixels == [red] * 600
    assert [packet.header.packet_type.push for packet in wled.packets()] == [False, True]


async def test_black_is_resent_every_second_and_sequence_numbers_wrap(hass, wled, clock):
    strip = await add(hass, wled, led_count=480)
    wled.mark()
    for _ in range(20):
        await strip.after(clock, 1)
    assert len(strip.frames()) >= 20
    assert {tuple(frame.pixels) for frame in strip.frames()} == {(BLACK,) * 480}
    assert {packet.header.sequence_number for packet in wled.packets()} == set(range(1, 16))


async def test_frames_that_a_command_discards_leave_no_gap_in_the_sequence(hass, wled):
    strip = await add(hass, wled, led_count=600)
    wled.mark()
    for number, effect in enumerate(("rainbow", "comet", "fire"), 1):
        data = {"entity_id": strip.light, "effect": effect}
        await hass.services.async_call("light", "turn_on", data, blocking=True)
        await until(lambda least=14 * number: len(wled.packets()) > least)
    numbers = [packet.header.sequence_number for packet in wled.packets()]
    assert numbers[1:] == [number % 15 + 1 for number in numbers[:-1]]


async def test_realtime_is_held_through_restarts_of_either_and_ends_dark(hass, wled, clock):
    strip = await add(hass, wled)
    await strip.on(rgb_color=RED)
    await strip.reload()
    assert wled.posts == [{"live": True}] * len(wled.posts)
    wled.posts.clear()
    wled.pages["info"]["uptime"] = 2
    await poll(wled, clock)
    assert wled.posts == [{"live": True}]
    await hass.config_entries.async_remove(strip.entry.entry_id)
    assert (strip.frames()[-1].pixels, wled.posts[-1]) == (
        [BLACK] * 600,
        OFF,
    )


async def test_it_is_unavailable_when_the_device_is(hass, wled, clock, caplog):
    strip = await add(hass, wled)
    await strip.on(rgb_color=RED)
    wled.is_up = False
    await poll(wled, clock)
    assert strip.state().state == "on", "one lost request is no outage"
    await poll(wled, clock)
    await strip.becomes("unavailable")
    wled.mark()
    wled.is_up = True
    await strip.becomes("on")
    assert strip.frames()[0].pixels == [RED] * 600
    assert [record.levelno for record in our_log(caplog)] == [logging.WARNING, logging.INFO]


async def test_another_wled_at_the_address_gets_nothing(hass, wled):
    strip = await add(hass, wled)
    await hass.config_entries.async_unload(strip.entry.entry_id)
    wled.pages["info"]["mac"] = "020000000002"
    wled.mark()
    await hass.config_entries.async_setup(strip.entry.entry_id)
    assert (strip.state().state, wled.packets()) == ("unavailable", [])


@pytest.mark.parametrize(
    ("page", "change", "setting"),
    [
        ("live", {"maxbri": False}, "Force max brightness"),
        ("live", {"no-gc": False}, "gamma"),
        ("live", {"mso": True}, "main segment"),
        ("live", {"offset": -3}, "offset"),
        ("live", {"dmx": {"addr": 10}}, "DMX start address"),
        ("state", {"lor": 2}, "override"),
        ("cfg", {"def": {"on": True, "ps": 0}}, "Turn LEDs on after power up"),
        ("cfg", {"def": {"on": False, "ps": 4}}, "preset at boot"),
        ("cfg", {"light": {"scale-bri": 60}}, "brightness factor"),
        *(
            (
                "cfg",
                {"hw": {"led": {"rgbwm": overall, "ins": [{"type": 30, "rgbwm": own}]}}},
                "W channel",
            )
            for overall, own in ((255, 1), (255, 2), (255, 3), (255, 4), (1, 0))
        ),
    ],
)
async def test_the_flow_names_a_setting_that_spoils_the_picture(hass, wled, page, change, setting):
    (wled.pages | {"live": wled.live})[page].update(change)
    menu = await answer(hass, await find(hass, wled.host))
    (line,) = menu["description_placeholders"]["settings"].splitlines()
    assert (menu["step_id"], setting in line) == ("ready_wled", True)


async def test_a_repair_comes_and_goes_with_the_setting(hass, wled, clock):
    await add(hass, wled)
    wled.pages["state"]["lor"] = 1
    await poll(wled, clock, 5)
    (issue,) = ir.async_get(hass).issues.values()
    assert "override" in issue.translation_placeholders["settings"]
    wled.pages["state"]["lor"] = 0
    await poll(wled, clock, 5)
    assert not ir.async_get(hass).issues


async def test_an_mdns_name_that_only_core_can_look_up(hass, wled, monkeypatch):
    resolve = ThreadedResolver.resolve

    async def with_mdns(resolver, host, *arguments, **options):
        return await resolve(
            resolver, host.replace("porch.local", "127.0.0.1"), *arguments, **options
        )

    monkeypatch.setattr(ThreadedResolver, "resolve", with_mdns)
    wled.pages["info"]["ip"] = "127.0.0.1"
    wled.host = wled.host.replace("127.0.0.1", "Porch.local")
    assert (await (await add(hass, wled)).on(rgb_color=RED)).pixels == [RED] * 600


async def test_settings_behind_a_pin_are_no_obstacle(hass, wled):
    wled.pages["cfg"] = lambda: web.json_response({"error": 1}, status=401)
    assert (await add(hass, wled)).state().state == "off"


@pytest.mark.parametrize(
    "page",
    [
        [],
        {"mac": "nonsense", "leds": {"count": 5}},
        {"mac": "020000000001", "leds": None},
        lambda: web.Response(text="<html>"),
        lambda: web.Response(text="[" * 10**6),
        lambda: web.Response(status=302, headers={"Location": "/json/state"}),
    ],
)
async def test_something_that_is_not_wled(hass, wled, page):
    wled.pages["info"] = page
    form = await find(hass, wled.host)
    assert (error(form), shown(form)) == ("not_wled", {"host": wled.host})


async def test_other_mistakes(hass, wled):
    assert error(await find(hass, f"127.0.0.1:{free_port()}")) == "cannot_connect"
    form = await answer(hass, await find(hass, wled.host), led_count=601)
    assert (error(form), form["description_placeholders"]) == ("too_long_for_wled", {"fit": "600"})
    await add(hass, wled)
    assert error(await answer(hass, form, led_count=5)) == "device_in_use"


async def test_reconfigure_and_the_color_check(hass, wled):
    strip = await add(hass, wled, name="Mine", led_count=20)
    form = await strip.reconfigure_form()
    assert shown(form) == {"name": "Mine", "led_count": 20}
    menu = await choose(hass, await answer(hass, form, led_count=30), "check")
    await choose(hass, await look_and_answer(hass, menu, wled, wled.frames), "finish")
    await strip.settle()
    assert strip.entry.options["color_order"] == "rgb"
    assert (await strip.on(rgb_color=RED)).pixels == [RED] * 30


async def test_dithering_dims_deeper_than_wled_can(hass, wled):
    strip = await add(hass, wled)
    await strip.set_options(dithering="along_strip")
    lights = (await strip.on(brightness=1)).lights()
    assert lights.mean() == pytest.approx(1 / 2303, rel=0.03)


def advice(hass):
    return "".join(
        x.translation_placeholders["settings"] for x in ir.async_get(hass).issues.values()
    )


@pytest.mark.parametrize(
    "limiter", [{"maxpwr": 850}, {"maxpwr": 0, "ins": [{"maxpwr": 400}, {"maxpwr": 450}]}]
)
async def test_the_limiter_stays_on_until_both_ends_are_safe(hass, wled, limiter):
    wled.pages["cfg"] |= {"hw": {"led": limiter}, "def": {"on": True, "ps": 0}}
    menu = await answer(hass, await find(hass, wled.host))
    assert (menu["step_id"], menu["description_placeholders"]) == (
        "ready_limiter",
        {"limit": "850"},
    )
    strip = await WledStrip.finish(hass, menu, wled)
    for own_limit, start, may_go in (
        (800, {"on": True, "ps": 0}, False),
        (0, STARTS_DARK, False),
        (800, {"on": False, "ps": 1}, False),
        (700, STARTS_DARK, True),
    ):
        wled.pages["cfg"]["def"] = start
        await strip.set_options(max_current_ma=own_limit)
        assert advice(hass).endswith("limiter: off") if may_go else not advice(hass)


async def test_white_that_auto_white_hid_asks_for_a_reconfigure(hass, wled):
    outputs = [{"type": 22, "rgbwm": 1}, {"type": 30, "rgbwm": 2}]
    wled.pages["cfg"]["hw"]["led"] |= {"rgbwm": 255, "ins": outputs}
    strip = await add(hass, wled)
    outputs[1]["rgbwm"], wled.pages["info"]["leds"]["lc"] = 0, 3
    await strip.reload()
    assert "reconfigure" in advice(hass)
    await choose(hass, await answer(hass, await strip.reconfigure_form()), "finish")
    await strip.settle()
    assert (advice(hass), (await strip.on()).pixels[0]) == ("", (0, 0, 0, 255))


async def test_a_name_that_is_cut_inside_a_character(hass, wled):
    page = json.dumps(wled.pages["info"]).encode().replace(b"Porch", "Küche ü".encode()[:-1])
    wled.pages["info"] = lambda: web.Response(body=page)
    assert shown(await find(hass, wled.host))["name"].strip() == "Küche"


async def test_a_503_is_no_success(hass, wled, clock):
    wled.busy = lambda _request: True
    assert error(await find(hass, wled.host)) == "wled_busy"
    wled.live["mso"] = True
    wled.busy = lambda request: request.method == "POST"
    strip = await add(hass, wled)
    assert ((await strip.on(rgb_color=RED)).pixels[0], wled.posts) == (RED, [])
    wled.busy = lambda request: request.path != "/json/info" and request.method == "GET"
    await strip.reload()
    await poll(wled, clock, 6)
    assert (wled.posts[-1], "main segment" in advice(hass)) == ({"live": True}, True)

    wled.busy = lambda _request: True
    await poll(wled, clock, 3)
    assert strip.state().state == "on"
    turns = iter(range(1, 1000))
    wled.busy = lambda _request: next(turns) % 3
    await hass.config_entries.async_remove(strip.entry.entry_id)
    assert wled.posts[-1] == OFF


async def test_a_lock_that_was_refused_is_tried_again(hass, wled, clock):
    wled.busy = lambda request: request.method == "POST"
    await add(hass, wled)
    wled.busy = lambda _request: False
    await poll(wled, clock)
    assert wled.posts == [{"live": True}]


async def test_settings_are_read_in_the_dark_or_when_asked(hass, wled, clock, hass_client):
    assert await async_setup_component(hass, "repairs", {})
    wled.live["mso"] = True
    strip = await add(hass, wled)
    await strip.on(rgb_color=RED)
    reads = wled.config_reads
    await poll(wled, clock, 11)
    assert wled.config_reads == reads

    client, url = await hass_client(), "/api/repairs/issues/fix"

    async def post(path, **body):
        return await (await client.post(path, json=body)).json()

    ((_, issue_id),) = ir.async_get(hass).issues
    form = await post(url, handler="pixel_strip", issue_id=issue_id)
    assert "main segment" in form["description_placeholders"]["settings"]
    assert (await post(f"{url}/{form['flow_id']}"))["errors"] == {"base": "still_wrong"}
    wled.live["mso"] = False
    assert (await post(f"{url}/{form['flow_id']}"))["type"] == "create_entry"

    wled.live["offset"] = 1
    await strip.off()
    await poll(wled, clock, 15)
    assert "offset" in advice(hass)


async def test_it_is_switched_off_in_the_dark_and_woken_by_pixels_alone(hass, wled, clock):
    strip = await add(hass, wled, led_count=1)
    await strip.on(rgb_color=RED)
    await strip.off()
    await poll(wled, clock, 7)
    assert OFF not in wled.posts
    await poll(wled, clock)
    await until(lambda: wled.posts[-1] == OFF)

    wled.mark()
    wled.posts.clear()
    await strip.reload()
    await poll(wled, clock, 2)
    assert (wled.packets(), wled.posts) == ([], []), "a packet would close the relay"
    wled.pages["state"]["on"] = True  # as after a power cut
    await poll(wled, clock)
    assert wled.posts == [OFF]

    assert (await strip.on()).pixels == [RED]
    await strip.after(clock, 0.1)
    assert len(strip.frames()) > 1, "the first frame reaches LEDs without power"
    await until(lambda: wled.posts == [OFF, {"live": True}])


async def test_an_adapter_that_cannot_cut_datagrams(hass, wled):
    strip = await add(hass, wled)
    # Without checksums the kernel refuses to cut, as it does for such an adapter.
    no_check = 11
    strip.entry.runtime_data.player._output._socket.socket.setsockopt(
        socket.SOL_SOCKET, no_check, 1
    )
    assert (await strip.on(rgb_color=RED)).pixels == [RED] * 600
