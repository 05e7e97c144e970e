"""Tells the stores whether a backup is copying their files."""

from math import inf

from homeassistant.core import HomeAssistant, callback
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN

# A backup that crashes never reports its end.
LONGEST_BACKUP_SECONDS = 3600

_BACKUP_UNTIL: HassKey[float] = HassKey(f"{DOMAIN}_backup_until")


@callback
def async_set_backup_running(hass: HomeAssistant, *, running: bool) -> None:
    """Record that a backup has begun or ended."""
    hass.data[_BACKUP_UNTIL] = hass.loop.time() + LONGEST_BACKUP_SECONDS if running else -inf


@callback
def async_is_backup_running(hass: HomeAssistant) -> bool:
    """Return whether a backup has begun and not ended."""
    return hass.loop.time() < hass.data.get(_BACKUP_UNTIL, -inf)
