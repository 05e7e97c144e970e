"""The bridge's messages, as docs/bridge-protocol.md lays them out."""

from dataclasses import dataclass
from enum import IntEnum
import hmac
from struct import Struct

from .base import OutputError

VERSION = 1
CLOSE_REPLACED = 4001

_HELLO_START = Struct(">5sBB")
_HELLO_REST = Struct(">6sII16s")
_FRAME = Struct(">BHII")
_ACKNOWLEDGEMENT = Struct(">BHBI")


class Kind(IntEnum):
    """A message's first byte."""

    HELLO = 1
    LOGIN = 2
    VERDICT = 3
    FRAME = 4
    ACKNOWLEDGEMENT = 5


class Role(IntEnum):
    """What a client logs in for."""

    OWNER = 0
    PROBE = 1


class Verdict(IntEnum):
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
    mac: str
    largest_frame: int
    source_clock_hz: int
    firmware: str

    @classmethod
    def parse(cls, message: bytes) -> Hello:
        """Read the versions first: the rest may differ in one that this client does not speak."""
        if len(message) < _HELLO_START.size:
            raise not_a_bridge()
        mark, newest, oldest = _HELLO_START.unpack_from(message)
        if mark != bytes([Kind.HELLO]) + b"SPIB":
            raise not_a_bridge()
        if oldest > VERSION:
            raise OutputError("protocol_too_new", f"the bridge needs protocol {oldest}")
        if newest < VERSION:
            raise OutputError("protocol_too_old", f"the bridge speaks only protocol {newest}")
        end = _HELLO_START.size + _HELLO_REST.size
        if len(message) < end:
            raise not_a_bridge()
        mac, largest_frame, clock, _nonce = _HELLO_REST.unpack_from(message, _HELLO_START.size)
        if not clock:
            raise not_a_bridge()
        return cls(
            message, mac.hex(":"), largest_frame, clock, message[end:].decode(errors="replace")
        )

    def login(self, key: str, role: Role) -> bytes:
        """Return the answer that proves the key without giving it away."""
        head = bytes((Kind.LOGIN, VERSION, role))
        return head + hmac.digest(key.encode(), self.message + head, "sha256")


def check_verdict(message: bytes) -> None:
    """Raise unless the login was accepted."""
    if message == bytes((Kind.VERDICT, Verdict.WRONG_KEY)):
        raise OutputError("wrong_key", "the bridge refused the key")
    if message != bytes((Kind.VERDICT, Verdict.ACCEPTED)):
        raise not_a_bridge()


def frame(sequence: int, clock_hz: int, gap_us: int, wire_bytes: bytes) -> bytes:
    """Return the message that carries a frame."""
    return _FRAME.pack(Kind.FRAME, sequence, clock_hz, gap_us) + wire_bytes


def check_acknowledgement(message: bytes, expected_sequence: int | None) -> int:
    """Raise unless the expected frame was sent to the strip. Return its real clock."""
    if len(message) != _ACKNOWLEDGEMENT.size:
        raise not_a_bridge()
    kind, sequence, status, clock_hz = _ACKNOWLEDGEMENT.unpack(message)
    if (kind, sequence) != (Kind.ACKNOWLEDGEMENT, expected_sequence):
        raise not_a_bridge()
    if status:
        raise OutputError("bridge_failed", f"the bridge refused a frame with status {status}")
    return int(clock_hz)
