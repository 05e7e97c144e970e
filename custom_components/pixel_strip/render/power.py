"""Keeps a frame within a current limit, which is checked after rounding."""

from collections.abc import Callable
from math import log
from typing import Protocol

import numpy as np

from .color import Light

# The shares of the limit to aim at, tried in turn. Rounding errors mostly cancel, so the first
# usually fits. But LEDs of one colour all round the same way, and can each be half a count over.
_TARGET_SHARES = (0.998, 0.996, 0.992, 0.984, 0.968, 0.936, 0.87, 0.75, 0.5, 0.25, 0.1, 0.01)
_MAX_REFINEMENTS = 5


class Rounding[Codes](Protocol):
    """What the current limit needs from an encoder. A load is a number of fully lit channels."""

    least_light: float
    is_load_linear: bool

    def load(self, light: Light) -> float:
        """Return the load before rounding."""

    def rounded_load(self, codes: Codes) -> float:
        """Return the load after rounding."""


def quantize_within[Codes](
    light: Light, quantize: Callable[[Light], Codes], chip: Rounding[Codes], limit: float
) -> tuple[Codes, float]:
    """Return codes and their load, which is at most `limit`. Dimming keeps each LED's hue."""
    wanted = chip.load(light)
    if wanted <= limit:
        codes = quantize(light)
        if (load := chip.rounded_load(codes)) <= limit:
            return codes, load

    share = _share_that_fits(light, chip, wanted, limit) if wanted > limit else 1
    # A lit LED stays lit, unless even the least light on each of them would exceed the limit.
    to_least = chip.least_light / np.maximum(np.maximum.reduce(light), chip.least_light)
    for least_scale in (to_least, np.float32(0)):
        for target in _TARGET_SHARES:
            codes = quantize(light * np.maximum(least_scale, share * target))
            if (load := chip.rounded_load(codes)) <= limit:
                return codes, load
    return quantize(np.zeros_like(light)), 0


def _share_that_fits[Codes](
    light: Light, chip: Rounding[Codes], wanted: float, limit: float
) -> float:
    """Return the share of the light whose load, before rounding, is the limit."""
    share = limit / wanted
    for _ in range(0 if chip.is_load_linear else _MAX_REFINEMENTS):
        load = chip.load(light * np.float32(share))
        if abs(load / limit - 1) < 0.001 or not 0 < load < wanted:
            break
        # A chip's response is close to a power law, so estimate its exponent from two points.
        share **= log(limit / wanted) / log(load / wanted)
    return share
