"""Read the frames of an image file as a viewer shows them."""

from math import ceil

from PIL import ExifTags, Image, ImageOps

from ..animations import Animation
from ..shape import Grid
from .limits import ImageError, check_size, open_within_limits
from .scaling import Fit, scaled

# An animation is stored with its light's state, so above this many pixels only every nth frame is
# kept.
MAX_PIXELS_KEPT = 128 * 64 * 64
# A JPEG is decoded at no less than this size, because its decoder does not shrink in linear light.
_JPEG_SIZE = 1024, 1024
# Browsers show a frame with next to no duration for a tenth of a second, and files rely on that.
_MIN_MS, _DEFAULT_MS = 10, 100
_SIDEWAYS_ORIENTATIONS = (5, 6, 7, 8)


def read_animation(data: bytes, grid: Grid, fit: Fit) -> Animation:
    """Return an image file as an animation at the grid's size, or raise `ImageError`."""
    try:
        image, count = open_within_limits(data)
        with image:
            return _read(image, count, grid, fit)
    except ImageError:
        raise
    except Exception as error:
        # Pillow's decoders raise all kinds of exceptions, from SyntaxError to struct.error.
        raise ImageError("image_broken") from error


def _read(image: Image.Image, count: int, grid: Grid, fit: Fit) -> Animation:
    image.draft(None, _JPEG_SIZE)
    orientation = image.getexif().get(ExifTags.Base.Orientation, 1)
    unrotated_grid = Grid(*grid[::-1]) if orientation in _SIDEWAYS_ORIENTATIONS else grid
    stride = ceil(count * grid.size / MAX_PIXELS_KEPT)
    frames, seconds = [], list[float]()
    for number in range(count):
        image.seek(number)
        check_size(*image.size, count)  # a GIF's later frames may be larger
        image.load()
        if number % stride == 0:
            frame = scaled(image, unrotated_grid, fit)
            # Rotate after scaling, because rotating a whole photo would double its memory.
            frame.getexif()[ExifTags.Base.Orientation] = orientation
            frames.append(ImageOps.exif_transpose(frame).tobytes())
            seconds.append(0)
        milliseconds = image.info.get("duration", 0)
        seconds[-1] += (milliseconds if milliseconds > _MIN_MS else _DEFAULT_MS) / 1000
    return Animation(grid, b"".join(frames), tuple(seconds))
