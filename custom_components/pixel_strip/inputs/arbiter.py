"""Picks the one sender that a universe follows, as two would flicker. DDP has one universe."""

from dataclasses import dataclass
from typing import NamedTuple

from .packet import Ignored, Packet

# From E1.31: how far a sequence number may lie behind for its packet to count as late.
_LATE_WINDOW = 20
_MAX_SENDERS = 8


class SenderId(NamedTuple):
    """What tells senders apart. An id is not enough: all installations of xLights share one."""

    address: str
    program: bytes | int
    """An E1.31 source id or a DDP source port. It is empty if the program is not known."""


@dataclass(slots=True)
class _Sender:
    packet: Packet
    heard_at: float


class Arbiter:
    """Follows the sender with the highest priority and, of equals, the one that came first."""

    def __init__(self, loss_seconds: float) -> None:
        """Take the silence after which a sender is lost."""
        self.leader: SenderId | None = None
        self._loss_seconds = loss_seconds
        self._senders: dict[SenderId, _Sender] = {}
        """The senders that are not lost, the oldest first."""

    def offer(self, sender_id: SenderId, packet: Packet, now: float) -> Ignored | None:
        """Take a packet, and return why it is not to be shown, if it is not."""
        self._drop_lost(now)
        known = self._senders.get(sender_id)
        if known and _is_late(packet, known.packet):
            return Ignored.OUT_OF_ORDER
        self._senders[sender_id] = _Sender(packet, now)
        if len(self._senders) > _MAX_SENDERS:
            del self._senders[min(reversed(self._senders), key=self._priority)]
        self.leader = max(self._senders, key=self._priority)
        return None if self.leader == sender_id else Ignored.OTHER_STREAM_FIRST

    def terminate(self, sender_id: SenderId, now: float) -> Packet | None:
        """Drop a sender that has ended its stream. Return its successor's last packet, if any."""
        self._senders.pop(sender_id, None)
        self._drop_lost(now)
        before, self.leader = self.leader, max(self._senders, key=self._priority, default=None)
        return self._senders[self.leader].packet if self.leader and self.leader != before else None

    def identify(self, unknown: SenderId, known: SenderId) -> None:
        """Let a sender keep its place once its program is known."""
        if known not in self._senders:
            self._senders = {known if k == unknown else k: x for k, x in self._senders.items()}

    def knows(self, sender_id: SenderId) -> bool:
        """Return whether a sender has been heard, and has not been dropped."""
        return sender_id in self._senders

    def is_active(self, now: float) -> bool:
        """Return whether any sender is left."""
        self._drop_lost(now)
        return bool(self._senders)

    def _priority(self, sender_id: SenderId) -> int:
        return self._senders[sender_id].packet.priority

    def _drop_lost(self, now: float) -> None:
        for key in [k for k, x in self._senders.items() if now >= x.heard_at + self._loss_seconds]:
            del self._senders[key]


def _is_late(packet: Packet, last: Packet) -> bool:
    if packet.sequence is None or last.sequence is None:
        return False
    # An equal number passes: a duplicate does no harm, and some senders never count.
    return 0 < (last.sequence - packet.sequence) % 256 < _LATE_WINDOW
