"""ANSI E1.31, or sACN.

The sync address is not read: LedFx names one whose packets never reach a unicast receiver.
"""

import struct

from .packet import Ignored, Packet, Protocol

LAST_UNIVERSE = 63999
MAX_CHANNELS = 512

_PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
# After the preamble: the root layer's vector and the source's id.
_ROOT = struct.Struct(">18xI16s")
# The framing layer's vector, priority, sequence, options and universe. Then the DMP layer's
# vector and address type, the count of values, and the first of those, the start code.
_DATA = struct.Struct(">40xI64xB2xBBH2x2s4xHB")
_ROOT_DATA, _FRAMING_DATA, _DMP_SET = 4, 2, b"\x02\xa1"
_PREVIEW, _TERMINATED = 0x80, 0x40
_MAX_PRIORITY = 200


def _parse(datagram: bytes) -> Packet | Ignored:
    if len(datagram) < _ROOT.size or not datagram.startswith(_PREAMBLE):
        return Ignored.MALFORMED
    root, source = _ROOT.unpack_from(datagram)
    if root != _ROOT_DATA:
        return Ignored.NO_PIXELS  # sync and discovery
    if len(datagram) < _DATA.size:
        return Ignored.MALFORMED
    framing, priority, sequence, options, universe, dmp, count, code = _DATA.unpack_from(datagram)
    data = datagram[_DATA.size : _DATA.size + count - 1]
    if (
        (framing, dmp, len(data)) != (_FRAMING_DATA, _DMP_SET, count - 1)
        or priority > _MAX_PRIORITY
        or len(data) > MAX_CHANNELS
        or not 1 <= universe <= LAST_UNIVERSE
    ):
        return Ignored.MALFORMED
    is_last = bool(options & _TERMINATED)
    if options & _PREVIEW or not (is_last or (data and code == 0)):
        return Ignored.PREVIEW if options & _PREVIEW else Ignored.NO_PIXELS
    return Packet(data, 0, universe, source, priority, sequence, is_last)


def _group_of(universe: int) -> str:
    return f"239.255.{universe >> 8}.{universe & 0xFF}"


E131 = Protocol(_parse, 5568, _group_of)
