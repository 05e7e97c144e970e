"""Repeatable randomness, which gives the same values in every frame and after a restart."""

from hashlib import shake_128

import numpy as np
from numpy.typing import NDArray

from ..color import Floats
from .tables import Steps

_WAVES = 128
_STEPS_PER_WAVE = 512
_LOOP_STEPS = _WAVES * _STEPS_PER_WAVE
_BEND_STEPS = 0.7 * _STEPS_PER_WAVE


def random_shares(key: str, count: int) -> NDArray[np.float64]:
    """Return numbers from 0 to just under 1 that depend only on the key."""
    words = np.frombuffer(shake_128(key.encode()).digest(4 * count), "<u4")
    return words.astype(np.float64) / 2**32


def _smooth_loop() -> Floats:
    """Return a curve within 0 to 1 that rises and falls at random, about `_WAVES` times."""
    frequency = np.arange(3 * _WAVES) / _WAVES
    strength = np.sqrt(frequency) * np.exp(-(frequency**2))
    phase = np.exp(2j * np.pi * random_shares("noise", len(frequency)))
    curve = np.fft.irfft(strength * phase, _LOOP_STEPS)
    shares: Floats = (0.5 + 0.5 * np.tanh(0.7 * curve / curve.std())).astype(np.float32)
    return shares


# The loop is repeated, so that a slice from any step holds a whole loop plus the largest bend.
_CURVE = np.resize(_smooth_loop(), 2 * _LOOP_STEPS + 2 * _STEPS_PER_WAVE)


class Noise:
    """Smooth random values from 0 to 1 that change with time.

    All noise reads one looped curve, on which a wave is about one rise and fall. Effects combine
    several noises at unrelated rates, so that the result does not repeat.
    """

    def __init__(self, positions: NDArray[np.float64], rate: float) -> None:
        """Take each value's position on the curve in waves, and the rate in waves a second."""
        self._offsets: Steps = (positions * _STEPS_PER_WAVE).astype(np.intp) % _LOOP_STEPS
        self._steps_per_second = rate * _STEPS_PER_WAVE

    @classmethod
    def drifting(cls, key: str, length: int, *, width: float, rate: float) -> Noise:
        """Return noise with waves about `width` LEDs wide. A positive rate moves them forwards."""
        return cls(random_shares(key, 1) * _WAVES - np.arange(length) / width, rate)

    @classmethod
    def over(cls, key: str, positions: Floats, *, rate: float) -> Noise:
        """Return noise at the given positions. Its waves move towards the lower positions."""
        return cls(random_shares(key, 1) * _WAVES + positions, rate)

    @classmethod
    def scattered(cls, key: str, count: int, *, rate: float) -> Noise:
        """Return noise in which each value is independent of its neighbours."""
        return cls(random_shares(key, count) * _WAVES, rate)

    def at(self, seconds: float, bend: Floats | None = None) -> Floats:
        """Return the values at a moment.

        `bend` is other noise, from 0 to 2, that shifts where each value reads the curve. It makes
        waves grow, split and fade, where they would otherwise glide by unchanged.
        """
        offsets = self._offsets
        if bend is not None:
            offsets = offsets + (bend * _BEND_STEPS).astype(np.intp)
        return _CURVE[int(seconds * self._steps_per_second) % _LOOP_STEPS :].take(offsets)
