"""Splits light between a chip's PWM and, if it has one, its 5-bit brightness field."""

from dataclasses import dataclass
from typing import NamedTuple, override

import numpy as np

from .responses import Floats


@dataclass(slots=True)
class Codes:
    """The values that a frame sends: whole numbers, held as floats until they are packed."""

    pwm: Floats
    """The PWM values, with a row for each channel and a column for each LED."""
    gain: Floats
    """Each LED's gain in steps of the brightness field, or one gain for all LEDs."""


class Field(NamedTuple):
    """A chip's brightness field. A gain of g gives g / `steps` of full light."""

    steps: int
    least_gain: int = 1


class Dimmer:
    """Dims with PWM alone. If the chip has a brightness field, it stays at full."""

    def __init__(self, top: int, field: Field) -> None:
        """Take the highest PWM value and the chip's brightness field."""
        self.full: float = top
        """Full light, in counts of PWM at the least gain."""
        self.least_gain = _constant(field.steps)
        self._top = _constant(top)

    def split(self, light: Floats) -> tuple[Floats, Floats]:
        """Return the counts that PWM must give, in a new array, and the gain."""
        return light * self._top, self.least_gain

    def join(self, counts: Floats, gain: Floats) -> Floats:
        """Return the light of PWM counts at a gain, in the unit of `full`."""
        return counts


class Hybrid(Dimmer):
    """Dims with the lowest gain that reaches an LED's brightest channel, and PWM for the rest.

    A gain is kept until its PWM value would round past the highest one. If the next gain took over
    any earlier, its coarser steps could round to less light, and a fade would dip.
    """

    def __init__(self, top: int, field: Field) -> None:
        super().__init__(top, field)
        self.full = top * field.steps / field.least_gain
        self.least_gain = _constant(field.least_gain)
        self._gain_per_light = _constant(top * field.steps / (top + 0.49))
        self._pwm_per_light = _constant(top * field.steps)
        self._max_light_at_least_gain = field.least_gain / field.steps

    @override
    def split(self, light: Floats) -> tuple[Floats, Floats]:
        gain = np.maximum.reduce(light, initial=self._max_light_at_least_gain)
        gain *= self._gain_per_light
        np.ceil(gain, out=gain)
        return light * (self._pwm_per_light / gain), gain

    @override
    def join(self, counts: Floats, gain: Floats) -> Floats:
        return counts * (gain / self.least_gain)


def _constant(value: float) -> Floats:
    """Return a number as an array, which NumPy need not convert on every use."""
    return np.array(value, np.float32)
