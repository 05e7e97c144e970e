"""The wire format of the chips that have only a data line, sent on the SPI port's data pin.

These chips read a bit from the length of a high pulse. So each bit becomes a pattern of 4 or 8
SPI bits, and the SPI clock sets the timing: at 3.2 MHz, `1000` is high for 312 ns.
"""

from math import ceil
from typing import override

import numpy as np
from numpy.typing import NDArray

from .dimming import Codes
from .wire_format import Order, WireFormat, interleave

# The data pin may idle high, which the first LED would take for a bit.
LEAD_IN_US = 50


class OneWire(WireFormat):
    """The one-wire format: a low lead-in, a pulse for each bit, and a long low to latch."""

    def __init__(
        self, zero: str, one: str, band_khz: tuple[int, int], reset_us: int, bits: int = 8
    ) -> None:
        """Take the patterns for 0 and 1, and the range of SPI clocks that keeps their timing."""
        self.zero, self.one = zero, one
        self.band_khz = band_khz
        self._value_dtype = np.dtype(f">u{bits // 8}")
        # The lead-in and the reset are sized for the fastest clock, so the same bytes are right on
        # every output. Even the shortest frame then has 96 bytes, the size from which a Raspberry
        # Pi sends without pauses.
        bytes_per_us = band_khz[1] / 8000
        self.start = bytes(ceil(LEAD_IN_US * bytes_per_us))
        self._reset_bytes = ceil(reset_us * bytes_per_us)

        value_bits = np.unpackbits(np.arange(256, dtype=np.uint8))
        patterns = np.array([[int(bit) for bit in pattern] for pattern in (zero, one)], np.uint8)
        # Eight patterns fill one machine word, so a single look-up encodes a whole byte.
        self._pulses: NDArray[np.unsignedinteger] = np.packbits(patterns[value_bits]).view(
            f"u{len(zero)}"
        )

    @override
    def bytes_per_led(self, channels: int) -> int:
        return channels * self._value_dtype.itemsize * self._pulses.itemsize

    @override
    def body(self, codes: Codes, order: Order) -> NDArray[np.unsignedinteger]:
        return self._pulses.take(self.values(codes, order), mode="clip")

    def values(self, codes: Codes, order: Order) -> NDArray[np.uint8]:
        """Return the bytes that the chips read from the pulses."""
        values = np.empty((codes.pwm.shape[1], len(order)), self._value_dtype)
        interleave(codes.pwm, order, values)
        return values.view(np.uint8)

    @override
    def tail_bytes(self, led_count: int) -> int:
        return self._reset_bytes
