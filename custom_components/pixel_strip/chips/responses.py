"""Response curves, which say how much light a chip gives for a code.

Light is measured in counts here: the code that a linear chip would need to give that light.
"""

from collections.abc import Callable
from typing import override

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float32]


class RootTable:
    """A look-up table indexed by the square root of light, so its steps are finest near black."""

    LAST = 32767

    def __init__(self, function: Callable[[Floats], NDArray[np.floating]], top: int) -> None:
        self._index_per_root = np.array(self.LAST / top**0.5, np.float32)
        roots = np.arange(0.5, self.LAST + 1, dtype=np.float32) / self._index_per_root
        counts = roots * roots
        counts[0], counts[-1] = 0, top
        self._table = function(counts).astype(np.float32)

    def __call__(self, counts: Floats) -> Floats:
        """Return the tabulated function's value for each count."""
        indices = np.sqrt(counts)
        indices *= self._index_per_root
        return self._table.take(indices.astype(np.intp), mode="clip")


class Response:
    """The response of a linear chip, whose light is proportional to its code."""

    exceeds_linear = False
    """Whether a code gives more light, and so draws more current, than on a linear chip."""

    def __init__(self, top: int) -> None:
        """Take the highest code."""
        self.top = top

    def codes(self, counts: Floats) -> Floats:
        """Return the codes, not yet rounded, that give the light."""
        return counts

    def counts(self, codes: Floats) -> Floats:
        """Return the light that the codes give."""
        return codes


class Gamma(Response):
    """The response of a chip that takes perceptual values and applies its own gamma."""

    GAMMA = np.float32(2.2)

    @override
    def codes(self, counts: Floats) -> Floats:
        codes: Floats = np.power(counts / self.top, 1 / self.GAMMA) * self.top
        return codes

    @override
    def counts(self, codes: Floats) -> Floats:
        counts: Floats = np.power(codes / self.top, self.GAMMA) * self.top
        return counts


class Sampled(Response):
    """A response that was measured at some codes, and is interpolated linearly between them."""

    def __init__(self, light_by_code: dict[int, float]) -> None:
        super().__init__(max(light_by_code))
        codes = [0, *light_by_code]
        counts = np.array([0, *light_by_code.values()]) / light_by_code[self.top] * self.top
        self._codes = RootTable(lambda light: np.interp(light, counts, codes), self.top)
        self._counts: Floats = np.interp(range(self.top + 1), codes, counts).astype(np.float32)

    @override
    def codes(self, counts: Floats) -> Floats:
        return self._codes(counts)

    @override
    def counts(self, codes: Floats) -> Floats:
        return self._counts.take(codes.astype(np.intp), mode="clip")


class Saturating(Response):
    """A response in which each channel follows (1 - exp(-bx)) / (1 - exp(-b))."""

    exceeds_linear = True

    def __init__(self, top: int, curvatures: tuple[float, ...]) -> None:
        """Take the highest code, and the formula's b for red, green and blue."""
        super().__init__(top)
        # A b of 0 would divide by zero. Just above 0, the formula is a straight line.
        self._per_code = np.array(
            [[-max(curvature, 1e-9) / top] for curvature in curvatures], np.float32
        )
        self._per_count = np.expm1(self._per_code * top) / top

    @override
    def codes(self, counts: Floats) -> Floats:
        codes: Floats = np.minimum(np.log1p(counts * self._per_count) / self._per_code, self.top)
        return codes

    @override
    def counts(self, codes: Floats) -> Floats:
        counts: Floats = np.expm1(codes * self._per_code) / self._per_count
        return counts
