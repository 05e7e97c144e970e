"""A matrix, and images to show on it."""

import numpy as np
from PIL import Image
import pytest


@pytest.fixture
async def panel(hass, add_strip, tmp_path):
    hass.config.media_dirs = {"local": str(tmp_path)}
    strip = await add_strip(led_count=256)
    await strip.segment_form(strip.light, columns=16, serpentine=False)
    return strip


@pytest.fixture
def show_noise(panel, tmp_path):
    """Shows an image that does not compress, the same for the same number. Returns its pixels."""

    async def show(number, light=None, frames=1):
        values = np.random.default_rng(number).integers(0, 256, (frames, 16, 16, 3), np.uint8)
        first, *rest = map(Image.fromarray, values)
        first.save(tmp_path / "noise.png", save_all=True, append_images=rest, duration=60_000)
        return (await panel.do("pixel_strip.show_image", light, media="noise.png")).pixels

    return show
