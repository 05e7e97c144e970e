"""Keep a strip's layers, and build the stack from them."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from math import inf
import time
from typing import NamedTuple, Protocol

from ..model.content import Image, Shade, Text
from ..model.light_state import LightState, LongFades
from ..model.settings import Settings
from ..render.color import Light
from ..render.compose import Stack
from ..render.fades import LONG_FADE_SECONDS
from ..render.layers import Layer
from ..render.looks import Look
from ..render.see_through import StartPicture
from ..render.shape import Shape
from . import transitions
from .alerts import AlertQueue, Message
from .batch import Batch
from .layer_factory import LayerFactory
from .previews import preview_layer
from .transitions import Transition


class StackConsumer(Protocol):
    """Receives each stack that is built. The player implements this."""

    def show(self, stack: Stack) -> None:
        """Show the stack that results from a command."""

    def show_streamed(self, stack: Stack) -> None:
        """Show a stack that differs from the last only in a live input's picture."""


class _Stream(NamedTuple):
    look: Look
    until: float = inf
    fade_out_seconds: float = 0


class StackBuilder:
    """Holds a strip's layers, and hands each new stack of them to the consumer.

    The order from the bottom up is: segments, the longest first; live inputs; a preview; messages;
    alerts with a duration.
    All changes of one action, group or scene start at the same time, and go out as one stack.
    """

    def __init__(
        self, loop: asyncio.AbstractEventLoop, settings: Settings, consumer: StackConsumer
    ) -> None:
        self.held_back_since: Callable[[], float] = lambda: inf
        """Returns the loop time from which on the consumer has shown nothing that it was given."""
        self._consumer = consumer
        self._loop = loop
        self.layer_factory = LayerFactory(settings, clock_offset=time.time() - loop.time())
        self._black = self.layer_factory.plain((0, 0, 0))
        self._settings = settings
        self._lights: dict[str, Layer] = {}
        self._streams: dict[str, _Stream | None] = {}
        """The stream of each input's light, or `None` while the input has no picture."""
        self._start_picture: StartPicture | None = None
        self._previews: dict[object, Layer] = {}
        self._alerts: dict[str, AlertQueue] = {}
        self._shades: dict[str, Shade] = {}
        self._batch = Batch(loop, lambda: consumer.show(self.build()))

    def now(self) -> float:
        """Return the Unix time at which the changes of the running action start."""
        return self._batch.join() + self.layer_factory.clock_offset

    def set_layout(
        self,
        shapes: Mapping[str, Shape],
        inputs: Iterable[str],
        state_of: Callable[[str], LightState],
        fades_of: Callable[[str], LongFades | None],
    ) -> None:
        """Set the lights' shapes, from the bottom up. An unchanged shape keeps its layer."""
        old_layers, self._lights = self._lights, {}
        for key, shape in shapes.items():
            if (layer := old_layers.get(key)) is None or layer.shape != shape:
                layer = self.layer_factory.layer(key, shape, state_of(key))
                if fades := fades_of(key):
                    layer = transitions.resume_long_fades(layer, key, fades, self.layer_factory)
            self._lights[key] = layer
        self._shades = {key: state_of(key).shade for key in shapes}
        self._streams = {key: self._streams.get(key) for key in inputs}
        self._start_picture = None
        for key, layer in self._lights.items():
            if layer is not old_layers.get(key) and layer.level_fade:
                self._lights[key] = self._picture_at(layer.level_fade.start).begin(key, layer)
        self._alerts = {key: alerts for key, alerts in self._alerts.items() if key in shapes}
        now = self._batch.join()
        for key, alerts in self._alerts.items():
            alerts.set_shape(shapes[key], now)

    def fade(self, key: str, state: LightState, transition: Transition) -> None:
        """Fade a segment from what it shows to a state."""
        layer = self._lights[key]
        target = self.layer_factory.layer(key, layer.shape, state)
        now, self._shades[key] = self._batch.join(), state.shade
        if alerts := self._alerts.get(key):
            alerts.set_shade(state.shade)
        faded = transitions.fade_to_target(layer, target, now, transition)
        if faded is not layer:
            picture = self._picture_at(now, transitions.seconds_skipped(transition))
            self._lights[key] = faded
            for changed in {key, *picture.fading_on(layer.shape)}:
                self._lights[changed] = picture.begin(changed, self._lights[changed])

    def long_fades(self, key: str) -> LongFades | None:
        """Return a segment's fades that are long enough to resume after a restart."""
        return transitions.long_fades(self._lights[key], self._loop.time(), self.layer_factory)

    def stream(self, key: str, look: Look) -> None:
        """Show an input's newest picture at once."""
        self._streams[key] = _Stream(look)
        if self._lights[key].is_showing(self._loop.time()) and not self._batch.is_open:
            self._consumer.show_streamed(self.build())

    def end_stream(self, key: str, seconds: float) -> None:
        """Fade an input's last picture out."""
        if stream := self._streams.get(key):
            fading_out = _Stream(stream.look, self._batch.join() + seconds, seconds)
            self._streams[key] = fading_out if seconds else None

    def alert(
        self, key: str, shown: Look | Text | Image, seconds: float, brightness: int, fade: float = 0
    ) -> None:
        """Lay an alert over everything on a segment's LEDs. One of no seconds ends all of them."""
        now = self._batch.join()
        if seconds:
            self._alerts_of(key).show_first(shown, seconds, brightness, fade, now)
            # Of alerts that begin together, the one that was asked for last is on top.
            self._alerts[key] = self._alerts.pop(key)
        else:
            self._alerts.pop(key, None)

    def queue(self, key: str, message: Message) -> None:
        """Show a message as an alert, once the segment's other alerts have ended."""
        self._alerts_of(key).add(message, self._batch.join())

    def is_queue_full(self, key: str) -> bool:
        """Return whether a segment has no room for another message."""
        return key in self._alerts and self._alerts[key].is_full(self._loop.time())

    def end_alerts(self) -> None:
        """End the alerts of all segments."""
        self._alerts.clear()
        self._batch.join()

    def start_preview(self, token: object, shape: Shape) -> None:
        """Show where a shape lies, in place of any earlier preview."""
        self._previews[token] = preview_layer(shape, self._settings)
        self._batch.join()

    def end_preview(self, token: object) -> None:
        """End a preview, if it has not ended."""
        self._previews.pop(token, None)
        self._batch.join()

    def restart_since(self, since: float) -> Stack:
        """Restart the fades and alerts that began at or after a loop time. Return the stack."""
        now, self._start_picture = self._batch.join(), None
        for key, layer in self._lights.items():
            self._lights[key] = transitions.restart_since(layer, since, now)
        for alerts in self._alerts.values():
            alerts.restart_since(since, now)
        return self.build()

    def current_picture(self, key: str, state: LightState) -> Light:
        """Return what a light shows at full brightness, as the base to paint a picture over."""
        has_content = state.is_on or state.shown_picture
        return (self._lights[key].look if has_content else self._black).draw(self._batch.join())

    def build(self) -> Stack:
        """Return the layers that show now or later."""
        now = self._loop.time()
        queues = self._alerts.values()
        messages = (layer for queue in queues for layer in queue.message_layers(now))
        layers = (
            *self._light_layers().values(),
            *list(self._previews.values())[-1:],
            *sorted(messages, key=lambda layer: layer.epoch),
            *sorted(filter(None, (queue.timed_layer for queue in queues)), key=lambda x: x.epoch),
        )
        return tuple(layer for layer in layers if layer.is_showing(now))

    def final_stack(self, dark_from: int) -> Stack:
        """Return the stack to leave on the strip at a stop. It is dark from LED `dark_from` on."""
        # No frames follow, so leave out what would freeze: streams, alerts and short fades.
        settle_by = self._loop.time() + LONG_FADE_SECONDS
        layers = [
            layer.settled(settle_by)
            for key, layer in self._lights.items()
            if key not in self._streams
        ]
        return (
            *layers,
            Layer(
                Shape(dark_from, self._settings.led_count),
                self.layer_factory.calibration,
                self._black,
            ),
        )

    def _alerts_of(self, key: str) -> AlertQueue:
        if key not in self._alerts:
            shape, shade = self._lights[key].shape, self._shades[key]
            self._alerts[key] = AlertQueue(shape, shade, self.layer_factory)
        # An alert that still waits for power has not ended, whatever the time is.
        self._alerts[key].restart_since(self.held_back_since(), self._batch.join())
        return self._alerts[key]

    def _picture_at(self, start: float, skips: float = 0) -> StartPicture:
        """Return the picture from which the changes of one batch fade."""
        picture = self._start_picture
        if not (picture and picture.is_open and (picture.at, picture.skips) == (start, skips)):
            picture = self._start_picture = StartPicture(self._light_layers(), start, skips)
        return picture

    def _light_layers(self) -> dict[str, Layer]:
        """Return the lights' layers. An input's shows its stream, and is off while it has none."""
        layers = dict(self._lights)
        for key, stream in self._streams.items():
            layers[key] = (
                replace(
                    layers[key],
                    look=stream.look,
                    until=stream.until,
                    fade_out_seconds=stream.fade_out_seconds,
                )
                if stream
                else replace(layers[key], level=0, level_fade=None)
            )
        return layers
