"""The action that shows an alert."""

from homeassistant.core import ServiceCall

from ..light import SegmentLight
from ..render.alerts import AlertStyle
from . import parsing
from .action import ATTR_COLOR, Action

ATTR_DURATION = "duration"
ATTR_STYLE = "style"

MAX_ALERT_SECONDS = 3600


async def _alert(lights: list[SegmentLight], call: ServiceCall) -> None:
    color = parsing.color(call.data[ATTR_COLOR])
    seconds = parsing.number(ATTR_DURATION, call.data[ATTR_DURATION], 0, MAX_ALERT_SECONDS)
    style = parsing.choice(ATTR_STYLE, call.data[ATTR_STYLE], tuple(AlertStyle))
    for light in lights:
        light.coordinator.stack.alert(light.segment_id, color, style, seconds)


ACTIONS = {
    "alert": Action(
        _alert, defaults={ATTR_COLOR: "red", ATTR_DURATION: 5, ATTR_STYLE: AlertStyle.PULSE}
    )
}
