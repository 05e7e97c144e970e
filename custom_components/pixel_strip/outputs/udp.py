"""A plain UDP socket for frames. An asyncio transport would queue what cannot be sent at once."""

from contextlib import suppress
import socket
from typing import Any

# Linux can cut one write into datagrams of equal size, at about the cost of sending one.
_UDP_SEGMENT = 103
_MAX_SEGMENTS = 32


class FrameSocket:
    """Sends to one peer, and drops what the network does not take."""

    def __init__(self, family: int, address: Any, datagram_bytes: int) -> None:
        """Open the socket, or raise `OSError`.

        `datagram_bytes` is the size of each of a frame's datagrams but the last.
        """
        self.socket = socket.socket(family, socket.SOCK_DGRAM)
        try:
            self.socket.setblocking(False)
            self.socket.connect(address)
        except OSError:
            self.socket.close()
            raise
        self._uses_segmentation = False
        with suppress(OSError):
            self.socket.setsockopt(socket.IPPROTO_UDP, _UDP_SEGMENT, datagram_bytes)
            self._uses_segmentation = True

    def send(self, datagrams: list[bytes]) -> None:
        """Send one frame's datagrams."""
        if self._uses_segmentation and len(datagrams) <= _MAX_SEGMENTS:
            try:
                self.socket.send(b"".join(datagrams))
            except BlockingIOError, ConnectionRefusedError:
                return
            except OSError:  # not every network adapter or route allows it
                self._uses_segmentation = False
                self.socket.setsockopt(socket.IPPROTO_UDP, _UDP_SEGMENT, 0)
            else:
                return
        for datagram in datagrams:
            with suppress(OSError):
                self.socket.send(datagram)
