"""Fades. A layer's brightness and its colour each have their own."""

from dataclasses import dataclass, replace
from operator import itemgetter
from typing import NamedTuple

from .color import mix
from .looks import Look, Plain, White
from .pictures import PicturePattern

type Share = tuple[float, Look]
"""A look, and its weight in a mix."""

type Shares = tuple[Share, ...]

# Each look in a mix is drawn for every frame, so a flood of commands must not pile them up.
MOST_SHARES = 5
# However little the output has changed so far, a fade gets at least this many frames.
LEAST_FRAMES = 256
_UNSEEN = 1e-5


class Presence(NamedTuple):
    """How far a layer is on. Both values fade in a straight line, so a fade never overshoots."""

    cover: float
    """How much of what lies beneath it hides."""
    glow: float
    """The lightness of its brightness, times that."""


@dataclass(frozen=True, slots=True)
class Fade[Origin]:
    """The way from what a layer showed to its target."""

    origin: Origin
    start: float
    end: float

    def progress(self, now: float) -> float:
        """Return how far it is at a moment before the end."""
        # Never quite 0, so that a colour that fades in from black is lit from the start.
        return max((now - self.start) / (self.end - self.start), 1e-7)

    def patience(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        return min((self.end - self.start) / LEAST_FRAMES, self.end - now)

    def starting_from[Other](self, origin: Other) -> Fade[Other]:
        """Return the same schedule with another origin."""
        return Fade(origin, self.start, self.end)

    def shifted(self, seconds: float) -> Fade[Origin]:
        """Return the same fade at a later time."""
        return replace(self, start=self.start + seconds, end=self.end + seconds)


def merged(shares: list[Share]) -> list[Share]:
    """Return the shares with those that have a way between them made one."""
    kept: list[Share] = []
    for weight, look in shares:
        for index, (other_weight, other) in enumerate(kept):
            total = weight + other_weight
            if between := _between(other, look, weight / total):
                kept[index] = total, between
                break
        else:
            kept.append((weight, look))
    return kept


def condensed(shares: list[Share]) -> Shares:
    """Return few shares that look like the many, for a fade that is interrupted."""
    kept = sorted((share for share in shares if share[0] > _UNSEEN), key=itemgetter(0))
    total = sum(weight for weight, _ in kept[-MOST_SHARES:])
    return tuple((weight / total, look) for weight, look in kept[-MOST_SHARES:])


def _between(one: Look, other: Look, onward: float) -> Look | None:
    if one == other:
        return one
    match one, other:
        case White(), White():
            # In mireds, whose steps look even.
            return replace(one, kelvin=1 / ((1 - onward) / one.kelvin + onward / other.kelvin))
        case Plain() | White(), Plain() | White():
            return Plain.of(mix(((1 - onward, one.draw(0)), (onward, other.draw(0))), even=True))
        case PicturePattern(is_bar=True), PicturePattern(is_bar=True):
            return one.towards(other, onward)
    return None
