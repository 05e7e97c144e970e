"""Fades. A layer's brightness and its colour each have their own."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .color import Floats, mix
from .looks import Look, Plain, White
from .pictures import PicturePattern
from .shape import Direction, Shape

type Amount = float | Floats
"""From 0 to 1: one for all pixels or, in and after a sweep, one for each."""

type Share = tuple[Amount, Look]
"""A look, and its weight in a mix."""

type Shares = tuple[Share, ...]

# Each look in a mix is drawn for every frame, so a flood of commands must not pile them up.
MOST_SHARES = 5
# However little the output has changed so far, a fade gets at least this many frames.
LEAST_FRAMES = 256
SWEEP_EDGE_PIXELS = 2
_UNSEEN = 1e-5
_NEVER_NONE = 1e-9


class Visibility(NamedTuple):
    """How far a layer is on. Both values fade in a straight line, so a fade never overshoots."""

    opacity: Amount
    """How much of what lies beneath it hides."""
    lightness: Amount
    """The lightness of its brightness, times that."""


@dataclass(frozen=True, slots=True)
class Fade[Origin]:
    """The way from what a layer showed to its target."""

    origin: Origin
    start: float
    end: float
    sweep: Direction | None = None

    def progress(self, now: float, shape: Shape) -> Amount:
        """Return how far it is at a moment before the end."""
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
        # A sweep's edge passes each pixel in a small part of the time.
        return 0 if self.sweep else min((self.end - self.start) / LEAST_FRAMES, self.end - now)

    def starting_from[Other](self, origin: Other) -> Fade[Other]:
        """Return the same schedule with another origin."""
        return Fade(origin, self.start, self.end, self.sweep)

    def shifted(self, seconds: float) -> Fade[Origin]:
        """Return the same fade at a later time."""
        return replace(self, start=self.start + seconds, end=self.end + seconds)


def merged(shares: list[Share]) -> list[Share]:
    """Return the shares with those that have a way between them made one."""
    kept: list[Share] = []
    for weight, look in shares:
        for index, (other_weight, other) in enumerate(kept):
            total = weight + other_weight
            is_uniform = not isinstance(total, np.ndarray)
            if (
                between := other
                if other == look
                else is_uniform and _between(other, look, float(weight / total))
            ):
                kept[index] = total, between
                break
        else:
            kept.append((weight, look))
    return kept


def condensed(shares: list[Share]) -> Shares:
    """Return few shares that look like the many, for a fade that is interrupted."""
    seen = (share for share in shares if np.max(share[0]) > _UNSEEN)
    kept = sorted(seen, key=lambda share: float(np.mean(share[0])))[-MOST_SHARES:]
    # In a sweep, all of a pixel's shares may be among those that are left out.
    total = sum(weight + _NEVER_NONE for weight, _ in kept)
    return tuple(((weight + _NEVER_NONE) / total, look) for weight, look in kept)


def _between(one: Look, other: Look, onward: float) -> Look | None:
    match one, other:
        case White(), White():
            # In mireds, whose steps look even.
            return replace(one, kelvin=1 / ((1 - onward) / one.kelvin + onward / other.kelvin))
        case Plain() | White(), Plain() | White():
            return Plain.of(mix(((1 - onward, one.draw(0)), (onward, other.draw(0))), even=True))
        case PicturePattern(is_bar=True), PicturePattern(is_bar=True):
            return one.towards(other, onward)
    return None
