"""Read a WebP, still or animated."""

from collections.abc import Iterator
from io import BytesIO
import struct

from PIL.WebPImagePlugin import WebPImageFile

from .light import from_srgb
from .limits import MAX_PARTS, check_frames, check_size, require
from .opened import Frames, Opened
from .profiles import by_profile

# The decoder has two canvases, and Pillow copies each frame twice.
_BYTES_PER_PIXEL = 16
# Beside ours, there is Pillow's, the decoder's, and one of the metadata.
_FILE_COPIES = 4
_FRAME_HEADER_BYTES = 16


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
    check_size(
        _size(data),
        count or 1,
        bytes_per_pixel=_BYTES_PER_PIXEL,
        held=_FILE_COPIES * len(data),
        profile=profile,
    )
    image = WebPImageFile(BytesIO(data))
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


def _size(data: bytes) -> tuple[int, int]:
    """Return a WebP's width and height from its first chunk's header, as RFC 9649 lays it out."""
    match data[12:16]:
        case b"VP8X":
            start, bits, mask, bias = 24, 24, 0xFFFFFF, 1
        case b"VP8L":
            start, bits, mask, bias = 21, 14, 0x3FFF, 1
        case _:
            start, bits, mask, bias = 26, 16, 0x3FFF, 0
    packed = int.from_bytes(data[start : start + 6], "little")
    return (packed & mask) + bias, (packed >> bits & mask) + bias
