"""The actions. Each checks its fields for all its lights before it changes any."""

from collections.abc import Callable, Coroutine, Mapping
from typing import Any

from homeassistant.components.light import ATTR_EFFECT, ATTR_TRANSITION, DOMAIN as LIGHT_DOMAIN
from homeassistant.const import ATTR_MODE
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers.service import async_register_batched_platform_entity_service
from homeassistant.helpers.typing import VolDictType
import probatio

from . import parsing
from .const import CONF_FIRST_LED, DOMAIN, MAX_LEDS, MAX_TRANSITION
from .light import SegmentLight
from .light_state import MAX_SPEED, MIN_SPEED, LightState
from .render.alerts import AlertStyle
from .render.color import Color, Light, from_srgb
from .render.effects import EFFECTS
from .render.pictures import Picture, PictureMode
from .stylist import fit_color

ATTR_BACKGROUND = "background"
ATTR_COLOR = "color"
ATTR_COLORS = "colors"
ATTR_DURATION = "duration"
ATTR_LEVEL = "level"
ATTR_SPEED = "speed"
ATTR_STYLE = "style"

PAINT_MODES = (PictureMode.GRADIENT, PictureMode.REPEAT, PictureMode.PIXELS)
MAX_ALERT_SECONDS = 3600
MAX_PALETTE = 32
# A longer list takes milliseconds to read, which the event loop does not have.
MOST_COLORS_ON_LOOP = 256


async def _paint(lights: list[SegmentLight], call: ServiceCall) -> None:
    mode = parsing.choice(ATTR_MODE, call.data[ATTR_MODE], PAINT_MODES)
    transition = _transition(call.data)
    items = parsing.color_list(call.data[ATTR_COLORS])
    start = parsing.whole_number(CONF_FIRST_LED, call.data[CONF_FIRST_LED], 1, MAX_LEDS) - 1
    _require_room(lights, start, len(items))

    def read_colors() -> dict[int, Light]:
        colors = [parsing.color(item) for item in items]
        return {channels: _light(colors, channels) for channels in {x.channels for x in lights}}

    if len(items) <= MOST_COLORS_ON_LOOP:
        colors = read_colors()
    else:
        colors = await call.hass.async_add_executor_job(read_colors)
        # A segment may have been edited or removed meanwhile.
        lights = [light for light in lights if light.segment_id in light.coordinator.segments]
        _require_room(lights, start, len(items))

    for light in lights:
        picture = Picture(mode, colors[light.channels])
        if start or mode is PictureMode.PIXELS:
            picture = picture.laid_over(
                light.coordinator.canvas(light.segment_id), start, light.span.pattern_length
            )
        _set(light, light.target.painted(picture), transition, call)


async def _show_level(lights: list[SegmentLight], call: ServiceCall) -> None:
    level = parsing.number(ATTR_LEVEL, call.data[ATTR_LEVEL], 0, 100) / 100
    color = parsing.color(call.data[ATTR_COLOR]) if ATTR_COLOR in call.data else None
    background = parsing.color(call.data[ATTR_BACKGROUND])
    transition = _transition(call.data)
    for light in lights:
        stylist = light.coordinator.stylist
        bar = stylist.light(color or light.target.shade)
        picture = Picture.bar(level, bar, stylist.light(background))
        _set(light, light.target.painted(picture), transition, call)


async def _alert(lights: list[SegmentLight], call: ServiceCall) -> None:
    color = parsing.color(call.data[ATTR_COLOR])
    seconds = parsing.number(ATTR_DURATION, call.data[ATTR_DURATION], 0, MAX_ALERT_SECONDS)
    style = parsing.choice(ATTR_STYLE, call.data[ATTR_STYLE], tuple(AlertStyle))
    for light in lights:
        light.coordinator.async_alert(light.segment_id, color, style, seconds)


async def _set_effect(lights: list[SegmentLight], call: ServiceCall) -> None:
    has_picture = all(light.target.picture for light in lights)
    effect = parsing.effect(call.data[ATTR_EFFECT], has_picture=has_picture)
    speed = parsing.number(ATTR_SPEED, call.data[ATTR_SPEED], MIN_SPEED, MAX_SPEED)
    transition = _transition(call.data)
    palette = None
    if ATTR_COLORS in call.data:
        items = parsing.color_list(call.data[ATTR_COLORS])
        if len(items) > MAX_PALETTE:
            raise parsing.refusal("palette_too_long", count=len(items), most=MAX_PALETTE)
        palette = tuple(parsing.color(item) for item in items)
    for light in lights:
        before, now = light.target, light.coordinator.async_now()
        if effect in EFFECTS:
            state = before.tuned(effect, speed, palette, now)
        else:
            state = before.turned_on(now).with_effect(effect, before, now)
        _set(light, state, transition, call)


def _transition(data: Mapping[str, Any]) -> float | None:
    if ATTR_TRANSITION not in data:
        return None
    return parsing.number(ATTR_TRANSITION, data[ATTR_TRANSITION], 0, MAX_TRANSITION)


def _light(colors: list[Color], channels: int) -> Light:
    return from_srgb([fit_color(color, channels) for color in colors])


def _require_room(lights: list[SegmentLight], start: int, count: int) -> None:
    for light in lights:
        length = light.span.pattern_length
        if start >= length:
            raise parsing.refusal(
                "first_led_outside", first_led=start + 1, light=light.entity_id, length=length
            )
        if start + count > length:
            raise parsing.refusal(
                "too_many_colors", count=count, light=light.entity_id, room=length - start
            )


def _set(
    light: SegmentLight, state: LightState, transition: float | None, call: ServiceCall
) -> None:
    # The batched helper leaves this to us; without it the logbook would not say who did it.
    light.async_set_context(call.context)
    light.async_set(state, transition)


type _Handler = Callable[[list[SegmentLight], ServiceCall], Coroutine[Any, Any, None]]

# The schemas take any value: the handlers read them, so that their errors are translated.
_ACTIONS: dict[str, tuple[_Handler, VolDictType]] = {
    "paint": (
        _paint,
        {
            probatio.Required(ATTR_COLORS): object,
            probatio.Optional(ATTR_MODE, default=PictureMode.GRADIENT): object,
            probatio.Optional(CONF_FIRST_LED, default=1): object,
            probatio.Optional(ATTR_TRANSITION): object,
        },
    ),
    "show_level": (
        _show_level,
        {
            probatio.Required(ATTR_LEVEL): object,
            probatio.Optional(ATTR_COLOR): object,
            probatio.Optional(ATTR_BACKGROUND, default="black"): object,
            probatio.Optional(ATTR_TRANSITION): object,
        },
    ),
    "alert": (
        _alert,
        {
            probatio.Optional(ATTR_COLOR, default="red"): object,
            probatio.Optional(ATTR_DURATION, default=5): object,
            probatio.Optional(ATTR_STYLE, default=AlertStyle.PULSE): object,
        },
    ),
    "set_effect": (
        _set_effect,
        {
            probatio.Required(ATTR_EFFECT): object,
            probatio.Optional(ATTR_SPEED, default=1): object,
            probatio.Optional(ATTR_COLORS): object,
            probatio.Optional(ATTR_TRANSITION): object,
        },
    ),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, (handler, schema) in _ACTIONS.items():
        async_register_batched_platform_entity_service(
            hass, DOMAIN, name, entity_domain=LIGHT_DOMAIN, func=handler, schema=schema
        )
