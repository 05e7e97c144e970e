"""The wire formats of the chips that have a clock line.

Where the datasheets end a frame with ones, these end with zeros: 32 ones are also a white
pixel, which lights the next LED of a strip that is longer than its setting.
"""

from dataclasses import dataclass
from functools import cache
from math import ceil
from typing import override

import numpy as np
from numpy.typing import NDArray

from .dimming import Codes
from .responses import Floats
from .wire_format import Order, WireFormat, interleave

_WORD = np.dtype("<u4")
_APA102_MARK = np.array(0b111_00000, _WORD)


@cache
def _byte_weights(order: Order) -> Floats:
    """Return, for each channel, the factor that shifts its value to its byte of an LED's word."""
    return np.array([256 ** (1 + order.index(channel)) for channel in range(3)], np.float32)


class Apa102(WireFormat):
    """The APA102 format: 32 zero bits, then for each LED `111`, a 5-bit gain and three bytes."""

    start = bytes(4)
    may_pause = True

    @override
    def bytes_per_led(self, channels: int) -> int:
        return 4

    @override
    def body(self, codes: Codes, order: Order) -> NDArray[np.uint32]:
        # An LED is one little-endian word. A weighted sum puts all three values in their bytes
        # at half the cost of three strided copies, and a float holds their 24 bits exactly.
        leds: NDArray[np.uint32] = _byte_weights(order).dot(codes.pwm).astype(_WORD)
        leds |= codes.gain.astype(_WORD)
        leds |= _APA102_MARK
        return leds

    @override
    def tail_bytes(self, led_count: int) -> int:
        # SK9822 shows a frame after 32 more zeros, and each LED delays the data by half a clock.
        return 4 + ceil(led_count / 16)


class Hd108(WireFormat):
    """The HD108 format: 128 zero bits, then for each LED `1`, three gains and three values.

    A gain has 5 bits, and a value has 16.
    """

    start = bytes(16)
    may_pause = True

    @override
    def bytes_per_led(self, channels: int) -> int:
        return 8

    @override
    def body(self, codes: Codes, order: Order) -> NDArray[np.uint16]:
        leds = np.empty((codes.pwm.shape[1], 4), ">u2")
        # A field of 0 means a gain of 1. All three fields get the same value, because sources
        # differ on which one drives which colour.
        leds[:, 0] = 0x8000 + (codes.gain - 1) * 0b00001_00001_00001
        interleave(codes.pwm, order, leds, first=1)
        return leds

    @override
    def tail_bytes(self, led_count: int) -> int:
        # Datasheets and drivers disagree on the tail, so send another start frame and a whole clock
        # pulse for each LED.
        return 16 + ceil(led_count / 8)


class P9813(WireFormat):
    """The P9813 format: 32 zero bits, then for each LED a flag byte and three values.

    The flag byte is `11`, followed by each value's top two bits, inverted.
    """

    start = bytes(4)
    may_pause = True

    @override
    def bytes_per_led(self, channels: int) -> int:
        return 4

    @override
    def body(self, codes: Codes, order: Order) -> NDArray[np.uint8]:
        leds = np.empty((codes.pwm.shape[1], 4), np.uint8)
        interleave(codes.pwm, order, leds, first=1)
        top_bits = leds[:, 1:] >> 6
        leds[:, 0] = ~(top_bits[:, 0] << 4 | top_bits[:, 1] << 2 | top_bits[:, 2])
        return leds

    @override
    def tail_bytes(self, led_count: int) -> int:
        return 4


@dataclass
class Bare(WireFormat):
    """A format with one byte for each channel and nothing else. A pause ends the frame."""

    gap_us: int = 0

    @override
    def bytes_per_led(self, channels: int) -> int:
        return channels

    @override
    def body(self, codes: Codes, order: Order) -> NDArray[np.uint8]:
        leds = np.empty(codes.pwm.shape[::-1], np.uint8)
        interleave(codes.pwm, order, leds)
        return leds

    @override
    def tail_bytes(self, led_count: int) -> int:
        return 0
