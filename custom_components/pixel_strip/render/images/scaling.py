"""Scale one frame in linear light, a band at a time, so that a huge one is never held in floats."""

from enum import StrEnum
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..color import SRGB_TO_LINEAR, Floats, decode, to_srgb
from ..shape import Grid

_BAND_PIXELS = 250_000

type _Sums = NDArray[np.float64]


class Fit(StrEnum):
    """How an image is fitted to a matrix of other proportions."""

    CONTAIN = "contain"
    COVER = "cover"


def scaled(image: Image.Image, grid: Grid, fit: Fit) -> Image.Image:
    """Return the image at the grid's size. Each pixel is the mean of the light in its area."""
    scale = (max if fit is Fit.COVER else min)(grid.width / image.width, grid.height / image.height)
    columns, rows = (
        _edges(length, grid_length, scale, fit)
        for length, grid_length in zip(image.size, grid, strict=True)
    )
    sums = np.zeros((len(rows) - 1, len(columns) - 1, 3))
    step = max(_BAND_PIXELS // image.width, 1)
    for top in range(int(rows[0]), image.height, step):
        band = _linear(image.crop((0, top, image.width, min(top + step, image.height))))
        narrow = _sums_between(band.swapaxes(0, 1), columns).swapaxes(0, 1)
        sums += _sums_between(narrow, rows - top)
    area = (rows[1] - rows[0]) * (columns[1] - columns[0])
    srgb = to_srgb(np.clip(sums / area, 0, 1).astype(np.float32))
    result = Image.new("RGB", grid)
    corner = (grid.width - sums.shape[1]) // 2, (grid.height - sums.shape[0]) // 2
    result.paste(Image.fromarray(np.rint(255 * srgb).astype(np.uint8)), corner)
    return result


def _edges(length: int, grid_length: int, scale: float, fit: Fit) -> _Sums:
    """Return where, along one side of the image, the matrix's pixels begin and end."""
    if fit is Fit.CONTAIN:
        return np.linspace(0, length, max(round(length * scale), 1) + 1)
    # Start on a whole pixel, so that an image that needs no scaling stays crisp.
    start = max(length - grid_length / scale, 0) // 2
    return np.linspace(start, start + grid_length / scale, grid_length + 1)


def _sums_between(values: Floats | _Sums, edges: _Sums) -> _Sums:
    """Add rows up from each edge to the next. An edge may cut through a row."""
    edges = np.clip(edges, 0, len(values))
    cut = np.minimum(edges.astype(np.intp), len(values) - 1)
    cumulative = np.cumsum(values, axis=0, dtype=np.float64)[cut]
    return np.diff(cumulative - values[cut] * (cut + 1 - edges)[:, np.newaxis, np.newaxis], axis=0)


def _linear(band: Image.Image) -> Floats:
    """Return the light by row, column and channel. What is transparent is dark."""
    if band.mode.startswith("I"):
        # Pillow's own conversion would cut 16-bit grey off at 255.
        values = np.asarray(band)
        grey = _srgb16_to_linear().take(values, mode="clip") * (
            values != band.info.get("transparency")
        )
        return np.repeat(grey[..., np.newaxis], 3, axis=2)
    if not band.has_transparency_data:
        return SRGB_TO_LINEAR.take(np.asarray(band.convert("RGB")))
    rgba = np.asarray(band.convert("RGBA"))
    light: Floats = SRGB_TO_LINEAR.take(rgba[..., :3]) * (rgba[..., 3:] / np.float32(255))
    return light


@cache
def _srgb16_to_linear() -> Floats:
    """Return the table that converts 16-bit sRGB values to linear light."""
    return decode(np.linspace(0, 1, 2**16)).astype(np.float32)
