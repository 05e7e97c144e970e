"""What the actions share: how one is declared, and the fields that several of them have."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from homeassistant.components.light import ATTR_BRIGHTNESS_PCT, ATTR_TRANSITION
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.typing import VolDictType
import probatio

from ..const import DOMAIN, MAX_TRANSITION
from ..light import SegmentLight
from ..model.command import Command
from ..model.errors import validation_error
from ..model.light_state import LightState
from ..render.palettes import PALETTES
from ..stack.transitions import Transition
from . import parsing

ATTR_COLOR = "color"
ATTR_COLORS = "colors"
ATTR_PALETTE = "palette"


@dataclass(frozen=True)
class Action:
    """An action's handler and the names of its fields.

    The schema accepts any value. The handler checks the values, so that its errors are translated.
    """

    handler: Callable[[list[SegmentLight], ServiceCall], Coroutine[Any, Any, None]]
    required: tuple[str, ...] = ()
    defaults: dict[str, object] = field(default_factory=dict)
    optional: tuple[str, ...] = ()

    @property
    def schema(self) -> VolDictType:
        """Return the fields as a schema to register with core."""
        markers = (
            *map(probatio.Required, self.required),
            *(probatio.Optional(name, default=value) for name, value in self.defaults.items()),
            *map(probatio.Optional, self.optional),
        )
        return dict.fromkeys(markers, object)


@dataclass(frozen=True)
class ShowOptions:
    """The brightness, transition and origin of a call to an action that shows something."""

    FIELDS: ClassVar = (ATTR_BRIGHTNESS_PCT, ATTR_TRANSITION)

    brightness: int | None
    transition: Transition
    command: Command

    @classmethod
    def of(cls, call: ServiceCall) -> ShowOptions:
        """Read the options from a call."""
        brightness = seconds = None
        if ATTR_BRIGHTNESS_PCT in call.data:
            share = parsing.percent(ATTR_BRIGHTNESS_PCT, call.data[ATTR_BRIGHTNESS_PCT])
            brightness = max(round(255 * share), 1) if share else 0
        if ATTR_TRANSITION in call.data:
            seconds = parsing.seconds(ATTR_TRANSITION, call.data[ATTR_TRANSITION], MAX_TRANSITION)
        transition = Transition(seconds, sets_brightness=brightness is not None, sets_color=True)
        return cls(brightness, transition, Command(call.context, call.hass.loop.time()))

    def show(self, light: SegmentLight, state: LightState) -> None:
        """Give a light a new target. As in `light.turn_on`, a brightness of 0 turns it off."""
        if self.brightness == 0:
            state = replace(state, is_on=False)
        elif self.brightness:
            state = replace(state, brightness=self.brightness)
        light.coordinator.async_set(light.segment_id, state, self.transition, self.command)


def segment_lights(hass: HomeAssistant) -> dict[str, SegmentLight]:
    """Return all segments' lights by entity id."""
    return {
        entity_id: entity
        for platform in async_get_platforms(hass, DOMAIN)
        for entity_id, entity in platform.entities.items()
        if isinstance(entity, SegmentLight)
    }


def after_wait(hass: HomeAssistant, lights: list[SegmentLight]) -> list[SegmentLight]:
    """Return the lights as they are now. A reload replaces them, and some may be gone."""
    ids = {light.segment_id for light in lights}
    return [
        light
        for light in segment_lights(hass).values()
        if light.segment_id in ids
        and light.segment_id in light.coordinator.segments
        and not light.coordinator.is_stopping
    ]


def read_palette(call: ServiceCall, *more: str) -> str | None:
    """Return the name of the call's palette, if any. Refuse a call that also has colours."""
    if ATTR_PALETTE not in call.data:
        return None
    if ATTR_COLORS in call.data:
        raise validation_error("colors_and_palette")
    return parsing.choice(ATTR_PALETTE, call.data[ATTR_PALETTE], (*PALETTES, *more))
