"""Conversions between sRGB, linear light and perceived lightness, and mixing."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float32]

type Light = NDArray[np.float32]
"""Linear light from 0 to 1: one row a channel (R, G, B and maybe W), one column an LED.

A single column stands for any number of LEDs that are alike.
"""

type Color = tuple[int, ...]
"""Three or four sRGB values from 0 to 255."""

# CIE 1976 lightness is a straight line near black, and a cube root above this knee.
_KNEE = 0.08
_SLOPE = 24389 / 2700

_SRGB = np.arange(256) / 255
_SRGB_TO_LINEAR = np.where(_SRGB <= 0.04045, _SRGB / 12.92, ((_SRGB + 0.055) / 1.055) ** 2.4)


def from_srgb(colors: Sequence[Color]) -> Light:
    """Return one column for each colour."""
    return np.ascontiguousarray(_SRGB_TO_LINEAR[np.array(colors, np.uint8).T], np.float32)


def to_srgb(light: Light) -> Floats:
    """Return sRGB values from 0 to 1, for a screen."""
    return np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)


def with_channels(light: Light, channels: int) -> Light:
    """Add a dark white channel, or make white from the other three, as a strip needs."""
    if len(light) < channels:
        return np.vstack((light, np.zeros_like(light[:1])))
    if len(light) > channels:
        folded: Light = np.minimum(light[:3] + light[3], 1)
        return folded
    return light


def to_lightness(share: Floats) -> Floats:
    """Return how bright a share of full light looks, from 0 to 1."""
    return np.where(share > _KNEE / _SLOPE, 1.16 * np.cbrt(share) - 0.16, share * _SLOPE)


def from_lightness(lightness: Floats) -> Floats:
    """Return the share of full light that looks so bright."""
    root = (lightness + 0.16) / 1.16
    return np.where(lightness > _KNEE, root * root * root, lightness / _SLOPE)


def mix(parts: Iterable[tuple[float | Floats, Light]], least: float = 0) -> Light:
    """Mix lights whose weights add up to 1, evenly as the eye sees it.

    Brightness and hue are mixed apart. Mixing each channel by itself would turn orange yellow
    on its way to black, and dip between red and blue. No LED's brightest channel ends up below
    `least`, unless all its parts are black.
    """
    lightness = roots = np.zeros((), np.float32)
    for weight, light in parts:
        lightness = lightness + weight * to_lightness(np.maximum.reduce(light))
        roots = roots + weight * np.sqrt(light)
    hue = roots * roots
    peak = np.minimum(np.maximum(from_lightness(lightness), least), 1)
    mixed: Light = hue / np.maximum(np.maximum.reduce(hue), 1e-30) * peak
    return mixed


def gradient(colors: Light, length: int) -> Light:
    """Spread the colours evenly over `length` columns, the first and the last at the ends."""
    last = colors.shape[1] - 1
    places = np.linspace(0, last, length, dtype=np.float32)
    before = places.astype(np.intp)
    onward = places - np.floor(places)
    after = np.minimum(before + 1, last)
    return mix(((1 - onward, colors.take(before, axis=1)), (onward, colors.take(after, axis=1))))


def with_white_led(color: Light, white_led: Light) -> Light:
    """Make an RGB colour at full level from as much of the white LED as it holds, plus RGB."""
    white = (color / np.maximum(white_led, 1e-6)).min(axis=0, keepdims=True)
    rgbw = np.vstack((np.maximum(color - white * white_led, 0), white))
    full: Light = rgbw / rgbw.max()
    return full
