"""Round linear light to what a chip can show: a PWM value, and on some chips a 5-bit field."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float32]


class Codes(NamedTuple):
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
        self.full = top
        self._gain = np.array([gain], np.float32)

    def quantize(self, light: Floats) -> Codes:
        """Return the codes nearest to the light."""
        return Codes(np.rint(light * np.float32(self.full)), self._gain)

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""
        return codes.pwm


class GammaPwm(Pwm):
    """For a chip that takes perceptual values and applies a gamma of its own."""

    GAMMA = 2.2

    def __init__(self, top: int) -> None:
        """Take the highest value."""
        super().__init__(top)
        self._top = np.float32(top)
        self.full = top**self.GAMMA

    def quantize(self, light: Floats) -> Codes:
        """Return the codes nearest to the light."""
        return Codes(np.rint(light ** np.float32(1 / self.GAMMA) * self._top), self._gain)

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""
        return codes.pwm ** np.float32(self.GAMMA)


@dataclass
class Hybrid:
    """The smallest field that reaches an LED's brightest channel, and PWM for the rest."""

    top: int
    """The highest PWM value."""
    steps: int
    """A gain of g gives g / steps of full light."""
    least_gain: int

    @property
    def full(self) -> float:
        """Return full light in counts."""
        return self.top * self.steps / self.least_gain

    def quantize(self, light: Floats) -> Codes:
        """Return the codes nearest to the light."""
        gain, scale = self._split(np.maximum.reduce(light))
        pwm = light * scale
        return Codes(np.rint(pwm, out=pwm), gain)

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""
        return codes.pwm * (codes.gain / np.float32(self.least_gain))

    def _split(self, peak: Floats) -> tuple[Floats, Floats]:
        """Return each LED's gain, and the factor that turns its light into PWM values."""
        gain = np.clip(np.ceil(peak * self.steps), self.least_gain, self.steps)
        # Just after the gain rises, rounding could land below the top of the gain before.
        least_pwm = np.ceil(self.top * (gain - 1) / gain) * (gain > self.least_gain)
        return gain, np.maximum(self.top * self.steps / gain, least_pwm / np.maximum(peak, 1e-9))


class TabledHybrid(Hybrid):
    """The same split, looked up by the brightest channel: 8 bits of PWM keep the table small."""

    def __init__(self, top: int, steps: int) -> None:
        """Work out the split for the middle of each count."""
        super().__init__(top, steps, least_gain=1)
        counts = top * steps
        self._gains, self._scales = super()._split(
            (np.arange(counts, dtype=np.float32) + np.float32(0.5)) / np.float32(counts)
        )
        # A hair less, so that light which a gain just reaches stays with that gain.
        self._to_row = np.float32(counts * (1 - 1e-6))

    def counts(self, codes: Codes) -> Floats:
        """Return the light that the codes give, in counts."""
        return codes.pwm * codes.gain

    def _split(self, peak: Floats) -> tuple[Floats, Floats]:
        rows = (peak * self._to_row).astype(np.intp)
        return self._gains.take(rows, mode="clip"), self._scales.take(rows, mode="clip")
