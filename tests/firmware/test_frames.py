"""Frames, from the owner's socket to the wire."""

from itertools import pairwise
from pathlib import Path
from random import Random
import socket

import aiohttp
import pytest

from devtools.waiting import until
from tests.firmware.peer import (
    ACCEPTED,
    BUS_FAILED,
    PING,
    PONG,
    TIMING_NOT_POSSIBLE,
    TOO_LARGE,
    acknowledgement,
    frame,
    login,
    packet,
)

SOURCE_HZ = 80_000_000
# The clock register of the S3, C3 and C6: a 4-bit prescaler and a 6-bit counter.
DIVIDERS = sorted({prescaler * counter for prescaler in range(1, 17) for counter in range(1, 65)})


async def test_an_independent_client_gets_its_frames_to_the_wire_unchanged(bridge, seed):
    random = Random(seed)
    # Around each change in how WebSocket writes a length, and around one read of the socket.
    sizes = [1, 114, 115, 1440, 1441, 1442, 32767, 32768, *random.choices(range(1, 9000), k=50)]
    pictures = [random.randbytes(size) for size in sizes]
    async with aiohttp.ClientSession() as session, session.ws_connect(bridge.url) as client:
        await client.send_bytes(login(await client.receive_bytes()))
        assert await client.receive_bytes() == ACCEPTED
        for sequence, picture in enumerate(pictures):
            await client.send_bytes(frame(picture, sequence, hz=40_000_000))
            assert await client.receive_bytes() == acknowledgement(sequence, hz=40_000_000)
    assert client.close_code == 1000
    assert bridge.wire() == pictures
    assert {(transfer.hz, transfer.mode) for transfer in bridge.transfers()} == {(40_000_000, 0)}


def test_a_larger_limit_is_announced_and_carried(start_bridge, connect, seed):
    bridge = start_bridge("--max-frame", "65536")
    owner = connect(bridge).become_owner()
    picture = Random(seed).randbytes(65536)
    assert int.from_bytes(owner.hello[13:17]) == 65536
    assert owner.can_show(picture)
    assert bridge.wire() == [picture]


@pytest.mark.parametrize("size", [32769, 300_000])
def test_an_oversize_frame_is_refused_whole_and_in_its_turn(bridge, owner, size):
    owner.send(frame(b"a" * 2000, 1, hz=100_000), frame(bytes(size), 2), frame(b"c", 3))
    assert owner.receive() == acknowledgement(1, hz=100_000)
    assert owner.receive() == acknowledgement(2, TOO_LARGE)
    assert owner.receive() == acknowledgement(3)
    assert bridge.wire() == [b"a" * 2000, b"c"]


def test_an_empty_frame_is_acknowledged_without_a_transfer(bridge, owner):
    assert owner.can_show(b"")
    assert bridge.wire() == []


def test_the_clock_is_the_fastest_possible_that_does_not_exceed_the_request(bridge, owner):
    expected = []
    for divider in range(1, 1025):
        expected.append(SOURCE_HZ // next(real for real in DIVIDERS if real >= divider))
        owner.send(frame(b"x", divider, hz=-(-SOURCE_HZ // divider)))
        assert owner.receive() == acknowledgement(divider, hz=expected[-1])
    assert [transfer.hz for transfer in bridge.transfers()] == expected


@pytest.mark.parametrize(("asked", "given"), [(3_199_999, 3_076_923), (79_999_999, 40_000_000)])
def test_a_clock_is_never_rounded_up(owner, asked, given):
    owner.send(frame(b"x", hz=asked))
    assert owner.receive() == acknowledgement(hz=given)


@pytest.mark.parametrize(
    "timing",
    [{"hz": 0}, {"hz": 78_124}, {"hz": SOURCE_HZ + 1}, {"hz": 2**32 - 1}, {"gap_us": 100_001}],
    ids=str,
)
def test_impossible_timing_is_refused(bridge, owner, timing):
    owner.send(frame(b"refused", **timing))
    assert owner.receive() == acknowledgement(status=TIMING_NOT_POSSIBLE)
    assert owner.can_show(b"next")
    assert bridge.wire() == [b"next"]


@pytest.mark.parametrize("gap_us", [0, 500, 100_000])
def test_a_transfer_waits_for_the_one_before_and_for_its_gap(bridge, owner, gap_us):
    owner.send(*(frame(bytes(250), n, hz=1_000_000, gap_us=gap_us) for n in range(3)))
    assert [owner.receive() for _ in range(3)] == [
        acknowledgement(n, hz=1_000_000) for n in range(3)
    ]
    pauses_ns = [
        round(1e9 * (b.seconds - a.seconds)) - 2_000_000 for a, b in pairwise(bridge.transfers())
    ]
    assert min(pauses_ns) >= 1000 * gap_us


def test_a_ping_overtakes_two_long_frames(owner):
    owner.send(frame(bytes(32768), 1, hz=100_000), frame(bytes(32768), 2, hz=100_000))
    owner.write(packet(b"there?", PING))
    assert owner.receive(PONG) == b"there?"


def test_frames_beyond_two_in_flight_wait_and_are_not_lost(bridge, owner):
    pictures = [bytes([n]) * (1 + 97 * n) for n in range(60)]
    owner.send(*(frame(picture, n) for n, picture in enumerate(pictures)))
    assert [owner.receive() for _ in pictures] == [acknowledgement(n) for n in range(60)]
    assert bridge.wire() == pictures


def test_whole_frames_outlive_their_sender_and_a_partial_one_does_not(bridge, owner, connect):
    owner.send(frame(b"a" * 500, hz=100_000), frame(b"dark"))
    owner.write(packet(frame(b"cut short"))[:-1])
    owner.socket.shutdown(socket.SHUT_WR)
    owner.reader.read()
    until(lambda: len(bridge.wire()) == 2, "both frames")
    assert connect(bridge).become_owner().can_show(b"next")
    assert bridge.wire() == [b"a" * 500, b"dark", b"next"]


def test_a_failing_bus_is_reported_for_each_frame(start_bridge, connect):
    owner = connect(start_bridge(capture=Path("/dev/full"))).become_owner()
    owner.send(frame(b"a", 1), frame(b"b", 2))
    assert owner.receive() == acknowledgement(1, BUS_FAILED)
    assert owner.receive() == acknowledgement(2, BUS_FAILED)


@pytest.mark.parametrize("message", [b"", frame(b"")[:-1], b"\x09" + bytes(20), login(b"")])
def test_a_message_that_is_no_frame_ends_the_connection(bridge, owner, message):
    owner.send(message, frame(b"too late"))
    assert owner.close_code() == 1008
    assert bridge.wire() == []
