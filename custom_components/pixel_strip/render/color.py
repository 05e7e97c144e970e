"""Conversions between sRGB, linear light and perceived lightness, and mixing."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float32]

type Light = NDArray[np.float32]
"""Linear light from 0 to 1, with a row for each channel and a column for each LED.

The rows are red, green, blue and then any whites, the warm one first. A single column stands for
any number of LEDs that are alike.
"""

type Color = tuple[int, ...]
"""Red, green and blue in sRGB from 0 to 255, optionally with white, or cold and warm white."""

# CIE 1976 lightness is a straight line near black, and a cube root above this knee.
_KNEE = 0.08
_SLOPE = 24389 / 2700

_TINY = 1e-30
_NEUTRAL = np.ones((3, 1))
# The colours assumed for another strip's white LEDs, whose real temperatures are not known. A
# single white is taken as neutral, and two as 2700 K and 6500 K.
_ASSUMED_WHITES = {1: _NEUTRAL, 2: np.array([[1, 1], [0.39, 1], [0.1, 1]])}


def decode(srgb: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the linear light of sRGB values from 0 to 1."""
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


SRGB_TO_LINEAR = decode(np.arange(256) / 255).astype(np.float32)


def from_srgb(colors: Sequence[Color]) -> Light:
    """Return one column for each colour, decoded value by value. See also `from_srgb_and_white`."""
    return np.ascontiguousarray(SRGB_TO_LINEAR[np.array(colors, np.uint8).T])


def from_srgb_and_white(
    rgb: NDArray[np.float64], whites: NDArray[np.float64], tone: NDArray[np.float64] = _NEUTRAL
) -> Light:
    """Return the linear light of RGBW or RGBWW colours, given as sRGB values from 0 to 1.

    Home Assistant takes white out of a colour by subtracting sRGB values, which are not amounts of
    light, so decoding each channel by itself would turn a pastel white. Instead the white, whose
    colour is `tone`, is added back first and taken out again in linear light. Any grey that red,
    green and blue have in common stays on those three.
    """
    white, grey = whites.max(axis=0), rgb.min(axis=0)
    peak = np.maximum(rgb.max(axis=0), white)
    whole = rgb + white * tone
    scale = peak / np.maximum(whole.max(axis=0), _TINY)
    pale = decode((grey + white * tone) * scale)

    on_whites, on_colors = decode(white) * whites / np.maximum(white, _TINY), decode(grey)
    pale_scale = pale.max(axis=0) / np.maximum(on_whites.sum(axis=0) + on_colors, _TINY)
    light = np.vstack(
        (decode(whole * scale) - pale + pale_scale * on_colors, pale_scale * on_whites)
    )
    return _with_peak(light, decode(peak))


def to_srgb(light: Light) -> Floats:
    """Return sRGB values from 0 to 1, for a screen."""
    return np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)


def with_channels(light: Light, channels: int) -> Light:
    """Convert light to another number of channels. Its whites become red, green and blue."""
    if len(light) == channels:
        return light
    rgb = light[:3]
    if len(light) > 3:
        rgb = _with_peak(rgb + _ASSUMED_WHITES[len(light) - 3] @ light[3:], light.max(axis=0))
    return np.pad(rgb, ((0, channels - 3), (0, 0)))


def onto_white_leds(rgb: Light, tone: Light, count: int) -> Light:
    """Move as much of each colour as possible to `count` white LEDs, whose mix has `tone`."""
    white = np.minimum.reduce(rgb / np.maximum(tone, 1e-6), keepdims=True)
    light = np.concatenate((np.maximum(rgb - white * tone, 0), *[white / count] * count))
    return _with_peak(light, np.maximum.reduce(rgb))


def _with_peak(light: NDArray[np.floating], peak: NDArray[np.floating]) -> Light:
    """Scale each LED so that its brightest channel is at `peak`."""
    scaled: Light = light / np.maximum(np.maximum.reduce(light), _TINY) * peak
    return scaled.astype(np.float32, copy=False)


def to_lightness(share: Floats) -> Floats:
    """Return the perceived lightness, from 0 to 1, of a share of full light."""
    return np.where(share > _KNEE / _SLOPE, 1.16 * np.cbrt(share) - 0.16, share * _SLOPE)


def from_lightness(lightness: Floats) -> Floats:
    """Return the share of full light that has a perceived lightness."""
    root = (lightness + 0.16) / 1.16
    return np.where(lightness > _KNEE, root * root * root, lightness / _SLOPE)


def mix(
    parts: Iterable[tuple[float | Floats, Light]], least: float = 0, *, even: bool = False
) -> Light:
    """Mix lights whose weights add up to 1, evenly as the eye sees it.

    Brightness and hue are mixed separately. Mixing channel by channel would turn orange yellow
    on its way to black, and dip between red and blue. No LED's brightest channel ends up below
    `least`, unless all its parts are black. With `even`, a dim part affects the hue as much as a
    bright one, and only a black part has no effect.
    """
    lightness = roots = np.zeros((), np.float32)
    for weight, light in parts:
        peak = np.maximum.reduce(light)
        lightness = lightness + weight * to_lightness(peak)
        hue_weight = weight / max(peak.max().item(), _TINY) ** 0.5 if even else weight
        roots = roots + hue_weight * np.sqrt(
            light if len(light) == 3 else _fold_whites(light, peak)
        )
    hue = roots * roots
    peak = np.minimum(np.maximum(from_lightness(lightness), least), 1)
    return _with_peak(hue if len(hue) == 3 else _unfold_whites(hue), peak)


def _fold_whites(light: Light, peak: Floats) -> Floats:
    """Add the white channels to red, green and blue, so that a mix has the same hue as in RGB."""
    white = np.add.reduce(light[3:], keepdims=True)
    return _with_peak(np.concatenate((light[:3] + white, white, light[4:])), peak)


def _unfold_whites(folded: Floats) -> Light:
    """Undo `_fold_whites`, whose fourth row is the total white and whose fifth is the cold part."""
    light = folded.copy()
    light[:3] -= folded[3]
    light[3:4] -= np.add.reduce(folded[4:])
    return np.maximum(light, 0)


def gradient(colors: Light, length: int) -> Light:
    """Spread the colours evenly over `length` columns, the first and the last at the ends."""
    last = colors.shape[1] - 1
    positions = np.linspace(0, last, length, dtype=np.float32)
    before = positions.astype(np.intp)
    fraction = positions - np.floor(positions)
    after = np.minimum(before + 1, last)
    return mix(
        ((1 - fraction, colors.take(before, axis=1)), (fraction, colors.take(after, axis=1)))
    )
