"""The WebSocket to a bridge."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import aiohttp

from . import bridge_protocol as protocol
from .address import Address
from .base import OutputError
from .bridge_datagrams import DatagramChannel

CLOSE_SECONDS = 0.5
_LONGEST_MESSAGE = 1024


class Connection:
    """A WebSocket connection to a bridge, which can be opened again after `close`.

    Open and use it inside `within`, which adds a time-out and translates network errors.
    """

    def __init__(self, session: aiohttp.ClientSession, address: Address) -> None:
        self.address = address
        self._session = session
        self._socket: aiohttp.ClientWebSocketResponse[bool] | None = None

    async def open(self) -> protocol.Hello:
        """Connect, and return the bridge's first message."""
        self._socket = await self._session.ws_connect(
            self.address.url(), max_msg_size=_LONGEST_MESSAGE
        )
        return protocol.Hello.parse(await self.receive())

    async def send(self, message: bytes) -> None:
        """Send a message."""
        assert self._socket
        await self._socket.send_bytes(message)

    async def receive(self) -> bytes:
        """Return the next message."""
        assert self._socket
        message = await self._socket.receive()
        if message.type is aiohttp.WSMsgType.BINARY:
            return bytes(message.data)
        if message.type is aiohttp.WSMsgType.TEXT:
            raise protocol.not_a_bridge()
        if self._socket.close_code == protocol.CLOSE_REPLACED:
            raise OutputError("bridge_failed", "another client took over the bridge")
        raise OutputError("cannot_connect", f"{self.address} closed the connection")

    def open_datagram_channel(self, key: bytes) -> DatagramChannel | None:
        """Return a datagram channel to the same bridge, or `None` if no socket can be opened."""
        assert self._socket
        with suppress(OSError):
            if tcp := self._socket.get_extra_info("socket"):
                return DatagramChannel(tcp.family, tcp.getpeername(), key)
        return None

    async def close(self) -> None:
        """Close the connection. This never raises."""
        if self._socket:
            with suppress(OutputError):
                async with self.within(CLOSE_SECONDS):
                    await self._socket.close()
            self._socket = None

    @asynccontextmanager
    async def within(self, seconds: float | None) -> AsyncIterator[None]:
        """Limit a block's time, and turn every network error in it into an `OutputError`."""
        try:
            async with asyncio.timeout(seconds):
                yield
        except TimeoutError as error:
            raise OutputError("cannot_connect", f"{self.address} does not answer") from error
        except aiohttp.ClientResponseError as error:
            raise protocol.not_a_bridge() from error
        except (aiohttp.ClientError, OSError) as error:
            raise OutputError("cannot_connect", f"cannot reach {self.address}: {error}") from error
