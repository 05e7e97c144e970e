"""The devices: one for the strip, and one for each segment and input."""

from collections.abc import Mapping

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..const import DOMAIN, OutputKind
from .inputs import Input
from .segments import Segment
from .settings import Settings


def device_info(key: str) -> dr.DeviceInfo:
    """Return the device info that links an entity to the device of an entry or subentry id."""
    return dr.DeviceInfo(identifiers={(DOMAIN, key)})


@callback
def async_register_devices(
    hass: HomeAssistant,
    entry: ConfigEntry,
    settings: Settings,
    parts: Mapping[str, Segment | Input],
) -> None:
    """Create the devices, or bring their names and ranges up to date."""
    registry = dr.async_get(hass)
    is_wled = settings.output is OutputKind.WLED
    strip = registry.async_get_or_create(
        config_entry_id=entry.entry_id,
        identifiers={(DOMAIN, entry.entry_id)},
        name=entry.title,
        model=f"{settings.led_count} \N{MULTIPLICATION SIGN} {settings.chip.name}",
        configuration_url=settings.address.url() if is_wled else None,
    )
    for segment_id, segment in parts.items():
        is_new = not registry.async_get_device_by_identifier((DOMAIN, segment_id), entry.entry_id)
        area_id = strip.area_id or _shared_area(registry, entry) if is_new else None
        device = registry.async_get_or_create(
            config_entry_id=entry.entry_id,
            config_subentry_id=segment_id,
            identifiers={(DOMAIN, segment_id)},
            name=segment.name,
            model=f"LED {segment.shape.start + 1}\N{EN DASH}{segment.shape.stop}",
            via_device_id=strip.id,
        )
        if area_id:
            registry.async_update_device(device.id, area_id=area_id)


def _shared_area(registry: dr.DeviceRegistry, entry: ConfigEntry) -> str | None:
    """Return the area that the entry's devices share, or `None` if they have none or several.

    Some users give an area to the segments only, and not to the strip.
    """
    devices = dr.async_entries_for_config_entry(registry, entry.entry_id)
    areas = {device.area_id for device in devices if device.area_id}
    return areas.pop() if len(areas) == 1 else None
