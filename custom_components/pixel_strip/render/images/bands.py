"""Cut an image into bands, so that a huge one is never converted or copied as a whole."""

from collections.abc import Iterator

_BAND_PIXELS = 65_536

type Box = tuple[int, int, int, int]


def bands(width: int, bottom: int, top: int = 0) -> Iterator[Box]:
    """Yield the left, top, right and bottom of each band."""
    step = max(_BAND_PIXELS // width, 1)
    for start in range(top, bottom, step):
        yield 0, start, width, min(start + step, bottom)
