"""Turn what a light is set to into a look for one strip."""

from zlib import crc32

import numpy as np

from ..const import DimmingCurve
from ..model.light_state import EFFECT_PICTURE, LightState, Shade
from ..model.settings import Settings
from ..render.alerts import AlertPattern, AlertStyle
from ..render.color import from_lightness
from ..render.effects import EffectPattern
from ..render.layers import Span
from ..render.looks import Look, Pattern
from ..render.pictures import PicturePattern
from .colors import Colors


class Stylist:
    """Knows the strip's colours, dimming curve and white balance."""

    def __init__(self, settings: Settings, clock_offset: float) -> None:
        """Take Unix time less the frames' time."""
        options = settings.options
        self._channels = settings.chip.channels
        self._least_light = settings.encoder.least_light
        self._clock_offset = clock_offset
        self.colors = Colors(settings)
        percents = (options.red_percent, options.green_percent, options.blue_percent, 100, 100)
        self.balance = np.array([[p / 100] for p in percents[: self._channels]], np.float32)
        shares = np.linspace(0, 1, 256, dtype=np.float32)
        is_linear = options.dimming_curve == DimmingCurve.LINEAR
        self._levels = shares if is_linear else np.minimum(from_lightness(shares), 1)

    def look(self, segment_id: str, span: Span, state: LightState) -> Look | None:
        """Return a light's look, or `None` while it is off."""
        if not state.is_on:
            return None
        pattern = self.pattern(segment_id, span, state)
        color = self.balance if pattern else self.balance * self.colors.light(state.shade)
        if not (peak := float(color.max())):
            return Look(color)
        # However dim, a light that is on is not dark.
        level = max(float(self._levels[state.brightness]), self._least_light / peak)
        return Look(color * np.float32(level), pattern, least=0 if pattern else self._least_light)

    def alert(self, shade: Shade, style: AlertStyle, start: float) -> Look:
        """Return an alert's look, at full brightness."""
        return Look(self.balance * self.colors.light(shade), AlertPattern(style, start))

    def pattern(self, segment_id: str, span: Span, state: LightState) -> Pattern | None:
        """Return a light's effect or picture, if it has one."""
        if state.effect is None:
            return None
        if state.effect == EFFECT_PICTURE:
            assert state.picture
            return PicturePattern(state.picture, self._channels, span.pattern_length)
        tuning = state.tuning
        palette = tuning.palette and tuple(
            map(tuple, self.colors.lights(tuning.palette).T.tolist())
        )
        return EffectPattern(
            name=state.effect,
            length=span.pattern_length,
            light_color=tuple(self.colors.light(state.shade)[:, 0].tolist()),
            palette=palette,
            speed=tuning.speed,
            start=state.effect_started - self._clock_offset,
            seed=crc32(segment_id.encode()),
        )
