"""Open an image file, or refuse it before any of it is decoded."""

from io import BytesIO

from PIL import Image

MAX_BYTES = 20_000_000
MAX_MEGAPIXELS = 60
MAX_FRAMES = 1000
LONGEST_SIDE = 65_535
# A small file can hold a thousand huge frames, which would take minutes.
MAX_MEGAPIXELS_IN_ALL = 1000

# Only these formats are opened. Pillow knows dozens more, and some of those start other programs.
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")
_ANIMATED = ("PNG", "GIF", "WEBP")  # the extra frames in a phone's JPEG are not an animation
_GIF_FRAME_MARK = b"\x21\xf9\x04"


class ImageError(Exception):
    """An image file cannot be shown. The key names the translated message."""

    def __init__(self, key: str, **placeholders: int) -> None:
        super().__init__(key)
        self.key = key
        self.placeholders = placeholders


def open_within_limits(data: bytes) -> tuple[Image.Image, int]:
    """Return the image and its number of frames."""
    if len(data) > MAX_BYTES:
        raise ImageError("image_too_big", most=MAX_BYTES // 10**6)
    if data[8:12] == b"WEBP":
        # Pillow allocates a WebP's memory as it opens the file, so check the size first.
        check_size(*_webp_size(data))
    # Pillow takes seconds to count a million frames, so count a GIF's frame marks first. The limit
    # is doubled because the mark's bytes can also occur by chance.
    if data.startswith(b"GIF") and data.count(_GIF_FRAME_MARK) > 2 * MAX_FRAMES:
        raise ImageError("image_too_many_frames", most=MAX_FRAMES)
    try:
        image = Image.open(BytesIO(data), formats=_FORMATS)
    except Image.DecompressionBombError as error:
        raise _too_many_pixels() from error
    check_size(*image.size)
    frames = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
    if frames > MAX_FRAMES:
        raise ImageError("image_too_many_frames", most=MAX_FRAMES)
    check_size(*image.size, frames)
    return image, frames


def check_size(width: int, height: int, frames: int = 1) -> None:
    """Raise `ImageError` if one frame, or all frames together, have too many pixels."""
    if width * height > MAX_MEGAPIXELS * 10**6 or max(width, height) > LONGEST_SIDE:
        raise _too_many_pixels()
    if width * height * frames > MAX_MEGAPIXELS_IN_ALL * 10**6:
        raise ImageError("image_too_long", most=MAX_MEGAPIXELS_IN_ALL)


def _too_many_pixels() -> ImageError:
    return ImageError("image_too_many_pixels", most=MAX_MEGAPIXELS, side=LONGEST_SIDE)


def _webp_size(data: bytes) -> tuple[int, int]:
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
