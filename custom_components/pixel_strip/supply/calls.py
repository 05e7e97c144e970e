"""Recognises the action calls that switch an entity."""

from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    SERVICE_TOGGLE,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
)
from homeassistant.core import Event, HomeAssistant, split_entity_id

from ..model.targets import called_entities


def read_call(hass: HomeAssistant, event: Event, entity_id: str, *, is_on: bool) -> bool | None:
    """Return whether a `call_service` event turns the entity on or off, or `None` if neither."""
    services = {SERVICE_TURN_ON: True, SERVICE_TURN_OFF: False, SERVICE_TOGGLE: not is_on}
    on = services.get(event.data.get(ATTR_SERVICE, ""))
    domain = split_entity_id(entity_id)[0]
    if on is None or event.data.get(ATTR_DOMAIN) != domain:
        return None
    data = event.data.get(ATTR_SERVICE_DATA, {})
    return on if entity_id in called_entities(hass, domain, data) else None
