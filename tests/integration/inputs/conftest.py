"""A strip with a live input on a real socket."""

import asyncio
from dataclasses import dataclass

import pytest

from custom_components.pixel_strip.diagnostics import async_get_config_entry_diagnostics
from tests.integration.rig import Strip, until
from tests.support.streams import free_udp_port, send, unread_bytes


@dataclass
class Live:
    strip: Strip
    light: str
    port: int

    @property
    def receiving(self):
        return self.strip.state(self.strip.entity("binary_sensor", self.light)).state

    async def send(self, packets, source="127.0.0.1"):
        """Return the pictures that went out for the packets."""
        self.strip.wire.mark()
        send(packets, self.port, source)
        # A port that has used up its share of the event loop is not read for a while.
        await until(lambda: not unread_bytes(self.port))
        for _ in range(10):
            await asyncio.sleep(0)
        await self.strip.settle()
        return self.pictures()

    def pictures(self):
        return [frame.pixels for frame in self.strip.frames()]

    async def shows(self, pixels):
        await until(lambda: self.pictures()[-1:] == [pixels])

    async def details(self):
        report = await async_get_config_entry_diagnostics(self.strip.hass, self.strip.entry)
        return report["inputs"][0]

    async def ignored(self):
        return (await self.details())["heard"]["ignored_packets"]


@pytest.fixture
def add_live(add_strip, loopback):
    async def add(led_count=4, chip="hd107s", options=None, **answers):
        strip = await add_strip(chip, led_count, **options or {})
        answers = {"port": free_udp_port(), "timeout": 100} | answers
        return Live(strip, await strip.add_input(**answers), answers["port"])

    return add
