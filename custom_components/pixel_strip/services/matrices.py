"""The actions that show a text or an image on a matrix."""

from collections.abc import Callable

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.core import ServiceCall, split_entity_id, valid_entity_id
from homeassistant.exceptions import Unauthorized

from ..light import SegmentLight
from ..media.sources import (
    SOURCE_DOMAINS,
    async_decode_image,
    async_read_entity,
    async_read_media,
    file_name,
)
from ..model.content import MAX_TEXT_LENGTH, Content, Image, Text
from ..model.errors import quote, validation_error
from ..model.light_state import MAX_SPEED, MIN_SPEED
from ..render.images import Fit
from ..render.text import MIN_ROWS
from . import parsing
from .action import ATTR_COLOR, Action, ShowOptions, after_wait
from .alerts import ATTR_DURATION, MAX_ALERT_SECONDS
from .effects import ATTR_SPEED
from .pictures import ATTR_BACKGROUND

ATTR_FIT = "fit"
ATTR_MEDIA = "media"
ATTR_SOURCE = "source"
ATTR_TEXT = "text"


async def _show_text(lights: list[SegmentLight], call: ServiceCall) -> None:
    _require_matrices(lights)
    for light in lights:
        if (rows := light.shape.grid.height) < MIN_ROWS:
            raise validation_error("too_few_rows", light=light.entity_id, rows=rows, least=MIN_ROWS)
    raw_value = "" if call.data[ATTR_TEXT] is None else str(call.data[ATTR_TEXT]).strip()
    if len(raw_value) > MAX_TEXT_LENGTH:
        raise validation_error("text_too_long", count=len(raw_value), most=MAX_TEXT_LENGTH)
    # Replace any lone half of a surrogate pair, because it could not be stored.
    text = " ".join(raw_value.encode(errors="replace").decode().split())
    color = parsing.color(call.data[ATTR_COLOR]) if ATTR_COLOR in call.data else None
    background = parsing.color(call.data[ATTR_BACKGROUND])
    speed = parsing.number(ATTR_SPEED, call.data[ATTR_SPEED], MIN_SPEED, MAX_SPEED)
    show = _read_show_function(call)
    for light in lights:
        show(light, Text(text, color or light.target.shade, background, speed))


async def _show_image(lights: list[SegmentLight], call: ServiceCall) -> None:
    _require_matrices(lights)
    fit, show = parsing.choice(ATTR_FIT, call.data[ATTR_FIT], tuple(Fit)), _read_show_function(call)
    source, media_id = _read_image_source(call)
    grids = {light.segment_id: light.shape.grid for light in lights}
    if source:
        await _require_readable(call, source)
        if not (data := await async_read_entity(call.hass, source)):
            raise validation_error("source_without_picture", name=source)
    else:
        data = await async_read_media(call.hass, media_id)
    animations = await async_decode_image(
        call.hass, data, source or file_name(media_id), grids.values(), fit
    )
    for light in after_wait(call.hass, lights):
        show(light, Image(animations[grids[light.segment_id]], fit, source))


def _read_show_function(call: ServiceCall) -> Callable[[SegmentLight, Content], None]:
    """Return a function that shows content as a picture or, given a duration, as an alert."""
    options = ShowOptions.of(call)
    if ATTR_DURATION not in call.data:
        return lambda light, content: options.show(
            light, light.target.painted(content, light.coordinator.stack.now())
        )
    seconds = parsing.seconds(ATTR_DURATION, call.data[ATTR_DURATION], MAX_ALERT_SECONDS)

    def alert(light: SegmentLight, content: Content) -> None:
        stack, fade = light.coordinator.stack, options.transition.seconds
        fade = light.coordinator.settings.options.default_transition if fade is None else fade
        look = stack.layer_factory.content_look(content, light.shape.grid, start=0)
        brightness = 255 if options.brightness is None else options.brightness
        light.async_alert(look, seconds, brightness, options.command, fade=min(fade, seconds / 2))

    return alert


def _read_image_source(call: ServiceCall) -> tuple[str | None, str]:
    """Return the image's source entity and media id. The call gives only one of the two."""
    if (ATTR_MEDIA in call.data) == (ATTR_SOURCE in call.data):
        raise validation_error("media_or_source")
    if ATTR_MEDIA in call.data:
        media = call.data[ATTR_MEDIA]
        media_id = str(media.get("media_content_id") if isinstance(media, dict) else media).strip()
        # The media browser also lists cameras and image entities.
        if not media_id.startswith(("media-source://camera/", "media-source://image/")):
            return None, media_id
        raw_value = media_id.rpartition("/")[2]
    else:
        raw_value = call.data[ATTR_SOURCE]
    source = str(raw_value).strip().lower()
    if not valid_entity_id(source) or split_entity_id(source)[0] not in SOURCE_DOMAINS:
        raise validation_error("invalid_source", value=quote(raw_value))
    return source, ""


async def _require_readable(call: ServiceCall, entity_id: str) -> None:
    if user_id := call.context.user_id:
        user = await call.hass.auth.async_get_user(user_id)
        if not (user and user.permissions.check_entity(entity_id, POLICY_READ)):
            raise Unauthorized(call.context, user_id, entity_id, permission=POLICY_READ)


def _require_matrices(lights: list[SegmentLight]) -> None:
    for light in lights:
        if not light.shape.wiring:
            raise validation_error("not_a_matrix", light=light.entity_id)


_COMMON_FIELDS = (ATTR_DURATION, *ShowOptions.FIELDS)
ACTIONS = {
    "show_text": Action(
        _show_text,
        required=(ATTR_TEXT,),
        defaults={ATTR_BACKGROUND: "black", ATTR_SPEED: 1},
        optional=(ATTR_COLOR, *_COMMON_FIELDS),
    ),
    "show_image": Action(
        _show_image,
        defaults={ATTR_FIT: Fit.CONTAIN},
        optional=(ATTR_MEDIA, ATTR_SOURCE, *_COMMON_FIELDS),
    ),
}
