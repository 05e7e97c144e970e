"""Home Assistant in this process, with the real `spidev` on a stand-in for the kernel's driver."""

import asyncio
import os
import re

from aiohttp import ThreadedResolver
from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowManager
from homeassistant.helpers import aiohttp_client
import pytest
import pytest_socket

# Imported before the plugin's own `custom_components` can hide ours.
from custom_components.pixel_strip.const import DOMAIN
from custom_components.pixel_strip.outputs import spi_host
from custom_components.pixel_strip.storage import json_file
from tests.integration.clock import Clock
from tests.integration.disk import RealStore
from tests.integration.rig import Strip
from tests.integration.texts import check_dialog
from tests.support.bus import FakeBus
from tests.support.ids import seed_ids
from tests.support.tools import require

MISUSE = re.compile("Detected (blocking|that)|[Dd]eprecat|never awaited|never retrieved")


@pytest.fixture(autouse=True)
def no_misuse(caplog):
    """Fail on a deprecation, a misuse of Home Assistant, or a traceback that no test expects."""
    yield
    for phase in ("setup", "call", "teardown"):
        for record in caplog.get_records(phase):
            text = caplog.handler.format(record)
            is_crash = record.exc_info and record.levelname == "ERROR" and "on purpose" not in text
            assert not is_crash, text
            assert record.levelname == "DEBUG" or not MISUSE.search(record.getMessage()), text


@pytest.fixture(autouse=True)
def translated_dialogs(monkeypatch):
    """Fail on any step of our flows that lacks a text."""
    handle_step = FlowManager._async_handle_step

    async def checked(manager, flow, *arguments):
        result = await handle_step(manager, flow, *arguments)
        if DOMAIN in type(flow).__module__:
            check_dialog(flow, result)
        return result

    monkeypatch.setattr(FlowManager, "_async_handle_step", checked)


@pytest.fixture(autouse=True)
def seeded_ids(monkeypatch, seed):
    seed_ids(monkeypatch, seed)


@pytest.fixture(autouse=True)
def real_store(monkeypatch):
    monkeypatch.setattr(json_file, "Store", RealStore)


@pytest.fixture
def hass_config_dir(tmp_path_factory):
    """A new folder. In the plugin's own, a test would find the files of its last run."""
    (storage := tmp_path_factory.mktemp("config") / ".storage").mkdir()
    return str(storage.parent)


@pytest.fixture
async def hass(hass, clock, enable_custom_integrations):
    """Home Assistant, whose strips are unloaded before the plugin looks for what is left over."""
    yield hass
    for flow in hass.config_entries.flow.async_progress():
        hass.config_entries.flow.async_abort(flow["flow_id"])
    await hass.async_block_till_done()
    for entry in hass.config_entries.async_entries(DOMAIN):
        if entry.state is ConfigEntryState.LOADED:
            await hass.config_entries.async_unload(entry.entry_id)


@pytest.fixture
def bus(tmp_path, monkeypatch):
    """`/dev/spidev0.0`, on a board that is no Raspberry Pi until `bus.model` says so."""
    require("FAKE_SPIDEV" in os.environ, "needs the spidev stand-in that scripts/test builds")
    bus = FakeBus(tmp_path / "dev")
    bus.model = tmp_path / "model"
    monkeypatch.setenv("FAKE_SPI_DIR", str(bus.folder))
    monkeypatch.setattr(spi_host, "MODEL_FILES", (bus.model,))
    yield bus
    bus.heal()


@pytest.fixture
def loopback(socket_enabled, monkeypatch):
    """Real sockets, to this machine alone, and a resolver that knows `localhost`."""

    def make_resolver(_hass):
        resolver = ThreadedResolver()
        resolver.real_close = resolver.close
        return resolver

    monkeypatch.setattr(aiohttp_client, "_async_make_resolver", make_resolver)
    pytest_socket.socket_allow_hosts(["127.0.0.1", "::1"], allow_unix_socket=True)


@pytest.fixture
async def clock(monkeypatch):
    return Clock(asyncio.get_running_loop(), monkeypatch)


@pytest.fixture
def add_strip(bus, hass):
    """Adds a strip on `bus` through the flows, with instant transitions unless told otherwise."""

    async def add(chip="hd107s", led_count=10, **options):
        answers = {"chip": chip, "led_count": led_count, "device": bus.device}
        strip = await Strip.add(hass, "spi", bus, **answers)
        await strip.set_options(**{"default_transition": 0, "max_fps": 240} | options)
        return strip

    return add
