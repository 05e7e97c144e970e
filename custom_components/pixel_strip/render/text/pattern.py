"""The look that shows text on a matrix."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from math import ceil, inf
from typing import NamedTuple, override

import numpy as np

from ..animations import AnimationPattern
from ..color import SRGB_TO_LINEAR, Floats, Light
from ..least_light import StaysLit, raised
from ..looks import Look
from ..shape import Grid
from .fonts import Line, typeset_line

# The scrolling rate at speed 1, in font heights. That is about two letters a second in any font.
HEIGHTS_PER_SECOND = 1.5
PAUSE_SECONDS = 1
_ICON_GAP = 1
# In fewer columns than it has rows, the large font would show hardly one letter at a time.
_LARGE_FONT_ROWS = 16


def icon_grid(matrix: Grid) -> Grid:
    """Return the square that an icon takes. It leaves about half of the columns to the text."""
    side = max(min(matrix.height, matrix.width // 2), 1)
    return Grid(side, side)


class _Band(NamedTuple):
    """The columns that scroll past the matrix: the text, a gap, and the text's start again."""

    line: Line
    text_length: int
    round_length: int
    """The columns from one start of the text to the next. It is 0 for text that stands."""
    has_emoji: bool


@dataclass(frozen=True)
class TextPattern(StaysLit):
    """A look that shows text, which stands still if it fits and scrolls if it does not.

    Each round of scrolling begins with a pause, so that the first word can be read.
    """

    text: str
    grid: Grid
    color: Look
    background: Look
    speed: float
    start: float
    to_strip_channels: Callable[[Light], Light] = field(compare=False)
    """Fits an emoji's red, green and blue to the strip's channels."""
    icon: AnimationPattern | None = None
    rounds: int = 0
    """After this many rounds the text does not come again. At 0 it always does."""

    @property
    def is_dark(self) -> bool:
        """Return whether neither the text, its background nor its icon gives light."""
        has_ink = (self.text and not self.color.is_dark) or self._band.has_emoji
        return self.background.is_dark and not has_ink and (not self.icon or self.icon.is_dark)

    @property
    def scrolls(self) -> bool:
        """Return whether the text is too long to stand."""
        return self._band.round_length > 0

    @property
    def seconds(self) -> float:
        """Return how long a scrolling text takes for its `rounds`, until its end has left."""
        last = PAUSE_SECONDS + self._band.text_length / self._pixels_per_second
        return (self.rounds - 1) * self._round_seconds + last

    def start_in_place_of(self, old: TextPattern, now: float) -> float:
        """Return the start with which this text and its icon go on where the old ones are."""
        keeps_icon = self.icon and old.icon and self.icon.animation == old.icon.animation
        if not self.scrolls:
            return old.start if keeps_icon else now
        seconds = max(now - old.start, 0) % old._round_seconds if old.scrolls else 0
        if seconds > PAUSE_SECONDS:
            pixels = (seconds - PAUSE_SECONDS) * old._pixels_per_second
            is_past_end = pixels >= self._band.round_length
            seconds = 0 if is_past_end else PAUSE_SECONDS + pixels / self._pixels_per_second
        # Go back by whole rounds, so that an icon that has played does not play again.
        rounds = ceil((now - seconds - old.start) / self._round_seconds - 1e-6) if keeps_icon else 0
        return now - seconds - max(rounds, 0) * self._round_seconds

    def draw(self, now: float) -> Light:
        """Return the light. A pixel that a stroke is passing is partly lit."""
        return self._draw(now, None)

    @override
    def draw_lit(self, now: float, steps: Light) -> Light:
        return self._draw(now, steps)

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        return min(self._position(now)[1], self.icon.next_frame_in(now) if self.icon else inf)

    def _draw(self, now: float, steps: Light | None) -> Light:
        color, background = self.color.draw(now), self.background.draw(now)
        coverage, emoji = self._text_pixels(now)
        light = color * coverage + background * (1 - coverage)
        if emoji is not None:
            light += self.to_strip_channels(emoji[:3]) - background * emoji[3]
            np.clip(light, 0, 1, out=light)
            coverage = coverage + emoji[3]
        if steps is not None:
            # Dark letters need their background lit. A darker background would swallow them.
            needs_background = bool(background.max() > color.max())
            light = raised(light, light, steps, (coverage >= 0.5) | needs_background)
        if self.icon:
            side, (width, height) = self.icon.grid.width, self.grid
            top = (height - side) // 2
            if steps is None:
                icon = self.icon.draw(now)
            else:
                icon = self.icon.draw_lit(now, steps.max(axis=1, keepdims=True))
            rows = light.reshape(-1, height, width)
            rows[:, top : top + side, :side] = icon.reshape(-1, side, side)
            return rows.reshape(-1, self.grid.size)
        return light

    def _text_pixels(self, now: float) -> tuple[Floats, Floats | None]:
        """Return the share of each pixel that ink covers, and the emoji's light and share."""
        band, (width, height) = self._band, self.grid
        scrolled, _ = self._position(now)
        left, fraction = int(scrolled), np.float32(scrolled % 1)
        columns = slice(left, left + self._room + 1)
        is_last = self.rounds and self.scrolls and self._round(now) >= self.rounds - 1

        def placed(window: Floats) -> Floats:
            if is_last:
                window[..., max(band.round_length - left, 0) :] = 0
            planes = np.zeros((len(window), height, width), np.float32)
            top = (height - window.shape[1]) // 2
            planes[:, top : top + window.shape[1], width - self._room :] = (
                window[..., :-1] * (1 - fraction) + window[..., 1:] * fraction
            )
            return planes.reshape(len(window), -1)

        coverage = placed(band.line.ink[np.newaxis, :, columns].astype(np.float32))[0]
        if not band.has_emoji:
            return coverage, None
        rgb = SRGB_TO_LINEAR.take(band.line.colors[:, columns].transpose(2, 0, 1))
        return coverage, placed(np.concatenate((rgb, rgb.any(axis=0, keepdims=True))))

    def _round(self, now: float) -> float:
        return max(now - self.start, 0) // self._round_seconds

    def _position(self, now: float) -> tuple[float, float]:
        """Return how many pixels the text has scrolled, and how long it stays there."""
        if not self.scrolls:
            return 0, inf
        seconds_moving = max(now - self.start, 0) % self._round_seconds - PAUSE_SECONDS
        if seconds_moving > 0:
            return min(seconds_moving * self._pixels_per_second, self._band.round_length), 0
        return 0, -seconds_moving

    @cached_property
    def _room(self) -> int:
        """Return the number of columns that the text has."""
        return max(self.grid.width - (self.icon.grid.width + _ICON_GAP if self.icon else 0), 0)

    @cached_property
    def _pixels_per_second(self) -> float:
        return HEIGHTS_PER_SECOND * len(self._band.line.ink) * self.speed

    @cached_property
    def _round_seconds(self) -> float:
        return PAUSE_SECONDS + self._band.round_length / self._pixels_per_second

    @cached_property
    def _band(self) -> _Band:
        is_narrow = self.icon and self._room < _LARGE_FONT_ROWS
        rows = min(self.grid.height, _LARGE_FONT_ROWS - 1) if is_narrow else self.grid.height
        return _lay_out(self.text, self._room, rows)


# One command makes several looks of the same text.
@lru_cache(maxsize=8)
def _lay_out(text: str, width: int, height: int) -> _Band:
    whole = typeset_line(text, height, width)
    ink, colors = whole.ink[:height], whole.colors[:height]
    length = ink.shape[1]
    if (spare := width - length) >= 0:
        round_length, columns = 0, np.arange(width + 1) - spare // 2
    else:
        round_length = length + max(width // 2, len(ink))
        columns = np.arange(round_length + width + 1) % round_length
    # Columns outside the text take an empty one, which is added at its end.
    columns[(columns < 0) | (columns >= length)] = length
    line = Line(
        np.pad(ink, ((0, 0), (0, 1)))[:, columns],
        np.pad(colors, ((0, 0), (0, 1), (0, 0))).take(columns, axis=1),
    )
    return _Band(line, length, round_length, bool(colors.any()))
