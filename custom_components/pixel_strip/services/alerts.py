"""The action that shows an alert."""

from homeassistant.components.light import ATTR_BRIGHTNESS_PCT
from homeassistant.core import ServiceCall

from ..light import SegmentLight
from ..render.alerts import AlertStyle
from . import parsing
from .action import ATTR_COLOR, Action, ShowOptions

ATTR_DURATION = "duration"
ATTR_STYLE = "style"

MAX_ALERT_SECONDS = 3600


async def _alert(lights: list[SegmentLight], call: ServiceCall) -> None:
    color = parsing.color(call.data[ATTR_COLOR])
    seconds = parsing.seconds(ATTR_DURATION, call.data[ATTR_DURATION], MAX_ALERT_SECONDS)
    style = parsing.choice(ATTR_STYLE, call.data[ATTR_STYLE], tuple(AlertStyle))
    options = ShowOptions.of(call)
    for light in lights:
        look = light.alert_look(color, style)
        light.async_alert(look, seconds, options.brightness or 0, options.command)


ACTIONS = {
    "alert": Action(
        _alert,
        defaults={
            ATTR_COLOR: "red",
            ATTR_DURATION: 5,
            ATTR_STYLE: AlertStyle.PULSE,
            ATTR_BRIGHTNESS_PCT: 100,
        },
    )
}
