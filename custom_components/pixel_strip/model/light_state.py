"""What a segment's light is set to, and how commands change that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf

from ..render.color import Color
from ..render.effects import EFFECTS
from ..render.fades import Amount, Fade, Visibility
from ..render.palettes import PALETTES
from .content import Content, Image, Shade

EFFECT_PICTURE = "picture"
# The key in `tunings` of a tuning that was set while no effect ran. The next effect takes it over.
NEXT_EFFECT = "next"
MIN_KELVIN = 1500
MAX_KELVIN = 9000
MIN_SPEED = 0.01
MAX_SPEED = 100

type Palette = tuple[Color, ...] | str
"""A tuple of colours, or the name of a built-in palette."""


@dataclass(frozen=True)
class Tuning:
    """The speed and palette last given to an effect. We keep them, as a scene cannot."""

    speed: float = 1
    palette: Palette | None = None
    shade: Shade | None = None
    """The light's colour when the palette was given. Any other colour disables the palette."""

    @property
    def colors(self) -> tuple[Color, ...] | None:
        """Return the palette's colours."""
        return PALETTES[self.palette] if isinstance(self.palette, str) else self.palette


@dataclass(frozen=True)
class Preset:
    """A saved picture, or a saved effect with its speed and palette."""

    effect: str
    speed: float = 1
    palette: Palette | None = None
    picture: Content | None = None


@dataclass(frozen=True, kw_only=True)
class LightState:
    """A light's target state. All of it is kept while the light is off."""

    is_on: bool = False
    brightness: int = 255
    shade: Shade = (255, 255, 255)
    effect: str | None = None
    effect_started: float = 0
    """When the effect started, in Unix time, so that it carries on through a restart."""
    tunings: Mapping[str, Tuning] = field(default_factory=dict)
    picture: Content | None = None
    presets: Mapping[str, Preset] = field(default_factory=dict)
    preset: str | None = None
    """The name of the preset that is showing.

    A preset leaves `tunings` and `picture` unchanged, because other scenes depend on them.
    """

    @property
    def tuning(self) -> Tuning:
        """Return the current effect's speed and palette, or without one, those for the next."""
        if self.effect not in EFFECTS:
            return self.tunings.get(NEXT_EFFECT, Tuning())
        if self.preset:
            preset = self.presets[self.preset]
            return Tuning(preset.speed, preset.palette, self.shade)
        tuning = self.tunings.get(self.effect, Tuning())
        return tuning if tuning.shade == self.shade else Tuning(tuning.speed)

    @property
    def shown_picture(self) -> Content | None:
        """Return the picture that the light shows while it is on."""
        if self.effect != EFFECT_PICTURE:
            return None
        return self.presets[self.preset].picture if self.preset else self.picture

    @property
    def image_sources(self) -> set[str]:
        """Return the entities that the light's shown picture and its presets follow."""
        pictures = (self.shown_picture, *(preset.picture for preset in self.presets.values()))
        return {x.source for x in pictures if isinstance(x, Image) and x.source}

    @property
    def restart_key(self) -> object:
        """Return a value to compare states by. When it changes, the effect or picture restarts."""
        return self.effect, self.shown_picture or self.tuning.speed

    def turned_on(
        self, now: float, *, brightness: int | None = None, shade: Shade | None = None
    ) -> LightState:
        """Return the state after a turn-on that names no effect. A colour ends the effect."""
        effect, picture = self.effect, self.shown_picture
        # Drop an effect that has an end: this morning's sunrise must not replay in the evening.
        has_ended = not self.is_on and effect in EFFECTS and EFFECTS[effect].duration != inf
        # Drop a dark picture too, so that the light shows. But dimming an empty bar must not fill
        # it.
        is_dark = picture and picture.is_dark and not (self.is_on and brightness)
        state = replace(
            self,
            is_on=True,
            brightness=brightness or self.brightness,
            shade=self.shade if shade is None else shade,
            effect_started=self.effect_started if self.is_on else now,
        )
        is_plain = has_ended or is_dark or shade is not None
        return replace(state, effect=None, preset=None) if is_plain else state

    def with_effect(self, name: str | None, before: LightState, now: float) -> LightState:
        """Return the state with an effect or a preset. If it ran in `before`, it carries on."""
        preset = name if name in self.presets else None
        state = replace(self, effect=self.presets[preset].effect if preset else name, preset=preset)
        if state.effect in EFFECTS and not preset and (pending := self.tunings.get(NEXT_EFFECT)):
            current = state.tuning
            speed = current.speed if pending.speed == 1 else pending.speed
            state = state.with_tuning(speed, pending.palette or current.palette)
        is_running = before.is_on and before.restart_key == state.restart_key
        return replace(state, effect_started=before.effect_started if is_running else now)

    def started(self, effect: str, speed: float, palette: Palette | None, now: float) -> LightState:
        """Return the state after `set_effect`. A running effect restarts only if it has an end."""
        if self.is_on and self.effect == effect and EFFECTS[effect].duration == inf:
            return self.tuned(speed, palette, now)
        state = replace(self, is_on=True, effect=effect, effect_started=now)
        return state.with_tuning(speed, palette)

    def tuned(self, speed: float, palette: Palette | None, now: float) -> LightState:
        """Return the state with another speed and palette. The effect goes on from where it is."""
        if self.effect not in EFFECTS:
            pending = Tuning(speed, palette, self.shade)
            return replace(self, tunings={**self.tunings, NEXT_EFFECT: pending})
        started = self.effect_started
        if speed != self.tuning.speed:
            started = now - (now - started) * self.tuning.speed / speed
        return replace(self.with_tuning(speed, palette), effect_started=started)

    def painted(self, picture: Content, now: float = 0) -> LightState:
        """Return the state that shows a picture. A text that is sent again keeps scrolling."""
        started = self.effect_started if self.is_on and picture == self.shown_picture else now
        state = replace(self, is_on=True, effect=EFFECT_PICTURE, picture=picture, preset=None)
        return replace(state, effect_started=started)

    def repainted(self, picture: Content) -> LightState:
        """Return the state with a newer version of the picture that it shows."""
        if not self.preset:
            return replace(self, picture=picture)
        preset = replace(self.presets[self.preset], picture=picture)
        return replace(self, presets={**self.presets, self.preset: preset})

    def with_source_renamed(self, old: str, new: str) -> LightState:
        """Return the state in which every image that followed the entity `old` follows `new`."""

        def renamed(picture: Content | None) -> Content | None:
            if isinstance(picture, Image) and picture.source == old:
                return replace(picture, source=new)
            return picture

        presets = {name: replace(x, picture=renamed(x.picture)) for name, x in self.presets.items()}
        return replace(self, picture=renamed(self.picture), presets=presets)

    def saved_as(self, name: str) -> LightState:
        """Return the state with its effect or picture saved as a preset, and that preset chosen."""
        assert self.effect
        tuning = self.tuning if self.effect in EFFECTS else Tuning()
        preset = Preset(self.effect, tuning.speed, tuning.palette, self.shown_picture)
        return replace(self, presets={**self.presets, name: preset}, preset=name)

    def without_preset(self, name: str) -> LightState:
        """Return the state with a preset deleted. What the light shows does not change."""
        state = self
        if name == self.preset and self.effect == EFFECT_PICTURE:
            state = replace(self, picture=self.shown_picture, preset=None)
        elif name == self.preset:
            state = self.with_tuning(self.tuning.speed, self.tuning.palette)
        return replace(
            state, presets={key: preset for key, preset in self.presets.items() if key != name}
        )

    def with_tuning(self, speed: float, palette: Palette | None) -> LightState:
        """Return the state with a speed and palette stored for its effect, and no preset chosen."""
        assert self.effect
        tunings = {key: tuning for key, tuning in self.tunings.items() if key != NEXT_EFFECT}
        tunings[self.effect] = Tuning(speed, palette, self.shade)
        return replace(self, tunings=tunings, preset=None)


@dataclass(frozen=True)
class LongFades:
    """A light's fades that are long enough to resume after a restart, in Unix time."""

    level: Fade[Visibility] | None = None
    color: Fade[tuple[tuple[Amount, LightState], ...]] | None = None

    @property
    def end(self) -> float:
        """Return when both fades are over."""
        return max((fade.end for fade in (self.level, self.color) if fade), default=-inf)
