"""The commands of the card's edit mode. They use the segment form's checks and messages."""

from types import MappingProxyType
from typing import Any

from homeassistant.components import websocket_api
from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import ATTR_ENTITY_ID, CONF_ID, CONF_NAME
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType
import probatio

from ..const import CONF_FIRST_LED, CONF_LAST_LED, CONF_SKIP, DOMAIN, MAX_SEGMENTS, SUBENTRY_SEGMENT
from ..flows.fields import FormError, check_name, check_room
from ..flows.preview import (
    async_get_texts,
    async_get_texts_for_subscriber,
    async_start_preview,
    explain,
)
from ..flows.shape_form import ShapeForm
from ..model.segments import read_ranges, read_segments, write_ranges
from .view import strip_of

_LIGHT: VolDictType = {probatio.Required(ATTR_ENTITY_ID): cv.entity_id}
_DRAFT = {
    # A new segment has no id. If it was split off another, `like` is that segment's id.
    probatio.Optional(CONF_ID): str,
    probatio.Optional("like"): str,
    probatio.Required(CONF_NAME): str,
    probatio.Required(CONF_FIRST_LED): int,
    probatio.Required(CONF_LAST_LED): int,
}

type _Message = dict[str, Any]


@callback
def async_register_editing(hass: HomeAssistant) -> None:
    """Register the commands."""
    for command in (_list, _preview, _save):
        websocket_api.async_register_command(hass, command)


@websocket_api.websocket_command({probatio.Required("type"): f"{DOMAIN}/edit/list", **_LIGHT})
@websocket_api.require_admin
@websocket_api.async_response
async def _list(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: _Message
) -> None:
    texts = await async_get_texts(hass)
    try:
        segments = read_segments(_entry(hass, msg))
    except FormError as error:
        connection.send_error(msg["id"], error.key, explain(texts, error))
        return
    listed = [
        {
            CONF_ID: key,
            CONF_NAME: x.name,
            CONF_FIRST_LED: x.shape.start + 1,
            CONF_LAST_LED: x.shape.stop,
        }
        for key, x in segments.items()
    ]
    connection.send_result(msg["id"], listed)


@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/edit/preview",
        **_LIGHT,
        probatio.Required("segment"): _DRAFT,
    }
)
@websocket_api.require_admin
@websocket_api.async_response
async def _preview(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: _Message
) -> None:
    """Show a draft on the strip while subscribed, or reply with what is wrong with the draft."""
    if (texts := await async_get_texts_for_subscriber(hass, connection, msg["id"])) is None:
        return
    try:
        entry = _entry(hass, msg)
        end, _ = async_start_preview(entry, _values(entry, msg["segment"]))
    except FormError as error:
        connection.send_error(msg["id"], error.key, explain(texts, error))
        return
    connection.subscriptions[msg["id"]] = end
    connection.send_result(msg["id"])


@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/edit/save",
        **_LIGHT,
        probatio.Required("segments"): probatio.All(
            probatio.Length(max=2 * MAX_SEGMENTS), [_DRAFT]
        ),
        probatio.Required("deleted"): [str],
    }
)
@websocket_api.require_admin
@websocket_api.async_response
async def _save(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: _Message
) -> None:
    """Save all changes or none. An error comes with the index of the segment that caused it."""
    texts = await async_get_texts(hass)
    checked: list[tuple[str | None, str, _Message]] = []
    try:
        entry = _entry(hass, msg)
        for draft in msg["segments"]:
            values = _values(entry, draft)
            data = values | ShapeForm(entry).check_draft(values)
            checked.append((draft.get(CONF_ID), check_name(draft[CONF_NAME]), data))
        deleted = read_segments(entry).keys() & set(msg["deleted"])
        check_room(entry, SUBENTRY_SEGMENT, sum(not key for key, *_ in checked) - len(deleted))
    except FormError as error:
        connection.send_result(msg["id"], {"error": explain(texts, error), "index": len(checked)})
        return

    entries = hass.config_entries
    for key, name, data in checked:
        if key:
            entries.async_update_subentry(entry, entry.subentries[key], title=name, data=data)
        else:
            new = ConfigSubentry(
                data=MappingProxyType(data),
                subentry_type=SUBENTRY_SEGMENT,
                title=name,
                unique_id=None,
            )
            entries.async_add_subentry(entry, new)
    for key in deleted:
        entries.async_remove_subentry(entry, key)
    connection.send_result(msg["id"], {})


def _entry(hass: HomeAssistant, msg: _Message) -> ConfigEntry:
    if not (entry := strip_of(hass, msg[ATTR_ENTITY_ID])):
        raise FormError("segment_gone")
    return entry


def _values(entry: ConfigEntry, draft: _Message) -> _Message:
    """Return a draft's range, merged with the stored fields that the card does not edit."""
    stored: _Message = {}
    if key := draft.get(CONF_ID) or draft.get("like"):
        subentry = entry.subentries.get(key)
        if not subentry or subentry.subentry_type != SUBENTRY_SEGMENT:
            raise FormError("segment_gone")
        stored = dict(subentry.data)
    first, last = draft[CONF_FIRST_LED], draft[CONF_LAST_LED]
    gaps = read_ranges(stored.get(CONF_SKIP, ""))
    skip = write_ranges(range(max(gap.start, first - 1), min(gap.stop, last)) for gap in gaps)
    return stored | {CONF_FIRST_LED: first, CONF_LAST_LED: last, CONF_SKIP: skip}
