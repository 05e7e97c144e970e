"""The types that all protocols share: a parsed packet, and the reasons to ignore one."""

from collections.abc import Callable
from enum import StrEnum, auto
from typing import NamedTuple

DEFAULT_PRIORITY = 100


class Ignored(StrEnum):
    """Why a packet was not shown. The diagnostics count each."""

    MALFORMED = auto()
    NO_PIXELS = auto()
    PREVIEW = auto()
    PUBLIC_SENDER = auto()
    OTHER_SENDER = auto()
    OTHER_CHANNELS = auto()
    OTHER_STREAM_FIRST = auto()
    OUT_OF_ORDER = auto()


class Packet(NamedTuple):
    """The values of some channels. A packet without data marks the end of a frame."""

    data: bytes
    offset: int = 0
    universe: int = 0
    source: bytes = b""
    """The sending program's id, which tells two programs on one machine apart."""
    priority: int = DEFAULT_PRIORITY
    sequence: int | None = None
    is_last: bool = False
    """Whether the sender has ended its stream with this packet."""


class Protocol(NamedTuple):
    """How to read a datagram, and where to listen for it."""

    parse: Callable[[bytes], Packet | Ignored]
    port: int
    group_of: Callable[[int], str] | None = None
    """Returns a universe's multicast address. It is `None` for a protocol without universes."""
