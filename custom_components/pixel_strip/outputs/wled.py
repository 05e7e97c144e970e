"""A strip on an ESP32 that runs stock WLED, fed with DDP over UDP."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from math import inf
import socket
from struct import Struct
from typing import override

from .base import Output, OutputError, Sender
from .udp import FrameSocket
from .wled_advice import StripNeeds, WledSnapshot
from .wled_api import Info, WledApi, nested_value

DDP_PORT = 4048
POLL_SECONDS = 4
POLLS_PER_ADVICE = 5
# After the strip has been dark this long, WLED is switched off, which opens its power relay.
SWITCH_OFF_AFTER_SECONDS = 30
# WLED returns to its own effect after 2.5 s of silence.
RESEND_SECONDS = 1
# The frames that wake WLED reach LEDs that have no power yet, so they are repeated sooner.
WAKING_RESEND_SECONDS = 0.1

# Flags, sequence, data type, destination, offset and length.
_HEADER = Struct(">BBBBIH")
_VERSION_1 = 0x40
_PUSH = 0x01
_RGB = 0x0B
_RGBW = 0x1B
_DISPLAY = 1
# Sequence numbers run from 1 to 15. None is skipped, as WLED may take a jump for a late packet.
_SEQUENCES = 15
# A whole number of pixels, of three bytes or of four.
_PAYLOAD_BYTES = 1440


class WledOutput(Output):
    """Streams frames to a WLED, and polls its web server, as DDP packets get no reply."""

    max_fps = 60

    def __init__(self, api: WledApi, mac: str, needs: StripNeeds) -> None:
        super().__init__()
        self._api = api
        self._mac = mac
        self._needs = needs
        self._data_type = _RGBW if needs.has_white else _RGB
        self._packets_sent = 0
        self._socket: FrameSocket | None = None
        self._poll_task: asyncio.Task[None] | None = None
        self._lit_at = self._woke_at = -inf
        self._wants_off = False
        self._confirmed_off: bool | None = None
        """Whether WLED last confirmed being off or being live, or `None` if that is unknown."""
        self._sync_lock = asyncio.Lock()
        self._poll_now = asyncio.Event()

    @override
    async def open(self) -> None:
        info = await self._identify()
        state = advised = None
        with _suppress_busy():
            state = await self._api.state()
            advised = self._advise(WledSnapshot(info, state, await self._api.config()))
        # A WLED that is off stays off until a frame is lit, or each restart would click its relay.
        self._wants_off = nested_value(state, "on") is False and not info.is_live
        self._confirmed_off = self._wants_off or None
        self._lit_at = asyncio.get_running_loop().time()
        host = self._api.address.host
        # The HTTP session resolves mDNS names itself, but in a container the system cannot.
        if host.rstrip(".").endswith(".local") and info.ip:
            host = info.ip
        try:
            family, _, _, _, address = (
                await asyncio.get_running_loop().getaddrinfo(host, DDP_PORT, type=socket.SOCK_DGRAM)
            )[0]
            self._socket = FrameSocket(family, address, _HEADER.size + _PAYLOAD_BYTES)
        except (OSError, UnicodeError) as error:
            raise OutputError("cannot_connect", f"cannot send to {host}: {error}") from error
        self._poll_task = asyncio.create_task(self._poll(info, advised), name=f"pixel_strip {host}")

    @override
    async def send(self, frame: bytes) -> None:
        if self._update_power(is_lit=frame.count(0) < len(frame)):
            self._send_packets(self._packets(frame, self._packets_sent))

    @override
    def prepare(self, frames: Sequence[bytes]) -> list[Sender]:
        senders: list[Sender] = []
        number = self._packets_sent
        for frame in () if self._wants_off else frames:
            senders.append(partial(self._send_packets, packets := self._packets(frame, number)))
            number += len(packets)
        return senders

    @override
    async def release(self) -> None:
        self._wants_off = True
        await self._sync_power()

    @override
    async def flush(self) -> None:
        with _suppress_busy():  # the next poll tries again
            await self._sync_power()

    @override
    async def close(self) -> None:
        if self._poll_task:
            self._poll_task.cancel()
            await asyncio.wait([self._poll_task])
            self._poll_task = None
        if self._socket:
            self._socket.socket.close()
            self._socket = None

    async def _identify(self) -> Info:
        info = await self._api.info()
        if info.mac != self._mac:
            raise OutputError("other_device", f"another WLED answers at {self._api.address}")
        return info

    def _packets(self, frame: bytes, first_number: int) -> list[bytes]:
        packets = []
        for number, offset in enumerate(range(0, len(frame), _PAYLOAD_BYTES), first_number):
            pixels = frame[offset : offset + _PAYLOAD_BYTES]
            flags = _VERSION_1 | (_PUSH if offset + _PAYLOAD_BYTES >= len(frame) else 0)
            sequence = number % _SEQUENCES + 1
            header = _HEADER.pack(flags, sequence, self._data_type, _DISPLAY, offset, len(pixels))
            packets.append(header + pixels)
        return packets

    def _send_packets(self, packets: list[bytes]) -> bool:
        assert self._socket
        # The next frame or resend heals a lost packet, and polling notices a lost device.
        self._socket.send(packets)
        self._packets_sent += len(packets)
        return True

    def _update_power(self, *, is_lit: bool) -> bool:
        """Decide from the picture whether WLED should be off, and return whether to send to it."""
        now = asyncio.get_running_loop().time()
        if is_lit:
            self._lit_at = now
        if self._wants_off == is_lit and (is_lit or now - self._lit_at >= SWITCH_OFF_AFTER_SECONDS):
            # Sending pixels is enough to wake WLED. Switching it on would show its own effect
            # first.
            self._wants_off, self._woke_at = not is_lit, now
            self._poll_now.set()
        is_waking = not self._wants_off and now - self._woke_at < RESEND_SECONDS
        self.resend_seconds = WAKING_RESEND_SECONDS if is_waking else RESEND_SECONDS
        return not self._wants_off

    async def _sync_power(self) -> None:
        """Switch WLED off or hold it in realtime mode, until it has confirmed what is wanted."""
        async with self._sync_lock:
            while self._confirmed_off != (off := self._wants_off):
                self._confirmed_off = None
                await (self._api.switch_off() if off else self._api.lock())
                self._confirmed_off = off

    def _advise(self, snapshot: WledSnapshot) -> WledSnapshot:
        self.on_advice(snapshot.advice(self._needs))
        return snapshot

    async def _poll(self, info: Info, advised: WledSnapshot | None) -> None:
        polls, missed_last = 0, False
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(POLL_SECONDS):
                    await self._poll_now.wait()
            self._poll_now.clear()
            polls += 1
            try:
                with _suppress_busy():
                    await self._sync_power()
                    info = await self._resync(info)
                    if polls % POLLS_PER_ADVICE == 0:
                        advised = self._advise(await self._read_snapshot(info, advised))
            except OutputError as error:
                # A busy ESP32 drops the odd request.
                if missed_last:
                    self.on_lost(error)
                    return
                missed_last = True
            else:
                missed_last = False

    async def _resync(self, before: Info) -> Info:
        """Restore the state of a WLED that restarted, or was switched on while it should be off."""
        info = await self._identify()
        if info.uptime < before.uptime or (
            self._wants_off and nested_value(await self._api.state(), "on")
        ):
            self._confirmed_off = None
        with _suppress_busy():
            await self._sync_power()
        return info

    async def _read_snapshot(self, info: Info, last: WledSnapshot | None) -> WledSnapshot:
        """Read WLED's state and settings.

        Reading the settings can glitch the LEDs, so after the first time it is done only in the
        dark.
        """
        state = await self._api.state()
        config = last.config if last and not self._wants_off else await self._api.config()
        return WledSnapshot(info, state, config)


@contextmanager
def _suppress_busy() -> Iterator[None]:
    """Ignore the error of a WLED that is reachable but too busy to answer."""
    try:
        yield
    except OutputError as error:
        if error.key != "wled_busy":
            raise
