"""Looks. A look is what a layer shows, at full brightness."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Protocol

import numpy as np

from .color import Light


class Look(Protocol):
    """A colour, a white, an effect, a picture or an alert. Equal looks draw the same."""

    @property
    def is_dark(self) -> bool:
        """Return whether the look lights nothing at any time."""

    def draw(self, now: float) -> Light:
        """Return the light. The caller does not write to it."""

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait: 0 in motion, infinity at rest."""


class Still:
    """A look that does not move."""

    def next_frame_in(self, now: float) -> float:
        """Return infinity."""
        return inf


@dataclass(frozen=True)
class Plain(Still):
    """A look of one solid colour."""

    values: tuple[float, ...]

    @classmethod
    def of(cls, light: Light) -> Plain:
        """Return the look that shows the first column of `light`."""
        return cls(tuple(light[:, 0].tolist()))

    @cached_property
    def _light(self) -> Light:
        return np.array(self.values, np.float32)[:, np.newaxis]

    @property
    def is_dark(self) -> bool:
        """Return whether the colour is black."""
        return not any(self.values)

    def draw(self, now: float) -> Light:
        """Return the colour."""
        return self._light


class Whites(Protocol):
    """Converts a colour temperature to a strip's channels."""

    def white(self, kelvin: float) -> Light:
        """Return the light of a colour temperature, as one column."""


@dataclass(frozen=True)
class White(Still):
    """A look of one colour temperature. A fade between two of these passes only through whites."""

    kelvin: float
    maker: Whites = field(compare=False)

    @cached_property
    def _light(self) -> Light:
        return self.maker.white(self.kelvin)

    @property
    def is_dark(self) -> bool:
        """Return false, as every white gives light."""
        return False

    def draw(self, now: float) -> Light:
        """Return the white."""
        return self._light
