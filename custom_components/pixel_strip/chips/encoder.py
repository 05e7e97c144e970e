"""The encoder of one strip."""

from bisect import bisect_right

import numpy as np

from .dimming import Codes, Floats
from .table import Chip


class Encoder:
    """Turns light into codes, and codes into a frame. It keeps no state between frames."""

    def __init__(self, chip: Chip, led_count: int, order: str, *, hybrid: bool) -> None:
        """Take the colour order as letters, such as `grb`."""
        self._chip = chip
        self._led_count = led_count
        self._order = tuple("rgbw".index(letter) for letter in order)
        self._dimmer = chip.hybrid if hybrid and chip.hybrid else chip.pwm
        self._tail = bytes(chip.wire.tail_bytes(led_count))
        self.frame_bytes = self._size(led_count)
        self.one_count = 1 / self._dimmer.full

    def quantize(self, light: Floats) -> Codes:
        """Round light, from 0 to 1 with one row a channel, to what the chip can show."""
        return self._dimmer.quantize(light)

    def pack(self, codes: Codes) -> bytes:
        """Return the whole frame."""
        wire = self._chip.wire
        return b"".join((wire.start, wire.body(codes, self._order), self._tail))

    def shown(self, codes: Codes) -> Floats:
        """Return the light that the codes give."""
        return self._dimmer.counts(codes) * np.float32(self.one_count)

    def load(self, light: Floats) -> float:
        """Return the current that the light takes, as a number of fully lit channels."""
        drawing = np.maximum.reduce(light) if self._chip.in_series else light
        return float(np.add.reduce(drawing, axis=None, dtype=np.float64))

    def rounded_load(self, codes: Codes) -> float:
        """Return the load of the codes. Counts add up exactly, where shares of light would not."""
        return self.load(self._dimmer.counts(codes)) / self._dimmer.full

    def leds_within(self, frame_bytes: int) -> int:
        """Return how many of the strip's LEDs a frame of that size has room for."""
        return bisect_right(range(1, self._led_count + 1), frame_bytes, key=self._size)

    def _size(self, led_count: int) -> int:
        wire = self._chip.wire
        body = led_count * wire.bytes_per_led(self._chip.channels)
        return len(wire.start) + body + wire.tail_bytes(led_count)
