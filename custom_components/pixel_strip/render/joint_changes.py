"""Finds the fades that overlapping layers make together, as after one scene."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from .fades import Fade
from .layers import Layer

# Fades that start and end this close to each other are one change to the eye.
_TOGETHER_SECONDS = 0.1


@dataclass(slots=True)
class JointChange:
    """The fades of several layers that start and end at about the same time."""

    first_start: float
    last_start: float
    end: float
    layers: set[Layer] = field(default_factory=set)
    changes_level: bool = False

    def includes(self, fade: Fade[Any]) -> bool:
        """Return whether a fade that starts no earlier than the others belongs to them."""
        return max(fade.start - self.first_start, abs(fade.end - self.end)) < _TOGETHER_SECONDS

    @property
    def has_overlap(self) -> bool:
        """Return whether the ranges of two of the layers overlap."""
        starts, stops = zip(
            *sorted((x.shape.start, x.shape.stop) for x in self.layers), strict=True
        )
        reached = accumulate(stops, max)
        return any(start < stop for start, stop in zip(starts[1:], reached, strict=False))


def joint_changes(stack: Sequence[Layer], now: float) -> list[JointChange]:
    """Return the running changes in which one layer can uncover another that is changing too."""
    fades: list[tuple[Fade[Any], Layer]] = [
        (fade, layer)
        for layer in stack
        for fade in (layer.level_fade, layer.color_fade)
        if fade and now < fade.end + _TOGETHER_SECONDS
    ]
    if not fades:
        return []
    changes: list[JointChange] = []
    for fade, layer in sorted(fades, key=lambda pair: pair[0].start):
        if not (change := next((x for x in reversed(changes) if x.includes(fade)), None)):
            changes.append(change := JointChange(fade.start, fade.start, fade.end))
        change.last_start, change.end = fade.start, max(change.end, fade.end)
        change.layers.add(layer)
        change.changes_level |= fade is layer.level_fade
    return [x for x in changes if now < x.end and x.changes_level and x.has_overlap]
