"""Turn a light's state into a layer for one strip, and a look back into a state."""

from dataclasses import replace
from zlib import crc32

import numpy as np

from ..const import DimmingCurve
from ..model.content import Content, Image, Shade, Text
from ..model.light_state import LightState
from ..model.settings import Settings
from ..render.animations import AnimationPattern
from ..render.color import from_lightness
from ..render.effects import EffectPattern
from ..render.layers import Calibration, Layer
from ..render.looks import Look, Plain, White
from ..render.pictures import Picture, PictureMode, PicturePattern
from ..render.shape import Grid, Shape
from ..render.text import TextPattern, icon_grid
from .colors import Colors


class LayerFactory:
    """Makes layers and looks with one strip's colours, dimming curve and white balance."""

    def __init__(self, settings: Settings, clock_offset: float) -> None:
        """`clock_offset` is Unix time minus the event loop's time, which the frames use."""
        options = settings.options
        self.colors = Colors(settings)
        self.clock_offset = clock_offset
        percents = (options.red_percent, options.green_percent, options.blue_percent, 100, 100)
        balance = np.array([[p / 100] for p in percents[: self.colors.channels]], np.float32)
        encoder = settings.encoder
        self.calibration = Calibration(balance, encoder.least_light, encoder.lowest_code_light)
        shares = np.linspace(0, 1, 256, dtype=np.float32)
        is_linear = options.dimming_curve == DimmingCurve.LINEAR
        self._levels = shares if is_linear else np.minimum(from_lightness(shares), 1)

    def layer(self, key: str, shape: Shape, state: LightState) -> Layer:
        """Return the layer for a light's state, with no fade running."""
        level = self.level(state.brightness if state.is_on else 0)
        return Layer(shape, self.calibration, self.look(key, shape, state), level)

    def level(self, brightness: int) -> float:
        """Return the share of full light for a brightness from 0 to 255."""
        return self._levels.item(brightness)

    def plain(self, shade: Shade) -> Look:
        """Return the look of a colour or a white."""
        if isinstance(shade, int):
            return White(shade, self.colors)
        return Plain.of(self.colors.light(shade))

    def content_look(
        self, content: Content, grid: Grid, start: float, shade: Shade, rounds: int = 0
    ) -> Look:
        """Return the look of a picture, a text or an image, on a light of the colour `shade`.

        The last two begin at `start`, and end after `rounds` times through, if that is given.
        """
        convert = self.colors.to_strip_channels
        match content:
            case Text(text, color, background, speed, icon):
                # A loop keeps its own time, so that a new text beside it does not make it jump.
                icon_start = start if icon and icon.plays else 0
                return TextPattern(
                    text,
                    grid,
                    self.plain(shade if color is None else color),
                    self.plain(background),
                    speed,
                    start,
                    convert,
                    AnimationPattern(icon, icon_grid(grid), icon_start, convert) if icon else None,
                    rounds,
                )
            case Image(animation):
                played = replace(animation, plays=rounds) if rounds else animation
                return AnimationPattern(played, grid, start, convert)
        return PicturePattern(content, self.colors.channels, grid)

    def look(self, key: str, shape: Shape, state: LightState) -> Look:
        """Return what a light shows while it is on."""
        start = state.effect_started - self.clock_offset
        if picture := state.shown_picture:
            return self.content_look(picture, shape.grid, start, state.shade)
        if state.effect is None:
            return self.plain(state.shade)
        tuning = state.tuning
        colors = tuning.colors
        return EffectPattern(
            name=state.effect,
            grid=shape.grid,
            light_color=tuple(self.colors.light(state.shade)[:, 0].tolist()),
            palette=colors and tuple(map(tuple, self.colors.lights(colors).T.tolist())),
            speed=tuning.speed,
            start=start,
            seed=crc32(key.encode()),
            source=state,
        )

    def showing(self, content: Content, shape: Shape, before: LightState, now: float) -> LightState:
        """Return a light's state with new content. A text goes on from where the last one is."""
        state, shown = before.painted(content, now), before.shown_picture
        if (
            before.is_on
            and isinstance(content, Text)
            and isinstance(shown, Text)
            and content != shown
        ):
            new = self.content_look(content, shape.grid, now, before.shade)
            old = self.content_look(shown, shape.grid, before.effect_started, before.shade)
            assert isinstance(new, TextPattern)
            assert isinstance(old, TextPattern)
            return replace(state, effect_started=new.start_in_place_of(old, now))
        return state

    def state_for_look(self, look: Look, now: float) -> LightState:
        """Return a light state that shows the look, so that the look can be stored."""
        match look:
            case White():
                return LightState(shade=round(look.kelvin))
            case EffectPattern(source=LightState() as state):
                tunings = {look.name: replace(state.tuning, shade=state.shade)}
                return LightState(
                    shade=state.shade,
                    effect=look.name,
                    effect_started=state.effect_started,
                    tunings=tunings,
                )
            case PicturePattern():
                return LightState().painted(look.picture)
        light = look.draw(now)
        mode = PictureMode.REPEAT if light.shape[1] == 1 else PictureMode.PIXELS
        return LightState().painted(Picture(mode, light))
