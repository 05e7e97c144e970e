"""Image files at and past the limits, read in a process whose memory is capped."""

from pathlib import Path
import struct
import subprocess
import sys
import zlib

import numpy as np
from PIL import Image
import pytest

from tests.integration.render.test_image_colors import P3, iccp, inks
from tests.integration.render.test_image_formats import (
    DOT,
    PALETTE,
    RESTORE,
    RGB,
    actl,
    bmp,
    chunk,
    fctl,
    fdat,
    gif,
    gif_frame,
    png,
)
from tests.integration.render.test_images import animation, read
from tests.integration.sources import encoded

# Files are padded to nearly the largest size, where their readers copy the padding.
PADDING = 19_000_000

READ_WITH_MEMORY_LIMIT = """
import resource, sys
from pathlib import Path
from render.images import Fit, ImageError, read_animation
from render.shape import Grid

used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + int(sys.argv[1]) * 10**6, -1))
for file in sys.argv[2:]:
    try:
        print(len(read_animation(Path(file).read_bytes(), Grid(32, 8), Fit.COVER).seconds))
    except ImageError as error:
        print(error.key)
"""


def read_with_memory_limit(megabytes, files, folder):
    paths = [folder / str(number) for number in range(len(files))]
    for path, data in zip(paths, files, strict=True):
        path.write_bytes(data)
    (folder / "render").symlink_to(
        Path(__file__).parents[3] / "custom_components/pixel_strip/render"
    )
    command = [sys.executable, "-c", READ_WITH_MEMORY_LIMIT, str(megabytes), *paths]
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, check=True
    ).stdout.split()


def dots(side, frames, disposal=1):
    return gif((side, side), gif_frame(0, [0], disposal) * frames)


def patched(data, at, value):
    return data[:at] + value + data[at + len(value) :]


def webp_claiming(at, size, frames=1, **options):
    return patched(animation("WEBP", [50] * frames, **options), at, size)


def jpeg_claiming(side, *, channels_in_scan=3, **options):
    data = encoded(Image.new("RGB", (8, 8)), "JPEG", subsampling=0, **options)
    frame = data.index(b"\xff\xc2" if options else b"\xff\xc0")
    data = patched(data, frame + 5, struct.pack(">HH", side, side))
    return patched(data, data.index(b"\xff\xda") + 4, bytes([channels_in_scan]))


def webp_with_table_groups(count):
    """Return a lossless WebP whose blocks of 4 x 4 pixels each have tables of their own."""

    def number(value, bits):
        return f"{value:0{bits}b}"[::-1]

    only_zero = "1000"
    # The code for lengths has only the symbol 8, so 256 symbols get 8 bits each.
    any_byte = "0" + number(8, 4) + "000" * 11 + number(1, 3) + "1" + number(3, 3) + number(254, 8)
    bits = number(0x2F, 8) + number(1023, 14) * 2 + "0000" + "00" + "1000"
    bits += "0" + any_byte * 2 + only_zero * 3
    bits += "".join(f"{n % count % 256:08b}{n % count // 256:08b}" for n in range(256 * 256))
    bits += only_zero * 5 * count
    body = int(bits[::-1], 2).to_bytes(len(bits) // 16 * 2 + 8, "little")
    return struct.pack("<4sI8sI", b"RIFF", len(body) + 12, b"WEBPVP8L", len(body)) + body


def files_past_the_limits():
    return {
        "image_too_big": [png((1, 1), DOT) + bytes(20_000_000)],
        "image_too_many_pixels": [
            png((8000, 7501), DOT),
            png((60_000, 60_000), DOT),
            png((1, 70_000), DOT),
            png((7000, 7000), chunk(b"tRNS", bytes(6)), DOT, kind=RGB, depth=16),
            png((5000, 5000), actl(2), fctl(0, (1, 1)), DOT, fctl(1, (1, 1), disposal=RESTORE)),
            dots(9000, 1),
            dots(6000, 2, disposal=3),
            gif((1, 1), gif_frame(0, [0]), patched(gif_frame(0, [0]), 5, b"\xff" * 4)),
            webp_claiming(24, (4299).to_bytes(3, "little") * 2, frames=2),
            webp_claiming(21, b"\xff\xff\xff\x0f", lossless=True),
            webp_claiming(26, struct.pack("<HH", 4300, 4300)),
            jpeg_claiming(7000, progressive=True),
            jpeg_claiming(7000, channels_in_scan=1),
            bmp((8000, 7501), 8, b"\0\1", coding=1, palette=PALETTE),
        ],
        "image_too_many_frames": [
            dots(1, 1001),
            dots(1, 700_000),
            png((1, 1), actl(1001), DOT),
            animation("WEBP", [50] * 1001, lossless=True),
        ],
        "image_too_long": [dots(2000, 1000)],
        "image_profile_too_big": [png((1, 1), iccp(bytes(100_000_000)), DOT)],
        "image_broken": [b"\xff\xd8" + b"\xff\xe0\0\2" * 4_000_000, webp_with_table_groups(65_536)],
    }


def test_what_is_past_a_limit_is_refused_without_the_memory_to_decode_it(tmp_path):
    keys, files = zip(
        *((key, x) for key, files in files_past_the_limits().items() for x in files), strict=True
    )
    assert read_with_memory_limit(80, files, tmp_path) == list(keys)


def blank_rows(size, bytes_per_pixel):
    deflater, row = zlib.compressobj(), bytes(1 + size[0] * bytes_per_pixel)
    return b"".join(deflater.compress(row) for _ in range(size[1])) + deflater.flush()


def large_png(size, bytes_per_pixel, *chunks, **options):
    pixels = chunk(b"IDAT", blank_rows(size, bytes_per_pixel) + bytes(PADDING))
    return png(size, *chunks, pixels, **options)


def large_apng(size):
    rows = blank_rows(size, 4)
    second = fctl(1, size, disposal=RESTORE, blends=True), fdat(2, rows + bytes(PADDING))
    return png(size, actl(2), fctl(0, size), chunk(b"IDAT", rows), *second)


def large_gif(size, disposal):
    data = encoded(Image.new("P", size), "GIF")
    control = b"!\xf9\4" + bytes([disposal << 2 | 1, 5, 0, 1, 0])
    frame = control + data[data.index(b",\0\0\0\0") : -2]
    return gif(size, frame + b"\0", frame + (b"\xff" * 256) * (PADDING // 256) + b"\0")


def large_jpeg(mode, size, **options):
    return encoded(Image.new(mode, size), "JPEG", **options).ljust(PADDING, b"\0")


def large_webp(size, frames=1, **options):
    first, *rest = (Image.new("RGBA", size, (99 * n, 0, 0, 128)) for n in range(frames))
    return encoded(first, "WEBP", method=0, save_all=bool(rest), append_images=rest, **options)


def jpeg_with_many_large_tags():
    entries = b"".join(struct.pack(">HHII", tag, 7, 60_000, 8) for tag in range(5000))
    exif = b"Exif\0\0MM\0*\0\0\0\x08" + struct.pack(">H", 5000) + entries + bytes(100)
    return encoded(Image.new("RGB", (8, 8)), "JPEG", exif=exif)


AT_THE_LIMITS = {
    "PNG with a profile": lambda: large_png((8000, 7500), 4, iccp(P3)),
    "16-bit PNG with a clear colour": lambda: large_png(
        (8000, 5000), 6, chunk(b"tRNS", bytes(6)), kind=RGB, depth=16
    ),
    "APNG that restores": lambda: large_apng((5000, 4000)),
    "GIF": lambda: large_gif((8800, 5000), 1),
    "GIF that restores": lambda: large_gif((6000, 4000), 3),
    "phone's JPEG": lambda: large_jpeg("RGB", (8160, 6144), icc_profile=P3),
    "JPEG too low to shrink": lambda: large_jpeg("RGB", (60_000, 1000)),
    "progressive JPEG": lambda: large_jpeg("RGB", (8000, 7500), progressive=True),
    "progressive CMYK JPEG with a large profile": lambda: large_jpeg(
        "CMYK", (5500, 4000), progressive=True, icc_profile=inks(28, bytes(6 * 28**4))
    ),
    "WebP": lambda: large_webp((4250, 4000)),
    "lossless WebP with metadata": lambda: large_webp(
        (4000, 3000), lossless=True, xmp=bytes(PADDING)
    ),
    "animated WebP": lambda: large_webp((4250, 4000), 2, lossless=True),
    "WebP with many tables": lambda: webp_with_table_groups(4096),
    "BMP": lambda: bmp(
        (8000, 7500), 8, b"\xff\1\0\0" * 7500 + bytes(PADDING), coding=1, palette=PALETTE
    ),
    "a thousand frames": lambda: dots(1, 1000),
}


@pytest.mark.parametrize("name", AT_THE_LIMITS)
def test_what_is_at_the_limits_is_shown_within_300_mb(name, tmp_path):
    (frames,) = read_with_memory_limit(300, [AT_THE_LIMITS[name]()], tmp_path)
    assert frames.isdigit(), frames


@pytest.mark.parametrize("lossless", [True, False])
@pytest.mark.parametrize("levels", [2, 16, 256])
def test_the_tables_of_a_detailed_webp_are_within_the_limit(lossless, levels):
    y, x = np.indices((400, 400))
    noise = np.random.default_rng(0).integers(0, 1 + x // 50 * 9)
    values = ((x * y // 300 + noise) % levels * (255 // (levels - 1))).astype(np.uint8)
    image = Image.fromarray(np.dstack([values, values.T, values, values]))
    assert read(encoded(image, "WEBP", lossless=lossless), 2, 2).any()


def test_metadata_takes_little_memory(tmp_path):
    files = [
        jpeg_with_many_large_tags(),
        png((1, 1), chunk(b"teXt") * 1_000_000, DOT),
        encoded(Image.new("CMYK", (8, 8)), "JPEG", icc_profile=inks(90, b"")),
    ]
    assert read_with_memory_limit(80, files, tmp_path) == ["1"] * 3
