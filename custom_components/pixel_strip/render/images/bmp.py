"""Read a BMP. Pillow misreads those with a grey palette, and most kinds of transparency."""

from functools import partial
import struct

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .bands import bands
from .light import from_srgb
from .limits import check_size, require
from .opened import Opened, still
from .profiles import by_profile

SIGNATURE = b"BM"

_INFO = 14
_CORE_HEADER, _PLAIN_HEADER, _ALPHA_HEADER, _OS2_HEADER, _PROFILE_HEADER = 12, 40, 56, 64, 124
_PLAIN, _RLE8, _RLE4, _MASKS, _ALPHA_MASKS = 0, 1, 2, 3, 6
_DEPTHS = {
    _PLAIN: (1, 2, 4, 8, 16, 24, 32),
    _RLE8: (8,),
    _RLE4: (4,),
    _MASKS: (16, 24, 32),
    _ALPHA_MASKS: (16, 32),
}
_END_OF_ROW, _END_OF_IMAGE, _MOVE = 0, 1, 2
_NIBBLES = [bytes(divmod(byte, 16)) for byte in range(256)]
_FLIPPED = 4  # as Exif numbers it


def open_bmp(data: bytes) -> Opened:
    """Return the file's image."""
    start, header = struct.unpack_from("<II", data, _INFO - 4)
    if header == _CORE_HEADER:
        width, height, depth = struct.unpack_from("<HH2xH", data, _INFO + 4)
        coding = colors = 0
    else:
        require(header >= _PLAIN_HEADER)
        width, height, depth, coding, colors = struct.unpack_from("<ii2xHI12xI", data, _INFO + 4)
    require(depth in _DEPTHS.get(coding, ()))
    size, profile = (width, abs(height)), _profile(data, header)
    check_size(size, 1, bytes_per_pixel=4, held=2 * len(data), profile=profile)
    if depth > 8:
        decode = partial(_direct, data, start, size, depth, _masks(data, header, depth, coding))
    else:
        entry = 3 if header == _CORE_HEADER else 4
        count = min(colors or 256, 2**depth)
        entries = np.frombuffer(data, np.uint8, count * entry, _INFO + header).reshape(-1, entry)
        palette = np.full((256, 4), (0, 0, 0, 255), np.uint8)
        palette[:count, :3] = entries[:, 2::-1]
        start = max(start, _INFO + header + entries.size)
        decode = partial(_runs if coding else _indexed, data, start, size, depth, palette)
    to_light = by_profile(profile, "RGB") or from_srgb
    return Opened(still(decode), to_light, orientation=_FLIPPED if height > 0 else 1)


def _profile(data: bytes, header: int) -> bytes:
    if header < _PROFILE_HEADER or data[_INFO + 56 : _INFO + 60] != b"DEBM":
        return b""
    start, length = struct.unpack_from("<II", data, _INFO + 112)
    return data[_INFO + start : _INFO + start + length]


def _masks(data: bytes, header: int, depth: int, coding: int) -> tuple[int, ...]:
    """Return the bits of red, green, blue and alpha in a pixel."""
    has_alpha = coding == _ALPHA_MASKS or (header >= _ALPHA_HEADER and header != _OS2_HEADER)
    alpha = struct.unpack_from("<I", data, _INFO + 52)[0] % 2**depth if has_alpha else 0
    if coding != _PLAIN:
        return *struct.unpack_from("<3I", data, _INFO + 40), alpha
    return (0x7C00, 0x3E0, 0x1F, alpha) if depth == 16 else (0xFF0000, 0xFF00, 0xFF, alpha)


def _row_bytes(width: int, depth: int) -> int:
    return (width * depth + 31) // 32 * 4


def _indexed(
    data: bytes, start: int, size: tuple[int, int], depth: int, palette: NDArray[np.uint8]
) -> Image.Image:
    raw_mode = "P" if depth == 8 else f"P;{depth}"
    image = Image.frombytes("P", size, data[start:], "raw", raw_mode, _row_bytes(size[0], depth))
    image.putpalette(palette[:, :3].tobytes())
    return image


def _direct(
    data: bytes, start: int, size: tuple[int, int], depth: int, masks: tuple[int, ...]
) -> Image.Image:
    (width, height), step = size, depth // 8
    stored = np.ndarray(
        (height, width, step), np.uint8, data, start, (_row_bytes(width, depth), step, 1)
    )
    rgba = np.full((height, width, 4), (0, 0, 0, 255), np.uint8)
    for _, top, _, bottom in bands(width, height):
        values = stored[top:bottom] @ 256 ** np.arange(step)
        for channel, mask in enumerate(masks):
            if mask:
                rgba[top:bottom, :, channel] = ((values & mask) * 255 + mask // 2) // mask
    return Image.fromarray(rgba)


def _runs(
    data: bytes, start: int, size: tuple[int, int], depth: int, palette: NDArray[np.uint8]
) -> Image.Image:
    """Decode run lengths. The pixels that they skip are transparent."""
    width, height = size
    rgba = np.zeros((height, width, 4), np.uint8)
    row, x, y = bytearray(), 0, 0
    while y < height:
        count, value = data[start : start + 2]
        start += 2
        if count:
            row += (_NIBBLES[value] * count)[:count] if depth == 4 else bytes([value]) * count
        elif value > _MOVE:
            stored = data[start : start + (value * depth + 15) // 16 * 2]
            start += len(stored)
            row += (b"".join(_NIBBLES[byte] for byte in stored) if depth == 4 else stored)[:value]
        del row[max(width - x, 0) :]
        if count or value > _MOVE:
            continue
        if row:
            rgba[y, x : x + len(row)] = palette[np.frombuffer(bytes(row), np.uint8)]
        if value == _END_OF_IMAGE:
            break
        if value == _END_OF_ROW:
            x, y = 0, y + 1
        else:
            x, y, start = x + len(row) + data[start], y + data[start + 1], start + 2
        row.clear()
    return Image.fromarray(rgba)
