"""Show a shape on the real strip for as long as a form or the card is subscribed."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components import websocket_api
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.data_entry_flow import UnknownFlow
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util.signal_type import SignalTypeFormat
import probatio

from ..const import DOMAIN, SUBENTRY_SEGMENT
from ..model.segments import read_shape
from .fields import FormError
from .shape_form import ShapeForm

_SIGNAL_CLOSED = SignalTypeFormat[()](f"{DOMAIN}_dialog_closed_{{}}")

type Texts = Mapping[str, str]


async def async_get_texts(hass: HomeAssistant) -> Texts:
    """Return the segment form's translated texts, for places where the frontend looks up none."""
    texts = await async_get_translations(hass, hass.config.language, "config_subentries", [DOMAIN])
    prefix = f"component.{DOMAIN}.config_subentries.{SUBENTRY_SEGMENT}."
    return {
        key.rpartition(".")[2]: text
        for key, text in texts.items()
        if key.startswith(tuple(prefix + part for part in ("error.", "abort.", "step.user.data.")))
    }


async def async_get_texts_for_subscriber(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message_id: int
) -> Texts | None:
    """Return the segment form's texts, or `None` if the client unsubscribed while they loaded.

    After `None`, the caller must not start a preview, because nothing would end it.
    """
    connection.subscriptions[message_id] = lambda: None
    texts = await async_get_texts(hass)
    return texts if connection.subscriptions.pop(message_id, None) else None


def explain(texts: Texts, error: FormError) -> str:
    """Return an error's message."""
    return texts[error.key].format_map(error.placeholders)


@callback
def async_start_preview(entry: ConfigEntry, values: Mapping[str, Any]) -> tuple[CALLBACK_TYPE, str]:
    """Show an unsaved shape on the strip, or raise `FormError`.

    Return a callback that ends the preview, and the shape's size as text.
    """
    shape = read_shape(ShapeForm(entry).check_draft(values))
    if entry.state is not ConfigEntryState.LOADED or not entry.runtime_data.available:
        raise FormError("no_preview")
    width, height = shape.front_view().shape[::-1]
    size = f"{width} \N{MULTIPLICATION SIGN} {height}" if shape.wiring else str(width)
    return entry.runtime_data.async_preview(shape), size


@callback
def async_end_previews(hass: HomeAssistant, flow_id: str) -> None:
    """End the previews of a dialog that has closed."""
    async_dispatcher_send(hass, _SIGNAL_CLOSED.format(flow_id))


@callback
def async_setup_previews(hass: HomeAssistant) -> None:
    """Register the command that the frontend sends for a form with a preview."""
    websocket_api.async_register_command(hass, _handle_start_preview)


@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/start_preview",
        probatio.Required("flow_id"): str,
        probatio.Required("flow_type"): "config_subentries_flow",
        probatio.Required("user_input"): {str: probatio.Any(dict, str, float, int, None)},
    }
)
@websocket_api.require_admin
@websocket_api.async_response
async def _handle_start_preview(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    if (texts := await async_get_texts_for_subscriber(hass, connection, msg["id"])) is None:
        return
    try:
        entry_id, _ = hass.config_entries.subentries.async_get(msg["flow_id"])["handler"]
        entry = hass.config_entries.async_get_entry(entry_id)
    except UnknownFlow:
        entry = None
    if not entry or entry.domain != DOMAIN:
        connection.send_error(msg["id"], websocket_api.ERR_NOT_FOUND, texts["no_preview"])
        return

    cleanups: list[CALLBACK_TYPE] = []

    @callback
    def end() -> None:
        while cleanups:
            cleanups.pop()()

    connection.subscriptions[msg["id"]] = end
    connection.send_result(msg["id"])
    try:
        stop, size = async_start_preview(entry, ShapeForm(entry).flat(msg["user_input"]))
    except FormError as error:
        connection.send_event(msg["id"], {"error": explain(texts, error)})
        return
    cleanups += stop, async_dispatcher_connect(hass, _SIGNAL_CLOSED.format(msg["flow_id"]), end)
    attributes = {"friendly_name": texts["preview"], "icon": "mdi:led-strip-variant"}
    connection.send_event(msg["id"], {"domain": "sensor", "state": size, "attributes": attributes})
