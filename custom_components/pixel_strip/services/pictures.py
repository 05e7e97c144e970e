"""The actions that show a picture."""

from homeassistant.const import ATTR_MODE
from homeassistant.core import ServiceCall

from ..const import CONF_FIRST_LED, MAX_LEDS
from ..light import SegmentLight
from ..model.errors import validation_error
from ..render.color import Light
from ..render.palettes import PALETTES
from ..render.pictures import Picture, PictureMode
from . import parsing
from .action import (
    ATTR_COLOR,
    ATTR_COLORS,
    ATTR_PALETTE,
    Action,
    ShowOptions,
    after_wait,
    read_palette,
)

ATTR_BACKGROUND = "background"
ATTR_LEVEL = "level"

PAINT_MODES = (PictureMode.GRADIENT, PictureMode.REPEAT, PictureMode.PIXELS)
# A longer list is parsed in a thread, because it would block the event loop for milliseconds.
MAX_COLORS_ON_LOOP = 256


async def _paint(lights: list[SegmentLight], call: ServiceCall) -> None:
    mode = parsing.choice(ATTR_MODE, call.data[ATTR_MODE], PAINT_MODES)
    options = ShowOptions.of(call)
    palette = read_palette(call)
    items = parsing.color_list(PALETTES[palette] if palette else call.data.get(ATTR_COLORS))
    start = parsing.whole_number(CONF_FIRST_LED, call.data[CONF_FIRST_LED], 1, MAX_LEDS) - 1
    # A palette is accepted even on a segment that has fewer pixels than the palette has colours.
    count = 1 if palette else len(items)
    _require_room(lights, mode, start, count)

    def read_colors() -> dict[str, Light]:
        colors = [parsing.color(item) for item in items]
        by_strip = {strip: strip.lights(colors) for strip in {light.colors for light in lights}}
        return {light.segment_id: by_strip[light.colors] for light in lights}

    if len(items) <= MAX_COLORS_ON_LOOP:
        colors = read_colors()
    else:
        colors = await call.hass.async_add_executor_job(read_colors)
        lights = after_wait(call.hass, lights)
        _require_room(lights, mode, start, count)

    for light in lights:
        picture = Picture(mode, colors[light.segment_id])
        if start or mode is PictureMode.PIXELS:
            picture = picture.laid_over(
                light.coordinator.stack.current_picture(light.segment_id, light.target),
                start,
                light.shape.grid,
            )
        options.show(light, light.target.painted(picture))


async def _show_level(lights: list[SegmentLight], call: ServiceCall) -> None:
    level = parsing.percent(ATTR_LEVEL, call.data[ATTR_LEVEL], clamp=True)
    color = parsing.color(call.data[ATTR_COLOR]) if ATTR_COLOR in call.data else None
    background = parsing.color(call.data[ATTR_BACKGROUND])
    options = ShowOptions.of(call)
    for light in lights:
        bar = light.colors.light(color or light.target.shade)
        picture = Picture.bar(level, bar, light.colors.light(background))
        options.show(light, light.target.painted(picture))


def _require_room(lights: list[SegmentLight], mode: PictureMode, start: int, count: int) -> None:
    for light in lights:
        grid = light.shape.grid
        length = grid.size if mode is PictureMode.PIXELS else grid.width
        if start >= length:
            raise validation_error(
                "first_led_outside", first_led=start + 1, light=light.entity_id, length=length
            )
        if start + count > length:
            raise validation_error(
                "too_many_colors", count=count, light=light.entity_id, room=length - start
            )


ACTIONS = {
    "paint": Action(
        _paint,
        defaults={ATTR_MODE: PictureMode.GRADIENT, CONF_FIRST_LED: 1},
        optional=(ATTR_COLORS, ATTR_PALETTE, *ShowOptions.FIELDS),
    ),
    "show_level": Action(
        _show_level,
        required=(ATTR_LEVEL,),
        defaults={ATTR_BACKGROUND: "black"},
        optional=(ATTR_COLOR, *ShowOptions.FIELDS),
    ),
}
