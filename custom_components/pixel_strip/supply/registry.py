"""Keeps one controller for each supply entity, and follows the entities through renames."""

import asyncio
from functools import partial

from homeassistant.core import Event, HassJob, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.util.hass_dict import HassKey

from ..const import CONF_SUPPLY, DOMAIN
from .controller import SupplyController

_CONTROLLERS: HassKey[dict[str, SupplyController]] = HassKey(f"{DOMAIN}_supplies")
_KNOWN_STRIPS: HassKey[set[str]] = HassKey(f"{DOMAIN}_known_strips")


@callback
def async_setup_supplies(hass: HomeAssistant) -> None:
    """Listen for what concerns all supplies: renames, and the end of Home Assistant."""
    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, partial(_on_registry_update, hass))
    hass.async_add_shutdown_job(HassJob(_async_shut_down_all), hass)


@callback
def async_get_controller(hass: HomeAssistant, entity_id: str) -> SupplyController:
    """Return the controller of an entity. It lasts for as long as Home Assistant runs."""
    controllers = _controllers(hass)
    if entity_id not in controllers:
        controllers[entity_id] = SupplyController(hass, entity_id)
    return controllers[entity_id]


@callback
def async_note_first_load(hass: HomeAssistant, entry_id: str) -> bool:
    """Return true once for each strip. After that, the controllers know more than its store."""
    known = hass.data.setdefault(_KNOWN_STRIPS, set())
    is_first = entry_id not in known
    known.add(entry_id)
    return is_first


@callback
def async_leave_supplies(hass: HomeAssistant, key: object, *, but: str = "") -> None:
    """Remove a strip's demand from every supply, except the one that it still uses."""
    for entity_id, controller in list(_controllers(hass).items()):
        if entity_id != but:
            controller.leave(key)


def _controllers(hass: HomeAssistant) -> dict[str, SupplyController]:
    return hass.data.setdefault(_CONTROLLERS, {})


@callback
def _on_registry_update(
    hass: HomeAssistant, event: Event[er.EventEntityRegistryUpdatedData]
) -> None:
    if event.data["action"] != "update" or not (old := event.data.get("old_entity_id")):
        return
    new = event.data["entity_id"]
    if controller := _controllers(hass).pop(old, None):
        _rename(hass, controller, new)
    for entry in hass.config_entries.async_entries(DOMAIN):
        if entry.options.get(CONF_SUPPLY) == old:
            options = {**entry.options, CONF_SUPPLY: new}
            hass.config_entries.async_update_entry(entry, options=options)


def _rename(hass: HomeAssistant, controller: SupplyController, new: str) -> None:
    # The new id may be that of a plug that is gone, and whose strips this one now takes over.
    other = _controllers(hass).get(new)
    if other and other.demands:
        controller.close()
        other.restore(controller.off_by_hand)
        return
    if other:
        other.close()
    _controllers(hass)[new] = controller
    controller.plug.rename(new)


async def _async_shut_down_all(hass: HomeAssistant) -> None:
    await asyncio.gather(*(x.async_shut_down() for x in _controllers(hass).values()))
