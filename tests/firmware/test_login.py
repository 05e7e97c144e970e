"""Hello, login, and who owns the strip."""

from random import Random
import re
import socket
import struct

import pytest

from devtools.bridge import KEY
from tests.firmware.peer import (
    ACCEPTED,
    CLOSE,
    OWNER,
    PING,
    PONG,
    PROBE,
    REQUEST,
    VERSION_NOT_SPOKEN,
    WRONG_KEY,
    acknowledgement,
    frame,
    login,
    packet,
)


def test_hello_describes_the_bridge(start_bridge, connect):
    hello = connect(start_bridge("--mac", "A4:cf:12:00:0B:ff")).upgrade().hello
    assert struct.unpack_from(">B4sBB6sII", hello) == (
        1, b"SPIB", 2, 1, bytes.fromhex("a4cf12000bff"), 32768, 80_000_000,
    )  # fmt: skip
    assert re.fullmatch(rb"\d+\.\d+\.\d+", hello[37:])


@pytest.mark.parametrize("key", ["sixteen letters!", "schlüssel-🔑-für-das-licht", "long" * 40])
def test_any_key_works(start_bridge, connect, key):
    assert connect(start_bridge("--key", key)).upgrade().log_in(key=key) == ACCEPTED


@pytest.mark.parametrize(
    ("options", "answer"),
    [
        ({"role": PROBE}, (ACCEPTED, 1000)),
        ({"key": KEY + "!"}, (WRONG_KEY, 1008)),
        ({"key": KEY[:-1], "role": PROBE}, (WRONG_KEY, 1008)),
        ({"version": 0}, (VERSION_NOT_SPOKEN, 1008)),
        ({"version": 3}, (VERSION_NOT_SPOKEN, 1008)),
    ],
)
def test_a_visitor_is_answered_and_changes_nothing(bridge, owner, peer, options, answer):
    peer.send(login(peer.upgrade().hello, **options), frame(b"visitor"), login(peer.hello))
    assert (peer.receive(), peer.close_code()) == answer
    peer.write(packet(b"", CLOSE))
    assert peer.is_hung_up()
    assert owner.can_show(b"owner")
    assert bridge.wire() == [b"owner"]


def test_every_byte_of_the_proof_counts(bridge, connect):
    for place in range(3, 35):
        peer = connect(bridge).upgrade()
        message = bytearray(login(peer.hello))
        message[place] ^= 1
        peer.send(message)
        assert peer.receive() == WRONG_KEY


def test_a_login_cannot_be_replayed(bridge, owner, peer):
    peer.upgrade().send(login(owner.hello))
    assert peer.receive() == WRONG_KEY


def test_a_probe_cannot_be_turned_into_an_owner(peer):
    proof = login(peer.upgrade().hello, role=PROBE)[3:]
    peer.send(bytes([2, 1, OWNER]) + proof)
    assert peer.receive() == WRONG_KEY


def test_a_later_version_may_have_a_longer_login(peer):
    peer.upgrade().send(b"\x02\x03" + bytes(1022))
    assert peer.receive() == VERSION_NOT_SPOKEN


@pytest.mark.parametrize(
    ("message", "close_code"),
    [
        pytest.param(lambda hello: b"", 1008, id="empty"),
        pytest.param(lambda hello: frame(b"light"), 1008, id="frame"),
        pytest.param(lambda hello: login(hello)[:-1], 1008, id="short"),
        pytest.param(lambda hello: login(hello) + b"\0", 1008, id="long"),
        pytest.param(lambda hello: login(hello, role=2), 1008, id="unknown role"),
        pytest.param(lambda hello: login(hello) + bytes(990), 1009, id="huge"),
    ],
)
def test_anything_but_a_login_is_turned_away(bridge, owner, peer, message, close_code):
    peer.send(message(peer.upgrade().hello))
    assert peer.close_code() == close_code
    assert owner.can_show(b"owner")
    assert bridge.wire() == [b"owner"]


def test_a_new_owner_replaces_the_old(bridge, owner, peer):
    unfinished = packet(frame(b"old" * 100))
    owner.write(unfinished[:100])
    peer.become_owner()
    assert owner.close_code() == 4001
    owner.write(unfinished[100:] + packet(frame(b"old")) + packet(b"", CLOSE))
    assert owner.is_hung_up()
    assert peer.can_show(b"new")
    assert bridge.wire() == [b"new"]


def test_a_takeover_lets_the_transfer_end_and_drops_the_waiting_frame(bridge, owner, peer):
    peer.upgrade()
    owner.send(frame(b"a" * 32768, 1, hz=100_000), frame(b"waiting", 2))
    owner.write(packet(b"", PING))
    owner.receive(PONG)
    peer.send(login(peer.hello), frame(b"b" * 3000, 7), frame(b"c" * 3000, 8))
    assert [peer.receive() for _ in range(3)] == [ACCEPTED, acknowledgement(7), acknowledgement(8)]
    assert owner.close_code() == 4001
    assert bridge.wire() == [b"a" * 32768, b"b" * 3000, b"c" * 3000]


@pytest.mark.parametrize("sent", [b"", REQUEST[:40], REQUEST], ids=["silent", "half", "upgraded"])
def test_stalled_sockets_neither_push_the_owner_out_nor_lock_a_client_out(
    bridge, owner, connect, sent
):
    for _ in range(12):
        connect(bridge).write(sent)
    assert connect(bridge).upgrade().log_in(role=PROBE) == ACCEPTED
    assert owner.can_show(b"owner")


def test_a_peer_that_hoards_sockets_loses_its_own(bridge, connect):
    slow_client = connect(bridge).upgrade()
    hoard = [connect(bridge, source="127.0.0.2").upgrade() for _ in range(20)]
    assert hoard[0].is_hung_up()
    assert slow_client.log_in() == ACCEPTED


def test_garbage_and_resets_leave_the_owner_alone(bridge, owner, connect, seed):
    random = Random(seed)
    for attempt in range(60):
        stranger = connect(bridge)
        if attempt % 2:
            stranger.upgrade()
        stranger.write(random.randbytes(random.randrange(6000)))
        stranger.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        stranger.close()
        assert owner.can_show(bytes([attempt]))
    assert bridge.wire() == [bytes([attempt]) for attempt in range(60)]


def test_a_peer_that_never_reads_holds_nobody_up(bridge, owner, peer):
    peer.upgrade().socket.settimeout(0.3)
    with pytest.raises(TimeoutError):
        peer.write(packet(bytes(125), PING) * 500_000)
    assert owner.can_show(b"owner")


def test_the_owner_hears_of_a_shutdown_and_the_log_has_no_key(bridge, owner):
    bridge.process.terminate()
    assert owner.close_code() == 1001
    bridge.process.wait()
    assert "127.0.0.1 drives the strip" in bridge.log.read_text()
    assert KEY not in bridge.log.read_text()
