"""The parts that the store's formats are made of."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from typing import Any
import zlib

import numpy as np
import probatio

from ..model.light_state import MAX_KELVIN, MAX_SPEED, MIN_KELVIN, MIN_SPEED
from ..render.color import Light

# What reading raises for data of any other shape.
DAMAGE = (probatio.Invalid, LookupError, OverflowError, TypeError, ValueError, zlib.error)


def pack_bytes(data: bytes) -> str:
    """Return bytes as text."""
    return b64encode(zlib.compress(data)).decode()


def unpack_bytes(text: str) -> bytes:
    """Return what `pack_bytes` was given."""
    return zlib.decompress(b64decode(text))


def pack(light: Light) -> str:
    """Return values from 0 to 1 as text."""
    return pack_bytes(light.astype("<f4").tobytes())


def unpack(text: str, rows: int) -> Light:
    """Return what `pack` was given."""
    light = np.frombuffer(unpack_bytes(text), "<f4").reshape(rows, -1)
    if not 0 <= light.min() <= light.max() <= 1:
        raise ValueError("the light is out of range")
    return light.astype(np.float32)


def number(least: float, most: float, kind: type = float) -> probatio.All[Any]:
    """Return the reader of a number within limits."""
    return probatio.All(probatio.Coerce(kind), probatio.Range(least, most))


def several(item: object, least: int, most: int | None = None) -> probatio.All[Any]:
    """Return the reader of a list, which gives a tuple."""
    return probatio.All([item], probatio.Length(least, most), probatio.Coerce(tuple))


def record(build: Callable[..., object], **fields: object) -> Callable[[Any], object]:
    """Return the reader of an object with just these fields."""
    schema = probatio.Schema(fields, required=True)
    return lambda stored: build(**schema(stored))


SHARE = number(0, 1)
SPEED = number(MIN_SPEED, MAX_SPEED)
COLOR = several(number(0, 255, int), 3, 5)
SHADE = probatio.Any(COLOR, number(MIN_KELVIN, MAX_KELVIN, int))
