"""The action that starts an effect."""

from homeassistant.components.light import ATTR_EFFECT, ATTR_TRANSITION
from homeassistant.core import ServiceCall

from ..light import SegmentLight
from ..model.light_state import MAX_SPEED, MIN_SPEED
from ..render.effects import EFFECTS
from . import parsing
from .action import ATTR_COLORS, Action, read_transition, set_light

ATTR_SPEED = "speed"

MAX_PALETTE = 32


async def _set_effect(lights: list[SegmentLight], call: ServiceCall) -> None:
    has_picture = all(light.target.picture for light in lights)
    effect = parsing.effect(call.data[ATTR_EFFECT], has_picture=has_picture)
    speed = parsing.number(ATTR_SPEED, call.data[ATTR_SPEED], MIN_SPEED, MAX_SPEED)
    transition = read_transition(call)
    palette = None
    if ATTR_COLORS in call.data:
        items = parsing.color_list(call.data[ATTR_COLORS])
        if len(items) > MAX_PALETTE:
            raise parsing.refusal("palette_too_long", count=len(items), most=MAX_PALETTE)
        palette = tuple(parsing.color(item) for item in items)
    for light in lights:
        before, now = light.target, light.coordinator.stack.now()
        if effect in EFFECTS:
            state = before.tuned(effect, speed, palette, now)
        else:
            state = before.turned_on(now).with_effect(effect, before, now)
        set_light(light, state, transition, call)


ACTIONS = {
    "set_effect": Action(
        _set_effect,
        required=(ATTR_EFFECT,),
        defaults={ATTR_SPEED: 1},
        optional=(ATTR_COLORS, ATTR_TRANSITION),
    )
}
