"""Read the frames of an image file as a viewer shows them."""

from math import ceil

from PIL import ExifTags, Image, ImageOps

from ..animations import Animation
from ..shape import Grid
from .limits import ImageError, check_size, open_within_limits
from .scaling import Fit, scaled

# A film is stored with its light. Beyond this, only every second or third frame is kept.
MOST_PIXELS_KEPT = 128 * 64 * 64
# A JPEG is decoded at no less than this. Its own shrinking is not in linear light.
_JPEG_SIZE = 1024, 1024
# Browsers show a frame with next to no time for a tenth of a second, and files rely on that.
_LEAST_MS, _USUAL_MS = 10, 100
_ON_ITS_SIDE = (5, 6, 7, 8)


def read_animation(data: bytes, grid: Grid, fit: Fit) -> Animation:
    """Return a file's film for a matrix, or raise `ImageError`."""
    try:
        image, count = open_within_limits(data)
        with image:
            return _read(image, count, grid, fit)
    except ImageError:
        raise
    except Exception as error:
        # Pillow's decoders raise all kinds, from SyntaxError to struct.error.
        raise ImageError("image_broken") from error


def _read(image: Image.Image, count: int, grid: Grid, fit: Fit) -> Animation:
    image.draft(None, _JPEG_SIZE)
    orientation = image.getexif().get(ExifTags.Base.Orientation, 1)
    as_stored = Grid(*grid[::-1]) if orientation in _ON_ITS_SIDE else grid
    stride = ceil(count * grid.size / MOST_PIXELS_KEPT)
    frames, seconds = [], list[float]()
    for number in range(count):
        image.seek(number)
        check_size(*image.size, count)  # a GIF's later frames may be larger
        image.load()
        if number % stride == 0:
            frame = scaled(image, as_stored, fit)
            # Turning the result costs nothing, where turning a photo would double its memory.
            frame.getexif()[ExifTags.Base.Orientation] = orientation
            frames.append(ImageOps.exif_transpose(frame).tobytes())
            seconds.append(0)
        milliseconds = image.info.get("duration", 0)
        seconds[-1] += (milliseconds if milliseconds > _LEAST_MS else _USUAL_MS) / 1000
    return Animation(grid, b"".join(frames), tuple(seconds))
