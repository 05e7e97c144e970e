"""Scale one frame in linear light, a band at a time, so that a huge one is never held in floats."""

from enum import StrEnum
from math import ceil

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..color import Floats, to_srgb
from ..shape import Grid, Indices
from .bands import bands
from .light import ToLight, over_black

_NUDGE = 1e-7

type _Sums = NDArray[np.float64]


class Fit(StrEnum):
    """How an image is fitted to a matrix of other proportions."""

    CONTAIN = "contain"
    COVER = "cover"


def scaled(image: Image.Image, to_light: ToLight, grid: Grid, fit: Fit) -> Image.Image:
    """Return the image in sRGB at the grid's size."""
    scale = (max if fit is Fit.COVER else min)(grid.width / image.width, grid.height / image.height)
    columns, rows = (
        _edges(length, grid_length, scale, fit)
        for length, grid_length in zip(image.size, grid, strict=True)
    )
    light = (_enlarged if scale >= 1 else _shrunk)(image, to_light, columns, rows)
    srgb = to_srgb(np.clip(light, 0, 1))
    result = Image.new("RGB", grid)
    corner = (grid.width - light.shape[1]) // 2, (grid.height - light.shape[0]) // 2
    result.paste(Image.fromarray(np.rint(255 * srgb).astype(np.uint8)), corner)
    return result


def _enlarged(image: Image.Image, to_light: ToLight, columns: _Sums, rows: _Sums) -> Floats:
    """Give each pixel the light at its centre, so that no colours are mixed."""
    x, y = _under_centres(columns), _under_centres(rows)
    seen = image.crop((int(x[0]), int(y[0]), int(x[-1]) + 1, int(y[-1]) + 1))
    light: Floats = over_black(seen, to_light).take(y - y[0], axis=0).take(x - x[0], axis=1)
    return light


def _under_centres(edges: _Sums) -> Indices:
    centres = (edges[:-1] + edges[1:]) / 2
    # A centre on a border goes to the inner pixel, so that a symmetric image stays symmetric.
    inwards = np.where(np.arange(len(centres)) < len(centres) / 2, _NUDGE, -_NUDGE)
    indices: Indices = (centres + inwards).astype(np.intp)
    return indices


def _shrunk(image: Image.Image, to_light: ToLight, columns: _Sums, rows: _Sums) -> Floats:
    """Give each pixel the mean of the light in its area."""
    sums = np.zeros((len(rows) - 1, len(columns) - 1, 3))
    for box in bands(image.width, min(ceil(rows[-1]), image.height), int(rows[0])):
        band = over_black(image.crop(box), to_light)
        narrow = _sums_between(band.swapaxes(0, 1), columns).swapaxes(0, 1)
        sums += _sums_between(narrow, rows - box[1])
    area = float((rows[1] - rows[0]) * (columns[1] - columns[0]))
    return (sums / area).astype(np.float32)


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
