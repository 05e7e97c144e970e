"""A picture, a text or an image as JSON. Their fields tell them apart."""

from typing import Any
from weakref import WeakKeyDictionary

from homeassistant.helpers import config_validation as cv
import probatio

from ..const import MAX_LEDS
from ..model.content import MAX_TEXT_LENGTH, Content, Image, Text
from ..render.animations import Animation
from ..render.images import Fit
from ..render.pictures import Picture, PictureMode
from ..render.shape import Grid
from .values import (
    COLOR,
    SHADE,
    SHARE,
    SPEED,
    number,
    pack,
    pack_bytes,
    record,
    several,
    unpack,
    unpack_bytes,
)

# Every change of any light saves all of a strip's films again.
_PACKED = WeakKeyDictionary[Animation, str]()


def write_content(content: Content | None) -> dict[str, Any] | None:
    """Return it as it is stored."""
    match content:
        case Picture(colors=colors):
            return vars(content) | {"channels": len(colors), "colors": pack(colors)}
        case Image(animation, fit, source):
            pixels = _PACKED[animation] = _PACKED.get(animation) or pack_bytes(animation.pixels)
            frames = {"size": list(animation.grid), "seconds": animation.seconds, "pixels": pixels}
            return frames | {"fit": fit, "source": source}
        case Text():
            return vars(content).copy()
    return None


def _read_picture(mode: PictureMode, level: float, channels: int, colors: str) -> Picture:
    light = unpack(colors, channels)
    if mode is PictureMode.LEVEL and light.shape[1] != 2:
        raise ValueError("a level has two colours")
    return Picture(mode, light, level)


def _read_image(
    size: tuple[int, int], seconds: tuple[float, ...], pixels: str, fit: Fit, source: str | None
) -> Image:
    animation = Animation(Grid(*size), unpack_bytes(pixels), seconds)
    if len(animation.pixels) != 3 * animation.grid.size * len(seconds):
        raise ValueError("the frames are of another size")
    return Image(animation, fit, source)


CONTENT = probatio.Any(
    None,
    record(
        _read_picture,
        mode=probatio.Coerce(PictureMode),
        level=SHARE,
        channels=probatio.In((3, 4, 5)),
        colors=str,
    ),
    record(
        Text,
        text=probatio.All(str, probatio.Length(max=MAX_TEXT_LENGTH)),
        color=SHADE,
        background=COLOR,
        speed=SPEED,
    ),
    record(
        _read_image,
        size=several(number(1, MAX_LEDS, int), 2, 2),
        seconds=several(number(0.001, 1e9), 1),
        pixels=str,
        fit=probatio.Coerce(Fit),
        source=probatio.Maybe(cv.entity_id),
    ),
)
