"""Makes a backup hold all that was saved before it began."""

import asyncio

from homeassistant.core import HomeAssistant

from .const import DOMAIN
from .storage.backups import async_set_backup_running


async def async_pre_backup(hass: HomeAssistant) -> None:
    """Write what is waiting, and then leave the image files as they are."""
    async_set_backup_running(hass, running=False)
    await _async_save_all(hass)
    async_set_backup_running(hass, running=True)


async def async_post_backup(hass: HomeAssistant) -> None:
    """Write what had to wait for the backup's end."""
    async_set_backup_running(hass, running=False)
    await _async_save_all(hass)


async def _async_save_all(hass: HomeAssistant) -> None:
    # A strip that is still loading or unloading has a store too.
    entries = hass.config_entries.async_entries(DOMAIN)
    coordinators = filter(None, (getattr(entry, "runtime_data", None) for entry in entries))
    await asyncio.gather(*(coordinator.store.async_save_all() for coordinator in coordinators))
