"""Find a PNG's colour space in its cICP, iCCP, sRGB, gAMA and cHRM chunks, in that order."""

from collections.abc import Mapping, Sequence
import struct
import zlib

import numpy as np
from numpy.typing import NDArray

from ..color import SRGB_TO_LINEAR, Floats
from .light import ToLight, by_curve, from_srgb
from .limits import MAX_PROFILE_BYTES, ImageError
from .profiles import by_profile

_D65, _ILLUMINANT_C = (0.3127, 0.329), (0.31, 0.316)
_P3 = 0.68, 0.32, 0.265, 0.69, 0.15, 0.06
_SRGB = *_D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06
# The x and y of white, red, green and blue, by their number in ITU-T H.273.
_PRIMARIES = {
    1: _SRGB,
    4: (*_ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),
    5: (*_D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06),
    8: (*_ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049),
    9: (*_D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046),
    10: (1 / 3, 1 / 3, 1, 0, 0, 1, 0, 0),
    11: (0.314, 0.351, *_P3),
    12: (*_D65, *_P3),
    22: (*_D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077),
}
_VALUES = np.linspace(0, 1, 256, dtype=np.float32)
# The curves by their number there. Those of video are a screen's, not a camera's.
_CURVES: dict[int, Floats] = {
    **dict.fromkeys((1, 6, 11, 14, 15), _VALUES**2.4),
    4: _VALUES**2.2,
    5: _VALUES**2.8,
    8: _VALUES,
    13: SRGB_TO_LINEAR,
    17: _VALUES**2.6 * np.float32(52.37 / 48),
}
_HDR_CURVES = 16, 18
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
_UNIT = 100_000
# Chromium takes a gamma that is within 5 % of 1 / 2.2 to mean sRGB.
_SRGB_GAMMAS = range(43_182, 47_728)


def embedded_profile(chunks: Mapping[bytes, bytes]) -> bytes:
    """Return the ICC profile, or just enough of it to show that it is too big."""
    packed = chunks.get(b"iCCP", b"").partition(b"\0")[2][1:]
    try:
        return zlib.decompressobj().decompress(packed, MAX_PROFILE_BYTES + 1)
    except zlib.error:
        return b""


def color_space(chunks: Mapping[bytes, bytes], profile: bytes, mode: str) -> ToLight:
    """Return the conversion for a PNG whose colours are `L` or `RGB`."""
    return (
        _by_code_points(chunks.get(b"cICP", b""))
        or by_profile(profile, mode)
        or (from_srgb if b"sRGB" in chunks else _by_gamma(chunks))
    )


def _by_code_points(chunk: bytes) -> ToLight | None:
    match list(chunk):
        case [_, curve, _, _] if curve in _HDR_CURVES:
            raise ImageError("image_hdr")
        case [primaries, curve, 0, 1] if primaries in _PRIMARIES and curve in _CURVES:
            return by_curve(_CURVES[curve], _to_srgb_primaries(_PRIMARIES[primaries]))
    return None


def _by_gamma(chunks: Mapping[bytes, bytes]) -> ToLight:
    gamma = int.from_bytes(chunks.get(b"gAMA", b"")[:4])
    if not gamma:
        return from_srgb
    curve = _VALUES ** (_UNIT / gamma)
    if b"cHRM" not in chunks:
        return from_srgb if gamma in _SRGB_GAMMAS else by_curve(curve)
    try:
        points = [value / _UNIT for value in struct.unpack(">8I", chunks[b"cHRM"])]
        return by_curve(curve, _to_srgb_primaries(points))
    except struct.error, np.linalg.LinAlgError, FloatingPointError:
        return from_srgb


def _to_srgb_primaries(points: Sequence[float]) -> Floats:
    with np.errstate(all="raise"):
        return np.linalg.solve(_to_cones(_SRGB), _to_cones(points)).astype(np.float32)


def _to_cones(points: Sequence[float]) -> NDArray[np.float64]:
    """Return the matrix from RGB to the responses of an eye that is adapted to the white."""
    x, y = np.reshape(points, (4, 2)).T
    cones = _BRADFORD @ np.array([x, y, 1 - x - y])
    white, primaries = cones[:, 0], cones[:, 1:]
    matrix: NDArray[np.float64] = primaries * np.linalg.solve(primaries, white) / white[:, None]
    return matrix
