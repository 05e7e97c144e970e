"""Reading image files: their scaling, orientation and timing, and damaged ones."""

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


@pytest.mark.parametrize("fit", Fit)
def test_pixel_art_is_enlarged_symmetrically(fit):
    steps = Image.fromarray(np.tile(np.arange(8, dtype=np.uint8) * 30, (8, 1)))
    (shown,) = read(encoded(steps), 10, 10, fit)
    assert (shown[..., 0] == [0, 30, 60, 60, 90, 120, 150, 150, 180, 210]).all()


@settings(max_examples=100)
@given(
    size=st.tuples(st.integers(1, 15), st.integers(1, 15)),
    more=st.tuples(st.integers(0, 40), st.integers(0, 40)),
    fit=st.sampled_from(Fit),
)
def test_an_enlarged_image_keeps_only_its_own_colors(size, more, fit):
    values = np.arange(size[0] * size[1], dtype=np.uint8).reshape(size[::-1])
    colors = np.dstack([values, 255 - values, values % 2 * 255])
    shown = read(encoded(Image.fromarray(colors)), size[0] + more[0], size[1] + more[1], fit)
    seen, own = ({*map(tuple, image.reshape(-1, 3))} for image in (shown, colors))
    assert seen <= own if fit is Fit.COVER else seen - {BLACK} == own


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


@pytest.mark.parametrize(
    ("kind", "options", "plays"),
    [
        ("GIF", {}, 1),
        ("GIF", {"loop": 0}, 0),
        ("GIF", {"loop": 2}, 3),  # a GIF counts the repeats, and the others count the plays
        *((kind, {"loop": plays}, plays) for kind in ("PNG", "WEBP") for plays in (0, 1, 2)),
    ],
)
def test_how_often_an_animation_plays(kind, options, plays):
    assert read_animation(animation(kind, [50, 50], **options), Grid(1), Fit.COVER).plays == plays
    assert read_animation(animation(kind, [50], **options), Grid(1), Fit.COVER).plays == 0


def test_an_animation_that_loses_frames_still_ends_on_its_last():
    read = read_animation(animation("GIF", [50] * 200), Grid(64, 64), Fit.COVER)
    assert [tuple(frame[0]) for frame in read.frames[[0, 1, -1]]] == [RED, BLUE, GREEN]


@pytest.mark.parametrize(("kind", "first"), [("PNG", BLACK), ("WEBP", RED)])
def test_exif_turns_a_png_but_no_webp(kind, first):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 3
    data = encoded(Image.fromarray(SIX), kind, exif=exif, lossless=True)
    assert tuple(read(data, 3, 2)[0, 0, 0]) == first


@settings(max_examples=150)
@given(
    kind=st.sampled_from(["GIF", "WEBP", "PNG", "JPEG", "BMP"]),
    cut=st.integers(0, 400),
    changes=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=3),
)
def test_a_damaged_file_is_shown_or_refused(kind, cut, changes):
    data = bytearray(
        encoded(Image.fromarray(SIX), kind)
        if kind in ("JPEG", "BMP")
        else animation(kind, [50, 50])
    )
    for place, value in changes:
        data[place % len(data)] = value
    try:
        shape = read(bytes(data[: cut or None]), 3, 2).shape[1:]
    except ImageError as error:
        shape = error.key
    assert shape in ((2, 3, 3), "image_broken", "image_too_many_pixels")
