"""Hold a strip's light back until its supply is on."""

from collections.abc import Callable
from math import inf

from homeassistant.core import HomeAssistant

from ..model.settings import Options
from .pipeline import Frame
from .renderer import Shot
from .supply import Supply


class PowerGate:
    """Sees the frames go by, and tells the supply when they turn light or dark."""

    def __init__(
        self, hass: HomeAssistant, options: Options, on_power: Callable[[float | None], None]
    ) -> None:
        """`on_power` learns when the strip was last dark, if light has been held back since."""
        self.supply = Supply(hass, options, lambda: on_power(self._held_since))
        self._loop = hass.loop
        self._dark_at = self._loop.time()
        self._held_since: float | None = None

    def lets_through(self, shot: Shot, previous: Frame | None, *, commanded: bool) -> bool:
        """Return whether the frame may go out."""
        was_lit = previous and previous.milliamps
        if not shot.frame.milliamps:
            if shot.next_frame_in == inf:
                self._dark_at, self._held_since = self._loop.time(), None
                self.supply.rest()
        elif commanded or not was_lit:
            may_show = self.supply.want() or bool(was_lit)
            self._held_since = None if may_show else self._dark_at
            return may_show
        return True
