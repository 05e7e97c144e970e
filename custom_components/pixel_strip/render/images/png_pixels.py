"""Decode the pixels of one PNG image or APNG frame."""

from collections.abc import Mapping
from dataclasses import dataclass
import struct
import zlib

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .bands import bands
from .limits import require

_GREY, _RGB, _INDEXED, _GREY_ALPHA, _RGBA = 0, 2, 3, 4, 6
_CHANNELS = {_GREY: 1, _RGB: 3, _INDEXED: 1, _GREY_ALPHA: 2, _RGBA: 4}
# Pillow's mode and raw mode, by colour type and depth. Greys are read as indices into a palette.
_MODES = {
    **{(kind, depth): ("P", f"P;{depth}") for kind in (_GREY, _INDEXED) for depth in (1, 2, 4)},
    (_GREY, 8): ("P", "P"),
    (_GREY, 16): ("L", "L;16B"),
    (_INDEXED, 8): ("P", "P"),
    (_RGB, 8): ("RGB", "RGB"),
    (_RGB, 16): ("RGB", "RGB;16B"),
    (_GREY_ALPHA, 8): ("LA", "LA"),
    (_GREY_ALPHA, 16): ("RGBA", "LA;16B"),
    (_RGBA, 8): ("RGBA", "RGBA"),
    (_RGBA, 16): ("RGBA", "RGBA;16B"),
}
_LOW_BYTES = {"L": "L;16", "RGB": "RGB;16L"}
# The first column and row of each pass, and its steps across and down.
_INTERLACED_PASSES = (
    (0, 0, 8, 8),
    (4, 0, 8, 8),
    (0, 4, 4, 8),
    (2, 0, 4, 4),
    (0, 2, 2, 4),
    (1, 0, 2, 2),
    (0, 1, 1, 2),
)
_INFLATE_STEP = 2048


@dataclass(frozen=True)
class PixelFormat:
    """How all frames of a file store their pixels."""

    depth: int
    kind: int
    interlaced: bool
    palette: bytes
    transparency: bytes

    @classmethod
    def from_chunks(cls, chunks: Mapping[bytes, bytes]) -> PixelFormat:
        """Return the format that the chunks before the image data describe."""
        depth, kind, compression, filtering, interlacing = chunks[b"IHDR"][8:]
        require((kind, depth) in _MODES and not compression and not filtering and interlacing <= 1)
        require(kind != _INDEXED or b"PLTE" in chunks)
        palette, transparency = chunks.get(b"PLTE", b""), chunks.get(b"tRNS", b"")
        return cls(depth, kind, bool(interlacing), palette[: 3 * 256], transparency)

    @property
    def color_mode(self) -> str:
        """Return `L` for greys and `RGB` for colours."""
        return "L" if self.kind in (_GREY, _GREY_ALPHA) else "RGB"

    @property
    def bytes_per_pixel(self) -> int:
        """Return the memory that decoding takes."""
        if self.depth == 16 and self._key:
            return 6
        return 1 if self.kind in (_GREY, _INDEXED) else 4

    def decode(self, size: tuple[int, int], packed: bytearray) -> Image.Image:
        """Return the image, at 8 bits a channel."""
        require(_inflates_to(packed, self._inflated_bytes(*size)))
        mode, raw_mode = _MODES[self.kind, self.depth]

        def unpacked(raw_mode: str) -> Image.Image:
            return Image.frombytes(mode, size, packed, "zip", raw_mode, self.interlaced)

        low = [value & 0xFF for value in self._key]
        if self.depth == 16 and low:
            # Pillow keeps one byte of each value, and both must match for a pixel to be clear.
            alpha = np.zeros(size[::-1], np.uint8)
            _mark_other_colors(alpha, unpacked(_LOW_BYTES[mode]), low)
            image = unpacked(raw_mode)
            _mark_other_colors(alpha, image, [value >> 8 for value in self._key])
            image.putalpha(Image.fromarray(alpha))
            return image
        image = unpacked(raw_mode)
        if mode == "P":
            image.putpalette(self._rgba_palette(), "RGBA")
        elif low:
            image.info["transparency"] = tuple(low)
        return image

    @property
    def _key(self) -> tuple[int, ...]:
        """Return the values of the one colour that is transparent, if there is one."""
        channels = _CHANNELS[self.kind]
        if self.kind not in (_GREY, _RGB) or len(self.transparency) < 2 * channels:
            return ()
        return struct.unpack_from(f">{channels}H", self.transparency)

    def _rgba_palette(self) -> bytes:
        colors = np.full((256, 4), (0, 0, 0, 255), np.uint8)
        if self.kind == _GREY:
            white = 2**self.depth - 1
            colors[: white + 1, :3] = np.arange(0, 256, 255 // white)[:, np.newaxis]
            colors[[value & 0xFF for value in self._key], 3] = 0
        else:
            count = len(self.palette) // 3
            colors[:count, :3] = np.frombuffer(self.palette, np.uint8, 3 * count).reshape(-1, 3)
            alphas = list(self.transparency[:count])
            colors[: len(alphas), 3] = alphas
            colors[count:] = colors[count - 1]  # as Chromium shows an index past the palette
        return colors.tobytes()

    def _inflated_bytes(self, width: int, height: int) -> int:
        bits = self.depth * _CHANNELS[self.kind]
        return sum(
            (1 + (len(range(x, width, across)) * bits + 7) // 8) * len(range(y, height, down))
            for x, y, across, down in (_INTERLACED_PASSES if self.interlaced else [(0, 0, 1, 1)])
            if x < width
        )


def _inflates_to(packed: bytearray, length: int) -> bool:
    """Return whether all rows are there. Pillow would leave missing ones black."""
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    for start in range(2, len(packed), _INFLATE_STEP):
        length -= len(inflater.decompress(packed[start : start + _INFLATE_STEP], length))
        if not length or inflater.eof:
            break
    return not length


def _mark_other_colors(alpha: NDArray[np.uint8], image: Image.Image, color: list[int]) -> None:
    for box in bands(*image.size):
        alpha[box[1] : box[3]][(np.atleast_3d(np.asarray(image.crop(box))) != color).any(2)] = 255
