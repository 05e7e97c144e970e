"""Apply an ICC profile. One that is broken, or is for other channels, is ignored as in browsers."""

from io import BytesIO
from math import prod
import struct

from PIL import Image, ImageCms

from ..color import Floats
from .light import ToLight, by_curve, from_srgb

# Browsers also apply an RGB profile to a grey image, but no grey profile to an RGB image.
_SPACES_FOR_MODE = {"L": (b"GRAY", b"RGB "), "RGB": (b"RGB ",), "CMYK": (b"CMYK",)}
_TAG_TABLE, _TAG_BYTES, _MAX_TAGS = 132, 12, 100


def by_profile(profile: bytes, mode: str) -> ToLight | None:
    """Return the conversion for colours that are `L`, `RGB` or `CMYK`, if there is one."""
    space = profile[16:20]
    if space not in _SPACES_FOR_MODE[mode]:
        return None
    try:
        source = ImageCms.ImageCmsProfile(BytesIO(_without_unsafe_tags(profile)))
        if space == b"GRAY":
            return _by_grey_profile(source)
        transform = ImageCms.buildTransform(source, _srgb(), space.decode().strip(), "RGB")
    except ImageCms.PyCMSError, OSError, ValueError, IndexError, struct.error:
        return None

    def to_light(band: Image.Image) -> Floats:
        return from_srgb(transform.apply(band.convert(transform.input_mode)))

    return to_light


def _by_grey_profile(source: ImageCms.ImageCmsProfile) -> ToLight:
    # The optimised transform interpolates, which is far off in the dark greys.
    transform = ImageCms.buildTransform(
        source, _srgb(), "L", "RGB", flags=ImageCms.Flags.NOOPTIMIZE
    )
    greys = Image.frombytes("L", (256, 1), bytes(range(256)))
    return by_curve(from_srgb(transform.apply(greys))[0, :, 1])


def _srgb() -> ImageCms.ImageCmsProfile:
    """Return sRGB as version 2. For version 4 the darkest ink would be stretched to black."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return ImageCms.ImageCmsProfile(BytesIO(profile[:8] + b"\2\x40" + profile[10:]))


def _without_unsafe_tags(profile: bytes) -> bytes:
    """Return the profile without its floating-point tables, which browsers do not use.

    LittleCMS allocates a table before reading it, so a table that the profile cannot hold raises.
    """
    result = bytearray(profile)
    count = min(int.from_bytes(profile[_TAG_TABLE - 4 : _TAG_TABLE]), _MAX_TAGS)
    for place in range(_TAG_TABLE, _TAG_TABLE + count * _TAG_BYTES, _TAG_BYTES):
        name, start = struct.unpack_from(">4sI", profile, place)
        if name.startswith(b"D2B"):
            result[place : place + _TAG_BYTES] = bytes(_TAG_BYTES)
        elif name.startswith(b"A2B") and _table_entries(memoryview(profile)[start:]) > len(profile):
            raise ValueError("a table is larger than its profile")
    return bytes(result)


def _table_entries(tag: memoryview) -> int:
    kind, inputs, outputs, points, table = struct.unpack_from(">4s4x3B13xI", tag)
    if kind in (b"mft1", b"mft2"):
        return int(points**inputs * outputs)
    return int(prod(tag[table : table + inputs]) * outputs) if table else 0
