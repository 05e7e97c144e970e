"""What a segment's light is set to, and how commands change that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import inf

from ..render.color import Color
from ..render.effects import EFFECTS
from ..render.fades import Amount, Fade, Visibility
from ..render.pictures import Picture, PictureMode
from .content import Content, Image, Shade, Text
from .tuning import PALETTE_CUSTOM, PALETTE_DEFAULT, Palette, Tuning, TuningChange

EFFECT_PICTURE = "picture"
MIN_KELVIN = 1500
MAX_KELVIN = 9000
MIN_SPEED = 0.01
MAX_SPEED = 100


@dataclass(frozen=True)
class Preset:
    """A saved picture, or a saved effect with its speed and palette."""

    effect: str
    speed: float = 1
    palette: Palette | None = None
    picture: Content | None = None
    shade: Shade | None = None
    """The light's colour, if the effect or the text shows it."""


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
    next_tuning: TuningChange = field(default_factory=TuningChange)
    """What was chosen while no effect showed. It holds for the effect that shows next."""
    custom_colors: tuple[Color, ...] | None = None
    """The last colours of one's own, which choosing the palette "custom" brings back."""
    picture: Content | None = None
    presets: Mapping[str, Preset] = field(default_factory=dict)
    owner: str | None = None
    """The name that an automation gave when it turned the light on. A person's command ends it."""
    preset: str | None = None
    """The name of the preset that is showing.

    A preset leaves `tunings` and `picture` unchanged, because other scenes depend on them.
    """

    @property
    def tuning(self) -> Tuning:
        """Return the speed and palette that the light shows, or would show if it were on."""
        if self.effect not in EFFECTS:
            tuning = Tuning()
        elif self.preset:
            preset = self.presets[self.preset]
            tuning = Tuning(preset.speed, preset.palette, self.shade)
        elif (tuning := self.tunings.get(self.effect, Tuning())).shade != self.shade:
            tuning = Tuning(tuning.speed)
        return self.next_tuning.applied_to(tuning)

    @property
    def shows_effect(self) -> bool:
        """Return whether an effect is running, by itself or as a preset."""
        return self.is_on and self.effect in EFFECTS

    @property
    def shown_picture(self) -> Content | None:
        """Return the picture that the light shows while it is on."""
        if self.effect != EFFECT_PICTURE:
            return None
        return self.presets[self.preset].picture if self.preset else self.picture

    @property
    def bar_level(self) -> float | None:
        """Return the level in percent, if the light shows a bar or would if it were on."""
        picture = self.shown_picture
        if isinstance(picture, Picture) and picture.mode is PictureMode.LEVEL:
            return round(100 * picture.level, 2)
        return None

    @property
    def image_sources(self) -> set[str]:
        """Return the entities that the light's shown picture and its presets follow."""
        pictures = (self.shown_picture, *(preset.picture for preset in self.presets.values()))
        return {x.source for x in pictures if isinstance(x, Image) and x.source}

    @property
    def restart_key(self) -> object:
        """Return a value to compare states by. When it changes, the effect or picture restarts."""
        return self.effect, self.shown_picture or self.tuning.speed

    def differs_only_in_text(self, other: LightState) -> bool:
        """Return whether one text has taken the place of another, and nothing else has changed."""
        are_texts = isinstance(self.picture, Text) and isinstance(other.picture, Text)
        with_others_text = replace(self, picture=other.picture, effect_started=other.effect_started)
        return are_texts and self.picture != other.picture and with_others_text == other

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

    def with_effect(
        self, name: str | None, before: LightState, now: float, *, keeps_shade: bool = False
    ) -> LightState:
        """Return the state with an effect or a preset. If it ran in `before`, it carries on."""
        if name and (preset := self.presets.get(name)):
            shade = self.shade if keeps_shade else preset.shade or self.shade
            waiting = TuningChange() if preset.effect in EFFECTS else self.next_tuning
            state = replace(
                self, effect=preset.effect, preset=name, shade=shade, next_tuning=waiting
            )
        else:
            state = replace(self, effect=name, preset=None)
        is_running = before.is_on and before.restart_key == state.restart_key
        return replace(state, effect_started=before.effect_started if is_running else now)

    def started(self, effect: str, change: TuningChange, now: float) -> LightState:
        """Return the state after `set_effect`. A running effect restarts only if it has an end."""
        tuning = self.next_tuning.then(change).applied_to(Tuning())
        if self.is_on and self.effect == effect and EFFECTS[effect].duration == inf:
            return self._retuned(tuning, now)
        return replace(self._with_tuning(tuning, effect), is_on=True, effect_started=now)

    def tuned(self, change: TuningChange, now: float) -> LightState:
        """Return the state with another speed or palette, for the effect that shows now or next."""
        if change.palette == PALETTE_CUSTOM:
            change = replace(change, palette=self._own_colors)
        if not self.shows_effect:
            return replace(self, next_tuning=self.next_tuning.then(change))
        tuning = change.applied_to(self.tuning)
        return self if tuning == self.tuning else self._retuned(tuning, now)

    def tuned_where_different(self, change: TuningChange, now: float) -> LightState:
        """Like `tuned`, but without the values that show already, which a scene would not send."""
        state, shown = self.with_next_tuning_used(), self.tuning
        speed = None if change.speed == shown.speed else change.speed
        palette = None if change.palette == (shown.palette or PALETTE_DEFAULT) else change.palette
        return state.tuned(TuningChange(speed, palette), now)

    def with_next_tuning_used(self) -> LightState:
        """Return the state in which an effect that shows has taken what was waiting for it."""
        return self._with_tuning(self.tuning) if self.shows_effect and self.next_tuning else self

    def with_colors_converted(self, convert: Callable[[Color], Color]) -> LightState:
        """Return the state with the light's colours in one form, so that they can be compared."""

        def converted(shade: Shade | None) -> Shade | None:
            return convert(shade) if isinstance(shade, tuple) else shade

        tunings = {key: replace(x, shade=converted(x.shade)) for key, x in self.tunings.items()}
        return replace(self, shade=converted(self.shade) or self.shade, tunings=tunings)

    def painted(self, picture: Content, now: float = 0) -> LightState:
        """Return the state that shows a picture. One that is sent again goes on, unless it ends."""
        ends = isinstance(picture, Image) and picture.animation.plays
        goes_on = self.is_on and picture == self.shown_picture and not ends
        started = self.effect_started if goes_on else now
        state = replace(self, is_on=True, effect=EFFECT_PICTURE, picture=picture, preset=None)
        return replace(state, effect_started=started)

    def repainted(self, picture: Content, now: float) -> LightState:
        """Return the state with a newer version of the picture that it shows."""
        if not self.preset:
            return replace(self, picture=picture, effect_started=now)
        preset = replace(self.presets[self.preset], picture=picture)
        return replace(self, presets={**self.presets, self.preset: preset}, effect_started=now)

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
        if effect := EFFECTS.get(self.effect):
            tuning = self.tuning
            shade = None if tuning.palette or effect.palette else self.shade
            preset = Preset(self.effect, tuning.speed, tuning.palette, shade=shade)
        else:
            picture = self.shown_picture
            shade = self.shade if isinstance(picture, Text) and picture.color is None else None
            preset = Preset(self.effect, picture=picture, shade=shade)
        return replace(self, presets={**self.presets, name: preset}, preset=name)

    def without_preset(self, name: str) -> LightState:
        """Return the state with a preset deleted. What the light shows does not change."""
        state = self
        if name == self.preset and self.effect == EFFECT_PICTURE:
            state = replace(self, picture=self.shown_picture, preset=None)
        elif name == self.preset:
            state = self._with_tuning(self.tuning)
        return replace(
            state, presets={key: preset for key, preset in self.presets.items() if key != name}
        )

    @property
    def _own_colors(self) -> tuple[Color, ...] | None:
        """Return the colours that the palette "custom" stands for, if there are any."""
        remembered = self.tunings.get(self.effect or "", Tuning())
        palettes = self.tuning.palette, remembered.palette, self.custom_colors
        return next((palette for palette in palettes if isinstance(palette, tuple)), None)

    def _retuned(self, tuning: Tuning, now: float) -> LightState:
        """Return the state with another tuning. The effect goes on from where it is."""
        started = self.effect_started
        if tuning.speed != self.tuning.speed:
            started = now - (now - started) * self.tuning.speed / tuning.speed
        return replace(self._with_tuning(tuning), effect_started=started)

    def _with_tuning(self, tuning: Tuning, effect: str | None = None) -> LightState:
        """Return the state with a tuning stored for its effect or a new one, and no preset."""
        effect = effect or self.effect
        assert effect
        own = tuning.palette if isinstance(tuning.palette, tuple) else self._own_colors
        return replace(
            self,
            effect=effect,
            tunings={**self.tunings, effect: replace(tuning, shade=self.shade)},
            next_tuning=TuningChange(),
            custom_colors=own,
            preset=None,
        )


@dataclass(frozen=True)
class LongFades:
    """A light's fades that are long enough to resume after a restart, in Unix time."""

    level: Fade[Visibility] | None = None
    color: Fade[tuple[tuple[Amount, LightState], ...]] | None = None

    @property
    def end(self) -> float:
        """Return when both fades are over."""
        return max((fade.end for fade in (self.level, self.color) if fade), default=-inf)
