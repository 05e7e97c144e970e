"""Fades. A layer has one fade for its brightness and another for its colour."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .color import Floats, mix
from .looks import Look, Plain, White
from .pictures import PicturePattern
from .shape import Direction, Shape

type Amount = float | Floats
"""A value from 0 to 1: one for all pixels or, during and after a sweep, one for each pixel."""

type Share = tuple[Amount, Look]
"""A look, and its weight in a mix."""

type Shares = tuple[Share, ...]

# Each look in a mix is drawn for every frame, so a flood of commands must not pile them up.
MAX_SHARES = 5
# A fade gets at least this many frames, however little its output changes.
MIN_FRAMES = 256
# A fade this long is a programme, such as a wake-up light, rather than a softened change.
LONG_FADE_SECONDS = 10
SWEEP_EDGE_PIXELS = 2
_MIN_VISIBLE_WEIGHT = 1e-5
_WEIGHT_EPSILON = 1e-9


class Visibility(NamedTuple):
    """How visible a layer is. Both values fade linearly, so a fade never overshoots."""

    opacity: Amount
    """How much the layer hides of the layers beneath it."""
    lightness: Amount
    """The layer's perceived brightness, multiplied by its opacity."""


@dataclass(frozen=True, slots=True)
class Fade[Origin]:
    """A transition from what a layer showed, the `origin`, to the layer's target."""

    origin: Origin
    start: float
    end: float
    sweep: Direction | None = None

    def progress(self, now: float, shape: Shape) -> Amount:
        """Return the fade's progress from 0 to 1, at a moment before its end."""
        # Never quite 0, so that a colour that fades in from black is lit from the start.
        progress = max((now - self.start) / (self.end - self.start), 1e-7)
        if not self.sweep:
            return progress
        distances = shape.distances(self.sweep)
        front = progress * (distances.max() + SWEEP_EDGE_PIXELS)
        passed: Floats = np.clip((front - distances) / SWEEP_EDGE_PIXELS, 0, 1)
        return passed

    def next_frame_in(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        # A sweep needs every frame, because its edge passes each pixel in a short time.
        return 0 if self.sweep else min((self.end - self.start) / MIN_FRAMES, self.end - now)

    def starting_from[Other](self, origin: Other) -> Fade[Other]:
        """Return a fade with the same timing and another origin."""
        return Fade(origin, self.start, self.end, self.sweep)

    def shifted(self, seconds: float) -> Fade[Origin]:
        """Return the same fade at a later time."""
        return replace(self, start=self.start + seconds, end=self.end + seconds)


def merged(shares: list[Share]) -> list[Share]:
    """Return the shares, with looks that are equal or can be interpolated merged into one."""
    kept: list[Share] = []
    for weight, look in shares:
        for index, (other_weight, other) in enumerate(kept):
            total = weight + other_weight
            is_uniform = not isinstance(total, np.ndarray)
            if (
                between := other
                if other == look
                else is_uniform and _interpolate(other, look, float(weight / total))
            ):
                kept[index] = total, between
                break
        else:
            kept.append((weight, look))
    return kept


def condensed(shares: list[Share]) -> Shares:
    """Return the heaviest few shares, scaled to add up to 1, for a fade that is interrupted."""
    visible = (share for share in shares if np.max(share[0]) > _MIN_VISIBLE_WEIGHT)
    kept = sorted(visible, key=lambda share: float(np.mean(share[0])))[-MAX_SHARES:]
    # In a sweep, all of a pixel's shares may be among those that are left out.
    total = sum(weight + _WEIGHT_EPSILON for weight, _ in kept)
    return tuple(((weight + _WEIGHT_EPSILON) / total, look) for weight, look in kept)


def _interpolate(one: Look, other: Look, fraction: float) -> Look | None:
    """Return the look part of the way from one to the other, or `None` if there is none."""
    match one, other:
        case White(), White():
            # Interpolate in mireds, because equal steps of those look even.
            return replace(one, kelvin=1 / ((1 - fraction) / one.kelvin + fraction / other.kelvin))
        case Plain() | White(), Plain() | White():
            return Plain.of(
                mix(((1 - fraction, one.draw(0)), (fraction, other.draw(0))), even=True)
            )
        case PicturePattern(is_bar=True), PicturePattern(is_bar=True):
            return one.towards(other, fraction)
    return None
