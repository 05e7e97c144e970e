"""Convert an image's pixels to linear light with sRGB's primaries."""

from collections.abc import Callable

import numpy as np
from PIL import Image

from ..color import SRGB_TO_LINEAR, Floats

type ToLight = Callable[[Image.Image], Floats]
"""Returns the light of a band by row, column and channel, whatever its transparency."""


def by_curve(curve: Floats, matrix: Floats | None = None) -> ToLight:
    """Return a conversion by the light of each of the 256 values, and then a mix of channels."""

    def to_light(band: Image.Image) -> Floats:
        light = curve.take(np.asarray(band.convert("RGB")))
        return light if matrix is None else np.clip(light @ matrix.T, 0, 1)

    return to_light


from_srgb = by_curve(SRGB_TO_LINEAR)


def over_black(band: Image.Image, to_light: ToLight) -> Floats:
    """Return the light of a band. What is transparent is dark."""
    if not band.has_transparency_data:
        return to_light(band)
    rgba = band.convert("RGBA")
    light: Floats = to_light(rgba) * (np.asarray(rgba)[..., 3:] / np.float32(255))
    return light
