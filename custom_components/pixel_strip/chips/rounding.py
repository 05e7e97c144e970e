"""Rounds light to whole codes, either to the nearest one or by dithering along the strip."""

from dataclasses import dataclass
from typing import override

import numpy as np
from numpy.typing import NDArray

from .responses import Floats, Response, RootTable

_GOLDEN_RATIO = (5**0.5 - 1) / 2
# Just under a half, so that a floating-point error cannot push an exact code to the next one.
_MAX_OFFSET = 0.499


@dataclass(slots=True)
class VisibleLeds:
    """The LEDs on which one light is the top layer."""

    leds: NDArray[np.intp]
    last_lit: tuple[int, int] = (0, -1)
    """A channel and an LED that were lit in an earlier frame. While they are, no search runs."""


class Nearest:
    """Rounds to the nearest code, for a chip that shows every code."""

    def __init__(self, response: Response) -> None:
        self._response = response

    def round(self, counts: Floats, gain: Floats) -> Floats:
        """Return the codes. This may overwrite the counts."""
        return np.rint(self._response.codes(counts), out=counts)


class NearestAllowed(Nearest):
    """Rounds to the nearest 8-bit code, leaving out those between 0 and `lowest_code`."""

    def __init__(self, response: Response, lowest_code: int) -> None:
        allowed = _allowed(lowest_code)
        self._codes = RootTable(
            lambda counts: allowed[
                np.rint(_code_indices(response, lowest_code, counts)).astype(int)
            ],
            255,
        )

    @override
    def round(self, counts: Floats, gain: Floats) -> Floats:
        return self._codes(counts)


class AlongStrip(Nearest):
    """Dithers along the strip: each LED is rounded against a fixed threshold of its own.

    The thresholds are spread so evenly that any run of LEDs averages to the wanted light.
    """

    def __init__(self, response: Response, lowest_code: int, led_count: int) -> None:
        self._lowest_code = lowest_code
        self._allowed = _allowed(lowest_code)
        self._code_indices = (
            RootTable(lambda counts: _code_indices(response, lowest_code, counts), 255)
            if lowest_code > 1
            else response.codes
        )
        # Steps of the golden ratio spread evenly over every run of LEDs. Taking their ranks makes
        # the spread over the whole chain exactly even.
        ranks = np.argsort(np.argsort(np.arange(led_count) * _GOLDEN_RATIO % 1))
        offsets = np.clip((ranks + 0.5) / led_count - 0.5, -_MAX_OFFSET, _MAX_OFFSET)
        self._offsets = offsets.astype(np.float32)
        self._top = np.array(255, np.float32)

    @override
    def round(self, counts: Floats, gain: Floats) -> Floats:
        indices = self._code_indices(counts)
        if gain.ndim:
            # Dither only at a gain of 1. Higher gains have enough steps, and dithering them would
            # make an LED dip where its gain changes.
            np.add(indices, self._offsets * (gain == 1), out=indices)
            np.minimum(indices, self._top, out=indices)
        else:
            np.add(indices, self._offsets, out=indices)
        np.rint(indices, out=indices)
        if self._lowest_code == 1:
            return indices
        return self._allowed.take(indices.astype(np.intp), mode="clip")

    def keep_lit(self, codes: Floats, light: Floats, visible_leds: list[VisibleLeds]) -> None:
        """For each light that was rounded to all black, light the LED nearest to its threshold."""
        for visible in visible_leds:
            if visible.last_lit[1] >= 0 and codes.item(visible.last_lit):
                continue
            leds = visible.leds
            nearness = light.take(leds, axis=1) / (0.5 - self._offsets.take(leds))
            channel, index = divmod(int(nearness.argmax()), len(leds))
            visible.last_lit = channel, (led := leds.item(index))
            if (peak := light.item(channel, led)) and not codes.take(leds, axis=1).any():
                codes[light[:, led] == peak, led] = self._lowest_code


def _allowed(lowest_code: int) -> Floats:
    return np.array([0, *range(lowest_code, 256)], np.float32)


def _code_indices(response: Response, lowest_code: int, counts: Floats) -> Floats:
    """Return the light as a fractional index into the allowed codes.

    Between black and the lowest code, the index is proportional to the light.
    """
    least = response.counts(np.array([lowest_code], np.float32))
    return np.where(counts < least, counts / least, response.codes(counts) - (lowest_code - 1))
