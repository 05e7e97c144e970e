"""Baselines: bare loops that send ready-made frames 60 times a second, until they are killed."""

import asyncio
from collections.abc import Awaitable, Callable
from itertools import count
import sys
import time

import aiohttp
import spidev

from custom_components.pixel_strip.outputs import bridge_protocol as protocol
from devtools.bridge import KEY
from devtools.config_folder import LOOPBACK


async def _repeat(send: Callable[[int], Awaitable[None]]) -> None:
    print("running", flush=True)
    start = time.monotonic()
    for number in count(1):
        await send(number)
        await asyncio.sleep(start + number / 60 - time.monotonic())


async def spi(size: int, hz: int) -> None:
    """Write to the bus through `asyncio.to_thread`."""
    bus, frame = spidev.SpiDev(0, 0), bytes(size)
    bus.max_speed_hz = hz
    await _repeat(lambda _number: asyncio.to_thread(bus.writebytes2, frame))


async def bridges(size: int, *ports: int) -> None:
    """Send to all bridges at once over their WebSockets, and read their acknowledgements."""
    connector = aiohttp.TCPConnector(resolver=aiohttp.ThreadedResolver())
    async with aiohttp.ClientSession(connector=connector) as session, asyncio.TaskGroup() as tasks:
        sockets = [await session.ws_connect(f"ws://{LOOPBACK}:{port}/") for port in ports]

        async def read(socket: aiohttp.ClientWebSocketResponse[bool]) -> None:
            while True:
                await socket.receive_bytes()

        for socket in sockets:
            hello = protocol.Hello.parse(await socket.receive_bytes())
            await socket.send_bytes(hello.login(KEY, protocol.Role.OWNER))
            tasks.create_task(read(socket))

        async def send(number: int) -> None:
            message = protocol.frame(number & 0xFFFF, 4_000_000, 0, bytes(size))
            for socket in sockets:
                await socket.send_bytes(message)

        await _repeat(send)


if __name__ == "__main__":
    loop, *numbers = sys.argv[1:]
    asyncio.run((spi if loop == "spi" else bridges)(*map(int, numbers)))
