"""Fades, which mix the looks that were showing with the new one."""

from dataclasses import dataclass
from operator import itemgetter

from .color import mix
from .looks import Look

type Share = tuple[float, Look | None]
"""A look's weight in a mix. `None` is transparent: what lies beneath."""

# Each pattern in a mix is drawn for every frame, so a flood of commands must not pile them up.
MOST_SHARES = 5
# However little the output has changed so far, a fade gets at least this many frames.
LEAST_FRAMES = 256
_UNSEEN = 1e-5


@dataclass(frozen=True, slots=True)
class Fade:
    """The way from a mix of looks to a layer's own."""

    origin: tuple[Share, ...]
    start: float
    end: float

    def shares(self, target: Look | None, now: float) -> list[Share]:
        """Return the mix at a moment before the end."""
        # Never quite 0, so that a colour that fades in from black has a hue from the start.
        progress = max((now - self.start) / (self.end - self.start), 1e-7)
        shares = [(weight * (1 - progress), look) for weight, look in self.origin]
        return [*shares, (progress, target)]

    def patience(self, now: float) -> float:
        """Return the longest that the next frame may wait."""
        return min((self.end - self.start) / LEAST_FRAMES, self.end - now)


def condense(shares: list[Share]) -> tuple[Share, ...]:
    """Return few shares that look like the many, for a fade that was interrupted."""
    kept: list[Share] = []
    for share in shares:
        for index, other in enumerate(kept):
            if merged := _merge(other, share):
                kept[index] = merged
                break
        else:
            kept.append(share)
    kept = sorted((share for share in kept if share[0] > _UNSEEN), key=itemgetter(0))[-MOST_SHARES:]
    total = sum(weight for weight, _ in kept)
    return tuple((weight / total, look) for weight, look in kept)


def _merge(first: Share, second: Share) -> Share | None:
    """Return one share for two that differ at most in their tint."""
    total = first[0] + second[0]
    one, other = first[1], second[1]
    if one is None or other is None:
        return (total, None) if one is other else None
    if one.pattern != other.pattern:
        return None
    tint = mix(((first[0] / total, one.tint), (second[0] / total, other.tint)))
    return total, Look(tint, one.pattern)
