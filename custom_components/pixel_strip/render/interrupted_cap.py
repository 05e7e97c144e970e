"""Keeps LEDs dim when a command interrupts the fades for which they were being held down.

Each layer fades on from its own state. That state knows nothing of the cap on the layers' sum.
"""

from dataclasses import dataclass
from math import inf
from typing import override

import numpy as np

from .color import Floats, Light
from .compose import Stack, cap_leds, compose
from .layers import Layer
from .looks import Look

# Each interruption of an interruption adds work, so a flood of commands must not pile them up.
_MAX_DEPTH = 8


class Interruption:
    """The lights' layers, and any cap over them, just before a batch of commands."""

    def __init__(self, lights: Stack, cap: InterruptedCap | None, at: float) -> None:
        self.at = at
        self._lights = lights
        is_kept = cap and cap.interruption.depth < _MAX_DEPTH
        self._caps = (cap,) if cap and is_kept else ()
        self._ceiling: Floats | None = None

    @property
    def depth(self) -> int:
        """Return how many pictures are still to be composed for `ceiling`."""
        if self._ceiling is not None:
            return 0
        return 1 + sum(cap.interruption.depth for cap in self._caps)

    def ceiling(self, channels: int, led_count: int) -> Floats:
        """Return the brightness that each capped LED had, and infinity for the others."""
        if self._ceiling is None:
            free = np.zeros((channels, led_count), np.float32)
            for layer in self._lights:
                layer.paint(free, self.at)
            shown = compose((*self._lights, *self._caps), channels, led_count, self.at).max(axis=0)
            self._ceiling = np.where(shown < free.max(axis=0), shown, np.float32(inf))
            self._caps = ()
        return self._ceiling


@dataclass(frozen=True, eq=False, kw_only=True)
class InterruptedCap(Layer):
    """A layer that gives no light, and only dims the `lights` beneath it until `until`."""

    interruption: Interruption
    lights: Stack = ()

    @override
    def looks(self, now: float) -> list[Look]:
        return [look for layer in self.lights for look in layer.looks(now)]

    @override
    def paint(self, strip: Light, now: float) -> None:
        if now < self.until:
            channels, led_count = strip.shape
            settled = tuple(layer.settled(self.until) for layer in self.lights)
            last = compose(settled, channels, led_count, now).max(axis=0)
            cap_leds(strip, np.maximum(self.interruption.ceiling(channels, led_count), last))
