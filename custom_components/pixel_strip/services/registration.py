"""Register the actions of all families, and find the segments that a call is for."""

from functools import partial
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.service import batched_entity_service_call
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..const import DOMAIN, SUBENTRY_SEGMENT
from ..model.errors import validation_error
from ..model.targets import with_light_groups_expanded
from . import alerts, effects, matrices, pictures, presets, sweeps
from .action import Action, segment_lights

_FAMILIES = (pictures, alerts, effects, presets, sweeps, matrices)
ACTIONS = {name: action for family in _FAMILIES for name, action in family.ACTIONS.items()}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions. Core's helper for entity actions would not expand light groups."""
    for name, action in ACTIONS.items():
        schema = cv.make_entity_service_schema(action.schema)
        hass.services.async_register(DOMAIN, name, partial(_async_handle_call, action), schema)


async def _async_handle_call(action: Action, call: ServiceCall) -> None:
    hass = call.hass
    target = TargetSelection(call.data)
    if call.data.get(ATTR_ENTITY_ID) != ENTITY_MATCH_ALL and target.has_any_target:
        if not (segments := _targeted_segments(hass, target)):
            raise validation_error("no_segments")
        data = {**call.data, ATTR_ENTITY_ID: sorted(segments)}
        call = ServiceCall(hass, call.domain, call.service, data, call.context)
    # Core checks the caller's permissions, and skips the lights that are unavailable.
    handler: Any = action.handler
    await batched_entity_service_call(hass, segment_lights(hass), handler, call)


def _targeted_segments(hass: HomeAssistant, target: TargetSelection) -> set[str]:
    selected = async_extract_referenced_entity_ids(hass, target)
    seen = with_light_groups_expanded(hass, selected.referenced | selected.indirectly_referenced)
    entries = map(er.async_get(hass).async_get, seen)
    kind = DOMAIN, SUBENTRY_SEGMENT
    return {
        entry.entity_id
        for entry in entries
        if entry and (entry.platform, entry.translation_key) == kind
    }
