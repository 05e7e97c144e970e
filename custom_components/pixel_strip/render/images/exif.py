"""Read and apply Exif's orientation."""

import struct

from PIL import Image

SIDEWAYS = 5, 6, 7, 8

_ORIENTATION_TAG, _SHORT, _ENTRY_BYTES = 274, 3, 12
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def orientation_in(exif: bytes) -> int:
    """Return the orientation. Pillow would load every tag, and each can be as big as the file."""
    order = "<" if exif.startswith(b"II") else ">"
    try:
        (start,) = struct.unpack_from(f"{order}I", exif, 4)
        (count,) = struct.unpack_from(f"{order}H", exif, start)
        for place in range(start + 2, start + 2 + count * _ENTRY_BYTES, _ENTRY_BYTES):
            *entry, value = struct.unpack_from(f"{order}HHIH", exif, place)
            if entry == [_ORIENTATION_TAG, _SHORT, 1]:
                return int(value)
    except struct.error:
        pass
    return 1


def upright(image: Image.Image, orientation: int) -> Image.Image:
    """Return the image as it is meant to be seen."""
    return image.transpose(_TURNS[orientation]) if orientation in _TURNS else image
