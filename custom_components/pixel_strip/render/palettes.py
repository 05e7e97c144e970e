"""The palettes, one row each.

Each begins with its deepest colour, which `fire` takes for the coolest. No two neighbours are
opposites, also from the last to the first, or their blend would be grey.
"""

from .color import Color


def _row(colors: str) -> tuple[Color, ...]:
    return tuple(tuple(bytes.fromhex(color)) for color in colors.split())


PALETTES = {
    "autumn": _row("a01400 e63c00 ff7800 ffb400 c86400"),
    "berry": _row("5000c8 a000b4 ff0064 ff3c8c"),
    "candy": _row("ff2896 a064ff 28c8ff 64ffb4 ffdc64"),
    "christmas": _row("c80000 ff0000 00b414 00e628 ffdcaa"),
    "citrus": _row("ff5a00 ffa000 ffe600 8cff00"),
    "cyberpunk": _row("3c00ff ff00c8 00e6ff"),
    "desert": _row("b42814 e6641e ff9646 ffc882"),
    "forest": _row("005a14 00a028 3cc800 96e61e 148c50"),
    "galaxy": _row("14008c 5a00dc b428ff 3c64ff c8b4ff"),
    "gold": _row("c85a00 ff9600 ffbe3c ffdc96"),
    "halloween": _row("5a00c8 9600ff ff5000 50dc00 ff8200"),
    "ice": _row("0046ff 28a0ff 8ce6ff e6faff"),
    "lava": _row("780000 dc0000 ff3c00 ff8200 ffc81e"),
    "mint": _row("00966e 00e696 64ffc8 b4ffe6"),
    "ocean": _row("0014b4 0050ff 00a0ff 00e6dc 006ec8"),
    "party": _row("ff003c ff8c00 3cff00 00b4ff a000ff"),
    "rose": _row("c80032 ff1e5a ff6e8c ffb4be"),
    "spring": _row("32c83c b4f028 ffe664 ff8cb4 78c8ff"),
    "sunset": _row("5a14b4 dc1478 ff3c28 ff8c00 ffbe3c"),
    "tropical": _row("00b4b4 28e650 ffdc00 ff6e1e ff2878 7846ff"),
}
