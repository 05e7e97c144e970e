"""The actions that show a picture."""

from homeassistant.components.light import ATTR_TRANSITION
from homeassistant.const import ATTR_MODE
from homeassistant.core import ServiceCall

from ..const import CONF_FIRST_LED, MAX_LEDS
from ..light import SegmentLight
from ..render.color import Color, Light, from_srgb
from ..render.pictures import Picture, PictureMode
from ..stack.stylist import fit_color
from . import parsing
from .action import ATTR_COLOR, ATTR_COLORS, Action, read_transition, set_light

ATTR_BACKGROUND = "background"
ATTR_LEVEL = "level"

PAINT_MODES = (PictureMode.GRADIENT, PictureMode.REPEAT, PictureMode.PIXELS)
# A longer list takes milliseconds to read, which the event loop does not have.
MOST_COLORS_ON_LOOP = 256


async def _paint(lights: list[SegmentLight], call: ServiceCall) -> None:
    mode = parsing.choice(ATTR_MODE, call.data[ATTR_MODE], PAINT_MODES)
    transition = read_transition(call)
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
                light.coordinator.stack.canvas(light.segment_id, light.target),
                start,
                light.span.pattern_length,
            )
        set_light(light, light.target.painted(picture), transition, call)


async def _show_level(lights: list[SegmentLight], call: ServiceCall) -> None:
    level = parsing.number(ATTR_LEVEL, call.data[ATTR_LEVEL], 0, 100) / 100
    color = parsing.color(call.data[ATTR_COLOR]) if ATTR_COLOR in call.data else None
    background = parsing.color(call.data[ATTR_BACKGROUND])
    transition = read_transition(call)
    for light in lights:
        stylist = light.coordinator.stack.stylist
        bar = stylist.light(color or light.target.shade)
        picture = Picture.bar(level, bar, stylist.light(background))
        set_light(light, light.target.painted(picture), transition, call)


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


ACTIONS = {
    "paint": Action(
        _paint,
        required=(ATTR_COLORS,),
        defaults={ATTR_MODE: PictureMode.GRADIENT, CONF_FIRST_LED: 1},
        optional=(ATTR_TRANSITION,),
    ),
    "show_level": Action(
        _show_level,
        required=(ATTR_LEVEL,),
        defaults={ATTR_BACKGROUND: "black"},
        optional=(ATTR_COLOR, ATTR_TRANSITION),
    ),
}
