"""The sweep actions, which turn a light on or off with an edge that travels along it."""

from dataclasses import replace

from homeassistant.components.light import ATTR_TRANSITION
from homeassistant.core import ServiceCall

from ..const import ATTR_OWNER
from ..light import SegmentLight
from ..render.shape import Direction
from . import parsing
from .action import ATTR_COLOR, Action, ShowOptions

ATTR_DIRECTION = "direction"


async def _sweep_on(lights: list[SegmentLight], call: ServiceCall) -> None:
    color = parsing.color(call.data[ATTR_COLOR]) if ATTR_COLOR in call.data else None
    owner = parsing.name(ATTR_OWNER, call.data[ATTR_OWNER]) if ATTR_OWNER in call.data else None
    for light, options in _options_by_light(lights, call, sets_color=color is not None):
        before, now = light.target, light.coordinator.stack.now()
        state = before.turned_on(now, brightness=options.brightness, shade=color)
        options.show(light, state if before.is_on else replace(state, owner=owner))


async def _sweep_off(lights: list[SegmentLight], call: ServiceCall) -> None:
    for light, options in _options_by_light(lights, call, sets_color=False):
        transition = replace(options.transition, sets_brightness=True)
        replace(options, transition=transition).show(light, replace(light.target, is_on=False))


def _options_by_light(
    lights: list[SegmentLight], call: ServiceCall, *, sets_color: bool
) -> list[tuple[SegmentLight, ShowOptions]]:
    """Return each light with its options. The direction defaults to the segment's own sweep."""
    options, direction = ShowOptions.of(call), None
    if ATTR_DIRECTION in call.data:
        direction = parsing.choice(ATTR_DIRECTION, call.data[ATTR_DIRECTION], tuple(Direction))

    def options_of(light: SegmentLight) -> ShowOptions:
        sweep = direction or light.coordinator.segments[light.segment_id].sweep or Direction.FORWARD
        transition = replace(options.transition, sets_color=sets_color, sweep=sweep)
        return replace(options, transition=transition)

    return [(light, options_of(light)) for light in lights]


ACTIONS = {
    "sweep_on": Action(
        _sweep_on, optional=(ATTR_DIRECTION, ATTR_COLOR, ATTR_OWNER, *ShowOptions.FIELDS)
    ),
    "sweep_off": Action(_sweep_off, optional=(ATTR_DIRECTION, ATTR_TRANSITION)),
}
