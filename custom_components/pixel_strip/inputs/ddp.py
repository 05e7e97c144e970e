"""The Distributed Display Protocol.

Three fields are not read, as senders disagree on them. The type is anything from 00 to 9B, the
sequence counts packets or frames, and the push flag is on the last packet, on all or on none.
"""

import struct

from .packet import Ignored, Packet, Protocol

# Flags, sequence, type, destination, offset in bytes, length.
_HEADER = struct.Struct(">BxxBIH")
_TIMECODE_BYTES = 4
_VERSION_MASK, _VERSION_1 = 0xC0, 0x40
_TIMECODE, _STORAGE, _REPLY, _QUERY, _PUSH = 0x10, 0x08, 0x04, 0x02, 0x01
# 1 is the display, and 255 is all devices. 0 is reserved, but homemade senders use it.
_ACCEPTED_DESTINATIONS = (0, 1, 255)


def _parse(datagram: bytes) -> Packet | Ignored:
    if len(datagram) < _HEADER.size:
        return Ignored.MALFORMED
    flags, destination, offset, length = _HEADER.unpack_from(datagram)
    start = _HEADER.size + (_TIMECODE_BYTES if flags & _TIMECODE else 0)
    if flags & _VERSION_MASK != _VERSION_1 or len(datagram) < start + length:
        return Ignored.MALFORMED
    is_pixels = destination in _ACCEPTED_DESTINATIONS and not flags & (_STORAGE | _REPLY | _QUERY)
    if not (is_pixels and (length or flags & _PUSH)):
        return Ignored.NO_PIXELS
    return Packet(datagram[start : start + length], offset)


DDP = Protocol(_parse, 4048)
