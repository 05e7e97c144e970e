"""Each program's packets with the settings of docs/live-input.md, and two real senders."""

import os
import socket

from ledfx_senders.ddp import DDPSender
from ledfx_senders.e131 import ChannelLayout, E131Sender
import numpy as np
import pytest
import sacn

from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE, until
from tests.support.streams import channels, ddp, ddp_packet, e131, e131_packet, unread_bytes
from tests.support.tools import require

FIRST, SECOND = [RED, GREEN, BLUE, WHITE] * 250, [GREEN, BLACK, RED, BLUE] * 250
NEEDS_A_ROUTE = "needs the private network of scripts/test, where multicast stays on loopback"
SACN = {"protocol": "e131"}
WIDE = {"protocol": "e131", "channels_per_universe": 512}
LINEAR = {"encoding": "linear"}
XLIGHTS_SYNC = ddp_packet(b"", destination=255)


def with_white(pixels):
    return [(0, 0, 0, 255) if pixel == WHITE else (*pixel, 0) for pixel in pixels]


SENDERS = {
    "LedFx": ({}, ddp),
    "an old LedFx": ({}, lambda x: ddp(x, kind=0x01)),
    "LedFx over E1.31": (SACN, lambda x: e131(x, pad=True, sync=63999)),
    "Hyperion": (LINEAR, lambda x: ddp(x, kind=0x8B)),
    "Hyperion with white": (
        LINEAR | {"pixel_format": "rgbw"},
        lambda x: ddp(with_white(x), kind=0x9B),
    ),
    "HyperHDR with white": ({"pixel_format": "rgbw"}, lambda x: ddp(with_white(x), kind=0x1B)),
    "QLC+": (SACN, lambda x: e131(x, pad=True)),
    "QLC+ with rows of 16": (
        SACN | {"channels_per_universe": 480},
        lambda x: e131(x, size=480, pad=True),
    ),
    "Hyperion and OpenRGB over E1.31": (WIDE, lambda x: e131(x, size=512)),
    "xLights": ({"first_channel": 9001}, lambda x: ddp(x, kind=0, first=9000)),
    "xLights with sync": ({}, lambda x: [*ddp(x, kind=0, push="none"), XLIGHTS_SYNC]),
    "xLights over E1.31": (SACN | {"universe": 7}, lambda x: e131(x, first=7)),
    "OpenRGB": ({}, lambda x: ddp(x, kind=0x01, push="all")),
    "a timecode": ({}, lambda x: [ddp_packet(channels(x), flags=0x51)]),
}


@pytest.mark.parametrize(("settings", "packets"), SENDERS.values(), ids=SENDERS)
async def test_a_frame_of_many_packets_is_shown_whole(add_live, monkeypatch, settings, packets):
    monkeypatch.setattr("custom_components.pixel_strip.inputs.assembler.TIMEOUT_SECONDS", 99)
    live = await add_live(1000, **settings)
    for pixels in (FIRST, SECOND):
        *most, last = [packet for packet in packets(pixels) if packet != XLIGHTS_SYNC]
        for packet in most:
            assert pixels[:4] not in [shown[:4] for shown in await live.send([packet])]
        assert (await live.send([last, *packets(pixels)[len(most) + 1 :]]))[-1] == pixels


@pytest.mark.parametrize("lost", [0, 1, 2])
async def test_a_lost_packet_leaves_its_old_values_and_stops_nothing(add_live, lost):
    live = await add_live(1000)
    await live.send(ddp(FIRST))
    await live.send([packet for n, packet in enumerate(ddp(SECOND)) if n != lost])
    await live.shows([(FIRST if n // 480 == lost else SECOND)[n] for n in range(1000)])
    assert await live.send(ddp(FIRST)) == [FIRST]


async def test_a_sender_with_fewer_pixels_is_soon_no_longer_waited_for(add_live, monkeypatch):
    monkeypatch.setattr("custom_components.pixel_strip.inputs.assembler.TIMEOUT_SECONDS", 99)
    live = await add_live()
    assert await live.send([*ddp([RED] * 2, push="none"), XLIGHTS_SYNC]) == [
        [RED] * 2 + [BLACK] * 2
    ]
    await live.send(ddp([GREEN] * 2))
    for color in (BLUE, WHITE):
        assert (await live.send(ddp([color] * 2)))[-1] == [color] * 2 + [BLACK] * 2
    assert await live.send(ddp([RED] * 9)) == [[RED] * 4]


async def test_the_higher_priority_wins_and_equals_do_not_flicker(add_live, clock):
    live = await add_live(**SACN)
    await live.send(e131([RED] * 4))
    # Two installations of xLights have the same id.
    assert not await live.send(e131([BLUE] * 4), source="127.0.0.2")
    assert not await live.send(e131([BLUE] * 4, cid=2, options=0x40))
    assert await live.send(e131([GREEN] * 4, cid=2, priority=101)) == [[GREEN] * 4]
    assert not await live.send(e131([RED] * 4))
    assert await live.ignored() == {"other_stream_first": 2}
    clock.jump(2.6)
    assert (await live.send(e131([RED] * 4)))[-1] == [RED] * 4
    assert live.receiving == "on"


async def test_e131_options_start_codes_and_sequence(add_live):
    live = await add_live(**SACN)
    await live.send(e131([RED] * 4, sequence=2))
    for unshown in ({"options": 0x80}, {"code": 0xDD}, {"priority": 201}, {"sequence": 250}):
        assert not await live.send(e131([BLUE] * 4, **{"sequence": 3} | unshown))
    assert await live.ignored() == {"preview": 1, "no_pixels": 1, "malformed": 1, "out_of_order": 1}
    # A sender that starts again begins at any number.
    assert await live.send(e131([GREEN] * 4, sequence=200)) == [[GREEN] * 4]


async def test_a_sender_that_leaves_makes_way_at_once_and_the_sensor_does_not_flap(add_live, clock):
    live = await add_live(**SACN)
    await live.send([*e131([RED] * 4), e131_packet(b"", 9, options=0x40)])
    await live.strip.after(clock, 1)
    sensor = live.strip.state("binary_sensor.stream_receiving")
    for color in (GREEN, BLUE):
        goodbye = e131([WHITE] * 4, options=0x40) + e131([WHITE] * 4, options=0x40, cid=2)
        assert (await live.send(goodbye + e131([color] * 4, cid=2, priority=1)))[-1] == [color] * 4
    assert live.strip.state(sensor.entity_id) is sensor

    await live.send(goodbye)
    assert (await live.strip.after(clock, 1)).pixels == [BLACK] * 4
    assert live.receiving == "off"


async def test_each_universe_has_its_own_source_priority_and_end(add_live, clock):
    live = await add_live(2, **SACN, channels_per_universe=3)
    await live.send([*e131([RED]), *e131([GREEN], first=2, cid=2)])
    await live.shows([RED, GREEN])
    await live.send([*e131([BLUE], cid=3, priority=150), *e131([RED], first=2, cid=2)])
    await live.shows([BLUE, RED])
    await live.send(e131([WHITE], cid=3, options=0x40))
    await live.shows([RED, RED])
    await live.send(e131([WHITE], options=0x40))
    assert ((await live.strip.after(clock, 6)).pixels, live.receiving) == ([RED, RED], "on")


@pytest.mark.parametrize("seconds", [0, 1, 2.5])
async def test_the_best_backup_takes_over_without_a_gap(add_live, clock, seconds):
    live = await add_live(**SACN, timeout=seconds)
    await live.send(e131([RED] * 4))
    sensor, shown = live.strip.state("binary_sensor.stream_receiving"), []
    for _ in range(6):
        await live.strip.after(clock, 0.6)
        backups = e131([BLUE] * 4, cid=2, priority=10) + e131([GREEN] * 4, cid=3, priority=50)
        shown += await live.send(backups)
    assert {pixels[0] for pixels in shown} - {RED} == {GREEN}
    assert live.strip.state(sensor.entity_id) is sensor


async def test_a_crowd_of_senders_does_not_displace_the_first(add_live):
    live = await add_live(**SACN)
    await live.send(e131([RED] * 4))
    assert not await live.send([e131([BLUE] * 4, cid=cid)[0] for cid in range(2, 40)])


@pytest.mark.parametrize("head_start", [0, 1, 5])
async def test_two_ddp_programs_on_one_machine_are_two_senders(add_live, clock, head_start):
    async def send_from(program, color):
        for packet in ddp([color] * 600):
            program.sendto(packet, ("127.0.0.1", live.port))
        await until(lambda: not unread_bytes(live.port))
        await live.strip.after(clock, 0.05)

    live = await add_live(600)
    with socket.socket(type=socket.SOCK_DGRAM) as one, socket.socket(type=socket.SOCK_DGRAM) as two:
        for turn in range(-head_start, 10):
            if turn == 2:
                live.strip.wire.mark()
            await send_from(one, RED)
            if turn >= 0:
                await send_from(two, GREEN)
        assert {pixels[0] for pixels in live.pictures()} <= {RED}
        assert (await live.ignored())["other_stream_first"] >= 18
        clock.jump(2.5)
        await send_from(two, GREEN)
        await live.shows([GREEN] * 600)


async def test_a_sender_with_a_new_port_for_each_frame_is_one_sender(add_live):
    live = await add_live(600)
    for color in [RED, GREEN] * 6:
        assert (await live.send(ddp([color] * 600)))[-1] == [color] * 600
    with socket.socket(type=socket.SOCK_DGRAM) as second:
        for color in [RED, GREEN] * 4:
            for packet in ddp([BLUE] * 600):
                second.sendto(packet, ("127.0.0.1", live.port))
            shown = await live.send(ddp([color] * 600))
    assert shown == [[GREEN] * 600], "and it keeps the input"


@pytest.mark.parametrize(("seconds", "rest"), [(0, RED), (5, BLACK), (100, RED)])
async def test_pixels_keep_their_values_while_the_picture_shows(add_live, clock, seconds, rest):
    live = await add_live(3, timeout=seconds)
    await live.send(ddp([RED] * 3))
    await live.strip.after(clock, 10)
    await live.send(ddp([BLUE]), source="127.0.0.2")
    await live.shows([BLUE, rest, rest])


@pytest.mark.parametrize("multicast", [False, True])
async def test_sacn(add_live, multicast, monkeypatch):
    require("PRIVATE_NETWORK" in os.environ, NEEDS_A_ROUTE)
    # More universes than one socket may join.
    live = await add_live(1000, **SACN, channels_per_universe=120, universe=250)
    monkeypatch.setattr("sacn.sending.sender_socket_udp.DEFAULT_PORT", live.port)
    sender = sacn.sACNsender(bind_address="127.0.0.1", bind_port=0, universeDiscovery=False)
    for n in range(25):
        sender.activate_output(250 + n)
        sender[250 + n].multicast = multicast
        sender[250 + n].dmx_data = tuple(channels(FIRST[40 * n : 40 * n + 40]))
    sender.start()
    try:
        await live.shows(FIRST)
        for n in range(25):
            sender.deactivate_output(250 + n)
        await until(lambda: live.receiving == "off")
    finally:
        await live.strip.hass.async_add_executor_job(sender.stop)


@pytest.mark.parametrize("protocol", ["ddp", "e131"])
async def test_the_senders_of_ledfx(add_live, protocol):
    require("PRIVATE_NETWORK" in os.environ, NEEDS_A_ROUTE)
    if protocol == "ddp":
        live = await add_live(1000)
        sender = DDPSender(3000, destination="127.0.0.1", port=live.port)
    else:
        live = await add_live(1000, **SACN, port=5568)
        sender = E131Sender(ChannelLayout(3000), destination="multicast", source_name="test")
    try:
        for pixels in (FIRST, SECOND):
            sender.send(np.array(pixels, np.uint8))
            await live.shows(pixels)
    finally:
        sender.close()


async def test_a_program_that_follows_single_frames_does_not_wait(add_live):
    live = await add_live()
    for _ in range(6):
        await live.send(ddp([RED] * 4))
    await live.send([ddp([color] * 4)[0] for color in (RED, BLUE, RED, BLUE, GREEN)])
    await live.shows([GREEN] * 4)
