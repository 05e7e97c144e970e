"""Read the frames of an image file as a browser shows them."""

from math import ceil

from ..animations import Animation
from ..shape import Grid
from . import bmp, gif, jpeg, png, webp
from .exif import SIDEWAYS, upright
from .limits import MAX_BYTES, ImageError
from .opened import Opened
from .scaling import Fit, scaled

# An animation is stored with its light's state, so above this many pixels only every nth frame is
# kept.
MAX_PIXELS_KEPT = 128 * 64 * 64
# Browsers show a frame with next to no duration for a tenth of a second, and files rely on that.
_MIN_MS, _DEFAULT_MS = 10, 100


def read_animation(data: bytes, grid: Grid, fit: Fit) -> Animation:
    """Return an image file as an animation at the grid's size, or raise `ImageError`."""
    if len(data) > MAX_BYTES:
        raise ImageError("image_too_big", most=MAX_BYTES // 10**6)
    try:
        return _read(_open(data), grid, fit)
    except ImageError:
        raise
    except Exception as error:
        # A damaged file raises all kinds of exceptions, from SyntaxError to struct.error.
        raise ImageError("image_broken") from error


def _open(data: bytes) -> Opened:
    if data.startswith(png.SIGNATURE):
        return png.open_png(data)
    if data.startswith(jpeg.SIGNATURE):
        return jpeg.open_jpeg(data)
    if data.startswith(gif.SIGNATURES):
        return gif.open_gif(data)
    if data.startswith(bmp.SIGNATURE):
        return bmp.open_bmp(data)
    if webp.is_webp(data):
        return webp.open_webp(data)
    raise ImageError("image_broken")


def _read(file: Opened, grid: Grid, fit: Fit) -> Animation:
    unrotated_grid = Grid(*grid[::-1]) if file.orientation in SIDEWAYS else grid
    stride = ceil(file.count * grid.size / MAX_PIXELS_KEPT)
    kept = list(range(0, file.count, stride))
    if file.plays:
        kept[-1] = file.count - 1  # it rests on this frame
    frames, seconds = list[bytes](), [0.0] * len(kept)
    for number, (image, milliseconds) in enumerate(file.frames):
        if number == kept[number // stride]:
            # Rotate after scaling, because rotating a whole photo would double its memory.
            frame = scaled(image, file.to_light, unrotated_grid, fit)
            frames.append(upright(frame, file.orientation).tobytes())
        shown = milliseconds if milliseconds > _MIN_MS else _DEFAULT_MS
        seconds[number // stride] += shown / 1000
    return Animation(grid, b"".join(frames), tuple(seconds), file.plays if len(kept) > 1 else 0)
