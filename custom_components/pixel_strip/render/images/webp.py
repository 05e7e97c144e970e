"""Read a WebP, still or animated."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
import struct

from PIL.WebPImagePlugin import WebPImageFile

from .light import from_srgb
from .limits import MAX_PARTS, check_frames, check_size, require
from .opened import Frames, Opened
from .profiles import by_profile
from .webp_tables import table_groups

# The decoder has two canvases, and Pillow copies each frame twice.
_BYTES_PER_PIXEL = 16
# Beside ours, there is Pillow's, the decoder's, and one of the metadata.
_FILE_COPIES = 4
_FRAME_HEADER_BYTES = 16
# libwebp writes at most 2,600 groups of code tables.
_MAX_GROUPS, _GROUP_BYTES = 4096, 21_000
# A group is for 16 pixels or more, so the tables of a small image always fit.
_FEW_PIXELS = 120_000
_LOSSLESS_ALPHA = 1


def is_webp(data: bytes) -> bool:
    """Return whether a file starts as a WebP does."""
    return data.startswith(b"RIFF") and data[8:12] == b"WEBP"


def open_webp(data: bytes) -> Opened:
    """Return the file's frames. Browsers ignore its Exif orientation."""
    # Pillow allocates a WebP's memory as it opens the file, so the limits are checked first.
    count, profile = 0, b""
    for number, (kind, body) in enumerate(_chunks(data)):
        count += kind == b"ANMF"
        check_frames(count)
        require(number < MAX_PARTS)
        if kind == b"ICCP" and not profile:
            profile = bytes(body)
    size = _size(*next(_chunks(data)))
    check = partial(check_size, size, count or 1, bytes_per_pixel=_BYTES_PER_PIXEL, profile=profile)
    check(held=_FILE_COPIES * len(data))
    image = WebPImageFile(BytesIO(data))
    if image.width * image.height > _FEW_PIXELS:
        groups = max(_groups_of_each_stream(data), default=0)
        require(groups <= _MAX_GROUPS)
        check(held=_FILE_COPIES * len(data) + _GROUP_BYTES * groups)
    to_light = by_profile(profile, "RGB") or from_srgb
    return Opened(_frames(image), to_light, image.n_frames, image.info["loop"])


def _frames(image: WebPImageFile) -> Frames:
    for number in range(image.n_frames):
        image.seek(number)
        image.load()
        yield image, image.info["duration"]


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """Yield each chunk's type and body, and after a frame the chunks inside it."""
    view, start = memoryview(data)[: 8 + int.from_bytes(data[4:8], "little")], 12
    while start + 8 <= len(view):
        kind, length = struct.unpack_from("<4sI", view, start)
        yield kind, view[start + 8 : start + 8 + length]
        start += 8 + (_FRAME_HEADER_BYTES if kind == b"ANMF" else length + length % 2)


def _groups_of_each_stream(data: bytes) -> Iterator[int]:
    """Yield the number of table groups of each lossless frame, and of each lossy one's alpha."""
    alpha = None
    for kind, body in _chunks(data):
        if kind == b"ANMF":
            alpha = None
        elif kind == b"ALPH" and not alpha:
            alpha = body
        elif kind == b"VP8L":
            yield table_groups(body[5:], *_size(kind, body))
        elif kind == b"VP8 " and alpha and alpha[0] & 3 == _LOSSLESS_ALPHA:
            yield table_groups(alpha[1:], *_size(kind, body))


def _size(kind: bytes, body: memoryview) -> tuple[int, int]:
    """Return the width and height in a chunk's header, as RFC 9649 lays it out."""
    match kind:
        case b"VP8X":
            start, bits, mask, bias = 4, 24, 0xFFFFFF, 1
        case b"VP8L":
            start, bits, mask, bias = 1, 14, 0x3FFF, 1
        case _:
            start, bits, mask, bias = 6, 16, 0x3FFF, 0
    packed = int.from_bytes(body[start : start + 6], "little")
    return (packed & mask) + bias, (packed >> bits & mask) + bias
