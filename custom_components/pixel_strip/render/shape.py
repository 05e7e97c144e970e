"""A segment's shape, which maps its pixels, each with an x and a y, to LEDs."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .color import Floats, Light

type Indices = NDArray[np.intp]


class Corner(StrEnum):
    """Where a matrix's first LED is, seen from the front."""

    TOP_LEFT = "top_left"
    TOP_RIGHT = "top_right"
    BOTTOM_LEFT = "bottom_left"
    BOTTOM_RIGHT = "bottom_right"


class Direction(StrEnum):
    """Which way the edge of a sweep travels."""

    FORWARD = "forward"
    BACKWARD = "backward"
    OUTWARD = "outward"
    INWARD = "inward"


class Wiring(NamedTuple):
    """How the chain is folded into a matrix."""

    columns: int
    start_corner: Corner = Corner.TOP_LEFT
    serpentine: bool = True
    vertical: bool = False


class Grid(NamedTuple):
    """The pixels that a look draws, row by row from the top left. A strip has one row."""

    width: int
    height: int = 1

    @property
    def size(self) -> int:
        """Return the number of pixels."""
        return self.width * self.height

    def coordinates(self) -> tuple[Floats, Floats]:
        """Return each pixel's x and y."""
        y, x = np.indices((self.height, self.width), np.float32).reshape(2, -1)
        return x, y

    def across(self, row: Light) -> Light:
        """Repeat one row down the grid. A single column or a full grid is returned unchanged."""
        return row if row.shape[1] in (1, self.size) else np.tile(row, self.height)


@dataclass(frozen=True)
class Shape:
    """A range of LED indices, and how pixels lie on it."""

    start: int
    stop: int
    reverse: bool = False
    mirror: bool = False
    skip: tuple[range, ...] = ()
    leds_per_pixel: int = 1
    wiring: Wiring | None = None

    @cached_property
    def leds(self) -> slice | Indices:
        """Return the index that selects the shape's LEDs. Without gaps, it is a slice."""
        if not self.skip:
            return slice(self.start, self.stop)
        is_used = np.ones(self.stop, np.bool_)
        for gap in (range(self.start), *self.skip):
            is_used[gap.start : gap.stop] = False
        return np.flatnonzero(is_used)

    @cached_property
    def length(self) -> int:
        """Return the number of LEDs."""
        return self.stop - self.start if isinstance(self.leds, slice) else len(self.leds)

    @cached_property
    def grid(self) -> Grid:
        """Return the grid that a look draws. A mirrored shape draws only half of its width."""
        columns, rows = self._extent
        return Grid((columns + 1) // 2 if self.mirror else columns, rows)

    def spread(self, light: Light) -> Light:
        """Convert light with a column for each pixel to light with a column for each LED."""
        if (sources := self._source_pixels) is None or light.shape[1] == 1:
            return light
        return light[:, sources] if isinstance(sources, slice) else light.take(sources, axis=1)

    def front_view(self) -> Indices:
        """Return each pixel's first LED by row and column, as seen from the front."""
        x, y = self._led_coordinates()
        view = np.empty(self._extent[::-1], np.intp)
        step = self.leds_per_pixel
        view[y[::step], x[::step]] = np.arange(self.stop)[self.leds][::step]
        return view

    def distances(self, direction: Direction) -> Floats:
        """Return how far, in pixels, a sweep travels before it reaches each pixel."""
        return self._distances[direction]

    @cached_property
    def _extent(self) -> Grid:
        """Return the shape's full size in pixels, including any mirrored half."""
        pixels = ceil(self.length / self.leds_per_pixel)
        columns = self.wiring.columns if self.wiring else pixels
        return Grid(columns, pixels // columns)

    def _led_coordinates(self) -> tuple[Indices, Indices]:
        """Return each LED's column and row."""
        columns, rows = self._extent
        _, corner, serpentine, vertical = self.wiring or Wiring(columns)
        line_length = rows if vertical else columns
        line, along = np.divmod(np.arange(self.length) // self.leds_per_pixel, line_length)
        if serpentine:
            along = np.where(line % 2, line_length - 1 - along, along)
        x, y = (line, along) if vertical else (along, line)
        return (
            columns - 1 - x if corner.endswith("right") else x,
            rows - 1 - y if corner.startswith("bottom") else y,
        )

    @cached_property
    def _source_pixels(self) -> slice | Indices | None:
        """Return the pixel that each LED shows, or `None` if LED n shows pixel n."""
        if not (self.mirror or self.wiring or self.leds_per_pixel > 1):
            return slice(None, None, -1) if self.reverse else None
        (x, y), width = self._led_coordinates(), self.grid.width
        if self.mirror:
            x = np.minimum(x, self._extent.width - 1 - x)
        return y * width + (width - 1 - x if self.reverse else x)

    @cached_property
    def _distances(self) -> dict[Direction, Floats]:
        (x, y), (width, height) = self.grid.coordinates(), self.grid
        middle = (self._extent.width - 1) / 2
        from_middle = np.hypot(
            x - (width - 1 - middle if self.reverse else middle), y - (height - 1) / 2
        )
        return {
            Direction.FORWARD: x,
            Direction.BACKWARD: x.max() - x,
            Direction.OUTWARD: from_middle - from_middle.min(),
            Direction.INWARD: from_middle.max() - from_middle,
        }
