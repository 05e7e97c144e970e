"""Keeps a bright light from shining through a dim one above it, while that one fades in or out.

Such a layer's LEDs are capped at the brighter of two pictures: at its fade's start, and at its end.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from .color import Floats, Light
from .layers import Layer
from .looks import Plain, White
from .pictures import PicturePattern

# Each start picture needs those of the fades that it interrupts, so a flood must not pile them up.
_MAX_DEPTH = 16


class SeeThroughCaps:
    """Caps the layers of one frame. It has to be given each layer that is painted, in order."""

    def __init__(self, stack: Sequence[Layer], now: float) -> None:
        self._now = now
        self._ends = see_through_ends(stack, now)
        self._spans: dict[float, tuple[int, int]] = {}
        """For each end of a fade, the range of LEDs that is capped until then."""
        for layer, end in self._ends.items():
            start, stop = self._spans.get(end, (layer.shape.start, layer.shape.stop))
            self._spans[end] = min(start, layer.shape.start), max(stop, layer.shape.stop)
        self._end_pictures: dict[float, Light] = {}

    def __bool__(self) -> bool:
        return bool(self._ends)

    def apply(self, layer: Layer, strip: Light) -> None:
        """Cap the LEDs of the layer that has just been painted, if they need it."""
        shape = layer.shape
        for end, (start, stop) in self._spans.items():
            if shape.start < stop and start < shape.stop:
                if end not in self._end_pictures:
                    self._end_pictures[end] = np.zeros_like(strip)
                layer.advanced(self._now, to=end).paint(self._end_pictures[end], self._now)
        if layer in self._ends and layer.start_peaks:
            last = self._end_pictures[self._ends[layer]][:, shape.leds].max(axis=0)
            ceiling = np.maximum(layer.start_peaks(*strip.shape), last)
            peak = strip[:, shape.leds].max(axis=0)
            strip[:, shape.leds] *= np.divide(
                ceiling, peak, out=np.ones_like(peak), where=peak > ceiling
            )


class StartPicture:
    """The lights' layers at the start of some fades. It is drawn once, and only if it is needed."""

    def __init__(self, lights: Mapping[str, Layer], at: float, last: StartPicture | None) -> None:
        """Take the layers from the bottom up, and the start picture that came before."""
        self.at = at
        self._layers = {
            key: x if x.is_see_through(at) or not x.start_peaks else replace(x, start_peaks=None)
            for key, x in lights.items()
        }
        is_nested = any(layer.start_peaks for layer in self._layers.values())
        self.depth: int = last.depth + 1 if last and is_nested else 1
        if self.depth > _MAX_DEPTH:
            self._layers = {key: replace(x, start_peaks=None) for key, x in self._layers.items()}
            self.depth = 1
        self._peaks: dict[str, Floats] | None = None

    @property
    def is_open(self) -> bool:
        """Return whether more fades may begin from it, as it has not been drawn."""
        return self._peaks is None

    def begin(self, key: str, layer: Layer) -> Layer:
        """Return a layer whose level has just been set, with this as the start of its fade."""
        layer = replace(layer, start_peaks=None)
        opacity = layer.level_fade.origin.opacity if layer.level_fade else 1
        # Only a layer that is half way may be held down, which its new fade knows nothing of.
        if np.ndim(opacity) == 0 and opacity in (0, 1):
            self._layers[key] = layer if opacity else replace(layer, level=0, level_fade=None)
        if not layer.is_see_through(self.at):
            return layer
        return replace(layer, start_peaks=partial(self._peaks_of, key))

    def _peaks_of(self, key: str, channels: int, led_count: int) -> Floats:
        if self._peaks is None:
            strip, peaks = np.zeros((channels, led_count), np.float32), {}
            layers = {key: _at_brightest(x, channels, self.at) for key, x in self._layers.items()}
            caps = SeeThroughCaps([x for x in layers.values() if x.is_showing(self.at)], self.at)
            for name, layer in layers.items():
                with suppress(Exception):  # `compose` logs a layer that cannot be drawn.
                    layer.paint(strip, self.at)
                    caps.apply(layer, strip)
                peaks[name] = strip[:, layer.shape.leds].max(axis=0)
            # Another thread may be drawing it too, so the layers go only after the result is there.
            self._peaks = self._peaks or peaks
            self._layers, self.depth = {}, 0
        return self._peaks[key]


def see_through_ends(stack: Sequence[Layer], now: float) -> dict[Layer, float]:
    """Return the layers that fade in or out over another, each with the end of that fade."""
    if not any(layer.start_peaks and layer.is_see_through(now) for layer in stack):
        return {}
    ends, is_covered = {}, np.zeros(max(layer.shape.stop for layer in stack), np.bool_)
    for layer in stack:
        fade, leds = layer.level_fade, layer.shape.leds
        if layer.start_peaks and fade and now < fade.end and is_covered[leds].any():
            ends[layer] = fade.end
        is_covered[leds] = True
    return ends


def _at_brightest(layer: Layer, channels: int, now: float) -> Layer:
    """Return the layer with full light in place of a look that moves, and may be anywhere later."""
    if all(isinstance(look, Plain | White | PicturePattern) for look in layer.looks(now)):
        return layer
    return replace(layer, look=Plain((1,) * channels), color_fade=None)
