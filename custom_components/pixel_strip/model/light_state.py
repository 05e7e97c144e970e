"""What a segment's light is set to, and how commands change that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf

from ..render.color import Color
from ..render.effects import EFFECTS
from ..render.pictures import Picture

EFFECT_PICTURE = "picture"
MIN_KELVIN = 1500
MAX_KELVIN = 9000
MIN_SPEED = 0.01
MAX_SPEED = 100

type Shade = Color | int
"""A colour, or a white in kelvin."""


@dataclass(frozen=True)
class Tuning:
    """The speed and palette last given to an effect, which a scene has no way to carry."""

    speed: float = 1
    palette: tuple[Color, ...] | None = None
    shade: Shade | None = None
    """The light's colour when the palette was given. Another colour sets the palette aside."""


@dataclass(frozen=True, kw_only=True)
class LightState:
    """A light's target. All of it is kept while the light is off."""

    is_on: bool = False
    brightness: int = 255
    shade: Shade = (255, 255, 255)
    effect: str | None = None
    effect_started: float = 0
    """A Unix time, so that an effect carries on through a restart."""
    tunings: Mapping[str, Tuning] = field(default_factory=dict)
    picture: Picture | None = None

    def turned_on(
        self, now: float, *, brightness: int | None = None, shade: Shade | None = None
    ) -> LightState:
        """Return the state after a command that names no effect. A colour ends the effect."""
        effect = self.effect
        # Whoever switches on in the evening does not want this morning's sunrise again.
        is_spent = not self.is_on and effect in EFFECTS and EFFECTS[effect].duration != inf
        return replace(
            self,
            is_on=True,
            brightness=brightness or self.brightness,
            shade=self.shade if shade is None else shade,
            effect=None if is_spent or shade is not None else effect,
            effect_started=self.effect_started if self.is_on else now,
        )

    def with_effect(self, effect: str | None, before: LightState, now: float) -> LightState:
        """Return the state with an effect, which carries on if it was running `before`."""
        is_running = before.is_on and before.effect == effect
        return replace(
            self, effect=effect, effect_started=before.effect_started if is_running else now
        )

    def tuned(
        self, effect: str, speed: float, palette: tuple[Color, ...] | None, now: float
    ) -> LightState:
        """Return the state after `set_effect`, which starts an effect that has an end anew."""
        started = now
        if self.is_on and self.effect == effect and EFFECTS[effect].duration == inf:
            started -= (now - self.effect_started) * self.tuning.speed / speed
        tunings = {**self.tunings, effect: Tuning(speed, palette, self.shade)}
        return replace(self, is_on=True, effect=effect, effect_started=started, tunings=tunings)

    def painted(self, picture: Picture) -> LightState:
        """Return the state that shows a picture."""
        return replace(self, is_on=True, effect=EFFECT_PICTURE, picture=picture)

    @property
    def tuning(self) -> Tuning:
        """Return the speed and palette that hold for the effect."""
        tuning = self.tunings.get(self.effect or "", Tuning())
        return tuning if tuning.shade == self.shade else Tuning(tuning.speed)
