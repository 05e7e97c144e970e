"""The stored format of a picture, a text or an image. Their fields tell the three apart.

An image, and whatever else is large, keeps its fields in an image file, and names it as `file`.
"""

from typing import Any

from homeassistant.helpers import config_validation as cv
import probatio

from ..const import MAX_LEDS
from ..model.content import MAX_TEXT_LENGTH, Content, Image, Text
from ..render.animations import Animation
from ..render.images import Fit
from ..render.pictures import Picture, PictureMode
from ..render.shape import Grid
from .image_files import ImageFile, ImageReader
from .values import (
    BYTES,
    COLOR,
    SHADE,
    SHARE,
    SPEED,
    light_from_bytes,
    light_to_bytes,
    number,
    pack_bytes,
    record,
    tuple_of,
)

# Up to this size, a picture or a text stays in the JSON. So a clock or a bar makes no files.
_MAX_INLINE_BYTES = 500

type ImageFiles = dict[str, ImageFile]
"""The image files that some JSON names, by their names."""


def write_content(content: Content | None, files: ImageFiles) -> dict[str, Any] | None:
    """Return content as JSON. Add the image file that it names, if any, to `files`."""
    match content:
        case None:
            return None
        case Image(animation, fit, source):
            return _write_animation(animation, files) | {"fit": fit, "source": source}
        case Picture(mode, colors, level):
            data = light_to_bytes(colors)
            picture = {"mode": mode, "level": float(level), "channels": len(colors)}
            if len(data) > _MAX_INLINE_BYTES:
                return _in_file(picture | {"colors": data}, files)
            return picture | {"colors": pack_bytes(data)}
        case Text(text, color, background, speed, icon):
            fields = {"text": text, "color": color, "background": background, "speed": speed}
            stored = _in_file(fields, files) if len(text.encode()) > _MAX_INLINE_BYTES else fields
            return stored | {"icon": icon and _write_animation(icon, files)}


def with_file_fields(stored: Any, read_image: ImageReader) -> Any:
    """Return JSON in which each object that names a `file` has that file's fields instead."""
    if isinstance(stored, list):
        return [with_file_fields(item, read_image) for item in stored]
    if not isinstance(stored, dict):
        return stored
    fields = {key: with_file_fields(value, read_image) for key, value in stored.items()}
    return read_image(fields.pop("file")) | fields if "file" in fields else fields


def _write_animation(animation: Animation, files: ImageFiles) -> dict[str, Any]:
    frames = {
        "size": list(animation.grid),
        "seconds": list(map(float, animation.seconds)),
        "plays": animation.plays,
        "pixels": animation.pixels,
    }
    return _in_file(frames, files)


def _in_file(fields: dict[str, Any], files: ImageFiles) -> dict[str, Any]:
    file = ImageFile.of(fields)
    files[name := file.name] = file
    return {"file": name}


def _read_picture(mode: PictureMode, level: float, channels: int, colors: bytes) -> Picture:
    light = light_from_bytes(colors, channels)
    if mode is PictureMode.LEVEL and light.shape[1] != 2:
        raise ValueError("a level has two colours")
    return Picture(mode, light, level)


def _read_animation(
    size: tuple[int, int], seconds: tuple[float, ...], plays: int, pixels: bytes
) -> Animation:
    animation = Animation(Grid(*size), pixels, seconds, plays)
    if len(pixels) != 3 * animation.grid.size * len(seconds):
        raise ValueError("the frames are of another size")
    return animation


def _read_image(fit: Fit, source: str | None, **animation: Any) -> Image:
    return Image(_read_animation(**animation), fit, source)


_ANIMATION_FIELDS = {
    "size": tuple_of(number(1, MAX_LEDS, int), 2, 2),
    "seconds": tuple_of(number(0.001, 1e9), 1),
    "plays": number(0, 2**32, int),
    "pixels": BYTES,
}
CONTENT = probatio.Any(
    None,
    record(
        _read_picture,
        mode=probatio.Coerce(PictureMode),
        level=SHARE,
        channels=probatio.In((3, 4, 5)),
        colors=BYTES,
    ),
    record(
        Text,
        text=probatio.All(str, probatio.Length(max=MAX_TEXT_LENGTH)),
        color=probatio.Maybe(SHADE),
        background=COLOR,
        speed=SPEED,
        icon=probatio.Maybe(record(_read_animation, **_ANIMATION_FIELDS)),
    ),
    record(
        _read_image,
        **_ANIMATION_FIELDS,
        fit=probatio.Coerce(Fit),
        source=probatio.Maybe(cv.entity_id),
    ),
)
