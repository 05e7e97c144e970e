"""The readers and writers of single values, from which the stored formats are built."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from typing import Any
import zlib

import numpy as np
import probatio

from ..model.light_state import MAX_KELVIN, MAX_SPEED, MIN_KELVIN, MIN_SPEED
from ..render.color import Light

# The exceptions that a reader raises for data of the wrong shape.
FORMAT_ERRORS = (
    probatio.Invalid,
    LookupError,
    OverflowError,
    RecursionError,
    TypeError,
    ValueError,
    zlib.error,
)


def pack_bytes(data: bytes) -> str:
    """Return bytes as text: compressed with zlib, in Base64."""
    return b64encode(zlib.compress(data)).decode()


def unpack_bytes(stored: str | bytes) -> bytes:
    """Return the bytes that `pack_bytes` was given. Bytes from an image file pass unchanged."""
    return stored if isinstance(stored, bytes) else zlib.decompress(b64decode(stored))


def light_to_bytes(light: Light) -> bytes:
    """Return linear light as little-endian float32, one channel after the other."""
    return light.astype("<f4").tobytes()


def light_from_bytes(data: bytes, channels: int) -> Light:
    """Return the light that `light_to_bytes` was given."""
    light = np.frombuffer(data, "<f4").reshape(channels, -1)
    if not 0 <= light.min() <= light.max() <= 1:
        raise ValueError("the light is out of range")
    return light.astype(np.float32)


def number(least: float, most: float, kind: type = float) -> probatio.All[Any]:
    """Return the reader of a number within limits."""
    return probatio.All(probatio.Coerce(kind), probatio.Range(least, most))


def tuple_of(item: object, least: int, most: int | None = None) -> probatio.All[Any]:
    """Return the reader of a list with a limited length. It gives a tuple."""
    return probatio.All([item], probatio.Length(least, most), probatio.Coerce(tuple))


def record(build: Callable[..., object], **fields: object) -> Callable[[Any], Any]:
    """Return the reader of an object with exactly these fields, which it passes to `build`."""
    schema = probatio.Schema(fields, required=True)
    return lambda stored: build(**schema(stored))


BYTES = probatio.All(probatio.Any(str, bytes), unpack_bytes)
SHARE = number(0, 1)
SPEED = number(MIN_SPEED, MAX_SPEED)
COLOR = tuple_of(number(0, 255, int), 3, 5)
SHADE = probatio.Any(COLOR, number(MIN_KELVIN, MAX_KELVIN, int))
