"""Pulses, the newest frame, and datagrams."""

from contextlib import closing
from random import Random

import pytest

from devtools.bridge import KEY
from tests.firmware.peer import (
    BINARY,
    CONTINUATION,
    PING,
    PONG,
    TOO_LARGE,
    DatagramPeer,
    acknowledgement,
    frame,
    packet,
    pulses,
)


@pytest.fixture
def owner(bridge, connect):
    return connect(bridge).become_owner(version=2)


@pytest.fixture
def channel(owner):
    with closing(DatagramPeer(owner)) as channel:
        yield channel


def drawn(values, patterns=("1000", "1110"), lead=2, tail=3):
    bits = "".join(patterns[int(bit)] for value in values for bit in f"{value:08b}")
    return bytes(lead) + int(bits or "0", 2).to_bytes(len(bits) // 8) + bytes(tail)


def has_read_all(owner):
    owner.write(packet(b"", PING))
    return owner.receive(PONG) == b""


def test_any_pulses_are_drawn_however_they_are_cut_up(bridge, owner, seed):
    random, expected = Random(seed), []
    for sequence in range(120):
        width = sequence % 8 + 1
        drawing = {
            "patterns": [f"{random.getrandbits(width):0{width}b}" for _ in range(2)],
            "lead": random.choice([0, 1, 300]),
            "tail": random.choice([1, 300]),
        }
        values = random.randbytes(random.choice([0, 1, 46, 47, 3000]))
        message = pulses(values, sequence, hz=40_000_000, **drawing)
        cut = random.randrange(min(len(message), 70))
        owner.write(
            packet(message[:cut], BINARY, final=False) + packet(message[cut:], CONTINUATION)
        )
        assert owner.receive() == acknowledgement(sequence, hz=40_000_000)
        expected.append(drawn(values, **drawing))
    assert bridge.wire() == expected


@pytest.mark.parametrize(("count", "lead", "tail"), [(8191, 2, 3), (0, 65535, 0), (1, 0, 65535)])
def test_pulses_that_overflow_the_buffer_are_refused_whole(bridge, owner, count, lead, tail):
    owner.send(pulses(bytes(count), 1, lead=lead, tail=tail))
    assert owner.receive() == acknowledgement(1, TOO_LARGE)
    owner.send(pulses(bytes(8191), 2, lead=2, tail=2))
    assert owner.receive() == acknowledgement(2)
    assert list(map(len, bridge.wire())) == [32768]


@pytest.mark.parametrize(
    ("version", "message"),
    [
        (1, pulses(b"x")),
        (2, pulses(b"")[:-1]),
        (2, pulses(b"x", patterns=("10", "110"))),
        (2, pulses(b"x", patterns=("010000000", "011110000"))),
        (2, pulses(b"x", patterns=("0", "0")).replace(b"\1\0\0\0\2", b"\0\0\0\0\2")),
    ],
    ids=["version 1", "cut short", "pattern too wide", "width 9", "width 0"],
)
def test_pulses_that_make_no_sense_end_the_connection(bridge, peer, version, message):
    peer.become_owner(version).send(message)
    assert (peer.close_code(), bridge.wire()) == (1008, [])


def test_a_backlog_is_dropped_for_its_newest_frame(bridge, owner):
    slow = b"a" * 32768  # 2.6 s on the wire, in which even a busy machine sends the backlog
    owner.send(frame(slow, 65530, hz=100_000))
    assert has_read_all(owner)
    owner.send(*(frame(bytes([n]) * 700, (65530 + n) % 65536) for n in range(1, 31)))
    assert [owner.receive() for _ in range(2)] == [
        acknowledgement(65530, hz=100_000),
        acknowledgement(24),
    ]
    assert bridge.wire() == [slow, bytes([30]) * 700]


def test_a_frame_in_datagrams_is_acknowledged_in_one(bridge, channel, seed):
    values = Random(seed).randbytes(4000)
    channel.send(*channel.pieces(pulses(values)))
    assert (channel.receive(), bridge.wire()) == (acknowledgement(), [drawn(values)])


@pytest.mark.parametrize("order", [(1, 2), (0, 2), (0, 1), (0, 2, 1), (1, 0, 2)], ids=str)
def test_a_frame_with_a_piece_lost_or_late_is_not_shown(bridge, channel, order):
    pieces = channel.pieces(frame(b"a" * 3000, 1))
    channel.send(*(pieces[index] for index in order), *channel.pieces(frame(b"next", 2)))
    assert (channel.receive(), bridge.wire()) == (acknowledgement(2), [b"next"])


def test_a_datagram_overtakes_a_stalled_frame_and_the_other_way_round(bridge, owner, channel):
    stalled = packet(frame(b"old" * 100, 1))
    owner.write(stalled[:100])
    channel.send(*channel.pieces(frame(b"new" * 100, 2)))
    assert channel.receive() == acknowledgement(2)
    owner.write(stalled[100:])

    first, last = channel.pieces(frame(b"b" * 2000, 3))
    channel.send(first)
    owner.send(frame(b"newest", 4))
    assert owner.receive() == acknowledgement(4)
    channel.send(last)
    assert channel.has_been_heard()
    assert bridge.wire() == [b"new" * 100, b"newest"]


def test_only_the_owners_own_new_datagrams_count(bridge, owner, channel, connect):
    with closing(DatagramPeer(owner, key=KEY + "!")) as stranger:
        stranger.count = 2**63
        stranger.send(*stranger.pieces(frame(b"stranger")))
    good = channel.seal(frame(b"good", 1))
    for place in range(len(good)):
        channel.send(good[:place], good[:place] + bytes([good[place] ^ 1]) + good[place + 1 :])
    channel.send(channel.seal(frame(b"a reply", 2), kind=8), channel.seal(frame(bytes(1390), 3)))
    assert channel.has_been_heard()
    channel.send(good)  # after a later one
    assert channel.has_been_heard()

    successor = connect(bridge).become_owner(version=2)
    channel.send(channel.seal(frame(b"replaced", 4)))
    assert successor.can_show(b"x")
    assert bridge.wire() == [b"x"]


def test_version_1_has_no_datagrams(bridge, peer):
    with closing(DatagramPeer(peer.become_owner())) as channel:
        channel.send(*channel.pieces(frame(b"datagram")))
        assert peer.can_show(b"x")
    assert bridge.wire() == [b"x"]


def test_a_datagram_that_is_no_frame_ends_the_connection(owner, channel):
    channel.send(channel.seal(b"nonsense"))
    assert owner.close_code() == 1008


def test_datagrams_work_on_ipv6(start_bridge, connect):
    with closing(DatagramPeer(connect(start_bridge(host="::1")).become_owner(2))) as channel:
        assert channel.has_been_heard()
