"""Signed UDP datagrams to a bridge. Unlike on TCP, a lost frame does not delay later ones."""

from contextlib import suppress
import hmac
from math import inf
from struct import Struct
from typing import Any

from .bridge_protocol import Kind
from .udp import FrameSocket

PIECE_BYTES = 1400
# Messages are kept short: losing any piece loses the frame, and all pieces must fit the bridge's
# receive queue.
MAX_MESSAGE_BYTES = 12 * PIECE_BYTES
PING_SECONDS = 1
# A stall of the radio also silences the channel, so a failed channel is pinged again at once. If it
# fails soon after a ping, the next ping waits ever longer, because constant retries would make the
# strip stutter.
EARLY_FAILURE_SECONDS = 5
MAX_BACKOFF_SECONDS = 30

_HEADER = Struct(">BBQ")
_TAG_BYTES = 16
_FIRST, _LAST, _PING = 1, 2, 4
_MAX_REPLIES = 64


class DatagramChannel:
    """The UDP channel to a bridge. Replies are read on demand, so they need not wake the loop."""

    def __init__(self, family: int, address: Any, key: bytes) -> None:
        """Open a socket to the bridge's address. `key` is the session's signing key."""
        self.works = False
        """Whether the bridge has answered. A firewall may let only TCP through."""
        sender = FrameSocket(family, address, _HEADER.size + PIECE_BYTES + _TAG_BYTES)
        self.socket, self.send = sender.socket, sender.send
        self._key = key
        self._sent = self._received = 0
        self._next_ping_at = self._last_ping_at = -inf
        self._backoff_seconds = 0
        self._is_pinged = False

    def seal(self, message: bytes) -> list[bytes]:
        """Split a message into signed datagrams. The bridge ignores them after any later ones."""
        pieces = []
        for start in range(0, len(message), PIECE_BYTES):
            end = start + PIECE_BYTES
            flags = _FIRST * (start == 0) | _LAST * (end >= len(message))
            pieces.append(self._datagram(flags, message[start:end]))
        return pieces

    def send_ping_if_due(self, now: float) -> None:
        """Send a ping of the largest datagram size, if one is due."""
        if now >= self._next_ping_at:
            self._next_ping_at, self._last_ping_at, self._is_pinged = now + PING_SECONDS, now, True
            self.send([self._datagram(_PING, bytes(PIECE_BYTES))])

    def suspend(self, now: float) -> None:
        """Mark the channel as failed, so that frames go by TCP until a ping is answered."""
        self.works = self._is_pinged = False
        failed_early = now - self._last_ping_at < EARLY_FAILURE_SECONDS
        self._backoff_seconds = (
            min(2 * self._backoff_seconds + 1, MAX_BACKOFF_SECONDS) if failed_early else 0
        )
        self._next_ping_at = now + self._backoff_seconds

    def newest_reply(self) -> bytes | None:
        """Return the newest acknowledgement since the last call. It covers all earlier ones."""
        arrived: list[bytes] = []
        with suppress(OSError):
            while len(arrived) < _MAX_REPLIES:
                arrived.append(self.socket.recv(PIECE_BYTES))
        known = self._received
        for datagram in reversed(arrived):
            body, tag = datagram[:-_TAG_BYTES], datagram[-_TAG_BYTES:]
            if len(body) >= _HEADER.size and hmac.compare_digest(tag, self._tag(body)):
                kind, _, count = _HEADER.unpack_from(body)
                if kind == Kind.DATAGRAM_REPLY and count > known:
                    self._received, self.works = max(count, self._received), self._is_pinged
                    if message := body[_HEADER.size :]:  # the reply to a ping is empty
                        return message
        return None

    def _datagram(self, flags: int, payload: bytes) -> bytes:
        self._sent += 1
        body = _HEADER.pack(Kind.DATAGRAM, flags, self._sent) + payload
        return body + self._tag(body)

    def _tag(self, body: bytes) -> bytes:
        return hmac.digest(self._key, body, "sha256")[:_TAG_BYTES]
