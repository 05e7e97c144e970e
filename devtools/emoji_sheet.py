"""Draws all emoji into one picture, as round LEDs."""

import numpy as np
from PIL import Image

from custom_components.pixel_strip.render.text.emoji import EMOJI
from custom_components.pixel_strip.render.text.fonts import typeset_line

PER_ROW = 12
ROWS = 8
MARGIN = 1
PIXELS_PER_LED = 6


def emoji_sheet() -> Image.Image:
    """Return the emoji in rows, in the order of `EMOJI`."""
    cell = ROWS + 2 * MARGIN
    leds = np.zeros((-(-len(EMOJI) // PER_ROW) * cell, PER_ROW * cell, 3), np.uint8)
    for number, emoji in enumerate(EMOJI):
        colors = typeset_line(emoji, ROWS, ROWS).colors
        row, column = divmod(number, PER_ROW)
        top, left = row * cell + MARGIN, column * cell + (cell - colors.shape[1]) // 2
        leds[top : top + ROWS, left : left + colors.shape[1]] = colors
    offsets = np.arange(PIXELS_PER_LED) - (PIXELS_PER_LED - 1) / 2
    disc = np.clip(PIXELS_PER_LED / 2 + 0.25 - np.hypot(*np.meshgrid(offsets, offsets)), 0, 1)
    return Image.fromarray(np.rint(np.kron(leds, disc[..., None])).astype(np.uint8))
