"""Keeps a bright light from shining through a dim one above it, while that one fades in or out.

Such a layer's LEDs are capped at the brighter of two pictures: at its fade's start, and at its end.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from .color import Floats, Light, from_lightness, to_lightness
from .layers import Layer, StartPeaks
from .looks import Plain
from .shape import Shape

# Each start picture needs those of the fades that it interrupts, so a flood must not pile them up.
_MAX_DEPTH = 64
# An LED counts as capped below this share of its light. Less of a difference is rounding.
_CAPPED = 0.999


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
        if layer in self._ends:
            last = self._end_pictures[self._ends[layer]][:, shape.leds].max(axis=0)
            # Only what shines through is capped, never the layer's own light.
            ceiling = np.maximum(self._ceiling(layer, strip, last), self._own_peaks(layer, strip))
            peak = strip[:, shape.leds].max(axis=0)
            strip[:, shape.leds] *= np.divide(
                ceiling, peak, out=np.ones_like(peak), where=peak > ceiling
            )

    def _own_peaks(self, layer: Layer, strip: Light) -> Floats:
        """Return the brightest channel of each of the layer's LEDs, with nothing beneath it."""
        layer.paint(own := np.zeros_like(strip), self._now)
        return np.asarray(own[:, layer.shape.leds].max(axis=0))

    def _ceiling(self, layer: Layer, strip: Light, last: Floats) -> Floats:
        fade, start = layer.level_fade, layer.fade_start
        assert fade
        if not start:
            # The layer hid all beneath it, so its own look is the start, also if that look moves.
            first = self._own_peaks(layer.advanced(self._now, to=fade.start), strip)
            return np.asarray(np.maximum(first, last))
        first, was_capped = start.peaks(*strip.shape)
        # An LED that was being capped would jump up to a higher ceiling, so that rises slowly.
        progress = min(max((self._now - start.at) / (fade.end - start.at), 0), 1)
        rising = from_lightness(
            (1 - progress) * to_lightness(first) + progress * to_lightness(last)
        )
        return np.asarray(np.maximum(first, np.where(was_capped, rising, last)), np.float32)


class StartPicture:
    """The lights' layers at the start of some fades. It is drawn once, and only if it is needed."""

    def __init__(self, lights: Mapping[str, Layer], at: float, skips: float = 0) -> None:
        """Take the layers from the bottom up. Time skips to the end of fades with `skips` left."""
        self.at = at
        self.skips = skips
        self.depth = 1
        fades = (fade for x in lights.values() for fade in (x.level_fade, x.color_fade) if fade)
        to = max((fade.end for fade in fades if fade.end <= at + skips), default=at)
        self._layers = {key: x.advanced(at, to) if to > at else x for key, x in lights.items()}
        self._fading = {key: x.shape for key, x in self._layers.items() if x.is_see_through(at)}
        for key, layer in list(self._layers.items()):
            if start := layer.fade_start:
                if key in self._fading and start.depth < _MAX_DEPTH:
                    self.depth = max(self.depth, start.depth + 1)
                else:
                    self._layers[key] = replace(layer, fade_start=None)
        self._peaks: dict[str, StartPeaks] | None = None

    @property
    def is_open(self) -> bool:
        """Return whether more fades may begin from it, as it has not been drawn."""
        return self._peaks is None

    def begin(self, key: str, layer: Layer) -> Layer:
        """Return a light's new layer, with this as the start of its fade."""
        self._fading.pop(key, None)
        is_under_way = layer.level_fade and layer.level_fade.start < self.at
        start = _LayerStart(self, key) if layer.fades_from_see_through or is_under_way else None
        return replace(layer, fade_start=start)

    def fading_on(self, shape: Shape) -> list[str]:
        """Return the lights that fade in or out on a shape's range, and have not begun anew."""
        return [
            key
            for key, other in self._fading.items()
            if shape.start < other.stop and other.start < shape.stop
        ]

    def peaks(self, key: str, channels: int, led_count: int) -> StartPeaks:
        """Return the brightest channel of each of a light's LEDs, without the lights above it."""
        if self._peaks is None:
            strip, peaks = np.zeros((channels, led_count), np.float32), {}
            layers = {key: _at_brightest(x, channels, self.at) for key, x in self._layers.items()}
            caps = SeeThroughCaps([x for x in layers.values() if x.is_showing(self.at)], self.at)
            for name, layer in layers.items():
                with suppress(Exception):  # `compose` logs a layer that cannot be drawn.
                    layer.paint(strip, self.at)
                free = strip[:, layer.shape.leds].max(axis=0)
                with suppress(Exception):
                    caps.apply(layer, strip)
                shown = strip[:, layer.shape.leds].max(axis=0)
                peaks[name] = StartPeaks(shown, shown < _CAPPED * free)
            # Another thread may be drawing it too, so the layers go only after the result is there.
            self._peaks = self._peaks or peaks
            self._layers, self._fading, self.depth = {}, {}, 0
        return self._peaks[key]


class _LayerStart(NamedTuple):
    picture: StartPicture
    key: str

    @property
    def at(self) -> float:
        return self.picture.at

    @property
    def depth(self) -> int:
        return self.picture.depth

    def peaks(self, channels: int, led_count: int) -> StartPeaks:
        return self.picture.peaks(self.key, channels, led_count)


def see_through_ends(stack: Sequence[Layer], now: float) -> dict[Layer, float]:
    """Return the layers that fade in or out over another, each with the end of that fade."""
    capped = {
        x
        for x in stack[1:]
        if x.level_fade and x.is_see_through(now) and (x.fade_start or not x.fades_from_see_through)
    }
    if not capped:
        return {}
    ends, is_covered = {}, np.zeros(max(layer.shape.stop for layer in stack), np.bool_)
    for layer in stack:
        fade, leds = layer.level_fade, layer.shape.leds
        if fade and layer in capped and is_covered[leds].any():
            ends[layer] = fade.end
        is_covered[leds] = True
    return ends


def _at_brightest(layer: Layer, channels: int, now: float) -> Layer:
    """Return the layer with full light in place of a look that moves, and may be anywhere later."""
    with suppress(Exception):
        if all(look.next_frame_in(now - layer.epoch) == inf for look in layer.looks(now)):
            return layer
    return replace(layer, look=Plain((1,) * channels), color_fade=None)
