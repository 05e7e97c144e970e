"""From the store's earlier formats to its newest. What is damaged is left for the reader."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..render.color import SRGB_TO_LINEAR, from_srgb_and_white
from .values import DAMAGE, pack, unpack


def from_version_1(strip: dict[str, Any]) -> dict[str, Any]:
    """Add presets and fades, and mend the RGBW pictures, in which pastels were white."""
    with suppress(*DAMAGE, AttributeError):
        strip |= {"fades": {}, "switched_off": []}
        for light in strip["lights"].values():
            with suppress(*DAMAGE, AttributeError):
                light.update(presets={}, preset=None)
                if light["picture"]["channels"] == 4:
                    light["picture"]["colors"] = _decoded_together(light["picture"]["colors"])
    return strip


def _decoded_together(colors: str) -> str:
    light = unpack(colors, 4)
    values = np.searchsorted(SRGB_TO_LINEAR, light)
    # Only those that were given as colours hit the table exactly. A white in kelvin was right.
    was_color = (SRGB_TO_LINEAR[values] == light).all(axis=0)
    return pack(np.where(was_color, from_srgb_and_white(values[:3] / 255, values[3:] / 255), light))
