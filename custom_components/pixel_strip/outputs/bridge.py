"""A strip on an ESP32 that runs the bridge firmware: an SPI port over the network."""

import asyncio
from collections import deque
from collections.abc import Sequence
from math import ceil, inf
from typing import override

import aiohttp

from . import bridge_datagrams, bridge_protocol as protocol
from .address import Address
from .base import Output, OutputError, Sender, Signal
from .bridge_connection import Connection
from .bridge_datagrams import DatagramChannel

DEFAULT_PORT = 6590
LOGIN_SECONDS = 4
# How much longer than its time on the wire a frame may go unacknowledged.
TIMEOUT_SECONDS = 5
# The extra wait for an overdue acknowledgement, in case it was this process that stalled.
GRACE_SECONDS = 0.5
MIN_IN_FLIGHT = 2
# Datagrams need a larger window. This many in a row are seldom all lost.
MIN_IN_FLIGHT_BY_DATAGRAM = 6
# A window of unacknowledged frames keeps frames flowing while an acknowledgement is lost or late.
# It must be small, or on a slow link it would become a queue.
MAX_IN_FLIGHT = 32
MAX_BYTES_IN_FLIGHT = 49152
# How often a still picture is resent. A missing acknowledgement then reveals a silent bridge.
RESEND_SECONDS = 3
# A frame sent by datagram is repeated by TCP if no other follows within this time, so that the last
# picture always arrives.
REPEAT_SECONDS = 0.1
# The time that the bridge needs from the end of one transfer to the start of the next.
_TURNAROUND_SECONDS = 0.0003


class BridgeOutput(Output):
    """Sends frames to a bridge. While it is open, it is logged in as the bridge's owner."""

    # Acknowledgements are read only between batches of prepared frames, so a batch must end before
    # the window is full.
    most_ahead = MAX_IN_FLIGHT // 2

    def __init__(
        self,
        session: aiohttp.ClientSession,
        address: Address,
        key: str,
        signal: Signal,
        mac: str = "",
    ) -> None:
        """Set the output up. If `mac` is given, any other bridge at the address is refused."""
        super().__init__()
        self._connection = Connection(session, address)
        self._key = key
        self._signal = signal
        self._mac = mac
        self._timeout = TIMEOUT_SECONDS + MIN_IN_FLIGHT * signal.frame_seconds
        self._repeat_seconds = REPEAT_SECONDS + signal.frame_seconds
        self._now = asyncio.get_running_loop().time
        self._clock_hz = 0
        self._window = MIN_IN_FLIGHT
        self._skips_frames = False
        self._firmware = ""
        self._fits_datagrams = False
        self._channel: DatagramChannel | None = None
        self._last_frame: bytes | None = None
        self._last_by_datagram = False
        self._sequence = 0
        self._reader: asyncio.Task[None] | None = None
        self._in_flight: deque[tuple[int, float]] = deque()
        """The sequence and the time of each frame that is not yet acknowledged."""
        self._reply_arrived = asyncio.Event()
        self._failure: OutputError | None = None

    async def probe(self) -> protocol.Hello:
        """Check the bridge, the key and the strip's length, and leave its owner undisturbed."""
        try:
            return await self._log_in(protocol.Role.PROBE)
        finally:
            await self.close()

    @override
    async def open(self) -> None:
        hello = await self._log_in(protocol.Role.OWNER)
        self._in_flight.clear()
        self._failure = self._last_frame = None
        self._last_by_datagram = False
        name = f"pixel_strip {self._connection.address}"
        self._reader = asyncio.create_task(self._read_acknowledgements(), name=name)
        if self._skips_frames and self._fits_datagrams:
            self._channel = self._connection.open_datagram_channel(hello.datagram_key(self._key))

    @override
    async def send(self, frame: bytes) -> None:
        if (channel := self._working_channel) and frame != self._last_frame:
            self._sender(channel, frame)()
            return
        if self._channel and not self._channel.works:
            self._channel.send_ping_if_due(self._now())
        message = self._next_message(frame)
        self._note_sent(self._sequence, frame, by_datagram=False)
        async with self._connection.within(self._timeout):
            await self._connection.send(message)

    @override
    def prepare(self, frames: Sequence[bytes]) -> list[Sender]:
        if not (channel := self._working_channel):
            return []
        room = max(self._window - len(self._in_flight), 0)
        return [self._sender(channel, frame) for frame in frames[:room]]

    @override
    def details(self) -> dict[str, object]:
        return {"firmware": self._firmware, "datagrams": bool(self._working_channel)}

    @override
    async def wait_for_room(self) -> None:
        await self._wait_until_in_flight(self._window - 1)

    @override
    async def flush(self) -> None:
        await self._repeat_by_tcp()
        await self._wait_until_in_flight(0)

    @override
    async def close(self) -> None:
        if self._reader:
            self._reader.cancel()
            await asyncio.wait([self._reader])
            self._reader = None
        if self._channel:
            self._channel.socket.close()
            self._channel = None
        await self._connection.close()

    @property
    def _working_channel(self) -> DatagramChannel | None:
        """Return the datagram channel, if there is one and the bridge answers on it."""
        return self._channel if self._channel and self._channel.works else None

    def _note_sent(self, sequence: int, frame: bytes, *, by_datagram: bool) -> None:
        """Record a frame as in flight, and set how soon it is sent again if none follows."""
        self._in_flight.append((sequence, self._now()))
        self._last_frame, self._last_by_datagram = frame, by_datagram
        self.resend_seconds = self._repeat_seconds if by_datagram else RESEND_SECONDS

    def _sender(self, channel: DatagramChannel, frame: bytes) -> Sender:
        datagrams = channel.seal(self._next_message(frame))
        sequence = self._sequence

        def send() -> bool:
            self._note_sent(sequence, frame, by_datagram=True)
            channel.send(datagrams)
            return True

        return send

    def _next_message(self, frame: bytes) -> bytes:
        self._sequence = sequence = (self._sequence + 1) & 0xFFFF
        signal = self._signal
        if self.takes_values and signal.pulses:
            return protocol.pulses(sequence, self._clock_hz, signal.gap_us, signal.pulses, frame)
        return protocol.frame(sequence, self._clock_hz, signal.gap_us, frame)

    async def _log_in(self, role: protocol.Role) -> protocol.Hello:
        connection = self._connection
        async with connection.within(LOGIN_SECONDS):
            hello = await connection.open()
            if self._mac and self._mac != hello.mac:
                raise OutputError("other_device", f"another bridge answers at {connection.address}")
            self._configure_for(hello)
            await connection.send(hello.login(self._key, role))
            protocol.check_login_result(await connection.receive())
        return hello

    def _configure_for(self, hello: protocol.Hello) -> None:
        signal = self._signal
        if signal.frame_bytes > hello.largest_frame:
            fit = signal.leds_within(hello.largest_frame)
            raise OutputError("too_long_for_bridge", f"the bridge has room for {fit} LEDs", fit=fit)
        # The fastest whole division of the bridge's source that the chip allows.
        divider = ceil(hello.source_clock_hz / signal.clock_hz)
        self._clock_hz = ceil(hello.source_clock_hz / divider)

        self._firmware = hello.firmware
        self._skips_frames = hello.version >= 2
        self.takes_values = self._skips_frames and signal.pulses is not None
        self._window, self.max_fps = MIN_IN_FLIGHT, inf
        if self._skips_frames:
            size = signal.frame_bytes // (signal.pulses.width if signal.pulses else 1)
            self._fits_datagrams = (
                size + protocol.LONGEST_HEADER <= bridge_datagrams.MAX_MESSAGE_BYTES
            )
            least = MIN_IN_FLIGHT_BY_DATAGRAM if self._fits_datagrams else MIN_IN_FLIGHT
            self._window = min(max(MAX_BYTES_IN_FLIGHT // size, least), MAX_IN_FLIGHT)
            # A bridge that skips frames does not slow us down, and drops what its wire cannot
            # carry. So the frame rate is limited here.
            on_wire = 8 * signal.frame_bytes / self._clock_hz + signal.gap_us / 1e6
            self.max_fps = 1 / (on_wire + _TURNAROUND_SECONDS)

    async def _read_acknowledgements(self) -> None:
        try:
            async with self._connection.within(None):
                while True:
                    self._handle_acknowledgement(await self._connection.receive())
        except OutputError as error:
            self._failure = error
            self._reply_arrived.set()
            self.on_lost(error)

    def _handle_acknowledgement(self, message: bytes) -> None:
        sequence, status, clock_hz = protocol.read_acknowledgement(message)
        if self._skips_frames:
            # An acknowledgement also covers all earlier frames, whose own acknowledgements may be
            # lost, late or never sent.
            while self._in_flight and (sequence - self._in_flight[0][0]) & 0xFFFF < 0x8000:
                self._in_flight.popleft()
        elif not self._in_flight or self._in_flight.popleft()[0] != sequence:
            raise protocol.not_a_bridge()
        if status:
            raise OutputError("bridge_failed", f"the bridge refused a frame with status {status}")
        if clock_hz < self._signal.least_clock_hz:
            raise OutputError(
                "bridge_failed", f"the bridge's {clock_hz} Hz is too slow for the chip"
            )
        self._reply_arrived.set()

    async def _wait_until_in_flight(self, limit: int) -> None:
        """Wait until at most `limit` frames are in flight, and none of them is overdue."""
        while not self._failure:
            if self._channel and (reply := self._channel.newest_reply()):
                self._handle_acknowledgement(reply)
            seconds_left = (
                self._in_flight[0][1] + self._timeout - self._now() if self._in_flight else inf
            )
            if len(self._in_flight) <= limit and seconds_left > 0:
                return
            await self._await_reply(max(seconds_left, GRACE_SECONDS))
        raise self._failure

    async def _await_reply(self, seconds: float) -> None:
        """Wait for a reply by TCP or by datagram. If a datagram gets none, fall back to TCP."""
        loop, channel = asyncio.get_running_loop(), self._channel
        self._reply_arrived.clear()
        if channel:
            loop.add_reader(channel.socket, self._reply_arrived.set)
        try:
            async with self._connection.within(
                self.resend_seconds if self._last_by_datagram else seconds
            ):
                await self._reply_arrived.wait()
        except OutputError:
            if not (channel and self._last_by_datagram):
                raise
            channel.suspend(loop.time())
            await self._repeat_by_tcp()
        finally:
            if channel:
                loop.remove_reader(channel.socket)

    async def _repeat_by_tcp(self) -> None:
        if self._last_by_datagram and self._last_frame:
            await self.send(self._last_frame)
