"""The palettes, one row each.

Each begins with its deepest colour, which `fire` uses for its coolest parts. Neighbouring colours,
including the last and the first, are never opposites, because their blend would be grey.
"""

from .color import Color


def _parse_colors(colors: str) -> tuple[Color, ...]:
    return tuple(tuple(bytes.fromhex(color)) for color in colors.split())


PALETTES = {
    "autumn": _parse_colors("a01400 e63c00 ff7800 ffb400 c86400"),
    "berry": _parse_colors("5000c8 a000b4 ff0064 ff3c8c"),
    "candy": _parse_colors("ff2896 a064ff 28c8ff 64ffb4 ffdc64"),
    "christmas": _parse_colors("c80000 ff0000 00b414 00e628 ffdcaa"),
    "citrus": _parse_colors("ff5a00 ffa000 ffe600 8cff00"),
    "cyberpunk": _parse_colors("3c00ff ff00c8 00e6ff"),
    "desert": _parse_colors("b42814 e6641e ff9646 ffc882"),
    "forest": _parse_colors("005a14 00a028 3cc800 96e61e 148c50"),
    "galaxy": _parse_colors("14008c 5a00dc b428ff 3c64ff c8b4ff"),
    "gold": _parse_colors("c85a00 ff9600 ffbe3c ffdc96"),
    "halloween": _parse_colors("5a00c8 9600ff ff5000 50dc00 ff8200"),
    "ice": _parse_colors("0046ff 28a0ff 8ce6ff e6faff"),
    "lava": _parse_colors("780000 dc0000 ff3c00 ff8200 ffc81e"),
    "mint": _parse_colors("00966e 00e696 64ffc8 b4ffe6"),
    "ocean": _parse_colors("0014b4 0050ff 00a0ff 00e6dc 006ec8"),
    "party": _parse_colors("ff003c ff8c00 3cff00 00b4ff a000ff"),
    "rose": _parse_colors("c80032 ff1e5a ff6e8c ffb4be"),
    "spring": _parse_colors("32c83c b4f028 ffe664 ff8cb4 78c8ff"),
    "sunset": _parse_colors("5a14b4 dc1478 ff3c28 ff8c00 ffbe3c"),
    "tropical": _parse_colors("00b4b4 28e650 ffdc00 ff6e1e ff2878 7846ff"),
}
