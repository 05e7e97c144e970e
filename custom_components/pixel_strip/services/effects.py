"""The action that starts an effect."""

from homeassistant.components.light import ATTR_EFFECT
from homeassistant.core import ServiceCall

from ..light import SegmentLight
from ..model.errors import validation_error
from ..model.light_state import MAX_SPEED, MIN_SPEED
from ..model.names import read_effect
from ..model.tuning import PALETTE_DEFAULT, TuningChange
from ..render.color import Color
from ..render.effects import EFFECTS
from . import parsing
from .action import ATTR_COLORS, ATTR_PALETTE, Action, ShowOptions, read_palette

ATTR_SPEED = "speed"

MAX_PALETTE_COLORS = 32


async def _set_effect(lights: list[SegmentLight], call: ServiceCall) -> None:
    effects = [read_effect(call.data[ATTR_EFFECT], light.target) for light in lights]
    speed = None
    if ATTR_SPEED in call.data:
        speed = parsing.number(ATTR_SPEED, call.data[ATTR_SPEED], MIN_SPEED, MAX_SPEED)
    change = TuningChange(speed, read_palette(call, PALETTE_DEFAULT) or _read_colors(call))
    options = ShowOptions.of(call)
    for light, effect in zip(lights, effects, strict=True):
        before, now = light.target, light.coordinator.stack.now()
        if effect in EFFECTS and effect not in before.presets:
            state = before.started(effect, change, now)
        else:
            state = before.turned_on(now).with_effect(effect, before, now)
            if state.shows_effect:
                state = state.tuned(change, now)
        options.show(light, state)


def _read_colors(call: ServiceCall) -> tuple[Color, ...] | None:
    if ATTR_COLORS not in call.data:
        return None
    items = parsing.color_list(call.data[ATTR_COLORS])
    if len(items) > MAX_PALETTE_COLORS:
        raise validation_error("palette_too_long", count=len(items), most=MAX_PALETTE_COLORS)
    return tuple(map(parsing.color, items))


ACTIONS = {
    "set_effect": Action(
        _set_effect,
        required=(ATTR_EFFECT,),
        optional=(ATTR_SPEED, ATTR_COLORS, ATTR_PALETTE, *ShowOptions.FIELDS),
    )
}
