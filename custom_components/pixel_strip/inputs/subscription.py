"""Which packets an input wants."""

from dataclasses import dataclass
from functools import lru_cache
from ipaddress import ip_address
from math import ceil

from .packet import Ignored, Packet, Protocol


@dataclass(frozen=True)
class Subscription:
    """The run of channels that an input wants, and the protocol, port and sender it comes from."""

    protocol: Protocol
    port: int
    size: int
    """The number of channels."""
    sender: str
    """The sender's IP address. If it is empty, any address that is not public is accepted."""
    skipped: int
    """How many channels come before the first."""
    universe: int
    channels_per_universe: int
    timeout: float
    """The seconds of silence after which the input's picture ends. 0 means never."""

    @property
    def universes(self) -> range:
        """Return the universes that hold the channels. Some protocols have none."""
        count = ceil((self.skipped + self.size) / self.channels_per_universe)
        return range(self.universe, self.universe + count if self.protocol.group_of else 0)

    def reason_to_ignore(self, address: str) -> Ignored | None:
        """Return why packets from an address are ignored, or `None` if they are accepted."""
        if self.sender:
            return None if address == self.sender else Ignored.OTHER_SENDER
        return Ignored.PUBLIC_SENDER if _is_public(address) else None

    def part_of(self, packet: Packet) -> tuple[int, bytes]:
        """Return the position in the run and the values of the part of a packet that is wanted."""
        start, data = packet.offset - self.skipped, packet.data
        if packet.universe:
            # Use the configured size and not the packet's length: senders pad 510 channels to 512.
            start += (packet.universe - self.universe) * self.channels_per_universe
            data = data[: self.channels_per_universe]
        return max(start, 0), data[max(-start, 0) : max(self.size - start, 0)]


@lru_cache(maxsize=256)
def _is_public(address: str) -> bool:
    return ip_address(address).is_global
