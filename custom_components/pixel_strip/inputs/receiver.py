"""One input's stream: whose packets count, and when it has stopped."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

from .assembler import FrameAssembler
from .packet import Ignored, Packet
from .packet_statistics import PacketStatistics
from .subscription import Subscription

# E1.31's own figures: when a source counts as lost, and how far back a late packet may lie.
LOST_SECONDS = 2.5
_LATE_WINDOW = 20
# After a sender's last packet, so that its other universes or another sender carry on unbroken.
TERMINATION_GRACE_SECONDS = 0.2


@dataclass
class _Source:
    identity: tuple[str, bytes]
    """With the address, as all installations of xLights have one id."""
    assembler: FrameAssembler
    priority: int = 0
    heard_at: float = 0
    has_left: bool = False
    sequences: dict[int, int] = field(default_factory=dict)

    def keeps_out(self, packet: Packet, now: float) -> bool:
        is_there = not self.has_left and now < self.heard_at + LOST_SECONDS
        return is_there and packet.priority <= self.priority

    def is_late(self, packet: Packet) -> bool:
        if packet.sequence is None:
            return False
        last = self.sequences.get(packet.universe, packet.sequence)
        # An equal number passes: a duplicate does no harm, and some senders never count.
        if 0 < (last - packet.sequence) % 256 < _LATE_WINDOW:
            return True
        self.sequences[packet.universe] = packet.sequence
        return False


class Receiver:
    """Follows one source at a time, as two would flicker. A higher priority takes over."""

    def __init__(
        self,
        loop: asyncio.AbstractEventLoop,
        subscription: Subscription,
        on_frame: Callable[[bytes], None],
        on_stop: Callable[[], None],
    ) -> None:
        self.subscription = subscription
        self.statistics = PacketStatistics()
        self._loop = loop
        self._on_frame = on_frame
        self._on_stop = on_stop
        self._universes = subscription.universes
        self._source: _Source | None = None
        self._newest = b""
        self._delivery: asyncio.Handle | None = None
        self._watch: asyncio.TimerHandle | None = None

    def take(self, packet: Packet | Ignored, address: str, now: float) -> None:
        """Use a packet, or count why not."""
        if reason := packet if isinstance(packet, Ignored) else self._use(packet, address, now):
            self.statistics.ignored[reason] += 1

    def close(self) -> None:
        """Forget the stream, and tell no one."""
        for handle in (self._delivery, self._watch):
            if handle:
                handle.cancel()
        if self._source:
            self._source.assembler.drop()
        self._source = self._delivery = self._watch = None

    def _use(self, packet: Packet, address: str, now: float) -> Ignored | None:
        if packet.data:
            self.statistics.note_packet(now, packet)
        if reason := self.subscription.reason_to_ignore(address):
            return reason
        identity, source = (address, packet.source), self._source
        if packet.is_last or not packet.data:
            if source and source.identity == identity:
                self._take_signal(packet, source)
            return None
        start, data = self.subscription.part_of(packet)
        if not data:
            return Ignored.OTHER_CHANNELS
        if not source or source.identity != identity or source.has_left:
            if source and source.keeps_out(packet, now):
                return Ignored.OTHER_STREAM_FIRST
            source = self._follow(identity, now)
        if source.is_late(packet):
            return Ignored.OUT_OF_ORDER
        source.priority, source.heard_at = packet.priority, now
        source.assembler.add(start, data)
        return None

    def _take_signal(self, packet: Packet, source: _Source) -> None:
        if not packet.is_last:
            source.assembler.finish()
        elif packet.universe in self._universes and self._watch and not source.has_left:
            source.has_left = True
            self._watch.cancel()
            self._watch = self._loop.call_later(TERMINATION_GRACE_SECONDS, self._stop)

    def _follow(self, identity: tuple[str, bytes], now: float) -> _Source:
        self.close()
        self._source = _Source(
            identity, FrameAssembler(self._loop, self.subscription.size, self._keep)
        )
        self._source.heard_at = now
        self._check_silence()
        return self._source

    def _keep(self, frame: bytes) -> None:
        """Of the frames that are read in one go, only the newest is worth any work."""
        self.statistics.note_frame(self._loop.time())
        self._newest = frame
        self._delivery = self._delivery or self._loop.call_soon(self._deliver)

    def _deliver(self) -> None:
        self._delivery = None
        self._on_frame(self._newest)

    def _check_silence(self) -> None:
        assert self._source
        over_at = self._source.heard_at + (self.subscription.timeout or LOST_SECONDS)
        if self._loop.time() < over_at:
            self._watch = self._loop.call_at(over_at, self._check_silence)
        else:
            self._stop()

    def _stop(self) -> None:
        self.close()
        self._on_stop()
