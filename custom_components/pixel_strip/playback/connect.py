"""Create a strip's output from its settings, with what the output needs from Home Assistant."""

from functools import partial
from types import ModuleType

import aiohttp
from homeassistant.const import EVENT_HOMEASSISTANT_CLOSE
from homeassistant.core import Event, HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.helpers.importlib import async_import_module
from homeassistant.helpers.singleton import singleton
from homeassistant.requirements import RequirementsNotFound, async_process_requirements

from ..chips import OneWire
from ..const import DOMAIN, OutputKind
from ..model.settings import Settings
from ..outputs import Output, OutputError, Pulses, Signal
from ..outputs.address import Address
from ..outputs.bridge import BridgeOutput
from ..outputs.spi import SpiOutput
from ..outputs.virtual import VirtualOutput
from ..outputs.wled import WledOutput
from ..outputs.wled_advice import StripNeeds
from ..outputs.wled_api import WledApi

# spidev is not in the manifest, because it needs a compiler or a wheel, and a failed install would
# also stop the strips that do not use it. It is not pinned, because Home Assistant has a wheel of
# the newest release only.
SPIDEV_REQUIREMENT = "spidev>=3.8"


def create_output(hass: HomeAssistant, settings: Settings) -> Output:
    """Return the strip's output, not yet open."""
    match settings.output:
        case OutputKind.SPI:
            return create_spi(hass, settings)
        case OutputKind.BRIDGE:
            return create_bridge(hass, settings)
        case OutputKind.WLED:
            api = create_wled_api(hass, settings.address)
            return WledOutput(api, settings.mac, wled_needs(settings))
        case OutputKind.VIRTUAL:
            return VirtualOutput()


def create_spi(hass: HomeAssistant, settings: Settings) -> SpiOutput:
    """Return an SPI output, which a flow can also probe."""
    return SpiOutput(settings.device, _wire_signal(settings), partial(_load_spidev, hass))


def create_bridge(hass: HomeAssistant, settings: Settings) -> BridgeOutput:
    """Return a bridge output, which a flow can also probe."""
    session = _client_session(hass)
    return BridgeOutput(
        session, settings.address, settings.key, _wire_signal(settings), settings.mac
    )


def wled_needs(settings: Settings) -> StripNeeds:
    """Return the facts about a strip that decide which WLED settings are advised."""
    return StripNeeds(
        has_white=settings.chip.channels == 4, has_limit=settings.options.max_current_ma > 0
    )


def create_wled_api(hass: HomeAssistant, address: Address) -> WledApi:
    """Return a client for a WLED's web server."""
    return WledApi(_client_session(hass), address)


def _client_session(hass: HomeAssistant) -> aiohttp.ClientSession:
    try:
        return async_get_clientsession(hass)
    except OSError:
        # Core's resolver joins the mDNS group, which fails while the machine has no route for it.
        return _session_without_mdns(hass)


@singleton(f"{DOMAIN}_session")
def _session_without_mdns(hass: HomeAssistant) -> aiohttp.ClientSession:
    connector = aiohttp.TCPConnector(resolver=aiohttp.ThreadedResolver())
    session = aiohttp.ClientSession(connector=connector)

    async def close(_event: Event) -> None:
        await session.close()

    hass.bus.async_listen_once(EVENT_HOMEASSISTANT_CLOSE, close)
    return session


def _wire_signal(settings: Settings) -> Signal:
    wire, encoder = settings.chip.wire, settings.encoder
    return Signal(
        clock_hz=settings.options.clock_khz * 1000,
        least_clock_hz=wire.band_khz[0] * 1000 if isinstance(wire, OneWire) else 0,
        may_pause=wire.may_pause,
        gap_us=wire.gap_us,
        frame_bytes=encoder.frame_bytes,
        leds_within=encoder.leds_within,
        pulses=_pulses(wire, settings.led_count) if isinstance(wire, OneWire) else None,
    )


def _pulses(wire: OneWire, led_count: int) -> Pulses:
    zero, one = int(wire.zero, 2), int(wire.one, 2)
    return Pulses(len(wire.zero), zero, one, len(wire.start), wire.tail_bytes(led_count))


async def _load_spidev(hass: HomeAssistant) -> ModuleType:
    try:
        if not hass.config.skip_pip:
            await async_process_requirements(hass, DOMAIN, [SPIDEV_REQUIREMENT], is_built_in=False)
        return await async_import_module(hass, "spidev")
    except (RequirementsNotFound, ImportError) as error:
        raise OutputError("spidev_missing", "the spidev package cannot be installed") from error
