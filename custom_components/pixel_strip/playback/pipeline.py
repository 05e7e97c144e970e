"""Render a stack of layers to the bytes of a frame."""

from collections.abc import Iterable, Iterator
from functools import partial
from math import inf
import time
from typing import NamedTuple

from ..chips import Codes, VisibleLeds
from ..model.settings import Settings
from ..render.compose import Stack, compose, lasting_shapes, leds_on_top
from ..render.layers import Layer
from ..render.power import quantize_within
from ..render.shape import Shape

_LAYERS_PER_PAUSE = 8


class Frame(NamedTuple):
    """One picture of the whole strip: its bytes, its codes and its estimated current."""

    data: bytes
    codes: Codes
    milliamps: float


class Pipeline:
    """Composes the layers, applies the current limit and encodes the result.

    No frame depends on the one before, so any thread may call it.
    """

    def __init__(self, settings: Settings) -> None:
        options = settings.options
        self._encoder = settings.encoder
        self._channels = settings.chip.channels
        self._led_count = settings.led_count
        self._channel_ma = options.channel_ma
        self._load_limit = options.max_current_ma / options.channel_ma or inf
        self._visible_leds_cache: tuple[Stack, list[Shape], list[VisibleLeds]] = (), [], []

    def render(
        self, stack: Stack, now: float, *, as_values: bool = False, in_thread: bool = False
    ) -> Frame:
        """Return the frame for a moment."""
        encoder = self._encoder
        iterate = _with_gil_pauses if in_thread else iter
        light = compose(stack, self._channels, self._led_count, now, iterate)
        visible_leds = self._visible_leds(stack) if encoder.is_dithered else None
        if self._load_limit == inf:
            codes = encoder.quantize(light, visible_leds)
            load = encoder.likely_load(codes)
        else:
            quantize = partial(encoder.quantize, visible_leds=visible_leds)
            codes, load = quantize_within(light, quantize, encoder, self._load_limit)
            load = load if encoder.is_load_linear else encoder.likely_load(codes)
        data = encoder.pack_values(codes) if as_values else encoder.pack(codes)
        return Frame(data, codes, load * self._channel_ma)

    def _visible_leds(self, stack: Stack) -> list[VisibleLeds]:
        cached_stack, cached_shapes, visible_leds = self._visible_leds_cache
        if stack is not cached_stack:
            # A live input brings a new stack for each frame, but no new shapes.
            if (shapes := lasting_shapes(stack)) != cached_shapes:
                visible_leds = list(map(VisibleLeds, leds_on_top(shapes, self._led_count)))
            self._visible_leds_cache = stack, shapes, visible_leds
        return visible_leds


def _with_gil_pauses(stack: Iterable[Layer]) -> Iterator[Layer]:
    """Yield the layers, and release the GIL now and then so that the event loop can run."""
    for number, layer in enumerate(stack, 1):
        yield layer
        if number % _LAYERS_PER_PAUSE == 0:
            time.sleep(1e-6)
