"""The effects by name, with their own palettes."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from ..color import Color, Light
from .canvas import Canvas
from .flames import candle, fire, rising_fire
from .runners import chase, comet, scanner
from .sky import SUNRISE_SECONDS, aurora, hanging_aurora, sunrise, twinkle
from .washes import breathe, color_loop, rainbow, wipe
from .water import plasma, rain, ripple


@dataclass(frozen=True)
class Effect:
    """An effect's drawing function and its default palette."""

    draw: Callable[[Canvas, float], Light]
    palette: tuple[Color, ...] | None = None
    """The default colours, or `None` for an effect that takes the light's colour."""
    rgbw_palette: tuple[Color, ...] | None = None
    """Replaces `palette` on a strip with white LEDs. Each value goes straight to its channel."""
    duration: float = inf
    """After this many seconds, an effect that has an end holds its last picture."""
    draw_matrix: Callable[[Canvas, float], Light] | None = None
    """Replaces `draw` on a matrix. Without it, an effect's single row is repeated on every row."""


# Hues that look about equally far apart. Even steps from red to green to blue would give
# wide bands of green and hardly any orange.
_SPECTRUM = (
    (255, 0, 0),
    (255, 140, 0),
    (255, 230, 0),
    (0, 255, 0),
    (0, 255, 200),
    (0, 150, 255),
    (0, 0, 255),
    (150, 0, 255),
    (255, 0, 150),
)
_CANDLE = ((255, 130, 30), (255, 155, 50))
_FIRE = ((255, 10, 0), (255, 55, 0), (255, 115, 0), (255, 185, 30))
_AURORA = ((190, 0, 255), (40, 70, 255), (0, 255, 190), (0, 255, 70), (70, 255, 20))
_PLASMA = ((0, 30, 255), (170, 0, 255), (255, 0, 110), (255, 140, 0), (255, 0, 110), (0, 200, 220))
_WATER = ((0, 60, 255), (0, 190, 255), (150, 210, 255))
_DAWN = ((255, 0, 0), (255, 65, 0), (255, 115, 5), (255, 150, 50), (255, 177, 110))
_DAWN_RGBW = (
    (255, 0, 0, 0),
    (255, 65, 0, 0),
    (255, 115, 0, 10),
    (255, 140, 0, 90),
    (255, 150, 0, 255),
)

EFFECTS = {
    "rainbow": Effect(rainbow, _SPECTRUM),
    "color_loop": Effect(color_loop, _SPECTRUM),
    "breathe": Effect(breathe),
    "candle": Effect(candle, _CANDLE),
    "fire": Effect(fire, _FIRE, draw_matrix=rising_fire),
    "twinkle": Effect(twinkle),
    "comet": Effect(comet),
    "chase": Effect(chase),
    "scanner": Effect(scanner),
    "wipe": Effect(wipe),
    "aurora": Effect(aurora, _AURORA, draw_matrix=hanging_aurora),
    "sunrise": Effect(sunrise, _DAWN, _DAWN_RGBW, duration=SUNRISE_SECONDS),
    "plasma": Effect(plasma, _PLASMA),
    "rain": Effect(rain, _WATER),
    "ripple": Effect(ripple, _WATER),
}
