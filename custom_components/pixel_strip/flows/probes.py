"""Checks of a draft against the real bus or device. None of them sends a frame."""

from homeassistant.config_entries import SOURCE_IGNORE
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_MAC, CONF_PORT
from homeassistant.core import HomeAssistant

from ..chips import OneWire
from ..const import CONF_KEY, DOMAIN, OutputKind
from ..outputs import spi_host
from ..outputs.address import Address
from ..playback.connect import create_bridge, create_spi
from .draft import Draft, unique_id
from .fields import FormError


async def async_probe_spi(hass: HomeAssistant, draft: Draft) -> None:
    """Check the SPI device, and add a notice if the board needs a fixed core clock."""
    draft.data[CONF_DEVICE] = spi_host.tidy_path(draft.data[CONF_DEVICE])
    settings = draft.settings
    device = await hass.async_add_executor_job(spi_host.resolve, settings.device)
    draft.unique_id = unique_id(OutputKind.SPI, device.bus)
    require_free(hass, draft)
    await create_spi(hass, settings).probe()
    if isinstance(settings.chip.wire, OneWire) and (
        lines := await hass.async_add_executor_job(spi_host.core_clock_lines)
    ):
        draft.last_step, draft.notice = "ready_core_clock", {"lines": lines}


async def async_probe_bridge(hass: HomeAssistant, draft: Draft) -> None:
    """Check the address, the key and the strip's length, and learn the MAC."""
    data = draft.data
    data[CONF_HOST], data[CONF_PORT] = Address.parse(data[CONF_HOST], data[CONF_PORT])
    data[CONF_KEY] = data[CONF_KEY].strip()
    data[CONF_MAC] = (await create_bridge(hass, draft.settings).probe()).mac
    draft.unique_id = unique_id(OutputKind.BRIDGE, data[CONF_MAC])
    require_free(hass, draft)


def require_free(hass: HomeAssistant, draft: Draft) -> None:
    """Raise `FormError` if another strip already uses the draft's bus or device."""
    if draft.unique_id is None:
        return
    owner = hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, draft.unique_id)
    if owner and owner is not draft.entry and owner.source != SOURCE_IGNORE:
        is_spi = draft.settings.output is OutputKind.SPI
        raise FormError("bus_in_use" if is_spi else "device_in_use", strip=owner.title)
