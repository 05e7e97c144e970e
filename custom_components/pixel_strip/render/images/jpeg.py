"""Read a JPEG. The extra images in a phone's file, such as a depth map, are left out."""

from collections.abc import Iterator
from io import BytesIO
from itertools import islice
import re
import struct

from PIL.JpegImagePlugin import JpegImageFile

from .exif import orientation_in
from .light import from_srgb
from .limits import MAX_PARTS, check_size, require
from .opened import Opened, still
from .profiles import by_profile

SIGNATURE = b"\xff\xd8\xff"

# A JPEG is decoded at no less than this size, because its decoder does not shrink in linear light.
_DECODED_SIZE = 1024, 1024
_MARKER_WITH_BODY = re.compile(rb"\xff[\xc0-\xcf\xda-\xfe]")
_SEQUENTIAL, _PROGRESSIVE = (0xC0, 0xC1, 0xC9), (0xC2, 0xCA)
_SCAN, _APP1, _APP2 = 0xDA, 0xE1, 0xE2
# The tables, the restart interval, and JFIF's and Adobe's notes on what the channels are.
_FOR_DECODER = 0xC4, 0xCC, 0xDB, 0xDD, 0xE0, 0xEE, *_SEQUENTIAL, *_PROGRESSIVE
_EXIF, _PROFILE = b"Exif\0\0", b"ICC_PROFILE\0"
# Two bytes for each sample, and a little more since the blocks reach past the edges.
_COEFFICIENT_BYTES = 2.1

type _Segment = tuple[int, memoryview]


def open_jpeg(data: bytes) -> Opened:
    """Return the file's image, which its decoder shrinks if it is large."""
    *header, (last, scans) = islice(_segments(data), MAX_PARTS)
    require(last == _SCAN)
    (frame,) = (segment for segment in header if segment[0] in _SEQUENTIAL + _PROGRESSIVE)
    # Pillow would parse all metadata, which can take far more memory than the file.
    needed = [segment for marker, segment in header if marker in _FOR_DECODER]
    image = JpegImageFile(BytesIO(b"".join([SIGNATURE[:2], *needed, scans])))
    width, height = image.size
    image.draft(None, _DECODED_SIZE)
    decoded = (1 if image.mode == "L" else 4) * image.width * image.height / (width * height)
    profile = _profile(header)
    check_size(
        (width, height),
        1,
        bytes_per_pixel=decoded + _buffered_bytes_per_pixel(frame, scans),
        held=2 * len(data),
        profile=profile,
    )
    return Opened(
        still(lambda: image),
        by_profile(profile, image.mode) or from_srgb,
        orientation=orientation_in(next(_bodies(header, _APP1, _EXIF), b"")),
    )


def _segments(data: bytes) -> Iterator[_Segment]:
    """Yield each marker and its segment, the marker included. The first scan's is all the rest."""
    view, end = memoryview(data), 0
    while found := _MARKER_WITH_BODY.search(data, end):
        start = found.start()
        marker, length = struct.unpack_from(">xBH", data, start)
        if marker == _SCAN:
            yield marker, view[start:]
            return
        end = start + 2 + max(length, 2)
        yield marker, view[start:end]


def _bodies(header: list[_Segment], wanted: int, name: bytes) -> Iterator[bytes]:
    start = 4 + len(name)
    for marker, segment in header:
        if marker == wanted and bytes(segment[4:start]) == name:
            yield bytes(segment[start:])


def _profile(header: list[_Segment]) -> bytes:
    """Return the ICC profile, if all its pieces are there. Each has its number and their count."""
    pieces = sorted(_bodies(header, _APP2, _PROFILE))
    if any(list(piece[:2]) != [number, len(pieces)] for number, piece in enumerate(pieces, 1)):
        return b""
    return b"".join(piece[2:] for piece in pieces)


def _buffered_bytes_per_pixel(frame: _Segment, scans: memoryview) -> float:
    """Return the memory for an image in several scans, which is held whole however it is shrunk."""
    marker, segment = frame
    if marker in _SEQUENTIAL and scans[4] == segment[9]:  # the first scan has all channels
        return 0
    across, down = zip(*(divmod(sampling, 16) for sampling in segment[11::3]), strict=True)
    samples: int = sum(x * y for x, y in zip(across, down, strict=True))
    return float(_COEFFICIENT_BYTES * samples / (max(across) * max(down)))
