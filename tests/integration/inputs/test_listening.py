"""Ports, the form, bad packets, and what the diagnostics say."""

import asyncio
import errno
import json
import socket
import time
import tracemalloc

from homeassistant.helpers import issue_registry as ir
from hypothesis import given, settings, strategies as st
import pytest

from custom_components.pixel_strip.flows import fields
from custom_components.pixel_strip.inputs import PROTOCOLS, ports
from custom_components.pixel_strip.inputs.packet import Ignored
from custom_components.pixel_strip.inputs.receiver import Receiver
from custom_components.pixel_strip.inputs.subscription import Subscription
from custom_components.pixel_strip.playback import input_listener
from tests.integration.rig import BLACK, GREEN, RED, error, filled, our_log, until
from tests.support.streams import ddp, ddp_packet, e131, e131_packet, free_udp_port, send

GARBAGE = [
    b"",
    b"\x41",
    bytes(60_000),
    ddp_packet(b"abc")[:-1],
    ddp_packet(b"abc", 2**32 - 1),
    ddp_packet(b"abc", flags=0x43),
    ddp_packet(b"{}", destination=250),
    e131_packet(b"abc")[:60],
    e131_packet(b"abc", 0),
    e131_packet(bytes(513)),
    e131_packet(b"abc", 63999),
]


def take_port(port):
    other = socket.socket(type=socket.SOCK_DGRAM)
    other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    other.bind(("127.0.0.1", port))
    return other


async def test_a_port_is_open_only_while_an_input_uses_it(add_live):
    live = await add_live()
    with pytest.raises(OSError, match="in use"):
        take_port(live.port)
    await live.strip.remove_segment(live.light)
    take_port(live.port).close()


async def test_a_port_in_use_is_refused_or_repaired(hass, add_live, clock, caplog):
    live = await add_live()
    strip = live.strip
    await hass.config_entries.async_unload(strip.entry.entry_id)
    with take_port(live.port):
        assert (
            error(await strip.input_form(name="Two", protocol="ddp", port=live.port))
            == "port_in_use"
        )
        await hass.config_entries.async_setup(strip.entry.entry_id)
        for _ in range(3):
            await strip.after(clock, 6)
        (issue,) = ir.async_get(hass).issues.values()
        assert issue.translation_placeholders["port"] == str(live.port)
        assert live.receiving == "unavailable"
        assert [record.levelname for record in our_log(caplog)] == ["WARNING"]
    await strip.after(clock, 6)
    assert not ir.async_get(hass).issues
    assert (await live.send(ddp([RED] * 4)))[-1] == [RED] * 4


async def test_without_multicast_unicast_works_and_the_join_is_retried(
    add_live, monkeypatch, clock
):
    def no_route(_groups):
        raise OSError(errno.ENODEV, "No such device")

    monkeypatch.setattr(input_listener, "join_groups", no_route)
    live = await add_live(protocol="e131")
    assert await live.send(e131([RED] * 4)) == [[RED] * 4]
    assert (await live.details())["multicast_error"] == "No such device"
    monkeypatch.setattr(input_listener, "join_groups", lambda _groups: ports.join_groups(()))
    await live.strip.after(clock, 6)
    assert (await live.details())["multicast_error"] is None


@pytest.mark.parametrize("typed", [" 127.0.0.2 ", "http://127.0.0.2:8888/#/devices"])
async def test_only_the_sender_is_heard(add_live, typed):
    live = await add_live(sender=typed)
    assert not await live.send(ddp([RED] * 4))
    assert await live.send(ddp([GREEN] * 4), source="127.0.0.2") == [[GREEN] * 4]
    assert await live.ignored() == {"other_sender": 1}
    assert "127.0.0.2" not in json.dumps(await live.details())

    await live.strip.input_form(live.light, sender=None)
    assert (await live.send(ddp([RED] * 4)))[-1] == [RED] * 4


def subscription(protocol="ddp", **fields):
    usual = {"port": 1, "size": 600, "sender": "", "skipped": 5, "universe": 1, "timeout": 1}
    return Subscription(PROTOCOLS[protocol], channels_per_universe=510, **usual | fields)


def test_a_public_address_is_heard_only_if_it_is_the_sender():
    for address in ("192.168.1.5", "10.0.0.1", "172.17.0.1", "169.254.1.1", "100.64.0.1"):
        assert subscription().reason_to_ignore(address) is None
    assert subscription().reason_to_ignore("8.8.8.8") is Ignored.PUBLIC_SENDER
    assert subscription(sender="8.8.8.8").reason_to_ignore("8.8.8.8") is None


@pytest.mark.parametrize(
    ("answers", "key"),
    [
        ({"sender": "my-pc.local"}, "invalid_sender"),
        ({"sender": "1 2"}, "invalid_sender"),
        ({"universe": 63999}, "too_many_universes"),
        ({"channels_per_universe": 3}, "too_many_universes"),
        ({"universe": 0}, "universe_range"),
        ({"first_channel": 513}, "first_channel_range"),
        ({"timeout": -1}, "timeout_range"),
        ({"port": 65536}, "port_range"),
    ],
)
async def test_the_form_refuses_and_keeps_what_was_typed(add_strip, loopback, answers, key):
    strip = await add_strip(led_count=300)
    form = await strip.input_form(name="Show", protocol="E1.31", **answers)
    assert error(form) == key
    sent = filled(form, {})
    assert answers.items() <= (sent | sent["more"]).items()


async def test_a_port_that_we_may_not_use_and_too_many_inputs(add_live, monkeypatch):
    def refuse(_number):
        raise PermissionError

    strip = (await add_live()).strip
    monkeypatch.setattr(ports, "_bind", refuse)
    assert error(await strip.input_form(name="Low", protocol="ddp", port=80)) == "port_refused"
    monkeypatch.setattr(fields, "MAX_INPUTS", 1)
    assert (await strip.input_form())["reason"] == "too_many_inputs"


async def test_another_protocol_brings_its_own_fields_and_port(add_live):
    live = await add_live(first_channel=9001)
    form = await live.strip.input_form(live.light, protocol="e131", timeout=-1)
    assert (filled(form, {})["universe"], filled(form, {})["more"]["port"]) == (1, 5568)
    await live.strip.input_form(live.light, protocol="e131", port=live.port)
    assert await live.send(e131([RED] * 4)) == [[RED] * 4]


async def test_the_diagnostics_say_why_nothing_happens(add_live, clock):
    live = await add_live(protocol="e131")
    assert not await live.send(e131([RED] * 200, first=5))
    details = await live.details()
    assert details["wants"] == {"channels": 12, "universes": [1]}
    assert (details["heard"]["universes"], details["heard"]["last_channel"]) == ([5, 6], 510)
    assert details["heard"]["ignored_packets"] == {"other_channels": 2}
    for _ in range(3):
        await live.send(e131([RED] * 4))
        await live.strip.after(clock, 2)
    assert (await live.details())["heard"]["frames_a_second"] == pytest.approx(0.5, abs=0.2)


@pytest.mark.parametrize("protocol", PROTOCOLS)
async def test_a_flood_of_garbage_changes_nothing(add_live, protocol, caplog):
    live = await add_live(protocol=protocol)
    small = [packet for packet in GARBAGE if len(packet) < 999]
    await live.send(GARBAGE)
    tracemalloc.start()
    for _ in range(200):
        send(small * 5, live.port)
        await asyncio.sleep(0)
    only_ours = [tracemalloc.Filter(inclusive=True, filename_pattern="*/pixel_strip/*")]
    kept = tracemalloc.take_snapshot().filter_traces(only_ours).statistics("filename")
    tracemalloc.stop()
    assert sum(file.size for file in kept) < 100_000
    assert sum((await live.ignored()).values()) > 100
    assert all(pixels == [BLACK] * 4 for pixels in live.pictures())
    assert live.receiving == "off"
    assert not our_log(caplog)
    packets = (ddp if protocol == "ddp" else e131)([RED] * 4)
    await until(lambda: send(packets, live.port) or live.receiving == "on")


async def test_a_port_that_is_never_empty_gets_only_its_share_of_the_loop(hass, loopback):
    class Loop:
        """An event loop whose time passes only while a packet is handled or the port rests."""

        now = busy = 0
        reader = None

        def time(self):
            return self.now

        def add_reader(self, _socket, reader):
            self.reader = reader

        def remove_reader(self, _socket):
            self.reader = None

        def call_at(self, when, callback):
            self.rest = when, callback

    class Slow(Receiver):
        def take(self, *_packet):
            loop.now, loop.busy = loop.now + 0.0002, loop.busy + 0.0002
            send([b""], self.subscription.port)

    loop = Loop()
    sockets, receiver = (
        ports.Ports(loop),
        Slow(loop, subscription(port=free_udp_port()), None, None),
    )
    sockets.add(receiver)
    send([b""], receiver.subscription.port)
    while loop.now < 2:
        if not loop.reader:
            loop.now, wake = loop.rest
            wake()
        before = loop.now
        loop.reader()
        assert 0 < loop.now - before < 0.0013
    sockets.remove(receiver)
    assert 0.15 < loop.busy / loop.now < 0.27


@st.composite
def damaged(draw):
    data = draw(st.binary(max_size=600))
    place = draw(st.integers(0, 700) | st.integers(0, 2**32 - 1))
    packet = bytearray(
        draw(st.sampled_from([ddp_packet(data, place), e131_packet(data, place % 4)]))
    )
    for index, value in draw(
        st.lists(st.tuples(st.integers(0, 125), st.integers(0, 255)), max_size=3)
    ):
        packet[index % len(packet)] = value
    return bytes(packet[: draw(st.none() | st.integers(0, 130))])


@pytest.mark.parametrize("protocol", PROTOCOLS)
@settings(max_examples=200)
@given(datagrams=st.lists(damaged() | st.binary(max_size=140), max_size=8))
def test_no_datagram_breaks_a_parser_or_changes_a_frames_size(protocol, datagrams):
    loop, frames = asyncio.new_event_loop(), []
    receiver = Receiver(loop, subscription(protocol), frames.append, lambda: None)
    last = (
        ddp_packet(b"x", 604)
        if protocol == "ddp"
        else e131_packet(bytes(510), 2, cid=9, priority=200)
    )
    try:
        for datagram in (*datagrams, last):
            receiver.take(PROTOCOLS[protocol].parse(datagram), ("127.0.0.1", 1), time.monotonic())
        loop.run_until_complete(asyncio.sleep(0))
        json.dumps(receiver.statistics.report(0))
    finally:
        receiver.close()
        loop.close()
    assert {len(frame) for frame in frames} == {600}
