"""Recognises the action calls that switch an entity."""

from typing import Any

from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    ENTITY_MATCH_ALL,
    SERVICE_TOGGLE,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
)
from homeassistant.core import Event, HomeAssistant, split_entity_id
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
import probatio


def read_call(hass: HomeAssistant, event: Event, entity_id: str, *, is_on: bool) -> bool | None:
    """Return whether a `call_service` event turns the entity on or off, or `None` if neither."""
    services = {SERVICE_TURN_ON: True, SERVICE_TURN_OFF: False, SERVICE_TOGGLE: not is_on}
    on = services.get(event.data.get(ATTR_SERVICE, ""))
    if on is None or event.data.get(ATTR_DOMAIN) != split_entity_id(entity_id)[0]:
        return None
    return on if _is_target(hass, event.data.get(ATTR_SERVICE_DATA, {}), entity_id) else None


def _is_target(hass: HomeAssistant, data: dict[str, Any], entity_id: str) -> bool:
    # The event has the call's data as it was typed.
    try:
        entity_ids = cv.comp_entity_ids(data.get(ATTR_ENTITY_ID, []))
    except probatio.Invalid:
        return False
    if entity_ids == ENTITY_MATCH_ALL:
        return True
    target = TargetSelection(data | {ATTR_ENTITY_ID: entity_ids})
    found = async_extract_referenced_entity_ids(hass, target)
    return entity_id in found.referenced | found.indirectly_referenced
