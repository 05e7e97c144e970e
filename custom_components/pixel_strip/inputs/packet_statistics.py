"""What an input has heard, for whoever asks why nothing happens."""

from collections import Counter, deque
from typing import Any

from .packet import Ignored, Packet

_PACKETS_KEPT = 300
_FRAMES_KEPT = 60


class PacketStatistics:
    """Keeps a fixed number of the newest packets' facts, whether they were shown or not."""

    def __init__(self) -> None:
        self.ignored = Counter[Ignored]()
        self.frames = 0
        self._packets = deque[tuple[float, int, int, int]](maxlen=_PACKETS_KEPT)
        self._frame_times = deque[float](maxlen=_FRAMES_KEPT)

    def note_packet(self, now: float, packet: Packet) -> None:
        """Note one that has values."""
        self._packets.append((now, packet.universe, packet.offset, len(packet.data)))

    def note_frame(self, now: float) -> None:
        """Note a whole frame."""
        self.frames += 1
        self._frame_times.append(now)

    def report(self, now: float) -> dict[str, Any]:
        """Return it all. Channels count from 1."""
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
