"""Receives one input's stream: turns its packets into frames, and notices when it stops."""

import asyncio
from collections.abc import Callable

from .arbiter import Arbiter, SenderId
from .assembler import FrameAssembler
from .packet import Ignored, Packet
from .packet_statistics import PacketStatistics
from .source_ports import SourcePorts
from .subscription import Subscription

# From E1.31: the silence after which a source is lost.
SOURCE_LOSS_SECONDS = 2.5
# How long a stream lasts after its last sender ends it, so that another can carry on without a gap.
TERMINATION_GRACE_SECONDS = 0.2


class Receiver:
    """Turns an input's packets into frames. Each universe follows one sender at a time."""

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
        self._timeout = subscription.timeout or SOURCE_LOSS_SECONDS
        self._arbiters: dict[int, Arbiter] = {}
        self._source_ports = SourcePorts()
        self._assembler = FrameAssembler(loop, subscription.size, self._schedule_delivery)
        self._newest_frame = b""
        self._delivery: asyncio.Handle | None = None
        self._stops_at = 0.0
        self._stop_timer: asyncio.TimerHandle | None = None

    def take(self, packet: Packet | Ignored, origin: tuple[str, int], now: float) -> None:
        """Process a packet from an address and port, or count the reason why it is ignored."""
        if reason := packet if isinstance(packet, Ignored) else self._process(packet, origin, now):
            self.statistics.ignored[reason] += 1

    def close(self) -> None:
        """Forget the stream, without calling `on_stop`."""
        for handle in (self._delivery, self._stop_timer):
            if handle:
                handle.cancel()
        self._delivery = self._stop_timer = None
        self._arbiters, self._source_ports = {}, SourcePorts()
        # Without a timeout the picture goes on showing, so the next packet only updates it.
        self._assembler.reset(keep_values=not self.subscription.timeout)

    def _process(self, packet: Packet, origin: tuple[str, int], now: float) -> Ignored | None:
        if packet.data:
            self.statistics.note_packet(now, packet)
        if reason := self.subscription.reason_to_ignore(origin[0]):
            return reason
        sender = SenderId(origin[0], packet.source)
        if packet.is_last or not packet.data:
            self._handle_end_marker(packet, sender, now)
            return None
        start, data = self.subscription.part_of(packet)
        if not data:
            return Ignored.OTHER_CHANNELS
        if not (arbiter := self._arbiters.get(packet.universe)):
            arbiter = Arbiter(min(self._timeout, SOURCE_LOSS_SECONDS))
            self._arbiters[packet.universe] = arbiter
        if not packet.source and self._source_ports.has_repeated(origin, packet.offset):
            unknown, sender = sender, SenderId(*origin)
            # Its first frame came from an unknown program, unless that is another which goes on.
            if self._source_ports.is_alone(origin):
                arbiter.identify(unknown, sender)
        # A sender that waits its turn keeps the stream going too, so its takeover leaves no gap.
        self._stops_at = now + self._timeout
        if not self._stop_timer:
            self._start_timer()
        if not (reason := arbiter.offer(sender, packet, now)):
            self._assembler.add(start, data)
        return reason

    def _handle_end_marker(self, packet: Packet, sender: SenderId, now: float) -> None:
        arbiter = self._arbiters.get(packet.universe)
        if not (arbiter and arbiter.leader and self._stop_timer):
            return
        if not packet.is_last:
            # xLights ends its frames from a second port, so only the address counts.
            if arbiter.leader.address == sender.address:
                self._assembler.finish()
        elif arbiter.knows(sender):
            if successor := arbiter.terminate(sender, now):
                self._assembler.add(*self.subscription.part_of(successor))
            if not any(x.is_active(now) for x in self._arbiters.values()):
                self._stops_at = now + TERMINATION_GRACE_SECONDS
                self._stop_timer.cancel()
                self._start_timer()

    def _schedule_delivery(self, frame: bytes) -> None:
        """Deliver a frame soon. Of several frames read at one wake-up, only the newest is used."""
        self.statistics.note_frame(self._loop.time())
        self._newest_frame = frame
        self._delivery = self._delivery or self._loop.call_soon(self._deliver)

    def _deliver(self) -> None:
        self._delivery = None
        self._on_frame(self._newest_frame)

    def _start_timer(self) -> None:
        self._stop_timer = self._loop.call_at(self._stops_at, self._on_timer, self._stops_at)

    def _on_timer(self, due_at: float) -> None:
        # Moving the timer for each packet would cost more than looking again when it fires.
        if self._stops_at > due_at:
            self._start_timer()
        else:
            self.close()
            self._on_stop()
