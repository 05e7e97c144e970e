"""Hold a picture within a current limit, measured after rounding."""

from typing import Protocol

import numpy as np

from .color import Light

# The shares of the limit to aim at, in turn. Rounding errors mostly cancel, so the first fits;
# but LEDs that are alike all round the same way, and can be over by half a count each.
_AIMS = (0.998, 0.996, 0.992, 0.984, 0.968, 0.936, 0.87, 0.75, 0.5, 0.25, 0.1, 0.01)


class Rounding[Codes](Protocol):
    """What the limit must know of a chip. A load is a number of fully lit channels."""

    one_count: float

    def quantize(self, light: Light) -> Codes:
        """Round light to what the chip can show."""

    def load(self, light: Light) -> float:
        """Return the load before rounding."""

    def rounded_load(self, codes: Codes) -> float:
        """Return the load after rounding."""


def quantize_within[Codes](
    light: Light, chip: Rounding[Codes], limit: float
) -> tuple[Codes, float]:
    """Return codes and their load, which is at most `limit`. Dimming keeps each LED's hue."""
    wanted = chip.load(light)
    if wanted <= limit:
        codes = chip.quantize(light)
        if (load := chip.rounded_load(codes)) <= limit:
            return codes, load

    # An LED that is lit stays lit, unless even one count each is more than the limit allows.
    to_one_count = chip.one_count / np.maximum(np.maximum.reduce(light), chip.one_count)
    for least_scale in (to_one_count, np.float32(0)):
        for aim in _AIMS:
            codes = chip.quantize(light * np.maximum(least_scale, min(limit / wanted, 1) * aim))
            if (load := chip.rounded_load(codes)) <= limit:
                return codes, load
    return chip.quantize(np.zeros_like(light)), 0
