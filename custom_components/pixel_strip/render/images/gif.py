"""Read a GIF, block by block."""

from functools import partial
from io import BytesIO
import struct

from PIL import Image

from .composing import Disposal, Patch, canvas_bytes_per_pixel, composed
from .light import from_srgb
from .limits import check_frames, check_size, require
from .opened import Opened

SIGNATURES = b"GIF87a", b"GIF89a"

_EXTENSION, _IMAGE = b"!", b","
_CONTROL = b"\xf9"
_LOOPS = b"\xff\x0bNETSCAPE2.0\3\1", b"\xff\x0bANIMEXTS1.0\3\1"
_NO_CONTROL = bytes(4)
_HAS_PALETTE, _INTERLACED, _HAS_TRANSPARENCY = 0x80, 0x40, 0x01
# Some encoders write 4 for 3, and browsers accept that.
_DISPOSALS = {2: Disposal.CLEAR, 3: Disposal.RESTORE, 4: Disposal.RESTORE}


def open_gif(data: bytes) -> Opened:
    """Return the file's frames."""
    file = BytesIO(data)
    width, height, flags = struct.unpack("<6xHHB2x", file.read(13))
    palette = _palette(file, flags)
    patches, plays, control = list[Patch](), 1, _NO_CONTROL
    # Browsers take anything else for the end of the file.
    while (block := file.read(1)) in (_EXTENSION, _IMAGE):
        if block == _IMAGE:
            patches.append(_patch(file, control, palette))
            check_frames(len(patches))
            control = _NO_CONTROL
            continue
        extension = _byte_and_sub_blocks(file)
        if extension.startswith(_CONTROL):
            control = extension[2:6]
        elif extension.startswith(_LOOPS):
            repeats = int.from_bytes(extension[15:17], "little")
            plays = repeats + 1 if repeats else 0
    require(any(all(patch.size) for patch in patches))
    # The canvas grows to hold the first frame. Later ones are cut off.
    (left, top), first = patches[0].corner, patches[0].size
    size = max(width, left + first[0]), max(height, top + first[1])
    largest = max(size, *(patch.size for patch in patches), key=lambda size: size[0] * size[1])
    memory = 1 + canvas_bytes_per_pixel(size, patches)
    for checked in (size, largest):
        check_size(checked, len(patches), bytes_per_pixel=memory, held=3 * len(data))
    return Opened(composed(size, patches), from_srgb, len(patches), plays)


def _palette(file: BytesIO, flags: int) -> bytes:
    return file.read(6 << (flags & 7)) if flags & _HAS_PALETTE else b""


def _byte_and_sub_blocks(file: BytesIO) -> bytes:
    """Return an extension with its label, or an image's data with its code size."""
    start = file.tell()
    file.read(1)
    while (length := file.read(1)) not in (b"", b"\0"):
        file.seek(length[0], 1)
    end = file.tell()
    file.seek(start)
    return file.read(end - start)


def _patch(file: BytesIO, control: bytes, global_palette: bytes) -> Patch:
    left, top, width, height, flags = struct.unpack("<4HB", file.read(9))
    control_flags, hundredths, clear = struct.unpack("<BHB", control)
    palette = _palette(file, flags) or global_palette
    decode = partial(
        _decode,
        (width, height),
        _byte_and_sub_blocks(file),
        palette,
        clear if control_flags & _HAS_TRANSPARENCY else None,
        interlaced=bool(flags & _INTERLACED),
    )
    disposal = _DISPOSALS.get(control_flags >> 2 & 7, Disposal.KEEP)
    return Patch((left, top), (width, height), decode, 10 * hundredths, disposal, blends=True)


def _decode(
    size: tuple[int, int], packed: bytes, palette: bytes, clear: int | None, *, interlaced: bool
) -> Image.Image:
    image = Image.frombytes("P", size, packed[1:], "gif", packed[0], interlaced, -1)
    image.putpalette(palette.ljust(3 * 256, b"\0"))
    if clear is not None:
        image.info["transparency"] = clear
    return image
