"""Keeps one controller for each supply entity, and follows the entities through renames."""

import asyncio
from functools import partial

from homeassistant.core import Event, HassJob, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.util.hass_dict import HassKey

from ..const import CONF_SUPPLY, DOMAIN
from .controller import SupplyController

_CONTROLLERS: HassKey[dict[str, SupplyController]] = HassKey(f"{DOMAIN}_supplies")


@callback
def async_setup_supplies(hass: HomeAssistant) -> None:
    """Listen for what concerns all supplies: renames, and the end of Home Assistant."""
    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, partial(_on_registry_update, hass))
    hass.async_add_shutdown_job(HassJob(_async_finish_all), hass)


@callback
def async_get_controller(hass: HomeAssistant, entity_id: str) -> SupplyController:
    """Return the controller of an entity. It lasts until nobody needs the supply and it is off."""
    controllers = _controllers(hass)
    if entity_id not in controllers:

        def forget() -> None:
            del controllers[entity_id]

        controllers[entity_id] = SupplyController(hass, entity_id, forget)
    return controllers[entity_id]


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
    # The strips reload for the new option, and bring their state to a new controller.
    if controller := _controllers(hass).get(old):
        controller.close()
    for entry in hass.config_entries.async_entries(DOMAIN):
        if entry.options.get(CONF_SUPPLY) == old:
            options = {**entry.options, CONF_SUPPLY: new}
            hass.config_entries.async_update_entry(entry, options=options)


async def _async_finish_all(hass: HomeAssistant) -> None:
    await asyncio.gather(*(x.async_finish() for x in list(_controllers(hass).values())))
