"""The card's WebSocket commands. They are private to the card, and may change in any release."""

from typing import Any

from homeassistant.components import websocket_api
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
import probatio

from ..const import DOMAIN
from .watcher import Watcher


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    """Register the commands."""
    websocket_api.async_register_command(hass, _watch)
    websocket_api.async_register_command(hass, _confirm)


@websocket_api.websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/watch", probatio.Required(ATTR_ENTITY_ID): cv.entity_id}
)
@callback
def _watch(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Subscribe to a light's strip.

    A missing or forbidden light is reported as a status and not as an error, as that may change.
    """
    connection.subscriptions[msg["id"]] = Watcher(hass, connection, msg["id"], msg[ATTR_ENTITY_ID])
    connection.send_result(msg["id"])


@websocket_api.websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/confirm", probatio.Required("subscription"): int}
)
@callback
def _confirm(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Pass a confirmation to its watcher. It is no error if the subscription has just ended."""
    if isinstance(watcher := connection.subscriptions.get(msg["subscription"]), Watcher):
        watcher.confirm()
    connection.send_result(msg["id"])
