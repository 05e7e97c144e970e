"""Segments, read from their subentries.

In a subentry, LEDs count from 1 and a range includes both its ends.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
import re
from typing import Any

from homeassistant.config_entries import ConfigEntry

from ..const import (
    CONF_COLUMNS,
    CONF_FIRST_LED,
    CONF_LAST_LED,
    CONF_LEDS_PER_PIXEL,
    CONF_MIRROR,
    CONF_REVERSE,
    CONF_SERPENTINE,
    CONF_SKIP,
    CONF_START_CORNER,
    CONF_SWEEP,
    CONF_VERTICAL,
    MAX_SEGMENTS,
    SUBENTRY_SEGMENT,
)
from ..render.shape import Corner, Direction, Shape, Wiring

NO_SWEEP = "none"
SHAPE_DEFAULTS: dict[str, Any] = {
    CONF_REVERSE: False,
    CONF_MIRROR: False,
    CONF_SKIP: "",
    CONF_LEDS_PER_PIXEL: 1,
    CONF_COLUMNS: 0,
    CONF_START_CORNER: Corner.TOP_LEFT.value,
    CONF_SERPENTINE: True,
    CONF_VERTICAL: False,
}


@dataclass(frozen=True)
class Segment:
    """A part of the strip that is one light."""

    name: str
    shape: Shape
    sweep: Direction | None = None


def read_segments(entry: ConfigEntry) -> dict[str, Segment]:
    """Return the segments by subentry id, the oldest first."""
    return {
        key: Segment(subentry.title, read_shape(subentry.data), _read_sweep(subentry.data))
        for key, subentry in entry.subentries.items()
        if subentry.subentry_type == SUBENTRY_SEGMENT
    }


def read_shape(stored: Mapping[str, Any]) -> Shape:
    """Return the shape for a subentry's data, which its form has already checked."""
    data = {**SHAPE_DEFAULTS, **stored}
    corner = Corner(data[CONF_START_CORNER])
    wiring = Wiring(data[CONF_COLUMNS], corner, data[CONF_SERPENTINE], data[CONF_VERTICAL])
    return _intern_shape(
        Shape(
            data[CONF_FIRST_LED] - 1,
            data[CONF_LAST_LED],
            data[CONF_REVERSE],
            data[CONF_MIRROR],
            read_ranges(data[CONF_SKIP]),
            data[CONF_LEDS_PER_PIXEL],
            wiring if wiring.columns else None,
        )
    )


def read_ranges(text: str) -> tuple[range, ...]:
    """Return the LED indices of text such as `1, 31-34`."""
    ends = (sorted(map(int, part.split("-"))) for part in re.findall(r"\d+(?:-\d+)?", text))
    return tuple(range(numbers[0] - 1, numbers[-1]) for numbers in ends)


def write_ranges(ranges: Iterable[range]) -> str:
    """Return LED indices as text such as `1, 31-34`."""
    return ", ".join(f"{x.start + 1}-{x.stop}" if len(x) > 1 else str(x.stop) for x in ranges if x)


def _read_sweep(stored: Mapping[str, Any]) -> Direction | None:
    sweep = stored.get(CONF_SWEEP, NO_SWEEP)
    return None if sweep == NO_SWEEP else Direction(sweep)


@lru_cache(maxsize=MAX_SEGMENTS)
def _intern_shape(shape: Shape) -> Shape:
    """Return the cached shape that equals this one, if any, so that its LED map is reused."""
    return shape
