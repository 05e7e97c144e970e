"""The bridge's messages, as docs/bridge-protocol.md lays them out."""

from dataclasses import dataclass
from enum import IntEnum
import hmac
from struct import Struct

from .base import OutputError, Pulses

OLDEST_VERSION = 1
NEWEST_VERSION = 2
CLOSE_REPLACED = 4001

_HELLO_START = Struct(">5sBB")
_HELLO_REST = Struct(">6sII16s")
_FRAME = Struct(">BHII")
_PULSES = Struct(">BHIIBBBHH")
_ACKNOWLEDGEMENT = Struct(">BHBI")
LONGEST_HEADER = _PULSES.size


class Kind(IntEnum):
    """A message's first byte."""

    HELLO = 1
    LOGIN = 2
    VERDICT = 3
    FRAME = 4
    ACKNOWLEDGEMENT = 5
    PULSES = 6
    DATAGRAM = 7
    DATAGRAM_REPLY = 8


class Role(IntEnum):
    """What a client logs in for."""

    OWNER = 0
    PROBE = 1


class LoginResult(IntEnum):
    """The answer to a login."""

    ACCEPTED = 0
    WRONG_KEY = 1


def not_a_bridge() -> OutputError:
    """Return the error for a peer that does not keep to the protocol."""
    return OutputError("not_a_bridge", "the device does not answer like a bridge")


@dataclass(frozen=True)
class Hello:
    """The bridge's first message."""

    message: bytes
    version: int
    """The newest protocol version that both sides speak."""
    mac: str
    largest_frame: int
    source_clock_hz: int
    firmware: str

    @classmethod
    def parse(cls, message: bytes) -> Hello:
        """Parse a Hello. The versions are checked first, as the rest may differ between them."""
        if len(message) < _HELLO_START.size:
            raise not_a_bridge()
        mark, newest, oldest = _HELLO_START.unpack_from(message)
        if mark != bytes([Kind.HELLO]) + b"SPIB":
            raise not_a_bridge()
        if oldest > NEWEST_VERSION:
            raise OutputError("protocol_too_new", f"the bridge needs protocol {oldest}")
        if newest < OLDEST_VERSION:
            raise OutputError("protocol_too_old", f"the bridge speaks only protocol {newest}")
        end = _HELLO_START.size + _HELLO_REST.size
        if len(message) < end:
            raise not_a_bridge()
        mac, largest_frame, clock, _nonce = _HELLO_REST.unpack_from(message, _HELLO_START.size)
        if not clock:
            raise not_a_bridge()
        firmware = message[end:].decode(errors="replace")
        version = min(newest, NEWEST_VERSION)
        return cls(message, version, mac.hex(":"), largest_frame, clock, firmware)

    def login(self, key: str, role: Role) -> bytes:
        """Return the Login message, which proves that we have the key without revealing it."""
        head = bytes((Kind.LOGIN, self.version, role))
        return head + hmac.digest(key.encode(), self.message + head, "sha256")

    def datagram_key(self, key: str) -> bytes:
        """Return the key that signs this session's datagrams."""
        return hmac.digest(key.encode(), self.message + b"datagrams", "sha256")


def check_login_result(message: bytes) -> None:
    """Raise unless the login was accepted."""
    if message == bytes((Kind.VERDICT, LoginResult.WRONG_KEY)):
        raise OutputError("wrong_key", "the bridge refused the key")
    if message != bytes((Kind.VERDICT, LoginResult.ACCEPTED)):
        raise not_a_bridge()


def frame(sequence: int, clock_hz: int, gap_us: int, wire_bytes: bytes) -> bytes:
    """Return the message that carries a frame."""
    return _FRAME.pack(Kind.FRAME, sequence, clock_hz, gap_us) + wire_bytes


def pulses(sequence: int, clock_hz: int, gap_us: int, pattern: Pulses, values: bytes) -> bytes:
    """Return the message that carries a one-wire frame as its plain values."""
    return _PULSES.pack(Kind.PULSES, sequence, clock_hz, gap_us, *pattern) + values


def read_acknowledgement(message: bytes) -> tuple[int, int, int]:
    """Return a frame's sequence, its status and its real clock."""
    if len(message) != _ACKNOWLEDGEMENT.size or message[0] != Kind.ACKNOWLEDGEMENT:
        raise not_a_bridge()
    return _ACKNOWLEDGEMENT.unpack(message)[1:]
