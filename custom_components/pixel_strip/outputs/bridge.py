"""A strip on an ESP32 that runs the bridge firmware: an SPI port over a WebSocket."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from math import ceil
from typing import override

import aiohttp

from . import bridge_protocol as protocol
from .address import Address
from .base import Output, OutputError, Signal

DEFAULT_PORT = 6590
LOGIN_SECONDS = 4
# How much longer than its time on the wire a frame may go unacknowledged.
PATIENCE_SECONDS = 5
CLOSE_SECONDS = 0.5
MOST_IN_FLIGHT = 2
_LONGEST_MESSAGE = 1024


class BridgeOutput(Output):
    """Owns the bridge while it is open."""

    # The acknowledgement of a resend is also how a bridge that went silent is noticed.
    resend_seconds = 3

    def __init__(
        self,
        session: aiohttp.ClientSession,
        address: Address,
        key: str,
        signal: Signal,
        mac: str = "",
    ) -> None:
        """Given a MAC, refuse any other bridge that answers at the address."""
        super().__init__()
        self._session = session
        self._address = address
        self._key = key
        self._signal = signal
        self._mac = mac
        self._timeout = PATIENCE_SECONDS + MOST_IN_FLIGHT * signal.frame_seconds
        self._clock_hz = 0
        self._sequence = 0
        self._socket: aiohttp.ClientWebSocketResponse[bool] | None = None
        self._reader: asyncio.Task[None] | None = None
        self._in_flight: deque[int] = deque()
        self._news = asyncio.Event()
        self._failure: OutputError | None = None

    async def probe(self) -> protocol.Hello:
        """Check the bridge, the key and the strip's length, and leave its owner undisturbed."""
        try:
            return await self._log_in(protocol.Role.PROBE)
        finally:
            await self.close()

    @override
    async def open(self) -> None:
        await self._log_in(protocol.Role.OWNER)
        self._in_flight.clear()
        self._failure = None
        self._reader = asyncio.create_task(self._read(), name=f"pixel_strip {self._address}")

    @override
    async def send(self, frame: bytes) -> None:
        assert self._socket
        async with self._within(self._timeout):
            # There is room, unless the last call was cancelled while it waited.
            await self._until_in_flight(MOST_IN_FLIGHT - 1)
            self._sequence = (self._sequence + 1) & 0xFFFF
            self._in_flight.append(self._sequence)
            await self._socket.send_bytes(
                protocol.frame(self._sequence, self._clock_hz, self._signal.gap_us, frame)
            )
            await self._until_in_flight(MOST_IN_FLIGHT - 1)

    @override
    async def flush(self) -> None:
        async with self._within(self._timeout):
            await self._until_in_flight(0)

    @override
    async def close(self) -> None:
        if self._reader:
            self._reader.cancel()
            await asyncio.wait([self._reader])
            self._reader = None
        if self._socket:
            with suppress(OutputError):
                async with self._within(CLOSE_SECONDS):
                    await self._socket.close()
            self._socket = None

    async def _log_in(self, role: protocol.Role) -> protocol.Hello:
        async with self._within(LOGIN_SECONDS):
            self._socket = await self._session.ws_connect(
                self._address.url(), max_msg_size=_LONGEST_MESSAGE
            )
            hello = protocol.Hello.parse(await self._receive())
            if self._mac and self._mac != hello.mac:
                raise OutputError("other_device", f"another bridge answers at {self._address}")
            self._fit_to(hello)
            await self._socket.send_bytes(hello.login(self._key, role))
            protocol.check_verdict(await self._receive())
        return hello

    def _fit_to(self, hello: protocol.Hello) -> None:
        signal = self._signal
        if signal.frame_bytes > hello.largest_frame:
            fit = signal.leds_within(hello.largest_frame)
            raise OutputError("too_long_for_bridge", f"the bridge has room for {fit} LEDs", fit=fit)
        # The fastest whole division of the bridge's source that the chip allows.
        divider = ceil(hello.source_clock_hz / signal.clock_hz)
        self._clock_hz = ceil(hello.source_clock_hz / divider)

    async def _receive(self) -> bytes:
        assert self._socket
        message = await self._socket.receive()
        if message.type is aiohttp.WSMsgType.BINARY:
            return bytes(message.data)
        if message.type is aiohttp.WSMsgType.TEXT:
            raise protocol.not_a_bridge()
        if self._socket.close_code == protocol.CLOSE_REPLACED:
            raise OutputError("bridge_failed", "another client took over the bridge")
        raise OutputError("cannot_connect", f"{self._address} closed the connection")

    async def _read(self) -> None:
        try:
            async with self._within(None):
                while True:
                    self._acknowledged(await self._receive())
        except OutputError as error:
            self._failure = error
            self._news.set()
            self.on_lost(error)

    def _acknowledged(self, message: bytes) -> None:
        oldest = self._in_flight.popleft() if self._in_flight else None
        clock_hz = protocol.check_acknowledgement(message, oldest)
        if clock_hz < self._signal.least_clock_hz:
            raise OutputError(
                "bridge_failed", f"the bridge's {clock_hz} Hz is too slow for the chip"
            )
        self._news.set()

    async def _until_in_flight(self, most: int) -> None:
        while not self._failure and len(self._in_flight) > most:
            self._news.clear()
            await self._news.wait()
        if self._failure:
            raise self._failure

    @asynccontextmanager
    async def _within(self, seconds: float | None) -> AsyncIterator[None]:
        """Bound a wait, and turn whatever the network does into an `OutputError`."""
        try:
            async with asyncio.timeout(seconds):
                yield
        except TimeoutError as error:
            raise OutputError("cannot_connect", f"{self._address} does not answer") from error
        except aiohttp.ClientResponseError as error:
            raise protocol.not_a_bridge() from error
        except (aiohttp.ClientError, OSError) as error:
            raise OutputError("cannot_connect", f"cannot reach {self._address}: {error}") from error
