"""Receives one input's stream: picks the sender to follow, and notices when it stops."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

from .assembler import FrameAssembler
from .packet import Ignored, Packet
from .packet_statistics import PacketStatistics
from .subscription import Subscription

# From E1.31: the silence after which a source is lost, and how far a sequence number may lie behind
# for its packet to count as late.
SOURCE_LOSS_SECONDS = 2.5
_LATE_WINDOW = 20
# How long a stream lasts after its sender ends it, so that the sender's other universes or another
# sender can carry on without a gap.
TERMINATION_GRACE_SECONDS = 0.2


@dataclass
class _Source:
    identity: tuple[str, bytes]
    """The sender's address and id. The id is not enough: all installations of xLights share one."""
    assembler: FrameAssembler
    priority: int = 0
    last_packet_at: float = 0
    has_terminated: bool = False
    sequences: dict[int, int] = field(default_factory=dict)

    def has_precedence_over(self, packet: Packet, now: float) -> bool:
        is_active = not self.has_terminated and now < self.last_packet_at + SOURCE_LOSS_SECONDS
        return is_active and packet.priority <= self.priority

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
    """Turns an input's packets into frames.

    It follows one source at a time, as two would flicker. A source of higher priority takes over.
    """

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
        self._newest_frame = b""
        self._delivery: asyncio.Handle | None = None
        self._stop_timer: asyncio.TimerHandle | None = None

    def take(self, packet: Packet | Ignored, address: str, now: float) -> None:
        """Process a packet, or count the reason why it is ignored."""
        if reason := packet if isinstance(packet, Ignored) else self._process(packet, address, now):
            self.statistics.ignored[reason] += 1

    def close(self) -> None:
        """Forget the stream, without calling `on_stop`."""
        for handle in (self._delivery, self._stop_timer):
            if handle:
                handle.cancel()
        if self._source:
            self._source.assembler.drop()
        self._source = self._delivery = self._stop_timer = None

    def _process(self, packet: Packet, address: str, now: float) -> Ignored | None:
        if packet.data:
            self.statistics.note_packet(now, packet)
        if reason := self.subscription.reason_to_ignore(address):
            return reason
        identity, source = (address, packet.source), self._source
        if packet.is_last or not packet.data:
            if source and source.identity == identity:
                self._handle_end_marker(packet, source)
            return None
        start, data = self.subscription.part_of(packet)
        if not data:
            return Ignored.OTHER_CHANNELS
        if not source or source.identity != identity or source.has_terminated:
            if source and source.has_precedence_over(packet, now):
                return Ignored.OTHER_STREAM_FIRST
            source = self._switch_source(identity, now)
        if source.is_late(packet):
            return Ignored.OUT_OF_ORDER
        source.priority, source.last_packet_at = packet.priority, now
        source.assembler.add(start, data)
        return None

    def _handle_end_marker(self, packet: Packet, source: _Source) -> None:
        if not packet.is_last:
            source.assembler.finish()
        elif packet.universe in self._universes and self._stop_timer and not source.has_terminated:
            source.has_terminated = True
            self._stop_timer.cancel()
            self._stop_timer = self._loop.call_later(TERMINATION_GRACE_SECONDS, self._stop)

    def _switch_source(self, identity: tuple[str, bytes], now: float) -> _Source:
        self.close()
        self._source = _Source(
            identity, FrameAssembler(self._loop, self.subscription.size, self._schedule_delivery)
        )
        self._source.last_packet_at = now
        self._check_timeout()
        return self._source

    def _schedule_delivery(self, frame: bytes) -> None:
        """Deliver a frame soon. Of several frames read at one wake-up, only the newest is used."""
        self.statistics.note_frame(self._loop.time())
        self._newest_frame = frame
        self._delivery = self._delivery or self._loop.call_soon(self._deliver)

    def _deliver(self) -> None:
        self._delivery = None
        self._on_frame(self._newest_frame)

    def _check_timeout(self) -> None:
        assert self._source
        expires_at = self._source.last_packet_at + (
            self.subscription.timeout or SOURCE_LOSS_SECONDS
        )
        if self._loop.time() < expires_at:
            self._stop_timer = self._loop.call_at(expires_at, self._check_timeout)
        else:
            self._stop()

    def _stop(self) -> None:
        self.close()
        self._on_stop()
