"""Count the groups of code tables in a lossless WebP stream, as RFC 9649 lays it out.

Each group takes the decoder up to 21 kB, and a file of 200 kB can have 65,536 of them. Their number
is in no header: it is the highest value in a small image, which comes after other small images.
"""

from math import ceil

from .limits import require

_SUBTRACT_GREEN, _PALETTE = 2, 3
_LITERALS, _LENGTHS, _DISTANCES = 256, 24, 40
_MAX_CACHE_BITS = 11
_LENGTH_ORDER = 17, 18, 0, 1, 2, 3, 4, 5, 16, *range(6, 16)
_REPEAT_LAST = 16
# The extra bits and the least count of the symbols that repeat a code length.
_REPEATS = {_REPEAT_LAST: (2, 3), 17: (3, 3), 18: (7, 11)}

type _Code = list[tuple[int, int]]
"""A symbol and its number of bits, for each value that the next bits can have."""


class _Bits:
    """Reads a stream from its lowest bit on."""

    def __init__(self, data: memoryview) -> None:
        self._data = data
        self._place = 0

    def number(self, bits: int) -> int:
        value = self._ahead() % (1 << bits)
        self._place += bits
        return value

    def symbol(self, code: _Code) -> int:
        symbol, bits = code[self._ahead() % len(code)]
        self._place += bits
        return symbol

    def _ahead(self) -> int:
        byte, bit = divmod(self._place, 8)
        return int.from_bytes(self._data[byte : byte + 4], "little") >> bit


def table_groups(stream: memoryview, width: int, height: int) -> int:
    """Return the number of groups in a stream that starts at its transforms."""
    bits, seen = _Bits(stream), set[int]()
    while bits.number(1):
        transform = bits.number(2)
        require(transform not in seen)
        seen.add(transform)
        if transform == _PALETTE:
            colors = bits.number(8) + 1
            _highest_value(bits, colors)
            width = ceil(width / 2 ** sum(colors <= most for most in (2, 4, 16)))
        elif transform != _SUBTRACT_GREEN:
            _highest_value(bits, _blocks(bits, width, height))
    _cache_size(bits)
    return _highest_value(bits, _blocks(bits, width, height)) + 1 if bits.number(1) else 1


def _blocks(bits: _Bits, width: int, height: int) -> int:
    side = 4 << bits.number(3)
    return ceil(width / side) * ceil(height / side)


def _cache_size(bits: _Bits) -> int:
    if not bits.number(1):
        return 0
    cache_bits = bits.number(4)
    require(cache_bits <= _MAX_CACHE_BITS)
    return 1 << cache_bits


def _highest_value(bits: _Bits, pixels: int) -> int:
    """Read past a small image, and return the highest number in its red and green."""
    sizes = _LITERALS + _LENGTHS + _cache_size(bits), _LITERALS, _LITERALS, _LITERALS, _DISTANCES
    green, red, blue, alpha, distance = (_read_code(bits, size) for size in sizes)
    highest = 0
    while pixels > 0:
        symbol = bits.symbol(green)
        pixels -= 1
        if symbol < _LITERALS:
            highest = max(highest, bits.symbol(red) << 8 | symbol)
            bits.symbol(blue)
            bits.symbol(alpha)
        elif symbol < _LITERALS + _LENGTHS:  # copies, like the cache, bring no new value
            pixels -= _with_extra_bits(bits, symbol - _LITERALS)
            _with_extra_bits(bits, bits.symbol(distance))
    return highest


def _with_extra_bits(bits: _Bits, prefix: int) -> int:
    """Return a copy's length or distance, less one."""
    extra = prefix // 2 - 1
    return (2 + prefix % 2 << extra) + bits.number(extra) if extra > 0 else prefix


def _read_code(bits: _Bits, size: int) -> _Code:
    if bits.number(1):
        has_second = bits.number(1)
        first = bits.number(8 if bits.number(1) else 1)
        symbols = first, bits.number(8) if has_second else first
        return _code({symbol: 1 for symbol in symbols if symbol < size})
    length_code = _code({symbol: bits.number(3) for symbol in _LENGTH_ORDER[: 4 + bits.number(4)]})
    tokens = 2 + bits.number(2 + 2 * bits.number(3)) if bits.number(1) else size
    lengths, last = list[int](), 8
    while tokens and len(lengths) < size:
        tokens -= 1
        token = bits.symbol(length_code)
        if token in _REPEATS:
            extra, least = _REPEATS[token]
            lengths += [last if token == _REPEAT_LAST else 0] * (least + bits.number(extra))
        else:
            lengths.append(token)
            last = token or last
    return _code(dict(enumerate(lengths)))


def _code(lengths: dict[int, int]) -> _Code:
    """Return the canonical prefix code in which each symbol has its length."""
    used = sorted((length, symbol) for symbol, length in lengths.items() if length)
    if len(used) == 1:
        return [(used[0][1], 0)]
    longest = used[-1][0]
    code, word = [(0, 0)] * (1 << longest), 0
    for length, symbol in used:
        count = 1 << longest - length
        first = int(f"{word:0{longest}b}"[::-1], 2)
        code[first :: 1 << length] = [(symbol, length)] * count
        word += count
    require(word == len(code))
    return code
