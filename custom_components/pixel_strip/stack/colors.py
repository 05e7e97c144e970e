"""Convert Home Assistant's colours and whites to the light of one strip's LEDs."""

from collections.abc import Sequence
from functools import lru_cache

from homeassistant.util import color as color_util
import numpy as np

from ..model.content import Shade
from ..model.settings import Settings
from ..render.color import (
    Color,
    Light,
    from_srgb,
    from_srgb_and_white,
    onto_white_leds,
    with_channels,
)

_GREY = np.ones((3, 1), np.float32)
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)


@lru_cache(maxsize=512)
def _srgb_white(kelvin: float) -> tuple[float, ...]:
    return color_util.color_temperature_to_rgb(kelvin)


def _white(kelvin: float) -> Light:
    return from_srgb([tuple(map(round, _srgb_white(kelvin)))])


class Colors:
    """Converts colours for one strip, given its channels and its white LEDs' temperatures."""

    def __init__(self, settings: Settings) -> None:
        options = settings.options
        self.channels = settings.chip.channels
        self._warm, self._cold = options.warm_kelvin, options.cold_kelvin
        kelvins = (self._warm, self._cold) if self.channels == 5 else (options.white_kelvin,)
        self._white_leds = np.hstack([_white(kelvin) for kelvin in kelvins])
        self._mixed_white = (
            _white(2 / (1 / self._warm + 1 / self._cold)) if self.channels == 5 else _GREY
        )

    def to_strip_color(self, color: Color) -> Color:
        """Convert a colour to the strip's number of channels, in the way `light.turn_on` does."""
        if len(color) == self.channels:
            return color
        red, green, blue, *whites = color
        if len(whites) == 1:
            red, green, blue = color_util.color_rgbw_to_rgb(*color)
        elif whites:
            red, green, blue = color_util.color_rgbww_to_rgb(
                red, green, blue, whites[0], whites[1], self._warm, self._cold
            )
        if self.channels == 5:
            return color_util.color_rgb_to_rgbww(red, green, blue, self._warm, self._cold)
        rgb = red, green, blue
        return color_util.color_rgb_to_rgbw(*rgb) if self.channels == 4 else rgb

    def light(self, shade: Shade) -> Light:
        """Return the light of a colour or a white at full brightness."""
        return self.white(shade) if isinstance(shade, int) else self.lights([shade])

    def lights(self, colors: Sequence[Color]) -> Light:
        """Return the light of several colours, with one column for each."""
        converted = [self.to_strip_color(color) for color in colors]
        if self.channels == 3:
            return from_srgb(converted)
        values = np.array(converted, float).T / 255
        if self.channels == 4:
            return from_srgb_and_white(values[:3], values[3:])
        tones = np.array([self._white_mix_color(*color[3:]) for color in converted]).T / 255
        return from_srgb_and_white(values[:3], values[:2:-1], tones)

    def to_strip_channels(self, light: Light) -> Light:
        """Convert a stream's or an image's light to the strip's channels.

        A colour then looks the same as it does when a command sets it.
        """
        if len(light) == self.channels:
            return light
        rgb = with_channels(light, 3)
        return (
            rgb
            if self.channels == 3
            else onto_white_leds(rgb, self._mixed_white, self.channels - 3)
        )

    def white(self, kelvin: float) -> Light:
        """Return the light of a white, using the white LEDs as far as they can make it."""
        white = _white(kelvin)
        if self.channels == 3:
            return white
        if self.channels == 4:
            return onto_white_leds(white, self._white_leds, 1)
        warm = (1 / kelvin - 1 / self._cold) / (1 / self._warm - 1 / self._cold)
        if 0 <= warm <= 1:
            # The two shares add up to 1, so that changing the white keeps the brightness.
            return np.array([[0], [0], [0], [warm], [1 - warm]], np.float32)
        used, unused = (0, 1) if warm > 1 else (1, 0)
        light = onto_white_leds(white, self._white_leds[:, [used]], 1)
        return np.insert(light, 3 + unused, 0, axis=0)

    def seen(self, light: Light) -> Light:
        """Return the RGB that the eye sees, with the white LEDs added in. It may exceed 1."""
        if self.channels == 3:
            return light
        # A strip's two whites give about the same lumens, which is why they mix by mireds.
        tone = self._white_leds / (_LUMINANCE @ self._white_leds) @ light[3:]
        tone /= np.maximum(np.maximum.reduce(tone), 1e-30)
        seen: Light = light[:3] + tone * np.add.reduce(light[3:])
        return seen

    def _white_mix_color(self, cold: int = 0, warm: int = 0) -> tuple[float, ...]:
        """Return the colour of a mix of the two whites."""
        share = warm / (cold + warm) if cold + warm else 0.5
        return _srgb_white(1 / (share / self._warm + (1 - share) / self._cold))
