"""A UDP socket for frames. It is no asyncio transport, which would queue what cannot go out."""

from contextlib import suppress
import socket
from typing import Any

# Linux can cut one write into datagrams of equal size, at about the cost of sending one.
_UDP_SEGMENT = 103
_MOST_SEGMENTS = 32


class FrameSocket:
    """Sends to one peer, and drops what the network does not take."""

    def __init__(self, family: int, address: Any, datagram_bytes: int) -> None:
        """Take the size of all of a frame's datagrams but the last. Raise `OSError`."""
        self.socket = socket.socket(family, socket.SOCK_DGRAM)
        try:
            self.socket.setblocking(False)
            self.socket.connect(address)
        except OSError:
            self.socket.close()
            raise
        self._cuts = False
        with suppress(OSError):
            self.socket.setsockopt(socket.IPPROTO_UDP, _UDP_SEGMENT, datagram_bytes)
            self._cuts = True

    def send(self, datagrams: list[bytes]) -> None:
        """Send one frame's datagrams."""
        if self._cuts and len(datagrams) <= _MOST_SEGMENTS:
            try:
                self.socket.send(b"".join(datagrams))
            except BlockingIOError, ConnectionRefusedError:
                return
            except OSError:  # not every network adapter or route allows it
                self._cuts = False
                self.socket.setsockopt(socket.IPPROTO_UDP, _UDP_SEGMENT, 0)
            else:
                return
        for datagram in datagrams:
            with suppress(OSError):
                self.socket.send(datagram)
