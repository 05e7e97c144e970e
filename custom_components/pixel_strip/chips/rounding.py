"""Round light to whole codes: to the nearest, or each LED against a threshold of its own."""

from dataclasses import dataclass
from typing import override

import numpy as np
from numpy.typing import NDArray

from .responses import Floats, Response, RootTable

_GOLDEN = (5**0.5 - 1) / 2
# Short of a half, so that no float's error can carry a whole code over to the next.
_WIDEST_OFFSET = 0.499


@dataclass(slots=True)
class VisibleLeds:
    """The LEDs on which one light is on top."""

    leds: NDArray[np.intp]
    last_lit: tuple[int, int] = (0, -1)
    """A channel and an LED that were lit last time, which spares the search while they are."""


class Nearest:
    """For a chip that shows every code."""

    def __init__(self, response: Response) -> None:
        self._response = response

    def round(self, counts: Floats, gain: Floats) -> Floats:
        """Return the codes. This may overwrite the counts."""
        return np.rint(self._response.codes(counts), out=counts)


class NearestAllowed(Nearest):
    """For 8 bits, and never a code between 0 and the lowest."""

    def __init__(self, response: Response, lowest_code: int) -> None:
        allowed = _allowed(lowest_code)
        self._codes = RootTable(
            lambda counts: allowed[np.rint(_places(response, lowest_code, counts)).astype(int)], 255
        )

    @override
    def round(self, counts: Floats, gain: Floats) -> Floats:
        return self._codes(counts)


class AlongStrip(Nearest):
    """Fixed thresholds, spread so evenly that any stretch averages to the light wanted."""

    def __init__(self, response: Response, lowest_code: int, led_count: int) -> None:
        self._lowest_code = lowest_code
        self._allowed = _allowed(lowest_code)
        self._places = (
            RootTable(lambda counts: _places(response, lowest_code, counts), 255)
            if lowest_code > 1
            else response.codes
        )
        # Steps of the golden ratio fill every stretch evenly, and their ranks the whole chain.
        ranks = np.argsort(np.argsort(np.arange(led_count) * _GOLDEN % 1))
        offsets = np.clip((ranks + 0.5) / led_count - 0.5, -_WIDEST_OFFSET, _WIDEST_OFFSET)
        self._offsets = offsets.astype(np.float32)
        self._top = np.array(255, np.float32)

    @override
    def round(self, counts: Floats, gain: Floats) -> Floats:
        places = self._places(counts)
        if gain.ndim:
            # A higher field has steps enough, and an LED would dip where the field changes.
            np.add(places, self._offsets * (gain == 1), out=places)
            np.minimum(places, self._top, out=places)
        else:
            np.add(places, self._offsets, out=places)
        np.rint(places, out=places)
        if self._lowest_code == 1:
            return places
        return self._allowed.take(places.astype(np.intp), mode="clip")

    def keep_lit(self, codes: Floats, light: Floats, visible_leds: list[VisibleLeds]) -> None:
        """Where all of a light has come out dark, light the LED nearest to its threshold."""
        for visible in visible_leds:
            if visible.last_lit[1] >= 0 and codes.item(visible.last_lit):
                continue
            leds = visible.leds
            nearness = light.take(leds, axis=1) / (0.5 - self._offsets.take(leds))
            channel, place = divmod(int(nearness.argmax()), len(leds))
            visible.last_lit = channel, (led := leds.item(place))
            if (peak := light.item(channel, led)) and not codes.take(leds, axis=1).any():
                codes[light[:, led] == peak, led] = self._lowest_code


def _allowed(lowest_code: int) -> Floats:
    return np.array([0, *range(lowest_code, 256)], np.float32)


def _places(response: Response, lowest_code: int, counts: Floats) -> Floats:
    """Return how far along the allowed codes the light lies. Up to the first, it goes by light."""
    least = response.counts(np.array([lowest_code], np.float32))
    return np.where(counts < least, counts / least, response.codes(counts) - (lowest_code - 1))
