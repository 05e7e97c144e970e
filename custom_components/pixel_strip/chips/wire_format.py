"""The base class that describes the frames of a family of chips."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from .dimming import Codes
from .responses import Floats

type Order = tuple[int, ...]
"""For each place on the wire, the channel that goes there: 0 is red, 3 is white, 5 is unused."""


class WireFormat(ABC):
    """The frame layout of a family of chips: a start, a fixed size for each LED, and a tail."""

    start = b""
    may_pause = False
    """Whether the chips ignore a pause in mid-frame, so that a frame may be split."""
    gap_us = 0
    """The least idle time between two frames."""

    @abstractmethod
    def bytes_per_led(self, channels: int) -> int:
        """Return how many bytes each LED takes."""

    @abstractmethod
    def body(self, codes: Codes, order: Order) -> NDArray[np.unsignedinteger]:
        """Return the data of all LEDs, laid out in memory as it goes on the wire."""

    @abstractmethod
    def tail_bytes(self, led_count: int) -> int:
        """Return how many zero bytes end the frame."""


def interleave(pwm: Floats, order: Order, leds: NDArray[np.integer], first: int = 0) -> None:
    """Write the channels into `leds`, which has a row for each LED, from column `first` on."""
    for column, channel in enumerate(order, first):
        leds[:, column] = pwm[channel] if channel < len(pwm) else 0
