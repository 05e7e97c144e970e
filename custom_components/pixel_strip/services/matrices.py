"""The actions that show a text or an image on a matrix."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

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
from ..model.content import Image, Text, read_text, require_matrix
from ..model.errors import quote, validation_error
from ..model.light_state import MAX_SPEED, MIN_SPEED
from ..render.animations import Animation
from ..render.images import Fit
from ..render.shape import Grid
from ..render.text import icon_grid
from . import parsing
from .action import ATTR_COLOR, Action, ShowOptions, after_wait
from .alerts import ATTR_DURATION, MAX_ALERT_SECONDS
from .effects import ATTR_SPEED
from .pictures import ATTR_BACKGROUND

ATTR_FIT = "fit"
ATTR_ICON = "icon"
ATTR_MEDIA = "media"
ATTR_REPEAT = "repeat"
ATTR_SOURCE = "source"
ATTR_TEXT = "text"

MAX_REPEAT = 10


class _Origin(NamedTuple):
    """Where an image comes from: an entity, or else the media library."""

    source: str | None
    media_id: str


@dataclass(frozen=True)
class _Showing:
    """How a call wants its content shown: as the light's picture, as an alert, or as a message."""

    options: ShowOptions
    duration: float | None
    repeat: int | None

    @classmethod
    def of(cls, call: ServiceCall) -> _Showing:
        duration = repeat = None
        if ATTR_DURATION in call.data and ATTR_REPEAT in call.data:
            raise validation_error("duration_and_repeat")
        if ATTR_DURATION in call.data:
            duration = parsing.seconds(ATTR_DURATION, call.data[ATTR_DURATION], MAX_ALERT_SECONDS)
        if ATTR_REPEAT in call.data:
            repeat = parsing.whole_number(ATTR_REPEAT, call.data[ATTR_REPEAT], 1, MAX_REPEAT)
        return cls(ShowOptions.of(call), duration, repeat)

    def check(self, lights: list[SegmentLight], *, for_text: bool) -> None:
        """Refuse the whole call if one of the lights cannot show it."""
        for light in lights:
            require_matrix(light.shape, light.entity_id, for_text=for_text)
            if self.repeat:
                light.require_room_in_queue()

    def show(self, light: SegmentLight, content: Text | Image) -> None:
        options, stack = self.options, light.coordinator.stack
        brightness = 255 if options.brightness is None else options.brightness
        fade = options.transition.seconds
        if self.repeat:
            light.async_queue(content, options.command, self.repeat, brightness, fade)
        elif self.duration is not None:
            fade = light.coordinator.settings.options.default_transition if fade is None else fade
            fade = min(fade, self.duration / 2)
            light.async_alert(content, self.duration, brightness, options.command, fade=fade)
        else:
            state = stack.layer_factory.showing(content, light.shape, light.target, stack.now())
            options.show(light, state)


async def _show_text(lights: list[SegmentLight], call: ServiceCall) -> None:
    showing = _Showing.of(call)
    showing.check(lights, for_text=True)
    text = Text(
        read_text(call.data[ATTR_TEXT]),
        parsing.color(call.data[ATTR_COLOR]) if ATTR_COLOR in call.data else None,
        parsing.color(call.data[ATTR_BACKGROUND]),
        parsing.number(ATTR_SPEED, call.data[ATTR_SPEED], MIN_SPEED, MAX_SPEED),
    )
    icons: dict[str, Animation] = {}
    # A template that has no icon to give is empty.
    if call.data.get(ATTR_ICON):
        origin = _read_media(call.data[ATTR_ICON])
        lights, icons = await _async_load(call, lights, origin, Fit.CONTAIN, icon_grid)
        showing.check(lights, for_text=True)
    for light in lights:
        showing.show(light, replace(text, icon=icons.get(light.segment_id)))


async def _show_image(lights: list[SegmentLight], call: ServiceCall) -> None:
    showing = _Showing.of(call)
    showing.check(lights, for_text=False)
    fit = parsing.choice(ATTR_FIT, call.data[ATTR_FIT], tuple(Fit))
    if (ATTR_MEDIA in call.data) == (ATTR_SOURCE in call.data):
        raise validation_error("media_or_source")
    if ATTR_MEDIA in call.data:
        origin = _read_media(call.data[ATTR_MEDIA])
    else:
        origin = _read_source(call.data[ATTR_SOURCE])
    lights, animations = await _async_load(call, lights, origin, fit, lambda grid: grid)
    showing.check(lights, for_text=False)
    for light in lights:
        showing.show(light, Image(animations[light.segment_id], fit, origin.source))


async def _async_load(
    call: ServiceCall,
    lights: list[SegmentLight],
    origin: _Origin,
    fit: Fit,
    size_on: Callable[[Grid], Grid],
) -> tuple[list[SegmentLight], dict[str, Animation]]:
    """Return the lights as they are after the wait, and the image for each by its subentry id."""
    source, media_id = origin
    grids = {light.segment_id: size_on(light.shape.grid) for light in lights}
    if source:
        await _require_readable(call, source)
        if not (data := await async_read_entity(call.hass, source)):
            raise validation_error("source_without_picture", name=source)
    else:
        data = await async_read_media(call.hass, media_id)
    animations = await async_decode_image(
        call.hass, data, source or file_name(media_id), grids.values(), fit
    )
    return after_wait(call.hass, lights), {key: animations[grid] for key, grid in grids.items()}


def _read_media(media: object) -> _Origin:
    media_id = str(media.get("media_content_id") if isinstance(media, dict) else media).strip()
    # The media browser also lists cameras and image entities.
    if media_id.startswith(("media-source://camera/", "media-source://image/")):
        return _read_source(media_id.rpartition("/")[2])
    return _Origin(None, media_id)


def _read_source(raw_value: object) -> _Origin:
    source = str(raw_value).strip().lower()
    if not valid_entity_id(source) or split_entity_id(source)[0] not in SOURCE_DOMAINS:
        raise validation_error("invalid_source", value=quote(raw_value))
    return _Origin(source, "")


async def _require_readable(call: ServiceCall, entity_id: str) -> None:
    if user_id := call.context.user_id:
        user = await call.hass.auth.async_get_user(user_id)
        if not (user and user.permissions.check_entity(entity_id, POLICY_READ)):
            raise Unauthorized(call.context, user_id, entity_id, permission=POLICY_READ)


_COMMON_FIELDS = (ATTR_DURATION, ATTR_REPEAT, *ShowOptions.FIELDS)
ACTIONS = {
    "show_text": Action(
        _show_text,
        required=(ATTR_TEXT,),
        defaults={ATTR_BACKGROUND: "black", ATTR_SPEED: 1},
        optional=(ATTR_COLOR, ATTR_ICON, *_COMMON_FIELDS),
    ),
    "show_image": Action(
        _show_image,
        defaults={ATTR_FIT: Fit.CONTAIN},
        optional=(ATTR_MEDIA, ATTR_SOURCE, *_COMMON_FIELDS),
    ),
}
