"""What every protocol's parser gives."""

from collections.abc import Callable
from enum import StrEnum, auto
from typing import NamedTuple

USUAL_PRIORITY = 100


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
    """Some channels' values. With none, it says that the frame is over."""

    data: bytes
    offset: int = 0
    universe: int = 0
    source: bytes = b""
    """Tells two programs on one machine apart."""
    priority: int = USUAL_PRIORITY
    sequence: int | None = None
    is_last: bool = False
    """The sender has stopped."""


class Protocol(NamedTuple):
    """How to read a datagram, and where to listen for it."""

    parse: Callable[[bytes], Packet | Ignored]
    port: int
    group_of: Callable[[int], str] | None = None
    """For a protocol with universes: the multicast address of each."""
