"""A picture, a text or an image as JSON. Their fields tell them apart."""

from typing import Any
from weakref import WeakKeyDictionary

from homeassistant.helpers import config_validation as cv
import probatio

from ..const import MAX_LEDS
from ..render.films import Film
from ..render.images import Fit
from ..render.pictures import Picture, PictureMode
from ..render.shape import Grid
from .showpieces import MAX_TEXT_LENGTH, Image, Showpiece, Text
from .stored_values import (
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
_PACKED = WeakKeyDictionary[Film, str]()


def write_showpiece(showpiece: Showpiece | None) -> dict[str, Any] | None:
    """Return it as it is stored."""
    match showpiece:
        case Picture(colors=colors):
            return vars(showpiece) | {"channels": len(colors), "colors": pack(colors)}
        case Image(film, fit, source):
            pixels = _PACKED[film] = _PACKED.get(film) or pack_bytes(film.pixels)
            frames = {"size": list(film.grid), "seconds": film.seconds, "pixels": pixels}
            return frames | {"fit": fit, "source": source}
        case Text():
            return vars(showpiece).copy()
    return None


def _read_picture(mode: PictureMode, level: float, channels: int, colors: str) -> Picture:
    light = unpack(colors, channels)
    if mode is PictureMode.LEVEL and light.shape[1] != 2:
        raise ValueError("a level has two colours")
    return Picture(mode, light, level)


def _read_image(
    size: tuple[int, int], seconds: tuple[float, ...], pixels: str, fit: Fit, source: str | None
) -> Image:
    film = Film(Grid(*size), unpack_bytes(pixels), seconds)
    if len(film.pixels) != 3 * film.grid.size * len(seconds):
        raise ValueError("the frames are of another size")
    return Image(film, fit, source)


SHOWPIECE = probatio.Any(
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
