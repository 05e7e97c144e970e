"""A strip on an ESP32 that runs stock WLED, fed with DDP over UDP."""

import asyncio
from contextlib import suppress
from itertools import count, cycle
import socket
from struct import Struct
from typing import override

from .base import Output, OutputError
from .wled_api import Info, WledApi

DDP_PORT = 4048
POLL_SECONDS = 4
POLLS_PER_ADVICE = 5

# Flags, sequence, data type, destination, offset and length.
_HEADER = Struct(">BBBBIH")
_VERSION_1 = 0x40
_PUSH = 0x01
_RGB = 0x0B
_RGBW = 0x1B
_DISPLAY = 1
# A whole number of pixels, of three bytes or of four.
_PAYLOAD = 1440


class WledOutput(Output):
    """DDP is never answered, so the web server is polled to know that the device is there."""

    # WLED returns to its own effect after 2.5 s of silence.
    resend_seconds = 1
    max_fps = 60

    def __init__(self, api: WledApi, mac: str, *, has_white: bool) -> None:
        super().__init__()
        self._api = api
        self._mac = mac
        self._data_type = _RGBW if has_white else _RGB
        self._sequence = cycle(range(1, 16))
        self._socket: socket.socket | None = None
        self._watcher: asyncio.Task[None] | None = None

    @override
    async def open(self) -> None:
        info = await self._identify()
        self.on_advice(await self._api.advice(info))
        await self._hold_realtime()
        host = self._api.address.host
        # The HTTP session looks mDNS names up by itself. The system, in a container, cannot.
        if host.rstrip(".").endswith(".local") and info.ip:
            host = info.ip
        try:
            family, kind, _, _, address = (
                await asyncio.get_running_loop().getaddrinfo(host, DDP_PORT, type=socket.SOCK_DGRAM)
            )[0]
            # No asyncio transport: it would queue what the network cannot take.
            self._socket = socket.socket(family, kind)
            self._socket.setblocking(False)
            self._socket.connect(address)
        except (OSError, UnicodeError) as error:
            raise OutputError("cannot_connect", f"cannot send to {host}: {error}") from error
        self._watcher = asyncio.create_task(self._watch(info), name=f"pixel_strip {host}")

    @override
    async def send(self, frame: bytes) -> None:
        assert self._socket
        for offset in range(0, len(frame), _PAYLOAD):
            pixels = frame[offset : offset + _PAYLOAD]
            flags = _VERSION_1 | (_PUSH if offset + _PAYLOAD >= len(frame) else 0)
            header = _HEADER.pack(
                flags, next(self._sequence), self._data_type, _DISPLAY, offset, len(pixels)
            )
            # A lost packet is healed by the next resend, and a lost device is noticed by polling.
            with suppress(OSError):
                self._socket.send(header + pixels)

    @override
    async def give_back(self) -> None:
        await self._api.set_state(on=False, live=False)

    @override
    async def close(self) -> None:
        if self._watcher:
            self._watcher.cancel()
            await asyncio.wait([self._watcher])
            self._watcher = None
        if self._socket:
            self._socket.close()
            self._socket = None

    async def _identify(self) -> Info:
        info = await self._api.info()
        if info.mac != self._mac:
            raise OutputError("other_device", f"another WLED answers at {self._api.address}")
        return info

    async def _hold_realtime(self) -> None:
        """Lift WLED's time-out, so that it keeps our picture while Home Assistant restarts."""
        await self._api.set_state(live=True)

    async def _watch(self, info: Info) -> None:
        missed_last = False
        for poll in count(1):
            await asyncio.sleep(POLL_SECONDS)
            try:
                before, info = info, await self._identify()
                if info.uptime < before.uptime:
                    await self._hold_realtime()
                if poll % POLLS_PER_ADVICE == 0:
                    self.on_advice(await self._api.advice(info))
            except OutputError as error:
                # A busy ESP32 drops the odd request.
                if missed_last:
                    self.on_lost(error)
                    return
                missed_last = True
            else:
                missed_last = False
