"""Turn a frame into colours for a screen."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..chips import Encoder
from ..playback.pipeline import Frame
from ..render.color import Light, to_lightness, to_srgb
from ..render.shape import Shape
from ..stack.stylist import Stylist

MOST_CELLS = 300
# How bright the dimmest light is drawn. An LED is plain to see long before a screen's pixel is.
LEAST_LEVEL = 0.4

type Colors = NDArray[np.uint8]
"""sRGB values, one row a cell."""

type Mask = NDArray[np.bool_]


class Preview:
    """A strip as a row of cells, each an LED or a run of LEDs. All watchers share one."""

    def __init__(self, encoder: Encoder, led_count: int, stylist: Stylist) -> None:
        cells = min(led_count, MOST_CELLS)
        self._encoder = encoder
        self._led_count = led_count
        self._cell_starts = np.arange(cells) * led_count // cells
        # White balance corrects the LEDs, and a screen needs no such correction.
        self._balance = np.where(stylist.finish.balance > 0, stylist.finish.balance, 1)
        self._colors = stylist.colors
        self._last: tuple[Frame, Colors] | None = None

    def colors(self, frame: Frame) -> Colors:
        """Return the colour of each cell."""
        if not self._last or self._last[0] is not frame:
            self._last = frame, _for_screen(self._light(frame))
        return self._last[1]

    def cells_outside(self, shapes: Iterable[Shape]) -> Mask:
        """Return a column that tells which cells hold no LED of any of the shapes."""
        outside = np.ones((self._led_count, 1), np.bool_)
        for shape in shapes:
            outside[shape.leds] = False
        return np.logical_and.reduceat(outside, self._cell_starts)

    def _light(self, frame: Frame) -> Light:
        # An average would lose a lone lit LED.
        brightest = np.maximum.reduceat(self._encoder.shown(frame.codes), self._cell_starts, axis=1)
        return self._colors.seen(brightest / self._balance)


def _for_screen(light: Light) -> Colors:
    """Keep each hue, and lift the brightness of whatever is lit."""
    peak = np.maximum.reduce(light)
    hue = light / np.where(peak > 0, peak, 1)
    srgb = to_srgb(hue)
    level = LEAST_LEVEL + (1 - LEAST_LEVEL) * to_lightness(np.minimum(peak, 1))
    colors: Colors = np.rint(255 * level * srgb).astype(np.uint8).T
    return colors
