"""The way from a stack of layers to a frame."""

from collections.abc import Iterable, Iterator
from math import inf
import time
from typing import NamedTuple

from ..chips import Codes
from ..model.settings import Settings
from ..render.compose import Stack, compose
from ..render.layers import Layer
from ..render.power import quantize_within

_LAYERS_PER_PAUSE = 8


class Frame(NamedTuple):
    """One picture of the whole chain."""

    data: bytes
    codes: Codes
    milliamps: float


class Pipeline:
    """Composes, limits and encodes. It keeps no state between frames, so any thread may call it."""

    def __init__(self, settings: Settings) -> None:
        options = settings.options
        self._encoder = settings.encoder
        self._channels = settings.chip.channels
        self._led_count = settings.led_count
        self._channel_ma = options.channel_ma
        self._load_limit = options.max_current_ma / options.channel_ma or inf

    def render(self, stack: Iterable[Layer], now: float) -> Frame:
        """Return the frame for a moment."""
        light = compose(stack, self._channels, self._led_count, now)
        codes, load = quantize_within(light, self._encoder, self._load_limit)
        return Frame(self._encoder.pack(codes), codes, load * self._channel_ma)

    def render_aside(self, stack: Stack, now: float) -> Frame:
        """Render in a thread, which would starve the event loop of the GIL if it never paused."""
        return self.render(_with_pauses(stack), now)


def _with_pauses(stack: Stack) -> Iterator[Layer]:
    for number, layer in enumerate(stack, 1):
        yield layer
        if number % _LAYERS_PER_PAUSE == 0:
            time.sleep(1e-6)
