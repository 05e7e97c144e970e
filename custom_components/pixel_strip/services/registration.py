"""Register the actions of all families."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.service import async_register_batched_platform_entity_service

from ..const import DOMAIN
from . import alerts, effects, pictures

ACTIONS = pictures.ACTIONS | alerts.ACTIONS | effects.ACTIONS


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, action in ACTIONS.items():
        async_register_batched_platform_entity_service(
            hass,
            DOMAIN,
            name,
            entity_domain=Platform.LIGHT,
            func=action.handler,
            schema=action.schema,
        )
