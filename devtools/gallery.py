"""Draw each effect and palette as a picture: position across, time down. Draw the emoji too."""

import argparse
from math import inf
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor

from custom_components.pixel_strip.render.color import Color, from_srgb, gradient, to_srgb
from custom_components.pixel_strip.render.effects import EFFECTS, EffectPattern
from custom_components.pixel_strip.render.palettes import PALETTES
from custom_components.pixel_strip.render.shape import Grid
from devtools.emoji_sheet import emoji_sheet

FOLDER = Path(__file__).parent.parent / "docs" / "images" / "effects"
EMOJI_FILE = FOLDER.parent / "emoji.png"
WIDTH = 240
HEIGHT = 180
PALETTE_HEIGHT = 60
LEDS = 120
LIGHT_COLOR = (255, 170, 80)
DEFAULT_SECONDS = 12
MATRIX_EFFECTS = ("fire", "aurora", "twinkle", "plasma", "rain", "ripple")
MATRIX = Grid(24, 16)
PIXELS_PER_LED = 5
SECONDS = {"color_loop": 60, "aurora": 60}


def picture(name: str, leds: int, palette: tuple[Color, ...] | None) -> Image.Image:
    """Return a picture of an effect's first seconds, or of the whole effect if it has an end."""
    duration = EFFECTS[name].duration
    seconds = SECONDS.get(name, DEFAULT_SECONDS) if duration == inf else duration
    pattern = _pattern(name, Grid(leds), palette)
    moments = np.linspace(0, seconds, HEIGHT).tolist()
    light = np.array([np.broadcast_to(pattern.draw(now), (3, leds)).T for now in moments])
    srgb = to_srgb(light)
    image = Image.fromarray(np.rint(srgb * 255).astype(np.uint8))
    return image.resize((WIDTH, HEIGHT), Image.Resampling.BOX)


def matrix_picture(name: str, palette: tuple[Color, ...] | None) -> Image.Image:
    """Return four moments of an effect on a matrix, a third of a second apart."""
    pattern, (width, height) = _pattern(name, MATRIX, palette), MATRIX
    stills = [pattern.draw(20 + n / 3).T.reshape(height, width, 3) for n in range(4)]
    framed = [
        np.pad(np.rint(255 * to_srgb(x)), ((0, 1), (0, 1), (0, 0)), constant_values=128)
        for x in stills
    ]
    sheet = np.vstack([np.hstack(framed[:2]), np.hstack(framed[2:])])[:-1, :-1].astype(np.uint8)
    return Image.fromarray(sheet.repeat(PIXELS_PER_LED, axis=0).repeat(PIXELS_PER_LED, axis=1))


def _pattern(name: str, grid: Grid, palette: tuple[Color, ...] | None) -> EffectPattern:
    light_color = tuple(from_srgb([LIGHT_COLOR])[:, 0].tolist())
    colors = palette and tuple(map(tuple, from_srgb(palette).T.tolist()))
    return EffectPattern(name, grid, light_color, colors, speed=1, start=0, seed=1)


def palette_picture(name: str) -> Image.Image:
    """Return a palette as a gradient, above some seconds of `aurora` in it."""
    image = picture("aurora", LEDS, PALETTES[name]).crop((0, 0, WIDTH, PALETTE_HEIGHT))
    blend = np.rint(to_srgb(gradient(from_srgb(PALETTES[name]), WIDTH)).T * 255).astype(np.uint8)
    image.paste(Image.fromarray(np.tile(blend, (PALETTE_HEIGHT // 3, 1, 1))))
    return image


def main() -> None:
    """Draw the pictures and print their paths."""
    parser = argparse.ArgumentParser(prog="scripts/gallery", description=__doc__)
    parser.add_argument("--output", type=Path, metavar="FOLDER", help="the docs' by default")
    parser.add_argument("--leds", type=int, default=LEDS, metavar="N", help=f"{LEDS} by default")
    parser.add_argument(
        "--colors", type=ImageColor.getrgb, nargs="+", metavar="COLOR", help="names or #rrggbb"
    )
    arguments = parser.parse_args()
    if arguments.leds < 1:
        parser.error("--leds must be at least 1")
    palette = tuple(color[:3] for color in arguments.colors) if arguments.colors else None
    folder = arguments.output or FOLDER
    folder.mkdir(parents=True, exist_ok=True)
    pictures = {name: picture(name, arguments.leds, palette) for name in EFFECTS}
    pictures |= {f"matrix_{name}": matrix_picture(name, palette) for name in MATRIX_EFFECTS}
    pictures |= {f"palette_{name}": palette_picture(name) for name in PALETTES}
    files = {folder / f"{name}.png": image for name, image in pictures.items()}
    files[folder / EMOJI_FILE.name if arguments.output else EMOJI_FILE] = emoji_sheet()
    for path, image in files.items():
        image.save(path, optimize=True)
        print(path)


if __name__ == "__main__":
    main()
