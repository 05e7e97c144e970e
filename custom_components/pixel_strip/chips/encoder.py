"""The encoder, which turns one strip's light into the bytes of a frame."""

from bisect import bisect_right

import numpy as np

from .dimming import Codes, Dimmer, Field, Hybrid
from .one_wire import OneWire
from .responses import Floats, Response
from .rounding import AlongStrip, Nearest, NearestAllowed, VisibleLeds
from .table import CHANNEL_LETTERS, Chip

# With dithering any light above black shows, so nothing needs to be raised to the lowest code.
_ANY_LIGHT = 1e-9


class Encoder:
    """Turns light into codes, and codes into a frame. It keeps no state between frames."""

    def __init__(
        self,
        chip: Chip,
        led_count: int,
        order: str,
        *,
        hybrid: bool = True,
        measured: bool = False,
        lowest_code: int = 1,
        dithered: bool = False,
    ) -> None:
        """Set up the encoder. `order` is the colour order as letters, such as `grb`."""
        self._chip = chip
        self._led_count = led_count
        self._order = tuple(map(CHANNEL_LETTERS.index, order))
        self._tail = bytes(chip.wire.tail_bytes(led_count))
        self.frame_bytes = self._frame_size(led_count)

        dimmer = Hybrid if hybrid and chip.field else Dimmer
        self._dimmer = dimmer(chip.response.top, chip.field or Field(1))
        self._response = chip.measured if measured and chip.measured else chip.response
        # Users cannot tell whether their chips follow the datasheet or the measured response, so
        # the current limit assumes whichever draws more.
        measured_draws_more = chip.measured and chip.measured.exceeds_linear
        self._worst_case = chip.measured if chip.measured and measured_draws_more else chip.response
        self.is_load_linear = self._worst_case is self._response

        self._rounding = Nearest(self._response)
        self.is_dithered = dithered and chip.has_8_bits
        if self.is_dithered:
            self._rounding = AlongStrip(self._response, lowest_code, led_count)
        elif chip.has_8_bits and lowest_code > 1:
            self._rounding = NearestAllowed(self._response, lowest_code)
        self.lowest_code_light = self.light_of(lowest_code)
        self.least_light = _ANY_LIGHT if self.is_dithered else self.lowest_code_light
        """The least light that the chip does not round to black."""

    def quantize(self, light: Floats, visible_leds: list[VisibleLeds] | None = None) -> Codes:
        """Round light, from 0 to 1 with one row a channel, to what the chip can show."""
        counts, gain = self._dimmer.split(light)
        pwm = self._rounding.round(counts, gain)
        if visible_leds and isinstance(self._rounding, AlongStrip):
            self._rounding.keep_lit(pwm, light, visible_leds)
        return Codes(pwm, gain)

    def pack(self, codes: Codes) -> bytes:
        """Return the bytes of the whole frame."""
        wire = self._chip.wire
        return b"".join((wire.start, wire.body(codes, self._order), self._tail))

    def pack_values(self, codes: Codes) -> bytes:
        """Return the values that a one-wire chip decodes from the frame's pulses."""
        assert isinstance(self._chip.wire, OneWire)
        return self._chip.wire.values(codes, self._order).tobytes()

    def light_of(self, code: int) -> float:
        """Return the light of one code at the least gain."""
        return float(self._response.counts(np.array([code], np.float32)).min()) / self._dimmer.full

    def shown(self, codes: Codes) -> Floats:
        """Return the light that the codes give."""
        return self._counts(self._response, codes) / np.float32(self._dimmer.full)

    def load(self, light: Floats) -> float:
        """Return the worst-case current of the light, as a number of fully lit channels."""
        if self.is_load_linear:
            return self._total_load(light)
        counts, gain = self._dimmer.split(light)
        return self.rounded_load(Codes(self._response.codes(counts), gain))

    def rounded_load(self, codes: Codes) -> float:
        """Return the worst-case current of the codes, as a number of fully lit channels.

        It adds up counts, whose sum is exact where a sum of fractions would not be.
        """
        return self._total_load(self._counts(self._worst_case, codes)) / self._dimmer.full

    def likely_load(self, codes: Codes) -> float:
        """Return the load of the codes on a chip that has the chosen response."""
        return self._total_load(self._counts(self._response, codes)) / self._dimmer.full

    def leds_within(self, frame_bytes: int) -> int:
        """Return how many of the strip's LEDs a frame of that size has room for."""
        return bisect_right(range(1, self._led_count + 1), frame_bytes, key=self._frame_size)

    def _counts(self, response: Response, codes: Codes) -> Floats:
        return self._dimmer.join(response.counts(codes.pwm), codes.gain)

    def _total_load(self, light: Floats) -> float:
        drawing = np.maximum.reduce(light) if self._chip.in_series else light
        return float(np.add.reduce(drawing, axis=None, dtype=np.float64))

    def _frame_size(self, led_count: int) -> int:
        wire = self._chip.wire
        body = led_count * wire.bytes_per_led(len(self._order))
        return len(wire.start) + body + wire.tail_bytes(led_count)
