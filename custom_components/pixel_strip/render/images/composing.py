"""Build a GIF's or an APNG's whole frames from the patches that the file holds.

Pillow's own way differs from the formats' rules in how it blends and clears.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from PIL import Image

from .bands import Box, bands
from .opened import Frames

_CANVAS_BYTES_PER_PIXEL = 4


class Disposal(Enum):
    """What becomes of a patch's area before the next patch is drawn."""

    KEEP = auto()
    CLEAR = auto()
    RESTORE = auto()


@dataclass(frozen=True)
class Patch:
    """The part of the canvas that one frame changes."""

    corner: tuple[int, int]
    size: tuple[int, int]
    decode: Callable[[], Image.Image]
    milliseconds: float = 0
    disposal: Disposal = Disposal.KEEP
    blends: bool = False
    """Whether it lies over what is there. If not, it replaces that, transparency included."""


def canvas_bytes_per_pixel(size: tuple[int, int], patches: Sequence[Patch]) -> int:
    """Return the memory that composing takes beside the decoded patch."""
    if _is_whole(size, patches):
        return 0
    restores = any(patch.disposal is Disposal.RESTORE for patch in patches)
    return _CANVAS_BYTES_PER_PIXEL * (1 + restores)


def composed(size: tuple[int, int], patches: Sequence[Patch]) -> Frames:
    """Yield each frame. The canvas starts transparent, as browsers ignore a background colour."""
    if _is_whole(size, patches):
        yield patches[0].decode(), patches[0].milliseconds
        return
    canvas = Image.new("RGBA", size)
    for patch in patches:
        yield from _shown(canvas, patch)


def _is_whole(size: tuple[int, int], patches: Sequence[Patch]) -> bool:
    return len(patches) == 1 and patches[0].size == size and patches[0].corner == (0, 0)


def _shown(canvas: Image.Image, patch: Patch) -> Frames:
    """Draw a patch, yield the frame, and then dispose of the patch."""
    (left, top), (width, height) = patch.corner, patch.size
    box = left, top, min(left + width, canvas.width), min(top + height, canvas.height)
    if box[2] <= left or box[3] <= top:
        yield canvas, patch.milliseconds
        return
    before = canvas.crop(box) if patch.disposal is Disposal.RESTORE else None
    _draw(canvas, patch, box)
    yield canvas, patch.milliseconds
    if patch.disposal is not Disposal.KEEP:
        canvas.paste(before or 0, box)


def _draw(canvas: Image.Image, patch: Patch, box: Box) -> None:
    left, top, right, bottom = box
    image = patch.decode()
    draw = canvas.alpha_composite if patch.blends and image.has_transparency_data else canvas.paste
    for band in bands(right - left, bottom - top):
        draw(image.crop(band).convert("RGBA"), (left, top + band[1]))
