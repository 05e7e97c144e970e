"""The bridge's second lane: signed datagrams, on which a lost frame holds no other up."""

from contextlib import suppress
import hmac
from math import inf
from struct import Struct
from typing import Any

from .bridge_protocol import Kind
from .udp import FrameSocket

PIECE_BYTES = 1400
# The loss of any piece loses the frame, and a whole one must fit the bridge's mailbox.
MOST_BYTES = 12 * PIECE_BYTES
PING_SECONDS = 1
# A stall of the radio silences the lane too, so it is asked again at once. One that fails soon
# after it has answered rests, for ever longer, or trying it would be a steady stutter.
SOON_SECONDS = 5
LONGEST_REST_SECONDS = 30

_HEADER = Struct(">BBQ")
_TAG_BYTES = 16
_FIRST, _LAST, _PING = 1, 2, 4
_MOST_REPLIES = 64


class DatagramChannel:
    """Replies are read when someone asks, so that they wake nobody."""

    def __init__(self, family: int, address: Any, key: bytes) -> None:
        """Take the bridge's socket address, and the session's key."""
        self.works = False
        """Whether the bridge has answered. A firewall may let only TCP through."""
        sender = FrameSocket(family, address, _HEADER.size + PIECE_BYTES + _TAG_BYTES)
        self.socket, self.send = sender.socket, sender.send
        self._key = key
        self._sent = self._received = 0
        self._ping_at = self._pinged_at = -inf
        self._rest = 0
        self._is_pinged = False

    def seal(self, message: bytes) -> list[bytes]:
        """Return a message's datagrams. The bridge ignores them once it has had later ones."""
        pieces = []
        for start in range(0, len(message), PIECE_BYTES):
            end = start + PIECE_BYTES
            flags = _FIRST * (start == 0) | _LAST * (end >= len(message))
            pieces.append(self._datagram(flags, message[start:end]))
        return pieces

    def send_ping_if_due(self, now: float) -> None:
        """Ask now and then for an answer, in a datagram of the largest size."""
        if now >= self._ping_at:
            self._ping_at, self._pinged_at, self._is_pinged = now + PING_SECONDS, now, True
            self.send([self._datagram(_PING, bytes(PIECE_BYTES))])

    def give_up(self, now: float) -> None:
        """Leave all frames to TCP until the bridge answers here again."""
        self.works = self._is_pinged = False
        is_soon = now - self._pinged_at < SOON_SECONDS
        self._rest = min(2 * self._rest + 1, LONGEST_REST_SECONDS) if is_soon else 0
        self._ping_at = now + self._rest

    def newest_reply(self) -> bytes | None:
        """Return the bridge's last acknowledgement since this was last asked. It stands for all."""
        arrived: list[bytes] = []
        with suppress(OSError):
            while len(arrived) < _MOST_REPLIES:
                arrived.append(self.socket.recv(PIECE_BYTES))
        known = self._received
        for datagram in reversed(arrived):
            body, tag = datagram[:-_TAG_BYTES], datagram[-_TAG_BYTES:]
            if len(body) >= _HEADER.size and hmac.compare_digest(tag, self._tag(body)):
                kind, _, count = _HEADER.unpack_from(body)
                if kind == Kind.DATAGRAM_REPLY and count > known:
                    self._received, self.works = max(count, self._received), self._is_pinged
                    if message := body[_HEADER.size :]:  # that for a ping is empty
                        return message
        return None

    def _datagram(self, flags: int, payload: bytes) -> bytes:
        self._sent += 1
        body = _HEADER.pack(Kind.DATAGRAM, flags, self._sent) + payload
        return body + self._tag(body)

    def _tag(self, body: bytes) -> bytes:
        return hmac.digest(self._key, body, "sha256")[:_TAG_BYTES]
