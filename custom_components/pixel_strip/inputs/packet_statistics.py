"""Statistics of what an input has received, to help find out why it shows nothing."""

from collections import Counter, deque
from typing import Any

from .packet import Ignored, Packet

_PACKETS_KEPT = 300
_FRAMES_KEPT = 60


class PacketStatistics:
    """Counts frames and ignored packets, and keeps details of the newest packets, shown or not."""

    def __init__(self) -> None:
        self.ignored = Counter[Ignored]()
        self.frames = 0
        self._packets = deque[tuple[float, int, int, int]](maxlen=_PACKETS_KEPT)
        self._frame_times = deque[float](maxlen=_FRAMES_KEPT)

    def note_packet(self, now: float, packet: Packet) -> None:
        """Record a packet that carries channel values."""
        self._packets.append((now, packet.universe, packet.offset, len(packet.data)))

    def note_frame(self, now: float) -> None:
        """Record a completed frame."""
        self.frames += 1
        self._frame_times.append(now)

    def report(self, now: float) -> dict[str, Any]:
        """Return the statistics for the diagnostics. Channels count from 1."""
        report: dict[str, Any] = {"frames": self.frames, "ignored_packets": dict(self.ignored)}
        if packets := self._packets:
            report |= {
                "seconds_since_last_packet": round(now - packets[-1][0], 1),
                "universes": sorted({universe for _, universe, *_ in packets if universe}),
                "first_channel": min(offset for *_, offset, _ in packets) + 1,
                "last_channel": max(offset + length for *_, offset, length in packets),
            }
        if (times := self._frame_times) and times[-1] > times[0]:
            report["frames_a_second"] = round((len(times) - 1) / (times[-1] - times[0]), 1)
        return report
