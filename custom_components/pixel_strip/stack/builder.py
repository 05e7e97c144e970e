"""Keep a strip's layers, and stack them."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import replace
import time

from ..model.light_state import EFFECT_PICTURE, LightState, Shade
from ..model.settings import Settings
from ..render.alerts import AlertStyle
from ..render.color import Light
from ..render.compose import Stack
from ..render.layers import Layer, Span
from ..render.looks import Look
from .batch import Batch
from .stylist import Stylist


class StackBuilder:
    """Segments lie at the bottom, the longest first, and alerts on top.

    All that one action, group or scene changes starts at one time, and is handed on as one stack.
    """

    def __init__(
        self, loop: asyncio.AbstractEventLoop, settings: Settings, show: Callable[[Stack], None]
    ) -> None:
        self._loop = loop
        self._clock_offset = time.time() - loop.time()
        self.stylist = Stylist(settings, self._clock_offset)
        self._black = self.stylist.colors.light((0, 0, 0))
        self._led_count = settings.led_count
        self._segments: dict[str, Layer] = {}
        self._alerts: dict[str, Layer] = {}
        self._batch = Batch(loop, lambda: show(self.build()))

    def now(self) -> float:
        """Return the Unix time at which the changes of the running action start."""
        return self._batch.join() + self._clock_offset

    def arrange(self, spans: Mapping[str, Span], state_of: Callable[[str], LightState]) -> None:
        """Take the segments from the bottom up. Those that have not moved keep their layers."""
        before, self._segments = self._segments, {}
        for key, span in spans.items():
            if (layer := before.get(key)) is None or layer.span != span:
                layer = Layer(span, self.stylist.look(key, span, state_of(key)))
            self._segments[key] = layer
        self._alerts = {key: alert for key, alert in self._alerts.items() if key in spans}
        self._batch.join()

    def fade(self, key: str, state: LightState, seconds: float) -> None:
        """Fade a segment from what it shows to a state."""
        layer = self._segments[key]
        look = self.stylist.look(key, layer.span, state)
        self._segments[key] = layer.faded_to(look, self._batch.join(), seconds)

    def alert(self, key: str, shade: Shade, style: AlertStyle, seconds: float) -> None:
        """Lay an alert over everything on a segment's LEDs, in place of its last one."""
        start = self._batch.join()
        look = self.stylist.alert(shade, style, start)
        self._alerts.pop(key, None)
        self._alerts[key] = Layer(self._segments[key].span, look, until=start + seconds)

    def canvas(self, key: str, state: LightState) -> Light:
        """Return what a light shows at full brightness, for a picture to be painted over."""
        if not state.is_on and state.effect != EFFECT_PICTURE:
            return self._black
        pattern = self.stylist.pattern(key, self._segments[key].span, state)
        return (
            pattern.draw(self._batch.join()) if pattern else self.stylist.colors.light(state.shade)
        )

    def build(self) -> Stack:
        """Return the layers that show now or later."""
        now = self._loop.time()
        self._alerts = {key: alert for key, alert in self._alerts.items() if now < alert.until}
        showing = (x for x in self._segments.values() if x.look or x.running_fade(now))
        return (*showing, *self._alerts.values())

    def parting(self, dark_from: int) -> Stack:
        """Return the picture to leave on the strip, which is dark from an LED's index on."""
        # With no frames to follow, a fade or an alert would stay frozen half-way.
        layers = (replace(layer, fade=None) for layer in self._segments.values())
        return (*layers, Layer(Span(dark_from, self._led_count), Look(self._black)))
