"""Reading image files: ordinary ones, damaged ones, and those that are too large."""

from pathlib import Path
import struct
import subprocess
import sys
import zlib

from hypothesis import given, settings, strategies as st
import numpy as np
from PIL import ExifTags, Image, ImageOps
import pytest

from custom_components.pixel_strip.render.images import Fit, ImageError, read_animation
from custom_components.pixel_strip.render.shape import Grid
from tests.integration.rig import BLACK, BLUE, GREEN, RED, WHITE
from tests.integration.sources import encoded

SIX = np.array([[RED, GREEN, BLUE], [WHITE, (128, 64, 3), BLACK]], np.uint8)


def read(data, width, height, fit=Fit.CONTAIN):
    return read_animation(data, Grid(width, height), fit).frames.reshape(-1, height, width, 3)


def animation(kind, durations, size=(4, 4), **options):
    frames = [Image.new("RGB", size, (RED, GREEN, BLUE)[n % 3]) for n in range(len(durations))]
    more = {"save_all": True, "append_images": frames[1:], "duration": durations}
    return encoded(frames[0], kind, **more, **options)


@pytest.mark.parametrize("fit", Fit)
def test_every_value_of_an_image_of_the_same_size_is_kept(fit):
    values = np.arange(256, dtype=np.uint8).repeat(3).reshape(16, 16, 3)
    assert np.array_equal(read(encoded(Image.fromarray(values)), 16, 16, fit)[0], values)


def test_scaling_is_in_linear_light_and_enlarging_is_crisp():
    board = Image.fromarray((np.indices((600, 900)).sum(axis=0) % 2 * 255).astype(np.uint8))
    assert set(read(encoded(board), 3, 2).ravel()) == {188}
    assert np.array_equal(
        read(encoded(Image.fromarray(SIX)), 9, 6)[0], SIX.repeat(3, 0).repeat(3, 1)
    )


def test_contain_and_cover():
    wide = encoded(
        Image.fromarray(np.array([[RED, GREEN, BLUE]], np.uint8).repeat(10, 0).repeat(10, 1))
    )
    assert np.array_equal(read(wide, 3, 3)[0], [[BLACK] * 3, [RED, GREEN, BLUE], [BLACK] * 3])
    assert np.array_equal(read(wide, 3, 3, Fit.COVER)[0], [[GREEN] * 3] * 3)


@settings(max_examples=60)
@given(sizes=st.tuples(*[st.integers(1, 90)] * 4))
def test_one_color_covers_any_matrix_evenly(sizes):
    data = encoded(Image.new("RGB", sizes[:2], (200, 100, 7)))
    assert (read(data, *sizes[2:], Fit.COVER) == (200, 100, 7)).all()
    assert {*map(tuple, read(data, *sizes[2:]).reshape(-1, 3))} - {BLACK} == {(200, 100, 7)}


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_phones_jpeg_is_upright(orientation):
    photo = Image.fromarray(SIX.repeat(160, 0).repeat(160, 1))
    photo.getexif()[ExifTags.Base.Orientation] = orientation
    draw_matrix = np.asarray(ImageOps.exif_transpose(photo))[80::160, 80::160]
    # A phone adds a second frame, such as a depth map.
    data = encoded(
        photo, "MPO", exif=photo.getexif(), save_all=True, append_images=[photo], subsampling=0
    )
    (shown,) = read(data, *draw_matrix.shape[1::-1])
    assert shown.astype(int) == pytest.approx(draw_matrix, abs=6)


@pytest.mark.parametrize(
    ("image", "kind", "options", "color"),
    [
        (Image.new("CMYK", (8, 8), (255, 0, 255, 0)), "JPEG", {}, GREEN),
        (Image.new("L", (8, 8), 100), "JPEG", {}, (100,) * 3),
        (Image.new("1", (8, 8), 1), "PNG", {}, WHITE),
        (Image.new("I;16", (8, 8), 100 * 257), "PNG", {}, (100,) * 3),
        (Image.new("I;16", (8, 8), 30_000), "PNG", {"transparency": 30_000}, BLACK),
        (Image.new("P", (8, 8), BLUE), "PNG", {}, BLUE),
        (Image.new("P", (8, 8), BLUE), "PNG", {"transparency": 0}, BLACK),
        (Image.new("P", (8, 8), BLUE), "GIF", {"transparency": 0}, BLACK),
        (Image.new("RGB", (8, 8), RED), "PNG", {"transparency": RED}, BLACK),
        (Image.new("LA", (8, 8), (255, 128)), "PNG", {}, (188,) * 3),
        (Image.new("RGBA", (8, 8), (255, 0, 0, 128)), "WEBP", {"lossless": True}, (188, 0, 0)),
        (Image.new("RGB", (8, 8), RED), "WEBP", {}, RED),
        (Image.new("RGB", (8, 8), RED), "BMP", {}, RED),
    ],
)
def test_kinds_of_file(image, kind, options, color):
    assert read(encoded(image, kind, **options), 1, 1).ravel().tolist() == pytest.approx(
        color, abs=2
    )


@pytest.mark.parametrize("kind", ["GIF", "WEBP", "PNG"])
def test_an_animation_keeps_its_pace(kind):
    read = read_animation(animation(kind, [500, 10, 40], lossless=True), Grid(1), Fit.CONTAIN)
    assert read.pixels == bytes([*RED, *GREEN, *BLUE])
    assert read.seconds == (0.5, 0.1, 0.04)


def test_a_long_animation_on_a_large_matrix_loses_frames_but_no_time():
    read = read_animation(animation("GIF", [50] * 200), Grid(64, 64), Fit.COVER)
    assert (len(read.seconds), sum(read.seconds)) == (100, pytest.approx(10))


@settings(max_examples=150)
@given(
    kind=st.sampled_from(["GIF", "WEBP", "PNG", "JPEG"]),
    cut=st.integers(0, 400),
    changes=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=3),
)
def test_a_damaged_file_is_shown_or_refused(kind, cut, changes):
    data = bytearray(
        encoded(Image.fromarray(SIX), kind) if kind == "JPEG" else animation(kind, [50, 50])
    )
    for place, value in changes:
        data[place % len(data)] = value
    try:
        shape = read(bytes(data[: cut or None]), 3, 2).shape[1:]
    except ImageError as error:
        shape = error.key
    assert shape in ((2, 3, 3), "image_broken", "image_too_many_pixels")


def png(width, height, *, whole=False):
    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    rows = zlib.compress(bytes((1 + width * 3) * height if whole else 9), 1)
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    )


def gif(side, frames):
    frame = b"\x21\xf9\x04\0\5\0\0\0" + b",\0\0\0\0\1\0\1\0\0\2\2\x44\1\0"
    return (
        b"GIF89a" + struct.pack("<HH", side, side) + b"\x80\0\0" + bytes(6) + frame * frames + b";"
    )


def huge_webp(at, size, **options):
    data = bytearray(animation("WEBP", [50] * options.pop("frames", 1), **options))
    data[at : at + len(size)] = size
    return bytes(data)


def large_files():
    return {
        "image_too_big": [png(1, 1, whole=True) + bytes(20_000_000)],
        "image_too_many_pixels": [
            png(8000, 7501),
            png(60_000, 60_000),
            png(1, 70_000),
            gif(9000, 1),
            huge_webp(24, (15_999).to_bytes(3, "little") * 2, frames=2),
            huge_webp(21, b"\xff\xff\xff\x0f", lossless=True),
            huge_webp(26, b"\xff\x3f\xff\x3f"),
        ],
        "image_too_many_frames": [gif(1, 1001), gif(1, 800_000)],
        "image_too_long": [gif(2000, 1000)],
    }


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


def test_what_is_past_a_limit_is_refused_without_the_memory_to_decode_it(tmp_path):
    keys, files = zip(
        *((key, x) for key, files in large_files().items() for x in files), strict=True
    )
    assert read_with_memory_limit(80, files, tmp_path) == list(keys)


def test_what_is_at_the_limits_is_shown_within_350_mb(tmp_path):
    assert read_with_memory_limit(350, [png(8000, 7500, whole=True), gif(1, 1000)], tmp_path) == [
        "1",
        "1000",
    ]
