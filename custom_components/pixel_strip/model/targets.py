"""Finds the entities that another integration's call or group stands for."""

from collections.abc import Mapping, Set as AbstractSet
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID, ATTR_GROUP_ENTITIES, ENTITY_MATCH_ALL, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
import probatio


def called_entities(hass: HomeAssistant, domain: str, data: Mapping[str, Any]) -> set[str]:
    """Return the targets in the data of a `call_service` event, which is as it was typed."""
    try:
        entity_ids = cv.comp_entity_ids(data.get(ATTR_ENTITY_ID, []))
    except probatio.Invalid:
        return set()
    if entity_ids == ENTITY_MATCH_ALL:
        return set(hass.states.async_entity_ids(domain))
    target = TargetSelection({**data, ATTR_ENTITY_ID: entity_ids})
    found = async_extract_referenced_entity_ids(hass, target)
    return found.referenced | found.indirectly_referenced


def members_of(state: State) -> set[str]:
    """Return the entities in a group or a scene. Another make's attributes may hold anything."""
    members: set[str] = set()
    for name in (ATTR_ENTITY_ID, ATTR_GROUP_ENTITIES):
        value = state.attributes.get(name)
        items = value if isinstance(value, list | tuple | AbstractSet) else [value]
        members.update(item for item in items if isinstance(item, str))
    return members


def with_light_groups_expanded(hass: HomeAssistant, entity_ids: set[str]) -> set[str]:
    """Return the entities, and the members of all light groups among them at any depth."""
    pending, seen = set(entity_ids), set[str]()
    while pending:
        seen.add(entity_id := pending.pop())
        if (state := hass.states.get(entity_id)) and state.domain == Platform.LIGHT:
            pending |= members_of(state) - seen
    return seen
