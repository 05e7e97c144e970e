"""What the actions share."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Any

from homeassistant.components.light import ATTR_TRANSITION
from homeassistant.core import ServiceCall
from homeassistant.helpers.typing import VolDictType
import probatio

from ..const import MAX_TRANSITION
from ..light import SegmentLight
from ..model.light_state import LightState
from . import parsing

ATTR_COLOR = "color"
ATTR_COLORS = "colors"


@dataclass(frozen=True)
class Action:
    """A handler and its fields. These take any value: the handler's errors are translated."""

    handler: Callable[[list[SegmentLight], ServiceCall], Coroutine[Any, Any, None]]
    required: tuple[str, ...] = ()
    defaults: dict[str, object] = field(default_factory=dict)
    optional: tuple[str, ...] = ()

    @property
    def schema(self) -> VolDictType:
        """Return the fields as core wants them."""
        markers = (
            *map(probatio.Required, self.required),
            *(probatio.Optional(name, default=value) for name, value in self.defaults.items()),
            *map(probatio.Optional, self.optional),
        )
        return dict.fromkeys(markers, object)


def read_transition(call: ServiceCall) -> float | None:
    """Return the call's transition, if it has one."""
    if ATTR_TRANSITION not in call.data:
        return None
    return parsing.number(ATTR_TRANSITION, call.data[ATTR_TRANSITION], 0, MAX_TRANSITION)


def set_light(
    light: SegmentLight, state: LightState, transition: float | None, call: ServiceCall
) -> None:
    """Give a light a new target in the caller's name."""
    # The batched helper leaves this to us; without it the logbook would not say who did it.
    light.async_set_context(call.context)
    light.async_set(state, transition)
