"""A client written from RFC 6455 and docs/bridge-protocol.md, which can also break their rules."""

import hmac
import socket
import struct

from devtools.bridge import KEY
from tests.firmware.program import TIMEOUT

CONTINUATION, TEXT, BINARY, CLOSE, PING, PONG = 0, 1, 2, 8, 9, 10
OWNER, PROBE = 0, 1
ACCEPTED, WRONG_KEY, VERSION_NOT_SPOKEN = b"\x03\x00", b"\x03\x01", b"\x03\x02"
SENT, TOO_LARGE, TIMING_NOT_POSSIBLE, BUS_FAILED = range(4)

MASK = b"\x37\xfa\x21\x3d"
# The example of RFC 6455, section 1.3.
REQUEST = (
    b"GET / HTTP/1.1\r\n"
    b"Host: bridge\r\n"
    b"Upgrade: websocket\r\n"
    b"Connection: Upgrade\r\n"
    b"Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n"
    b"Sec-WebSocket-Version: 13\r\n"
    b"\r\n"
)


def packet(payload=b"", opcode=BINARY, *, final=True):
    """Return a WebSocket frame. It is called a packet, because a frame is what the strip shows."""
    if len(payload) < 126:
        length = bytes([0x80 | len(payload)])
    elif len(payload) < 65536:
        length = struct.pack(">BH", 0xFE, len(payload))
    else:
        length = struct.pack(">BQ", 0xFF, len(payload))
    masked = bytes(byte ^ MASK[i % 4] for i, byte in enumerate(payload))
    return bytes([final << 7 | opcode]) + length + MASK + masked


def login(hello, *, key=KEY, role=OWNER, version=1):
    start = bytes([2, version, role])
    return start + hmac.digest(key.encode(), hello + start, "sha256")


def frame(data, sequence=1, *, hz=4_000_000, gap_us=0):
    return struct.pack(">BHII", 4, sequence, hz, gap_us) + data


def pulses(values, sequence=1, *, patterns=("1000", "1110"), lead=2, tail=3, hz=4_000_000):
    zero, one = (int(pattern, 2) for pattern in patterns)
    drawing = struct.pack(">BBBHH", len(patterns[0]), zero, one, lead, tail)
    return struct.pack(">BHII", 6, sequence, hz, 0) + drawing + values


def acknowledgement(sequence=1, status=SENT, hz=4_000_000):
    return struct.pack(">BHBI", 5, sequence, status, hz if status == SENT else 0)


class Peer:
    def __init__(self, bridge, source=None):
        self.socket = socket.create_connection(
            (bridge.host, bridge.port), TIMEOUT, source and (source, 0)
        )
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.reader = self.socket.makefile("rb")
        self.write = self.socket.sendall
        self.hello = b""

    def close(self):
        self.reader.close()
        self.socket.close()

    def response(self):
        """Read an HTTP response: its status, and its headers by lower-case name."""
        status = int(self.reader.readline().split()[1])
        lines = (line.decode().partition(":") for line in iter(self.reader.readline, b"\r\n"))
        return status, {name.lower(): value.strip() for name, _, value in lines}

    def upgrade(self):
        self.write(REQUEST)
        assert self.response()[0] == 101
        self.hello = self.receive()
        return self

    def log_in(self, **options):
        self.send(login(self.hello, **options))
        return self.receive()

    def become_owner(self, version=1):
        assert self.upgrade().log_in(version=version) == ACCEPTED
        return self

    def send(self, *messages):
        self.write(b"".join(map(packet, messages)))

    def receive(self, opcode=BINARY):
        flags, length = self.reader.read(2)
        assert length < 126, "the bridge sends only short, unmasked packets"
        payload = self.reader.read(length)
        assert flags == 0x80 | opcode, payload
        return payload

    def close_code(self):
        return int.from_bytes(self.receive(CLOSE))

    def is_hung_up(self):
        return self.reader.read(1) == b""

    def can_show(self, data):
        self.send(frame(data, 999))
        return self.receive() == acknowledgement(999)


class DatagramPeer:
    """The datagrams of a peer's session."""

    FIRST, LAST, PING = 1, 2, 4

    def __init__(self, peer, key=KEY):
        self.key = hmac.digest(key.encode(), peer.hello + b"datagrams", "sha256")
        self.socket = socket.socket(peer.socket.family, socket.SOCK_DGRAM)
        self.socket.settimeout(TIMEOUT)
        self.socket.connect(peer.socket.getpeername())
        self.count = 0

    def close(self):
        self.socket.close()

    def seal(self, payload, flags=FIRST | LAST, kind=7):
        self.count += 1
        body = struct.pack(">BBQ", kind, flags, self.count) + payload
        return body + hmac.digest(self.key, body, "sha256")[:16]

    def pieces(self, message, size=1400):
        starts = range(0, len(message), size)
        return [
            self.seal(
                message[at : at + size], self.FIRST * (at == 0) | self.LAST * (at == starts[-1])
            )
            for at in starts
        ]

    def send(self, *datagrams):
        for datagram in datagrams:
            self.socket.send(datagram)

    def receive(self):
        reply = self.socket.recv(100)
        assert (reply[:2], reply[-16:]) == (
            b"\x08\x03",
            hmac.digest(self.key, reply[:-16], "sha256")[:16],
        )
        return reply[10:-16]

    def has_been_heard(self):
        """Send a ping, and return whether its answer is the bridge's next datagram."""
        self.send(self.seal(bytes(1400), self.PING))
        return self.receive() == b""
