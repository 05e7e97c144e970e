"""Which packets an input wants."""

from dataclasses import dataclass
from functools import lru_cache
from ipaddress import ip_address
from math import ceil

from .packet import Ignored, Packet, Protocol


@dataclass(frozen=True)
class Subscription:
    """A run of channels from a sender."""

    protocol: Protocol
    port: int
    size: int
    """The number of channels."""
    sender: str
    """Empty for any address that is not a public one."""
    skipped: int
    """How many channels come before the first."""
    universe: int
    channels_per_universe: int
    timeout: float
    """0 is never."""

    @property
    def universes(self) -> range:
        """Return those that hold the channels, or none for a protocol without any."""
        count = ceil((self.skipped + self.size) / self.channels_per_universe)
        return range(self.universe, self.universe + count if self.protocol.group_of else 0)

    def reason_to_ignore(self, address: str) -> Ignored | None:
        """Return why a sender is not heard, if it is not."""
        if self.sender:
            return None if address == self.sender else Ignored.OTHER_SENDER
        return Ignored.PUBLIC_SENDER if _is_public(address) else None

    def part_of(self, packet: Packet) -> tuple[int, bytes]:
        """Return where a packet's values lie in the run, and those of them that do."""
        start, data = packet.offset - self.skipped, packet.data
        if packet.universe:
            # Never by the packet's length: senders pad 510 channels to 512.
            start += (packet.universe - self.universe) * self.channels_per_universe
            data = data[: self.channels_per_universe]
        return max(start, 0), data[max(-start, 0) : max(self.size - start, 0)]


@lru_cache(maxsize=256)
def _is_public(address: str) -> bool:
    return ip_address(address).is_global
