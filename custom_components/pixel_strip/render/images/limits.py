"""The limits past which an image file is refused, before any of it is decoded."""

MAX_BYTES = 20_000_000
MAX_MEGAPIXELS = 60
MAX_FRAMES = 1000
LONGEST_SIDE = 65_535
# A small file can hold a thousand huge frames, which would take minutes.
MAX_MEGAPIXELS_IN_ALL = 1000
MAX_PROFILE_BYTES = 4_000_000
# Decoders keep a record of each part of a file, and a small file can have millions of empty ones.
MAX_PARTS = 10_000
# Reading may take 300 MB. The rest of that is for the band that is being scaled, and the result.
_DECODING_BYTES = 282_000_000
# A profile's tables are widened to 16 bits, and then copied.
_PROFILE_COPIES = 8


class ImageError(Exception):
    """An image file cannot be shown. The key names the translated message."""

    def __init__(self, key: str, **placeholders: int) -> None:
        super().__init__(key)
        self.key = key
        self.placeholders = placeholders


def require(is_sound: object) -> None:
    """Raise `ImageError` if a file breaks a rule of its format."""
    if not is_sound:
        raise ImageError("image_broken")


def check_frames(count: int) -> None:
    """Raise `ImageError` if there are too many frames."""
    if count > MAX_FRAMES:
        raise ImageError("image_too_many_frames", most=MAX_FRAMES)


def check_size(
    size: tuple[int, int], frames: int, *, bytes_per_pixel: float, held: int, profile: bytes = b""
) -> None:
    """Raise `ImageError` if decoding would take too much memory or time.

    `held` is the number of bytes that the file and the decoder's copies of it take.
    """
    if len(profile) > MAX_PROFILE_BYTES:
        raise ImageError("image_profile_too_big", most=MAX_PROFILE_BYTES // 10**6)
    free = _DECODING_BYTES - held - _PROFILE_COPIES * len(profile)
    most = min(int(free / bytes_per_pixel / 10**6), MAX_MEGAPIXELS)
    pixels = size[0] * size[1]
    if pixels > most * 10**6 or max(size) > LONGEST_SIDE:
        raise ImageError("image_too_many_pixels", most=most, side=LONGEST_SIDE)
    if pixels * frames > MAX_MEGAPIXELS_IN_ALL * 10**6:
        raise ImageError("image_too_long", most=MAX_MEGAPIXELS_IN_ALL)
    require(min(size) > 0 and frames)
