"""The rules of PNG, APNG, GIF and BMP, on files that are built from their specifications."""

import struct
import zlib

import numpy as np
from PIL import Image
import pytest

from custom_components.pixel_strip.render.images import ImageError
from tests.integration.render.test_images import SIX, read
from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE
from tests.integration.sources import encoded

GREY, RGB, INDEXED, GREY_ALPHA, RGBA = 0, 2, 3, 4, 6
KEEP, CLEAR, RESTORE = 0, 1, 2
PALETTE = RED, GREEN, BLUE, WHITE
SOLID = {color: (*color, 255) for color in PALETTE}


def rows(data, width):
    """Return the colours of each frame of an image of one row."""
    return [[tuple(pixel) for pixel in frame[0].tolist()] for frame in read(data, width, 1)]


def refusal(data):
    with pytest.raises(ImageError) as caught:
        read(data, 1, 1)
    return caught.value.key


def chunk(kind, body=b""):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def png(size, *chunks, kind=RGBA, depth=8, interlaced=False):
    header = chunk(b"IHDR", struct.pack(">II5B", *size, depth, kind, 0, 0, interlaced))
    return b"\x89PNG\r\n\x1a\n" + header + b"".join(chunks) + chunk(b"IEND")


def packed_bits(values, depth):
    bits = "".join(f"{value:0{depth}b}" for value in np.ravel(values))
    return np.packbits([int(bit) for bit in bits]).tobytes()


def deflated(*lines, depth=8):
    return zlib.compress(b"".join(b"\0" + packed_bits(line, depth) for line in lines))


def idat(*lines, depth=8):
    return chunk(b"IDAT", deflated(*lines, depth=depth))


def actl(count):
    return chunk(b"acTL", struct.pack(">II", count, 0))


def fctl(number, size, corner=(0, 0), disposal=KEEP, blends=False):
    return chunk(b"fcTL", struct.pack(">5I2H2B", number, *size, *corner, 1, 10, disposal, blends))


def fdat(number, packed):
    return chunk(b"fdAT", struct.pack(">I", number) + packed)


def apng(width, *frames, before=b"", **options):
    """Each frame is its left edge, its pixels, its disposal, and whether it blends."""
    depth = options.get("depth", 8)
    chunks = [before, actl(len(frames)), idat([frames[-1][1][0]] * width, depth=depth)]
    for number, (left, pixels, disposal, blends) in enumerate(frames):
        chunks.append(fctl(2 * number, (len(pixels), 1), (left, 0), disposal, blends))
        chunks.append(fdat(2 * number + 1, deflated(pixels, depth=depth)))
    return png((width, 1), *chunks, **options)


@pytest.mark.parametrize("depth", [1, 2, 4, 8, 16])
def test_a_transparent_grey(depth):
    white = 2**depth - 1
    key = chunk(b"tRNS", struct.pack(">H", white))
    data = png((2, 1), key, idat([white, white - 1], depth=depth), kind=GREY, depth=depth)
    assert rows(data, 2) == [[BLACK, (round(255 * (white - 1) / white),) * 3]]


def test_a_transparent_color_must_match_in_all_16_bits():
    key = 0xFFFF, 0x0012, 0
    pixels = idat([key, (0xFFFF, 0x0013, 0), (0xFFFF, 0xFF12, 0)], depth=16)
    data = png((3, 1), chunk(b"tRNS", struct.pack(">3H", *key)), pixels, kind=RGB, depth=16)
    assert rows(data, 3) == [[BLACK, RED, (255, 255, 0)]]


@pytest.mark.parametrize("depth", [2, 4, 8])
def test_a_palette_with_alpha(depth):
    colors = chunk(b"PLTE", bytes(np.ravel(PALETTE).tolist())) + chunk(b"tRNS", b"\0\x80")
    data = png((3, 1), colors, idat([0, 1, 2], depth=depth), kind=INDEXED, depth=depth)
    assert rows(data, 3) == [[BLACK, (0, 188, 0), BLUE]]


def test_a_palette_that_is_too_short_repeats_its_last_color():
    colors = chunk(b"PLTE", bytes([*RED, *BLUE])) + chunk(b"tRNS", b"\0\xff\0")
    assert rows(png((3, 1), colors, idat([0, 1, 2]), kind=INDEXED), 3) == [[BLACK, BLUE, BLUE]]


def test_an_interlaced_png():
    passes = idat([RED], [BLUE], [GREEN], SIX[1])
    assert np.array_equal(read(png((3, 2), passes, kind=RGB, interlaced=True), 3, 2)[0], SIX)


def test_a_default_image_is_a_frame_only_after_a_frame_control():
    default, green = idat([SOLID[RED]]), deflated([SOLID[GREEN]])
    hidden = png((1, 1), actl(1), default, fctl(0, (1, 1)), fdat(1, green[:5]), fdat(2, green[5:]))
    shown = png((1, 1), actl(2), fctl(0, (1, 1)), default, fctl(1, (1, 1)), fdat(2, green))
    assert (rows(hidden, 1), rows(shown, 1)) == ([[GREEN]], [[RED], [GREEN]])


@pytest.mark.parametrize(("disposal", "left"), [(KEEP, GREEN), (CLEAR, BLACK), (RESTORE, RED)])
def test_apng_disposal(disposal, left):
    data = apng(
        3,
        (0, [SOLID[RED]] * 3, KEEP, False),
        (1, [SOLID[GREEN]], disposal, False),
        (2, [SOLID[BLUE]], KEEP, False),
    )
    assert rows(data, 3) == [[RED] * 3, [RED, GREEN, RED], [RED, left, BLUE]]


@pytest.mark.parametrize(
    ("blends", "shown"),
    [(False, [BLACK, (0, 188, 0), (0, 188, 0)]), (True, [RED, (127, 128, 0), (0, 188, 0)])],
)
def test_apng_blending(blends, shown):
    half = (*GREEN, 128)
    data = apng(3, (0, [SOLID[RED]] * 2, KEEP, False), (0, [(*BLUE, 0), half, half], KEEP, blends))
    assert rows(data, 3)[1] == shown


def test_a_transparent_color_lets_the_last_frame_through():
    frames = (0, [RED, RED], KEEP, False), (0, [BLUE, GREEN], KEEP, True)
    data = apng(2, *frames, before=chunk(b"tRNS", struct.pack(">3H", *BLUE)), kind=RGB)
    assert rows(data, 2)[1] == [RED, GREEN]


def test_a_damaged_or_huge_optional_chunk_is_skipped():
    gamma = chunk(b"gAMA", struct.pack(">I", 100_000))[:-4] + bytes(4)
    text = chunk(b"zTXt", b"Comment\0\0" + zlib.compress(bytes(5_000_000)))
    assert rows(png((1, 1), gamma, text, idat([99]), kind=GREY), 1) == [[(99,) * 3]]


WHITE_DOT = deflated([SOLID[WHITE]])
DOT = chunk(b"IDAT", WHITE_DOT)
BROKEN_PNGS = {
    "a missing row": png((1, 2), DOT),
    "a wrong checksum": png((1, 1), DOT[:-4] + bytes(4)),
    "an unknown critical chunk": png((1, 1), chunk(b"ABCD"), DOT),
    "no palette": png((1, 1), idat([0]), kind=INDEXED),
    "a gap in the sequence": png((1, 1), actl(1), DOT, fctl(0, (1, 1)), fdat(2, WHITE_DOT)),
    "a frame outside": png((1, 1), actl(1), DOT, fctl(0, (1, 1), (1, 0)), fdat(1, WHITE_DOT)),
    "a cut animation": png((1, 1), actl(2), fctl(0, (1, 1)), DOT, fctl(1, (1, 1)))[:-20],
}


@pytest.mark.parametrize("fault", BROKEN_PNGS)
def test_a_broken_png_is_refused(fault):
    assert refusal(BROKEN_PNGS[fault]) == "image_broken"


def gif(size, *frames):
    """The background colour is white."""
    screen = struct.pack("<HH3B", *size, 0x81, 3, 0)
    return b"GIF89a" + screen + bytes(np.ravel(PALETTE).tolist()) + b"".join(frames) + b";"


def gif_frame(left, indices, disposal=None, clear=None, palette=b""):
    """A clear code before each pixel keeps the codes at 8 bits."""
    codes = bytes(code for index in indices for code in (128, index)) + b"\x81"
    flags = (disposal or 0) << 2 | (clear is not None)
    control = b"!\xf9\4" + struct.pack("<BHB", flags, 5, clear or 0) + b"\0"
    place = struct.pack("<4HB", left, 0, len(indices), 1, 0x80 if palette else 0)
    image = b"," + place + palette + bytes([7, len(codes)]) + codes + b"\0"
    return image if disposal is None else control + image


@pytest.mark.parametrize(("disposal", "left"), [(0, GREEN), (1, GREEN), (2, BLACK), (3, RED)])
def test_gif_disposal_is_for_one_frame_and_never_shows_the_background(disposal, left):
    frames = gif_frame(0, [0, 0]), gif_frame(0, [1], disposal), gif_frame(1, [2]), gif_frame(2, [1])
    assert rows(gif((3, 1), *frames), 3) == [
        [RED, RED, BLACK],
        [GREEN, RED, BLACK],
        [left, BLUE, BLACK],
        [left, BLUE, GREEN],
    ]


def test_a_gif_frame_has_its_own_palette_and_transparency():
    own = gif_frame(0, [0, 1], 1, clear=1, palette=bytes([9, 8, 7, *BLUE]))
    assert rows(gif((2, 1), gif_frame(0, [0, 0]), own, gif_frame(0, [1])), 2)[1:] == [
        [(9, 8, 7), RED],
        [GREEN, RED],
    ]


def test_only_the_first_gif_frame_widens_the_canvas():
    data = gif((1, 1), gif_frame(0, [0, 0]), gif_frame(1, [1, 2]), gif_frame(5, [2], 3))
    assert rows(data, 2) == [[RED, RED], [RED, GREEN], [RED, GREEN]]


def test_an_interlaced_gif():
    greys = np.arange(256, dtype=np.uint8).reshape(16, 16)
    data = encoded(Image.fromarray(greys), "GIF", interlace=True)
    assert np.array_equal(read(data, 16, 16)[0, ..., 0], greys)


def bmp(size, depth, pixels, *, coding=0, palette=(), masks=(), profile=b""):
    colors = b"".join(bytes([*color[::-1], 0]) for color in palette)
    more = struct.pack(f"<{len(masks)}I", *masks)
    if masks or profile:
        place = struct.pack("<4I", 4, 124 + len(colors) + len(pixels), len(profile), 0)
        more = more.ljust(16, b"\0") + (b"DEBM" if profile else b"BGRs") + bytes(48) + place
    info = struct.pack("<IiiHHI12xI4x", 40 + len(more), *size, 1, depth, coding, len(palette))
    start = 14 + len(info + more + colors)
    head = b"BM" + struct.pack("<I4xI", start + len(pixels + profile), start)
    return head + info + more + colors + pixels + profile


ARGB = 0xFF0000, 0xFF00, 0xFF, 0xFF000000
CORE_BMP = b"BM" + struct.pack("<I4xII4H", 36, 32, 12, 2, 1, 1, 1) + b"\0\0\xff\xff\0\0\x40\0\0\0"
BMPS = {
    "black and white in 8 bits": (
        bmp((2, 1), 8, b"\1\0\0\0", palette=[BLACK, WHITE]),
        [WHITE, BLACK],
    ),
    "4 bits": (bmp((2, 1), 4, b"\x21\0\0\0", palette=PALETTE), [BLUE, GREEN]),
    "the oldest header": (CORE_BMP, [RED, BLUE]),
    "5 bits a channel": (bmp((2, 1), 16, b"\0\x7c\x1f\0"), [RED, BLUE]),
    "6 bits of green": (
        bmp((2, 1), 16, b"\0\xf8\xe0\7", coding=3, masks=(0xF800, 0x7E0, 0x1F)),
        [RED, GREEN],
    ),
    "alpha": (bmp((2, 1), 32, b"\0\0\xff\x80\xff\0\0\0", masks=ARGB), [(188, 0, 0), BLACK]),
    "a fourth byte that is no alpha": (bmp((1, 1), 32, b"\0\0\xff\0"), [RED]),
    "runs with a jump": (
        bmp(
            (6, 1), 8, b"\2\1" + b"\0\2\1\0" + b"\0\3\0\2\3\0" + b"\0\1", coding=1, palette=PALETTE
        ),
        [GREEN, GREEN, BLACK, RED, BLUE, WHITE],
    ),
    "runs of 4 bits": (
        bmp((6, 1), 4, b"\3\x12" + b"\0\3\x03\x20" + b"\0\0", coding=2, palette=PALETTE),
        [GREEN, BLUE, GREEN, RED, WHITE, BLUE],
    ),
}


@pytest.mark.parametrize("name", BMPS)
def test_kinds_of_bmp(name):
    data, colors = BMPS[name]
    assert rows(data, len(colors)) == [colors]


@pytest.mark.parametrize(("height", "shown"), [(2, [RED, BLUE]), (-2, [BLUE, RED])])
def test_a_bmp_starts_at_the_bottom_unless_its_height_is_negative(height, shown):
    data = bmp((1, height), 24, b"\xff\0\0\0" + b"\0\0\xff\0")
    assert np.array_equal(read(data, 1, 2)[0, :, 0], shown)
