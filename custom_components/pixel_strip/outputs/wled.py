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
# After so long in the dark WLED is switched off, which opens its power relay.
REST_AFTER_SECONDS = 30
# WLED returns to its own effect after 2.5 s of silence.
RESEND_SECONDS = 1
# The frames that wake it reach LEDs that have no power yet, so at first they are repeated sooner.
WAKING_RESEND_SECONDS = 0.1

# Flags, sequence, data type, destination, offset and length.
_HEADER = Struct(">BBBBIH")
_VERSION_1 = 0x40
_PUSH = 0x01
_RGB = 0x0B
_RGBW = 0x1B
_DISPLAY = 1
# From 1. WLED may take a jump in them for a late packet, so none is left out.
_SEQUENCES = 15
# A whole number of pixels, of three bytes or of four.
_PAYLOAD = 1440


class WledOutput(Output):
    """DDP is never answered, so the web server is polled to know that the device is there."""

    max_fps = 60

    def __init__(self, api: WledApi, mac: str, needs: StripNeeds) -> None:
        super().__init__()
        self._api = api
        self._mac = mac
        self._needs = needs
        self._data_type = _RGBW if needs.has_white else _RGB
        self._packets_sent = 0
        self._socket: FrameSocket | None = None
        self._watcher: asyncio.Task[None] | None = None
        self._lit_at = self._woke_at = -inf
        self._is_resting = False
        self._told_to_rest: bool | None = None
        """What WLED has last confirmed, if we know."""
        self._telling = asyncio.Lock()
        self._reply_arrived = asyncio.Event()

    @override
    async def open(self) -> None:
        info = await self._identify()
        state = advised = None
        with _unless_busy():
            state = await self._api.state()
            advised = self._advise(WledSnapshot(info, state, await self._api.config()))
        # One that is off stays off until there is light, or each restart would click its relay.
        self._is_resting = nested_value(state, "on") is False and not info.is_live
        self._told_to_rest = self._is_resting or None
        self._lit_at = asyncio.get_running_loop().time()
        host = self._api.address.host
        # The HTTP session looks mDNS names up by itself. The system, in a container, cannot.
        if host.rstrip(".").endswith(".local") and info.ip:
            host = info.ip
        try:
            family, _, _, _, address = (
                await asyncio.get_running_loop().getaddrinfo(host, DDP_PORT, type=socket.SOCK_DGRAM)
            )[0]
            self._socket = FrameSocket(family, address, _HEADER.size + _PAYLOAD)
        except (OSError, UnicodeError) as error:
            raise OutputError("cannot_connect", f"cannot send to {host}: {error}") from error
        self._watcher = asyncio.create_task(self._watch(info, advised), name=f"pixel_strip {host}")

    @override
    async def send(self, frame: bytes) -> None:
        if self._stays_awake(is_lit=frame.count(0) < len(frame)):
            self._send_packets(self._packets(frame, self._packets_sent))

    @override
    def prepare(self, frames: Sequence[bytes]) -> list[Sender]:
        senders: list[Sender] = []
        number = self._packets_sent
        for frame in () if self._is_resting else frames:
            senders.append(partial(self._send_packets, packets := self._packets(frame, number)))
            number += len(packets)
        return senders

    @override
    async def release(self) -> None:
        self._is_resting = True
        await self._tell()

    @override
    async def flush(self) -> None:
        with _unless_busy():  # the watcher tries again
            await self._tell()

    @override
    async def close(self) -> None:
        if self._watcher:
            self._watcher.cancel()
            await asyncio.wait([self._watcher])
            self._watcher = None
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
        for number, offset in enumerate(range(0, len(frame), _PAYLOAD), first_number):
            pixels = frame[offset : offset + _PAYLOAD]
            flags = _VERSION_1 | (_PUSH if offset + _PAYLOAD >= len(frame) else 0)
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

    def _stays_awake(self, *, is_lit: bool) -> bool:
        """Follow the picture, and return whether WLED is to get it."""
        now = asyncio.get_running_loop().time()
        if is_lit:
            self._lit_at = now
        if self._is_resting == is_lit and (is_lit or now - self._lit_at >= REST_AFTER_SECONDS):
            # Pixels alone wake it. Switching it on would show its own effect first.
            self._is_resting, self._woke_at = not is_lit, now
            self._reply_arrived.set()
        is_waking = not self._is_resting and now - self._woke_at < RESEND_SECONDS
        self.resend_seconds = WAKING_RESEND_SECONDS if is_waking else RESEND_SECONDS
        return not self._is_resting

    async def _tell(self) -> None:
        async with self._telling:
            while self._told_to_rest != (rest := self._is_resting):
                self._told_to_rest = None
                await (self._api.switch_off() if rest else self._api.lock())
                self._told_to_rest = rest

    def _advise(self, report: WledSnapshot) -> WledSnapshot:
        self.on_advice(report.advice(self._needs))
        return report

    async def _watch(self, info: Info, advised: WledSnapshot | None) -> None:
        polls, missed_last = 0, False
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(POLL_SECONDS):
                    await self._reply_arrived.wait()
            self._reply_arrived.clear()
            polls += 1
            try:
                with _unless_busy():
                    await self._tell()
                    info = await self._check(info)
                    if polls % POLLS_PER_ADVICE == 0:
                        advised = self._advise(await self._report(info, advised))
            except OutputError as error:
                # A busy ESP32 drops the odd request.
                if missed_last:
                    self.on_lost(error)
                    return
                missed_last = True
            else:
                missed_last = False

    async def _check(self, before: Info) -> Info:
        """Put right a WLED that has restarted, or that was switched on while it should rest."""
        info = await self._identify()
        if info.uptime < before.uptime or (
            self._is_resting and nested_value(await self._api.state(), "on")
        ):
            self._told_to_rest = None
        with _unless_busy():
            await self._tell()
        return info

    async def _report(self, info: Info, last: WledSnapshot | None) -> WledSnapshot:
        """Read the settings only in the dark, where a glitch does not show, or if we never have."""
        state = await self._api.state()
        config = last.config if last and not self._is_resting else await self._api.config()
        return WledSnapshot(info, state, config)


@contextmanager
def _unless_busy() -> Iterator[None]:
    """Give up for now on a WLED that is there, but has no time."""
    try:
        yield
    except OutputError as error:
        if error.key != "wled_busy":
            raise
