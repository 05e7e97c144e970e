"""One segment's alerts: the one that has a duration, and the messages that wait their turn."""

from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
import re
from typing import NamedTuple

from ..model.content import Image, Shade, Text
from ..render.layers import Layer
from ..render.looks import Look
from ..render.shape import Shape
from ..render.text import PAUSE_SECONDS, TextPattern
from . import transitions
from .layer_factory import LayerFactory

MAX_WAITING = 10
# What stands still has no end of its own, so it counts this long for each time through.
STILL_SECONDS = 5

_NUMBER = re.compile(r"[-\d.,]+")


@dataclass(frozen=True)
class Message:
    """A text or an image that is shown to its end."""

    content: Text | Image
    repeat: int
    brightness: int
    fade_seconds: float
    number: int
    """Its command's place in the order of all commands."""


class _LaidOut(NamedTuple):
    message: Message
    look: Look
    seconds: float


class AlertQueue:
    """Plans when each alert shows. The layers hold those times, so no timer is needed."""

    def __init__(self, shape: Shape, shade: Shade, layer_factory: LayerFactory) -> None:
        self._shape = shape
        self._shade = shade
        self._commanded_at = -inf
        self._factory = layer_factory
        self._timed: Layer | None = None
        self._timed_takes_shade = False
        self._messages: list[_LaidOut] = []
        self._messages_start = 0.0
        self._messages_fade_in = False

    def is_full(self, now: float) -> bool:
        """Return whether the most messages wait, besides one that shows."""
        return sum(start > now for start, _ in self._schedule()) >= MAX_WAITING

    def add(self, message: Message, now: float) -> None:
        """Add a message after those whose commands came earlier, and after any that shows."""
        self._drop_ended(now)
        self._commanded_at = now
        if not self._messages:
            self._messages_start = self._timed.until if self._timed else now
            self._messages_fade_in = not self._timed
        showing = int(bool(self._messages) and self._messages_start < now)
        insort(self._messages, self._lay_out(message), showing, key=lambda x: x.message.number)

    def show_first(
        self, shown: Look | Text | Image, seconds: float, brightness: int, fade: float, now: float
    ) -> None:
        """Replace the alert that has a duration. An interrupted message begins anew after it."""
        self._drop_ended(now)
        self._commanded_at, self._timed_takes_shade = now, _takes_shade(shown)
        look = self._look_of(shown) if isinstance(shown, Text | Image) else shown
        # Do not fade in after another alert, or the layers beneath would show between the two.
        fade_in = 0 if self._timed or self._messages else fade
        if self._timed:
            look = _in_place_of(look, self._timed.look, now - self._timed.epoch)
        if brightness:
            self._timed = self._layer(look, brightness, now, now + seconds, (fade_in, fade))
            self._messages_start, self._messages_fade_in = now + seconds, False
        elif self._timed:
            self._timed, self._messages_start = None, now

    def set_shape(self, shape: Shape, now: float) -> None:
        """Lay the messages out for the segment's new shape, or drop them if it is no matrix."""
        if shape != self._shape:
            self._drop_ended(now)
            self._shape = shape
            self._messages = [self._lay_out(x.message) for x in self._messages if shape.wiring]
            self._messages_start = max(self._messages_start, now)

    def set_shade(self, shade: Shade) -> None:
        """Give the light's new colour to the texts that have none of their own."""
        if shade == self._shade:
            return
        self._shade = shade

        def recolored(look: Look) -> Look:
            assert isinstance(look, TextPattern)
            return replace(look, color=self._factory.plain(self._text_shade))

        if self._timed and self._timed_takes_shade:
            self._timed = replace(self._timed, look=recolored(self._timed.look))
        self._messages = [
            x._replace(look=recolored(x.look)) if _takes_shade(x.message.content) else x
            for x in self._messages
        ]

    def restart_since(self, since: float, now: float) -> None:
        """Start the alerts anew, if they were asked for at or after a time."""
        if self._commanded_at < since:
            return
        if self._timed:
            self._timed = transitions.restart_since(self._timed, since, now)
        self._messages_start = max(self._timed.until, now) if self._timed else now

    @property
    def timed_layer(self) -> Layer | None:
        """Return the alert that has a duration. It does not fade out if a message follows."""
        timed = self._timed
        return replace(timed, fade_out_seconds=0) if timed and self._messages else timed

    def message_layers(self, now: float) -> Iterator[Layer]:
        """Yield the messages that show now or later."""
        for index, (start, (message, look, seconds)) in enumerate(self._schedule()):
            if now < start + seconds:
                # A longer fade would hide the first or the last word.
                fade = min(message.fade_seconds, PAUSE_SECONDS / 2, seconds / 4)
                fade_in = fade if index == 0 and self._messages_fade_in else 0
                fade_out = fade if index == len(self._messages) - 1 else 0
                yield self._layer(
                    look, message.brightness, start, start + seconds, (fade_in, fade_out)
                )

    def _schedule(self) -> Iterator[tuple[float, _LaidOut]]:
        start = self._messages_start
        for laid_out in self._messages:
            yield start, laid_out
            start += laid_out.seconds

    def _drop_ended(self, now: float) -> None:
        if self._timed and self._timed.until <= now:
            self._timed = None
        while self._messages and self._messages_start + self._messages[0].seconds <= now:
            self._messages_start += self._messages.pop(0).seconds
            self._messages_fade_in = False

    @property
    def _text_shade(self) -> Shade:
        """Return the light's colour, or white if nothing could be read in that."""
        return self._shade if isinstance(self._shade, int) or any(self._shade) else (255, 255, 255)

    def _look_of(self, content: Text | Image, repeat: int = 0) -> Look:
        return self._factory.content_look(content, self._shape.grid, 0, self._text_shade, repeat)

    def _lay_out(self, message: Message) -> _LaidOut:
        content, repeat = message.content, message.repeat
        look = self._look_of(content, repeat)
        if isinstance(look, TextPattern) and look.scrolls:
            return _LaidOut(message, look, look.seconds)
        if isinstance(content, Image) and len(content.animation.seconds) > 1:
            return _LaidOut(message, look, repeat * content.animation.ends[-1])
        return _LaidOut(message, look, repeat * STILL_SECONDS)

    def _layer(
        self, look: Look, brightness: int, start: float, end: float, fades: tuple[float, float]
    ) -> Layer:
        fade_in, fade_out = fades
        calibration = self._factory.calibration
        layer = Layer(
            self._shape, calibration, look, 0, epoch=start, until=end, fade_out_seconds=fade_out
        )
        return layer.dimmed_to(self._factory.level(brightness), start, fade_in)


def _takes_shade(shown: object) -> bool:
    return isinstance(shown, Text) and shown.color is None


def _in_place_of(new: Look, old: Look, shown_for: float) -> Look:
    """Let an icon, and a reading with new numbers, go on. Other text is read from its start."""
    if not (isinstance(new, TextPattern) and isinstance(old, TextPattern)):
        return new
    if new.icon and old.icon and new.icon.animation == old.icon.animation:
        new = replace(new, icon=replace(new.icon, start=old.icon.start - shown_for))
    if _NUMBER.sub("", new.text) != _NUMBER.sub("", old.text):
        return new
    return replace(new, start=new.start_in_place_of(old, shown_for) - shown_for)
