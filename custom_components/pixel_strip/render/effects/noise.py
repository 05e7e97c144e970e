"""Randomness that is the same in every frame and after a restart."""

from hashlib import shake_128

import numpy as np
from numpy.typing import NDArray

from ..color import Floats
from .tables import Steps

_SWELLS = 128
_STEPS_PER_SWELL = 512
_LOOP = _SWELLS * _STEPS_PER_SWELL
_BEND_STEPS = 0.7 * _STEPS_PER_SWELL


def random_shares(key: str, count: int) -> NDArray[np.float64]:
    """Return numbers from 0 to just under 1 that depend only on the key."""
    words = np.frombuffer(shake_128(key.encode()).digest(4 * count), "<u4")
    return words.astype(np.float64) / 2**32


def _smooth_loop() -> Floats:
    """Return a curve within 0 to 1 that rises and falls at random, about `_SWELLS` times."""
    frequency = np.arange(3 * _SWELLS) / _SWELLS
    strength = np.sqrt(frequency) * np.exp(-(frequency**2))
    phase = np.exp(2j * np.pi * random_shares("noise", len(frequency)))
    curve = np.fft.irfft(strength * phase, _LOOP)
    shares: Floats = (0.5 + 0.5 * np.tanh(0.7 * curve / curve.std())).astype(np.float32)
    return shares


# Repeated, so that a slice from any step of the loop holds a whole loop and the furthest bend.
_CURVE = np.resize(_smooth_loop(), 2 * _LOOP + 2 * _STEPS_PER_SWELL)


class Noise:
    """Smooth random values from 0 to 1 that change with time.

    They all read one looped curve. Effects combine several at unrelated rates, so that the
    whole does not repeat.
    """

    def __init__(self, swells: NDArray[np.float64], rate: float) -> None:
        """Take each value's place on the curve, and the swells that pass it in a second."""
        self._places: Steps = (swells * _STEPS_PER_SWELL).astype(np.intp) % _LOOP
        self._steps_per_second = rate * _STEPS_PER_SWELL

    @classmethod
    def drifting(cls, key: str, length: int, *, width: float, rate: float) -> Noise:
        """Return swells about `width` LEDs wide, which move forwards at a positive rate."""
        return cls(random_shares(key, 1) * _SWELLS - np.arange(length) / width, rate)

    @classmethod
    def over(cls, key: str, swells: Floats, *, rate: float) -> Noise:
        """Return swells that lie as given, and move towards the lower of them."""
        return cls(random_shares(key, 1) * _SWELLS + swells, rate)

    @classmethod
    def scattered(cls, key: str, count: int, *, rate: float) -> Noise:
        """Return values that have nothing to do with their neighbours."""
        return cls(random_shares(key, count) * _SWELLS, rate)

    def at(self, seconds: float, bend: Floats | None = None) -> Floats:
        """Return the values at a moment.

        Other noise as `bend`, from 0 to 2, pushes them to and fro, so that swells grow, split
        and fade where they would otherwise glide by unchanged.
        """
        places = self._places
        if bend is not None:
            places = places + (bend * _BEND_STEPS).astype(np.intp)
        return _CURVE[int(seconds * self._steps_per_second) % _LOOP :].take(places)
