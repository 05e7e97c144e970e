"""Round linear light to what a chip can show: a PWM value, and on some chips a 5-bit field."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float32]


@dataclass(slots=True)
class Codes:
    """Whole numbers, held as floats until they are packed."""

    pwm: Floats
    """One row a channel, one column an LED."""
    gain: Floats
    """How many steps of the field each LED gets, or one value for all."""


class Dimmer(Protocol):
    """One way to dim a chip."""

    @property
    def full(self) -> float:
        """Return full light in counts, a count being the least light above dark."""

    def quantize(self, light: Floats) -> Codes:
        """Return the codes nearest to the light."""

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""


class Pwm:
    """PWM alone. A chip that has a field holds it at `gain`."""

    def __init__(self, top: int, gain: int = 1) -> None:
        """Take the highest PWM value."""
        self.full: float = top
        self._top = _constant(top)
        self._gain = _constant(gain)

    def quantize(self, light: Floats) -> Codes:
        """Return the codes nearest to the light."""
        return Codes(np.rint(light * self._top), self._gain)

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""
        return codes.pwm


class GammaPwm(Pwm):
    """For a chip that takes perceptual values and applies a gamma of its own."""

    GAMMA = 2.2

    def __init__(self, top: int) -> None:
        """Take the highest value."""
        super().__init__(top)
        self.full = top**self.GAMMA

    def quantize(self, light: Floats) -> Codes:
        """Return the codes nearest to the light."""
        return Codes(np.rint(light ** np.float32(1 / self.GAMMA) * self._top), self._gain)

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""
        return codes.pwm ** np.float32(self.GAMMA)


class Hybrid:
    """The smallest field that reaches an LED's brightest channel, and PWM for the rest.

    A gain lasts until its PWM would round past the top. Were it to end where it is exactly
    used up, the next gain's coarser steps could round to less light, and a fade would dip.
    """

    def __init__(self, top: int, steps: int, least_gain: int = 1) -> None:
        """Take the highest PWM value. A gain of g gives g / `steps` of full light."""
        self.full = top * steps / least_gain
        self._gain_per_light = _constant(top * steps / (top + 0.49))
        self._pwm_per_light = _constant(top * steps)
        self._least_gain = _constant(least_gain)
        self._top_of_least_gain = least_gain / steps

    def quantize(self, light: Floats) -> Codes:
        """Return the codes nearest to the light."""
        gain = np.maximum.reduce(light, initial=self._top_of_least_gain)
        gain *= self._gain_per_light
        np.ceil(gain, out=gain)
        pwm = light * (self._pwm_per_light / gain)
        return Codes(np.rint(pwm, out=pwm), gain)

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""
        return codes.pwm * (codes.gain / self._least_gain)


def _constant(value: float) -> Floats:
    """Return a number as an array, which NumPy need not convert on every use."""
    return np.array(value, np.float32)
