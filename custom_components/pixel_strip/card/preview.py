"""Turn a frame into colours for a screen."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..chips import Encoder
from ..playback.pipeline import Frame
from ..render.color import Floats, Light, to_lightness, to_srgb
from ..render.shape import Indices, Shape
from ..stack.layer_factory import LayerFactory

MAX_CELLS = 300
# The brightness at which the dimmest light is drawn. A dim LED is much easier to see than an
# equally dim pixel on a screen.
MIN_LEVEL = 0.4

type Colors = NDArray[np.uint8]
"""sRGB values, one row a cell."""

type Mask = NDArray[np.bool_]


class Preview:
    """Shows a strip as a row of cells, each an LED or a run of LEDs. Its watchers share it."""

    def __init__(self, encoder: Encoder, led_count: int, layer_factory: LayerFactory) -> None:
        cells = min(led_count, MAX_CELLS)
        self._encoder = encoder
        self._led_count = led_count
        self._cell_starts = np.arange(cells) * led_count // cells
        # White balance corrects the LEDs, and a screen needs no such correction.
        self._balance = np.where(
            layer_factory.calibration.balance > 0, layer_factory.calibration.balance, 1
        )
        self._colors = layer_factory.colors
        self._last: tuple[Frame, Colors] | None = None

    def colors(self, frame: Frame) -> Colors:
        """Return the colour of each cell."""
        if not self._last or self._last[0] is not frame:
            light = self._light(frame)
            self._last = frame, _for_screen(light, np.maximum.reduce(light))
        return self._last[1]

    def picture(self, frame: Frame, leds: Indices, visible: Mask) -> Colors:
        """Return the colours of some LEDs, brightened equally so that an image keeps contrast."""
        shown = self._encoder.shown(frame.codes).take(leds, axis=1)
        light = self._colors.seen(shown / self._balance) * visible
        return _for_screen(light, light.max(keepdims=True))

    def leds_outside(self, shapes: Iterable[Shape]) -> Mask:
        """Return which LEDs belong to none of the shapes."""
        outside = np.ones(self._led_count, np.bool_)
        for shape in shapes:
            outside[shape.leds] = False
        return outside

    def cells_within(self, leds: Mask) -> Mask:
        """Return a column that tells for each cell whether all of its LEDs are in the mask."""
        return np.logical_and.reduceat(leds, self._cell_starts)[:, np.newaxis]

    def _light(self, frame: Frame) -> Light:
        # An average would lose a lone lit LED.
        brightest = np.maximum.reduceat(self._encoder.shown(frame.codes), self._cell_starts, axis=1)
        return self._colors.seen(brightest / self._balance)


def _for_screen(light: Light, peak: Floats) -> Colors:
    """Convert light to sRGB, keeping each hue and brightening whatever is lit."""
    hue = light / np.where(peak > 0, peak, 1)
    srgb = to_srgb(hue)
    level = MIN_LEVEL + (1 - MIN_LEVEL) * to_lightness(np.minimum(peak, 1))
    colors: Colors = np.rint(255 * level * srgb).astype(np.uint8).T
    return colors
