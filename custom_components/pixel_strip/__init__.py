"""Pixel Strip: an addressable LED strip as one light for each segment."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from . import repairs
from .card import async_setup_card
from .const import DOMAIN
from .coordinator import PixelStripConfigEntry, StripCoordinator
from .flows.preview import async_setup_previews
from .model.settings import Settings
from .playback.player import Player
from .references.scenes import async_setup_scenes
from .references.tracker import ReferenceTracker
from .services.registration import async_setup_services
from .storage.store import StripStore
from .supply.registry import async_leave_supplies, async_setup_supplies

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.LIGHT,
    Platform.NOTIFY,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register what all strips share: actions, previews, scenes, supplies and the card."""
    async_setup_services(hass)
    async_setup_previews(hass)
    async_setup_scenes(hass)
    async_setup_supplies(hass)
    await async_setup_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: PixelStripConfigEntry) -> bool:
    """Set up a strip, even if its output is down. Core's own retries would be minutes apart."""
    store = StripStore(hass, entry)
    await store.async_load()
    coordinator = entry.runtime_data = StripCoordinator(hass, entry, store)

    async def stop(_event: Event) -> None:
        await coordinator.async_stop()

    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, stop))
    entry.async_on_unload(entry.add_update_listener(_async_entry_updated))
    try:
        await coordinator.async_start()
        await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    except BaseException:
        await coordinator.async_stop()
        raise
    ReferenceTracker(coordinator).start()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: PixelStripConfigEntry) -> bool:
    """Unload a strip."""
    is_unloaded = await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
    # Core waits only 10 s for `async_on_unload`, and a reload must not overtake the last save.
    await entry.runtime_data.async_stop()
    if entry.disabled_by:
        _async_retire(hass, entry)
    return is_unloaded


async def async_remove_entry(hass: HomeAssistant, entry: PixelStripConfigEntry) -> None:
    """Delete a removed strip's stored data, and turn the strip dark.

    Unloading cannot turn it dark, because it is not told that a removal follows.
    """
    _async_retire(hass, entry)
    await StripStore(hass, entry).async_remove()
    if not entry.disabled_by:
        player = Player(hass, Settings.of(entry))
        player.start()
        await player.async_wait_for_first_try()
        await player.async_stop((), release=True)


@callback
def _async_retire(hass: HomeAssistant, entry: PixelStripConfigEntry) -> None:
    """Delete the repairs of a strip that is disabled or removed, and let its supply go off."""
    repairs.async_delete_all(hass, entry)
    async_leave_supplies(hass, entry.entry_id)


async def _async_entry_updated(hass: HomeAssistant, entry: PixelStripConfigEntry) -> None:
    """Apply a change of segments or inputs in place. Reload the entry for any other change."""
    coordinator = entry.runtime_data
    if Settings.of(entry) == coordinator.settings:
        coordinator.async_apply_subentries()
    elif not coordinator.is_stopping:
        coordinator.is_stopping = True
        hass.config_entries.async_schedule_reload(entry.entry_id)
