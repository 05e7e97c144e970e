"""The bridge output and its flows, against the real firmware built with sanitizers."""

import asyncio
from contextlib import ExitStack
import hmac
from ipaddress import ip_address
import json
import logging
import os
import signal
import socket
import struct
import subprocess
import time
from types import SimpleNamespace
from unittest.mock import patch

from aiohttp import web
from homeassistant.config_entries import SOURCE_IGNORE, SOURCE_ZEROCONF
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
import pytest
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from custom_components.pixel_strip.outputs.bridge_datagrams import DatagramChannel
from custom_components.pixel_strip.playback import player
from devtools.bridge import KEY, SCRIPT, running_bridge
from devtools.server import free_port
from tests.firmware.peer import Peer
from tests.integration.clock import advance
from tests.integration.rig import (
    BLACK,
    BLUE,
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
from tests.support import wire
from tests.support.bus import FakeBus
from tests.support.tools import require

pytestmark = pytest.mark.usefixtures("loopback")

MAC = "02:00:00:00:65:90"
NEW_KEY = "a-brand-new-key-of-some-length"


class Board(FakeBus):
    """The firmware as a program that can be switched off and on, and its wire."""

    def __init__(self, folder):
        super().__init__(folder, "wire")
        self.port = free_port()
        self._power = ExitStack()

    async def start(self, *options, key=KEY):
        self.stop()
        log = self.folder / "log"
        bridge = running_bridge(self.port, self.capture, log, "--sanitize", *options, key=key)
        self.process = await asyncio.to_thread(self._power.enter_context, bridge)

    def stop(self):
        self._power.close()

    def freeze(self):
        """Stop the program where it is, and return once it has stopped."""
        self.process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.process.pid, os.WSTOPPED)

    def resume(self):
        self.process.send_signal(signal.SIGCONT)


@pytest.fixture
async def board(tmp_path):
    built = subprocess.run([SCRIPT, "--build-only", "--sanitize"], capture_output=True, check=False)  # noqa: ASYNC221
    require(built.returncode == 0, "needs ESPHome and a C++ compiler")
    board = Board(tmp_path / "board")
    await board.start()
    yield board
    board.stop()


def typed(port, **changes):
    return {
        "name": "Strip",
        "chip": "hd107s",
        "led_count": 5,
        "host": "127.0.0.1",
        "key": KEY,
        "port": port,
    } | changes


async def submit(hass, default_port, **changes):
    return await answer(hass, await open_form(hass, "bridge"), **typed(default_port) | changes)


async def add(hass, board, **changes):
    strip = await Strip.finish(hass, await submit(hass, board.port, **changes), board)
    await strip.set_options(default_transition=0)
    return strip


async def shows(strip, pixels):
    await until(lambda: (frames := strip.frames()) and frames[-1].pixels == pixels)


def logged_one_outage(caplog):
    return [record.levelno for record in our_log(caplog)] == [logging.WARNING, logging.INFO]


@pytest.mark.parametrize("chip", wire.ORDERS)
async def test_every_chip_gets_the_bytes_of_local_spi(hass, add_strip, board, chip):
    strips = (
        await add_strip(chip, 20),
        await add(hass, board, name="Remote", chip=chip, led_count=20),
    )
    local, _ = [await strip.do("pixel_strip.paint", colors=["teal", "gold"]) for strip in strips]
    await shows(strips[1], local.pixels)  # decoded at the clock that an ESP32 really gives
    assert strips[0].wire.transfers()[-1].data == board.transfers()[-1].data


@pytest.mark.parametrize(
    ("asked_khz", "real_hz"), [(4000, 4_000_000), (12_000, 11_428_571), (100, 100_000)]
)
async def test_the_clock_is_never_faster_than_asked(hass, board, asked_khz, real_hz):
    strip = await add(hass, board)
    await strip.set_options(clock_khz=asked_khz)
    assert board.transfers()[-1].hz == real_hz


@pytest.mark.parametrize(
    ("listens", "host", "stored"),
    [
        ("127.0.0.1", " HTTP://LocalHost:{port}/setup?x=1 ", "localhost"),
        ("127.0.0.1", "ws://127.0.0.1:{port}", "127.0.0.1"),
        ("127.0.0.1", "127.0.0.1:{port}", "127.0.0.1"),
        ("::1", "[::1]:{port}", "::1"),
        ("::1", "0:0:0:0:0:0:0:1", "::1"),
    ],
)
async def test_a_host_as_people_type_it(hass, board, listens, host, stored):
    await board.start("--host", listens)
    port = 6590 if "{port}" in host else board.port
    strip = await add(hass, board, host=host.format(port=board.port), port=port, key=f" {KEY}\n")
    assert (strip.entry.data["host"], strip.entry.data["port"]) == (stored, board.port)
    assert strip.state().state == "off"


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"key": "not-the-key-at-all"}, "wrong_key"),
        ({"host": "two words"}, "invalid_host"),
        ({"host": " "}, "invalid_host"),
        ({"host": "a..b"}, "invalid_host"),
        ({"host": "localhost:99999"}, "invalid_host"),
        ({"host": "x" * 3000}, "invalid_host"),
        ({"port": 0}, "port_range"),
    ],
)
async def test_bad_input_is_named_and_kept(hass, board, changes, key):
    form = await submit(hass, board.port, **changes)
    assert (error(form), shown(form)) == (key, typed(board.port) | changes)
    assert board.transfers() == []


async def test_nothing_at_the_address(hass):
    assert error(await submit(hass, free_port())) == "cannot_connect"


async def test_too_long_with_the_number_that_fits(hass, board):
    form = await submit(hass, board.port, chip="hd108", led_count=5000)
    # 32 bytes of start and tail, and 8 1/8 bytes an LED, in 32,768.
    assert (error(form), form["description_placeholders"]) == (
        "too_long_for_bridge",
        {"fit": "4029"},
    )
    assert (await answer(hass, form, led_count=4029))["step_id"] == "ready"


def hello(newest=1, oldest=1, clock_hz=80_000_000):
    return (
        b"\1SPIB"
        + bytes((newest, oldest))
        + bytes(6)
        + (4096).to_bytes(4)
        + clock_hz.to_bytes(4)
        + bytes(16)
    )


@pytest.fixture
def scripted_server(aiohttp_server):
    """Starts a server that sends its first message at once, and each further one as an answer."""

    async def start(*messages):
        async def serve(request):
            if not messages:
                return web.Response(text="Welcome to my printer")
            peer = web.WebSocketResponse()
            await peer.prepare(request)
            for message in messages:
                await (peer.send_str if isinstance(message, str) else peer.send_bytes)(message)
                if (await peer.receive()).type is not web.WSMsgType.BINARY:
                    break
            return peer

        app = web.Application()
        app.router.add_get("/", serve)
        return (await aiohttp_server(app)).port

    return start


@pytest.mark.parametrize(
    ("messages", "key"),
    [
        ([], "not_a_bridge"),
        (["auth_required"], "not_a_bridge"),
        ([b"\1"], "not_a_bridge"),
        ([b"something else entirely"], "not_a_bridge"),
        ([hello()[:20]], "not_a_bridge"),
        ([hello(clock_hz=0)], "not_a_bridge"),
        ([hello(), b"\3\7"], "not_a_bridge"),
        ([hello(newest=4, oldest=3)[:7]], "protocol_too_new"),
        ([hello(newest=0, oldest=0)], "protocol_too_old"),
    ],
)
async def test_a_peer_that_is_not_this_bridge(hass, scripted_server, messages, key):
    assert error(await submit(hass, await scripted_server(*messages))) == key


@pytest.mark.parametrize(
    ("acknowledgement", "reason"),
    [
        ("05", "does not answer like a bridge"),
        ("05 0009 00 003d0900", "does not answer like a bridge"),
        ("05 0001 03 00000000", "status 3"),
        ("05 0001 00 000f4240", "too slow"),
    ],
)
async def test_a_frame_that_did_not_go_out_right_is_a_failure(
    hass, scripted_server, acknowledgement, reason
):
    port = await scripted_server(hello(), b"\3\0", bytes.fromhex(acknowledgement))
    strip = await Strip.finish(hass, await submit(hass, port, chip="ws2812b"), None)
    assert strip.state().state == "unavailable"
    assert reason in strip.statistics.last_error


async def test_a_second_dialog_does_not_disturb_the_strip(hass, board, caplog):
    strip = await add(hass, board)
    assert error(await submit(hass, board.port)) == "device_in_use"
    await strip.on(rgb_color=RED)
    await shows(strip, [RED] * 5)
    assert not our_log(caplog)


async def test_the_color_check_and_removal(hass, board):
    menu = await choose(hass, await submit(hass, board.port), "check")
    menu = await look_and_answer(
        hass, menu, board, lambda: wire.decode("hd107s", board.transfers(), "gbr")
    )
    strip = await Strip.finish(hass, menu, board)
    assert strip.entry.options == {"color_order": "gbr"}
    await strip.on(transition=0)
    await hass.config_entries.async_remove(strip.entry.entry_id)
    assert strip.frames()[-1].pixels == [BLACK] * 5


async def test_down_when_home_assistant_starts(hass, board, caplog):
    strip = await add(hass, board)
    await strip.on(rgb_color=BLUE)
    await hass.config_entries.async_unload(strip.entry.entry_id)
    board.stop()
    board.mark()
    assert await hass.config_entries.async_setup(strip.entry.entry_id)
    assert strip.state().state == "unavailable"
    await board.start()
    await strip.becomes("on")
    assert strip.frames()[0].pixels == [BLUE] * 5
    assert logged_one_outage(caplog)


async def test_a_reboot_after_a_long_outage(hass, board, clock, caplog):
    strip = await add(hass, board)
    await strip.on(rgb_color=BLUE)
    board.stop()
    await strip.becomes("unavailable")
    with patch.object(player, "asyncio", wraps=asyncio) as watched:
        while watched.sleep.call_count < 10:
            clock.jump(0.5)
            await asyncio.sleep(0.005)
    assert 2 < max(call.args[0] for call in watched.sleep.call_args_list) <= 4
    board.mark()
    await board.start()
    await strip.becomes("on", clock)
    assert strip.frames()[0].pixels == [BLUE] * 5
    assert logged_one_outage(caplog)


async def test_it_vanishes_without_closing_the_socket(hass, board, clock, caplog):
    strip = await add(hass, board)
    await strip.on(rgb_color=BLUE)
    await shows(strip, [BLUE] * 5)
    board.freeze()
    for _ in range(14):
        await advance(clock, 1)
    assert strip.state().state == "unavailable"
    board.resume()
    await strip.becomes("on")
    assert logged_one_outage(caplog)


async def test_a_stall_takes_bounded_memory_and_ends_on_the_last_picture(hass, board, caplog):
    strip = await add(hass, board)
    await strip.set_options(max_fps=240)
    board.freeze()
    before = strip.statistics.frames_rendered
    for level in range(1, 101):
        data = {"entity_id": strip.light, "rgb_color": (255, level, 0) if level < 100 else BLUE}
        await hass.services.async_call("light", "turn_on", data, blocking=True)
        await asyncio.sleep(0.005)
    assert strip.statistics.frames_rendered - before <= 32
    board.mark()
    board.resume()
    await shows(strip, [BLUE] * 5)
    assert len(strip.frames()) < 10, "the backlog is dropped"
    assert not our_log(caplog)


def uses_datagrams(strip):
    return strip.entry.runtime_data.player.output_details["datagrams"]


@pytest.fixture
def datagrams(monkeypatch):
    """Counts the datagrams that we send, and drops those for whose number `lose` is true."""
    real = socket.socket.send
    sent = SimpleNamespace(count=0, lose=lambda _number: False)

    def send(sock, data, *flags):
        if sock.type == socket.SOCK_DGRAM:
            sent.count += 1
            if sent.lose(sent.count):
                return len(data)
        return real(sock, data, *flags)

    monkeypatch.setattr(socket.socket, "send", send)
    return sent


@pytest.mark.parametrize(("chip", "led_count"), [("hd107s", 5), ("ws2812b", 600), ("hd107s", 4000)])
async def test_the_last_picture_arrives_though_its_datagram_is_lost(
    hass, board, datagrams, chip, led_count
):
    strip = await add(hass, board, chip=chip, led_count=led_count)
    await strip.on(effect="rainbow")
    datagrams.lose = lambda number: number % 7 == 0
    await until(lambda: datagrams.count > 20 and uses_datagrams(strip))
    datagrams.lose = lambda _number: True
    await strip.on(rgb_color=BLUE)
    await shows(strip, [BLUE] * led_count)
    await strip.on(rgb_color=RED)
    await hass.config_entries.async_remove(strip.entry.entry_id)
    assert strip.frames()[-1].pixels == [BLACK] * led_count


async def test_frames_go_on_by_tcp_when_datagrams_stop_and_return_to_them(
    hass, board, datagrams, clock, caplog
):
    strip = await add(hass, board)
    await strip.set_options(max_fps=240)
    await strip.on(effect="rainbow")
    await until(lambda: uses_datagrams(strip))
    datagrams.lose = lambda _number: True
    await until(lambda: not uses_datagrams(strip))
    board.mark()
    await until(lambda: len(board.transfers()) > 40)
    datagrams.lose = lambda _number: False
    for _ in range(16):
        board.mark()
        clock.jump(2)
        await until(lambda: len(board.transfers()) > 2)
    await until(lambda: uses_datagrams(strip))
    assert not our_log(caplog)


async def test_datagrams_are_back_as_soon_as_a_stall_is_over(hass, board, caplog):
    strip = await add(hass, board)
    await strip.set_options(max_fps=240)
    await strip.on(effect="rainbow")
    await until(lambda: uses_datagrams(strip))
    board.freeze()
    await until(lambda: not uses_datagrams(strip))
    board.resume()
    await until(lambda: uses_datagrams(strip))
    assert not our_log(caplog)


async def test_a_long_frame_goes_by_tcp_and_no_faster_than_its_wire(hass, board, datagrams):
    strip = await add(hass, board, chip="hd108", led_count=2100)
    before = strip.statistics.frames_sent
    started = time.monotonic()  # the wire keeps real time
    await strip.on(effect="rainbow")
    await until(lambda: strip.statistics.frames_sent - before > 10)
    # 17,095 bytes take 34.19 ms at 4 MHz.
    assert strip.statistics.frames_sent - before <= 2 + (time.monotonic() - started) / 0.0341
    assert datagrams.count == 0


@pytest.fixture
def channel(socket_enabled):
    """A channel with the key `key`, and its `far_end`."""
    with socket.socket(type=socket.SOCK_DGRAM) as far_end:
        far_end.bind(("127.0.0.1", 0))
        channel = DatagramChannel(socket.AF_INET, far_end.getsockname(), b"key")
        channel.far_end = far_end
        with channel.socket:
            yield channel


def test_only_new_acknowledgements_with_the_sessions_signature_count(channel):
    def reply(count, key=b"key", kind=8, is_for_ping=False):
        body = struct.pack(">BBQ", kind, 3, count) + (b"" if is_for_ping else b"%d" % count)
        return body + hmac.digest(key, body, "sha256")[:16]

    forged = (b"", reply(9, key=b"other"), reply(8, kind=7))
    for arriving, newest in (
        ((reply(1), reply(2), *forged), b"2"),
        ((reply(2),), None),
        ((reply(3), reply(4, is_for_ping=True)), b"3"),
        ((reply(4),), None),
    ):
        for datagram in arriving:
            channel.far_end.sendto(datagram, channel.socket.getsockname())
        assert channel.newest_reply() == newest


def test_a_channel_that_keeps_failing_rests_ever_longer_until_it_has_worked_a_while(channel):
    pings, now, rests = [], 0, []
    channel.send = pings.append
    channel.send_ping_if_due(now)
    for seconds_of_work in (60, 1, 1, 1, 1, 1, 1, 60):
        failed_at = now = now + seconds_of_work
        channel.suspend(now)
        pings.clear()
        while channel.send_ping_if_due(now) or not pings:
            now += 0.5
        rests.append(now - failed_at)
    assert rests == [0, 1, 3, 7, 15, 30, 30, 0]


async def test_another_owner_is_named(hass, board, caplog):
    strip = await add(hass, board)
    board.host = "127.0.0.1"
    other_owner = await hass.async_add_executor_job(lambda: Peer(board).become_owner())
    await until(lambda: logged_one_outage(caplog))
    other_owner.close()
    assert "took over" in strip.statistics.last_error


@pytest.mark.parametrize(
    ("options", "reason", "repairs"),
    [
        (("--mac", "02:00:00:00:00:02"), "another bridge", []),
        (("--max-frame", "1024"), "room for 250", ["too_long_for_bridge"]),
    ],
)
async def test_a_changed_bridge_gets_no_frames(hass, board, options, reason, repairs):
    strip = await add(hass, board, led_count=300)
    await board.start(*options)
    board.mark()
    await until(lambda: reason in (strip.statistics.last_error or ""))
    assert [issue.translation_key for issue in ir.async_get(hass).issues.values()] == repairs
    assert board.transfers() == []


async def test_a_replaced_bridge_is_taken_on_under_reconfigure(hass, board):
    strip = await add(hass, board)
    await board.start("--mac", "02:00:00:00:00:02")
    await strip.reconfigure()
    assert (strip.state().state, strip.entry.data["mac"]) == ("off", "02:00:00:00:00:02")


async def test_a_new_key_is_asked_for_and_never_shown(hass, board, hass_client, caplog):
    caplog.set_level(logging.DEBUG, "custom_components.pixel_strip")
    strip = await add(hass, board)
    await board.start(key=NEW_KEY)
    (flow,) = await until(hass.config_entries.flow.async_progress)
    form = await hass.config_entries.flow.async_configure(
        flow["flow_id"], {"key": "still-the-wrong-key"}
    )
    assert error(form) == "wrong_key"
    assert (await answer(hass, form, key=f"{NEW_KEY} "))["reason"] == "reauth_successful"
    await hass.async_block_till_done()
    await strip.becomes("off")

    board.stop()
    await strip.becomes("unavailable")
    diagnostics = await get_diagnostics_for_config_entry(hass, hass_client, strip.entry)
    assert diagnostics["output"]["frames_sent"] > 0
    assert "the host" in diagnostics["output"]["last_error"]
    assert diagnostics["segments"][0]["last_led"] == 5
    # The test plugin's own stand-in for storage logs all that is stored.
    log = "".join(r.getMessage() for r in caplog.records if "pytest" not in r.name)
    for secret in (KEY, NEW_KEY):
        assert secret not in json.dumps(diagnostics) + log


async def test_the_question_is_withdrawn_when_the_old_key_works_again(hass, board):
    strip = await add(hass, board)
    await board.start(key=NEW_KEY)
    await until(hass.config_entries.flow.async_progress)
    await board.start()
    await strip.becomes("off")
    assert not hass.config_entries.flow.async_progress()


async def discover(hass, port, address="127.0.0.1", **properties):
    found = ZeroconfServiceInfo(
        ip_address=ip_address(address),
        ip_addresses=[ip_address(address)],
        port=port,
        hostname="LocalHost.",
        type="_spi-bridge._tcp.local.",
        name="hall._spi-bridge._tcp.local.",
        properties={"mac": MAC.replace(":", "")} | properties,
    )
    result = await hass.config_entries.flow.async_init(
        "pixel_strip", context={"source": SOURCE_ZEROCONF}, data=found
    )
    await hass.async_block_till_done()
    return result


async def test_discovery_and_a_new_address(hass, board):
    assert (await discover(hass, board.port, mac=None))["reason"] == "not_a_bridge"
    form = await discover(hass, board.port)
    assert shown(form) == {"name": "hall", "host": "127.0.0.1", "port": board.port}
    strip = await Strip.finish(
        hass, await answer(hass, form, chip="hd107s", led_count=5, key=KEY), board
    )
    await strip.on(rgb_color=RED, transition=0)

    board.port = free_port()
    await board.start("--host", "::1")
    board.mark()
    assert (await discover(hass, board.port, "::1"))["reason"] == "already_configured"
    await strip.becomes("on")
    assert strip.frames()[0].pixels == [RED] * 5


async def test_discovery_leaves_a_typed_name_alone(hass, board):
    strip = await add(hass, board, host="localhost")
    await discover(hass, board.port)
    assert strip.entry.data["host"] == "localhost"


async def test_an_ignored_bridge_can_still_be_added(hass, board):
    ignore = {"unique_id": f"bridge-{MAC}", "title": "hall"}
    await hass.config_entries.flow.async_init(
        "pixel_strip", context={"source": SOURCE_IGNORE}, data=ignore
    )
    assert (await discover(hass, board.port))["reason"] == "already_configured"
    assert (await add(hass, board)).state().state == "off"


async def test_it_works_where_core_cannot_start_mdns(hass, board, monkeypatch):
    def no_route(_hass):
        raise OSError(19, "No such device")

    monkeypatch.setattr("homeassistant.helpers.aiohttp_client._async_make_resolver", no_route)
    assert (await add(hass, board)).state().state == "off"
