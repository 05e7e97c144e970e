"""The picture that shows where a shape lies while someone edits it."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..model.settings import Settings
from ..render.color import Light
from ..render.layers import Calibration, Layer
from ..render.pictures import Picture, PictureMode, PicturePattern
from ..render.shape import Grid, Shape

MARK_LEVEL = 0.15
BODY_LEVEL = 0.02
# However long the range, the pixels between its marks draw about as much current as this many
# fully lit channels.
BODY_LOAD = 5
_RED, _GREEN, _BLUE = range(3)


def preview_layer(shape: Shape, settings: Settings) -> Layer:
    """Return a layer that shows a shape in dim blue, with a green first pixel.

    A row also gets a red last pixel, and a matrix gets the letter F.
    """
    shape = replace(shape, reverse=False, mirror=False)
    grid, channels = shape.grid, settings.chip.channels
    least_light = settings.encoder.lowest_code_light
    body = max(min(BODY_LEVEL, BODY_LOAD / shape.length), least_light)
    light = np.zeros((channels, grid.size), np.float32)
    light[_BLUE] = body
    if grid.height > 1:
        light[:3, _letter_f(grid)] = max(min(MARK_LEVEL, 3 * body), least_light)
    else:
        if shape.leds_per_pixel > 1:
            light[_GREEN, 1::2] = body
        _mark_pixel(light, -1, _RED, least_light)
    _mark_pixel(light, 0, _GREEN, least_light)
    look = PicturePattern(Picture(PictureMode.PIXELS, light), channels, grid)
    return Layer(shape, Calibration(np.ones((channels, 1), np.float32)), look)


def _mark_pixel(light: Light, pixel: int, channel: int, least_light: float) -> None:
    light[:, pixel] = 0
    light[channel, pixel] = max(MARK_LEVEL, least_light)


def _letter_f(grid: Grid) -> NDArray[np.bool_]:
    """Return the mask of a letter F, which reveals any rotation, flip or wrong row wiring."""
    x, y = grid.coordinates()
    is_arm = (y == (grid.height - 1) // 2) & (x < grid.width / 2)
    is_top = (y == 0) & (x < max(grid.width * 0.75, 2))
    letter: NDArray[np.bool_] = (x == 0) | is_top | is_arm
    return letter
