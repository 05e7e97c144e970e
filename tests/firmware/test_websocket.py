"""The firmware's HTTP and WebSocket, against RFC 6455."""

from base64 import b64encode
from hashlib import sha1
from itertools import pairwise
from random import Random
import struct

import pytest

from tests.firmware.peer import (
    ACCEPTED,
    BINARY,
    CLOSE,
    CONTINUATION,
    MASK,
    PING,
    PONG,
    REQUEST,
    TEXT,
    acknowledgement,
    frame,
    login,
    packet,
)

SAMPLE_KEY = b"dGhlIHNhbXBsZSBub25jZQ=="


def with_header(line):
    return REQUEST[:-2] + line + b"\r\n\r\n"


def close(code, reason=b""):
    return packet(code.to_bytes(2) + reason, CLOSE)


@pytest.mark.parametrize(
    "request_",
    [
        pytest.param(REQUEST, id="the RFC's example"),
        pytest.param(
            REQUEST.replace(b"Upgrade", b"UPGRADE").replace(b"websocket", b"WebSocket"), id="case"
        ),
        pytest.param(REQUEST.replace(b": Upgrade", b":keep-alive ,\tUpgrade  "), id="list"),
        pytest.param(with_header(b"Cookie: " + b"x" * 2000), id="long header"),
        pytest.param(
            with_header(b"Sec-WebSocket-Extensions: permessage-deflate"), id="compression"
        ),
    ],
)
def test_the_upgrade_is_accepted_with_no_extension(peer, request_):
    peer.write(request_)
    assert peer.response() == (
        101,
        {
            "connection": "Upgrade",
            "upgrade": "websocket",
            "sec-websocket-accept": "s3pPLMBiTxaQ9kYGzzhZRbK+xOo=",
        },
    )


def test_the_accept_value_is_right_for_any_key(bridge, connect, seed):
    random = Random(seed)
    for _ in range(30):
        key, peer = b64encode(random.randbytes(16)), connect(bridge)
        peer.write(REQUEST.replace(SAMPLE_KEY, key))
        digest = sha1(key + b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11").digest()
        assert peer.response()[1]["sec-websocket-accept"] == b64encode(digest).decode()


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        pytest.param(with_header(b"Origin: http://example.com"), 403, id="origin"),
        pytest.param(with_header(b"oRiGiN:"), 403, id="empty origin"),
        pytest.param(with_header(b"Origin: http://" + b"x" * 500), 403, id="long origin"),
        pytest.param(with_header(b"Origin : null"), 400, id="space before colon"),
        pytest.param(with_header(b"no colon"), 400, id="no colon"),
        pytest.param(with_header(b"Sec-WebSocket-Key: " + SAMPLE_KEY), 400, id="two keys"),
        pytest.param(with_header(b"Cookie: " + b"x" * 50_000), 431, id="endless"),
        pytest.param(REQUEST.replace(b"GET", b"POST"), 400, id="method"),
        pytest.param(REQUEST.replace(b"1.1", b"1.0"), 400, id="HTTP 1.0"),
        pytest.param(REQUEST.replace(b" / ", b" /json "), 404, id="path"),
        pytest.param(REQUEST.replace(b" / ", b" http://bridge/json "), 404, id="whole address"),
        pytest.param(REQUEST.replace(b" / ", b" ftp://bridge/ "), 404, id="scheme"),
        pytest.param(REQUEST.replace(b"Host", b"Guest"), 400, id="no host"),
        pytest.param(REQUEST.replace(b"-Key", b"-Lock"), 400, id="no key"),
        pytest.param(REQUEST.replace(SAMPLE_KEY, SAMPLE_KEY[4:]), 400, id="short key"),
        pytest.param(REQUEST.replace(SAMPLE_KEY, SAMPLE_KEY + b"="), 400, id="long key"),
        pytest.param(REQUEST.replace(b": Upgrade", b": upgraded"), 426, id="connection"),
        pytest.param(REQUEST.replace(b": websocket", b": h2c"), 426, id="upgrade"),
        pytest.param(REQUEST.replace(b": 13", b": 8"), 426, id="version"),
        pytest.param(b"\x16\x03\x01\x00\n", 400, id="TLS"),
    ],
)
def test_other_requests_are_refused(peer, request_, status):
    peer.write(request_)
    answer, headers = peer.response()
    assert answer == status
    assert headers.get("sec-websocket-version") == ("13" if status == 426 else None)
    assert peer.is_hung_up()


def test_bytes_may_arrive_one_at_a_time(bridge, peer, connect):
    bystander = connect(bridge).upgrade()

    def trickle(data):
        for byte in data:
            peer.write(bytes([byte]))
            # A round trip on another socket lets the bridge read this byte alone.
            bystander.write(packet(b"", PING))
            bystander.receive(PONG)

    trickle(REQUEST)
    assert peer.response()[0] == 101
    trickle(packet(login(peer.receive())) + packet(frame(bytes(range(200)))))
    assert [peer.receive(), peer.receive()] == [ACCEPTED, acknowledgement()]
    assert bridge.wire() == [bytes(range(200))]


def test_messages_may_be_fragmented_anywhere_with_pings_between(bridge, owner, seed):
    random = Random(seed)
    pictures = [random.randbytes(random.choice([5, 40, 3000])) for _ in range(60)]
    for picture in pictures:
        message = frame(picture)
        cuts = [0, *sorted(random.choices(range(len(message) + 1), k=5)), len(message)]
        for number, (start, end) in enumerate(pairwise(cuts)):
            owner.write(packet(bytes([number]), PING))
            assert owner.receive(PONG) == bytes([number])
            opcode = CONTINUATION if number else BINARY
            owner.write(packet(message[start:end], opcode, final=number == 5))
        assert owner.receive() == acknowledgement()
    assert bridge.wire() == pictures


def test_every_ping_of_a_burst_is_echoed_and_pongs_are_ignored(owner):
    payloads = [bytes([size]) * size for size in range(126)]
    owner.write(b"".join(packet(payload, PING) + packet(b"?", PONG) for payload in payloads))
    assert [owner.receive(PONG) for _ in payloads] == payloads


@pytest.mark.parametrize(
    ("sent", "code"),
    [
        pytest.param(packet(b"", CLOSE), 1000, id="close without a code"),
        pytest.param(close(1001, "¡adiós € 👋".encode()), 1001, id="close with a reason"),
        pytest.param(close(4999), 4999, id="private close code"),
        *[
            pytest.param(close(code), 1002, id=f"code {code}")
            for code in (999, 1005, 1006, 1015, 2999, 5000)
        ],
        *[
            pytest.param(close(1000, bytes.fromhex(reason)), 1007, id=f"reason {reason}")
            for reason in ("80", "c3", "c328", "c080", "eda080", "f4908080", "ff")
        ],
        pytest.param(packet(b"\x03", CLOSE), 1002, id="half a close code"),
        pytest.param(b"\x82\x00", 1002, id="unmasked"),
        *[
            pytest.param(packet(b"x", BINARY | bit), 1002, id=f"reserved bit {bit}")
            for bit in (16, 32, 64)
        ],
        *[
            pytest.param(packet(b"x", opcode), 1002, id=f"opcode {opcode}")
            for opcode in (3, 7, 11, 15)
        ],
        pytest.param(packet(b"x", TEXT), 1003, id="text"),
        pytest.param(packet(b"x", CONTINUATION), 1002, id="nothing to continue"),
        pytest.param(
            packet(frame(b"x"), final=False) + packet(b"x"), 1002, id="message in a message"
        ),
        pytest.param(packet(b"x", PING, final=False), 1002, id="fragmented ping"),
        pytest.param(packet(bytes(126), PING), 1002, id="long ping"),
        pytest.param(struct.pack(">BBH", 0x82, 0xFE, 125) + MASK, 1002, id="padded 16-bit length"),
        pytest.param(
            struct.pack(">BBQ", 0x82, 0xFF, 65535) + MASK, 1002, id="padded 64-bit length"
        ),
        pytest.param(struct.pack(">BBQ", 0x82, 0xFF, 2**63) + MASK, 1002, id="negative length"),
    ],
)
def test_a_close_or_a_violation_is_answered_and_ends_the_connection(bridge, owner, sent, code):
    owner.write(sent + packet(frame(bytes(20_000))))
    assert owner.close_code() == code
    assert owner.is_hung_up()
    assert bridge.wire() == []


@pytest.mark.parametrize("target", [b"http://bridge:6590/", b"HTTP://[::1]", b"ws://bridge/"])
def test_the_request_may_name_the_whole_address(peer, target):
    peer.write(REQUEST.replace(b" / ", b" %b " % target))
    assert peer.response()[0] == 101
