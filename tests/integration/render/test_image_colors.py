"""Colour spaces of image files: ICC profiles, and PNG's own chunks."""

from itertools import product
import struct
import zlib

from PIL import Image
import pytest

from tests.integration.render.test_image_formats import RGB, bmp, chunk, idat, png, refusal, rows
from tests.integration.rig import RED, WHITE
from tests.integration.sources import encoded

RED_IN_P3 = 234, 51, 35
D50 = 0.9642, 1, 0.8249


def fixed(*values):
    return struct.pack(f">{len(values)}i", *(round(65536 * value) for value in values))


def icc(space, tags, kind=b"mntr", connection=b"XYZ "):
    table, body, start = b"", b"", 132 + 12 * len(tags)
    for name, tag in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(tag))
        body += tag + bytes(-len(tag) % 4)
    header = struct.pack(
        ">I4xB3x4s4s4s12x4s28x", start + len(body), 2, kind, space, connection, b"acsp"
    )
    return header + fixed(*D50) + bytes(48) + struct.pack(">I", len(tags)) + table + body


def inks(points, table):
    """Return a CMYK profile, given the 16-bit L*a*b* values at its grid's points."""
    straight = b"\0\0\xff\xff"
    head = b"mft2\0\0\0\0" + bytes([4, 3, points, 0]) + fixed(1, 0, 0, 0, 1, 0, 0, 0, 1)
    tag = head + b"\0\2\0\2" + straight * 4 + table + straight * 3
    return icc(b"CMYK", {b"A2B0": tag}, b"prtr", b"Lab ")


SRGB_CURVE = b"para\0\0\0\0\0\3\0\0" + fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
P3 = icc(
    b"RGB ",
    {
        b"rXYZ": b"XYZ \0\0\0\0" + fixed(0.51512, 0.24120, -0.00105),
        b"gXYZ": b"XYZ \0\0\0\0" + fixed(0.29198, 0.69225, 0.04189),
        b"bXYZ": b"XYZ \0\0\0\0" + fixed(0.15710, 0.06657, 0.78407),
        **dict.fromkeys((b"rTRC", b"gTRC", b"bTRC"), SRGB_CURVE),
    },
)
LINEAR_GREY = icc(b"GRAY", {b"kTRC": b"curv" + bytes(8)})
# Full black ink has an L* of 50, which is 119 in sRGB, and the other inks have no effect.
PALE_INK = inks(
    2,
    b"".join(
        struct.pack(">3H", 0x7F80 if black else 0xFF00, 0x8000, 0x8000)
        for *_, black in product((0, 1), repeat=4)
    ),
)


def shown(mode, color, kind, profile):
    image = Image.new(mode, (1, 1), color)
    return rows(encoded(image, kind, icc_profile=profile, lossless=True, quality=100), 1)[0][0]


@pytest.mark.parametrize(
    ("mode", "color", "kind", "profile", "expected"),
    [
        *(("RGB", RED_IN_P3, kind, P3, RED) for kind in ("PNG", "JPEG", "WEBP")),
        ("RGB", RED_IN_P3, "JPEG", P3 + bytes(100_000), RED),  # in two pieces
        ("P", RED_IN_P3, "PNG", P3, RED),
        ("RGBA", (*RED_IN_P3, 128), "PNG", P3, (188, 0, 0)),
        ("L", 128, "JPEG", LINEAR_GREY, (188,) * 3),
        ("L", 5, "PNG", LINEAR_GREY, (38,) * 3),
        ("LA", (128, 128), "PNG", LINEAR_GREY, (137,) * 3),
        ("CMYK", (0, 0, 0, 255), "JPEG", PALE_INK, (119,) * 3),
        ("CMYK", (0, 0, 0, 0), "JPEG", PALE_INK, WHITE),
    ],
    ids=lambda value: "profile" if isinstance(value, bytes) else None,
)
def test_a_profile_is_applied(mode, color, kind, profile, expected):
    assert shown(mode, color, kind, profile) == pytest.approx(expected, abs=3)


def test_a_bmps_profile_is_applied():
    data = bmp((1, 1), 24, bytes([*RED_IN_P3[::-1], 0]), profile=P3)
    assert rows(data, 1)[0][0] == pytest.approx(RED, abs=3)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WEBP"])
@pytest.mark.parametrize(
    "profile",
    [b"no profile", P3[:140], P3[:220], LINEAR_GREY, PALE_INK],
    ids=["text", "cut in its table", "cut in its tags", "grey", "CMYK"],
)
def test_a_broken_or_unfitting_profile_is_ignored(kind, profile):
    assert shown("RGB", RED_IN_P3, kind, profile) == pytest.approx(RED_IN_P3, abs=1)


def gama(value):
    return chunk(b"gAMA", struct.pack(">I", value))


def iccp(profile):
    return chunk(b"iCCP", b"name\0\0" + zlib.compress(profile))


def cicp(primaries, curve):
    return chunk(b"cICP", bytes([primaries, curve, 0, 1]))


P3_POINTS = chunk(
    b"cHRM", struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)
)
LINEAR, MIDDLE = gama(100_000), (128,) * 3
CHUNKS = {
    "gamma": (LINEAR, MIDDLE, (188,) * 3),
    "the usual gamma means sRGB": (gama(45_455), (20,) * 3, (20,) * 3),
    "sRGB before gamma": (chunk(b"sRGB", b"\0") + LINEAR, MIDDLE, MIDDLE),
    "primaries": (P3_POINTS + LINEAR, (210, 8, 4), RED),
    "primaries need a gamma": (P3_POINTS, RED_IN_P3, RED_IN_P3),
    "impossible primaries": (chunk(b"cHRM", bytes(32)) + LINEAR, MIDDLE, MIDDLE),
    "a profile before gamma": (iccp(P3) + LINEAR, RED_IN_P3, RED),
    "gamma after a broken profile": (chunk(b"iCCP", b"name\0\0junk") + LINEAR, MIDDLE, (188,) * 3),
    "code points": (cicp(12, 13), RED_IN_P3, RED),
    "code points before a profile": (cicp(1, 13) + iccp(P3), RED_IN_P3, RED_IN_P3),
    "a profile after unknown code points": (cicp(2, 2) + iccp(P3), RED_IN_P3, RED),
}


@pytest.mark.parametrize("name", CHUNKS)
def test_a_pngs_color_chunks(name):
    chunks, color, expected = CHUNKS[name]
    data = png((1, 1), chunks, idat([color]), kind=RGB)
    assert rows(data, 1)[0][0] == pytest.approx(expected, abs=3)


@pytest.mark.parametrize("curve", [16, 18])
def test_an_hdr_png_is_refused(curve):
    assert refusal(png((1, 1), cicp(9, curve), idat([RED]), kind=RGB)) == "image_hdr"
