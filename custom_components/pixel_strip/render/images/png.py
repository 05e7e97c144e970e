"""Read a PNG or an APNG, chunk by chunk."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
import struct
import zlib

from .composing import Disposal, Patch, canvas_bytes_per_pixel, composed
from .exif import orientation_in
from .limits import check_frames, check_size, require
from .opened import Opened
from .png_color import color_space, embedded_profile
from .png_pixels import PixelFormat

SIGNATURE = b"\x89PNG\r\n\x1a\n"

# Texts and the like are never unpacked, so their size does not matter.
_HEADER_CHUNKS = b"IHDR PLTE tRNS acTL fcTL cICP iCCP sRGB gAMA cHRM eXIf".split()
_DISPOSALS = Disposal.KEEP, Disposal.CLEAR, Disposal.RESTORE
_LARGEST_NUMBER = 2**31 - 1

type _Chunks = Iterator[tuple[bytes, memoryview]]


def open_png(data: bytes) -> Opened:
    """Return the file's frames. An APNG's default image is one only if the file says so."""
    chunks = _chunks(data)
    header, first_data = _header(chunks)
    chunks = chain([(b"IDAT", first_data)], chunks)
    size = struct.unpack_from(">II", header[b"IHDR"])
    pixels = PixelFormat.from_chunks(header)
    count, plays = struct.unpack(">II", header.get(b"acTL", bytes(8)))
    if 0 < count <= _LARGEST_NUMBER:
        check_frames(count)
        patches = _animation(chunks, header.get(b"fcTL"), count, size, pixels)
    else:
        patches = [Patch((0, 0), size, partial(pixels.decode, size, _image_data(chunks)))]
    profile = embedded_profile(header)
    check_size(
        size,
        len(patches),
        bytes_per_pixel=pixels.bytes_per_pixel + canvas_bytes_per_pixel(size, patches),
        held=2 * len(data),
        profile=profile,
    )
    return Opened(
        composed(size, patches),
        color_space(header, profile, pixels.color_mode),
        len(patches),
        plays,
        orientation_in(header.get(b"eXIf", b"")),
    )


def _chunks(data: bytes) -> _Chunks:
    """Yield each whole chunk's type and body. A damaged one is skipped if it is optional."""
    view, start = memoryview(data), len(SIGNATURE)
    while start + 12 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, start)
        end = start + 8 + length
        if end + 4 > len(data):
            return
        if zlib.crc32(view[start + 4 : end]) == int.from_bytes(view[end : end + 4]):
            yield kind, view[start + 8 : end]
        else:
            require(kind[:1].islower() or kind == b"IEND")
        if kind == b"IEND":
            return
        start = end + 4


def _header(chunks: _Chunks) -> tuple[dict[bytes, bytes], memoryview]:
    """Return the chunks that come before the image data, and the first piece of that data."""
    header: dict[bytes, bytes] = {}
    while (chunk := next(chunks))[0] != b"IDAT":
        kind, body = chunk
        if kind not in _HEADER_CHUNKS:
            require(kind[:1].islower())
        elif kind not in header:
            header[kind] = bytes(body)
    return header, chunk[1]


def _image_data(chunks: _Chunks) -> bytearray:
    packed = bytearray()
    for kind, body in chunks:
        if kind != b"IDAT":
            break
        packed += body
    return packed


def _animation(
    chunks: _Chunks, control: bytes | None, count: int, size: tuple[int, int], pixels: PixelFormat
) -> list[Patch]:
    """Return up to `count` patches. With a `control`, the default image is the first."""
    packed, patches, sequence = bytearray(), list[Patch](), 0
    for kind, body in chain([(b"fcTL", memoryview(control))] if control else [], chunks):
        if kind == b"IEND" or (kind == b"fcTL" and len(patches) == count):
            return patches
        if kind in (b"fcTL", b"fdAT"):
            require(int.from_bytes(body[:4]) == sequence)
            sequence += 1
        if kind == b"fcTL":
            packed = bytearray()
            patches.append(_patch(body, packed, size, pixels))
        elif kind == b"fdAT":
            packed += body[4:]
        elif kind == b"IDAT" and control:
            packed += body
    require(len(patches) == count)
    return patches


def _patch(
    control: memoryview, packed: bytearray, size: tuple[int, int], pixels: PixelFormat
) -> Patch:
    width, height, left, top, delay, per_second, disposal, blends = struct.unpack(
        ">4x4I2H2B", control
    )
    require(left < left + width <= size[0] and top < top + height <= size[1] and blends <= 1)
    return Patch(
        (left, top),
        (width, height),
        partial(pixels.decode, (width, height), packed),
        1000 * delay // (per_second or 100),
        _DISPOSALS[disposal],
        bool(blends),
    )
