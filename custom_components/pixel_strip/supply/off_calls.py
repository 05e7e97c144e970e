"""Recognises the action calls that turn an entity off."""

from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    ENTITY_MATCH_ALL,
    SERVICE_TOGGLE,
    SERVICE_TURN_OFF,
)
from homeassistant.core import Event, HomeAssistant, split_entity_id
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
import probatio


def is_off_call(hass: HomeAssistant, event: Event, entity_id: str, *, is_on: bool) -> bool:
    """Return whether a `call_service` event tells the entity to turn off."""
    services = (SERVICE_TURN_OFF, SERVICE_TOGGLE) if is_on else (SERVICE_TURN_OFF,)
    is_same_domain = event.data.get(ATTR_DOMAIN) == split_entity_id(entity_id)[0]
    if not (is_same_domain and event.data.get(ATTR_SERVICE) in services):
        return False
    # The event has the call's data as it was typed.
    data = event.data.get(ATTR_SERVICE_DATA, {})
    try:
        entity_ids = cv.comp_entity_ids(data.get(ATTR_ENTITY_ID, []))
    except probatio.Invalid:
        return False
    if entity_ids == ENTITY_MATCH_ALL:
        return True
    target = TargetSelection(data | {ATTR_ENTITY_ID: entity_ids})
    found = async_extract_referenced_entity_ids(hass, target)
    return entity_id in found.referenced | found.indirectly_referenced
